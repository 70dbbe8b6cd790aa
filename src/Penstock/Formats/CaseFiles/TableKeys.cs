using System.Collections.Immutable;
using System.Globalization;
using Penstock.Cases;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>A mapping that names a table, or columns of one, in place of the values themselves.</summary>
internal sealed class TableKeys
{
    /// <summary>Any of these keys makes a mapping the name of a table.</summary>
    public static readonly string[] Naming = ["file", "sheet", "column", "columns"];

    public static Section Reference { get; } =
        new([
            new("file", Kind.Text, "", "A CSV file or a workbook, relative to the case"),
            new("sheet", Kind.Text, "", "The sheet, if the workbook has several"),
            new("column", Kind.Text, "", "The heading of a series, or of any other list"),
            new("columns", Kind.List(Kind.Text), "", "The headings of the numbers of points, or of an ensemble"),
            new("time_column", Kind.Text, "", "The heading of the dates, or none to have them ignored"),
            new("period_h", Kind.Hours, "h", "The length of the table's numbered periods"),
            new("where", Kind.ByName(Kind.Text), "", "Only the rows that have these values under these headings"),
            new("scale", Kind.Number, "", "A factor on each number"),
            new("offset", Kind.Number, "", "What is then added to it"),
            FileKeys.TimeZone,
            .. FileKeys.Settings,
        ]);

    private readonly Fields f;
    private readonly FileCache files;
    private readonly Dialect dialect;
    private readonly Xlsx? home;
    private readonly string caseFolder;
    private readonly string? sheet;
    private readonly string? timeColumn;
    private readonly string[] columns;
    private readonly IReadOnlyDictionary<string, string> where;
    private readonly (double Scale, double Offset)? conversion;

    /// <param name="value">The mapping, or a file's name alone.</param>
    /// <param name="home">The workbook that is meant if no file is named.</param>
    /// <param name="files">The case's files.</param>
    public TableKeys(Value value, Xlsx? home, FileCache files)
    {
        f = value.Fields(Reference);
        this.home = home;
        this.files = files;
        File = f["file"]?.FileName();
        caseFolder = files.FolderAt(value.Location);
        sheet = f.Get<string>("sheet");
        timeColumn = f.Get<string>("time_column");
        dialect = FileKeys.ReadDialect(f, files.Dialect);
        columns = f.Get<string>("column") is { } one ? [one] : [.. f.Get<ImmutableArray<string>?>("columns") ?? []];
        if (f["column"] is not null)
            f["columns"]?.Refuse("cannot stand beside column. Keep one.");
        where = f.Get<IReadOnlyDictionary<string, string>>("where") ?? ImmutableDictionary<string, string>.Empty;
        if (f["scale"] is not null || f["offset"] is not null)
            conversion = (f.Get<double?>("scale") ?? 1, f.Get<double>("offset"));
        if (f["period_h"] is { } length)
            dialect = dialect with { PeriodLength = ReadPeriodLength(length) };
    }

    /// <summary>Null for a sheet of the workbook that holds the mapping.</summary>
    public string? File { get; }

    public static bool Describes(Node node) =>
        node is MapNode map && map.Entries.Any(entry => Naming.Contains(entry.Key));

    public static ScalarNode NumberAt(SourceLocation location, double number) =>
        new(location, number.ToString("R", CultureInfo.InvariantCulture), isQuoted: false);

    /// <summary>scale × value + offset. A value that is left out stays so.</summary>
    public static Node Converted(Node node, double scale, double offset)
    {
        if (node is FaultNode or ScalarNode { IsNull: true })
            return node;
        return NumberText.TryRead(node, NumberKind.UpperLimit, out var number)
            ? NumberAt(node.Location, scale * number + offset)
            : new FaultNode(node.Location, NumberText.Fault((ScalarNode)node, NumberKind.Finite));
    }

    /// <summary>One column's values for the periods; null if the reason why there are none has been logged.</summary>
    /// <exception cref="MalformedFileException">The table cannot give them.</exception>
    public List<Node>? Series()
    {
        if (f["columns"] is { } several)
            several.Refuse("gives several numbers a row, but a series has one. Use column.");
        else
            f.Required("column", "Name the column that holds the series.");
        if (f["column"] is null || Open(columns[0]) is not { } table)
            return null;
        return Series(table, table.Column(columns[0]), files.PeriodRows(table, dialect, timeColumn));
    }

