using Penstock.Cases;
using Penstock.Methods;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.FixedHead;

public class NewtonMethodTests
{
    [Fact]
    public void Linear_discharge_levels_the_thermal_power_over_unequal_periods_up_to_a_limit()
    {
        // 800 of water is 400 MWh. The plant is at its 150 MW in the short peak, and the other 250 MWh hold the thermal
        // unit at 150 MW where they can: 2 h × 50 + 1.5 h × 100. Water is worth the marginal cost there, 10 + 0.02 ×
        // 150, over 2 for each MWh.
        var solution = Newton.Solve(
            Newton.Read(
                """
                periods: 4
                step_h: [3, 2, 1.5, 1]
                demand_mw: [100, 200, 250, 400]
                thermal_units: [{name: T, cost: [0, 10, 0.01]}]
                hydro_plants: [{name: H, water_budget: {volume: 850, spill: 50}, units: [{max_flow: 300, discharge: [0, 2]}]}]
                """
            )
        );
        Near([100, 150, 150, 250], solution.Schedule!.ThermalUnits[0].PowerMW);
        Near([12, 13, 13, 15], solution.Schedule.Buses[0].Price);
        Assert.Equal(6.5, solution.Schedule.Reservoirs[0].WaterValue[0], 1e-6);
    }

    [Fact]
    public void The_water_value_is_per_unit_of_volume_when_flows_are_per_second()
    {
        // 0.36 hm³ is 100 m³/s for the hour, so 50 MW. One more hm³ gives 1/0.0036 m³/s at 1/3 MW each, which saves 30
        // a MWh.
        var @case = Newton.Read(
            """
            periods: 1
            demand_mw: 200
            thermal_units: [{name: T, cost: [0, 30]}]
            hydro_plants: [{name: H, water_budget: {volume: 0.36}, units: [{discharge: [0, 1, 0.02]}]}]
            """
        );
        var solution = Newton.Solve(@case with { Units = new() });
        Assert.Equal(4500, solution.Costs!.Total, 1e-5);
        Assert.Equal(10 / 0.0036, solution.Schedule!.Reservoirs[0].WaterValue[0], 1e-5);
    }

    [Fact]
    public void A_loss_raises_the_price_by_the_penalty_factor()
    {
        // P − 0.001·P² = 90 at P = 100, where 0.8 of the next MW arrives.
        var solution = Newton.Solve(
            Newton.Read(
                """
                periods: 1
                demand_mw: 90
                thermal_units: [{name: T, cost: [0, 20]}]
                losses: {b: [[0.001]]}
                """
            )
        );
        Near(
            [100, 25, 2000],
            [solution.Schedule!.ThermalUnits[0].PowerMW[0], solution.Schedule.Buses[0].Price[0], solution.Bound!.Value]
        );
    }

    [Fact]
    public void Water_to_spare_is_worth_nothing_and_is_spilt_in_time()
    {
        // The turbine takes 60 of the 100 that arrive each hour. The rest fills the reservoir in the first hour, and
        // must be gone by the end.
        var solution = Newton.Solve(
            Newton.Read(
                """
                periods: 3
                demand_mw: 80
                thermal_units: [{name: T, cost: [0, 10]}]
                reservoirs: [{name: R, initial_volume: 0, final_volume: 0, max_volume: 40, inflow: 100, max_spill: 70}]
                hydro_plants: [{name: H, reservoir: R, max_mw: 50, units: [{discharge: [0, 1, 0.004]}]}]
                """
            )
        );
        Near([0, 50, 70], solution.Schedule!.Reservoirs[0].Spill);
        Assert.Equal(0, solution.Schedule.Reservoirs[0].WaterValue[0]);
        Assert.Equal(900, solution.Bound!.Value, 1e-5);
    }

