using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Searching;
using Penstock.Methods.Explaining;
using Penstock.Tests.Cli;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Explaining;

/// <summary>
/// Prices that are worked out by hand. A move is written as item.quantity@period change×cost, and a limit as
/// item.key@period shadow price.
/// </summary>
public class PriceExplanationTests
{
    private const string Ramp = """
        periods: 2
        demand_mw: [50, 100]
        thermal_units: [{name: Slow, must_run: true, ramp_up_mw_per_h: 20, cost: [0, 10]}, {name: Fast, must_run: true, cost: [0, 40]}]
        """;

    private const string Lake = """
        periods: 2
        units: {volume: m3, flow: m3/h}
        demand_mw: [30, 80]
        markets: [{name: M, buy_price: [45, 30]}]
        hydro_plants: [{name: H, reservoir: R, units: [{must_run: true, max_mw: 60, discharge: [0, 2]}]}]

        """;

    [Theory]
    // More load in the first hour lets the slow unit climb higher in the second: 10 + 10 − 40.
    [InlineData(
        Ramp,
        "system",
        1,
        -20,
        "Slow.power@1 1×10; Fast.power@2 -1×40; Slow.power@2 1×10",
        "Slow.ramp_up_mw_per_h@2 30"
    )]
    // A third of A's power and two thirds of B's reach C by BC. To keep that line level, A gives 2 more and B 1 less.
    [InlineData(
        """
            periods: 1
            buses: [{name: A}, {name: B}, {name: C, demand_mw: 90}]
            lines: [{name: AB, from: A, to: B, reactance_pu: 1}, {name: AC, from: A, to: C, reactance_pu: 1}, {name: BC, from: B, to: C, reactance_pu: 1, limit_mw: 50}]
            thermal_units: [{name: Dear, bus: A, cost: [0, 30]}, {name: Cheap, bus: B, cost: [0, 10]}]
            """,
        "C",
        1,
        50,
        "Dear.power@1 2×30; Cheap.power@1 -1×10",
        "BC.limit_mw@1 60"
    )]
    // The water for 50 MWh serves all of the first hour. One more there is one less in the second, bought at 30: 15 a
    // m3.
    [InlineData(
        Lake + "reservoirs: [{name: R, initial_volume: 150, min_final_volume: 50}]",
        "system",
        1,
        30,
        "H.power@1 1×0=30; M.purchase@2 1×30; H.power@2 -1×0=30",
        "R.min_final_volume@2 15"
    )]
    [InlineData(
        Lake + "reservoirs: [{name: R, initial_volume: 500, final_water_value: 4}]",
        "system",
        1,
        8,
        "H.power@1 1×0=8; R.water_left@2 -2×-4",
        ""
    )]
    [InlineData(
        Lake
            + "reservoirs: [{name: R, initial_volume: 200}]\nfuture_cost: {cuts: [{constant: 1000, slopes: {R: -9}}, {constant: 700, slopes: {R: -2}}]}",
        "system",
        1,
        18,
        "H.power@1 1×0=18; R.water_left@2 -2×-9",
        ""
    )]
    [InlineData(
        Lake + "reservoirs: [{name: R, initial_volume: 500, final_water_value: 4}]",
        "system",
        2,
        30,
        "M.purchase@2 1×30",
        "H.units[1].max_mw@2 22"
    )]
    // Both units are at their most, where their marginal costs are 10 + 0.2·50 and 25.
    [InlineData(
        "periods: 1\nstep_h: 2\ndemand_mw: 100\nshortage_cost: 500\nthermal_units: [{name: A, max_mw: 50, cost: [0, 10, 0.1]}, {name: B, max_mw: 99, available_mw: 30, cost: [0, 25]}]",
        "system",
        1,
        500,
        "system.shortage@1 1×500",
        "A.max_mw@1 960; B.available_mw@1 950"
    )]
    // The reserve keeps the cheap unit down, and the import has no headroom to give.
    [InlineData(
        "periods: 1\ndemand_mw: 100\nreserve_mw: 20\nmarkets: [{name: M, buy_price: 40}]\nthermal_units: [{name: A, max_mw: 110, cost: [0, 10]}]",
        "system",
        1,
        40,
        "M.purchase@1 1×40",
        "reserve_mw@1 30"
    )]
    [InlineData(
        "periods: 1\ndemand_mw: 100\nreserve_mw: 20\nthermal_units: [{name: A, max_mw: 110, cost: [0, 10]}]\nsoft_limits: [{name: S, limit: reserve_mw, penalty: 7}]",
        "system",
        1,
        17,
        "A.power@1 1×10; reserve_mw@1 1×7",
        "reserve_mw@1 7"
    )]
    // The contract's 400 make 50 MWh. One more in the first hour is one less in the second, so fuel is worth 40 ÷ 8, of
    // which 2 is its price.
    [InlineData(
        "periods: 2\ndemand_mw: [20, 80]\nmarkets: [{name: M, buy_price: [60, 40]}]\nfuel_contracts: [{name: C, price: 2, max_amount: 400}]\nthermal_units: [{name: G, max_mw: 99, fuel: {contract: C, per_hour: [0, 8]}}]",
        "system",
        1,
        40,
        "G.power@1 1×40; G.power@2 -1×40; M.purchase@2 1×40",
        "C.max_amount@2 3"
    )]
    // P − 0.001·P² = 90 at P = 100, where a fifth of the next MW is lost.
    [InlineData(
        "periods: 1\ndemand_mw: 90\nlosses: {b: [[0.001]]}\nthermal_units: [{name: A, max_mw: 200, cost: [0, 20]}]",
        "system",
        1,
        25,
        "A.power@1 1.25×20",
        ""
    )]
    public void A_price_is_traced_to_its_moves_and_limits(
        string yaml,
        string bus,
        int period,
        double price,
        string moves,
        string limits
    )
    {
        var why = Explain(Parse(yaml), bus, period - 1);
        static double Round(double value) => Math.Round(value, 2) + 0.0;
        Assert.Equal(price, why.Price!.Value, 1e-2);
        Assert.Equal(
            moves.Split("; ").Order(),
            why.Moves.Select(move =>
                    $"{move.Item}.{move.Quantity}@{move.Period + 1} {Round(move.Change)}×{Round(move.MarginalCost)}{(move.WaterValue is { } value ? $"={Round(value)}" : "")}".TrimStart(
                        '.'
                    )
                )
                .Order()
        );
        Assert.Equal(
            limits,
            string.Join(
                "; ",
                why.Limits.Select(limit =>
                    $"{limit.Item}.{limit.Field}@{limit.Period + 1} {Round(limit.ShadowPrice)}".TrimStart('.')
                )
            )
        );
    }

