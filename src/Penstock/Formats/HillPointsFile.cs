using System.Text.RegularExpressions;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Tables;
using Penstock.Physics;

namespace Penstock.Formats;

/// <summary>
/// A turbine's measurements in a CSV file or a workbook: a row for each, with its flow, net head, and efficiency or
/// power.
/// </summary>
internal sealed partial class HillPointsFile
{
    private const int MostErrors = 20;

    private static readonly Quantity Flow = new("flow", "m3/s", ["flow", "discharge", "q", "turbine_flow"]);
    private static readonly Quantity Head = new("head", "m", ["net_head", "head", "h", "hn"]);
    private static readonly Quantity Efficiency = new("efficiency", "%", ["efficiency", "eta", "η", "eff"]);
    private static readonly Quantity Power = new("power", "MW", ["power", "output", "p", "mw"]);

    private readonly string path;
    private readonly Choices choices;
    private readonly FileCache files = new("", name => TextFile.ReadBytes(name, FileLimits.Megabytes));

    public HillPointsFile(string path, Choices choices)
    {
        (this.path, this.choices) = (path, choices);
        try
        {
            Read(Open());
        }
        catch (MalformedFileException fault)
        {
            Errors.Add(fault.In(path));
        }
    }

    /// <summary>Each with its line or row.</summary>
    public List<(EfficiencyPoint Point, int Line)> Points { get; } = [];

    public List<InputProblem> Errors { get; } = [];

    /// <summary>Only headings are text here, so a guess at the code page is not among them.</summary>
    public List<InputProblem> Warnings { get; } = [];

    private static int? Find(Table table, Quantity quantity, string? named)
    {
        if (named is not null)
            return table.Column(named);
        var found = quantity
            .Headings.Select(heading =>
                Array.FindAll(table.Named, column => Bare(table.Header[column].Text) == heading)
            )
            .FirstOrDefault(columns => columns.Length > 0);
        return found is [_, var second, ..]
            ? throw new MalformedFileException(
                $"two columns could be the {quantity.Name}. Name one with --{quantity.Name}.",
                table.Sheet.At(table.Header, second)
            )
            : found?[0];
    }

    // "Net head (m)" and net_head_m are both net_head.
    private static string Bare(string heading) => Table.Fold(UnitAtEnd().Replace(heading, ""));

    [GeneratedRegex(@"(?i)\s*[(\[].*$|(?<=\S)[\s_,]+(m|m[3³][/_]?s|mw|%|pct|percent|pu|cfs|ft|kw)$")]
    private static partial Regex UnitAtEnd();

    [GeneratedRegex(@"(?i)(?<![a-z])(cfs|ft|feet|kw|hp|l/s|m[3³]/h)(?![a-z])")]
    private static partial Regex OtherUnit();

    // The heading of the flow tells the header from any title above it.
    private Table Open()
    {
        var likeliest = files.Open(path, choices.Sheet, choices.Flow, null);
        var heading = choices.Flow
            ?? likeliest
                .Sheet.Rows.Take(Table.MostRowsAboveHeader + 1)
                .Where(row => row.Filled > 2)
                .SelectMany(row => row.Cells)
                .Select(cell => cell.Text)
                .FirstOrDefault(text => Flow.Headings.Contains(Bare(text)));
        return files.Open(path, choices.Sheet, heading, null);
    }

    private void Read(Table table)
    {
        var last =
            choices.Power is null && Find(table, Efficiency, choices.Efficiency) is not null ? Efficiency : Power;
        int?[] found =
        [
            Column(table, Flow, choices.Flow),
            Column(table, Head, choices.Head),
            Column(table, last, choices.Power ?? choices.Efficiency),
        ];
        if (Errors.Count > 0 || found is not [{ } q, { } h, { } y])
            return;
        if (table.Sheet.Separator == ',')
            table.RequireHeadings();
        var rows = table
            .Body.Where(row => !(row[q].IsBlank && row[h].IsBlank && row[y].IsBlank))
            .Select(row =>
                (Row: row, Flow: Number(table, row, q), Head: Number(table, row, h), Last: Number(table, row, y))
            )
            .ToList();
        var whole = Percentages.Whole(rows.ConvertAll(row => row.Last));
        foreach (var (row, flow, head, value) in rows.Where(row => !double.IsNaN(row.Flow + row.Head + row.Last)))
        {
            var point = last == Power ? EfficiencyPoint.FromPower(flow, head, value) : new(flow, head, value / whole);
            if (flow == 0 || head == 0)
                Warnings.Add(
                    table
                        .Sheet.At(row)
                        .Locate(
                            new() { Message = "a unit without flow or head is not running, so this row is left out." },
                            path
                        )
                );
            else if (point.Efficiency <= 1)
                Points.Add((point, row.Line));
            else if (last == Power)
                Error(
                    table,
                    row,
                    y,
                    $"{Words.Number(value)} MW would be an efficiency of {Words.Number(point.Efficiency, 4)}. "
                        + "Give one unit's power in MW, its flow in m3/s and its net head in m."
                );
            else
                Error(
                    table,
                    row,
                    y,
                    $"the efficiency {Words.Number(value)} is above 1. Write all as fractions, or all as percentages."
                );
        }
    }

    private int? Column(Table table, Quantity quantity, string? named)
    {
        if (Find(table, quantity, named) is not { } column)
        {
            var (name, options) =
                quantity == Power
                    ? ("efficiency or power", "--efficiency or --power")
                    : (quantity.Name, $"--{quantity.Name}");
            var headings = Words.List(
                Array.ConvertAll(table.Named, at => Words.Quote(table.Header[at].Text)),
                most: 10
            );
            Error(
                table,
                table.Header,
                null,
                $"no column is headed {name}. Name it with {options}; the headings are {headings}."
            );
            return null;
        }

        // A unit stands in the heading, or in a row of its own below.
        foreach (var row in table.Sheet.Rows.SkipWhile(row => row != table.Header).Take(2))
        {
            if (OtherUnit().Match(row[column].Text) is { Success: true } unit)
                Error(
                    table,
                    row,
                    column,
                    $"the {quantity.Name} is in {unit.Value}. Convert it to {quantity.Unit}, in which a hill "
                        + "curve is stated."
                );
        }

        return column;
    }

    private double Number(Table table, Row row, int column)
    {
        var cell = row[column];
        var number = table.Numerals.Read(row[column], choices.DecimalMark);
        if (number is >= 0 and <= CaseLimits.Magnitude)
            return number.Value;
        Error(
            table,
            row,
            column,
            cell.IsBlank ? "the cell is empty. Give it a value, or remove the row."
                : number is not null
                    ? $"{Words.Quote(cell.Text)} must be from 0 to {Words.Number(CaseLimits.Magnitude)}."
                : Numerals.Doubt(cell, "--decimal-mark")
                    ?? $"{Words.Quote(cell.Text)} is not a number. Write digits alone, without a unit."
        );
        return double.NaN;
    }

    private void Error(Table table, Row row, int? column, string message)
    {
        if (Errors.Count < MostErrors)
            Errors.Add(
                table
                    .Sheet.At(row, column)
                    .Locate(new() { Field = column is { } at ? table.Header[at].Text : null, Message = message }, path)
            );
    }

    /// <summary>What the user has said of the file. A column that is not named is found by its heading.</summary>
    public sealed record Choices(
        string? Sheet = null,
        string? Flow = null,
        string? Head = null,
        string? Efficiency = null,
        string? Power = null,
        char? DecimalMark = null
    );

    private sealed record Quantity(string Name, string Unit, string[] Headings);
}