    /// <summary>A series from each column that is named, or else from each that does not say when.</summary>
    /// <inheritdoc cref="Series()"/>
    public List<Node>? EachSeries()
    {
        if (Open(columns.FirstOrDefault() ?? timeColumn ?? "period") is not { } table)
            return null;
        if (columns is [])
            table.RequireHeadings();
        var rows = files.PeriodRows(table, dialect, timeColumn);
        var chosen = columns is []
            ? table.Named.Where(column => !rows.Labels.Contains(column) && !Table.IsRemark(table.Header[column].Text))
            : columns.Select(table.Column);
        return rows.Shares is null
            ? null
            :
            [
                .. chosen.Select(column => new ListNode(
                    table.Sheet.At(table.Header, column),
                    Series(table, column, rows)!
                )),
            ];
    }

    /// <summary>
    /// The items of any list. A column of a table that has dates, periods or a row for each period is a series in which
    /// an empty cell is a null.
    /// Otherwise it is as <see cref="Rows"/>.
    /// </summary>
    /// <inheritdoc cref="Series()"/>
    public List<Node>? Items()
    {
        if (f["column"] is null || Open(columns[0]) is not { } table)
            return Rows(areNamed: false);
        return table.Body.Count == files.Horizon.Periods || PeriodRows.AreLabelled(table, timeColumn)
            ? Series(table, table.Column(columns[0]), files.PeriodRows(table, dialect, timeColumn), mayBeBlank: true)
            : Rows(areNamed: false);
    }

    /// <summary>Numbers that do not vary with time, such as those of a polynomial.</summary>
    /// <inheritdoc cref="Series()"/>
    public List<Node>? Coefficients()
    {
        if (f["column"] is null || Open(columns[0]) is not { } table || timeColumn == PeriodRows.NoColumn)
            return Rows(areNamed: false);
        return PeriodRows.LabelIn(table, timeColumn, table.Column(columns[0])) is { } label
            ? throw new MalformedFileException(
                $"the rows have dates or periods under {Words.Quote(table.Header[label].Text)}, but this key takes "
                    + "coefficients, which hold in every period, and no series. If the column does hold coefficients, "
                    + $"say time_column: {PeriodRows.NoColumn}.",
                table.Sheet.At(table.Header, label)
            )
            : Rows(areNamed: false);
    }

    /// <summary>Values of the time before period 1, in the order of their rows.</summary>
    /// <inheritdoc cref="Series()"/>
    public List<Node>? PastValues()
    {
        if (
            f["column"] is not null
            && timeColumn != PeriodRows.NoColumn
            && Open(columns[0]) is { } table
            && new TimeColumns(table, timeColumn) is var times
            && (times.Date ?? times.Unread) is { } dates
        )
            files.Warn(
                "these dates are not used: every row counts as a step before period 1, with the latest last. "
                    + $"Confirm that with time_column: {PeriodRows.NoColumn}.",
                table.Sheet.At(table.Header, dates)
            );
        return Rows(areNamed: false);
    }

    /// <summary>
    /// An item for each row: one cell, a list of the cells in some columns, or a mapping from the headings.
    /// </summary>
    /// <inheritdoc cref="Series()"/>
    public List<Node>? Rows(bool areNamed)
    {
        if (Open(columns.FirstOrDefault() ?? (areNamed ? "name" : null)) is not { } table)
            return null;
        if (f["column"] is null)
            (f["scale"] ?? f["offset"])?.Refuse(
                "converts the numbers of one column, but this names several. Remove it."
            );
        if (columns is [])
        {
            if (table.Body.Count == 0)
                files.Warn("there are no rows below the header, so the list is empty.", table.Sheet.At(table.Header));
            files.Use(table.Body.Sum(row => (long)row.Cells.Length));
            return CellTree.Items(table, dialect.DecimalMark, areNamed, files.Warn);
        }

        table.RequireRows();
        if (table.Sheet.Separator == ',')
            table.RequireHeadings();
        files.Use((long)table.Body.Count * columns.Length);
        var at = Array.ConvertAll(columns, table.Column);
        var rows = table.Body[
            ..(1 + table.Body.FindLastIndex(row => Array.Exists(at, column => !row[column].IsBlank)))
        ];
        if (rows.Count == 0)
            files.Warn("this column has no values, so the list is empty.", table.Sheet.At(table.Header, at[0]));
        if (Totals.AreLast(table, rows, at, dialect.DecimalMark))
            files.Warn(Totals.Warning, table.Sheet.At(rows[^1]));
        return rows.ConvertAll(row =>
            f["column"] is null
                ? new ListNode(table.Sheet.At(row, at[0]), [.. at.Select(column => Cell(table, row, column))])
                : Converted(Cell(table, row, at[0]))
        );
    }

