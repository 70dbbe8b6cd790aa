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