    [Theory]
    [InlineData("thermal_units: [{name: A, max_mw: 50, cost: [0, 10]}]")]
    [InlineData(
        "units: {volume: m3, flow: m3/h}\nreservoirs: [{name: R, initial_volume: 50}]\nhydro_plants: [{name: H, reservoir: R, units: [{max_flow: 99, production: [0, 0, 1, 0, 0, 0]}]}]"
    )]
    public void Demand_that_cannot_be_served_has_no_price(string yaml) =>
        Assert.Null(Explain(Parse("periods: 1\ndemand_mw: 50\n" + yaml), "system", 0).Price);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(7)]
    public void The_price_is_what_a_little_more_demand_costs(int seed)
    {
        const double MoreMW = 0.05;
        var @case = RandomCases.Trading(seed) with { ShortageCost = 500 };
        var first = InfeasibilityTests.Solve(@case).Schedule!;
        var bus = @case.Buses[^1];
        var more = @case with
        {
            Buses = @case.Buses.SetItem(
                @case.Buses.Length - 1,
                bus with
                {
                    DemandMW = [.. bus.DemandMW.Select((mw, t) => t == 1 ? mw + MoreMW : mw)],
                }
            ),
        };

        // The audited cost of the best dispatch of the same units.
        double Cost(Problem problem) =>
            Polish
                .Run(
                    problem,
                    WarmStart.From(problem, first),
                    1e-10,
                    double.PositiveInfinity,
                    TestContext.Current.CancellationToken
                )
                .Audited!.Costs.Total;
        var why = PriceExplanation.Of(@case, first, bus.Name, 1, TestContext.Current.CancellationToken);
        Assert.Equal(
            (Cost(new(new(more))) - Cost(new(new(@case)))) / MoreMW / @case.StepH[1],
            why.Price!.Value,
            0.02 * Math.Abs(why.Price.Value) + 0.1
        );
        Assert.Equal(why.Price.Value, why.Moves.Sum(move => move.Cost), 1e-2);
    }

    [Fact]
    public async Task The_command_explains_a_saved_result_and_refuses_a_wrong_bus_and_period()
    {
        using var scratch = new Scratch();
        var (file, folder) = (scratch.Write("ramp.yaml", "format: 1\n" + Ramp), scratch["out"]);
        await PenstockProcess.Run("solve", file, "--out", folder, "--no-report");
        var run = await PenstockProcess.Run("explain", file, folder, "--period", "1", "--json");
        Assert.Equal(
            (0, "ramp_up_mw_per_h"),
            (run.Status, run.Json.GetProperty("limits")[0].GetProperty("field").GetString())
        );
        Assert.Equal(-20, run.Json.GetProperty("price").GetDouble(), 1e-3);

        var refused = await PenstockProcess.Run("explain", file, folder, "--period", "3", "--bus", "sytem", "--json");
        Assert.Equal((2, 2), (refused.Status, refused.Json.GetProperty("errors").GetArrayLength()));
        Assert.Contains("Did you mean 'system'?", refused.Error);
    }

    private static PriceExplanation Explain(Case @case, string bus, int period) =>
        PriceExplanation.Of(@case, Optimum(@case).Schedule!, bus, period, TestContext.Current.CancellationToken);
}
