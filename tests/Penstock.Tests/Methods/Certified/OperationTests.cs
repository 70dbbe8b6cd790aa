using Penstock.Cases;
using Penstock.Methods;
using Penstock.Methods.EquivalentThermal;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Certified;

/// <summary>
/// Markets, outages, fixed periods, groups, trajectories and reversible pumps, on cases that are worked out by hand.
/// </summary>
public class OperationTests
{
    private const string Storage = """
        units: {volume: m3, flow: m3/h}
        reservoirs:
          - {name: Upper, initial_volume: 0, max_volume: 10, max_spill: 0, downstream: Lower}
          - {name: Lower, initial_volume: 100, max_spill: 0}
        waterways: [{name: Pump, from: Lower, to: Upper, max_flow: 30, mw_per_flow: 1.25}]

        """;

    [Fact]
    public void A_producer_runs_where_its_marginal_cost_meets_the_price()
    {
        // 20 + 0.2·P = 40 gives 100 MW and 4000 − 3100; at 60 the limit of 150 MW gives 9000 − 5350; at −5 it stops.
        var schedule = Costing(
            -900 - 3650,
            """
            periods: 3
            markets: [{name: M, price: [40, 60, -5]}]
            thermal_units: [{name: T, min_mw: 10, max_mw: 150, cost: [100, 20, 0.1]}]
            """
        );

        Assert.Equal([100, 150, 0], schedule.Markets[0].SoldMW.Select(mw => Math.Round(mw, 1)));
        Assert.Equal([40, 60, -5], schedule.Buses[0].Price.Select(price => Math.Round(price, 6)));
    }

    [Theory]
    // Buys 30 of 50 MW at 10 and makes the rest at 20; then makes 50 + 40 and sells 40 at 25; then, between the prices,
    // trades nothing.
    [InlineData(
        300 + 400 + 1800 - 1000 + 1000,
        "periods: 3\ndemand_mw: 50\nmarkets: [{name: M, buy_price: [10, 30, 22], sell_price: [8, 25, 18], max_buy_mw: 30, max_sell_mw: 40}]\nthermal_units: [{name: T, cost: [0, 20]}]"
    )]
    // A unit without a most power gives far more than the demand, for sale.
    [InlineData(
        20 * 501 - 30 * 500,
        "periods: 1\ndemand_mw: 1\nmarkets: [{name: M, sell_price: 30, max_sell_mw: 500}]\nthermal_units: [{name: T, cost: [0, 20]}]"
    )]
    // Paid to take power, and allowed a surplus, it buys all that it may.
    [InlineData(
        -2 * 700,
        "periods: 1\ndemand_mw: 1\nservice_level: 0.5\nmarkets: [{name: M, buy_price: -2, max_buy_mw: 700}]"
    )]
    // Power goes from one market to another as far as the line lets it, with nothing of its own.
    [InlineData(
        -80 * 15,
        "periods: 1\nbuses: [{name: A}, {name: B}]\nlines: [{name: L, from: A, to: B, limit_mw: 80, reactance_pu: 0.1}]\nmarkets: [{name: M, bus: A, buy_price: 10}, {name: N, bus: B, sell_price: 25, max_sell_mw: 900}]"
    )]
    // P − 0.001·P² is sold at 50: the best P has 50·(1 − 0.002·P) = 20, so P = 300 and 210 MW arrive.
    [InlineData(
        6000 - 10500,
        "periods: 1\nlosses: {b: [[0.001]]}\nmarkets: [{name: M, sell_price: 50}]\nthermal_units: [{name: T, max_mw: 400, cost: [0, 20]}]"
    )]
    // A group's least output, and a fixed one, lie far above the demand.
    [InlineData(
        20 * 900,
        "periods: 1\ndemand_mw: 1\nservice_level: 0.5\noutput_groups: [{name: G, members: [T], min_mw: 900}]\nthermal_units: [{name: T, cost: [0, 20]}]"
    )]
    [InlineData(
        20 * 900,
        "periods: 1\ndemand_mw: 1\nservice_level: 0.5\nthermal_units: [{name: T, cost: [0, 20], fixed_mw: 900}]"
    )]
    // Wind and A give 70 together in period 1, so B gives 30. In period 2 there is no limit, and A gives 60.
    [InlineData(
        300 + 900 + 600,
        "periods: 2\ndemand_mw: 100\nrenewables: [{name: W, available_mw: 40}]\noutput_groups: [{name: G, members: [W, A], max_mw: [{to: 1, value: 70}]}]\nthermal_units: [{name: A, cost: [0, 10]}, {name: B, cost: [0, 30]}]"
    )]
    public void Trades_and_limits_beyond_the_demand_are_within_the_bound(double cost, string yaml) =>
        Costing(cost, yaml);

