using Penstock.Cases;
using Penstock.Methods;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Certified;

/// <summary>Rivers and turbines, against optima worked out by hand and against solving again.</summary>
public class HydroOptimumTests
{
    private const string River = """
        periods: 4
        step_h: [1, 2, 0.5, 1]
        demand_mw: [180, 240, 300, 210]
        thermal_units: [{name: T, must_run: true, cost: [0, 20, 0.1]}]
        reservoirs:
          - {name: Upper, initial_volume: 30, min_final_volume: 29.4, inflow: 40, downstream: Lower, travel_h: 0.75, past_release: 60,
             forebay_m: [130, 0.9, -0.006], tailrace_m: [99, 0.01]}
          - {name: Lower, initial_volume: 5, min_final_volume: 5, inflow: 10, forebay_m: [80, 3], tailrace_m: [50, 0.008]}
        hydro_plants:
          - {name: U, reservoir: Upper, units: [{must_run: true, min_flow: 30, max_flow: 150, head_loss: 1e-4, efficiency: [0.7, 0.004, 0, 0, -2e-5, 0]}]}
          - {name: L, reservoir: Lower, units: [{must_run: true, min_flow: 30, max_flow: 150, efficiency: [0.7, 0.004, 0, 0, -2e-5, 0]}]}
        """;

    [Fact]
    public void Water_shaves_the_peak_until_prices_are_level()
    {
        // 60 MWh of water level the thermal unit at 120 MW, whose marginal cost of 34 is also the worth of 2 m³.
        var schedule = Costing(
            1000 + 1000 + 2 * (1200 + 1440),
            """
            periods: 3
            units: {volume: m3, flow: m3/h}
            demand_mw: [100, 140, 160]
            thermal_units: [{name: T, must_run: true, cost: [0, 10, 0.1]}]
            reservoirs: [{name: R, initial_volume: 120}]
            hydro_plants: [{name: H, reservoir: R, units: [{discharge: [0, 2]}]}]
            """
        );

        Assert.All(schedule.Reservoirs[0].WaterValue, value => Assert.Equal(17, value, 1e-2));
    }

    [Fact]
    public void Identical_units_sit_on_either_side_of_a_forbidden_zone()
    {
        // Two units would each give 50 MW of the 100, which is forbidden, and one alone cannot.
        var schedule = Costing(
            2 * 3,
            """
            periods: 1
            units: {volume: m3, flow: m3/h}
            demand_mw: 100
            reservoirs: [{name: R, initial_volume: 500}]
            hydro_plants: [{name: H, reservoir: R, units: [{count: 2, max_mw: 70, forbidden_mw: [[35, 65]], running_cost: 3, discharge: [0, 1]}]}]
            """
        );

        Assert.InRange(schedule.HydroPlants[0].Units.Max(unit => unit.PowerMW[0]), 65, 70);
    }

    [Fact]
    public void Identical_units_are_loaded_unequally_where_their_curve_is_convex()
    {
        // 0.01·q² from 120 m³/h: 100 and 20 give 104 MW, where 60 and 60 give 72.
        Costing(
            10 * (200 - 104),
            """
            periods: 1
            units: {volume: m3, flow: m3/h}
            demand_mw: 200
            thermal_units: [{name: T, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 120}]
            hydro_plants: [{name: H, reservoir: R, units: [{count: 2, must_run: true, max_flow: 100, production: [0, 0, 0, 0, 0, 0.01]}]}]
            """
        );
    }

    [Fact]
    public void Free_water_is_spilled_only_when_the_reservoir_is_full()
    {
        // 30 m³ come in each hour and 10 are turbined, so the 50 m³ of room last two and a half hours.
        var schedule = Costing(
            0,
            """
            periods: 4
            units: {volume: m3, flow: m3/h}
            demand_mw: 10
            reservoirs: [{name: R, initial_volume: 100, max_volume: 150, inflow: 30}]
            hydro_plants: [{name: H, reservoir: R, units: [{discharge: [0, 1]}]}]
            """
        );

        Assert.Equal([0, 0, 10, 20], schedule.Reservoirs[0].Spill.Select(spill => Math.Round(spill, 6)));
        Assert.Equal([0, 0, 0, 0], schedule.Reservoirs[0].WaterValue.ToArray());
    }

    [Fact]
    public void A_pump_moves_cheap_energy_to_the_peak()
    {
        // Cheap has 40 MW to spare at night: 32 m³ pumped at 1.25 MW each, which replace 32 MWh of Dear.
        Costing(
            2 * 100 * 10 + 18 * 50,
            """
            periods: 2
            units: {volume: m3, flow: m3/h}
            demand_mw: [60, 150]
            thermal_units: [{name: Cheap, max_mw: 100, cost: [0, 10]}, {name: Dear, max_mw: 100, cost: [0, 50]}]
            reservoirs: [{name: Top, initial_volume: 0, downstream: Bottom}, {name: Bottom, initial_volume: 100, max_spill: 0}]
            waterways: [{name: pump, from: Bottom, to: Top, mw_per_flow: 1.25}]
            hydro_plants: [{name: H, reservoir: Top, units: [{max_mw: 80, discharge: [0, 1]}]}]
            """
        );
    }

    [Fact]
    public void Water_is_used_down_to_where_the_steeper_cut_takes_over()
    {
        // A m³ saves 20 now. It is worth 10 later above 60 m³ and 30 below, so 40 are used.
        var schedule = Costing(
            60 * 20 + 1e11 + 1400,
            """
            periods: 1
            units: {volume: m3, flow: m3/h}
            demand_mw: 100
            thermal_units: [{name: T, cost: [0, 20]}]
            reservoirs: [{name: R, initial_volume: 100}]
            hydro_plants: [{name: H, reservoir: R, units: [{discharge: [0, 1]}]}]
            future_cost: {cuts: [{constant: 100000002000, slopes: {R: -10}}, {constant: 100000003200, slopes: {R: -30}}]}
            """
        );

        Assert.Equal(60, schedule.Reservoirs[0].Volume[0], 1e-3);
    }

