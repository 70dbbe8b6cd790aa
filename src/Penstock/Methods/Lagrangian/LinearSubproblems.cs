using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;
using static System.Runtime.InteropServices.CollectionsMarshal;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// The two linear programs over the duplicates: the rivers with the future cost, and demand and exchange. Pumps join
/// them into one.
/// Columns and rows are counted through both, the rivers' first.
/// </summary>
internal sealed class LinearSubproblems
{
    private readonly Basis?[] bases;

    /// <param name="problem">The case.</param>
    /// <param name="maxTurbined">For each reservoir, the most that its turbines take; zero if it has none.</param>
    public LinearSubproblems(Problem problem, double[] maxTurbined)
    {
        var rivers = new Formulation(problem);
        var water = rivers.Program;
        Rivers = new(rivers, problem.Ranges);
        Turbined =
        [
            .. maxTurbined.Select(
                (most, r) =>
                    problem.EachPeriod(t =>
                        most > 0 ? water.Continuous(problem.Ranges.Turbined[r][t], problem.Scaling.Flow(r)) : 0
                    )
            ),
        ];
        Rivers.Close(Turbined);

        var hasPumps = problem.Case.Waterways.Any(way => way.MWPerFlow != 0);
        PowerModel = hasPumps ? rivers : new(problem);
        Programs = hasPumps ? [water] : [water, PowerModel.Program];
        FirstPowerColumn = hasPumps ? 0 : water.Columns;
        bases = new Basis?[Programs.Length];
        Grid = new(PowerModel);
    }

    /// <summary>Takes the power that the duplicates give to each bus.</summary>
    public Formulation PowerModel { get; }

    public LinearProgram[] Programs { get; }

    /// <summary>The program of demand and exchange.</summary>
    public LinearProgram Power => Programs[^1];

    public int FirstPowerColumn { get; }

    public RiverRows Rivers { get; }

    public Linear[][] Turbined { get; }

    public GridRows Grid { get; }

    /// <summary>
    /// Adds a row for the lines that these columns overload, and says whether there were any. New rows come last.
    /// </summary>
    public bool MonitorOverloadedLines(double[] columns) => Grid.MonitorOverloadedLines(columns[FirstPowerColumn..]);

    /// <summary>
    /// A proven lower bound on both programs at these costs; infinite if one has no solution. Each starts from its last
    /// basis.
    /// </summary>
    public double Certify(double[] costs, CancellationToken cancellation)
    {
        var total = 0.0;
        var first = 0;
        foreach (var (k, program) in Programs.Index())
        {
            double[] own = [.. program.Cost];
            costs.AsSpan(first, own.Length).CopyTo(AsSpan(program.Cost));
            using var solver = new LpSolver(program, cancellation, bases[k]);
            if (solver.Solve() is { } optimum)
            {
                total += program.BoundFrom(optimum.Duals).Bound;
                bases[k] = solver.Basis();
            }
            else if (solver.ConfirmInfeasible())
                return double.PositiveInfinity;
            else
                total = double.NegativeInfinity;
            own.CopyTo(AsSpan(program.Cost));
            first += own.Length;
        }

        return total;
    }
}
