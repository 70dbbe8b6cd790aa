using Penstock.Methods;
using Penstock.Schedules;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Certified;

public class ConstraintTests
{
    private const string Pair =
        "thermal_units: [{name: Coal, max_mw: 100, cost: [0, 20]}, {name: Gas, max_mw: 100, cost: [0, 50]}]";
    private const string Coal = "terms: [{item: Coal, quantity: power_mw}]";

    private const string Lake = """
        units: {volume: m3, flow: m3/h}
        reservoirs: [{name: Lake, initial_volume: 1000, final_water_value: 30}]
        """;

    // Gas gives 30 MW unless the condenser is on, which costs more.
    [Fact]
    public void A_large_factor_on_a_state_does_not_hide_the_other_terms() =>
        Costing(
            70 * 20 + 30 * 50,
            """
            periods: 1
            demand_mw: 100
            thermal_units:
              - {name: Coal, max_mw: 100, cost: [0, 20]}
              - {name: Gas, max_mw: 100, cost: [0, 50]}
              - {name: Condenser, max_mw: 1, cost: [5000, 20]}
            constraints:
              - {name: C, terms: [{item: Gas, quantity: power_mw}, {item: Condenser, quantity: on, factor: 1e5}], min: 30}
            """
        );

    [Fact]
    public void A_minimum_purchase_without_a_ceiling_has_a_bound() =>
        Costing(
            20 * 70 + 30 * 20,
            $$"""
            periods: 1
            demand_mw: 50
            {{Pair}}
            markets: [{name: Contract, buy_price: 70}]
            constraints: [{name: C, terms: [{item: Contract, quantity: bought_mw}], min: 20}]
            """
        );

    // A MW of coal in place of gas saves 30 an hour, and adds 1.5 to the sum.
    [Fact]
    public void A_weighted_sum_has_a_price_for_each_hour()
    {
        var schedule = Costing(
            2 * (40 * 20 + 20 * 50) + 2 * 30 * 20,
            $$"""
            periods: 2
            step_h: 2
            demand_mw: [60, 30]
            {{Pair}}
            constraints: [{name: C, terms: [{item: Coal, quantity: power_mw}, {item: Gas, quantity: power_mw, factor: -0.5}], max: 30}]
            """
        );

        // In the second period the limit is met exactly, but easing it saves nothing.
        Assert.Equal([20, 0], ShadowPrices(schedule));
    }

    [Fact]
    public void Days_are_24_hours_and_weigh_periods_by_their_length()
    {
        var schedule = Costing(
            24 * 10 * 20 + 500 * 20 + (8 * 60 + 16 * 30 - 500) * 50,
            $$"""
            periods: 3
            step_h: [24, 8, 16]
            demand_mw: [10, 60, 30]
            {{Pair}}
            constraints: [{name: C, {{Coal}}, over: day, max: [300, 500]}]
            """
        );
        Assert.Equal([0, double.NaN, 30], ShadowPrices(schedule));
    }

    // Water is worth more than it earns, so just 4 h × 7 m3/h are released, in the dearer hour.
    [Fact]
    public void A_mean_flow_is_kept() =>
        Costing(
            -30 * (1000 - 28) - 28 * 25,
            $$"""
            periods: 2
            step_h: [3, 1]
            {{Lake}}
            markets: [{name: Spot, sell_price: [10, 25]}]
            hydro_plants: [{name: H, reservoir: Lake, units: [{max_mw: 50, discharge: [0, 1]}]}]
            constraints: [{name: C, terms: [{item: Lake, quantity: release}], over: horizon, mean: true, min: 7}]
            """
        );

    // Coal gives 15, 25 and, to get down to 5, 20.
    [Fact]
    public void A_ramp_limits_the_change_from_an_initial_value() =>
        Costing(
            65 * 20 + (185 - 65) * 50,
            $$"""
            periods: 4
            demand_mw: [60, 60, 60, 5]
            {{Pair}}
            constraints: [{name: C, {{Coal}}, initial_value: 5, ramp_up_per_h: 10, ramp_down_per_h: 15}]
            """
        );

    // Coal saves 30 a MWh, and the first 10 MWh beyond the limit cost 12 each, once.
    [Fact]
    public void A_soft_window_is_charged_once() =>
        Costing(
            110 * 20 + 90 * 50 + 10 * 12,
            $$"""
            periods: 2
            step_h: 2
            demand_mw: 50
            {{Pair}}
            constraints: [{name: C, {{Coal}}, over: horizon, max: 100}]
            soft_limits: [{name: S, limit: max, penalty: 12, max_breach: 10}]
            """
        );

