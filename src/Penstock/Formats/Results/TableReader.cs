using System.Collections.Immutable;
using System.Text;
using Penstock.Cases;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats.Results;

/// <summary>
/// One result table with its rows matched to a case's items and periods. Faults are logged, and reading goes on.
/// </summary>
internal sealed class TableReader
{
    private const int MostErrors = 50;
    private const int MostMegabytes = 1000;

    // The code pages of Windows, the likeliest first.
    private static readonly string[] CodePages =
    [
        "1252",
        "1250",
        "1251",
        "1253",
        "1254",
        "1255",
        "1256",
        "1257",
        "1258",
        "874",
        "932",
        "936",
        "949",
        "950",
    ];

    private readonly ResultTable table;
    private readonly string path;
    private readonly char? decimalMark;
    private readonly List<InputProblem> errors;
    private readonly int errorsBefore;
    private readonly List<string[]> items;
    private readonly Row?[][] rows;
    private readonly Dictionary<string, int> columns = [];
    private readonly Table? file;

    public TableReader(ResultTable table, string path, Case @case, List<InputProblem> errors, char? decimalMark = null)
    {
        this.table = table;
        this.path = path;
        this.errors = errors;
        errorsBefore = errors.Count;
        this.decimalMark = decimalMark;
        items = [.. table.Items(@case)];
        rows = [.. items.Select(_ => new Row?[@case.Periods])];
        if (items.Count == 0)
            return;
        try
        {
            var bytes = TextFile.ReadBytes(path, MostMegabytes);
            var sheet = new CsvText(path, TextFile.Decode(bytes, _ => CodePageOf(bytes)), long.MaxValue).SheetWith(
                ResultTable.Period
            );
            file =
                Table.HeaderIn(sheet.Rows, ResultTable.Period) is { } header && Table.Holds(header, ResultTable.Period)
                    ? new(sheet, header)
                    : throw new MalformedFileException(
                        $"there is no header with a column named {ResultTable.Period}.",
                        1
                    );
            if (table.Keys.Append(ResultTable.Period).Select(ColumnAt).ToList().Contains(-1))
                return;
            Match(file, @case.Periods);
            ReportMissingRows();
        }
        catch (MalformedFileException fault)
        {
            errors.Add(fault.In(path));
        }
    }

    public ImmutableArray<double> Numbers(int item, string column) => Read(item, column, Parse, "a finite number");

    public ImmutableArray<bool> Flags(int item, string column) =>
        Read(
            item,
            column,
            cell =>
                Tables.Cell.Truth(cell.Text)
                ?? Parse(cell) switch
                {
                    1 => true,
                    0 => false,
                    _ => (bool?)null,
                },
            "0 or 1"
        );

    /// <summary>A column that no rule depends on; empty unless it has a number in every period.</summary>
    public ImmutableArray<double> OptionalNumbers(int item, string column) =>
        SparseNumbers(item, column) is var numbers && numbers.Any(double.IsNaN) ? [] : numbers;

    /// <summary>The same with NaN in each period that has no number; empty if none has one.</summary>
    public ImmutableArray<double> SparseNumbers(int item, string column)
    {
        if (file?.Has(column) != true)
            return [];
        var numbers = rows[item]
            .Select(row => (row is null ? null : Parse(Cell(row, column))) ?? double.NaN)
            .ToImmutableArray();
        return numbers.All(double.IsNaN) ? [] : numbers;
    }

    // The mark that is named settles doubts only, since a spreadsheet may have saved just one of the folder's tables.
    private double? Parse(Cell cell) => file!.Numerals.Read(cell, null) ?? file.Numerals.Read(cell, decimalMark);

    // The names are known from the case, so the right code page is the one that spells them.
    private Encoding? CodePageOf(byte[] bytes)
    {
        var names = items
            .Select(item => Accents.Compose(item[0]))
            .Where(name => !Ascii.IsValid(name))
            .Distinct()
            .Take(20)
            .ToList();
        return CodePages
            .Select(TextFile.CodePage)
            .MaxBy(page =>
                names.Count(name =>
                    page!.GetBytes(name) is var spelt
                    && page.GetString(spelt) == name
                    && bytes.AsSpan().IndexOf(spelt) >= 0
                )
            );
    }

    private ImmutableArray<T> Read<T>(int item, string column, Func<Cell, T?> parse, string expected)
        where T : struct
    {
        if (ColumnAt(column) < 0)
            return [];
        return
        [
            .. rows[item]
                .Select(row =>
                {
                    if (row is null)
                        return default;
                    if (parse(Cell(row, column)) is { } value)
                        return value;
                    Error(
                        row.Line,
                        items[item],
                        column,
                        (Parse(Cell(row, column)) is null ? Numerals.Doubt(Cell(row, column), "--decimal-mark") : null)
                            ?? $"expected {expected}, but found {Words.Quote(Cell(row, column).Text)}."
                    );
                    return default;
                }),
        ];
    }

