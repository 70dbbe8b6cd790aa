using ClosedXML.Excel;
using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using static Microsoft.Playwright.Assertions;

namespace Penstock.Reports.Tests;

/// <summary>What a producer and a system operator each find on the page.</summary>
public sealed class ViewpointTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    // Two days of two periods. Water is worth 40, so the turbine runs at 60 and 70, and is started twice. It takes
    // 120 m³ each time, and the 2 m³/h that must leave in between are spilled.
    private const string Producer = """
        format: 1
        periods: 4
        step_h: 12
        units: {volume: m3, flow: m3/h}
        markets: [{name: Spot, price: [60, -5, 70, -5]}]
        reservoirs:
          - {name: Lake, initial_volume: 50000, min_volume: 49600, max_volume: 90000, min_release: 2,
             final_water_value: 40, forebay_m: [100, 0.001]}
        hydro_plants:
          - {name: Dam, reservoir: Lake, units: [{min_mw: 5, max_mw: 10, discharge: [0, 1], startup_cost: 50, initially_on: 0}]}
        thermal_units: [{name: Diesel, min_mw: 1, max_mw: 5, cost: [0, 300]}]
        """;

    private readonly Scratch files = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task A_producer_sees_profit_then_output_then_levels_and_on_a_phone_the_chart_at_once()
    {
        Report(Producer);

        await using var tab = await chromium.Open(files["report.html"], width: 360);

        await Expect(tab[".card"].First).ToContainTextAsync("Profit15,500.00");
        Assert.Equal(["generation", "levels", "spill", "totals"], (await tab.Sections())[..4]);
        Assert.Equal(["Dam", "Price"], await tab["#generation .legendtext"].AllTextContentsAsync());
        var chart = (await tab["#generation .nsewdrag"].First.BoundingBoxAsync())!;
        Assert.InRange(chart.Y + chart.Height, 0, 640);
        Assert.Equal(360, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        // The level falls by 0.288 m. Its minimum is near enough to be drawn, and its maximum is 40 m away.
        await tab.Shows("levels", "Level", [150, 149.88, 149.856, 149.736, 149.712]);
        var range = await tab["#levels .plot"].EvaluateAsync<double[]>("plot => plot.layout.yaxis.range");
        Assert.InRange(range[0], 149.5, 149.6);
        Assert.InRange(range[1], 150, 150.1);
        await Expect(tab["#levels figure"]).ToContainTextAsync("maximum 190 m");
        await tab.Shows("spill", "Lake", [0, 2, 0, 2]);
        await Expect(tab["#commitment p"]).ToContainTextAsync("1 unit never runs: Diesel");
        Assert.Equal(["Dam unit 1"], await tab["#commitment .ytick text"].AllTextContentsAsync());
        await Expect(tab["#totals tbody tr"])
            .ToHaveTextAsync(["Dam240.015,600248.000", "Day 1120.07,200124.000", "Day 2120.08,400124.000"]);

        using var book = new XLWorkbook(files["results.xlsx"]);
        Assert.Equal("Profit", book.Worksheet("Summary").Cell("A4").GetText());
        Assert.Equal(
            [120, 0, 8400, 1, 24],
            book.Worksheet("Totals by day").Range("C4:G4").Cells().Select(cell => Math.Round(cell.GetDouble(), 3))
        );
    }

    [Fact]
    public async Task An_operator_sees_the_bus_of_a_spike_the_binding_lines_and_the_reserve()
    {
        // Coal at 10 feeds eight buses from a hub. In period 2, B7 needs 4 MW of gas at 90 beyond its line's 20 MW,
        // and B3 needs 1 MW of oil at 30: rents of 20 × 80 and 20 × 20. Coal then makes 6 × 10 + 40 of its 150 MW.
        var spokes = Enumerable.Range(1, 8).ToList();
        string Demand(int b) =>
            b == 7 ? "[10, 24]"
            : b == 3 ? "[10, 21]"
            : "10";
        Report(
            $$"""
            format: 1
            periods: 2
            buses: [{name: Hub}, {{string.Join(", ", spokes.Select(b => $"{{name: B{b}, demand_mw: {Demand(b)}}}"))}}]
            lines: [{{string.Join(", ", spokes.Select(b => $"{{name: L{b}, from: Hub, to: B{b}, limit_mw: 20}}"))}}]
            thermal_units:
              - {name: Coal, bus: Hub, max_mw: 150, cost: [0, 10], reserve_mw: 15}
              - {name: Gas, bus: B7, max_mw: 9, cost: [0, 90]}
              - {name: Oil, bus: B3, max_mw: 9, cost: [0, 30]}
            """
        );

        await using var tab = await chromium.Open(files["report.html"]);

        await Expect(tab[".card"].First).ToContainTextAsync("Cost within the horizon2,190.00");
        await Expect(tab["#prices .annotation-text"]).ToHaveTextAsync(["Bus B7"]);
        Assert.Equal(["10 at B7", "90 at B7"], await tab.Values("prices", "Highest"));
        await Expect(tab["#lines tbody tr"]).ToHaveTextAsync(["L7Hub to B711,600", "L3Hub to B31400"]);
        await tab["#lines tbody button"].Last.ClickAsync();
        await tab.Shows("lines", "Flow", [10, 20]);
        await tab.Shows("reserves", "Headroom", [70, 50]);
        await tab.Shows("reserves", "Required", [15, 15]);
    }

    [Fact]
    public async Task The_page_of_bids_draws_each_curve_beside_the_marginal_costs()
    {
        var @case = Read(Producer);
        var bids = Bidder.Solve(
            @case,
            "Spot",
            [new("Low", [10, -5, 70, -5]), new("High", [60, -5, 70, -5])],
            cancellation: Token
        );
        using (var page = File.Create(files["bids.html"]))
            StudyReports.WriteBidsHtml(page, bids);

        await using var tab = await chromium.Open(files["bids.html"]);

        await tab.Shows("curves", "Curve", [10, 60], axis: "x");
        await tab.Shows("curves", "Curve", [0, 10]);
        await tab.Shows("curves", "Diesel", [300, 300]);
    }

    private static Case Read(string text) => CaseReader.Parse(text).GetCaseOrThrow();

    private void Report(string text)
    {
        var @case = Read(text);
        var report = ScheduleReport.Of(@case, Scheduler.Solve(@case, new() { Gap = 1e-6 }, null, Token));
        using var page = File.Create(files["report.html"]);
        using var workbook = File.Create(files["results.xlsx"]);
        report.WriteHtml(page);
        report.WriteWorkbook(workbook);
    }
}
