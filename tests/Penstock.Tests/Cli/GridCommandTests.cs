using Penstock.Tests.Grid;

namespace Penstock.Tests.Cli;

public class GridCommandTests
{
    [Fact]
    public async Task Powerflow_answers_in_JSON()
    {
        using var scratch = new Scratch();
        var outcome = await PenstockProcess.Run("powerflow", scratch.Write("two.m", Networks.TwoBuses), "--json");
        Assert.Equal((0, true), (outcome.Status, outcome.Json.GetProperty("converged").GetBoolean()));
        Assert.Equal(Networks.TwoBusLossMW(100), outcome.Json.GetProperty("losses_mw").GetDouble(), 1e-6);
        Assert.Equal(-100, outcome.Json.GetProperty("branches")[0].GetProperty("to_mw").GetDouble(), 1e-6);
    }

    [Fact]
    public async Task Powerflow_names_the_bus_where_it_diverges()
    {
        using var scratch = new Scratch();
        var outcome = await PenstockProcess.Run(
            "powerflow",
            scratch.Write("two.m", Networks.TwoBuses.Replace("7 1 100", "7 1 900")),
            "--json"
        );
        Assert.Equal((4, false), (outcome.Status, outcome.Json.GetProperty("converged").GetBoolean()));
        Assert.Contains("largest at bus 7 (", outcome.Error);
    }

    [Fact]
    public async Task A_schedule_on_an_AC_network_is_written_and_passes_the_check()
    {
        using var scratch = new Scratch();
        var example = Path.Combine(Repository.Root, "examples", "take-or-pay-16.yaml");
        var solved = await PenstockProcess.Run(
            "solve",
            example,
            "--method",
            "gradient",
            "--out",
            scratch.Folder,
            "--json"
        );
        var audited = await PenstockProcess.Run("check", example, scratch.Folder, "--json");
        Assert.Equal((0, 0), (solved.Status, audited.Status));
        Assert.Equal(42_000, solved.Json.GetProperty("fuel_contracts")[0].GetProperty("used").GetDouble(), 0.01);
        Assert.Equal(
            solved.Json.GetProperty("losses_mwh").GetDouble(),
            audited.Json.GetProperty("losses_mwh").GetDouble(),
            1e-6
        );
        Assert.StartsWith(
            "period,branch,from_mw,from_mvar,to_mw,to_mvar,loss_mw,loading",
            scratch.Read("branches.csv")
        );
    }
}
