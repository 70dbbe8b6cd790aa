using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Tests.Methods.Certified;

/// <summary>Cases worked by hand. A unit of flow gives a MW, and the gas costs 10 a MWh.</summary>
public class RiverFeatureTests
{
    private const string Common = """
        units: {volume: m3, flow: m3/h}
        thermal_units: [{name: Gas, max_mw: 500, must_run: true, cost: [0, 10]}]
        hydro_plants: [{name: Dam, reservoir: Upper, units: [{max_mw: 100, must_run: true, discharge: [0, 1]}]}]

        """;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    // From 10 the release can reach 30 and, over two hours, 70. To be down to the last demand of 20 it may be no more
    // than 50. Gas gives 70 + 2 × 50.
    private static string Ramped(string more = "max_spill: 0") =>
        Common
        + $$"""
            periods: 3
            step_h: [1, 2, 1]
            demand_mw: [100, 100, 20]
            reservoirs: [{name: Upper, initial_volume: 1000, past_release: [90, 10], release_ramp_up_per_h: 20, release_ramp_down_per_h: 30, {{more}}}]
            """;

    [Fact]
    public void A_release_follows_its_ramps_from_the_past_release() =>
        Assert.Equal(
            [30, 50, 20],
            SmallCases.Costing(1700, Ramped()).HydroPlants[0].Units[0].Flow.Select(flow => Math.Round(flow, 4))
        );

    [Fact]
    public void Without_a_past_release_the_first_period_is_free() =>
        SmallCases.Costing(1000, Ramped().Replace("past_release: [90, 10], ", ""));

    // Each unit spilled in the last hour lets the two hours before it save 20 of gas, until the ramp up stops them at
    // 70.
    [Theory]
    [InlineData(15, 1300 + 20 * 15)]
    [InlineData(25, 1700)]
    public void Spill_eases_a_ramp_if_it_costs_less_than_it_saves(double spillCost, double total) =>
        SmallCases.Costing(total, Ramped($"spill_cost: {spillCost}"));

    [Theory]
    [InlineData(30.0, SolveStatus.Optimal)]
    [InlineData(30.1, SolveStatus.Infeasible)]
    public void A_least_release_beyond_the_ramp_is_infeasible(double least, SolveStatus status) =>
        Assert.Equal(
            status,
            Scheduler.Solve(SmallCases.Parse(Ramped($"min_release: {least}")), cancellation: Token).Status
        );

    // Upper is full, and must pass 50 an hour: 30 through the turbine and 20 over the spillway.
    private static string Split(string top = "", string values = "final_water_value: 2") =>
        Common
        + $$$"""
            periods: 2
            demand_mw: 30
            {{{top}}}
            reservoirs:
              - {name: Upper, initial_volume: 0, max_volume: 0, inflow: 50, spill_cost: [1, 3], downstream: Lower, travel_h: 0.5, past_release: 14,
                 spillway: {to: Side, travel_h: 1.5, past_flow: 4}}
              - {name: Lower, initial_volume: 0, max_spill: 0, final_water_value: 3}
              - {name: Side, initial_volume: 0, max_spill: 0, {{{values}}}}
            """;

    // Lower gets 0.5 × 10 + 1.5 × 30 = 50 and Side 1.5 × 4 + 0.5 × 20 = 16. Spill costs 20 + 60.
    [Fact]
    public void Spill_and_turbined_water_reach_their_own_reservoirs()
    {
        var schedule = SmallCases.Costing(80 - 3 * 50 - 2 * 16, Split());

        Assert.Equal(
            [20, 50, 4, 16],
            schedule
                .Reservoirs.Skip(1)
                .SelectMany(reservoir => reservoir.Volume)
                .Select(volume => Math.Round(volume, 4))
        );
        Assert.Equal(3, schedule.Reservoirs[1].WaterValue[^1], 1e-6);
    }

    // At the end 15 are on their way to Lower and 30 to Side; at the start, 5 and 6.
    [Fact]
    public void Water_on_its_way_counts_at_the_value_of_where_it_goes()
    {
        var costs = SmallCases.Optimum(SmallCases.Parse(Split("count_water_on_its_way: true"))).Costs!;

        Assert.Equal(
            [80, -3 * 65 - 2 * 46, -3 * 5 - 2 * 6],
            new[] { costs.Spill, costs.Future, costs.FutureAtStart }.Select(cost => Math.Round(cost, 3))
        );
    }