    [Theory]
    // It trips from full power within its minimum up time, and must-run waits for the three hours down: B serves
    // periods 1 to 3.
    [InlineData(
        3 * 5000 + 2 * 1000,
        "must_run: true, min_up_h: 9, min_down_h: 3, shutdown_mw: 20, ramp_down_mw_per_h: 5, outages: [{from: 1, to: 1}]"
    )]
    // A planned stop needs 60 MW at most in period 2, so B gives 40 there and all of period 3.
    [InlineData(
        1000 + 2600 + 5000 + 2 * 1000,
        "must_run: true, shutdown_mw: 60, fixed_on: [{from: 3, to: 3, value: false}]"
    )]
    // Derating takes effect at once, whatever the ramp down; the ramp up then gives 40, 40, 70 and 100 MW.
    [InlineData(
        1000 + 2 * 3400 + 2200 + 1000,
        "ramp_down_mw_per_h: 5, ramp_up_mw_per_h: 30, available_mw: [{from: 2, to: 3, value: 40}]"
    )]
    // 30 MW in period 3, so no more than 80 MW on either side.
    [InlineData(
        2 * 1000 + 2 * 1800 + 3800,
        "ramp_down_mw_per_h: 50, ramp_up_mw_per_h: 50, fixed_mw: [null, null, 30, null, null]"
    )]
    // After the outage it gives 5 and 15 MW on its way up, whose fuel is in the start's cost.
    [InlineData(
        5000 + 4750 + 4250 + 70 + 2 * 1000,
        "startup_cost: 70, startup_trajectory: [5, 15], outages: [1, 0, 0, 0, 0]"
    )]
    // An hour and a half at 10 MW is 10 MW in period 4 and a mean of 5 MW in period 5.
    [InlineData(
        3 * 1000 + 4500 + 4750,
        "shutdown_trajectory: [{hours: 1.5, power_mw: 10}], fixed_on: [{from: 4, value: false}]"
    )]
    // Two hours out make the start a cold one.
    [InlineData(
        2 * 5000 + 3 * 1000 + 800,
        "startup_cost: 100, cold_starts: [{after_h: 2, cost: 800}, {after_h: 3, cost: 900}], outages: [{from: 2, to: 3}]"
    )]
    public void A_cheap_unit_gives_what_its_outages_and_trajectories_leave(double cost, string keys) =>
        Costing(
            cost,
            $$"""
            periods: 5
            demand_mw: 100
            thermal_units:
              - {name: A, min_mw: 20, max_mw: 100, cost: [0, 10], initial: {on: true, hours: 1, power_mw: 100}, {{keys}}}
              - {name: B, cost: [0, 50]}
            """
        );

    [Fact]
    public void A_derated_unit_has_less_headroom()
    {
        // A at 80 of its 90 MW leaves 10 of the 15 MW of reserve, so B runs idle for 7.
        Costing(
            807,
            """
            periods: 1
            demand_mw: 80
            reserve_mw: 15
            thermal_units:
              - {name: A, max_mw: 100, available_mw: 90, cost: [0, 10]}
              - {name: B, max_mw: 100, cost: [7, 50]}
            """
        );
    }

