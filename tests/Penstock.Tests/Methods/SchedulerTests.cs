using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Tests.Methods.Certified;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods;

public class SchedulerTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    // More demand than plant.
    [InlineData("demand_mw: 120\nthermal_units: [{name: T, max_mw: 100, cost: 1}]")]
    // Feasible only with half a unit.
    [InlineData("demand_mw: 20\nthermal_units: [{name: T, min_mw: 50, max_mw: 100, cost: 1}]")]
    // Too little water for the final volume.
    [InlineData("demand_mw: 0\nreservoirs: [{name: R, initial_volume: 1, final_volume: 2, inflow: 10}]")]
    // 0.01·q² = 25 MW needs 50 of the 40 m³; the chord over the curve needs only 25.
    [InlineData(
        "demand_mw: 25\nunits: {volume: m3, flow: m3/h}\nreservoirs: [{name: R, initial_volume: 80}]\n"
            + "hydro_plants: [{name: H, reservoir: R, units: [{max_flow: 100, production: [0, 0, 0, 0, 0, 0.01]}]}]"
    )]
    public void Infeasibility_is_proven(string yaml)
    {
        var solution = Scheduler.Solve(Parse("periods: 2\n" + yaml), cancellation: Token);

        Assert.Equal((SolveStatus.Infeasible, StopReason.Finished), (solution.Status, solution.Stop));
        Assert.Null(solution.Schedule);
    }

    [Fact]
    public void A_run_without_time_finds_no_schedule_and_does_not_call_the_case_infeasible()
    {
        var solution = Scheduler.Solve(RandomCases.Mixed(1), new() { TimeLimit = TimeSpan.Zero }, cancellation: Token);

        Assert.Equal((SolveStatus.NoSchedule, StopReason.TimeLimit), (solution.Status, solution.Stop));
    }

    [Fact]
    public void Cancelling_returns_the_best_schedule_so_far()
    {
        var @case = RandomCases.Mixed(2);
        using var stop = new CancellationTokenSource();

        var solution = Scheduler.Solve(
            @case,
            new() { Gap = 0 },
            new Immediate(progress =>
            {
                if (progress.BestCost is not null)
                    stop.Cancel();
            }),
            stop.Token
        );

        Assert.Equal((SolveStatus.Feasible, StopReason.Cancelled), (solution.Status, solution.Stop));
        Assert.Empty(Audit.Check(@case, solution.Schedule!).Violations);
        Assert.NotEmpty(solution.Schedule!.Buses[0].Price);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(7)]
    public void The_result_does_not_depend_on_the_number_of_threads(int seed)
    {
        var (one, two) = (Solve(threads: 1), Solve(threads: 2));

        Assert.Equal((one.Costs!.Total, one.Bound), (two.Costs!.Total, two.Bound));
        Assert.Equal(
            one.Schedule!.ThermalUnits.SelectMany(unit => unit.PowerMW),
            two.Schedule!.ThermalUnits.SelectMany(unit => unit.PowerMW)
        );

        Solution Solve(int threads) =>
            Scheduler.Solve(RandomCases.Mixed(seed), new() { Gap = 0.01, Threads = threads }, cancellation: Token);
    }

    [Fact]
    public void Water_that_can_circle_without_limit_gets_a_schedule_but_no_bound()
    {
        var solution = Scheduler.Solve(
            Parse(
                """
                periods: 1
                demand_mw: 10
                thermal_units: [{name: T, cost: [0, 5]}]
                reservoirs: [{name: A, initial_volume: 1, downstream: B}, {name: B, initial_volume: 1}]
                waterways: [{name: back, from: B, to: A}]
                """
            ),
            cancellation: Token
        );

        Assert.Equal((SolveStatus.Feasible, 50, null), (solution.Status, solution.Costs!.Total, solution.Bound));
    }

    [Fact]
    public void Reactances_that_cancel_are_refused()
    {
        var @case = Parse(
            """
            periods: 1
            buses: [{name: A, demand_mw: 10}, {name: B}]
            lines: [{name: coil, from: A, to: B, reactance_pu: 0.1}, {name: capacitor, from: A, to: B, reactance_pu: -0.2}]
            thermal_units: [{name: T, bus: B, cost: [0, 5]}]
            """
        );
        var cancelling = @case with { Lines = [@case.Lines[0], @case.Lines[1] with { ReactancePu = -0.1 }] };

        Assert.Equal(50, Scheduler.Solve(@case, cancellation: Token).Costs!.Total, 1e-6);
        Assert.Contains(
            "reactances cancel",
            Assert.Throws<ArgumentException>(() => Scheduler.Solve(cancelling, cancellation: Token)).Message
        );
    }

    [Theory]
    [InlineData("", true)]
    [InlineData(", ramp_up_mw_per_h: 5", false)]
    public void A_large_fleet_is_taken_as_its_equivalent_plant_where_it_can_be(string more, bool byNewton)
    {
        // 25 like units share 500 MW at 20 MW each.
        var units = string.Join(
            ", ",
            Enumerable.Range(1, 25).Select(i => $"{{name: T{i}, must_run: true, cost: [0, 10, 0.1]{more}}}")
        );

        var solution = Optimum(Parse($"periods: 2\ndemand_mw: 500\nthermal_units: [{units}]"), gap: 1e-4);

        Assert.Equal(2 * 25 * (200 + 40), solution.Costs!.Total, 0.01);
        Assert.Equal(byNewton, solution.Iterations is not null);
    }

    [Fact]
    public void An_invalid_case_is_refused() =>
        Assert.Throws<ArgumentException>(() =>
            Scheduler.Solve(new() { Periods = 0, Buses = [new()] }, cancellation: Token)
        );

    // Each ceiling is the cost of a schedule that another program found and an independent audit passed.
    [Theory]
    [InlineData("cascade4", 0.005, 925_873.18)]
    [InlineData("ieee118", 0.003, 573_363.78)]
    [InlineData("brazil-south-4", 0.02, 60_620_388_219.88)]
    public void Real_systems_reach_their_gap_at_no_more_than_the_best_known_cost(string name, double gap, double known)
    {
        var solution = Optimum(Repository.SharedCase(name), gap);

        Assert.InRange(solution.Costs!.Total, solution.Bound!.Value, known);
    }

    [Fact]
    public void The_service_level_example_is_proven_optimal() =>
        Assert.Equal(6_342_989.37, Optimum(Repository.SharedCase("service-level")).Costs!.Total, 0.01);
}
