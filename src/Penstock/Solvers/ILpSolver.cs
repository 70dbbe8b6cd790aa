using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>Solves a program without its integrality, and again as rows are added to it.</summary>
internal interface ILpSolver : IDisposable
{
    /// <summary>The optimum, or null if there is none or the solver failed.</summary>
    LpOptimum? Solve();

    /// <summary>
    /// Whether the last solve found the program infeasible, and a second, from nothing and scaled another way, agrees.
    /// </summary>
    bool ConfirmInfeasible();
}

internal sealed record LpOptimum(double[] Columns, double[] Duals, double Cost);

/// <summary>One that keeps every row, so that its optimum is a solution.</summary>
internal interface IWholeSolver : ILpSolver
{
    WorkMeter Meter { get; }

    /// <summary>Changes a column's limits for this solver only.</summary>
    void Limit(int column, Interval limits);
}
