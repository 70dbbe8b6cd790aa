using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Certified;

/// <summary>Thermal units and the grid, against optima worked out by hand.</summary>
public class ThermalOptimumTests
{
    [Fact]
    public void Quadratic_units_share_load_at_equal_marginal_cost()
    {
        // 10 + 0.2·a = 14 + 0.1·b with a + b = 100: a = 140/3, b = 160/3, at 58/3 a MWh.
        var schedule = Costing(
            2 * (1400.0 / 3 + 1960.0 / 9 + 2240.0 / 3 + 1280.0 / 9),
            """
            periods: 1
            step_h: 2
            demand_mw: 100
            thermal_units:
              - {name: A, must_run: true, cost: [0, 10, 0.1]}
              - {name: B, must_run: true, cost: [0, 14, 0.05]}
            """
        );

        Assert.Equal(58.0 / 3, schedule.Buses[0].Price[0], 1e-3);
    }

    [Fact]
    public void Concave_costs_load_one_unit_fully()
    {
        // 100 and 20 MW cost 2000 + 560; an equal split, which a convex model cannot tell from it, costs 2880.
        var schedule = Costing(
            2560,
            """
            periods: 1
            demand_mw: 120
            thermal_units:
              - {name: A, must_run: true, max_mw: 100, cost: [0, 30, -0.1]}
              - {name: B, must_run: true, max_mw: 100, cost: [0, 30, -0.1]}
            """
        );

        Assert.Equal(100, schedule.ThermalUnits.Max(unit => unit.PowerMW[0]), 1e-3);
    }

    [Fact]
    public void A_cheap_stretch_behind_a_dear_one_is_used_only_when_it_pays()
    {
        // A costs 40 a MWh up to 50 MW and 5 beyond. For 60 MW, B alone is cheaper (1500 against 2050); for 100 MW, A
        // alone (2250 against 2500).
        Costing(
            1500 + 2250,
            """
            periods: 2
            demand_mw: [60, 100]
            thermal_units:
              - {name: A, max_mw: 100, cost: {points: [[0, 0], [50, 2000], [100, 2250]]}}
              - {name: B, max_mw: 100, cost: [0, 25]}
            """
        );
    }

    [Fact]
    public void A_unit_stays_just_below_a_jump_in_its_cost() =>
        Costing(
            500 + 600,
            """
            periods: 1
            demand_mw: 80
            thermal_units:
              - {name: A, max_mw: 100, cost: {pieces: [{from_mw: 0, cost: [0, 10]}, {from_mw: 50, cost: [400, 10]}]}}
              - {name: B, max_mw: 100, cost: [0, 20]}
            """
        );

    [Fact]
    public void Minimum_up_time_counts_hours_not_periods()
    {
        // Peak gives 20 MWh in period 2. Any two periods with that one last 1.5 h, so it runs three: periods 1 to 3 add
        // 40 MWh, periods 2 to 4 add 60.
        Costing(
            260 * 10 + 60 * 50 + 100,
            """
            periods: 5
            step_h: [1, 0.5, 1, 2, 1]
            demand_mw: [50, 140, 50, 50, 50]
            thermal_units:
              - {name: Base, max_mw: 100, cost: [0, 10]}
              - {name: Peak, min_mw: 20, max_mw: 100, cost: [0, 50], startup_cost: 100, min_up_h: 2, initial: {on: false, hours: 9}}
            """
        );
    }

    [Fact]
    public void Ramps_and_the_limit_on_stopping_hold_a_dear_unit_on()
    {
        // From 90 MW down by 30 an hour: 60, then 30, which is low enough to stop from.
        Costing(
            90 * 50 + 210 * 10,
            """
            periods: 3
            demand_mw: 100
            thermal_units:
              - {name: Cheap, max_mw: 100, cost: [0, 10]}
              - {name: Dear, min_mw: 20, max_mw: 100, cost: [0, 50], ramp_down_mw_per_h: 30, shutdown_mw: 35, initial: {on: true, hours: 5, power_mw: 90}}
            """
        );
    }

    [Fact]
    public void Reserve_starts_a_unit_that_energy_alone_would_not() =>
        Costing(
            80 * 10 + 10 * 30 + 7,
            """
            periods: 1
            demand_mw: 90
            reserve_mw: 30
            thermal_units:
              - {name: A, max_mw: 100, cost: [0, 10]}
              - {name: B, min_mw: 10, max_mw: 50, cost: [7, 30]}
            """
        );

    [Fact]
    public void A_unit_keeps_its_own_reserve() =>
        Costing(
            85 * 10 + 15 * 30,
            """
            periods: 1
            demand_mw: 100
            thermal_units:
              - {name: A, max_mw: 100, reserve_mw: 15, cost: [0, 10]}
              - {name: B, cost: [0, 30]}
            """
        );

