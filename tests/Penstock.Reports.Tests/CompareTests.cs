using Penstock.Tests.Cli;
using static Penstock.Reports.Tests.Commands;

namespace Penstock.Reports.Tests;

public sealed class CompareTests : IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Folders_are_set_against_the_cheapest_that_is_feasible()
    {
        // Moving x MW from the cheapest split costs 0.15 x² an hour.
        string[] command =
        [
            "compare",
            files.TwoUnits(),
            Tables("moved", 190, 110, 370, 230),
            Tables("best", 200, 100, 400, 200),
            Tables("short", 0, 0, 0, 0),
        ];

        var (run, text) = (await Succeed([.. command, "--json"]), await Succeed(command));

        var results = run.Json.GetProperty("results");
        Assert.Equal(files["best"], run["reference"]);
        Assert.Equal(15 + 135, results[0].GetProperty("above_reference").GetDouble(), 1e-6);
        Assert.Equal(2, results[0].GetProperty("differences")[0].GetProperty("period").GetInt32());
        Assert.Equal("infeasible", results[2].GetProperty("status").GetString());
        Assert.Contains("A, period 2: 370.000 against 400.000 MW", text.Output);
    }

    [Fact]
    public async Task Every_method_is_run_or_says_why_not()
    {
        files.TwoUnits();
        var fitting = (await Succeed("compare", files["case.json"], "--json", "--gap", "1e-6"))
            .Json.GetProperty("results")
            .EnumerateArray()
            .ToDictionary(result => result.GetProperty("name").GetString()!);
        files.Edit("case.json", "\"must_run\": true", "\"min_mw\": 10, \"startup_cost\": 5");
        var switching = await Succeed("compare", files["case.json"]);

        Assert.Equal(["auto", "newton", "lagrangian", "random-search", "genetic", "gradient"], fitting.Keys);
        Assert.All(["auto", "newton"], name =>
            Assert.Equal(24_000, fitting[name].GetProperty("bound").GetDouble(), 0.1)
        );
        Assert.Matches("newton +unsupported", switching.Output);
        Assert.Contains("newton: thermal_units 'A'", switching.Output);
    }

    [Theory]
    [InlineData("one", "two or more folders")]
    [InlineData("one two --gap 0.1", "--gap is for comparing methods")]
    [InlineData("one two", "no such folder")]
    [InlineData("--gpa 1", "Did you mean '--gap'?")]
    public async Task Bad_usage_exits_2(string arguments, string says)
    {
        var run = await PenstockProcess.Run(["compare", files.TwoUnits(), .. arguments.Split(' ')]);

        Assert.Equal(2, run.Status);
        Assert.Contains(says, run.Error);
    }

    private string Tables(string folder, params int[] mw)
    {
        files.Write(
            $"{folder}/thermal.csv",
            $"period,unit,on,power_mw\n1,A,1,{mw[0]}\n1,B,1,{mw[1]}\n2,A,1,{mw[2]}\n2,B,1,{mw[3]}"
        );
        files.Write($"{folder}/buses.csv", "period,bus,shortage_mw\n1,system,0\n2,system,0");
        return files[folder];
    }
}
