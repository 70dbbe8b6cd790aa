using System.Text.Json;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Tests.Methods;
using Penstock.Uncertainty;

namespace Penstock.Tests.Uncertainty;

public class SimulatorTests
{
    private const string Cascade = """
        periods: 2
        units: {volume: m3, flow: m3/h}
        demand_mw: 30
        shortage_cost: 100
        thermal_units: [{name: Gas, cost: [0, 10]}]
        reservoirs:
          - {name: Lower, initial_volume: 0, max_volume: 18, max_spill: 1}
          - {name: Upper, initial_volume: 10, max_volume: 20, inflow: INFLOW, downstream: Lower, travel_h: 1}
        hydro_plants: [{name: Dam, reservoir: Upper, units: [{discharge: [0, 1]}]}]
        """;

    // Made for an inflow of 10: the dam and the gas give 15 MW each, and Upper ends empty.
    private static readonly Schedule CascadeSchedule = new()
    {
        ThermalUnits = [new("Gas", [true, true], [15, 15])],
        HydroPlants = [new("Dam", [new([true, true], [15, 15], [15, 15])])],
        Reservoirs = [new("Lower", [0, 15], [0, 0]), new("Upper", [5, 0], [0, 0])],
        Buses = [new("system", [0, 0])],
    };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void Service_levels_and_reliabilities_are_those_asked_for()
    {
        const int Samples = 200_000;
        var @case = CaseReader.Read(Path.Combine(Repository.Root, "examples", "dry-spell.yaml")).GetCaseOrThrow();
        var report = Replay(@case, SmallCases.Optimum(@case).Schedule!, Samples);

        foreach (var (t, level) in report.ServiceLevelByPeriod.Index())
            AssertChance(@case.ServiceLevel![t], level);
        AssertChance(0.95, report.Reservoirs[0].ReliabilityByPeriod[^1]);
        AssertChance(0.9, report.Reservoirs[1].ReliabilityByPeriod[^1]);

        static void AssertChance(double asked, Estimate found) =>
            Assert.Equal(asked, found.Value, 4 * Math.Sqrt(asked * (1 - asked) / Samples));
    }

    // z(0.9) = 1.281552 and z(0.5) = 0. At z = 0 the mean shortfall is sd/√(2π).
    [Fact]
    public void Each_bus_keeps_its_own_level()
    {
        var @case = SmallCases.Parse(
            """
            periods: 1
            service_level: 0.9
            buses: [{name: A, demand_mw: 50, demand_sd_mw: 10}, {name: B, demand_mw: 20, demand_sd_mw: 4, service_level: 0.5}]
            lines: [{name: AB, from: A, to: B}]
            thermal_units: [{name: Gas, bus: A, max_mw: 200, cost: [0, 1]}]
            """
        );
        var solution = SmallCases.Optimum(@case);
        var report = Replay(@case, solution.Schedule!, 100_000);

        Assert.Equal(82.81552, solution.Costs!.Total, 1e-4);
        Assert.Equal(0.9, report.Buses[0].ServiceLevelByPeriod[0].Value, 0.004);
        Assert.Equal(0.5, report.ServiceLevelByPeriod[0].Value, 0.007);
        Assert.Equal(4 / Math.Sqrt(2 * Math.PI), report.Buses[1].UnservedMWh, 0.03);
    }

