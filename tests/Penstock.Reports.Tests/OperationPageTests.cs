using ClosedXML.Excel;
using static Microsoft.Playwright.Assertions;

namespace Penstock.Reports.Tests;

/// <summary>
/// A producer's three periods of two hours. It buys 20 MW at 5 to pump, sells 10 MW of a start-up trajectory at 30, and
/// then 50 MW of gas and 20 MW of hydro at 80.
/// Sales are 2 (300 + 5,600) = 11,800, purchases 200 and fuel 2,000. Spilling 5 for two hours costs 30, and the 100 +
/// 20 − 10 − 40 = 70 left are worth 7 each, which is 210 less than at the start.
/// </summary>
public sealed class OperationPageTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private readonly Scratch files = Producer();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Trade_pumping_outages_and_trajectories_are_shown()
    {
        await using var tab = await chromium.Open(await files.Report());

        Assert.Equal(["9,570.00", "9,360.00", "None", "Passed"], await tab[".card strong"].AllTextContentsAsync());
        Assert.Equal(
            ["sales11,800.00", "purchases-200.00", "fuel-2,000.00", "spill-30.00"],
            await tab[".card:first-child tr"].AllTextContentsAsync()
        );
        await tab.Shows("generation", "Pumping", [-20, 0, 0]);
        await tab.Shows("generation", "Price", [5, 30, 80]);
        await tab.Shows("markets", "Bought", [-20, 0, 0]);
        await tab.Shows("markets", "Sold", [0, 10, 70]);

        await tab.Shows("markets", "Earned so far", [0, -200, 400, 11_600]);
        await tab.Shows("reservoirs", "Pumped in", [-10, 0, 0]);
        await tab.Shows("groups", "Power", [0, 10, 70]);
        await Expect(tab[".river button"].First).ToContainTextAsync("spill: leaves the system");
        Assert.Equal(["Outage", "Starting or stopping, 10", "50"], await tab.Values("commitment", "Gas"));
        Assert.Equal(["Pumping, 20", "", ""], await tab.Values("commitment", "Pump"));

        // The outage names no unit, and the second is running.
        Assert.Equal(["4-6"], await tab.Painted(row: 1, "Outage"));
        Assert.Empty(await tab.Painted(row: 2, "Outage"));
    }

    [Fact]
    public async Task The_workbook_has_the_trade_and_the_pumping()
    {
        await files.Report("--xlsx");

        using var book = new XLWorkbook(files["results.xlsx"]);
        Assert.Equal([11_800, 9570, -490], [Summary("Sales"), Summary("Profit"), Summary("  value of the water left")]);
        Assert.Equal([5, 30, 80], Column("Sale price"));
        Assert.Equal([20, 0, 0], Column("Pumping"));

        double Summary(string label) =>
            Math.Round(
                book.Worksheet("Summary")
                    .Column(1)
                    .CellsUsed()
                    .Single(cell => cell.GetText() == label)
                    .CellRight()
                    .GetDouble(),
                6
            );

        IEnumerable<double> Column(string sheet) =>
            book.Worksheet(sheet).Range("D3:D5").Cells().Select(cell => cell.GetDouble());
    }

    [Fact]
    public async Task A_soft_limit_is_drawn_where_it_is_stated_and_its_breach_is_told()
    {
        // The cable carries 70 MW in the last two hours: 2 × 10 × 4 = 80.
        files.Edit(
            "case.json",
            "\"max_mw\": 90}]",
            """
            "max_mw": 60}], "soft_limits": [{"name": "Overload", "limit": "max_mw", "items": ["Cable"], "penalty": 4, "max_breach": 25}]
            """
        );

        await using var tab = await chromium.Open(await files.Report("--xlsx"));

        await Expect(tab[".card"].Last).ToContainTextAsync("It pays 80.00 to breach 1 soft limit.");
        await Expect(tab[".warnings"]).ToContainTextAsync("breached by 10 MW in period 3");
        await tab.Shows("soft-limits", "Breach", [0, 0, 10]);
        await tab.Shows("groups", "Maximum", [60, 60, 60]);
        using var book = new XLWorkbook(files["results.xlsx"]);
        Assert.Equal(
            ("max_mw of Cable, MW", 10),
            (book.Worksheet("Breaches").Cell("D2").GetText(), book.Worksheet("Breaches").Cell("D5").GetDouble())
        );
    }

    private static Scratch Producer()
    {
        var files = new Scratch();
        files.Write(
            "case.json",
            """
            {"format": 1, "periods": 3, "step_h": 2, "units": {"flow": "m3/h", "volume": "m3"},
             "markets": [{"name": "Spot", "price": [5, 30, 80], "max_buy_mw": 100, "max_sell_mw": 100}],
             "thermal_units": [{"name": "Gas", "min_mw": 20, "max_mw": 50, "cost": [0, 20], "outages": [{"to": 1}], "startup_trajectory": [{"hours": 2, "power_mw": 10}]}],
             "reservoirs": [{"name": "Upper", "initial_volume": 100, "downstream": "Lower", "spillway": {}, "spill_cost": 3, "final_water_value": 7}, {"name": "Lower", "initial_volume": 100}],
             "waterways": [{"name": "Pump", "from": "Lower", "to": "Upper", "max_flow": 10, "mw_per_flow": 2}],
             "hydro_plants": [{"name": "Dam", "reservoir": "Upper", "units": [{"count": 2, "max_mw": 30, "discharge": [0, 1], "outages": [{"from": 3, "count": 1}]}]}],
             "output_groups": [{"name": "Cable", "members": ["Gas", "Dam"], "max_mw": 90}]}
            """
        );
        files.Write("thermal.csv", "period,unit,on,power_mw\n1,Gas,0,0\n2,Gas,0,10\n3,Gas,1,50");
        files.Write(
            "hydro.csv",
            "period,plant,unit,on,flow,power_mw\n1,Dam,1,0,0,0\n1,Dam,2,0,0,0\n2,Dam,1,0,0,0\n2,Dam,2,0,0,0\n3,Dam,1,0,0,0\n3,Dam,2,1,20,20"
        );
        files.Write(
            "reservoirs.csv",
            "period,reservoir,volume,spill\n1,Upper,120,0\n2,Upper,110,5\n3,Upper,70,0\n1,Lower,80,0\n2,Lower,80,0\n3,Lower,120,0"
        );
        files.Write("waterways.csv", "period,waterway,flow\n1,Pump,10\n2,Pump,0\n3,Pump,0");
        files.Write("markets.csv", "period,market,bought_mw,sold_mw\n1,Spot,20,0\n2,Spot,0,10\n3,Spot,0,70");
        files.Write("buses.csv", "period,bus,shortage_mw\n1,system,0\n2,system,0\n3,system,0");
        return files;
    }
}
