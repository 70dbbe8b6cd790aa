using System.Drawing;
using System.IO.Compression;
using Penstock.Cases;
using Penstock.Formats.Results;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Penstock.Reports;

/// <summary>
/// <c>results.xlsx</c>: a summary, totals, and a sheet of periods by items for each quantity. A name is a text cell,
/// never a formula.
/// </summary>
internal sealed class Workbook(Outcome outcome, Spreadsheet book)
{
    private const int ColumnsInExcel = 16_384;

    private readonly string[] timeHeadings =
        outcome.Times.Length == 0 ? ["Period", "From, h", "To, h"] : ["Period", "From", "To", "UTC offset"];
    private readonly StyleId moment = book.AddStyle(new() { Format = NumberFormat.Custom("yyyy-mm-dd hh:mm") });
    private readonly StyleId date = book.AddStyle(new() { Format = NumberFormat.Custom("yyyy-mm-dd") });
    private readonly StyleId right = book.AddStyle(new() { Alignment = { Horizontal = HorizontalAlignment.Right } });
    private readonly StyleId title = book.AddStyle(new() { Font = { Bold = true, Size = 14 } });
    private readonly StyleId heading = book.AddStyle(
        new()
        {
            Font = { Bold = true, Color = Color.White },
            Fill = { Color = Color.FromArgb(0x0b, 0x52, 0x7e) },
            Alignment = { Horizontal = HorizontalAlignment.Right },
        }
    );
    private readonly StyleId amount = book.AddStyle(new() { Format = NumberFormat.Custom("#,##0.00") });
    private readonly StyleId whole = book.AddStyle(new() { Format = NumberFormat.Custom("#,##0") });
    private readonly StyleId percent = book.AddStyle(new() { Format = NumberFormat.Custom("0.000%") });

    public static void Write(Outcome outcome, Stream file)
    {
        Fill(outcome, file).GetAwaiter().GetResult();
        using var archive = new ZipArchive(file, ZipArchiveMode.Update, leaveOpen: true)
        {
            Comment = ReportFile.WorkbookMark,
        };
    }

    private static async Task Fill(Outcome outcome, Stream file)
    {
        await using var book = await Spreadsheet.CreateNewAsync(file);
        var workbook = new Workbook(outcome, book);
        await workbook.AddSummary();
        await workbook.AddTotals("Totals by plant", byDay: false);
        await workbook.AddTotals("Totals by day", byDay: true);
        foreach (var (name, unit, table, column) in Quantities(outcome.Case.Units))
            await workbook.AddSheets(
                name,
                unit,
                [.. outcome.Names(table).Zip(outcome.Column(table, column))],
                isFlag: column == "on"
            );
        await workbook.AddSheets("Pumping", "MW", outcome.PumpsMW(), isFlag: false);
        await workbook.AddSheets(
            "Reserve",
            "MW of headroom",
            [.. Sections.Reserves.All(outcome).Select(x => (x.Name, x.HeldMW))],
            isFlag: false
        );
        await workbook.AddSheets(
            "Breaches",
            "beyond each soft limit",
            [
                .. outcome
                    .Breaches()
                    .Select(used => ($"{used.Name}, {used.Breach.Unit}".TrimEnd(',', ' '), used.Amounts)),
            ],
            isFlag: false
        );
        await book.FinishAsync();
    }

    private static (string Name, string Unit, ResultTable Table, string Column)[] Quantities(WaterUnits units) =>
        [
            ("Thermal power", "MW", ResultTable.Thermal, "power_mw"),
            ("Thermal on", "1 while running", ResultTable.Thermal, "on"),
            ("Fuel", "per hour", ResultTable.Thermal, "fuel_per_h"),
            ("Hydro power", "MW", ResultTable.Hydro, "power_mw"),
            ("Hydro on", "1 while running", ResultTable.Hydro, "on"),
            ("Hydro flow", units.Flow, ResultTable.Hydro, "flow"),
            ("Renewable power", "MW", ResultTable.Renewables, "power_mw"),
            ("Bought", "MW", ResultTable.Markets, "bought_mw"),
            ("Sold", "MW", ResultTable.Markets, "sold_mw"),
            ("Purchase price", "per MWh", ResultTable.Markets, "buy_price"),
            ("Sale price", "per MWh", ResultTable.Markets, "sell_price"),
            ("Volume", $"{units.Volume} at the period's end", ResultTable.Reservoirs, "volume"),
            ("Level", "m at the period's end", ResultTable.Reservoirs, "forebay_m"),
            ("Spill", units.Flow, ResultTable.Reservoirs, "spill"),
            ("Water value", $"cost per {units.Volume}", ResultTable.Reservoirs, "water_value"),
            ("Waterway flow", units.Flow, ResultTable.Waterways, "flow"),
            ("Demand", "MW", ResultTable.Buses, "demand_mw"),
            ("Shortage", "MW", ResultTable.Buses, "shortage_mw"),
            ("Price", "cost per MWh", ResultTable.Buses, "price"),
            ("Line flow", "MW", ResultTable.Lines, "flow_mw"),
            ("Branch flow", "MW at the first bus", ResultTable.Branches, "from_mw"),
            ("Branch loss", "MW", ResultTable.Branches, "loss_mw"),
            .. from component in Components.Scheduled
            from column in component.TableColumns
            select (Outcome.Title(component, column), column.Caption, ResultTable.Of(component), column.Name),
        ];