    private static TimeSpan? ReadPeriodLength(Value length)
    {
        var hours = Kind.Hours.Read(length);
        if (hours is >= 1.0 / 3600 and <= 24)
            return TimeSpan.FromSeconds((long)Math.Round(3600 * hours));
        length.Refuse("must be from a second to a day, such as 30min.");
        return null;
    }

    private Node Converted(Node node) => conversion is var (scale, offset) ? Converted(node, scale, offset) : node;

    private Table? Open(string? column)
    {
        if ((conversion is var (scale, offset) && double.IsNaN(scale + offset)) || where.Values.Contains(""))
            return null;
        var table = OpenWhole(column);
        foreach (var (heading, value) in where)
            table = table is null ? null : files.Where(table, heading, value);
        return table;
    }

    private Table? OpenWhole(string? column)
    {
        if (File is null && home is null)
            f.Required("file", "Name a CSV file or a workbook, relative to the case.");
        return File == "" || columns.Contains("") ? null
            : File is not null ? files.Open(File, sheet, column, dialect.CodePage, caseFolder)
            : home is not null ? files.Open(home, sheet, column)
            : null;
    }

    private Node Cell(Table table, Row row, int column) =>
        row[column].IsBlank
            ? new FaultNode(
                table.Sheet.At(row, column),
                $"the cell under {Words.Quote(table.Header[column].Text)} is empty. Give it a value, 0 if that "
                    + "is meant."
            )
            : CellTree.Of(table.Sheet, row, column, table.Numerals, dialect.DecimalMark, isText: true);

    private List<Node>? Series(Table table, int column, PeriodRows rows, bool mayBeBlank = false)
    {
        if (rows.Shares is not { } shares)
            return null;
        rows.RequireNoSkippedTime(column);

        // Columns that stand side by side need not be equally long.
        if (rows.IsByOrder && !mayBeBlank)
            shares = shares[..(1 + Array.FindLastIndex(shares, share => !share[0].Row[column].IsBlank))];
        files.Use(rows.Shares.Sum(share => (long)share.Length));
        if (files.Horizon.Periods is { } periods && shares.Length != periods)
            throw new MalformedFileException(
                $"the column has {Words.Count(shares.Length, "row")} for {Words.Count(periods, "period")}. "
                    + "Give one row a period, or give the rows dates and the case a start.",
                table.Sheet.At(table.Header, column)
            );
        if (
            rows.IsByOrder
            && Totals.AreLast(table, [.. shares.Select(share => share[0].Row)], [column], dialect.DecimalMark)
        )
            files.Warn(Totals.Warning, table.Sheet.At(shares[^1][0].Row, column));
        return [.. shares.Select(Mean).Select(Converted)];

        // A cell that is not a number stands for its period, and is reported as such.
        Node Mean(Share[] parts)
        {
            if (parts is [])
                return new ScalarNode(table.Sheet.At(table.Header, column), "", isQuoted: false);
            if (mayBeBlank && Array.TrueForAll(parts, part => part.Row[column].IsMissing))
                return new ScalarNode(table.Sheet.At(parts[0].Row, column), "", isQuoted: false);
            if (Array.TrueForAll(parts, part => part.Row[column] == parts[0].Row[column]))
                return Cell(table, parts[0].Row, column);
            var (first, sum) = (0.0, 0.0);
            foreach (var (i, (row, weight)) in parts.Index())
            {
                if (table.Numerals.Read(row[column], dialect.DecimalMark) is not { } number)
                    return
                        Tables.Cell.Truth(row[column].Text) is null
                        && Tables.Cell.Infinity(row[column].Text) is null
                        && !(mayBeBlank && row[column].IsMissing && !row[column].IsBlank)
                        ? Cell(table, row, column)
                        : new FaultNode(
                            table.Sheet.At(row, column),
                            "changes within a period. Give one value for each whole period."
                        );

                // As a sum of differences, the mean of equal values is exact.
                if (i == 0)
                    first = number;
                sum += weight * (number - first);
            }

            return NumberAt(table.Sheet.At(parts[0].Row, column), first + sum);
        }
    }
}
