using ClosedXML.Excel;
using Penstock.Tests.Cli;
using static Penstock.Reports.Tests.Commands;

namespace Penstock.Reports.Tests;

public sealed class ReportFileTests : IDisposable
{
    private readonly Scratch files = Scratch.EveryRule();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Reports_do_not_outlive_their_tables()
    {
        await files.Report("--xlsx");
        Assert.Equal(2, files.Entries.Count(name => name is "report.html" or "results.xlsx"));

        await Succeed("solve", files.TwoUnits(), "--out", files.Folder, "--method", "newton", "--no-report");

        Assert.Equal(
            ["README.md", "buses.csv", "case.json", "solved-case.json", "start.json", "summary.json", "thermal.csv"],
            files.Entries
        );
    }

    [Theory]
    [InlineData("report.html")]
    [InlineData("results.xlsx")]
    public async Task A_file_of_the_users_with_a_reports_name_is_kept(string name)
    {
        files.Write(name, "mine");
        var before = files.Entries;

        Outcome[] runs =
        [
            await PenstockProcess.Run("report", files["case.json"], files.Folder, "--xlsx"),
            await PenstockProcess.Run("solve", files["case.json"], "--out", files.Folder, "--xlsx"),
        ];

        Assert.All(runs, run =>
            Assert.Equal((2, true), (run.Status, run.Error.Contains($"{name} is not a Penstock result")))
        );
        Assert.Equal(before, files.Entries);
        Assert.Equal("mine", files.Read(name));
    }

    [Fact]
    public async Task Bad_tables_leave_the_earlier_page()
    {
        var page = File.ReadAllText(await files.Report());
        files.Edit("thermal.csv", "2,Coal,1,90", "2,Coal,1,much");

        var run = await PenstockProcess.Run("report", files["case.json"], files.Folder, "--json");

        Assert.Equal((2, "invalid"), (run.Status, run["status"]));
        Assert.Equal(page, files.Read("report.html"));
    }

    [Fact]
    public async Task The_workbook_has_a_summary_and_periods_by_items()
    {
        files.Write("summary.json", """{"total_cost": 2717.2, "bound": 2700}""");

        await files.Report("--xlsx");

        using var book = new XLWorkbook(files["results.xlsx"]);
        Assert.Equal(2717.2, Summary("Total cost"), 1e-6);
        Assert.Equal(17.2 / 1969, Summary("Proven gap"), 1e-9);
        Assert.Equal(
            ["Period", "From, h", "To, h", "Coal", "Peaker"],
            book.Worksheet("Thermal power").Row(2).CellsUsed().Select(cell => cell.GetText())
        );
        Assert.Equal(
            [2, 1, 3, 90, 20],
            book.Worksheet("Thermal power").Row(4).CellsUsed().Select(cell => cell.GetDouble())
        );
        Assert.Equal(
            ("Dam unit 2", 8.7777918),
            (book.Worksheet("Hydro power").Cell("E2").GetText(), book.Worksheet("Hydro power").Cell("E4").GetDouble())
        );
        Assert.False(book.Worksheets.Contains("Price"));

        double Summary(string label) =>
            book.Worksheet("Summary")
                .Column(1)
                .CellsUsed()
                .Single(cell => cell.GetText() == label)
                .CellRight()
                .GetDouble();
    }

    [Fact]
    public async Task Names_stay_text_in_the_workbook_and_the_tables_and_are_read_back()
    {
        await Succeed("solve", files.TwoUnits(Formula, Markup), "--out", files.Folder, "--method", "newton", "--xlsx");

        using var book = new XLWorkbook(files["results.xlsx"]);
        Assert.Equal(
            [Formula, Markup],
            book.Worksheet("Thermal power").Range("D2:E2").Cells().Select(cell => cell.GetText())
        );
        Assert.DoesNotContain(book.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell => cell.HasFormula);
        Assert.Contains($"\n1,'{Formula},1,", files.Read("thermal.csv"));
        Assert.Equal(
            24_000,
            (await Succeed("check", files["case.json"], files.Folder, "--json"))
                .Json.GetProperty("total_cost")
                .GetDouble(),
            1e-3
        );
        files.Edit("thermal.csv", "'", "");
        await Succeed("check", files["case.json"], files.Folder);
    }
}
