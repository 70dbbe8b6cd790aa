using System.Text.RegularExpressions;

namespace Penstock.Formats.Tables;

/// <summary>
/// The tab-separated RDB files of the US Geological Survey. Each site has comments, a header, a row of field widths
/// such as 5s, 20d and 14n, and then its values.
/// </summary>
internal static partial class Rdb
{
    /// <summary>Among this many widths, a column that somebody has added may have none.</summary>
    private const int ManyWidths = 4;

    public static bool GivesWidths(Row row) =>
        row.Cells.Count(cell => Width().IsMatch(cell.Text)) is > 1 and var widths
        && row.Filled <= (widths < ManyWidths ? widths : widths + 1);

    /// <summary>
    /// The header of the first site that has this column, or else of the first; null if this is no RDB.
    /// </summary>
    public static Row? HeaderIn(List<Row> rows, string? column)
    {
        if (!rows.Take(Table.MostRowsAboveHeader + 2).Any(GivesWidths))
            return null;
        var headers = rows.Zip(rows.Skip(1))
            .Where(pair => GivesWidths(pair.Second))
            .Select(pair => pair.First)
            .ToList();
        return headers.Find(header => Table.Holds(header, column)) ?? headers.FirstOrDefault();
    }

    /// <summary>The values of each site that has this header.</summary>
    public static List<Row> Body(Row header, List<Row> below)
    {
        List<Row> body = [];
        var isWanted = true;
        foreach (var (i, row) in below.Index())
        {
            if (i + 1 < below.Count && GivesWidths(below[i + 1]))
                isWanted = row.Cells.SequenceEqual(header.Cells);
            else if (isWanted && !GivesWidths(row) && !row[0].Text.StartsWith('#'))
                body.Add(row);
        }

        return body;
    }

    [GeneratedRegex("^[0-9]{1,4}[sdnSDN]$")]
    private static partial Regex Width();
}
