using System.IO.Compression;
using System.Text.Json;
using ClosedXML.Excel;
using Penstock.Formats;

namespace Penstock.Tests.Formats.Tables;

/// <summary>The workbooks here are written by ClosedXML, which shares no code with the reader.</summary>
public sealed class WorkbookTests : IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    /// <summary>A case with dates, a formula, a merged cell, a series and a plant of two groups.</summary>
    public static byte[] Sample(Action<XLWorkbook>? change = null, bool calculates = true)
    {
        using var book = new XLWorkbook();
        var day = new DateTime(2026, 4, 3);
        Fill(
            "Case",
            ["My system"],
            ["Key", "Value"],
            ["format", 1],
            ["start", day, "a remark"],
            ["time_zone", "Europe/Oslo"],
            ["periods", 2],
            ["units.volume", "m3"],
            ["demand_mw", "{sheet: load, column: MW}"]
        );
        Fill(
            "Load",
            ["time", "MW"],
            [day, 10],
            [day.AddMinutes(30), 20],
            [day.AddMinutes(60), "7,5"],
            [day.AddMinutes(90), 0]
        );
        Fill("Thermal units", ["name", "max_mw", "cost", "must_run"], [101, 50, "[0, 2]", true], ["Gas", 20, 0.1]);
        Fill(
            "hydro_plants",
            ["name", "water_budget.volume", "units.max_mw", "units.discharge"],
            ["H", 5, 3, "[0, 1]"],
            [Blank.Value, Blank.Value, 4, "[0, 2]"]
        );
        book.Worksheet("Load").Cell("B5").FormulaA1 = "B2/4";
        book.Worksheet("Thermal units").Range("D2:D3").Merge();
        change?.Invoke(book);
        using var bytes = new MemoryStream();
        book.SaveAs(bytes, new SaveOptions { EvaluateFormulasBeforeSaving = calculates });
        return bytes.ToArray();

        void Fill(string name, params XLCellValue[][] rows)
        {
            var sheet = book.AddWorksheet(name);
            foreach (var (i, row) in rows.Index())
            {
                foreach (var (j, value) in row.Index())
                    sheet.Cell(i + 1, j + 1).Value = value;
            }
        }
    }

    /// <summary>The workbook with one part of its archive written anew.</summary>
    public static byte[] Rewritten(
        byte[] workbook,
        Func<IReadOnlyList<ZipArchiveEntry>, ZipArchiveEntry> choose,
        Action<string, StreamWriter> write
    )
    {
        using var bytes = new MemoryStream();
        bytes.Write(workbook);
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            using var part = choose(archive.Entries).Open();
            var text = new StreamReader(part).ReadToEnd();
            part.SetLength(0);
            using var writer = new StreamWriter(part);
            write(text, writer);
        }

        return bytes.ToArray();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_whole_case_may_be_a_workbook_which_travels_as_its_source(bool countsFrom1904)
    {
        // The days from 1900's count to 1904's are 1462.
        var bytes = !countsFrom1904
            ? Sample()
            : Rewritten(
                Sample(book =>
                    book.Worksheets.SelectMany(sheet =>
                            sheet.CellsUsed(cell => !cell.HasFormula && cell.DataType == XLDataType.DateTime)
                        )
                        .ToList()
                        .ForEach(cell => cell.Value = cell.GetDateTime().AddDays(-1462))
                ),
                parts => parts.Single(part => part.Name == "workbook.xml"),
                (xml, writer) => writer.Write(xml.Replace(":workbookPr ", ":workbookPr date1904=\"1\" "))
            );
        var read = Read(bytes);

        var @case = CaseReader
            .Parse(JsonSerializer.Deserialize<CaseSource>(JsonSerializer.Serialize(read.Source))!)
            .GetCaseOrThrow();

        Assert.Empty(read.Warnings);
        Assert.Equal(
            (new DateTimeOffset(2026, 4, 3, 0, 0, 0, TimeSpan.FromHours(2)), "m3"),
            (@case.Start!.Moment, @case.Units.Volume)
        );
        Assert.Equal([15, 5], @case.Buses[0].DemandMW.ToArray());
        Assert.Equal(
            [("101", 20, true), ("Gas", 0.1, true)],
            @case.ThermalUnits.Select(unit => (unit.Name, unit.Cost.PerHour(10), unit.MustRun))
        );
        Assert.Equal([3.0, 4], @case.HydroPlants[0].Units.Select(group => group.MaxMW));
    }

    [Fact]
    public void A_yaml_case_may_take_a_sheet()
    {
        File.WriteAllBytes(files["b.xlsx"], Sample());

        Assert.Equal(
            2,
            CaseReader
                .Read(
                    files.Write("a.yaml", "format: 1\nperiods: 1\nthermal_units: {file: b.xlsx, sheet: thermal units}")
                )
                .GetCaseOrThrow()
                .ThermalUnits.Length
        );
        Assert.Contains(
            "several sheets",
            Assert
                .Single(
                    CaseReader
                        .Read(files.Write("a.yaml", "format: 1\nperiods: 1\nthermal_units: {file: b.xlsx}"))
                        .Errors
                )
                .Message
        );
    }

    [Fact]
    public void An_error_names_the_sheet_and_the_cell() =>
        Assert.Equal(
            [
                $"{files["a.xlsx"]}:Thermal units!B2: thermal_units '101', max_mw: the cell holds the error '#DIV/0!'. Mend its formula.",
                $"{files["a.xlsx"]}:Thermal units!B3: thermal_units 'Gas', max_mw: -1 must not be negative.",
            ],
            Read(
                Sample(book =>
                    (book.Worksheet(3).Cell("B2").Value, book.Worksheet(3).Cell("B3").Value) = (
                        XLError.DivisionByZero,
                        -1
                    )
                )
            )
                .Errors.Select(error => error.ToString())
        );

    [Fact]
    public void A_formula_without_a_value_is_not_an_empty_cell() =>
        Assert.Contains(
            "Load!B5: demand_mw[2]: the cell's formula was saved without its value",
            Assert.Single(Read(Sample(calculates: false)).Errors).ToString()
        );

    [Theory]
    [InlineData("", "0", true)]
    [InlineData("fullCalcOnLoad=\"1\"", "0", false)]
    [InlineData("calcOnSave=\"0\"", "0", false)]
    [InlineData("fullCalcOnLoad=\"1\"", "2.5", true)]
    public void A_zero_that_awaits_calculation_is_no_value(string setting, string value, bool isRead)
    {
        var bytes = Edited(Sample(), "workbook.xml", "<x:calcPr ", $"<x:calcPr {setting} ");

        var read = Read(Edited(bytes, "sheet2.xml", "<x:v>2.5</x:v>", $"<x:v>{value}</x:v>"));

        Assert.Equal(isRead ? [] : ["B5"], read.Errors.Select(error => error.Cell));
    }

    [Theory]
    [InlineData("./worksheets/")]
    [InlineData("../xl/worksheets/")]
    public void A_sheet_may_have_a_relative_address(string folder) =>
        Assert.Empty(Read(Edited(Sample(), "workbook.xml.rels", "/xl/worksheets/", folder)).Errors);

    [Fact]
    public void A_value_merged_across_counts_under_each_heading_and_a_title_does_not()
    {
        var read = Read(
            Sample(book =>
            {
                var sheet = book.AddWorksheet("reservoirs");
                sheet
                    .Cell("A1")
                    .InsertData(
                        new object[][]
                        {
                            ["Lakes"],
                            ["name", "initial_volume", "min_release", "max_release"],
                            ["R", 1, 7],
                        }
                    );
                sheet.Range("A1:F1").Merge();
                sheet.Range("C3:E3").Merge();
            })
        );

        var reservoir = read.GetCaseOrThrow().Reservoirs[0];
        Assert.Equal((7, 7), (reservoir.MinRelease[0], reservoir.MaxRelease[0]));
    }

    [Fact]
    public void A_nameless_row_of_sum_formulas_is_left_out_with_a_warning()
    {
        var read = Read(Sample(book => book.Worksheet("hydro_plants").Cell("C4").FormulaA1 = "SUM(C2:C3)"));

        Assert.Equal([3.0, 4], read.GetCaseOrThrow().HydroPlants[0].Units.Select(group => group.MaxMW));
        Assert.Contains("left out as a row of totals", Assert.Single(read.Warnings).Message);
    }

    [Fact]
    public void A_sheet_under_a_wrong_name_is_not_passed_over_in_silence()
    {
        Assert.Contains(
            "Did you mean 'thermal_units'",
            Assert.Single(Read(Sample(book => book.Worksheet(3).Name = "thermal_unit")).Errors).Message
        );
        Assert.Equal("Fleet", Assert.Single(Read(Sample(book => book.Worksheet(3).Name = "Fleet")).Warnings).Sheet);
        Assert.Empty(Read(Sample(book => book.Worksheet(3).Name = "# Fleet")).Warnings);
    }

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused_unread()
    {
        // A part's size stands 24 bytes into its record in the archive's directory, and its name 46.
        var bytes = Sample();
        BitConverter.GetBytes(257 << 20).CopyTo(bytes, bytes.AsSpan().LastIndexOf("xl/sharedStrings.xml"u8) - 46 + 24);

        Assert.Contains("unpacks to more than 256 MB", Assert.Single(Read(bytes).Errors).Message);
    }

    [Fact]
    public void Empty_cells_to_the_left_count_against_the_limit() =>
        Assert.Contains(
            "more than 10000000 cells",
            Assert
                .Single(
                    Read(
                        Rewritten(
                            Sample(),
                            parts => parts.Single(part => part.Name == "sheet1.xml"),
                            (_, writer) =>
                                writer.Write(
                                    $"<worksheet>{string.Concat(Enumerable.Repeat("<row><c r=\"XFD1\"><v>1</v></c></row>", 700))}</worksheet>"
                                )
                        )
                    ).Errors
                )
                .Message
        );

    [Fact]
    public void What_is_not_a_workbook_says_so()
    {
        Assert.Contains("old .xls", Assert.Single(Read([0xD0, 0xCF, 0x11, 0xE0, 0]).Errors).Message);
        Assert.Contains("damaged", Assert.Single(Read(Sample()[..500]).Errors).Message);
        Assert.Contains(
            "no sheet named case",
            Assert.Single(Read(Sample(book => book.Worksheet(1).Delete())).Errors).Message
        );
    }

    private static byte[] Edited(byte[] workbook, string part, string old, string replacement) =>
        Rewritten(
            workbook,
            parts => parts.Single(entry => entry.Name == part),
            (xml, writer) =>
            {
                Assert.Contains(old, xml);
                writer.Write(xml.Replace(old, replacement));
            }
        );

    private CaseReadResult Read(byte[] bytes)
    {
        File.WriteAllBytes(files["a.xlsx"], bytes);
        return CaseReader.Read(files["a.xlsx"]);
    }
}
