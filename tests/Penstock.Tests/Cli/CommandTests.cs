using System.Text.RegularExpressions;
using static Penstock.Tests.Cli.PenstockProcess;

namespace Penstock.Tests.Cli;

public sealed partial class CommandTests : IDisposable
{
    // The cheap unit gives 100 MW and the dear one the rest: (1000 + 50 × 30) + 800 = 3300.
    private const string TwoUnits = """
        format: 1
        periods: 2
        demand_mw: [150, 80]
        thermal_units:
          - {name: Cheap, max_mw: 100, cost: [0, 10]}
          - {name: Dear, max_mw: 100, cost: [0, 30]}
        """;

    private static readonly string Example = Path.Combine(Repository.Root, "examples", "three-plant-river.yaml");

    private readonly Scratch files = Scratch.EveryRule();

    private string Out => files["out"];

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Solve_and_check_both_warn_of_a_reserve_without_water()
    {
        using var folder = new Scratch();
        var path = folder.Write(
            "dry.yaml",
            """
            format: 1
            periods: 1
            demand_mw: 60
            reserve_mw: 5
            thermal_units: [{name: Coal, max_mw: 60, cost: [0, 10]}]
            reservoirs: [{name: Lake, initial_volume: 0}]
            hydro_plants: [{name: Dam, reservoir: Lake, units: [{max_mw: 8, discharge: [0, 2]}]}]
            """
        );

        var solved = await PenstockProcess.Run("solve", path, "--out", folder["out"], "--json");
        var @checked = await PenstockProcess.Run("check", path, folder["out"], "--json");

        Assert.All([solved, @checked], outcome =>
        {
            Assert.Equal(0, outcome.Status);
            Assert.Contains("'Dam' lacks the water", outcome.Error);
            var warning = Assert.Single(outcome.Json.GetProperty("warnings").EnumerateArray());
            Assert.Equal("reserve_mw", warning.GetProperty("field").GetString());
        });
    }

    [Fact]
    public async Task The_example_is_valid_without_warnings()
    {
        var run = await Run("validate", Example, "--json");

        Assert.Equal(
            (0, "", "valid", 6),
            (run.Status, run.Error, run["status"], run.Json.GetProperty("hydro_units").GetInt32())
        );
    }

    [Fact]
    public async Task The_example_solves_and_its_results_pass_the_check()
    {
        var solve = await Run("solve", Example, "--out", Out, "--time-limit", "300");
        var check = await Run("check", Example, Out);

        Assert.Equal((0, 0, ""), (solve.Status, check.Status, check.Error));
        Assert.StartsWith("Optimal", solve.Output);
        Assert.DoesNotContain(solve.Error.ReplaceLineEndings(""), char.IsControl);
    }

    [Fact]
    public async Task With_json_standard_output_is_the_summary()
    {
        var run = await Run(
            "solve",
            files.Write("two.yaml", TwoUnits),
            "--out",
            Out,
            "--json",
            "--gap",
            "1e-6",
            "--threads",
            "1",
            "--seed",
            "7",
            "--method",
            "auto"
        );

        Assert.Equal((0, "optimal", files.Read("out/summary.json")), (run.Status, run["status"], run.Output));
        Assert.Equal(3300, run.Json.GetProperty("total_cost").GetDouble(), 0.01);
    }

    [Fact]
    public async Task An_infeasible_case_exits_3()
    {
        var run = await Run("solve", files.Write("two.yaml", TwoUnits.Replace("150", "250")), "--out", Out, "--json");

        Assert.Equal((3, "infeasible", files.Read("out/summary.json")), (run.Status, run["status"], run.Output));
    }

