using System.Globalization;
using System.Text.RegularExpressions;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>A sheet's header and the rows below it.</summary>
internal sealed partial class Table
{
    public const int MostRowsAboveHeader = 30;

    /// <summary>
    /// How often a missing column is sought in other rows, or under other spellings. To do so for each of a wide
    /// table's would take quadratic time.
    /// </summary>
    public const int MostSearches = 20;

    private static readonly string[] Remarks =
    [
        "note",
        "notes",
        "comment",
        "comments",
        "remark",
        "remarks",
        "unnamed:_0",
    ];

    private readonly ILookup<string, int> columns;
    private readonly Dictionary<int, ILookup<string, Row>> rowsByText = [];
    private SourceLocation[]? strays;
    private int searches;

    public Table(Sheet sheet, Row header)
    {
        (Sheet, Header) = (sheet, header);
        Named = [.. Enumerable.Range(0, header.Cells.Length).Where(column => !header[column].IsBlank)];
        columns = Named.ToLookup(column => Fold(header[column].Text));
        Body = sheet.Rows.FindAll(row => row.Line > header.Line);
        var isRdb = Body is [var widths, ..] && Rdb.GivesWidths(widths);
        Body = isRdb ? Rdb.Body(header, Body) : Body.FindAll(row => !IsComment(row)).ConvertAll(WithMergedCells);
        if (Body is [var first, ..] && GivesUnits(first))
        {
            Units = first;
            Body.RemoveAt(0);
        }

        Numerals = new(sheet, Body, Named.Except(columns["name"]))
        {
            UsuallyHasPoints = isRdb || sheet.Separator == ',',
        };
    }

    private Table(Table whole, List<Row> body, int filtered)
    {
        Sheet = whole.Sheet;
        Header = whole.Header;
        Units = whole.Units;
        Body = body;
        Named = whole.Named;
        columns = whole.columns;
        Numerals = whole.Numerals;
        Filtered = [.. whole.Filtered, filtered];
    }

    public Sheet Sheet { get; }

    public Row Header { get; }

    /// <summary>The row of units below the header, if there is one.</summary>
    public Row? Units { get; }

    public List<Row> Body { get; }

    /// <summary>The text of each row above the header.</summary>
    public List<(string Text, SourceLocation Location)> Titles =>
        [
            .. Sheet.Comments.Select(comment => (comment.Text, new SourceLocation(comment.Line, Sheet))),
            .. Sheet
                .Rows.TakeWhile(row => row.Line < Header.Line)
                .Take(MostRowsAboveHeader)
                .Select(row => (string.Join(' ', row.Cells.Select(cell => cell.Text)), Sheet.At(row))),
        ];

    /// <summary>The columns by which its rows were chosen from a longer table.</summary>
    public int[] Filtered { get; } = [];

    /// <summary>The columns that have a heading.</summary>
    public int[] Named { get; }

    public Numerals Numerals { get; }

    /// <summary>
    /// A heading or a sheet's name without what people vary: letter case, spaces, and how accents are stored.
    /// </summary>
    public static string Fold(string heading) =>
        string.Join(
            '_',
            Accents.Compose(heading).ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );

    /// <summary>
    /// The fullest of the top rows that holds this column. Failing that it is the fullest without a number, since a
    /// title is shorter and data has numbers.
    /// </summary>
    public static Row? HeaderIn(List<Row> rows, string? column)
    {
        var top = rows[..Math.Min(rows.Count, MostRowsAboveHeader + 1)];
        return top.Where(row => Holds(row, column)).MaxBy(row => row.Filled)
            ?? Rdb.HeaderIn(rows, column)
            ?? top.Where(row =>
                    !Array.Exists(row.Cells, cell => double.TryParse(cell.Text, CultureInfo.InvariantCulture, out _))
                )
                .MaxBy(row => row.Filled)
            ?? top.FirstOrDefault();
    }

    public static bool Holds(Row row, string? column) =>
        column is not null && Fold(column) is var wanted && Array.Exists(row.Cells, cell => Fold(cell.Text) == wanted);

    /// <summary>
    /// Whether a column, a sheet or a key is there for people alone, or is the index that pandas adds.
    /// </summary>
    public static bool IsRemark(string heading) =>
        heading.StartsWith('#') || Remarks.Contains(Fold(heading.Replace('(', ' ').Replace(')', ' ')));

    public bool Has(string column) => columns.Contains(Fold(column));

    /// <summary>
    /// The column of this heading. Of several that differ only in case, it is the one written just so.
    /// </summary>
    /// <exception cref="MalformedFileException">There is none, or more than one.</exception>
    public int Column(string heading)
    {
        var alike = columns[Fold(heading)].ToList();
        return (alike.Count > 1 ? alike.FindAll(column => Header[column].Text == heading) : alike) is [var only] ? only
            : alike.Count > 1
                ? throw new MalformedFileException(
                    $"two columns are named {Words.Quote(heading)}. Keep one.",
                    Sheet.At(Header, alike[1])
                )
            : throw new MalformedFileException(
                $"there is no column {Words.Quote(heading)}. {Advice()}",
                Sheet.At(Header)
            );

        string Advice() =>
            ++searches > MostSearches
                ? "Correct the name."
                : Spelling.Advice(heading, Array.ConvertAll(Named, column => Header[column].Text));
    }

