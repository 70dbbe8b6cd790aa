using Penstock.Methods;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Certified;

/// <summary>
/// The limits that the method infers must never cut off a schedule. Each of these optima, worked out by hand, lies on
/// or beyond a tempting one.
/// </summary>
public class ImpliedLimitTests
{
    [Fact]
    public void Surplus_that_relieves_a_line_is_not_ruled_out()
    {
        // AC carries (1·c − 0.1·a) ÷ 2.1 of B's deliveries a and c. With c = 100, its 30 MW need a surplus of a = 370.
        var solution = Scheduler.Solve(
            Parse(
                """
                periods: 1
                service_level: 0.5
                buses: [{name: A}, {name: B}, {name: C, demand_mw: 100}]
                lines:
                  - {name: AC, from: A, to: C, reactance_pu: 1, limit_mw: 30}
                  - {name: AB, from: A, to: B, reactance_pu: 0.1}
                  - {name: BC, from: B, to: C, reactance_pu: 1}
                thermal_units: [{name: G, bus: B, cost: [0, 10]}]
                """
            ),
            cancellation: TestContext.Current.CancellationToken
        );

        Assert.Equal(4700, solution.Costs!.Total, 1e-3);
        Assert.Null(solution.Bound);
    }

    [Fact]
    public void A_reserve_larger_than_the_ramp_is_held_by_falling() =>
        Costing(
            10 * (300 + 260 + 220 + 180 + 140 + 100),
            """
            periods: 6
            service_level: 0.5
            demand_mw: 100
            reserve_mw: 50
            thermal_units: [{name: G, cost: [0, 10], ramp_up_mw_per_h: 10, reserve_within_ramps: true}]
            """
        );

    // The curve asks for a negative flow below 5.5 MW, so the plant stands still.
    [Fact]
    public void A_unit_that_cannot_run_at_low_power_may_still_be_off() =>
        Costing(
            10 * 5,
            """
            periods: 1
            demand_mw: 5
            thermal_units: [{name: G, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 1}]
            hydro_plants: [{name: H, reservoir: R, units: [{max_mw: 50, discharge: [0, -0.55, 0.1]}]}]
            """
        );

    // P − 0.01·P² = 16 at 80 MW too, where the plant takes just its budget.
    [Fact]
    public void Water_may_be_saved_far_above_the_demand() =>
        Assert.NotEqual(
            SolveStatus.Infeasible,
            Scheduler
                .Solve(
                    Parse(
                        """
                        periods: 1
                        units: {volume: m3, flow: m3/h}
                        demand_mw: 16
                        hydro_plants: [{name: H, water_budget: {volume: 20}, units: [{must_run: true, max_mw: 90, discharge: [100, -1]}]}]
                        losses: {b: [[0.01]]}
                        """
                    ),
                    cancellation: TestContext.Current.CancellationToken
                )
                .Status
        );

    // P − 0.01·P² = 20
    [Fact]
    public void A_source_of_losses_has_room_for_its_reserve() =>
        Costing(
            10 * (50 - Math.Sqrt(500)),
            """
            periods: 1
            demand_mw: 20
            reserve_mw: 100
            losses: {b: [[0.01]]}
            thermal_units: [{name: G, cost: [0, 10], shutdown_mw: 50, reserve_within_ramps: true}]
            """
        );

    // G's minimum is more than the demand and its losses, so F serves it: P − 1e-4·P² = 50.
    [Fact]
    public void Surplus_cannot_be_lost_in_the_lines() =>
        Costing(
            20 * (5000 - Math.Sqrt(24.5e6)),
            """
            periods: 1
            demand_mw: 50
            losses: {b: [[1e-4, 0], [0, 1e-4]]}
            thermal_units: [{name: G, min_mw: 51, max_mw: 100, cost: [0, 10]}, {name: F, max_mw: 100, cost: [0, 20]}]
            """
        );

    [Fact]
    public void A_waterway_that_generates_can_feed_a_pump() =>
        Costing(
            1000 - 1000 * 100 * 0.0036,
            """
            periods: 1
            thermal_units: [{name: G, max_mw: 20, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 10}, {name: U, initial_volume: 0}]
            future_cost: {cuts: [{constant: 1000, slopes: {U: -1000}}]}
            waterways: [{name: W, from: R, max_flow: 100, mw_per_flow: -1}, {name: P, from: R, to: U, max_flow: 100, mw_per_flow: 1}]
            """
        );

    [Theory]
    // 32.9 + 40.8 is below 73.7 in floating point.
    [InlineData(
        0,
        """
            buses: [{name: A, demand_mw: 32.9}, {name: B, demand_mw: 40.8}]
            lines: [{name: L, from: A, to: B}]
            thermal_units: [{name: G, bus: A, max_mw: 100, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 10}]
            hydro_plants: [{name: H, bus: A, reservoir: R, units: [{min_mw: 73.7, max_mw: 100, discharge: [0, 1]}]}]
            """
    )]
    // 110 ÷ 1.1 is below 100.
    [InlineData(
        1100,
        """
            thermal_units: [{name: G, max_mw: 110, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 10}, {name: U, initial_volume: 0}]
            waterways: [{name: P, from: R, to: U, min_flow: 100, max_flow: 100, mw_per_flow: 1.1}]
            """
    )]
    // The unit can run at one point only.
    [InlineData(
        100,
        """
            demand_mw: 60
            units: {volume: m3, flow: m3/h}
            thermal_units: [{name: G, max_mw: 100, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 1e6}]
            hydro_plants: [{name: H, reservoir: R, units: [{min_mw: 50, max_mw: 60, max_flow: 50000, discharge: [0, 1000]}]}]
            """
    )]
    // The inflow just reaches the floor.
    [InlineData(
        500,
        """
            demand_mw: 50
            thermal_units: [{name: G, max_mw: 100, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 10.1, inflow: 2, min_final_volume: 10.1072}]
            hydro_plants: [{name: H, reservoir: R, units: [{max_mw: 50, discharge: [0, 1]}]}]
            """
    )]
    // A huge number for "no limit".
    [InlineData(
        1300,
        """
            demand_mw: 100
            reserve_mw: 10
            thermal_units: [{name: G, max_mw: 1e30, cost: [100, 10, 0.02]}]
            """
    )]
    public void Rounding_and_huge_limits_lose_no_schedule(double cost, string yaml) =>
        Costing(cost, "periods: 1\n" + yaml);
}