    [Theory]
    [InlineData(false, 300)]
    [InlineData(true, 40)]
    public void Random_systems_are_solved_to_their_bound(bool hasLosses, int count) =>
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            var (@case, witnessCost) = RandomSystems.Make(seed, hasLosses);
            var solution = Newton.Solve(@case);
            Assert.True(
                solution.Gap < 1e-7,
                $"{solution.Status}, gap {solution.Gap}, {solution.Iterations} steps. {string.Join(' ', solution.Reasons)}"
            );
            Assert.True(Audit.Check(@case, solution.Schedule!).Passed);
            Assert.InRange(solution.Bound!.Value, 0, witnessCost * (1 + 1e-12));
        });

    [Theory]
    [InlineData(SolveMethod.Newton, 84)]
    [InlineData(SolveMethod.Newton, 400)]
    [InlineData(SolveMethod.Auto, 84)]
    public void A_budget_that_cannot_be_met_is_refused_with_the_range_that_can(SolveMethod method, double volume)
    {
        // The plant gives 0 to 60 MW in the first hour, and 50 to 100 MW in the second: 5 + 80 to 101 + 205 of water.
        var @case = Newton.Read(
            """
            periods: 2
            demand_mw: [80, 200]
            thermal_units: [{name: T, must_run: true, min_mw: 20, max_mw: 150, cost: [0, 10, 0.01]}]
            hydro_plants: [{name: H, water_budget: {volume: 0}, units: [{must_run: true, max_mw: 100, discharge: [5, 1, 0.01]}]}]
            """
        );
        var solution = Scheduler.Solve(
            Holding(volume),
            new() { Method = method },
            cancellation: TestContext.Current.CancellationToken
        );
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.Matches("^hydro_plants 'H'.* from 85 to 306 acre-ft", Assert.Single(solution.Reasons).ToString());
        Assert.All([85, 306], end => Assert.Equal(SolveStatus.Optimal, Newton.Solve(Holding(end)).Status));

        Case Holding(double budget) => @case with { Reservoirs = [Reservoir.ForWaterBudget("H", budget)] };
    }

    [Fact]
    public void Budgets_that_are_too_small_only_together_are_proven_infeasible()
    {
        // The plants must give 100 MW between them, and 50 MW takes 75 of water.
        var solution = Newton.Solve(Twins(demandMW: 200, budget: 60));
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.Equal(2, solution.Reasons.Count(reason => reason.Message.Contains("from 60 acre-ft to 75 acre-ft")));
    }

    [Fact]
    public void A_budget_too_small_for_the_demand_and_its_losses_is_proven_infeasible()
    {
        // The plant must deliver 90 MW, so it generates 100 MW, which takes 200 of water.
        var solution = Newton.Solve(
            Newton.Read(
                """
                periods: 1
                demand_mw: 190
                thermal_units: [{name: T, max_mw: 100, cost: [0, 10]}]
                hydro_plants: [{name: H, water_budget: {volume: 150}, units: [{discharge: [0, 1, 0.01]}]}]
                losses: {sources: [H], b: [[0.001]]}
                """
            )
        );
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.Matches(@"from 150 acre-ft to (200|199\.9999)", Assert.Single(solution.Reasons).Message);
    }

    [Fact]
    public void Budgets_that_force_waste_are_refused() =>
        Assert.Contains(
            "forces waste",
            Assert.Throws<UnsupportedCaseException>(() => Newton.Solve(Twins(demandMW: 100, budget: 90))).Message
        );

    [Fact]
    public void A_demand_beyond_the_units_is_named()
    {
        var @case = Newton.Read(
            "periods: 2\ndemand_mw: [50, 95]\nthermal_units: [{name: T, max_mw: 100, cost: [0, 20]}]\nlosses: {b: [[0.001]]}"
        );
        Assert.Contains("95 MW in period 2 is above the 90 MW", Assert.Single(Newton.Solve(@case).Reasons).Message);
    }

    [Fact]
    public void Every_feature_outside_the_problem_is_named()
    {
        var @case = Newton.Read(
            """
            periods: 2
            demand_mw: 100
            shortage_cost: 1000
            thermal_units: [{name: T, cost: [50, 10], ramp_up_mw_per_h: 5}, {name: U, min_mw: 5, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 9, downstream: S}, {name: S, initial_volume: 9, forebay_m: 50}]
            hydro_plants:
              - {name: A, reservoir: R, units: [{max_mw: 50, forbidden_mw: [[10, 20]], discharge: [0, 1]}]}
              - {name: B, reservoir: S, units: [{max_flow: 9, efficiency: 0.9}]}
            """
        );
        Assert.Equal(
            [
                "shortage_cost",
                "must_run",
                "ramp_up_mw_per_h",
                "downstream",
                "units[1].forbidden_mw",
                "units[1].efficiency",
            ],
            Assert.Throws<UnsupportedCaseException>(() => Newton.Solve(@case)).Problems.Select(problem => problem.Field)
        );
    }

    [Fact]
    public void A_concave_cost_and_a_volume_limit_that_binds_are_refused()
    {
        var @case = PaperTests.Problem("1");
        Assert.Equal(
            "cost",
            RefusedField(
                @case with
                {
                    ThermalUnits = [@case.ThermalUnits[0] with { Cost = CostCurve.FromPolynomial(0, 10, -0.001) }],
                }
            )
        );

        // Nearly all the water arrives in the last hour.
        Assert.Equal(
            "min_volume",
            RefusedField(
                @case with
                {
                    Reservoirs = [Reservoir.ForWaterBudget("H1", 100) with { Inflow = [.. new double[23], 2400] }],
                }
            )
        );

        static string? RefusedField(Case refused) =>
            Assert.Single(Assert.Throws<UnsupportedCaseException>(() => Newton.Solve(refused)).Problems).Field;
    }

    private static Case Twins(double demandMW, double budget) =>
        Newton.Read(
            $$"""
            periods: 1
            demand_mw: {{demandMW}}
            thermal_units: [{name: T, max_mw: 100, cost: [0, 10, 0.01]}]
            hydro_plants:
              - {name: A, water_budget: {volume: {{budget}}}, units: [{discharge: [0, 1, 0.01]}]}
              - {name: B, water_budget: {volume: {{budget}}}, units: [{discharge: [0, 1, 0.01]}]}
            """
        );

    private static void Near(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-5);
}