    /// <summary>
    /// Where commas separate the cells, this is how a decimal comma shows. An index to the left of the headings does no
    /// harm.
    /// </summary>
    /// <exception cref="MalformedFileException">A cell stands under no heading.</exception>
    public void RequireHeadings()
    {
        strays ??=
        [
            .. Body.SelectMany(row =>
                    Enumerable
                        .Range(0, row.Cells.Length)
                        .Where(column => column > Named[0] && Header[column].IsBlank && !row[column].IsBlank)
                        .Select(column => Sheet.At(row, column))
                )
                .Take(1),
        ];
        if (strays is [var location])
            throw new MalformedFileException(
                "a cell stands in a column without a name. Name the "
                    + $"column{(Sheet.Separator == ',' ? ", and quote any number or list that holds a comma" : "")}.",
                location
            );
    }

    /// <exception cref="MalformedFileException">There is only a header.</exception>
    public void RequireRows()
    {
        if (Body.Count == 0)
            throw new MalformedFileException("there are no rows below the header. Add them.", Sheet.At(Header));
    }

    /// <summary>
    /// The rows that have this value under this heading: as it is written or, if none has, in another letter case or as
    /// the same number.
    /// </summary>
    /// <exception cref="MalformedFileException">There is no such column or row.</exception>
    public Table Where(string heading, string value)
    {
        RequireRows();
        var column = Column(heading);
        if (!rowsByText.TryGetValue(column, out var groups))
            rowsByText[column] = groups = ByText(column);
        var number = double.TryParse(value, CultureInfo.InvariantCulture, out var parsed) ? parsed : double.NaN;
        var found = groups.Contains(Accents.Compose(value))
            ? [groups[Accents.Compose(value)]]
            : groups
                .Where(rows => Fold(rows.Key) == Fold(value) || Numerals.Read(new(rows.Key), null) == number)
                .ToList<IEnumerable<Row>>();
        return found.Count > 0
            ? new(this, [.. found.SelectMany(rows => rows).OrderBy(row => row.Line)], column)
            : throw new MalformedFileException(
                $"no row has {Words.Quote(value)} under {Words.Quote(Header[column].Text)}. "
                    + (
                        groups.Any(rows => rows.Key != "")
                            ? Spelling.Advice(value, [.. groups.Select(rows => rows.Key).Where(key => key != "")])
                            : "The column is empty."
                    ),
                Sheet.At(Header, column)
            );
    }

    // In a list of components, a row without a name goes with the one above it.
    private ILookup<string, Row> ByText(int column)
    {
        var (names, above) = (columns["name"].FirstOrDefault(-1), "");
        return Body.ToLookup(row =>
            above = names >= 0 && row[names].IsBlank && row[column].IsBlank ? above : Accents.Compose(row[column].Text)
        );
    }

    // In a table of one column, #N/A is a value.
    private bool IsComment(Row row) =>
        Sheet.Workbook is null && row.Filled == 1 && row[0].Text is "#" or ['#', ' ', ..] && !IsRemark(Header[0].Text);

    // People read a merged cell under each of its headings.
    private Row WithMergedCells(Row row)
    {
        if (!Sheet.Merged.TryGetValue(row.Line, out var merged))
            return row;
        var cells = Enumerable
            .Range(0, Math.Max(row.Cells.Length, Header.Cells.Length))
            .Select(column => row[column])
            .ToArray();
        foreach (var (first, last) in merged)
        {
            for (var column = first + 1; column <= last && column < cells.Length; column++)
                cells[column] = Header[column].IsBlank ? cells[column] : row[first];
        }

        return row with
        {
            Cells = cells,
        };
    }

    private bool GivesUnits(Row row) =>
        row.Cells.Any(cell => Unit().IsMatch(cell.Text))
        && row.Cells.Index()
            .All(cell =>
                cell.Item.Text is "" or "-"
                || (
                    (
                        Unit().IsMatch(cell.Item.Text)
                        || BesideUnits().IsMatch(cell.Item.Text)
                        || Zone.IsName(cell.Item.Text.Trim('(', ')', '[', ']'))
                    )
                    && Fold(Header[cell.Index].Text) != "name"
                )
            );

    [GeneratedRegex(
        @"^[(\[]?(MWh?|MVAr?|h|m|h?m[3³]|1e4m3|Mft3|acre-ft|cfs|pu|%|R?\p{Sc}|(MW|h?m[3³]|1e4m3|Mft3|acre-ft|[A-Z]{3}|R?\p{Sc})/(s|h|MWh|h?m[3³]|start))[)\]]?$"
    )]
    private static partial Regex Unit();

    // On its own, a currency's code could be a name, and a dash a missing value.
    [GeneratedRegex(@"^[(\[]?([A-Z]{3}|[-–])[)\]]?$")]
    private static partial Regex BesideUnits();
}
