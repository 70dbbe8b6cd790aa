namespace Penstock.Tests.Methods.Certified;

/// <summary>Synthetic cases with small or unlike plants. Their optima, found by hand, scale with k.</summary>
public class ScaleTests
{
    public static TheoryData<double> Sizes => [0.1, 1, 100, 1e5];

    // A m³/s gives 0.00981·0.8·25 = 0.1962 MW at the mill. Its water is 0.75 m³/s for an hour, which two units sell at
    // 80 for a running cost of 2. One unit in each hour would earn 7.32. The three jets run throughout at 50 m.
    [Theory]
    [MemberData(nameof(Sizes))]
    public void Many_tiny_turbines_do_not_lift_the_bound_of_a_larger_plant(double k) =>
        HasOptimum(
            -k * (0.1962 * 0.75 * 80 - 2 + 3 * 0.00981 * 0.8 * 50 * 0.0005 * (30 + 80)),
            $$"""
            periods: 2
            markets: [{name: Spot, sell_price: [30, 80]}]
            reservoirs:
              - {name: Pond, initial_volume: {{0.0027 * k}}, forebay_m: 125, tailrace_m: 100}
              - {name: Spring, initial_volume: 0, inflow: {{0.002 * k}}, forebay_m: 50}
            hydro_plants:
              - name: Mill
                reservoir: Pond
                units: [{count: 3, min_flow: {{0.15 * k}}, max_flow: {{0.5 * k}}, efficiency: 0.8, running_cost: {{k}}}]
              - name: Jets
                reservoir: Spring
                units:
                  - {max_flow: {{0.0004 * k}}, efficiency: 0.8}
                  - {max_flow: {{0.0005 * k}}, efficiency: 0.8}
                  - {max_flow: {{0.0006 * k}}, efficiency: 0.8}
            """
        );

    // The jet gives up to 0.3 kW for nothing, since its water stays in the lakes. The engine gives the other 0.3 and
    // 1.2 kW in the first and last periods, and between them its ramp holds it at 0.26. The lakes end with 0.0426 hm³.
    [Theory]
    [MemberData(nameof(Sizes))]
    public void Units_under_a_kilowatt_beside_a_large_waterway_are_not_called_infeasible(double k) =>
        HasOptimum(
            k * (80 * 4 * (0.3 + 0.26 + 1.2) / 1000 + 100 - 500 * 0.0426),
            $$$"""
            periods: 3
            step_h: 4
            demand_mw: [{{{6e-4 * k}}}, {{{5e-4 * k}}}, {{{1.5e-3 * k}}}]
            thermal_units:
              - {name: Engine, must_run: true, cost: [0, 80], ramp_down_mw_per_h: {{{1e-5 * k}}}}
            reservoirs:
              - {name: High, initial_volume: {{{0.001 * k}}}, downstream: Low, forebay_m: [40, {{{90 / k}}}]}
              - {name: Low, initial_volume: {{{0.02 * k}}}, inflow: {{{0.5 * k}}}}
            waterways: [{name: Lift, from: Low, to: High, max_flow: {{{k}}}}]
            hydro_plants:
              - name: Jet
                reservoir: High
                units: [{max_flow: {{{0.0012 * k}}}, max_mw: {{{3e-4 * k}}}, efficiency: 0.75}]
            future_cost:
              cuts:
                - {constant: {{{100 * k}}}, slopes: {High: -500, Low: -500}}
                - {constant: {{{60 * k}}}, slopes: {High: -100, Low: -100}}
                - {constant: {{{90 * k}}}, slopes: {High: -9000, Low: -4000}}
            """
        );

    // Every MWh sold loses 6, so the unit stays at its minimum and the rest is spilt.
    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_preference_against_spill_costs_nothing(double k) =>
        HasOptimum(
            k * 0.02 * 6 * 12,
            $$"""
            periods: 1
            step_h: 12
            shortage_cost: 500000
            markets: [{name: Spot, sell_price: -6}]
            reservoirs: [{name: Weir, initial_volume: 0, max_volume: 0, inflow: {{0.3 * k}}}]
            hydro_plants:
              - name: Wheel
                reservoir: Weir
                units: [{must_run: true, min_mw: {{0.02 * k}}, max_mw: {{0.08 * k}}, discharge: [0, 3]}]
            """
        );

    // The audit allows a kilowatt, which here is more than the whole demand. The cheap unit's minimum is too high.
    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_tolerance_of_the_audit_is_no_source_of_power(double k) =>
        HasOptimum(
            k * 8e-4 * 45,
            $$"""
            periods: 1
            demand_mw: {{8e-4 * k}}
            thermal_units:
              - {name: Cheap, min_mw: {{8.3e-4 * k}}, max_mw: {{4e-3 * k}}, cost: [0, 15]}
              - {name: Dear, max_mw: {{2e-3 * k}}, cost: [0, 45]}
            losses: {sources: [Cheap], b: [[{{20 / k}}]]}
            """
        );

    // Every tolerance is relative, since these costs may be far under 1.
    private static void HasOptimum(double expected, string yaml)
    {
        var solution = SmallCases.Optimum(SmallCases.Parse(yaml));
        var size = Math.Abs(expected);
        Assert.Equal(expected, solution.Costs!.Total, 1e-5 * size);
        Assert.InRange(solution.Bound!.Value, expected - 1e-5 * size, expected + 1e-8 * size);
    }
}
