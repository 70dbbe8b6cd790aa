using static Penstock.Tests.Cli.PenstockProcess;

namespace Penstock.Tests.Cli;

public sealed class FixedHeadCommandTests : IDisposable
{
    private readonly Scratch files = new();

    private string Out => files["out"];

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Newton_solves_with_losses_and_its_results_pass_the_check()
    {
        var solve = await Run("solve", Example("fixed-head-losses"), "--method", "newton", "--out", Out, "--json");
        var check = await Run("check", Example("fixed-head-losses"), Out);

        Assert.Equal((0, "optimal", "newton", 0), (solve.Status, solve["status"], solve["method"], check.Status));
    }

    [Fact]
    public async Task A_feature_that_the_method_cannot_honour_exits_2()
    {
        var run = await Run("solve", Example("three-plant-river"), "--method", "newton", "--out", Out, "--json");

        Assert.Equal((2, "invalid"), (run.Status, run["status"]));
        Assert.Contains("downstream: the newton method cannot honour a cascade", run.Error);
    }

    [Fact]
    public async Task A_budget_that_cannot_be_met_exits_3_with_its_range()
    {
        // The least discharge is 61.53 − 0.009079²/(4 × 0.0007749) an hour.
        var dry = files.Write("dry.yaml", File.ReadAllText(Example("fixed-head-1")).Replace("2559.6", "1000"));

        var run = await Run("solve", dry, "--method", "newton", "--out", Out, "--json");

        Assert.Equal(3, run.Status);
        Assert.Contains("from 1476.08", run.Error);
        Assert.Equal("H1", run.Json.GetProperty("reasons")[0].GetProperty("item").GetString());
    }

    [Fact]
    public async Task The_equivalent_is_listed_and_written()
    {
        var run = await Run("equivalent", Example("equivalent-plant"), "--json", "--out", Out);

        Assert.Equal(
            (0, 7, files.Read("out/equivalent.json")),
            (run.Status, run.Json.GetProperty("pieces").GetArrayLength(), run.Output)
        );

        // T2 is the cheapest, and carries the first piece alone.
        Assert.Contains("\nT2,0,", files.Read("out/equivalent-distribution.csv"));
        Assert.StartsWith("from_mw,to_mw,c0,c1,c2\n0,52.68", files.Read("out/equivalent-pieces.csv"));
    }

    [Fact]
    public async Task A_cubic_without_a_limit_is_fitted_up_to_the_load()
    {
        // 3·P² = 12 at 2 MW, and the linear unit takes the rest: 8 + 12 × 8.
        var fleet = files.Write(
            "fleet.yaml",
            "format: 1\nperiods: 1\nthermal_units: [{name: A, cost: [0, 0, 0, 1]}, {name: B, cost: [0, 12]}]"
        );

        var run = await Run("equivalent", fleet, "--at", "10", "--json");

        double[] found =
        [
            run.Json.GetProperty("cost").GetDouble(),
            run.Json.GetProperty("marginal_cost").GetDouble(),
            run.Json.GetProperty("split").GetProperty("A").GetDouble(),
        ];
        Assert.Equal([104, 12, 2], found, (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Contains("up to the largest load, 10 MW", run.Error);
    }

    [Theory]
    [InlineData("[0, 10]", "Give one from 0 to 100 MW")]
    [InlineData(
        "{points: [[0, 0], [40, 800], [100, 1400]]}",
        "'A', cost: is not convex: its slope falls from 20 to 10 at 40 MW"
    )]
    public async Task A_load_out_of_range_or_a_non_convex_cost_exits_2(string cost, string message)
    {
        var run = await Run(
            "equivalent",
            files.Write(
                "fleet.yaml",
                $"format: 1\nperiods: 1\nthermal_units: [{{name: A, max_mw: 100, cost: {cost}}}]"
            ),
            "--at",
            "101"
        );

        Assert.Equal(2, run.Status);
        Assert.Contains(message, run.Error);
    }

    private static string Example(string name) => Path.Combine(Repository.Root, "examples", name + ".yaml");
}
