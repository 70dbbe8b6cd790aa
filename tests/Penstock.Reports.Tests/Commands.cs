using Penstock.Tests.Cli;

namespace Penstock.Reports.Tests;

/// <summary>Runs that must succeed, and their inputs.</summary>
internal static class Commands
{
    public const string Markup = "</script><img src=x>";
    public const string Formula = "=cmd|x";

    public static string Example(string name) => Path.Combine(Repository.Root, "examples", name + ".yaml");

    public static async Task<Outcome> Succeed(params string[] arguments)
    {
        var run = await PenstockProcess.Run(arguments);
        Assert.True(run.Status == 0, run.Error);
        return run;
    }

    public static async Task<string> Report(this Scratch files, params string[] options)
    {
        await Succeed(["report", files["case.json"], files.Folder, .. options]);
        return files["report.html"];
    }

    /// <summary>
    /// Marginal costs of 10 + 0.1 P and 10 + 0.2 P share any load two to one, and cost 6,000 and 18,000 at prices of 30
    /// and 50.
    /// </summary>
    public static string TwoUnits(this Scratch files, string first = "A", string second = "B") =>
        files.Write(
            "case.json",
            $$"""
            {"format": 1, "name": "{{first}}", "periods": 2, "demand_mw": [300, 600], "thermal_units": [
              {"name": "{{first}}", "must_run": true, "max_mw": 500, "cost": [0, 10, 0.05]},
              {"name": "{{second}}", "must_run": true, "max_mw": 500, "cost": [0, 10, 0.1]}]}
            """
        );
}
