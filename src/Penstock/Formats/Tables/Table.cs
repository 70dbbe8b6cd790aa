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

    private readonly ILookup<string, int> columns;
    private SourceLocation[]? strays;
    private int searches;

    public Table(Sheet sheet, Row header)
    {
        (Sheet, Header, Body) = (sheet, header, sheet.Rows.FindAll(row => row.Line > header.Line));
        if (Body is [var first, ..] && GivesUnits(first))
            Body.RemoveAt(0);
        Named = [.. Enumerable.Range(0, header.Cells.Length).Where(column => !header[column].IsBlank)];
        columns = Named.ToLookup(column => Fold(header[column].Text));
        Numerals = new(sheet, Body, Named.Except(columns["name"]));
    }

    public Sheet Sheet { get; }

    public Row Header { get; }

    public List<Row> Body { get; }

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
            ?? top.Where(row =>
                    !Array.Exists(row.Cells, cell => double.TryParse(cell.Text, CultureInfo.InvariantCulture, out _))
                )
                .MaxBy(row => row.Filled)
            ?? top.FirstOrDefault();
    }

    public static bool Holds(Row row, string? column) =>
        column is not null && Fold(column) is var wanted && Array.Exists(row.Cells, cell => Fold(cell.Text) == wanted);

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
                $"a cell stands in a column without a name. Name the column{(Sheet.Separator == ',' ? ", and quote any number or list that holds a comma" : "")}.",
                location
            );
    }

    private bool GivesUnits(Row row) =>
        row.Cells.Any(cell => Unit().IsMatch(cell.Text))
        && row.Cells.Index()
            .All(cell =>
                cell.Item.Text is "" or "-"
                || (
                    (Unit().IsMatch(cell.Item.Text) || BesideUnits().IsMatch(cell.Item.Text))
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
