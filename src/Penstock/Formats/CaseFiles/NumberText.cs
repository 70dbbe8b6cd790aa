using System.Globalization;
using Penstock.Cases;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>What counts as a number in a case, and what to say of anything else.</summary>
internal static class NumberText
{
    public static bool TryRead(Node node, out double number)
    {
        number = (node as CellNode)?.Number ?? double.NaN;
        return node is CellNode
            ? !double.IsNaN(number)
            : node is ScalarNode { IsQuoted: false, Text: var text }
                && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
                && double.IsFinite(number)
                && !HasLeadingZero(text);
    }

    /// <summary>Why <see cref="TryRead"/> has refused it, with the remedy.</summary>
    public static string Fault(ScalarNode node)
    {
        var text = node.Text;
        var isNumeric = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return (node is CellNode cell ? Numerals.Doubt(cell.Cell, "decimal_mark:") : null)
            ?? Words.Quote(text)
                + text.TrimStart('+', '-', '.').ToUpperInvariant() switch
                {
                    "NAN" => " is not a number. Give a finite value.",
                    var word when word is "INF" || double.IsInfinity(number) =>
                        " is not finite. For no limit, leave the key out.",
                    _ when node is CellNode =>
                        " is not a number. Write digits alone, without a unit, and [ ] around a list.",
                    _ when isNumeric && HasLeadingZero(text) =>
                        " starts with a zero, as an octal number or a group of thousands would. Write it without.",
                    _ when isNumeric => " is text. Write the number without quotes.",
                    _ when text.Contains(',') =>
                        " is not a number. Use a decimal point, no thousands separator, and [ ] around a list.",
                    _ => " is not a number. Write digits alone, without a unit.",
                };
    }

    // 010 is eight in YAML 1.1 and ten in YAML 1.2, and [1,050] is two numbers in both.
    private static bool HasLeadingZero(string text) => text.AsSpan().TrimStart("+-") is ['0', >= '0' and <= '9', ..];
}