    // 2 h at 10 MW: the cost is normal with mean 2·(1e9 + 200) and sd 2·√(30² + 40²) = 100. CVaR(0.95) = mean +
    // sd·φ(1.644854)/0.05.
    [Fact]
    public void Random_coefficients_give_the_normal_distribution_of_cost()
    {
        const double Mean = 2e9 + 400;
        var @case = SmallCases.Parse(
            "periods: 2\ndemand_mw: 10\nthermal_units: [{name: Gas, cost: [1.0e+9, 20], cost_sd: [30, 4]}]"
        );
        var cost = Replay(
            @case,
            new() { ThermalUnits = [new("Gas", [true, true], [10, 10])], Buses = [new("system", [0, 0])] },
            250_000
        ).Cost!;

        // The standard errors are sd/√n, √(0.95·0.05/n)·sd/φ(z), and 2.466·sd/√n.
        Assert.Equal(100, cost.Sd, 0.6);
        AssertEstimate(Mean, 0.2, cost.Mean);
        AssertEstimate(Mean + 164.4854, 0.4226, cost.Quantiles[0.95]);
        AssertEstimate(Mean + 206.2713, 0.4932, cost.Cvar[0.95]);

        static void AssertEstimate(double expected, double standardError, Estimate found)
        {
            Assert.Equal(expected, found.Value, 4 * standardError);
            Assert.Equal(3.92 * standardError, found.High - found.Low, standardError);
        }
    }

    // Newcombe's worked example of Wilson's interval.
    [Fact]
    public void A_chance_has_Wilsons_interval()
    {
        Assert.Equal(0.2553, Confidence.Share(81, 263).Low, 5e-5);
        Assert.Equal(0.3662, Confidence.Share(81, 263).High, 5e-5);
    }

    [Fact]
    public void With_nothing_random_a_replay_costs_what_the_audit_says()
    {
        using var files = Scratch.EveryRule();
        var report = Replay(files.Case(), files.Schedule(), 3);

        Assert.Equal(Audit.Check(files.Case(), files.Schedule()).Costs.Total, report.Cost!.Mean.Value, 0.1);
        Assert.All(report.Reservoirs, reservoir => Assert.Equal(0, reservoir.BreakChance.Value));
    }

    // Upper would reach 25, and spills 5. An hour later Lower gets 20, may spill only 1, and stands 1 too high.
    [Fact]
    public void A_flood_is_spilled_and_travels_downstream()
    {
        var report = Replay(SmallCases.Parse(Cascade.Replace("INFLOW", "[30, 10]")), CascadeSchedule, 1);

        Assert.Equal(
            [(1, 1), (5, 0)],
            report.Reservoirs.Select(reservoir => (reservoir.SpillVolume, reservoir.AboveMaxChance.Value))
        );
        Assert.Equal(300, report.Cost!.Mean.Value, 1e-9);
    }

    // Period 2 has 5 + 4 of the 15 that it needs, so 6 MWh go unserved.
    [Fact]
    public void An_empty_reservoir_cuts_its_plant()
    {
        var report = Replay(SmallCases.Parse(Cascade.Replace("INFLOW", "[10, 4]")), CascadeSchedule, 1);

        Assert.Equal([1, 0], report.Reservoirs[1].ReliabilityByPeriod.Select(chance => chance.Value));
        Assert.Equal(300 + 6 * 100, report.Cost!.Mean.Value, 1e-4);
    }

    // The pump gets 4 of its 10, which saves 6 MW and costs the plant above it 12.
    [Fact]
    public void A_starved_pump_draws_less_and_starves_what_it_feeds()
    {
        var @case = SmallCases.Parse(
            """
            periods: 1
            units: {volume: m3, flow: m3/h}
            demand_mw: 10
            reservoirs: [{name: Upper, initial_volume: 0}, {name: Lower, initial_volume: 0, inflow: 4}]
            waterways: [{name: Pump, from: Lower, to: Upper, max_flow: 10, mw_per_flow: 1}]
            hydro_plants: [{name: Dam, reservoir: Upper, units: [{max_mw: 30, discharge: [0, 0.5]}]}]
            """
        );
        var schedule = new Schedule
        {
            HydroPlants = [new("Dam", [new([true], [10], [20])])],
            Reservoirs = [new("Upper", [0], [0]), new("Lower", [0], [0])],
            Waterways = [new("Pump", [10])],
            Buses = [new("system", [0])],
        };

        Assert.Equal(6, Replay(@case, schedule, 1).Buses[0].UnservedMWh, 1e-6);
    }