    [Theory]
    // Paid 20 a MWh, a free pump takes 37.5 MW and turbines 20 of the 30 at once. Then 10 MW sell at 50.
    [InlineData(-20 * 17.5 - 500, "[]")]
    // A reversible one only fills the reservoir, with 12.5 MW.
    [InlineData(-20 * 12.5 - 500, "[Pump]")]
    // One that needs a flow of 11 would overfill it.
    [InlineData(0, "[{waterway: Pump, min_flow: 11}]")]
    public void A_reversible_plant_never_pumps_and_generates_at_once(double cost, string pumps) =>
        Costing(
            cost,
            Storage
                + $$"""
                periods: 2
                markets: [{name: M, price: [-20, 50]}]
                hydro_plants: [{name: H, reservoir: Upper, pumps: {{pumps}}, units: [{max_mw: 40, discharge: [0, 1]}]}]
                """
        );

    [Theory]
    // Any one unit is out in period 2, so unit 1 runs on.
    [InlineData(-1500, "", "outages: [{from: 2, to: 2, count: 1}], fixed_on: 1")]
    // Unit 1 is, so unit 2 has to start, and then stays on.
    [InlineData(-1500 + 30, "outages: [{from: 2, to: 2, units: [1]}],", "fixed_on: 1")]
    // Both must run, but not in the plant's outage, where its reserve lapses too: 18 MW in two periods, and three
    // starts.
    [InlineData(-1800 + 90, "reserve_mw: 2, outages: [{from: 2, to: 2}],", "must_run: true")]
    // 2 × 4 MW, the plant's 15 MW, and the fixed 3 MW.
    [InlineData(
        -50 * 26 + 30,
        "available_mw: [null, 15, null], fixed_mw: [{from: 3, value: 3}],",
        "available_mw: [4, 10, 10]"
    )]
    public void Hydro_units_give_what_their_outages_leave(double cost, string plant, string group) =>
        Costing(
            cost,
            $$"""
            periods: 3
            markets: [{name: M, price: 50}]
            reservoirs: [{name: R, initial_volume: 100}]
            hydro_plants: [{name: H, reservoir: R, {{plant}} units: [{count: 2, min_mw: 1, max_mw: 10, discharge: [0, 1], startup_cost: 30, initially_on: 1, {{group}}}]}]
            """
        );

    [Fact]
    public void Costs_and_sales_that_cancel_still_get_a_schedule_and_a_proof()
    {
        // At 100 MW the cost is 1000 + 2000 + 1000 an hour, and so are the sales.
        var solution = Optimum(
            Parse(
                "periods: 24\nmarkets: [{name: M, price: 40}]\nthermal_units: [{name: T, must_run: true, max_mw: 150, cost: [1000, 20, 0.1]}]"
            ),
            gap: 0.005
        );

        Assert.Equal(0, solution.Costs!.Profit, 0.005);
        Assert.Equal(96000, solution.Costs.Sales, 30.0);
        Assert.InRange(solution.Bound!.Value, -0.005, 0);
    }

    [Fact]
    public void A_market_is_a_source_of_an_AC_network()
    {
        // With both voltages at 1 pu and y = 1/(r + jx), the ends send g·(1 − cos δ) ± b·sin δ.
        var (g, b) = (0.02 / 0.0104, 0.1 / 0.0104);
        var (drawnMW, sentMW) = (
            100 * (b * Math.Sin(0.05) - g * (1 - Math.Cos(0.05))),
            100 * (b * Math.Sin(0.05) + g * (1 - Math.Cos(0.05)))
        );
        var @case = new Case
        {
            Periods = 1,
            Buses =
            [
                new()
                {
                    Name = "A",
                    VoltagePu = 1,
                    IsReference = true,
                },
                new() { Name = "B", VoltagePu = 1 },
            ],
            AcNetwork = new()
            {
                Branches =
                [
                    new()
                    {
                        Name = "L",
                        From = "A",
                        To = "B",
                        ResistancePu = 0.02,
                        ReactancePu = 0.1,
                    },
                ],
            },
            Markets =
            [
                new()
                {
                    Name = "M",
                    Bus = "A",
                    BuyPrice = 10,
                    MaxBuyMW = 200,
                },
                new()
                {
                    Name = "N",
                    Bus = "B",
                    SellPrice = 30,
                    MaxSellMW = drawnMW,
                },
            ],
        };

        Assert.Equal(10 * sentMW - 30 * drawnMW, Optimum(@case, gap: 1e-3).Costs!.Total, 0.02);
    }

