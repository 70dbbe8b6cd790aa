using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>Solves the programs of one polish, each from where the last ended.</summary>
/// <param name="problem">The case.</param>
/// <param name="needed">The lazy columns that a model with about the same prices needed.</param>
/// <param name="meter">Counts the work.</param>
/// <param name="cancellation">Stops it.</param>
internal sealed class PolishSolvers(
    Problem problem,
    NeededParts? needed,
    WorkMeter meter,
    CancellationToken cancellation
)
{
    // As shares of the cost.
    private const double GapPerRadius = 1e-3;
    private const double FinestGap = 1e-9;

    private bool usesBarrier = problem.PolishesByBarrier;

    public NeededParts? Needed { get; private set; } = needed;

    /// <summary>Of the last program, if the simplex method solved it.</summary>
    public Basis? Basis { get; private set; }

    /// <param name="model">The program.</param>
    /// <param name="tolerance">A saving too small to pursue, as a fraction of the cost.</param>
    /// <param name="mayBeLast">Whether the solution may become a schedule, so that its rows must hold exactly.</param>
    public LpOptimum? Solve(DispatchModel model, double tolerance, bool mayBeLast)
    {
        if (usesBarrier)
        {
            // The less the region lets the cost move, the finer the gap must be for the duals to be prices.
            var precision = Math.Min(tolerance / 3, Math.Max(FinestGap, GapPerRadius * model.Radius));
            var barrier = model.System.Barrier(precision, mayBeLast, Needed, meter, cancellation);
            var interior = model.System.Solve(barrier, lossPrecision: null);
            Needed = barrier.Needed;

            // A small region may hold no solution. If a wide one seems to hold none, the simplex method decides.
            if (interior is not null || model.Radius < 1)
                return interior;
            usesBarrier = false;
        }

        using var simplex = new LpSolver(model.Program, cancellation, Basis) { Meter = meter };
        var optimum = model.System.Solve(simplex, lossPrecision: null);
        Basis = optimum is null ? Basis : simplex.Basis();
        return optimum;
    }
}
