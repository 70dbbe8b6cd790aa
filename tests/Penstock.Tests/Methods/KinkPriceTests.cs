using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>
/// At a kink, a price is the cost of one more MWh, and a water value is what one more unit saves. In these synthetic
/// cases a m³ gives a MWh.
/// </summary>
public class KinkPriceTests
{
    private const string CoalAndGas = """
        units: {volume: m3, flow: m3/h}
        thermal_units:
          - {name: Coal, must_run: true, max_mw: 60, cost: [0, 18]}
          - {name: Gas, must_run: true, max_mw: 40, cost: [0, 47]}

        """;

    private const string Turbine = """

        hydro_plants: [{name: Falls, reservoir: Lake, units: [{must_run: true, max_mw: 25, discharge: [0, 1]}]}]
        """;

    public static TheoryData<SolveMethod> AllMethods =>
        [SolveMethod.Auto, SolveMethod.Lagrangian, SolveMethod.Newton, SolveMethod.Gradient];

    /// <summary>The gradient method takes no pieces, and gives no water values.</summary>
    public static TheoryData<SolveMethod> FullMethods => [SolveMethod.Auto, SolveMethod.Lagrangian, SolveMethod.Newton];

    public static TheoryData<SolveMethod> CommittingMethods => [SolveMethod.Auto, SolveMethod.Lagrangian];

    // F′ = 18 + 0.1·P.
    [Theory]
    [MemberData(nameof(AllMethods))]
    public void A_unit_at_its_minimum_sets_the_price(SolveMethod method) =>
        HasPrices(
            [21, 22.5],
            Solve(
                method,
                """
                periods: 2
                demand_mw: [30, 45]
                thermal_units: [{name: Coal, must_run: true, min_mw: 30, max_mw: 90, cost: [0, 18, 0.05]}]
                """
            )
        );

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void A_unit_at_its_maximum_leaves_the_price_to_the_next(SolveMethod method) =>
        HasPrices([18, 47, 47], Solve(method, CoalAndGas + "periods: 3\ndemand_mw: [59, 60, 61]"));

    // 0.1 + 0.2 is a little more than 0.3 in binary.
    [Theory]
    [MemberData(nameof(AllMethods))]
    public void Rounding_does_not_hide_that_units_are_at_their_maximum(SolveMethod method) =>
        HasPrices(
            [47],
            Solve(
                method,
                """
                periods: 1
                demand_mw: 0.3
                thermal_units:
                  - {name: A, must_run: true, max_mw: 0.1, cost: [0, 10]}
                  - {name: B, must_run: true, max_mw: 0.2, cost: [0, 18]}
                  - {name: C, must_run: true, max_mw: 0.5, cost: [0, 47]}
                """
            )
        );

    [Theory]
    [MemberData(nameof(FullMethods))]
    public void At_a_breakpoint_the_price_is_the_slope_above(SolveMethod method) =>
        HasPrices(
            [20, 32],
            Solve(
                method,
                """
                periods: 2
                demand_mw: [49, 50]
                thermal_units:
                  - {name: Coal, must_run: true, max_mw: 100, cost: {points: [[0, 0], [50, 1000], [100, 2600]]}}
                """
            )
        );

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void Where_no_more_can_be_supplied_the_price_is_that_of_the_last_MWh(SolveMethod method) =>
        HasPrices([47], Solve(method, CoalAndGas + "periods: 1\ndemand_mw: 100"));

    [Theory]
    [MemberData(nameof(CommittingMethods))]
    public void Or_it_is_the_cost_of_shortage(SolveMethod method) =>
        HasPrices([900], Solve(method, CoalAndGas + "periods: 1\ndemand_mw: 100\nshortage_cost: 900"));