    // Side's 46 put the cuts at 100 − 4 × 46 = −84 and −20 − 46 = −66. Without the water on its way the first would be
    // the larger.
    [Fact]
    public void Cuts_count_water_on_its_way_beside_plain_values() =>
        SmallCases.Costing(
            80 - 3 * 65 - 66,
            Split(
                "count_water_on_its_way: true\nfuture_cost: {cuts: [{constant: 100, slopes: {Side: -4}}, "
                    + "{constant: -20, slopes: {Side: -1}}]}",
                "min_volume: 0"
            )
        );

    [Theory]
    [InlineData(9, -9 * 70)]
    [InlineData(11, 300 - 11 * 100)]
    public void Water_is_kept_if_it_is_worth_more_than_the_gas(double value, double total) =>
        SmallCases.Costing(
            total,
            Common
                + "periods: 1\ndemand_mw: 30\nreservoirs: "
                + $"[{{name: Upper, initial_volume: 100, final_water_value: {value}}}]"
        );

    [Fact]
    public void The_lagrangian_method_honours_them_all()
    {
        foreach (
            var (yaml, optimum) in new[]
            {
                (Ramped("spill_cost: 15"), 1600.0),
                (Split("count_water_on_its_way: true"), -207),
            }
        )
        {
            var solution = Scheduler.Solve(
                SmallCases.Parse(yaml),
                new() { Method = SolveMethod.Lagrangian },
                cancellation: Token
            );

            Assert.InRange(solution.Bound!.Value, optimum - 0.02 * Math.Abs(optimum), optimum + 1e-6);
            Assert.InRange(solution.Costs!.Total, optimum - 1e-3, optimum + 0.02 * Math.Abs(optimum));
        }
    }

    [Theory]
    [InlineData(SolveMethod.Newton, true)]
    [InlineData(SolveMethod.Gradient, true)]
    [InlineData(SolveMethod.Genetic, false)]
    [InlineData(SolveMethod.RandomSearch, false)]
    public void Other_methods_refuse_by_name(SolveMethod method, bool refusesValues)
    {
        var @case = SmallCases.Parse(
            Split(
                "count_water_on_its_way: true",
                "final_water_value: 2, release_ramp_up_per_h: 1, release_ramp_down_per_h: 1"
            )
        );

        var refusal = Assert.Throws<UnsupportedCaseException>(() =>
            Scheduler.Solve(@case, new() { Method = method }, cancellation: Token)
        );

        string[] keys =
        [
            "count_water_on_its_way",
            "spill_cost",
            "spillway",
            .. refusesValues ? ["final_water_value"] : Array.Empty<string>(),
            "release_ramp_up_per_h",
            "release_ramp_down_per_h",
        ];
        Assert.Equal(
            keys.Order(),
            refusal.Problems.Select(problem => problem.Field).Except(["downstream", "travel_h"]).Order()
        );
    }

    // A large fleet on one bus would otherwise go to Newton's method, which knows no ramps.
    [Fact]
    public void A_large_fleet_keeps_the_ramps()
    {
        var @case = SmallCases.Parse(Ramped("max_spill: 0, final_volume: 850"));
        @case = @case with
        {
            ThermalUnits = [.. Enumerable.Range(0, 30).Select(i => @case.ThermalUnits[0] with { Name = $"T{i}" })],
        };

        Assert.Equal(1700, SmallCases.Optimum(@case).Costs!.Total, 0.01);
    }

    [Theory]
    [InlineData(31, 50, 20, "release_ramp_up", 0)]
    [InlineData(5, 46, 20, "release_ramp_up", 1)]
    [InlineData(30, 51, 20, "release_ramp_down", 2)]
    public void The_audit_finds_a_release_that_changes_too_fast(
        double first,
        double second,
        double third,
        string rule,
        int period
    )
    {
        var report = Audit.Check(
            SmallCases.Parse(Ramped()),
            new()
            {
                ThermalUnits = [new("Gas", [true, true, true], [100 - first, 100 - second, 20 - third])],
                HydroPlants = [new("Dam", [new([true, true, true], [first, second, third], [first, second, third])])],
                Reservoirs =
                [
                    new(
                        "Upper",
                        [1000 - first, 1000 - first - 2 * second, 1000 - first - 2 * second - third],
                        [0, 0, 0]
                    ),
                ],
                Buses = [new("system", [0, 0, 0])],
            }
        );

        var violation = Assert.Single(report.Violations);
        Assert.Equal((rule, "Upper", period, 1.0), (violation.Rule, violation.Item, violation.Period, violation.Size));
    }

