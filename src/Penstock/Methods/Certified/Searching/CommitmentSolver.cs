using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>Solves one commitment model after another as a linear program, each with what the last has shown.</summary>
/// <param name="problem">The case.</param>
/// <param name="gap">The gap asked for.</param>
/// <param name="meter">Counts the work.</param>
internal sealed class CommitmentSolver(Problem problem, double gap, WorkMeter meter)
{
    // As a share of the cost: the duality gap of the first guess at the heads.
    private const double RoughPrecision = 2e-3;

    private Basis? basis;

    /// <summary>Once false it stays so. The simplex method is slower and surer.</summary>
    public bool UsesBarrier { get; private set; } = problem.UsesBarrier;

    /// <summary>The lazy rows and columns that the barrier method has needed so far.</summary>
    public NeededParts? Needed { get; private set; }

    /// <summary>From the last optimum.</summary>
    public Prices? Prices { get; private set; }

    public void GiveUpBarrier() => UsesBarrier = false;

    /// <summary>Takes over from another what this one does not know yet.</summary>
    public void Follow(CommitmentSolver other)
    {
        basis ??= other.basis;
        Needed ??= other.Needed;
        Prices ??= other.Prices;
        UsesBarrier &= other.UsesBarrier;
    }

    /// <summary>Notes what a solver has come to need since its first solve.</summary>
    public void LearnFrom(IWholeSolver solver) => Needed = (solver as BarrierSolver)?.Needed ?? Needed;

    /// <param name="model">The model.</param>
    /// <param name="isRough">Whether it is only a first guess at the heads.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Linearised? Solve(CommitmentModel model, bool isRough, CancellationToken cancellation)
    {
        var linear = UsesBarrier ? ByBarrier(model, isRough, cancellation) : null;
        UsesBarrier &= linear is not null;
        linear ??= BySimplex(model, cancellation);
        if (linear is not (_, _, var optimum))
            return null;

        Prices = new(
            model.Program.CouplingDuals(optimum.Duals),
            model.System.Grid.MonitoredLines,
            model.System.GapScale(optimum)
        );
        return linear;
    }

    /// <summary>The optimum with every decision held. It keeps every row exactly, as a MILP's start must.</summary>
    public LpOptimum? Holding(Linearised linear, Func<Decision, double> value, CancellationToken cancellation)
    {
        var model = linear.Model;
        var barrier =
            linear.Solver is BarrierSolver
                ? model.System.Barrier(Polish.Tolerance(problem, gap) / 10, isExact: true, Needed, meter, cancellation)
                : null;
        var solver = barrier ?? linear.Solver;
        var values = model.Decisions.ToDictionary(decision => decision.Column, value);
        foreach (var (column, held) in values)
            solver.Limit(column, new(held, held));
        for (var r = 0; r < model.Sites.Length && barrier is not null; r++)
            model.LimitPoints(barrier, r, column => values[column]);
        return model.System.Solve(solver);
    }

    private Linearised? ByBarrier(CommitmentModel model, bool isRough, CancellationToken cancellation)
    {
        var precision = isRough ? RoughPrecision : Math.Clamp(gap / 50, 1e-6, 1e-4);
        var solver = model.System.Barrier(precision, isExact: false, Needed, meter, cancellation);
        if ((isRough ? solver.SolveRoughly() : model.System.Solve(solver)) is not { } optimum)
            return null;

        LearnFrom(solver);
        return new(model, solver, optimum);
    }

    private Linearised? BySimplex(CommitmentModel model, CancellationToken cancellation)
    {
        LpSolver? solver = new(model.Program, cancellation, basis) { Meter = meter };
        try
        {
            if (problem.IsLarge && (Prices?.Duals ?? CoarseFleet.Prices(problem, meter, cancellation)) is { } guess)
                solver.StartFrom(guess);
            if (model.System.Solve(solver) is not { } optimum)
                return null;

            basis = solver.Basis();
            var linear = new Linearised(model, solver, optimum);
            solver = null;
            return linear;
        }
        finally
        {
            solver?.Dispose();
        }
    }
}

/// <summary>A commitment model with its linear optimum, and the solver that still holds it.</summary>
internal sealed record Linearised(CommitmentModel Model, IWholeSolver Solver, LpOptimum Optimum) : IDisposable
{
    public void Dispose() => Solver.Dispose();
}