    [Fact]
    public void The_shortcuts_of_the_default_method_know_that_a_market_takes_the_water()
    {
        // Without the market the budget could not be used, and twenty units that always run would go to Newton's
        // method.
        var units = string.Join(
            ", ",
            Enumerable.Range(1, 20).Select(i => $"{{name: T{i}, must_run: true, max_mw: 1, cost: [0, 10, 1]}}")
        );
        Costing(
            20 * 11 - 30 * 119,
            $$"""
            periods: 1
            demand_mw: 1
            units: {volume: m3, flow: m3/h}
            markets: [{name: M, price: 30}]
            thermal_units: [{{units}}]
            hydro_plants: [{name: H, water_budget: {volume: 100}, units: [{must_run: true, max_mw: 200, discharge: [0, 1]}]}]
            """
        );
    }

    [Theory]
    [InlineData("markets: [{name: M, price: 1}]", "", "markets")]
    [InlineData("output_groups: [{name: G, members: [T], max_mw: 9}]", "", "output_groups")]
    [InlineData("", "outages: [{from: 2}]", "outages")]
    [InlineData("", "available_mw: 8", "available_mw")]
    [InlineData("", "fixed_on: true", "fixed_on")]
    [InlineData("", "fixed_mw: 5", "fixed_mw")]
    [InlineData("", "startup_trajectory: [1]", "startup_trajectory")]
    [InlineData("", "shutdown_trajectory: [1]", "shutdown_trajectory")]
    public void Every_other_method_refuses_the_feature_by_its_key(string top, string keys, string field)
    {
        var @case = Parse(
            $"periods: 2\ndemand_mw: 5\n{top}\nthermal_units: [{{name: T, must_run: true, min_mw: 1, max_mw: 10, cost: [0, 1, 1], {keys}}}]"
        );

        Assert.All(Enum.GetValues<SolveMethod>().Where(method => method != SolveMethod.Auto), method =>
            Assert.Equal(
                field,
                Assert
                    .Single(
                        Assert
                            .Throws<UnsupportedCaseException>(() =>
                                Scheduler.Solve(
                                    @case,
                                    new() { Method = method },
                                    cancellation: TestContext.Current.CancellationToken
                                )
                            )
                            .Problems
                    )
                    .Field
            )
        );
        if (top == "" && !field.EndsWith("trajectory", StringComparison.Ordinal))
            Assert.Equal(
                field,
                Assert.Throws<UnsupportedCaseException>(() => EquivalentPlant.Of(@case.ThermalUnits)).Problems[0].Field
            );
    }

    [Fact]
    public void A_start_under_way_ends_when_it_is_due()
    {
        // The last hour of the trajectory gives 15 MW, and the dear unit then has to come on at its least power.
        var schedule = Costing(
            85 * 10 + 20 * 90 + 80 * 10,
            """
            periods: 2
            demand_mw: 100
            thermal_units:
              - {name: A, min_mw: 20, max_mw: 100, cost: [0, 90], startup_trajectory: [5, 15], initial: {on: false, starts_in_h: 1}}
              - {name: B, cost: [0, 10]}
            """
        );

        Assert.Equal<bool>([false, true], schedule.ThermalUnits[0].On);
    }
}