    [Fact]
    public void Spill_does_not_gain_head_beyond_where_the_tailrace_turns_over()
    {
        // The polynomial peaks at 10 m at 1000 m³/s and would be back at 0 at 2000, which must all pass. Head stays 40
        // m: 35.316 MW.
        Costing(
            10 * (100 - 35.316),
            """
            periods: 1
            demand_mw: 100
            thermal_units: [{name: T, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 1, min_volume: 1, max_volume: 1, inflow: 2000, forebay_m: 50, tailrace_m: [0, 0.02, -1e-5]}]
            hydro_plants: [{name: H, reservoir: R, units: [{max_flow: 100, efficiency: 0.9}]}]
            """
        );
    }

    [Fact]
    public void A_drowned_plant_does_not_run_on_negative_head_times_negative_efficiency() =>
        Costing(
            1000,
            """
            periods: 1
            demand_mw: 100
            thermal_units: [{name: T, cost: [0, 10]}]
            reservoirs: [{name: R, initial_volume: 1, min_volume: 1, max_volume: 1, inflow: 3000, forebay_m: 50, tailrace_m: [0, 0.03]}]
            hydro_plants: [{name: H, reservoir: R, units: [{min_flow: 10, max_flow: 100, efficiency: [0, 0, 0.02, 0, 0, 0]}]}]
            """
        );

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_price_is_the_cost_of_slightly_more_demand(int period)
    {
        var @case = Parse(River);
        Case More(double mw) =>
            @case with
            {
                Buses =
                [
                    new()
                    {
                        DemandMW =
                        [
                            .. @case.Buses[0].DemandMW.Select((demand, t) => t == period ? demand + mw : demand),
                        ],
                    },
                ],
            };

        var byResolving = (Cost(More(0.5)) - Cost(More(-0.5))) / @case.StepH[period];

        Assert.Equal(byResolving, Optimum(@case, 0.01).Schedule!.Buses[0].Price[period], 1e-3 * byResolving);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 3)]
    [InlineData(1, 1)]
    public void A_water_value_is_the_saving_from_slightly_more_water(int reservoir, int period)
    {
        var @case = Parse(River);
        var original = @case.Reservoirs[reservoir];
        Case More(double flow) =>
            @case with
            {
                Reservoirs = @case.Reservoirs.SetItem(
                    reservoir,
                    original with
                    {
                        Inflow = [.. Enumerable.Range(0, 4).Select(t => original.Inflow[t] + (t == period ? flow : 0))],
                    }
                ),
            };

        var byResolving = (Cost(More(-0.5)) - Cost(More(0.5))) / (0.0036 * @case.StepH[period]);

        Assert.Equal(
            byResolving,
            Optimum(@case, 0.01).Schedule!.Reservoirs[reservoir].WaterValue[period],
            2e-3 * byResolving
        );
    }

    [Theory]
    [InlineData("m3", 1e6, "m3/h", 3600)]
    [InlineData("acre-ft", 1e6 / 1233.48183754752, "cfs", 1 / 0.028316846592)]
    [InlineData("Mft3", 1e6 / 28316.846592, "hm3/h", 0.0036)]
    public void The_same_river_in_other_units_costs_the_same(
        string volumeUnit,
        double perHm3,
        string flowUnit,
        double perM3PerS
    )
    {
        var metric = Parse(River);
        static Penstock.Physics.LevelCurve Rescaled(Penstock.Physics.LevelCurve level, double by) =>
            new([.. level.Polynomial!.Coefficients.Select((c, i) => c / Math.Pow(by, i))]);
        var other = metric with
        {
            Units = new(volumeUnit, flowUnit),
            Reservoirs =
            [
                .. metric.Reservoirs.Select(r =>
                    r with
                    {
                        InitialVolume = r.InitialVolume * perHm3,
                        MinFinalVolume = r.MinFinalVolume * perHm3,
                        Inflow = r.Inflow[0] * perM3PerS,
                        PastRelease = [.. r.PastRelease.Select(flow => flow * perM3PerS)],
                        ForebayM = Rescaled(r.ForebayM, perHm3),
                        Tailrace = new(Rescaled(r.Tailrace.LevelM, perM3PerS)),
                    }
                ),
            ],
            HydroPlants =
            [
                .. metric.HydroPlants.Select(p =>
                    p with
                    {
                        Units =
                        [
                            .. p.Units.Select(g =>
                                g with
                                {
                                    MinFlow = g.MinFlow * perM3PerS,
                                    MaxFlow = g.MaxFlow * perM3PerS,
                                }
                            ),
                        ],
                    }
                ),
            ],
        };

        var (expected, actual) = (Optimum(metric, 0.01), Optimum(other, 0.01));

        Assert.Equal(expected.Costs!.Total, actual.Costs!.Total, 1e-7 * expected.Costs.Total);
        Assert.Equal(expected.Bound!.Value, actual.Bound!.Value, 1e-4 * expected.Costs.Total);
        Assert.Equal(
            expected.Schedule!.Reservoirs[0].WaterValue[0],
            actual.Schedule!.Reservoirs[0].WaterValue[0] * perHm3,
            1e-3 * expected.Schedule.Reservoirs[0].WaterValue[0]
        );
    }

    private static double Cost(Case @case) =>
        Scheduler
            .Solve(@case, new() { Gap = 0.01, Threads = 1 }, cancellation: TestContext.Current.CancellationToken)
            .Costs!.Total;
}
