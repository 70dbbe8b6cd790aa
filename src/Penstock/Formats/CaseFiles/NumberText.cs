using System.Globalization;
using Penstock.Cases;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>What may be written for a number, beyond finite digits.</summary>
internal enum NumberKind
{
    Finite,

    /// <summary>Infinity, for no limit.</summary>
    UpperLimit,

    /// <summary>Minus infinity.</summary>
    LowerLimit,

    /// <summary>Hours, or a time with its unit. They are compared with whole periods, so rounding is undone.</summary>
    Duration,

    /// <summary>The same, or infinity.</summary>
    OpenDuration,

    /// <summary>Hours, or a time with its unit, that need not be whole periods.</summary>
    Delay,
}

/// <summary>What counts as a number in a case, and what to say of anything else.</summary>
internal static class NumberText
{
    public static bool TryRead(Node node, NumberKind kind, out double number)
    {
        var isNumber = TryRead(node, out number);
        if (kind == NumberKind.Finite || node is not ScalarNode { Text: var text })
            return isNumber;
        if (isNumber && kind is NumberKind.Duration or NumberKind.OpenDuration)
            number = Durations.Unrounded(number, text);
        if (isNumber)
            return true;
        var other = (kind, Cell.Infinity(text)) switch
        {
            (NumberKind.UpperLimit or NumberKind.OpenDuration, > 0) => double.PositiveInfinity,
            (NumberKind.LowerLimit, < 0) => double.NegativeInfinity,
            (NumberKind.Duration or NumberKind.OpenDuration or NumberKind.Delay, _) => Durations.Read(text),
            _ => null,
        };
        number = other ?? double.NaN;
        return other is not null;
    }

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

    /// <summary>Why it is no number, with the remedy.</summary>
    public static string Fault(ScalarNode node, NumberKind kind)
    {
        var text = node.Text;
        var isNumeric = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return (node is CellNode cell ? Numerals.Doubt(cell.Cell, "decimal_mark:") : null)
            ?? Words.Quote(text)
                + text.TrimStart('+', '-', '.').ToUpperInvariant() switch
                {
                    "NAN" => " is not a number. Give a finite value.",
                    var word when word is "INF" || double.IsInfinity(number) =>
                        " is not finite. Only an upper limit may be inf. For no limit, leave the key out.",
                    _ when !isNumeric && kind is NumberKind.Duration or NumberKind.OpenDuration or NumberKind.Delay =>
                        " is not a number of hours, or a time such as 5min.",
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
