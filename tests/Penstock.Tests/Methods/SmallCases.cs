using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>Solving cases that are small enough to write out and to work out by hand.</summary>
internal static class SmallCases
{
    public static Case Parse(string yaml) => CaseReader.Parse("format: 1\n" + yaml).GetCaseOrThrow();

    /// <summary>Solves to a millionth, and requires the proof and the audit.</summary>
    public static Solution Optimum(Case @case, double gap = 1e-6)
    {
        var solution = Scheduler.Solve(
            @case,
            new() { Gap = gap, Threads = 1 },
            cancellation: TestContext.Current.CancellationToken
        );
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Empty(Audit.Check(@case, solution.Schedule!).Violations);
        return solution;
    }

    /// <summary>Requires this cost, and a bound that does not pass it.</summary>
    public static Schedule Costing(double expected, string yaml)
    {
        var solution = Optimum(Parse(yaml));
        Assert.Equal(expected, solution.Costs!.Total, 2e-6 * Math.Abs(expected) + 1e-4);
        Assert.InRange(solution.Bound!.Value, double.MinValue, expected + 1e-8 * Math.Abs(expected));
        return solution.Schedule!;
    }
}
