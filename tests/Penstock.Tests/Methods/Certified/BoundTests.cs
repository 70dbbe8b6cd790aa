using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Certified;

public class BoundTests
{
    public static TheoryData<int> TinySeeds => [.. Enumerable.Range(0, 40)];

    public static TheoryData<int> MixedSeeds => [.. Enumerable.Range(0, 30)];

    public static TheoryData<int> TableSeeds => [.. Enumerable.Range(0, 16)];

    [Theory]
    [MemberData(nameof(TinySeeds))]
    public void Brute_force_never_finds_a_schedule_below_the_bound(int seed) =>
        HoldAgainstBruteForce(RandomCases.Tiny(seed));

    [Theory]
    [MemberData(nameof(TableSeeds))]
    public void Nor_does_it_with_kinked_tables(int seed) =>
        HoldAgainstBruteForce(new RandomTables(seed, withSteps: false).In(RandomCases.Tiny(seed)));

    private static void HoldAgainstBruteForce(Case @case)
    {
        var cheapest = new BruteForce(@case).Cheapest();

        var solution = Scheduler.Solve(
            @case,
            new() { Gap = 0.002, Threads = 1 },
            cancellation: TestContext.Current.CancellationToken
        );

        if (solution.Status == SolveStatus.Infeasible)
        {
            Assert.Equal(double.PositiveInfinity, cheapest);
            return;
        }

        // Brute force may use the audit's tolerance of a kilowatt on each limit, worth well under 0.5.
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.InRange(solution.Bound!.Value, double.MinValue, cheapest + 0.5);
    }

    [Fact]
    public void Brute_force_comes_close_enough_to_expose_a_wrong_bound()
    {
        var close = Enumerable
            .Range(0, 20)
            .Select(RandomCases.Tiny)
            .Count(@case =>
                Scheduler.Solve(
                    @case,
                    new() { Gap = 0.002, Threads = 1 },
                    cancellation: TestContext.Current.CancellationToken
                )
                    is { Bound: { } bound, Costs: { } costs }
                && new BruteForce(@case).Cheapest() - bound < 0.005 * costs.GapScale
            );

        Assert.InRange(close, 4, 20);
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
