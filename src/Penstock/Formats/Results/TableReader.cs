using System.Collections.Immutable;
using System.Globalization;
using Penstock.Cases;

namespace Penstock.Formats.Results;

/// <summary>One result table with its rows matched to a case's items and periods. Faults are logged, and reading goes on.</summary>
internal sealed class TableReader
{
    private const int MostErrors = 50;

    private readonly ResultTable table;
    private readonly string path;
    private readonly List<InputProblem> errors;
    private readonly int errorsBefore;
    private readonly List<string[]> items;
    private readonly Row?[][] rows;
    private readonly Dictionary<string, int> columns = [];
    private Row? header;

    public TableReader(ResultTable table, string path, Case @case, List<InputProblem> errors)
    {
        (this.table, this.path, this.errors, errorsBefore) = (table, path, errors, errors.Count);
        items = [.. table.Items(@case)];
        rows = [.. items.Select(_ => new Row?[@case.Periods])];
        if (items.Count == 0) return;
        try
        {
            (header, var body) = CsvFile.Read(path, ResultTable.Period);
            if (table.Keys.Append(ResultTable.Period).Select(ColumnAt).ToList().Contains(-1)) return;
            Match(body, @case.Periods);
            ReportMissingRows();
        }
        catch (MalformedFileException fault)
        {
            errors.Add(fault.In(path));
        }
    }

    public ImmutableArray<double> Numbers(int item, string column) => Read(item, column, cell => Parse(cell), "a finite number with a decimal point");

    public ImmutableArray<bool> Flags(int item, string column) => Read<bool>(item, column, cell => cell.Trim().ToUpperInvariant() switch
    {
        "TRUE" => true,
        "FALSE" => false,
        _ => Parse(cell) switch { 1 => true, 0 => false, _ => null },
    }, "0 or 1");

    /// <summary>A column that no rule depends on; empty unless it has a number in every period.</summary>
    public ImmutableArray<double> OptionalNumbers(int item, string column)
    {
        var at = Array.IndexOf(header?.Cells ?? [], column);
        var numbers = rows[item].Select(row => Parse(row?.Cells.ElementAtOrDefault(at))).OfType<double>().ToImmutableArray();
        return numbers.Length == rows[item].Length ? numbers : [];
    }

    private static double? Parse(string? cell) =>
        double.TryParse(cell.AsSpan().Trim(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    private ImmutableArray<T> Read<T>(int item, string column, Func<string, T?> parse, string expected)
        where T : struct
    {
        if (ColumnAt(column) < 0) return [];
        return [.. rows[item].Select(row =>
        {
            if (row is null) return default;
            if (parse(Cell(row, column)) is { } value) return value;
            Error(row.Line, items[item], column, $"expected {expected}, but found {Words.Quote(Cell(row, column))}.");
            return default;
        })];
    }

    private string Cell(Row row, string column) => row.Cells.ElementAtOrDefault(ColumnAt(column)) ?? "";

    // -1 for a column that is missing, which is reported once.
    private int ColumnAt(string column)
    {
        if (header is null) return -1;
        if (columns.TryGetValue(column, out var at)) return at;
        at = Array.IndexOf(header.Cells, column);
        if (at < 0) Error(header.Line, null, column, $"the column is missing.{(Spelling.Nearest(column, header.Cells) is [var near] ? $" Is it {Words.Quote(near)}?" : "")}");
        else if (Array.LastIndexOf(header.Cells, column) != at) Error(header.Line, null, column, "two columns have this name. Keep one.");
        return columns[column] = at;
    }

    private void Match(IEnumerable<Row> body, int periods)
    {
        var positions = items.Index().ToDictionary(item => (item.Item[0], item.Item.ElementAtOrDefault(1)), item => item.Index);
        var names = items.Select(item => item[0]).ToHashSet();
        HashSet<(string, string?)> unknown = [];
        foreach (var row in body)
        {
            var name = Cell(row, table.Keys[0]);
            var unit = table.Keys is [_, var second] ? Cell(row, second) : null;
            if (!names.Contains(name)) name = name.Trim();
            if (Parse(unit) is { } number) unit = Words.Number(number);
            var period = Cell(row, ResultTable.Period);

            if (!positions.TryGetValue((name, unit), out var item))
            {
                if (!unknown.Add((name, names.Contains(name) ? unit : null))) continue;
                if (names.Contains(name)) Error(row.Line, [name], table.Keys[1], $"the plant has no unit {Words.Quote(unit!)}. Its units are numbered from 1.");
                else if (!IsFull) Error(row.Line, null, table.Keys[0], $"the case has no {table.Keys[0]} named {Words.Quote(name)}. {Spelling.Advice(name, names)}");
            }
            else if (Parse(period) is not { } t || !double.IsInteger(t) || t < 1 || t > periods)
            {
                Error(row.Line, items[item], ResultTable.Period, $"expected a period from 1 to {periods}, but found {Words.Quote(period)}.");
            }
            else if (rows[item][(int)t - 1] is { } first)
            {
                Error(row.Line, items[item], null, $"period {(int)t} is a duplicate of line {first.Line}. Keep one row.");
            }
            else
            {
                rows[item][(int)t - 1] = row;
                if (row.Cells.Skip(header!.Cells.Length).Any(cell => !string.IsNullOrWhiteSpace(cell)))
                    Error(row.Line, items[item], null, "the row has more cells than the header. Write numbers with a decimal point and no thousands separator.");
            }
        }
    }

    private void ReportMissingRows()
    {
        foreach (var (item, found) in items.Zip(rows))
        {
            var missing = Enumerable.Range(1, found.Length).Where(period => found[period - 1] is null).Select(period => $"{period}").ToList();
            if (missing.Count > 0) Error(null, item, null, $"the row is missing for period{(missing.Count > 1 ? "s" : "")} {Words.List(missing, most: 5)}.");
        }
    }

    private bool IsFull => errors.Count - errorsBefore > MostErrors;

    private void Error(int? line, string[]? item, string? column, string message)
    {
        if (IsFull) return;
        errors.Add(errors.Count - errorsBefore == MostErrors
            ? new() { File = path, Message = $"only the first {MostErrors} errors in this table are shown." }
            : new() { File = path, Line = line, Item = item is null ? null : string.Join(" unit ", item), Field = column, Message = message });
    }
}
