using Penstock.Formats;
using Penstock.Methods;
using static Microsoft.Playwright.Assertions;
using static Penstock.Reports.Tests.Commands;

namespace Penstock.Reports.Tests;

/// <summary>
/// A full lake of 100 m³, whose level is a tenth of that, sells 10 MWh an hour for two hours at 50. Dear has a price
/// of 80. Wet has half hours and an inflow of 15 m³/h, so it stays full and spills 10 m³.
/// </summary>
public sealed class WhatIfTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const string Base = """
        format: 1
        periods: 2
        units: {volume: m3, flow: m3/h}
        markets: [{name: Spot, price: 50}]
        reservoirs: [{name: Lake, initial_volume: 100, max_volume: 100, final_water_value: 40, forebay_m: [0, 0.1], spill_cost: 0}]
        hydro_plants: [{name: Dam, reservoir: Lake, units: [{max_mw: 10, discharge: [0, 1]}]}]
        """;

    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Each_result_is_judged_by_its_own_case_and_laid_over_the_others()
    {
        string[] folders =
        [
            Solved("base"),
            Dear(),
            Solved("wet", "periods: 4\nstep_h: 0.5\nreservoirs: [{name: Lake, inflow: 15}]"),
        ];
        File.Delete(files["base.yaml"]);

        var run = await Succeed(["compare", .. folders, "--out", files.Folder]);

        Assert.Matches(@"\nprofit +1,000.00 +1,600.00 +\+600.00 +1,000.00 +0.00\r?\n", run.Output);
        Assert.Matches(@"\nspill, m3 +0.000 +0.000 +0.000 +10.000 +\+10.000", run.Output);
        Assert.Matches(@"\nfinal level of Lake, m +8.000 +8.000 +0.000 +10.000 +\+2.000", run.Output);
        await using var tab = await chromium.Open(files["comparison.html"]);
        await Expect(tab[".card"].Nth(1)).ToContainTextAsync("+600.00");
        await tab.Shows("levels", folders[0], [10, 9.5, 9, 8.5, 8]);
        await tab.Shows("levels", folders[2], [10, 10, 10, 10, 10]);
        await tab.Shows("spill", folders[2], [5, 5, 5, 5]);
    }

    [Fact]
    public async Task Judged_by_one_case_a_result_of_another_is_pointed_out()
    {
        string[] folders = [Solved("base"), Dear()];

        var run = await Succeed(["compare", files["base.yaml"], .. folders]);

        Assert.Contains($"{folders[1]}: it was solved for another case", run.Error);
        Assert.DoesNotContain($"{folders[0]}: it was solved", run.Error);
    }

    [Fact]
    public void Tables_that_were_edited_fail_the_audit_of_their_own_case()
    {
        string[] folders = [Solved("base"), Dear()];
        files.Edit("dear/markets.csv", "1,Spot,0,10", "1,Spot,0,12");

        var comparison = ResultComparison.Read(folders);

        Assert.Equal(760, comparison.Figures[0].Differences[1]!.Value, 1e-3);
        Assert.Contains(comparison.Warnings, warning => warning.Message.Contains("breaks limits"));
    }

    [Fact]
    public void A_replanned_run_is_judged_by_the_rest_of_its_case_and_of_its_contract()
    {
        // 100 units of fuel are to be paid for, at 2 each. The first hour burnt 30, so the second pays for 70.
        var @case = CaseReader
            .Parse(
                """
                format: 1
                periods: 2
                demand_mw: 30
                fuel_contracts: [{name: Mine, price: 2, take_or_pay: 100}]
                thermal_units: [{name: Coal, max_mw: 50, cost: 0, fuel: {contract: Mine, per_hour: [0, 1]}}]
                """
            )
            .GetCaseOrThrow();
        var token = TestContext.Current.CancellationToken;
        ResultFolder.Write(files["day"], @case, Scheduler.Solve(@case, cancellation: token));
        var rest = ResultFolder.Replan(files["day"], @case, period: 1).Case!;
        ResultFolder.Write(files["rest"], rest, Scheduler.Solve(rest, cancellation: token));

        var comparison = ResultComparison.Read([files["day"], files["rest"]]);

        Assert.Equal([200, 140], comparison.Figures[0].Values.Select(cost => Math.Round(cost!.Value, 3)));
        Assert.Contains("covers 1 h", Assert.Single(comparison.Warnings).Message);
    }

    [Fact]
    public void Results_of_the_first_release_are_compared_as_they_are_stated()
    {
        var recorded = Path.Combine(
            Repository.Root,
            "tests",
            "Penstock.Tests",
            "Fixtures",
            "format-1",
            "pumped-storage"
        );
        var stored = Path.Combine(recorded, "solved");
        var audited = SavedRun.Read(stored, CaseReader.Read(Path.Combine(recorded, "case.yaml")).GetCaseOrThrow());

        var stated = ResultComparison.Read([stored, stored]);
        var own = ResultComparison.Of([("audited", ScheduleReport.OfSaved(audited))]);

        Assert.Contains("not audited", stated.Warnings[0].Message);
        Assert.Contains(stated.Figures, figure => figure.Quantity == "final_level_m");
        Assert.All(stated.Figures, figure =>
            Assert.Equal(
                own.Figures.Single(x => (x.Quantity, x.Item) == (figure.Quantity, figure.Item)).Values[0]!.Value,
                figure.Values[1]!.Value,
                1e-3
            )
        );
        stated.WriteHtml(Stream.Null);
    }

    [Fact]
    public void A_folder_without_results_is_named() =>
        Assert.Equal(
            [files["gone"], files.Folder],
            ResultComparison.Read([files["gone"], files.Folder]).Errors.Select(error => error.File)
        );

    private string Dear() => Solved("dear", "markets: [{name: Spot, price: 80}]");

    private string Solved(string name, string? changes = null)
    {
        var path = files.Write($"{name}.yaml", changes is null ? Base : $"extends: base.yaml\n{changes}");
        var @case = CaseReader.Read(path).GetCaseOrThrow();
        ResultFolder.Write(
            files[name],
            @case,
            Scheduler.Solve(@case, new() { Gap = 1e-6 }, null, TestContext.Current.CancellationToken)
        );
        return files[name];
    }
}
