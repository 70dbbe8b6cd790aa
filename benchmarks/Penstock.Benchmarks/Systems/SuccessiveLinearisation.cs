using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Searching;
using Penstock.Schedules;
using Penstock.Solvers;

namespace Penstock.Benchmarks.Systems;

/// <summary>
/// The usual approach, which proves nothing: three linear programs to settle the heads, one mixed-integer program at
/// those heads handed whole to HiGHS with a gap of 0.1%, then linear programs with the commitment fixed. It has
/// Penstock's own models, so the comparison is of strategies.
/// </summary>
internal static class SuccessiveLinearisation
{
    private const int Passes = 3;
    private const double Gap = 1e-3;

    /// <param name="case">The case.</param>
    /// <param name="seconds">When the mixed-integer program has to stop. The last linear programs come on top.</param>
    /// <returns>Null if it ends without a schedule that passes the audit.</returns>
    public static Costs? Solve(Case @case, double seconds)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(seconds));
        var (problem, reference, basis, scale) = (new Problem(new(@case)), (Dispatch?)null, (Basis?)null, 1.0);
        try
        {
            for (var pass = 0; pass < Passes; pass++)
            {
                var linear = new CommitmentModel(problem, reference, deadline.Token);
                using var solver = new LpSolver(linear.Program, deadline.Token, basis);
                if (linear.System.Solve(solver) is not { } optimum)
                    return null;
                (reference, basis, scale) = (
                    linear.Read(optimum.Columns),
                    solver.Basis(),
                    linear.System.GapScale(optimum)
                );
            }

            // HiGHS may not look up for minutes on a large model, so it is not waited for long.
            var model = new CommitmentModel(problem, reference, deadline.Token);
            var token = deadline.Token;
            var search = Task.Run(() =>
                new MipSolver(model.Program) { MaxWork = double.PositiveInfinity, Tolerance = Gap * scale }.Solve(token)
            );
            if (!search.Wait(TimeSpan.FromSeconds(1.2 * seconds)) || search.Result.Columns is not { } columns)
                return null;
            model.System.Grid.MonitorOverloadedLines(columns);
            return Polish
                .Run(problem, model.Read(columns), 1e-6, double.PositiveInfinity, CancellationToken.None)
                .Audited?.Costs;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}