    [Theory]
    [InlineData(SolveMethod.Auto, 0, 47)]
    [InlineData(SolveMethod.Auto, 200, 900)]
    [InlineData(SolveMethod.Lagrangian, 0, 47)]
    [InlineData(SolveMethod.Lagrangian, 200, 900)]
    public void A_unit_that_is_off_sets_the_price_only_if_it_is_free_to_start(
        SolveMethod method,
        double startupCost,
        double price
    ) =>
        HasPrices(
            [price],
            Solve(
                method,
                $$$"""
                periods: 1
                demand_mw: 60
                shortage_cost: 900
                thermal_units:
                  - {name: Coal, max_mw: 60, cost: [0, 18]}
                  - {name: Gas, max_mw: 40, cost: [0, 47], startup_cost: {{{startupCost}}}, initial: {on: false}}
                """
            )
        );

    [Theory]
    [InlineData(SolveMethod.Auto, "null")]
    [InlineData(SolveMethod.Auto, "0.1")]
    [InlineData(SolveMethod.Lagrangian, "null")]
    [InlineData(SolveMethod.Lagrangian, "0.1")]
    public void A_line_exactly_at_its_limit_separates_the_prices(SolveMethod method, string reactance)
    {
        var schedule = Solve(
            method,
            $$"""
            periods: 2
            buses: [{name: Mine}, {name: Town, demand_mw: [39, 40]}]
            lines: [{name: Link, from: Mine, to: Town, limit_mw: 40, reactance_pu: {{reactance}}}]
            thermal_units:
              - {name: Coal, bus: Mine, max_mw: 90, cost: [0, 18]}
              - {name: Gas, bus: Town, max_mw: 40, cost: [0, 47]}
            """
        );

        AreNear([18, 18], schedule.Buses[0].Price);
        AreNear([18, 47], schedule.Buses[1].Price);
    }

    // Gas may start at any power. Were it on in the first period, its ramp would make one more MWh cost 76.
    [Theory]
    [InlineData(1, 70)]
    [InlineData(1e-6, 90)]
    public void A_free_start_does_not_add_a_ramp(double size, double peakMW) =>
        HasPrices(
            [18, 47],
            Solve(
                SolveMethod.Auto,
                FormattableString.Invariant(
                    $$"""
                    periods: 2
                    demand_mw: [{{50 * size}}, {{peakMW * size}}]
                    thermal_units:
                      - {name: Coal, must_run: true, max_mw: {{60 * size}}, cost: [0, 18]}
                      - {name: Gas, max_mw: {{40 * size}}, cost: [0, 47], ramp_up_mw_per_h: {{10 * size}} }
                    """
                )
            )
        );

    [Fact]
    public void A_unit_that_has_paid_its_start_is_free_to_stay_on() =>
        HasPrices(
            [47, 47],
            Solve(
                SolveMethod.Auto,
                """
                periods: 2
                demand_mw: [70, 60]
                shortage_cost: 900
                thermal_units:
                  - {name: Coal, must_run: true, max_mw: 60, cost: [0, 18]}
                  - {name: Gas, max_mw: 40, cost: [0, 47], startup_cost: 100, initial: {on: false}}
                """
            )
        );

    // Water that comes in the second period is too late to replace Gas in the first.
    [Theory]
    [MemberData(nameof(FullMethods))]
    public void Water_in_an_empty_lake_is_worth_its_best_later_use(SolveMethod method) =>
        HasWaterValues(
            [47, 18],
            Solve(
                method,
                CoalAndGas + "periods: 2\ndemand_mw: [70, 50]\nreservoirs: [{name: Lake, initial_volume: 0}]" + Turbine
            )
        );

    [Theory]
    [MemberData(nameof(CommittingMethods))]
    public void So_it_is_where_the_turbine_is_off(SolveMethod method) =>
        HasWaterValues(
            [47, 18],
            Solve(
                method,
                CoalAndGas
                    + "periods: 2\ndemand_mw: [70, 50]\nreservoirs: [{name: Lake, initial_volume: 0}]"
                    + Turbine.Replace("must_run: true, ", "")
            )
        );

    // In the first period the lake is full and the turbine is at its maximum, so one more m³ is spilt.
    [Theory]
    [MemberData(nameof(FullMethods))]
    public void Water_in_a_full_lake_is_worth_nothing(SolveMethod method) =>
        HasWaterValues(
            [0, 18],
            Solve(
                method,
                CoalAndGas
                    + """
                    periods: 2
                    demand_mw: [95, 50]
                    reservoirs: [{name: Lake, initial_volume: 10, max_volume: 10, inflow: [25, 0]}]
                    """
                    + Turbine
            )
        );

