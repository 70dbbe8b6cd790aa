using Penstock.Cases;
using Penstock.Formats;
using Penstock.Schedules;
using Penstock.Tests.Methods;

namespace Penstock.Tests.Cases;

/// <summary>Models that are valid but can hardly be meant, each beside its nearest sound one.</summary>
public class ModelWarningTests
{
    // At 200 m and 90%, 1 m3/s gives 0.00981 · 0.9 · 200 = 1.766 MW. The lower plant gives 0.5 MW more.
    [Theory]
    [InlineData("{name: Lift, from: Mid, to: Top, mw_per_flow: 0.85}", "1.766 MW")]
    [InlineData("{name: Lift, from: Mid, to: Top, mw_per_flow: 1.7658}", null)]
    [InlineData("{name: Lift, from: Low, to: Top, mw_per_flow: 2.1}", "2.266 MW")]
    [InlineData("{name: Lift, from: Low, to: Top, mw_per_flow: 2.3}", null)]
    [InlineData(
        "{name: Lift, from: Side, to: Top, mw_per_flow: 1}, {name: Feed, from: Mid, to: Side, mw_per_flow: 0.5}",
        "takes 1.5 MW"
    )]
    [InlineData("{name: Lift, from: Side, to: Top, mw_per_flow: 0.1}", null)]
    [InlineData("{name: Bypass, from: Top, to: Low}", null)]
    public void A_round_trip_that_gains_energy(string waterways, string? expected) =>
        AssertWarns(
            $$"""
            periods: 2
            demand_mw: 5
            reservoirs:
              - {name: Top, initial_volume: 3, downstream: Mid, forebay_m: 250, tailrace_m: 50}
              - {name: Mid, initial_volume: 3, downstream: Low}
              - {name: Low, initial_volume: 3}
              - {name: Side, initial_volume: 3}
            hydro_plants:
              - {name: Upper, reservoir: Top, units: [{max_flow: 20, efficiency: 0.9}]}
              - {name: Lower, reservoir: Mid, units: [{max_mw: 8, discharge: [0, 2]}]}
            waterways: [{{waterways}}]
            """,
            "waterways 'Lift', mw_per_flow",
            expected
        );

    [Theory]
    [InlineData("from: N, to: S, reactance_pu: 0.2, limit_mw: [50, 0, 0]", "periods 2 and 3")]
    [InlineData("from: N, to: M, reactance_pu: 0.2, limit_mw: 0", "such as 'NM'")]
    [InlineData("from: N, to: S, reactance_pu: 0.2, limit_mw: 0, reverse_limit_mw: 9", null)]
    [InlineData("from: N, to: S, limit_mw: 0", null)]
    [InlineData("from: S, to: Spur, reactance_pu: 0.2, limit_mw: 0", null)]
    public void A_line_held_at_zero_in_a_loop(string line, string? expected) =>
        AssertWarns(
            $$"""
            periods: 3
            buses: [{name: N}, {name: M}, {name: S, demand_mw: 5}, {name: Spur}]
            lines:
              - {name: NM, from: N, to: M, reactance_pu: 0.1}
              - {name: MS, from: M, to: S, reactance_pu: 0.1}
              - {name: Held, {{line}}}
            """,
            "lines 'Held', limit_mw",
            expected
        );

    [Theory]
    [InlineData("ramp_up_mw_per_h: 15", "ramp_up_mw_per_h")]
    [InlineData("ramp_down_mw_per_h: 15", "ramp_down_mw_per_h")]
    [InlineData("ramp_up_mw_per_h: 80", null)]
    [InlineData("ramp_up_mw_per_h: 15, ramps_when_switching: true", null)]
    [InlineData("ramp_up_mw_per_h: 15, must_run: true", null)]
    [InlineData("ramp_up_mw_per_h: 15, startup_mw: 15", null)]
    [InlineData("ramp_up_mw_per_h: 15, startup_cost: 500", null)]
    [InlineData("ramp_up_mw_per_h: 15, min_mw: 20", null)]
    public void A_ramp_that_a_free_stop_escapes(string keys, string? expected) =>
        AssertWarns(
            $"periods: 3\ndemand_mw: 5\nthermal_units: [{{name: Gas, max_mw: 80, cost: [0, 9], {keys}}}]",
            "thermal_units 'Gas', ramp_",
            expected
        );

    [Fact]
    public void Many_warnings_of_a_kind_are_one()
    {
        var units = Enumerable
            .Range(1, 9)
            .Select(k => $"{{name: U{k}, max_mw: 80, cost: [0, 9], ramp_up_mw_per_h: 5}}");
        AssertWarns(
            $"periods: 3\ndemand_mw: 5\nthermal_units: [{string.Join(", ", units)}]",
            "thermal_units 'U1'",
            "'U6' and 3 more"
        );
    }

    // Coal serves the whole demand and water is dear, so the idle turbine holds the 12 MW. At 100 m it gives 0.8829 MW
    // for 1 m3/s, and 0.018 hm3 last an hour at 5 m3/s.
    [Theory]
    [InlineData(0.018, 30, "", "at most 4.41")]
    [InlineData(0, 30, "", "'Dam' lacks the water for 20 MW")]
    [InlineData(9, 10, "", "at most 8.829 of 12 MW can be given: 'Dam' lacks the head or flow")]
    [InlineData(9, 10, "reserve_mw: 12, ", "hydro_plants 'Dam', reserve_mw")]
    [InlineData(9, 14, "", null)]
    [InlineData(0.05, 30, "", null)]
    public void A_reserve_without_the_water_or_the_head(double volume, double maxFlow, string ofPlant, string? expected)
    {
        var @case = SmallCases.Parse(
            $$"""
            periods: 1
            demand_mw: 70
            reserve_mw: {{(ofPlant == "" ? 12 : 0)}}
            thermal_units: [{name: Coal, max_mw: 70, cost: [0, 10]}]
            reservoirs: [{name: Lake, initial_volume: {{volume}}, forebay_m: 100, final_water_value: 9000}]
            hydro_plants: [{name: Dam, reservoir: Lake, {{ofPlant}}units: [{max_flow: {{maxFlow}}, max_mw: 20, efficiency: 0.9}]}]
            """
        );

        var solution = SmallCases.Optimum(@case);

        Assert.Equal(solution.Warnings.AsEnumerable(), Audit.Check(@case, solution.Schedule!).Warnings);
        AssertOnly(solution.Warnings, "reserve_mw", expected);
    }

    private static void AssertWarns(string yaml, string place, string? expected)
    {
        var read = CaseReader.Parse("format: 1\n" + yaml);
        Assert.Empty(read.Errors);
        AssertOnly(read.Warnings, place, expected);
    }

    private static void AssertOnly(IEnumerable<InputProblem> warnings, string place, string? expected)
    {
        if (expected is null)
        {
            Assert.Empty(warnings);
            return;
        }

        var warning = Assert.Single(warnings).ToString();
        Assert.Contains(place, warning);
        Assert.Contains(expected, warning);
    }
}