    [Fact]
    public void A_unit_restarts_early_to_avoid_a_cold_start()
    {
        // Off for 3 h costs a cold start of 500; off for 2 h costs 100 and an idle hour at 150.
        Costing(
            2 * (150 + 500) + 100 + 150,
            """
            periods: 5
            demand_mw: [50, 0, 0, 0, 50]
            thermal_units:
              - {name: A, max_mw: 100, cost: [150, 10], startup_cost: 100, cold_starts: [{after_h: 3, cost: 500}]}
            """
        );
    }

    [Fact]
    public void Reserve_within_ramps_counts_only_what_can_be_reached()
    {
        // A can reach 60 MW, so at 50 it holds 10 of the 25 MW. B must start, can reach min + ramp = 25 MW, and so
        // holds 15 at its minimum or more.
        Costing(
            40 * 10 + 10 * 30,
            """
            periods: 1
            demand_mw: 50
            reserve_mw: 25
            thermal_units:
              - {name: A, max_mw: 200, cost: [0, 10], ramp_up_mw_per_h: 10, reserve_within_ramps: true, initial: {on: true, power_mw: 50}}
              - {name: B, min_mw: 10, max_mw: 99, cost: [0, 30], ramp_up_mw_per_h: 15, ramps_when_switching: true, reserve_within_ramps: true, initial: {on: false}}
            """
        );
    }

    [Fact]
    public void A_congested_loop_gives_nodal_prices()
    {
        // Equal reactances: A–C carries ⅔·a + ⅓·b ≤ 80 with a + b = 150, so a = 90, b = 60. One more MW at C needs b +
        // 2, a − 1.
        var schedule = Costing(
            90 * 10 + 60 * 30,
            """
            periods: 1
            buses: [{name: A}, {name: B}, {name: C, demand_mw: 150}]
            lines:
              - {name: AB, from: A, to: B, reactance_pu: 0.1}
              - {name: BC, from: B, to: C, reactance_pu: 0.1}
              - {name: AC, from: A, to: C, reactance_pu: 0.1, limit_mw: 80}
            thermal_units:
              - {name: GA, bus: A, max_mw: 200, cost: [0, 10]}
              - {name: GB, bus: B, max_mw: 200, cost: [0, 30]}
            """
        );

        Assert.Equal([10, 30, 50], schedule.Buses.Select(bus => Math.Round(bus.Price[0], 6)));
        Assert.Equal([10, 70, 80], schedule.Lines.Select(line => Math.Round(line.FlowMW[0], 6)));
    }

    [Fact]
    public void A_negative_reactance_drives_a_loop_flow()
    {
        // Susceptances of 10 and −5 carry 30 MW as 60 and −30.
        var schedule = Costing(
            300,
            """
            periods: 1
            buses: [{name: A}, {name: B, demand_mw: 30}]
            lines: [{name: coil, from: A, to: B, reactance_pu: 0.1}, {name: capacitor, from: A, to: B, reactance_pu: -0.2}]
            thermal_units: [{name: T, bus: A, cost: [0, 10]}]
            """
        );

        Assert.Equal([60, -30], schedule.Lines.Select(line => Math.Round(line.FlowMW[0], 6)));
    }

    [Fact]
    public void A_full_exchange_leaves_wind_curtailed_on_one_side_and_demand_unserved_on_the_other()
    {
        var schedule = Costing(
            40 * 20 + 30 * 1000,
            """
            periods: 1
            shortage_cost: 1000
            buses: [{name: North, demand_mw: 10}, {name: South, demand_mw: 100}]
            lines: [{name: tie, from: South, to: North, limit_mw: 500, reverse_limit_mw: 30}]
            renewables: [{name: wind, bus: North, available_mw: 90}]
            thermal_units: [{name: gas, bus: South, max_mw: 40, cost: [0, 20]}]
            """
        );

        Assert.Equal([0, 1000], schedule.Buses.Select(bus => Math.Round(bus.Price[0], 6)));
    }

    [Fact]
    public void Losses_stop_a_cheap_unit_where_its_delivered_cost_meets_the_next()
    {
        // Far delivers at 10 ÷ (1 − 0.002·P), which is 20 at 250 MW. It then loses 62.5 MW, and Near gives the other
        // 112.5.
        var schedule = Costing(
            2500 + 2250,
            """
            periods: 1
            demand_mw: 300
            thermal_units: [{name: Far, cost: [0, 10]}, {name: Near, max_mw: 200, cost: [0, 20]}]
            losses: {sources: [Far], b: [[0.001]]}
            """
        );

        Assert.Equal(250, schedule.ThermalUnits[0].PowerMW[0], 0.1);
    }

    [Fact]
    public void A_service_level_adds_its_quantile_and_allows_a_surplus()
    {
        // z(0.975) = 1.959964, so period 1 needs 119.59964 MW; in period 2 the unit's minimum exceeds what is needed.
        Costing(
            10 * (119.5996398454 + 60),
            """
            periods: 2
            demand_mw: [100, 20]
            demand_sd_mw: 10
            service_level: 0.975
            thermal_units: [{name: A, min_mw: 60, cost: [0, 10]}]
            """
        );
    }
}