    private Cell Cell(Row row, string column) => row[ColumnAt(column)];

    // -1 for a column that is missing, which is reported once.
    private int ColumnAt(string column)
    {
        if (file is null)
            return -1;
        if (columns.TryGetValue(column, out var at))
            return at;
        var headings = Array.ConvertAll(file.Header.Cells, cell => CellTree.Key(cell.Text));
        at = Array.IndexOf(headings, column);
        if (at < 0)
            Error(
                file.Header.Line,
                null,
                column,
                "the column is "
                    + $"missing.{(Spelling.Nearest(column, headings) is [var near] ? $" Is it {Words.Quote(near)}?" : "")}"
            );
        else if (Array.LastIndexOf(headings, column) != at)
            Error(file.Header.Line, null, column, "two columns have this name. Keep one.");
        return columns[column] = at;
    }

    private void Match(Table source, int periods)
    {
        var positions = items
            .Index()
            .ToDictionary(item => (item.Item[0], item.Item.ElementAtOrDefault(1)), item => item.Index);
        var names = items.Select(item => item[0]).ToHashSet();
        var byComposed = names.ToLookup(Accents.Compose);
        HashSet<(string, string?)> unknown = [];
        foreach (var row in source.Body)
        {
            var named = Cell(row, table.Keys[0]);
            var period = Cell(row, ResultTable.Period);
            var name =
                CsvFile.Unguarded(named.Raw) is var plain && names.Contains(plain) ? plain
                : names.Contains(named.Raw) ? named.Raw
                : byComposed[Accents.Compose(named.Text)].FirstOrDefault(named.Text);
            var unit =
                table.Keys is [_, var second] && Cell(row, second) is var cell
                    ? Parse(cell) is { } number
                        ? Words.Number(number)
                        : cell.Text
                    : null;

            if (!positions.TryGetValue((name, unit), out var item))
            {
                if (!unknown.Add((name, names.Contains(name) ? unit : null)))
                    continue;
                if (names.Contains(name))
                    Error(
                        row.Line,
                        [name],
                        table.Keys[1],
                        $"the plant has no unit {Words.Quote(unit!)}. Its units are numbered from 1."
                    );
                else if (!IsFull)
                    Error(
                        row.Line,
                        null,
                        table.Keys[0],
                        $"the case has no {table.Keys[0]} named {Words.Quote(name)}. {Spelling.Advice(name, names)}"
                    );
            }
            else if (Parse(period) is not { } t || !double.IsInteger(t) || t < 1 || t > periods)
            {
                Error(
                    row.Line,
                    items[item],
                    ResultTable.Period,
                    $"expected a period from 1 to {periods}, but found {Words.Quote(period.Text)}."
                );
            }
            else if (rows[item][(int)t - 1] is { } first)
            {
                Error(
                    row.Line,
                    items[item],
                    null,
                    $"period {(int)t} is a duplicate of line {first.Line}. Keep one row."
                );
            }
            else
            {
                rows[item][(int)t - 1] = row;
                if (row.Cells.Skip(source.Named[^1] + 1).Any(cell => !cell.IsBlank))
                    Error(
                        row.Line,
                        items[item],
                        null,
                        "the row has more cells than the header. Name each column, and quote any number that "
                            + "holds a comma."
                    );
            }
        }
    }

    private void ReportMissingRows()
    {
        foreach (var (item, found) in items.Zip(rows))
        {
            var missing = Enumerable
                .Range(1, found.Length)
                .Where(period => found[period - 1] is null)
                .Select(period => $"{period}")
                .ToList();
            if (missing.Count > 0)
                Error(
                    null,
                    item,
                    null,
                    $"the row is missing for period{(missing.Count > 1 ? "s" : "")} {Words.List(missing, most: 5)}."
                );
        }
    }

    private bool IsFull => errors.Count - errorsBefore > MostErrors;

    private void Error(int? line, string[]? item, string? column, string message)
    {
        if (IsFull)
            return;
        errors.Add(
            errors.Count - errorsBefore == MostErrors
                ? new() { File = path, Message = $"only the first {MostErrors} errors in this table are shown." }
                : new()
                {
                    File = path,
                    Line = line,
                    Item = item is null ? null : string.Join(" unit ", item),
                    Field = column,
                    Message = message,
                }
        );
    }
}
