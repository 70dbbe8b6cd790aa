using CsvHelper;

namespace Penstock.Formats.Tables;

/// <summary>The text of a table whose cells are separated by tabs, semicolons, commas or bars.</summary>
internal sealed class CsvText
{
    /// <summary>Of two that fit equally well the earlier is taken, since a comma may be a decimal mark.</summary>
    public static readonly char[] Separators = ['\t', ';', ',', '|'];

    /// <summary>More comments than these could push the header beyond the rows in which it is sought.</summary>
    private const int FewComments = 10;

    private readonly List<(string Text, int Line)> comments = [];
    private readonly string file;
    private readonly string text;
    private readonly long mostCells;
    private readonly bool declaresSeparator;
    private readonly (char Separator, List<Row> Rows)[] tops;
    private readonly Dictionary<char, Sheet> sheets = [];

    public CsvText(string file, string text, long mostCells)
    {
        // Old tools end a file with Ctrl-Z. Excel may name the separator on a line of its own.
        (this.file, this.mostCells) = (file, mostCells);
        text = (text.Contains('\n') ? text : text.Replace('\r', '\n')).TrimEnd('\x1A');
        this.text = WithoutComments(WithOmieHeader(text));
        var first = this.text.AsSpan(0, Math.Max(0, this.text.IndexOf('\n'))).Trim("\"\r ");
        declaresSeparator = first is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', not ('"' or '\r') and < '\x7F', ..];
        tops = Array.ConvertAll(declaresSeparator ? [first[4]] : Separators, separator =>
            (separator, Rows(separator).Take(2 * Table.MostRowsAboveHeader).ToList())
        );
    }

    /// <summary>
    /// The rows, split by the separator that gives a header with this column, and the most rows as wide as that header.
    /// </summary>
    /// <exception cref="MalformedFileException">There are too many cells, or a quote is never closed.</exception>
    public Sheet SheetWith(string? column)
    {
        var separator = tops.MaxBy(top =>
            Table.HeaderIn(top.Rows, column) is { } header
                ? (
                    Table.Holds(header, column),
                    header.Filled > 1,
                    top.Rows.Count(row => row.Cells.Length == header.Cells.Length)
                )
                : default
        ).Separator;
        if (sheets.TryGetValue(separator, out var sheet))
            return sheet;
        sheet = new(file)
        {
            Separator = separator,
            Rows = [.. Rows(separator)],
            Comments = comments,
        };
        if (
            sheet.Rows is [.., { Cells: [.., var cell] } last]
            && cell.Text.Contains('\n')
            && !text.AsSpan().TrimEnd().EndsWith('"')
        )
            throw new MalformedFileException(
                "a quote opens on this line and is never closed. Close it, or remove it.",
                sheet.At(last)
            );
        return sheets[separator] = sheet;
    }

    // The Iberian market's files of marginal prices have a name in place of a header, and end with an asterisk.
    private static string WithOmieHeader(string text) =>
        text.StartsWith("MARGINALPDBC", StringComparison.Ordinal) && text.IndexOf('\n') is > 0 and var end
            ? "Year;Month;Day;Period (CET/CEST);MarginalPT;MarginalES" + text[end..].TrimEnd().TrimEnd('*')
            : text;

    // Their lines stay, empty, so that the others keep their numbers. The last comment stays, as it may be the header.
    private string WithoutComments(string text)
    {
        var next = 0;
        var last = 0;
        var line = 1;
        for (; text.IndexOf('\n', next) is >= 0 and var end; (next, line) = (end + 1, line + 1))
        {
            var content = text.AsSpan(next..end).Trim();
            if (content is not ([] or ['#', ..] or ['"', '#', ..]))
                break;
            if (content is [])
                continue;
            comments.Add((content.ToString(), line));
            last = next;
        }

        if (comments.Count <= FewComments || text.AsSpan(next).Trim() is [] or ['#', ..])
        {
            comments.Clear();
            return text;
        }

        var kept = comments[^1].Line;
        comments.RemoveAt(comments.Count - 1);
        return new string('\n', kept - 1) + text[last..];
    }

    private IEnumerable<Row> Rows(char separator)
    {
        if (text.AsSpan().Count(separator) + (long)text.AsSpan().Count('\n') > mostCells)
            throw new MalformedFileException($"the table has more than {mostCells} cells, the most that can be read.");

        // A stray quote stays in its cell, which is then reported as an unknown name or a bad number.
        using var reader = CsvReader.FromText(
            text,
            new CsvReaderOptions
            {
                Separator = separator,
                HasHeader = false,
                TrackLineNumbers = true,
            }
        );
        while (reader.Read())
        {
            var row = new Row((int)reader.LineNumber, Array.ConvertAll(reader.Current.ToArray(), CellOf));
            if (Array.Exists(row.Cells, cell => !cell.IsBlank) && !(declaresSeparator && row.Line == 1))
                yield return row;
        }
    }

    // A space after the separator keeps a quote from being taken for one.
    private static Cell CellOf(string text) =>
        new(text is [' ', ..] && text.Trim() is ['"', .. var quoted, '"'] ? quoted : text);
}
