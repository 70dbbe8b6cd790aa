using Penstock.Cases;
using Penstock.Methods;
using Penstock.Methods.Certified.Modelling;
using Penstock.Tests.Methods.Planted;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Certified;

/// <summary>What the default method does for a large case, on cases small enough to be solved by hand.</summary>
public class LargeCaseTests
{
    // A feeder of three lines in series, and one of a single line, hang on a ring.
    private const string Feeders = """
        periods: 1
        shortage_cost: 1000
        buses: [{name: Far, demand_mw: 50}, {name: Middle}, {name: Near}, {name: A}, {name: B}, {name: C}, {name: D}, {name: E}, {name: Town, demand_mw: 30}]
        lines:
          - {name: AB, from: A, to: B, reactance_pu: 1}
          - {name: BC, from: B, to: C, reactance_pu: 1}
          - {name: CD, from: C, to: D, reactance_pu: 1}
          - {name: DE, from: D, to: E, reactance_pu: 1}
          - {name: EA, from: E, to: A, reactance_pu: 1}
          - {name: First, from: A, to: Near, reactance_pu: 1, limit_mw: 45}
          - {name: Second, from: Near, to: Middle, reactance_pu: 1, limit_mw: 40}
          - {name: Third, from: Middle, to: Far, reactance_pu: 1, limit_mw: 42}
          - {name: Spur, from: B, to: Town, reactance_pu: 1, limit_mw: 25}
        thermal_units: [{name: Coal, bus: C, max_mw: 200, cost: [0, 20]}]
        """;

    [Fact]
    public void One_row_serves_for_lines_in_series()
    {
        var problem = new Problem(new(Parse(Feeders)));
        var flowsMW = problem.Network.Flows([-50, 0, 0, 0, 0, 80, 0, 0, -30]);

        var overloads = problem.LineScreening.Beyond(share: 1, marginMW: 0, period: 0, flowsMW);

        Assert.Equal(4, overloads.Count);
        Assert.Equal(
            ["Second", "Spur"],
            problem.LineScreening.Pick(overloads).Select(line => problem.Case.Lines[line].Name)
        );
    }

    [Fact]
    public void A_feeder_has_shift_factors_only_for_the_buses_behind_it() =>
        Assert.Equal(
            [(0, -1), (1, -1)],
            new Problem(new(Parse(Feeders)))
                .Network.ShiftFactors(6)
                .Select(shift => (shift.Bus, Math.Round(shift.Factor, 9)))
        );

    [Fact]
    public void Load_is_shed_behind_a_full_line_and_nowhere_else()
    {
        var solution = ByBarrier(Parse(Feeders), threads: 1);

        Assert.Equal(65 * 20 + 15 * 1000, solution.Costs!.Total, 1e-3);
        Assert.Equal(
            [10, 0, 0, 0, 0, 0, 0, 0, 5],
            solution.Schedule!.Buses.Select(bus => Math.Round(bus.ShortageMW[0], 5))
        );
        Assert.Equal(SolveStatus.Optimal, solution.Status);
    }

    // Each side of the outage is a block of its own. Coal cannot run below 60, so it serves only the two peaks.
    [Fact]
    public void A_unit_is_rounded_on_both_sides_of_an_outage()
    {
        var solution = ByBarrier(
            Parse(
                """
                periods: 5
                demand_mw: [80, 30, 30, 30, 80]
                thermal_units:
                  - {name: Coal, min_mw: 60, max_mw: 100, cost: [100, 20], outages: [0, 0, 1, 0, 0]}
                  - {name: Gas, max_mw: 100, cost: [0, 50]}
                """
            ),
            threads: 1
        );

        Assert.Equal(2 * (100 + 80 * 20) + 3 * 30 * 50, solution.Costs!.Total, 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void The_threads_change_neither_schedule_nor_bound(int seed)
    {
        var @case = new Planting(seed, false, new(1, "hm3", "m3/s", 1)).Case;

        var (alone, shared) = (ByBarrier(@case, threads: 1, gap: 0.03), ByBarrier(@case, threads: 4, gap: 0.03));

        Assert.NotNull(alone.Bound);
        Assert.Equal((alone.Costs!.Total, alone.Bound), (shared.Costs!.Total, shared.Bound));
    }

    private static Solution ByBarrier(Case @case, int threads, double gap = 1e-4) =>
        Scheduler.Solve(
            @case,
            new()
            {
                Gap = gap,
                Threads = threads,
                ForcesBarrier = true,
            },
            cancellation: TestContext.Current.CancellationToken
        );
}