    // Two of the three peaks can have a start of their own.
    [Fact]
    public void Thermal_starts_are_counted() =>
        Costing(
            (60 + 70) * 20 + 40 * 50,
            """
            periods: 5
            demand_mw: [60, 0, 40, 0, 70]
            thermal_units: [{name: Coal, min_mw: 5, max_mw: 100, cost: [0, 20], initial: {on: false}}, {name: Gas, cost: [0, 50]}]
            constraints: [{name: C, terms: [{item: Coal, quantity: starts}], over: horizon, max: 2}]
            """
        );

    // A running unit gives 10 MW and earns 20 a MWh over its water in the dear hours. Three starts give three such
    // unit-hours.
    [Fact]
    public void Hydro_starts_are_counted_over_the_units() =>
        Costing(
            -30 * 1000 - 3 * 10 * 20,
            $$"""
            periods: 3
            {{Lake}}
            markets: [{name: Spot, sell_price: [50, 0, 50]}]
            hydro_plants: [{name: H, reservoir: Lake, units: [{count: 2, min_mw: 10, max_mw: 10, initially_on: 0, discharge: [0, 1]}]}]
            constraints: [{name: C, terms: [{item: H, quantity: starts}], over: horizon, max: 3}]
            """
        );

    // A third of each MW from A to C goes by way of B.
    [Fact]
    public void A_dc_flow_is_a_term()
    {
        var schedule = Costing(
            45 * 20 + 45 * 50,
            """
            periods: 1
            buses: [{name: A}, {name: B}, {name: C, demand_mw: 90}]
            lines: [{name: AB, from: A, to: B, reactance_pu: 1}, {name: BC, from: B, to: C, reactance_pu: 1}, {name: AC, from: A, to: C, reactance_pu: 1}]
            thermal_units: [{name: Coal, bus: A, max_mw: 100, cost: [0, 20]}, {name: Gas, bus: C, max_mw: 100, cost: [0, 50]}]
            constraints: [{name: Path, terms: [{item: AB, quantity: flow_mw}], max: 15}]
            """
        );
        Assert.Equal([90], ShadowPrices(schedule));

        // One more MW at B takes two from Gas and one less from Coal, which leaves the flow on AB as it is.
        Assert.Equal([20, 2 * 50 - 20, 50], schedule.Buses.Select(bus => Math.Round(bus.Price[0], 6)));
    }

    // The optimum lies far beyond the range that the load alone would give the unit.
    [Fact]
    public void A_constraint_can_ask_for_a_surplus()
    {
        var solution = Scheduler.Solve(
            Parse(
                $$"""
                periods: 1
                demand_mw: 10
                service_level: 0.5
                thermal_units: [{name: Coal, max_mw: 900, cost: [0, 20]}]
                constraints: [{name: C, {{Coal}}, min: 700}]
                """
            ),
            cancellation: TestContext.Current.CancellationToken
        );
        Assert.Equal((SolveStatus.Optimal, 700 * 20), (solution.Status, Math.Round(solution.Costs!.Total, 4)));
    }

    // The unit gives 30 of the 80 MW that must be sold, and the rest is bought on the same market.
    [Fact]
    public void A_constraint_can_ask_for_buying_and_selling_at_once() =>
        Costing(
            30 * 20 + 50 * 45 - 80 * 40,
            """
            periods: 1
            thermal_units: [{name: Coal, max_mw: 30, cost: [0, 20]}]
            markets: [{name: Spot, buy_price: 45, sell_price: 40, max_buy_mw: 200, max_sell_mw: 200}]
            constraints: [{name: C, terms: [{item: Spot, quantity: sold_mw}], min: 80}]
            """
        );

    [Fact]
    public void A_limit_on_sales_needs_no_limit_on_the_market() =>
        Costing(
            40 * (20 - 45),
            """
            periods: 2
            thermal_units: [{name: Coal, max_mw: 100, cost: [0, 20]}]
            markets: [{name: Spot, price: [35, 45]}]
            constraints: [{name: C, terms: [{item: Spot, quantity: sold_mw}], over: horizon, max: 40}]
            """
        );

    [Fact]
    public void A_conflict_names_the_constraint_and_its_amount()
    {
        var solution = Scheduler.Solve(
            Parse(
                $$"""
                periods: 2
                demand_mw: 130
                {{Pair}}
                constraints: [{name: C, {{Coal}}, over: horizon, max: 45}]
                """
            ),
            cancellation: TestContext.Current.CancellationToken
        );
        var limit = Assert
            .Single(solution.Infeasibility!.Conflicts)
            .Limits.Single(limit => limit.Component == "constraints");
        Assert.Equal(("C", "max", 15), (limit.Item, limit.Field, limit.Amounts.Single()));
        Assert.Equal("max", Assert.Single(solution.Infeasibility.Remedy).Field);
        Assert.NotNull(solution.Infeasibility.Remedied);
    }

    private static double[] ShadowPrices(Schedule schedule) =>
        [.. schedule.Items.Single().Columns["shadow_price"].Select(price => Math.Round(price, 5))];
}
