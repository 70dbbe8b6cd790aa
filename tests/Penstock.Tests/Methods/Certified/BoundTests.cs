using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Certified;

public class BoundTests
{
    // One run of brute force may end at a local optimum.
    private const int MaxRuns = 4;

    // As a share of the cost. The bound itself may be 0.2% under the optimum.
    private const double Close = 0.005;

    public static TheoryData<int> MixedSeeds => [.. Enumerable.Range(0, 30)];

    [Fact]
    public void Brute_force_comes_close_to_the_bound_and_never_below() =>
        HoldAgainstBruteForce(40, leastClose: 0.85, RandomCases.Tiny);

    // Kinks make more local optima.
    [Fact]
    public void So_it_does_with_kinked_tables() =>
        HoldAgainstBruteForce(16, leastClose: 0.75, seed =>
            new RandomTables(seed, withSteps: false).In(RandomCases.Tiny(seed))
        );

    // A brute force that stayed far above the bound could not expose a wrong one.
    private static void HoldAgainstBruteForce(int seeds, double leastClose, Func<int, Case> make)
    {
        double[] gaps =
        [
            .. Enumerable.Range(0, seeds).Select(seed => GapOfBruteForce(make(seed), seed)).OfType<double>(),
        ];

        var all = string.Join(", ", gaps.Select(gap => $"{gap:P2}"));
        TestContext.Current.TestOutputHelper!.WriteLine(all);
        Assert.InRange(gaps.Length, 0.75 * seeds, seeds);
        Assert.InRange(gaps.Count(gap => gap <= Close), leastClose * gaps.Length, gaps.Length);
    }

    // Null for an infeasible case.
    private static double? GapOfBruteForce(Case @case, int seed)
    {
        var bruteForce = new BruteForce(@case);
        var cheapest = bruteForce.Cheapest();

        var solution = Scheduler.Solve(
            @case,
            new()
            {
                Gap = 0.002,
                Threads = 1,
                ExplainsInfeasibility = false,
            },
            cancellation: TestContext.Current.CancellationToken
        );

        if (solution.Status == SolveStatus.Infeasible)
        {
            Assert.True(
                double.IsPositiveInfinity(cheapest),
                $"Seed {seed} is called infeasible, but costs {cheapest}."
            );
            return null;
        }

        Assert.True(solution.Status == SolveStatus.Optimal, $"Seed {seed} ends as {solution.Status}.");
        var (bound, scale) = (solution.Bound!.Value, solution.Costs!.GapScale);
        for (var run = 1; run < MaxRuns && cheapest > bound + Close * scale; run++)
            cheapest = Math.Min(cheapest, bruteForce.Cheapest(run));

        // Brute force may use the audit's tolerance of a kilowatt on each limit, worth well under 0.5.
        Assert.True(bound <= cheapest + 0.5, $"Seed {seed} has the bound {bound}, but costs {cheapest}.");
        return (cheapest - bound) / scale;
    }

    [Theory]
    [MemberData(nameof(MixedSeeds))]
    public void Mixed_features_give_an_audited_schedule_above_its_bound(int seed)
    {
        var @case = RandomCases.Mixed(seed);
        var bounds = new List<double>();

        var solution = Scheduler.Solve(
            @case,
            new() { Gap = 0.15, Threads = 1 },
            new Immediate(progress => bounds.Add(progress.Bound ?? double.MinValue)),
            TestContext.Current.CancellationToken
        );

        Assert.Contains(solution.Status, new[] { SolveStatus.Optimal, SolveStatus.Infeasible });
        if (solution.Schedule is null)
            return;
        Assert.Empty(Audit.Check(@case, solution.Schedule).Violations);
        Assert.InRange(bounds.Max(), double.MinValue, solution.Costs!.Total + 1e-6 * solution.Costs.GapScale);
    }
}

/// <summary>Reports on the caller's thread, which <see cref="Progress{T}"/> does not.</summary>
internal sealed class Immediate(Action<SolveProgress> report) : IProgress<SolveProgress>
{
    public void Report(SolveProgress value) => report(value);
}
