using ClosedXML.Excel;

namespace Penstock.Reports.Tests;

/// <summary>
/// Four periods of 12 hours with a demand of 10 MW. A battery takes 2 MW in the first and gives them back in the
/// last, so Coal makes 264 MWh on the first day and 216 on the second.
/// </summary>
public sealed class ItemPageTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private readonly Scratch files = TwoDays();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Batteries_and_constraints_are_shown_with_their_limits()
    {
        await using var tab = await chromium.Open(await files.Report());

        await tab.Shows("generation", "Battery discharge", [0, 0, 0, 2]);
        await tab.Shows("generation", "Battery charge", [-2, 0, 0, 0]);
        await tab.Shows("batteries", "Energy", [1, 25, 25, 25, 1]);
        await tab.Shows("batteries", "Maximum energy", [30, 30, 30, 30]);
        await tab.Shows("constraints", "Value", [264, 264, 216, 216]);
        await tab.Shows("constraints", "Maximum value", [264, 264, 300, 300]);
        await tab.Shows("constraints", "Shadow price", [4, 4, 0, 0]);
    }

    [Fact]
    public async Task The_workbook_has_a_sheet_for_each_column()
    {
        await files.Report("--xlsx");

        using var book = new XLWorkbook(files["results.xlsx"]);
        Assert.Equal([25, 25, 25, 1], Column("Battery energy"));
        Assert.Equal([264, 216], Column("Constraint value"));
        Assert.Equal([4, 0], Column("Constraint shadow price"));

        double[] Column(string sheet) =>
            [.. book.Worksheet(sheet).Range("D3:D6").CellsUsed().Select(cell => cell.GetDouble())];
    }

    private static Scratch TwoDays()
    {
        var files = new Scratch();
        files.Write(
            "case.json",
            """
            {"format": 1, "periods": 4, "step_h": 12, "demand_mw": 10,
             "thermal_units": [{"name": "Coal", "max_mw": 50, "cost": [0, 20]}],
             "batteries": [{"name": "Cell", "max_energy_mwh": 30, "initial_energy_mwh": 1}],
             "constraints": [{"name": "Daily", "terms": [{"item": "Coal", "quantity": "power_mw"}],
               "over": "day", "max": [264, 300]}]}
            """
        );
        files.Write("thermal.csv", "period,unit,on,power_mw\n1,Coal,1,12\n2,Coal,1,10\n3,Coal,1,10\n4,Coal,1,8");
        files.Write(
            "batteries.csv",
            "period,battery,charge_mw,discharge_mw,energy_mwh\n"
                + "1,Cell,2,0,25\n2,Cell,0,0,25\n3,Cell,0,0,25\n4,Cell,0,2,1"
        );
        files.Write("constraints.csv", "period,constraint,shadow_price\n1,Daily,\n2,Daily,4\n3,Daily,\n4,Daily,0");
        files.Write("buses.csv", "period,bus,shortage_mw\n1,system,0\n2,system,0\n3,system,0\n4,system,0");
        return files;
    }
}
