using ClosedXML.Excel;
using static Microsoft.Playwright.Assertions;
using static Penstock.Reports.Tests.Commands;

namespace Penstock.Reports.Tests;

/// <summary>
/// In 2026 Oslo's clocks go from 02:00 to 03:00 on 29 March, and from 03:00 back to 02:00 on 25 October. The browser is
/// in another zone.
/// </summary>
public sealed class DateTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task A_repeated_hour_is_shown_twice_and_told_apart()
    {
        await Solve("2026-10-25", periods: 5, stepH: 1);

        await using var tab = await chromium.Open(files["report.html"]);

        await Expect(tab["body > header p"]).ToContainTextAsync("from Sunday 25 October 2026, 00:00 (Europe/Oslo)");
        Assert.Equal(
            [
                "00:00–01:00",
                "01:00–02:00 (+02:00)",
                "02:00 (+02:00)–02:00 (+01:00)",
                "02:00 (+01:00)–03:00",
                "03:00–04:00",
            ],
            (await tab.Values("generation", "Time")).Select(text => text.Replace("Sun 25 Oct ", ""))
        );
        Assert.Equal(
            ["00:00Sun 25 Oct", "01:00", "02:00", "02:00", "03:00", "04:00"],
            (await tab["#prices .xtick text"].AllTextContentsAsync()).Where(tick => tick.Contains(":00"))
        );
        await tab.Point("generation", across: 0.78, down: 0.5);
        await Expect(tab[".readout b"]).ToHaveTextAsync("Period 4: Sun 25 Oct 02:00 (+01:00)–03:00");
        await tab["nav input"].First.FillAsync("2026-10-25T03:00");
        Assert.Equal(
            "4,5",
            await tab["#prices .plot"].EvaluateAsync<string>("plot => String(plot.layout.xaxis.range)")
        );

        using var book = new XLWorkbook(files["results.xlsx"]);
        var sheet = book.Worksheet("Thermal power");
        Assert.Equal(
            ["Period", "From", "To", "UTC offset", "Coal"],
            sheet.Row(2).CellsUsed().Select(cell => cell.GetText())
        );
        Assert.Equal(
            [0, 1, 2, 2, 3],
            sheet
                .Range("B3:B7")
                .Cells()
                .Select(cell => Math.Round((cell.GetDateTime() - new DateTime(2026, 10, 25)).TotalHours, 4))
        );
        Assert.Equal(
            ["+02:00", "+02:00", "+02:00", "+01:00", "+01:00"],
            sheet.Range("D3:D7").Cells().Select(cell => cell.GetText())
        );
    }

    [Fact]
    public async Task A_simulation_skips_the_hour_that_the_clocks_skip_inside_a_period()
    {
        await Solve("2026-03-28 18:00", periods: 2, stepH: 12);
        await Succeed("simulate", files["case.yaml"], files.Folder, "--samples", "100", "--report");

        await using var tab = await chromium.Open(files["simulation.html"]);

        Assert.Equal(["demand"], await tab.Sections());
        await Expect(tab[".card"].First).ToHaveTextAsync("Cost12,000.00It is the same in every sample.");
        Assert.Equal(
            ["Sat 28 Mar 18:00–Sun 29 Mar 07:00", "Sun 29 Mar 07:00–19:00"],
            await tab.Values("demand", "Time")
        );
        var ticks = await tab["#demand .plot"]
            .First.EvaluateAsync<string[]>(
                "({ layout: { xaxis } }) => xaxis.tickvals.map((hour, k) => `${hour} ${xaxis.ticktext[k]}`)"
            );
        Assert.Equal(["0 18:00<br>Sat 28 Mar", "6 00:00<br>Sun 29 Mar", "11 06:00", "17 12:00", "23 18:00"], ticks);
    }

    private async Task Solve(string start, int periods, int stepH) =>
        await Succeed(
            "solve",
            files.Write(
                "case.yaml",
                $$"""
                {format: 1, start: "{{start}}", time_zone: Europe/Oslo, periods: {{periods}}, step_h: {{stepH}}, demand_mw: 50, thermal_units: [{name: Coal, max_mw: 100, cost: [0, 10]}]}
                """
            ),
            "--out",
            files.Folder,
            "--xlsx"
        );
}