    // The lake just replaces Gas. One more MWh needs Gas, and one more m³ replaces Coal: no one set of duals says both.
    [Theory]
    [MemberData(nameof(AllMethods))]
    public void The_price_and_the_water_value_each_take_their_own_side(SolveMethod method)
    {
        var schedule = Solve(
            method,
            CoalAndGas + "periods: 2\ndemand_mw: [70, 75]\nreservoirs: [{name: Lake, initial_volume: 25}]" + Turbine
        );

        HasPrices([47, 47], schedule);
        if (method != SolveMethod.Gradient)
            HasWaterValues([18, 18], schedule);
    }

    // The turbine gives 20 and 10 MW, where q′ = 1 + 0.02·P is 1.4 and 1.2. Both thermal units are full in the first
    // period. So one more MWh there takes water from the second, where Coal is just full and Gas replaces it.
    [Theory]
    [MemberData(nameof(FullMethods))]
    public void Water_carries_a_price_from_one_period_to_another(SolveMethod method) =>
        HasPrices(
            [47 * 1.4 / 1.2, 47],
            Solve(
                method,
                CoalAndGas
                    + "periods: 2\ndemand_mw: [120, 70]\nreservoirs: [{name: Lake, initial_volume: 35}]"
                    + Turbine.Replace("[0, 1]", "[0, 1, 0.01]")
            )
        );

    // The default method hands twenty units that always run to Newton's. Ten are full, and the water replaces the 11th.
    [Fact]
    public void A_large_fleet_gets_the_same_sides()
    {
        var fleet = Enumerable
            .Range(1, 20)
            .Select(i => $"\n  - {{name: G{i}, must_run: true, max_mw: 10, cost: [0, {10 * i}, 0.1]}}");

        var schedule = Solve(
            SolveMethod.Auto,
            """
            periods: 1
            demand_mw: 110
            units: {volume: m3, flow: m3/h}
            reservoirs: [{name: Lake, initial_volume: 10}]
            thermal_units:
            """
                + string.Concat(fleet)
                + Turbine
        );

        HasPrices([110], schedule);
        HasWaterValues([100 + 2 * 0.1 * 10], schedule);
    }

    // Linear curves need Newton's rounds. The water replaces all of Gas and 5 W of Coal for an hour.
    [Fact]
    public void Newtons_method_resolves_units_of_under_100_W()
    {
        var schedule = Solve(
            SolveMethod.Newton,
            """
            periods: 2
            demand_mw: [70e-6, 75e-6]
            units: {volume: m3, flow: m3/h}
            thermal_units:
              - {name: Coal, must_run: true, max_mw: 60e-6, cost: [0, 18]}
              - {name: Gas, must_run: true, max_mw: 40e-6, cost: [0, 47]}
            reservoirs: [{name: Lake, initial_volume: 30e-6}]
            hydro_plants: [{name: Falls, reservoir: Lake, units: [{must_run: true, max_mw: 25e-6, discharge: [0, 1]}]}]
            """
        );

        Assert.Equal(115e-6, schedule.ThermalUnits[0].PowerMW.Sum(), 1e-12);
        HasPrices([18, 18], schedule);
        HasWaterValues([18, 18], schedule);
    }

    private static Schedule Solve(SolveMethod method, string yaml)
    {
        var solution = Scheduler.Solve(
            SmallCases.Parse(yaml),
            new()
            {
                Method = method,
                Gap = 1e-6,
                Threads = 1,
            },
            cancellation: TestContext.Current.CancellationToken
        );
        Assert.NotNull(solution.Schedule);
        return solution.Schedule;
    }

    private static void HasPrices(double[] expected, Schedule schedule) => AreNear(expected, schedule.Buses[0].Price);

    private static void HasWaterValues(double[] expected, Schedule schedule) =>
        AreNear(expected, schedule.Reservoirs[0].WaterValue);

    private static void AreNear(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (first, second) => Math.Abs(first - second) < 0.01);
}
