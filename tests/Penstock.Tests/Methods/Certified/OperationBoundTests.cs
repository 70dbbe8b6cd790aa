using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Certified;

public class OperationBoundTests
{
    public static TheoryData<int> ThermalSeeds => ValidSeeds(60, ThermalCase);

    public static TheoryData<int> StorageSeeds => ValidSeeds(30, StorageCase);

    // The last two fix plants at the very ends of their ranges.
    public static TheoryData<int> MixedSeeds => [.. Enumerable.Range(0, 16), 26, 64];

    [Theory]
    [MemberData(nameof(ThermalSeeds))]
    public void A_thermal_unit_reaches_the_optimum_of_brute_force(int seed) => RequireOptimum(ThermalCase(seed));

    [Theory]
    [MemberData(nameof(StorageSeeds))]
    public void A_reversible_plant_reaches_the_optimum_of_brute_force(int seed) => RequireOptimum(StorageCase(seed));

    [Theory]
    [MemberData(nameof(MixedSeeds))]
    public void Limits_that_a_schedule_keeps_leave_the_bound_under_its_cost(int seed)
    {
        if (Solve(RandomCases.Trading(seed), 0.15).Schedule is not { } known)
            return;
        var @case = RandomCases.Around(known, seed);
        var report = Audit.Check(@case, known);
        Assert.Empty(report.Violations);

        var solution = Solve(@case, 0.15);

        Assert.NotNull(solution.Schedule);
        Assert.InRange(solution.Bound!.Value, double.MinValue, report.Costs.Total + 1e-6 * report.Costs.Turnover);
    }

    private static Case ThermalCase(int seed) => new LatticeCases(seed).Thermal(periods: 5);

    private static Case StorageCase(int seed) =>
        new LatticeCases(seed).Storage(periods: 3 - seed / 2 % 2, units: 2 + seed / 2 % 2);

    private static TheoryData<int> ValidSeeds(int count, Func<int, Case> make) =>
        [.. Enumerable.Range(0, count).Where(seed => CaseValidator.Validate(make(seed)).IsValid)];

    private static Solution Solve(Case @case, double gap) =>
        Scheduler.Solve(@case, new() { Gap = gap, Threads = 1 }, cancellation: TestContext.Current.CancellationToken);

    private static void RequireOptimum(Case @case)
    {
        var cheapest = LatticeCases.Feasible(@case).Min(found => (double?)found.Cost);

        var solution = Solve(@case, 1e-5);

        Assert.Equal(cheapest is null ? SolveStatus.Infeasible : SolveStatus.Optimal, solution.Status);
        if (cheapest is not { } cost)
            return;
        Assert.Equal(cost, solution.Costs!.Total, 0.01);
        Assert.InRange(solution.Bound!.Value, double.MinValue, cost + 1e-6);
    }
}