    [Fact]
    public void The_audit_finds_spill_that_is_sent_with_the_turbined_water()
    {
        var split = SmallCases.Parse(Split());
        var together = SmallCases
            .Optimum(
                split with
                {
                    Reservoirs = split.Reservoirs.SetItem(0, split.Reservoirs[0] with { Spillway = null }),
                }
            )
            .Schedule!;

        Assert.Equal(
            [("water_balance", "Lower"), ("water_balance", "Side")],
            Audit.Check(split, together).Violations.Select(violation => (violation.Rule, violation.Item)).Distinct()
        );
    }

    // Ten more an hour all go over the spillway: they cost 10 + 30, and are worth 20 at Side or on the way there.
    [Fact]
    public void A_replay_sends_extra_spill_down_the_spillway_at_its_cost()
    {
        var @case = SmallCases.Parse(Split("count_water_on_its_way: true", "final_water_value: 1"));
        var wetter = @case with { Reservoirs = @case.Reservoirs.SetItem(0, @case.Reservoirs[0] with { Inflow = 60 }) };
        var indexedCase = new IndexedCase(wetter);

        var cost = new Replay(indexedCase, SmallCases.Optimum(@case).Schedule!).Run(
            Drawn(wetter),
            Counters.For(wetter)
        );

        Assert.Equal(120 - 3 * 65 - 66, cost, 1e-3);
    }

    // A flood of 25 too many in the first hour: the release climbs by 10 an hour until the lake is back at its limit,
    // and falls by 4.
    [Fact]
    public void A_replay_spills_within_the_ramps()
    {
        var @case = SmallCases.Parse(
            Common
                + """
                periods: 4
                demand_mw: 20
                reservoirs: [{name: Upper, initial_volume: 100, max_volume: 100, inflow: [45, 20, 20, 20], past_release: 20, release_ramp_up_per_h: 10, release_ramp_down_per_h: 4}]
                """
        );
        var river = new RiverReplay(
            new(@case),
            new()
            {
                HydroPlants = [new("Dam", [new([true, true, true, true], [20, 20, 20, 20], [20, 20, 20, 20])])],
                Reservoirs = [new("Upper", [100, 100, 100, 100], [0, 0, 0, 0])],
            }
        );

        river.Run(Drawn(@case).Inflow, Counters.For(@case));

        Assert.Equal([10, 15, 11, 7], river.Spill[0]);
    }

    [Theory]
    [InlineData("to: Side", "to: Sid", "spillway.to", "Did you mean")]
    [InlineData("past_flow: 4", "past_flow: [15, 4]", "spillway.past_flow", "is above past_release")]
    [InlineData("final_water_value: 2", "downstream: Upper", "downstream", "Upper -> Side -> Upper")]
    [InlineData("final_water_value: 3", "spillway: {to: Upper}", "spillway.to", "Upper -> Lower -> Upper")]
    [InlineData(
        "past_release: 14",
        "past_release: 14, past_step_h: [1, 2]",
        "past_step_h",
        "has 2 values, but past_release has 1"
    )]
    [InlineData("spill_cost: [1, 3]", "spill_cost: -1", "spill_cost", "must not be negative")]
    [InlineData("spill_cost: [1, 3]", "release_ramp_down_per_h: -5", "release_ramp_down_per_h", "must not be negative")]
    public void A_mistake_is_named(string good, string bad, string field, string message)
    {
        var error = Assert.Single(CaseReader.Parse("format: 1\n" + Split().Replace(good, bad)).Errors);

        Assert.Equal(field, error.Field);
        Assert.Contains(message, error.Message);
    }

    private static Scenario Drawn(Case @case)
    {
        var scenario = new Scenario(@case, new(@case));
        scenario.Draw(new(0, 0));
        return scenario;
    }
}