    private static Cell Number(double? value, StyleId? style) =>
        new(value is { } number && double.IsFinite(number) ? number : (double?)null, style);

    // XML cannot hold control characters.
    private static Cell Text(string text, StyleId? style = null) => new(Words.Printable(text), style);

    private async Task AddSummary()
    {
        var options = new WorksheetOptions();
        var costs = outcome.Audit.Costs;
        var verdict = Headlines.Verdict(outcome);
        options.Column(1).Width = options.Column(2).Width = 26;
        await book.StartWorksheetAsync("Summary", options);
        Cell[][] rows =
        [
            [Text(Headlines.Title(outcome.Case), title)],
            [Text(Headlines.Subtitle(outcome))],
            [],
            outcome.IsProducer
                ? [Text("Profit"), Number(costs.Profit, amount)]
                : [Text("Cost within the horizon"), Number(costs.Operating, amount)],
            [
                Text($"{(outcome.IsProducer ? "Profit" : "Cost")} after water"),
                Number(outcome.AfterWater(costs.Total), amount),
            ],
            [],
            [Text("Total cost"), Number(costs.Total, amount)],
            .. Headlines
                .CostParts(outcome)
                .Select(part => new[] { Text("  " + part.Label), Number(part.Amount, amount) }),
            [Text("Proven bound"), Number(outcome.Run.Bound, amount)],
            [Text("Proven gap"), Number(outcome.Gap, percent), Text(Headlines.Gap(outcome).Text)],
            [Text(verdict.Label), Text(verdict.Figure), Text(verdict.Text)],
            [],
            .. Headlines
                .Supply(outcome)
                .Trade.Where(figure =>
                    figure.IsShown
                    && !(outcome.IsProducer && figure.Name.StartsWith("profit", StringComparison.Ordinal))
                )
                .Select(figure => new[] { Text(Words.Capitalised(figure.Label)), Number(figure.Value, amount) }),
            .. Headlines.Warnings(outcome).Select(warning => new[] { Text("Warning"), Text(warning) }),
        ];
        foreach (var row in rows)
            await book.AddRowAsync(row);
    }

    // By day it has a row for each day and plant, which a pivot table can lay out in any way.
    private async Task AddTotals(string name, bool byDay)
    {
        var totals = outcome.Totals;
        if (totals.Plants.Length == 0)
            return;
        string[] headings =
        [
            .. byDay ? ["Day"] : Array.Empty<string>(),
            "Plant",
            .. totals.Quantities.Select(x => x.Heading),
        ];
        var options = new WorksheetOptions { FrozenRows = 2 };
        foreach (var (c, text) in headings.Index())
            options.Column(c + 1).Width = text == "Plant" ? 26 : Math.Max(16, text.Length + 3);
        await book.StartWorksheetAsync(name, options);
        await Add([Text($"{name}. {totals.Note}", title)]);
        await Add([.. headings.Select(text => Text(text, heading))]);
        foreach (var (d, periods) in (byDay ? totals.Days : [totals.Horizon]).Index())
        {
            Cell[] day = !byDay
                ? []
                : [outcome.Times is [] ? Number(d + 1, null) : new(outcome.Times[periods.First].Date, date)];
            foreach (var (p, plant) in totals.Plants.Index())
                await Add([
                    .. day,
                    Text(plant),
                    .. totals.Quantities.Select(x => Number(x.Sum(p, periods), x.Decimals > 0 ? amount : whole)),
                ]);
        }
    }

    private ValueTask Add(Cell[] row) => book.AddRowAsync(row);

    private async Task AddSheets(string name, string unit, (string Name, double[] Values)[] items, bool isFlag)
    {
        if (!items.Any(item => item.Values.Any(double.IsFinite)))
            return;
        foreach (var (k, part) in items.Chunk(ColumnsInExcel - timeHeadings.Length).Index())
            await AddSheet(k == 0 ? name : $"{name} {k + 1}", unit, part, isFlag);
    }

    private async Task AddSheet(string name, string unit, (string Name, double[] Values)[] items, bool isFlag)
    {
        var options = new WorksheetOptions { FrozenRows = 2, FrozenColumns = timeHeadings.Length };
        if (outcome.Times.Length > 0)
            (options.Column(2).Width, options.Column(3).Width, options.Column(4).Width) = (17, 17, 12);
        foreach (var (i, item) in items.Index())
            options.Column(timeHeadings.Length + 1 + i).Width = Math.Clamp(item.Name.Length + 3, 12, 40);
        await book.StartWorksheetAsync(name, options);
        await Add([Text($"{name}, {unit}", title)]);
        await Add([.. timeHeadings.Concat(items.Select(item => item.Name)).Select(text => Text(text, heading))]);
        for (var t = 0; t < outcome.Case.Periods; t++)
            await Add([
                Number(t + 1, null),
                .. When(t),
                .. items.Select(item => Number(item.Values[t], isFlag ? null : amount)),
            ]);
    }

    // A date cell has no zone, so the start's offset stands beside it and tells the halves of a repeated hour apart.
    private Cell[] When(int period) =>
        outcome.Times.Length == 0
            ? [Number(outcome.Hours[period], null), Number(outcome.Hours[period + 1], null)]
            :
            [
                new(outcome.Times[period].DateTime, moment),
                new(outcome.Times[period + 1].DateTime, moment),
                Text($"{outcome.Times[period]:zzz}", right),
            ];
}