    [Fact]
    public async Task No_schedule_in_time_exits_4_and_keeps_earlier_results()
    {
        var earlier = files.Read("hydro.csv");

        var run = await Run("solve", Example, "--out", files.Folder, "--json", "--time-limit", "0");

        Assert.Equal((4, "no_schedule", earlier), (run.Status, run["status"], files.Read("hydro.csv")));
        Assert.DoesNotContain("summary.json", files.Entries);
        Assert.Contains("earlier results", run.Error);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task An_interrupted_run_writes_its_best_schedule(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows cannot send Ctrl-C to one process.");
        using var process = new PenstockProcess(
            "solve",
            Example,
            "--out",
            Out,
            "--json",
            "--gap",
            "0",
            "--time-limit",
            "300"
        );
        await process.WaitForErrorLine(HasCost().IsMatch);

        await process.Signal(signal);

        var run = await process.Finish();
        Assert.Equal((0, "feasible", "cancelled"), (run.Status, run["status"], run["stop"]));
        Assert.Equal(0, (await Run("check", Example, Out)).Status);
    }

    [Fact]
    public async Task An_unusable_folder_is_reported_before_solving()
    {
        var run = await Run("solve", Example, "--out", files["case.json"]);

        Assert.Equal(
            (2, $"error: {files["case.json"]}: the results cannot be written here: it is a file. Name a folder."),
            (run.Status, run.Error.TrimEnd())
        );
    }

    [Fact]
    public async Task Bad_input_exits_2_with_every_error_as_text_and_as_data()
    {
        var path = files.Write(
            "two.yaml",
            TwoUnits.Replace("[150, 80]", "[150]").Replace("Dear, max_mw", "Dear, max_MW")
        );

        var run = await Run("solve", path, "--out", Out, "--json");

        Assert.Equal((2, "invalid"), (run.Status, run["status"]));
        Assert.Equal(
            [3, 6],
            run.Json.GetProperty("errors").EnumerateArray().Select(error => error.GetProperty("line").GetInt32())
        );
        Assert.Contains(
            $"error: {path}:6: thermal_units 'Dear', max_MW: unknown key. Did you mean 'max_mw'?",
            run.Error
        );
        Assert.False(Directory.Exists(Out));
    }

    [Theory]
    [InlineData("", "name a command")]
    [InlineData("slove a.yaml", "Did you mean 'solve'?")]
    [InlineData("solve a.yaml", "--out")]
    [InlineData("solve --gpa 1 a.yaml --out x", "Did you mean '--gap'?")]
    [InlineData("solve a.yaml --out x --gap 0,003", "--gap takes")]
    [InlineData("solve a.yaml --out x --time-limit NaN", "--time-limit takes")]
    [InlineData("solve a.yaml --out x --threads 0", "--threads takes")]
    [InlineData("solve a.yaml --out x --method magic", "--method 'magic'")]
    [InlineData("validate absent.yaml", "no such file")]
    public async Task Bad_usage_exits_2(string arguments, string says)
    {
        var run = await Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(says, run.Error);
    }

    [Fact]
    public async Task Check_passes_a_feasible_schedule_and_warns_of_a_summary_that_does_not_fit()
    {
        files.Write("summary.json", "{\"total_cost\": 2700, \"bound\": 2800}");

        var run = await Run("check", files["case.json"], files.Folder, "--json");

        Assert.Equal((0, "feasible"), (run.Status, run["status"]));
        Assert.Equal(2717.2, run.Json.GetProperty("total_cost").GetDouble(), 1e-9);
        Assert.Equal(
            ["total_cost", "bound"],
            run.Json.GetProperty("warnings")
                .EnumerateArray()
                .Select(warning => warning.GetProperty("field").GetString())
        );
    }

    [Fact]
    public async Task Check_exits_3_and_names_each_violation()
    {
        files.Edit("renewables.csv", "13.3278066", "11.3278066");

        var run = await Run("check", files["case.json"], files.Folder, "--json");

        Assert.Equal((3, "infeasible"), (run.Status, run["status"]));
        var violation = Assert.Single(run.Json.GetProperty("violations").EnumerateArray());
        Assert.Equal(
            "power_balance A 3 MW",
            $"{violation.GetProperty("rule")} {violation.GetProperty("item")} {violation.GetProperty("period")} {violation.GetProperty("unit")}"
        );
        Assert.Equal(2, violation.GetProperty("size").GetDouble(), 1e-9);
    }

    [Fact]
    public async Task Check_exits_2_on_a_table_that_it_cannot_read()
    {
        files.Edit("thermal.csv", "90", "ninety");

        var run = await Run("check", files["case.json"], files.Folder);

        Assert.Equal(2, run.Status);
        Assert.Contains("thermal.csv:3:", run.Error);
    }

    [GeneratedRegex(@"cost \d")]
    private static partial Regex HasCost();
}
