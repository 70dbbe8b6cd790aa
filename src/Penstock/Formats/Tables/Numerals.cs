using System.Globalization;
using System.Text.RegularExpressions;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>
/// The numbers of one table, with a decimal point or comma and perhaps groups of thousands. Most can be read in one way
/// only.
/// One that can be read in two, such as 1,234, follows the table's other numbers, and is refused if they do not tell.
/// </summary>
internal sealed partial class Numerals(Sheet sheet, List<Row> rows, IEnumerable<int> columns)
{
    private const int LongestNumber = 400;

    private (int Points, int Commas)? witnesses;

    /// <summary>
    /// Whether the table shows that a comma within a number is its decimal mark, rather than a gap in a list.
    /// </summary>
    public bool MayHaveDecimalCommas => sheet.Separator == ';' || Witnesses.Commas > 0;

    /// <summary>Whether the kind of file has decimal points, so that 1.234 needs no witness.</summary>
    public bool UsuallyHasPoints { get; init; }

    // The cells that can be read with one mark only. Columns that hold words are left out, as 1.2 may be a name there.
    private (int Points, int Commas) Witnesses => witnesses ??= CountWitnesses();

    /// <summary>The cell's number; null if it has none, or two.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="mark">The decimal mark, if the user has named it.</param>
    public double? Read(Cell cell, char? mark)
    {
        var text = cell.Text;
        if (cell.Kind != CellKind.Text)
            return cell.Kind == CellKind.Exact ? Plain(text) : null;
        if (mark is { } named)
            return With(named, text);
        var (point, comma) = (With('.', text), With(',', text));
        if (point is null || comma is null || point == comma)
            return point ?? comma;

        // To drop a mark as grouping changes a number a thousandfold, so that takes two witnesses.
        return (text.Contains('.'), Witnesses) switch
        {
            (true, (> 0, 0)) or (false, (> 1, 0)) => point,
            (false, (0, > 0)) or (true, (0, > 1)) => comma,
            (true, (0, 0)) when UsuallyHasPoints => point,
            _ => null,
        };
    }

    /// <summary>Why a cell that looks like a number was not read; null if it does not look like one.</summary>
    /// <param name="cell">A cell for which <see cref="Read"/> gave null.</param>
    /// <param name="setting">How the user names the decimal mark, up to the word point or comma.</param>
    public static string? Doubt(Cell cell, string setting) =>
        (cell.Kind, With('.', cell.Text), With(',', cell.Text)) switch
        {
            (CellKind.Fault, _, _) => cell.Text,
            (_, { } point, { } comma) =>
                $"{Words.Quote(cell.Text)} is ambiguous: it is {Words.Number(point)} with a decimal point, and "
                    + $"{Words.Number(comma)} with a decimal comma. Settle it with {setting} point or {setting} "
                    + "comma.",
            (_, null, null) => null,
            (_, var point, _) => $"{Words.Quote(cell.Text)} has a decimal {(point is null ? "comma" : "point")}, which "
                + $"contradicts {setting} {(point is null ? "point" : "comma")}. Correct one of them.",
        };

    private static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    private static double? With(char mark, string text)
    {
        if (text.Length > LongestNumber)
            return null;
        if ((mark == '.' || !text.Contains('.')) && Plain(mark == '.' ? text : text.Replace(',', '.')) is { } plain)
            return plain;
        if (
            Formatted().Match(text) is not { Success: true, Groups: var parts }
            || parts["group"].ValueSpan.Contains(mark)
            || parts["mark"].ValueSpan.ContainsAnyExcept(mark)
        )
            return null;
        var whole = string.Concat(parts["whole"].Value.Where(char.IsAsciiDigit));
        return Plain(
            $"{(parts["minus"].Success ? "-" : "")}{whole}.{parts["fraction"].Value}{(parts["percent"].Success ? "e-2" : "")}"
        );
    }

    [GeneratedRegex(
        """
            ^((?<minus>[-\u2212])|\+)?
            (?<whole>[1-9][0-9]{0,2}(?<group>[.,'\u2019\x20\u00A0\u2009\u202F])[0-9]{3}(\k<group>[0-9]{3})*|[0-9]+)
            ((?<mark>[.,])(?<fraction>[0-9]+))?(?<percent>\s?%)?$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Formatted();

    private (int Points, int Commas) CountWitnesses()
    {
        var counts = columns.ToDictionary(column => column, _ => (Points: 0, Commas: 0));
        foreach (var row in rows)
        {
            foreach (var (column, cell) in row.Cells.Index())
            {
                if (
                    cell.Kind != CellKind.Text
                    || cell.IsMissing
                    || Cell.Infinity(cell.Text) is not null
                    || !counts.TryGetValue(column, out var count)
                )
                    continue;
                var (point, comma) = (With('.', cell.Text), With(',', cell.Text));
                if (point is null && comma is null)
                    counts.Remove(column);
                else
                    counts[column] = (count.Points + (comma is null ? 1 : 0), count.Commas + (point is null ? 1 : 0));
            }
        }

        return (counts.Values.Sum(count => count.Points), counts.Values.Sum(count => count.Commas));
    }
}