    // Without its inflow of 100 m³/s the lake loses 0.36 hm³ and 3.6 m: 9.81e-3·0.9·100·96.4 = 85.11156 MW in place of
    // 88.29.
    [Fact]
    public void A_lower_lake_gives_less_power_fewer_losses_and_a_dearer_future()
    {
        var @case = SmallCases.Parse(
            """
            periods: 1
            demand_mw: 80.4948759
            losses: {sources: [Dam], b: [[0.001]]}
            future_cost: {cuts: [{constant: 5000, slopes: {Lake: -1000}}]}
            reservoirs: [{name: Lake, initial_volume: 5, forebay_m: [50, 10]}]
            hydro_plants: [{name: Dam, reservoir: Lake, units: [{max_flow: 200, efficiency: 0.9}]}]
            """
        );
        var report = Replay(
            @case,
            new()
            {
                HydroPlants = [new("Dam", [new([true], [100], [88.29])])],
                Reservoirs = [new("Lake", [5], [0])],
                Buses = [new("system", [0])],
            },
            1
        );

        Assert.Equal(80.4948759 - (85.11156 - 0.001 * 85.11156 * 85.11156), report.Buses[0].UnservedMWh, 1e-6);
        Assert.Equal(360, report.Cost!.Mean.Value, 1e-6);
    }

    // The gas may give 20 MW. Inflows of 10 and 20 leave it 30 and 10 MWh; with none, the 10 in store cannot cover the
    // other 20.
    [Fact]
    public void Scheduling_anew_finds_each_samples_own_optimum()
    {
        var @case = SmallCases.Parse(
            Cascade
                .Replace("INFLOW", "{ensemble: [0, 10, 20]}")
                .Replace("shortage_cost: 100", "")
                .Replace("Gas,", "Gas, max_mw: 20,")
                .Replace(", max_volume: 18", "")
        );
        var report = Simulator.Reschedule(@case, new() { Gap = 1e-6 }, new() { Samples = 24 }, cancellation: Token);

        Assert.InRange(report.SamplesWithoutSchedule, 1, 20);
        Assert.Equal(100, report.Cost!.Quantiles[0.01].Value, 1e-3);
        Assert.Equal(300, report.Cost.Quantiles[0.99].Value, 1e-3);
    }

    [Fact]
    public async Task Neither_the_number_of_lanes_nor_a_lost_one_changes_a_digit()
    {
        var @case = SmallCases.Parse(Cascade.Replace("INFLOW", "{distribution: gamma, shape: 2, scale: 5}"));
        var (experiment, tally) = (new Experiment(@case, CascadeSchedule, null, 50_000, seed: 0), Tally.For(@case));
        BlockRunner failing = (block, stop) =>
            Task.Run(() => block == 0 ? throw new RunnerLostException("lost") : experiment.Run(block, stop), stop);
        await Batch.Run(
            tally,
            experiment.Blocks,
            [failing, .. experiment.Runners(2), .. experiment.Runners(2)],
            () => { },
            Token
        );

        Assert.Equal(Figures(Replay(@case, CascadeSchedule, 50_000)), Figures(tally.Report(@case)));
        await Assert.ThrowsAsync<RunnerLostException>(() =>
            Batch.Run(Tally.For(@case), experiment.Blocks, [failing], () => { }, Token)
        );

        static string Figures(SimulationReport report) => JsonSerializer.Serialize(report);
    }

    [Fact]
    public void An_AC_network_is_refused_by_name()
    {
        var @case = CaseReader.Read(Path.Combine(Repository.Root, "examples", "take-or-pay-16.yaml")).GetCaseOrThrow();
        Assert.Equal(
            "ac_network",
            Assert
                .Throws<UnsupportedCaseException>(() => Simulator.Reschedule(@case, new(), cancellation: Token))
                .Problems[0]
                .Field
        );
    }

    private static SimulationReport Replay(Case @case, Schedule schedule, int samples) =>
        Simulator.Replay(@case, schedule, new() { Samples = samples, Threads = 1 }, cancellation: Token);
}
