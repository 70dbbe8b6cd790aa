using static Penstock.Tests.Cli.PenstockProcess;

namespace Penstock.Tests.Cli;

public sealed class LagrangianCommandTests : IDisposable
{
    private readonly Scratch files = new();

    private string Out => files["out"];

    private static string Example => Path.Combine(Repository.Root, "examples", "fixed-head-1.yaml");

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Writes_its_two_tables_which_another_method_removes()
    {
        var solve = await Run("solve", Example, "--method", "lagrangian", "--strategy", "d2", "--out", Out, "--json");
        var check = await Run("check", Example, Out);

        Assert.Equal((0, "optimal", "lagrangian", 0), (solve.Status, solve["status"], solve["method"], check.Status));
        Assert.Equal(
            solve.Json.GetProperty("iterations").GetInt32() + 1,
            File.ReadLines(Path.Combine(Out, "convergence.csv")).Count()
        );
        Assert.Equal(
            24,
            File.ReadLines(Path.Combine(Out, "multipliers.csv"))
                .Count(row => row.Contains(",unit_power,", StringComparison.Ordinal))
        );

        await Run("solve", Example, "--method", "newton", "--out", Out);
        Assert.DoesNotContain(Directory.GetFiles(Out), path =>
            Path.GetFileName(path) is "convergence.csv" or "multipliers.csv"
        );
    }

    [Fact]
    public async Task Leaves_another_file_with_the_name_of_a_table_alone()
    {
        var notes = Path.Combine(Directory.CreateDirectory(Out).FullName, "convergence.csv");
        await File.WriteAllTextAsync(notes, "my,own\n", TestContext.Current.CancellationToken);

        var refused = await Run("solve", Example, "--method", "lagrangian", "--out", Out);
        var other = await Run("solve", Example, "--method", "newton", "--out", Out);

        Assert.Equal((2, 0, "my,own"), (refused.Status, other.Status, File.ReadLines(notes).Single()));
    }

    [Theory]
    [InlineData("auto", "d1", "--strategy belongs to --method lagrangian")]
    [InlineData("lagrangian", "d4", "is not a strategy")]
    public async Task A_strategy_that_cannot_apply_exits_2(string method, string strategy, string message)
    {
        var run = await Run("solve", Example, "--method", method, "--strategy", strategy, "--out", Out);

        Assert.Equal(2, run.Status);
        Assert.Contains(message, run.Error);
    }
}
