using Penstock.Formats;
using Penstock.Methods;
using Penstock.Tests.Methods;

namespace Penstock.Tests.Formats.Matpower;

/// <summary>
/// A synthetic line without losses and a load of 40 MW. G1 gives the first 60 MW at 10 and 60 more at 25. G2 varies.
/// </summary>
public class GeneratorTests
{
    [Theory]
    // A load worth 20 takes the 20 MW left at 10: 600 − 400.
    [InlineData("0 -50", "2 0 0 2 20 0", 200, 1)]
    // The same, with a fixed cost of 7.
    [InlineData("0 -50", "2 0 0 2 20 7", 207, 1)]
    // 30 MW are worth 40 and 20 more are worth 15: 600 + 250 − 1200.
    [InlineData("0 -50", "1 0 0 3 -50 -1500 -30 -1200 0 0", -350, 2)]
    // It may give or take at 4, so it serves the whole load.
    [InlineData("50 -50", "2 0 0 2 4 0", 160, 1)]
    // The marginal value 20 − q meets 10 at q = 10: 500 + 50 − 200.
    [InlineData("0 -50", "2 0 0 3 0.5 20 0", 350, 0)]
    // It must take 15 MW, which are worth only 2: 550 − 30.
    [InlineData("-15 -50", "2 0 0 2 2 0", 520, 0)]
    // 10 MW are worth 1, and only after them 10 more are worth 30: 600 − 310.
    [InlineData("0 -20", "1 0 0 3 -20 -310 -10 -10 0 0", 290, 0)]
    public void A_negative_minimum_keeps_its_exact_cost(string limits, string cost, double expected, int markets)
    {
        var read = Read(limits, cost, "periods: 1");

        Assert.Equal(markets, read.GetCaseOrThrow().Markets.Length);
        Assert.Equal(markets == 0, read.Warnings.Any(warning => warning.Message.Contains("power above PMIN")));
        Assert.Equal(expected, SmallCases.Optimum(read.Case!, gap: 1e-5).Costs!.Total, 0.02);
    }

    [Theory]
    [InlineData("0 -Inf", "2 0 0 2 20 0", "periods: 1", "is -Inf")]
    [InlineData("0 -50", "2 0 0 3 0.5 20 0", "periods: 1, shortage_cost: 900", "Remove shortage_cost")]
    public void What_cannot_be_exact_is_refused_with_a_remedy(string limits, string cost, string top, string cause)
    {
        var message = Assert.Single(Read(limits, cost, top).Errors).Message;

        Assert.Contains(cause, message);
        Assert.Contains("generators: none", message);
    }

    [Theory]
    [InlineData("0 0 0", double.PositiveInfinity, null)]
    [InlineData("1 4 6", 12, null)]
    [InlineData("1 4 0", 24, "RAMP_10")]
    [InlineData("0.5 0 0", 30, "RAMP_AGC")]
    [InlineData("2 2 2", 120, "RAMP_30")]
    public void The_ramp_columns_limit_the_unit(string ramps, double mwPerH, string? doubted)
    {
        var read = Read("100 0", "2 0 0 2 4 0", "periods: 2", ramps);

        var unit = read.GetCaseOrThrow().ThermalUnits[1];
        Assert.Equal((mwPerH, mwPerH), (unit.RampUpMWPerH, unit.RampDownMWPerH));
        Assert.Equal(doubted is null ? 0 : 1, read.Warnings.Length);
        Assert.All(read.Warnings, warning => Assert.Contains($"'#2', {doubted}:", warning.Message));
    }

    // The loads are 10 and 40 MW. G2 gives 10 and then 22 at 4, and G1 the other 18 at 10.
    [Fact]
    public void A_ramp_holds_in_the_schedule()
    {
        var read = Read("100 0", "2 0 0 2 4 0", "periods: 2", "0 0 6", "[0.25, 1]");

        var solution = Scheduler.Solve(read.GetCaseOrThrow(), cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(308, solution.Costs!.Total, 0.02);
    }

    private static CaseReadResult Read(
        string limits,
        string cost,
        string top,
        string ramps = "0 0 0",
        string profile = "1"
    )
    {
        using var files = new Scratch();
        var padding = string.Concat(Enumerable.Repeat(" 0", 10 - cost.Split(' ').Length));
        files.Write(
            "net.m",
            $"""
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0; 2 1 40 0 0 0 1 1 0];
            mpc.branch = [1 2 0 0.04 0 0 0 0 0 0 1];
            mpc.gen = [
              1 0 0 200 -200 1 100 1 120 0 0 0 0 0 0 0 0 0 0
              2 0 0 0 0 1 100 1 {limits} 0 0 0 0 0 0 {ramps}
            ];
            mpc.gencost = [1 0 0 3 0 0 60 600 120 2100; {cost}{padding}];
            """
        );
        var text = $"{{format: 1, {top}, ac_network: {{matpower: net.m, load_profile: {profile}}}}}";
        return CaseReader.Read(files.Write("case.yaml", text));
    }
}
