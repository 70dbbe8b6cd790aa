using System.Diagnostics;
using Penstock.Methods;

namespace Penstock.Cli.Terminal;

/// <summary>Passes progress on, and keeps it for the report on the command's own clock.</summary>
internal sealed class ProgressLog(Stopwatch clock, IProgress<SolveProgress> next) : IProgress<SolveProgress>
{
    /// <summary>
    /// A step is kept once the clock has grown by this factor, so that a long run keeps a few thousand.
    /// </summary>
    private const double Growth = 1.002;

    private readonly List<SolveProgress> steps = [];

    // The scheduler reports one step at a time, and none after it returns.
    public void Report(SolveProgress value)
    {
        next.Report(value);
        if (steps is [.., var before, var last] && last.Elapsed < before.Elapsed * Growth)
            steps.RemoveAt(steps.Count - 1);
        steps.Add(value with { Elapsed = clock.Elapsed });
    }

    public SolveProgress[] EndingIn(Solution solution) =>
        [.. steps, new(solution.Elapsed, "", solution.Costs?.Total, solution.Bound, solution.Gap)];
}
