using System.Globalization;
using System.Text.RegularExpressions;
using static Microsoft.Playwright.Assertions;
using static Penstock.Reports.Tests.Commands;

namespace Penstock.Reports.Tests;

/// <summary>The page in a real browser. The fixture's README derives the values expected of it.</summary>
public sealed class PageTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private readonly Scratch files = Scratch.EveryRule();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task The_page_plots_the_tables_and_only_what_they_hold()
    {
        await using var tab = await chromium.Open(await files.Report());

        Assert.Equal(["1,969.00", "-1.80", "None", "Passed"], await tab[".card strong"].AllTextContentsAsync());
        await Expect(tab[".warnings"]).ToContainTextAsync("6.00 MWh of demand is not served");
        Assert.Equal(
            ["generation", "lines", "reserves", "totals", "commitment", "reservoirs", "spill", "turbines"],
            await tab.Sections()
        );
        await tab.Shows("generation", "Coal", [60, 90, 80]);
        await tab.Shows("generation", "Coal", [0, 1, 3, 4], axis: "x");
        await tab.Shows("generation", "Dam", [17.48142, 17.0258436 + 8.7777918, 9.0461934]);
        await tab.Shows("generation", "Not served", [0, 3, 0]);
        await tab.Shows("generation", "Demand", [90, 153, 105]);
        await tab.Shows("generation", "Pumping", [0, 0, -5]);
        await tab.Shows("reservoirs", "Volume", [100, 100, 89.2, 94.6]);
        await tab.Shows("reservoirs", "Turbined", [20, 30, 10]);
        await tab.Shows("turbines", "Operating points", [20, 20, 10, 10], axis: "x");
        await tab.Shows("turbines", "Forbidden: 10 to 15 MW", [10, 10, 15, 15]);
        await tab.Shows("lines", "CB", [3000 / 55.0, 5000 / 55.0, 3500 / 55.0]);
        Assert.Equal(["", "20", ""], await tab.Values("commitment", "Peaker"));
        Assert.Equal(["1-3"], await tab.Painted(row: 1));
        await Expect(tab[".river button"].First).ToContainTextAsync("0.5 h to Lower");
    }

    [Fact]
    public async Task The_controls_work_by_keyboard_and_pointer()
    {
        await using var tab = await chromium.Open(await files.Report());

        await tab[".river button"].Last.PressAsync("Enter");
        await tab.Shows("reservoirs", "From upstream", [-15, -31.25, -22.5]);
        await Expect(tab[".river button"].Last).ToBeFocusedAsync();
        await tab["#reservoirs select"].PressAsync("ArrowUp");
        await tab.Shows("reservoirs", "Spill", [0, 5, 0]);

        await tab["#generation summary"].PressAsync("Enter");
        await Expect(tab["#generation tr"].Nth(2)).ToContainTextAsync("1–39020");

        // Hour 2.8 of 4 is in the second period, though nearer to the start of the third.
        await tab.Point("generation", across: 0.7, down: 0.5);
        await Expect(tab["#generation .readout"]).ToContainTextAsync(new Regex("^Period 2: 1–3 hCoal90.*Demand153$"));
        await tab.Point("commitment", across: 0.7, down: 0.2);
        await Expect(tab["#commitment .readout"]).ToContainTextAsync("Peaker20 MW");

        await tab["nav input"].First.FillAsync("1");
        await tab["nav input"].First.PressAsync("Enter");
        Assert.Equal(["1,4"], await Ranges());
        await tab["nav button"].ClickAsync();
        Assert.Equal(["0,4"], await Ranges());
        var area = tab["#generation .nsewdrag"];
        await area.DragToAsync(
            area,
            new()
            {
                Force = true,
                Steps = 3,
                SourcePosition = new() { X = 300, Y = 100 },
                TargetPosition = new() { X = 700, Y = 100 },
            }
        );
        await Expect(tab["nav input"].First).Not.ToHaveValueAsync("0");
        Assert.Single(await Ranges());

        Task<string[]> Ranges() =>
            tab.Page.EvaluateAsync<string[]>(
                "[...new Set([...document.querySelectorAll('.timed')].map(plot => String(plot.layout.xaxis.range)))]"
            );
    }

    [Fact]
    public async Task A_broken_schedule_is_called_so_and_fits_a_phone()
    {
        files.Edit("thermal.csv", "2,Coal,1,90", "2,Coal,1,101");
        files.Write("summary.json", """{"total_cost": 2717.2, "bound": 2700}""");

        await using var tab = await chromium.Open(await files.Report(), width: 360);

        Assert.Equal(
            ["Failed", "None"],
            (await tab[".card strong"].AllTextContentsAsync()).Where(text => !text.Contains('.'))
        );
        await Expect(tab[".warnings"]).ToContainTextAsync("1 MW above");
        Assert.Equal(360, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task Names_stay_text()
    {
        await Succeed(
            "solve",
            files.TwoUnits(Markup, "<a href='x'>&lt;</a>"),
            "--out",
            files.Folder,
            "--method",
            "newton"
        );

        await using var tab = await chromium.Open(files["report.html"]);

        Assert.Equal(Markup, await tab["h1"].TextContentAsync());
        Assert.Equal(
            [Markup, "<a href='x'>&lt;</a>", "Demand"],
            await tab["#generation .legendtext"].AllTextContentsAsync()
        );
        Assert.Equal([Markup, "<a href='x'>&lt;</a>"], await tab["#commitment .ytick text"].AllTextContentsAsync());
        await Expect(tab["img, main a"]).ToHaveCountAsync(0);
        await tab.Shows("prices", "system", [30, 50]);
    }

    [Fact]
    public async Task Solve_shows_its_bound_its_prices_and_its_hill_curves()
    {
        var run = await Succeed(
            "solve",
            Example("three-plant-river"),
            "--out",
            files.Folder,
            "--json",
            "--gap",
            "0.05"
        );

        await using var tab = await chromium.Open(files["report.html"]);

        Assert.Equal(
            [
                "generation",
                "prices",
                "reserves",
                "totals",
                "commitment",
                "reservoirs",
                "water-values",
                "turbines",
                "run",
            ],
            await tab.Sections()
        );
        await Expect(tab[".card"].Nth(2))
            .ToContainTextAsync(run.Json.GetProperty("bound").GetDouble().ToString("N2", CultureInfo.InvariantCulture));
        await tab.Shows("prices", "system", Column("buses.csv", "system", "price"));
        await tab.Shows("water-values", "Gorge", Column("reservoirs.csv", "Gorge", "water_value"));
        await tab.Shows("turbines", "Operating points", Column("hydro.csv", "Highlake", "net_head_m")[..1]);

        // Where the contours cross the chart, and a corner of the forbidden zone, against the example's own curve.
        var crossings = await tab["#turbines .plot"]
            .First.EvaluateAsync<double[][]>(
                """
                plot => {
                  const points = plot.data.filter(trace => trace.meta).flatMap(trace => trace.x.map((x, i) => [x, trace.y[i], trace.meta])).filter(([x]) => x !== null);
                  const inside = (point, axis) => points.some(other => other[axis] < point[axis]) && points.some(other => other[axis] > point[axis]);
                  return points.filter(point => inside(point, 0) && inside(point, 1));
                }
                """
            );
        Assert.InRange(crossings.DistinctBy(point => point[2]).Count(), 4, 10);
        Assert.All(crossings, point => Assert.Equal(100 * Efficiency(point[0], point[1]), point[2], 0.02));
        var corner = await tab["#turbines .plot"]
            .First.EvaluateAsync<double[]>(
                "plot => plot.data.filter(trace => trace.name?.startsWith('Forbidden')).flatMap(zone => [zone.x[0], zone.y[0]])"
            );
        Assert.Equal(50, 9.81e-3 * Efficiency(corner[0], corner[1]) * corner[0] * corner[1], 0.02);

        static double Efficiency(double q, double h) =>
            0.10604 + 0.00612 * q + 0.0102 * h + 1e-5 * q * h - 4e-5 * q * q - 5e-5 * h * h;
    }

    [Fact]
    public async Task Fuel_adds_up_against_its_contract()
    {
        files.Edit(
            "case.json",
            "\"name\": \"Coal\",",
            "\"name\": \"Coal\", \"fuel\": {\"contract\": \"Mine\", \"per_hour\": [0, 2]},"
        );
        files.Edit(
            "case.json",
            "\"reserve_mw\": 40,",
            "\"fuel_contracts\": [{\"name\": \"Mine\", \"price\": 1, \"take_or_pay\": 700}],"
        );

        await using var tab = await chromium.Open(await files.Report());

        await tab.Shows("fuel", "Burnt so far", [0, 120, 480, 640]);
        await tab.Shows("fuel", "Take or pay", [700, 700, 700]);
    }

    [Fact]
    public async Task A_search_finds_one_reservoir_among_many()
    {
        var lakes = Enumerable
            .Range(1, 160)
            .Select(k =>
                $$"""{"name": "Lake {{k}}", "initial_volume": {{k}}{{(k % 10 == 0 ? "" : $", \"downstream\": \"Lake {k + 1}\"")}}}"""
            );
        files.Write(
            "case.json",
            $$"""{"format": 1, "periods": 1, "demand_mw": 60, "thermal_units": [{"name": "Coal", "cost": [0, 1]}], "reservoirs": [{{string.Join(',', lakes)}}]}"""
        );
        files.Write("thermal.csv", "period,unit,on,power_mw\n1,Coal,1,60");
        files.Write("buses.csv", "period,bus,shortage_mw\n1,system,0");
        files.Write(
            "reservoirs.csv",
            "period,reservoir,volume,spill\n"
                + string.Concat(Enumerable.Range(1, 160).Select(k => $"1,Lake {k},{k},0\n"))
        );
        await using var tab = await chromium.Open(await files.Report());

        await tab["#reservoirs input"].FillAsync("lake 137");

        await tab.Shows("reservoirs", "Volume", [137, 137]);
        await Expect(tab[".river figcaption"]).ToHaveTextAsync("River to Lake 140");
        await Expect(tab["#reservoirs .plot"]).ToHaveCountAsync(2);
        await tab["#reservoirs input"].FillAsync("sea");
        await Expect(tab["#reservoirs option"]).ToHaveTextAsync("Nothing found");
    }

    private double[] Column(string table, string item, string name)
    {
        var rows = Array.ConvertAll(File.ReadAllLines(files[table]), line => line.Split(','));
        return
        [
            .. rows.Where(row => row[1] == item)
                .Select(row => row[Array.IndexOf(rows[0], name)])
                .Where(cell => cell != "")
                .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
    }
}
