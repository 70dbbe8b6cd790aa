using Penstock.Bidding;
using Penstock.Formats;
using Penstock.Methods;

namespace Penstock.Tests.Bidding;

public class MarginalCostTests
{
    [Fact]
    public void Water_costs_its_value_less_that_below_and_the_better_unit_comes_first()
    {
        // An hour of 1 m³/s is 0.0036 hm³, and gives 0.981 MW × efficiency. What leaves in the last hour never arrives.
        var steps = Steps(
            """
            periods: 2
            markets: [{name: Spot, price: 33}]
            reservoirs:
              - {name: Upper, initial_volume: 5, final_water_value: 9000, downstream: Lower, travel_h: 1, forebay_m: 100}
              - {name: Lower, initial_volume: 5, final_water_value: 2000}
            waterways: [{name: Pump, from: Lower, to: Upper, max_flow: 4, mw_per_flow: 1.25}]
            hydro_plants:
              - {name: Dam, reservoir: Upper, units: [{max_flow: 20, efficiency: 0.8}, {count: 2, max_flow: 10, efficiency: 0.9}]}
            """
        );

        AssertCurve(steps, "Dam", 0, (0, 17.658, 25.2 / 0.8829), (17.658, 33.354, 25.2 / 0.7848));
        AssertCurve(steps, "Dam", 1, (0, 17.658, 32.4 / 0.8829), (17.658, 33.354, 32.4 / 0.7848));
        AssertCurve(steps, "Pump", 0, (-5, 0, 25.2 / 1.25));
        Assert.Equal(33.354, steps.First(step => step.Plant == "Dam").ScheduledMW, 1e-3);
    }

    [Fact]
    public void A_rising_tailwater_makes_the_second_unit_dearer()
    {
        // One unit has a head of 90 m and gives 8.829 MW, and two have 80 m and give 15.696 MW. Each takes 360 an hour.
        var steps = Steps(
            """
            periods: 1
            markets: [{name: Spot, price: 1}]
            reservoirs: [{name: Lake, initial_volume: 5, final_water_value: 10000, forebay_m: 100, tailrace_m: [0, 1]}]
            hydro_plants: [{name: Dam, reservoir: Lake, units: [{count: 2, min_flow: 10, max_flow: 10, efficiency: 1}]}]
            """
        );

        AssertCurve(steps, "Dam", 0, (0, 8.829, 360 / 8.829), (8.829, 15.696, 360 / (15.696 - 8.829)));
    }

    [Fact]
    public void A_release_that_is_due_anyway_is_free_and_an_outage_has_no_curve()
    {
        var steps = Steps(
            """
            periods: 2
            units: {volume: m3, flow: m3/h}
            markets: [{name: Spot, price: 1}]
            reservoirs: [{name: Lake, initial_volume: 90, final_water_value: 40, min_release: 4}]
            hydro_plants:
              - {name: Dam, reservoir: Lake, max_mw: 7, outages: [0, 1], units: [{count: 2, max_mw: 4, discharge: [0, 1]}]}
            """
        );

        AssertCurve(steps, "Dam", 0, (0, 4, 0), (4, 7, 40));
        AssertCurve(steps, "Dam", 1);
    }

    [Fact]
    public void A_thermal_unit_starts_at_its_least_average_cost()
    {
        // 100 / P + 10 + P / 4 is least at 20 MW, where it is 20. From P to P + 10 the slope is 10 + (2 P + 10) / 4.
        var steps = Steps(
            "periods: 1\nmarkets: [{name: Spot, price: 1}]\nthermal_units: "
                + "[{name: Gas, max_mw: 100, cost: [100, 10, 0.25]}]"
        );

        AssertCurve(steps[..3], "Gas", 0, (0, 20, 20), (20, 30, 22.5), (30, 40, 27.5));
    }

    private static MarginalCostStep[] Steps(string text)
    {
        var @case = CaseReader.Parse($"format: 1\n{text}").GetCaseOrThrow();
        var solution = Scheduler.Solve(@case, new() { Gap = 1e-6 }, null, TestContext.Current.CancellationToken);
        return [.. MarginalCosts.Of(@case, solution.Schedule!)];
    }

    private static void AssertCurve(
        MarginalCostStep[] steps,
        string plant,
        int period,
        params (double From, double To, double Cost)[] expected
    ) =>
        Assert.Equal(
            expected.SelectMany(step => new[] { step.From, step.To, step.Cost }),
            steps
                .Where(step => step.Plant == plant && step.Period == period)
                .SelectMany(step => new[] { step.FromMW, step.ToMW, step.CostPerMWh }),
            (a, b) => Math.Abs(a - b) < 1e-3
        );
}
