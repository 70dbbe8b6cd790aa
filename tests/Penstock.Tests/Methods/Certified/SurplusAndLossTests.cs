namespace Penstock.Tests.Methods.Certified;

/// <summary>Synthetic cases in which a linear picture of the losses misleads.</summary>
public class SurplusAndLossTests
{
    // At its minimum Coal delivers 83 − 0.0002·83² = 81.6 MW, which is more than the demand.
    [Fact]
    public void A_loss_formula_cannot_take_up_a_minimum_power() =>
        SmallCases.Costing(
            80 * 45,
            """
            periods: 1
            demand_mw: 80
            thermal_units:
              - {name: Coal, min_mw: 83, max_mw: 400, cost: [0, 15]}
              - {name: Gas, max_mw: 150, cost: [0, 45]}
            losses: {sources: [Coal], b: [[0.0002]]}
            """
        );

    // The branch loses about 0.01·0.83² pu = 0.7 MW of Coal's 83. The bound need not see that, so the gap is wide.
    [Fact]
    public void Nor_can_an_AC_network()
    {
        var @case = SmallCases.Parse(
            """
            periods: 1
            buses: [{name: Town, demand_mw: 80, reference: true, voltage_pu: 1}, {name: Mine}]
            ac_network: {branches: [{name: Link, from: Mine, to: Town, resistance_pu: 0.01, reactance_pu: 0.05}]}
            thermal_units:
              - {name: Coal, bus: Mine, min_mw: 83, max_mw: 400, cost: [0, 15]}
              - {name: Gas, bus: Town, max_mw: 150, cost: [0, 45]}
            """
        );

        var solution = SmallCases.Optimum(@case, gap: 0.7);

        Assert.Equal(80 * 45, solution.Costs!.Total, 0.01);
    }

    // The hills send their 900 MW and all 300 that can be bought. With 1 pu at both ends and y = g − jb, the branch
    // takes g·(1 − cos θ) + b·sin θ, and loses 2g·(1 − cos θ).
    [Fact]
    public void An_AC_network_whose_net_demand_is_negative_is_dispatched()
    {
        var (g, b) = (0.02 / 0.0104, 0.1 / 0.0104);
        var angle = Math.Atan2(g, b) + Math.Asin((1.2 - g) / double.Hypot(g, b));
        var soldMW = 1000 * (1.2 - 2 * g * (1 - Math.Cos(angle)));

        var solution = SmallCases.Optimum(
            SmallCases.Parse(
                """
                periods: 1
                buses:
                  - {name: Hills, demand_mw: -900, reference: true, voltage_pu: 1}
                  - {name: Border, voltage_pu: 1}
                ac_network:
                  base_mva: 1000
                  branches: [{name: Link, from: Hills, to: Border, resistance_pu: 0.02, reactance_pu: 0.1}]
                markets:
                  - {name: Local, bus: Hills, buy_price: 20, max_buy_mw: 300}
                  - {name: Export, bus: Border, sell_price: 50, max_sell_mw: 2000}
                """
            ),
            gap: 1e-4
        );

        Assert.Equal(20 * 300 - 50 * soldMW, solution.Costs!.Total, 0.5);
    }

    // The loss is convex, so the turbine takes the inflow evenly: 0.00981·0.9·40·50 MW. The rest is bought.
    [Theory]
    [InlineData("inf")]
    [InlineData("1e9")]
    public void Tangents_to_the_loss_of_an_unrated_turbine_come_to_an_end(string maxRelease)
    {
        const double HydroMW = 0.00981 * 0.9 * 40 * 50;

        var solution = SmallCases.Optimum(
            SmallCases.Parse(
                $$"""
                periods: 2
                step_h: 0.25
                demand_mw: 30
                service_level: 0.5
                markets: [{name: Spot, buy_price: 12, max_buy_mw: 40}]
                reservoirs:
                  - name: Tarn
                    initial_volume: 0.03
                    downstream: Lake
                    travel_h: 2.5
                    past_release: 20
                    max_release: {{maxRelease}}
                  - {name: Lake, initial_volume: 0, inflow: 30, forebay_m: 40, max_release: {{maxRelease}}}
                hydro_plants: [{name: Falls, reservoir: Lake, units: [{efficiency: 0.9}]}]
                losses: {sources: [Falls], b: [[0.001]]}
                """
            ),
            gap: 1e-4
        );

        Assert.Equal(0.5 * 12 * (30 - HydroMW + 0.001 * HydroMW * HydroMW), solution.Costs!.Total, 0.01);
    }
}
