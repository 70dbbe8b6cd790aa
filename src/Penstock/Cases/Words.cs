using System.Globalization;

namespace Penstock.Cases;

/// <summary>Values as they appear in messages, alike in every culture.</summary>
internal static class Words
{
    private const int LongestQuote = 80;

    public static string Number(double value, int digits = 12) =>
        (value + 0.0).ToString($"G{digits}", CultureInfo.InvariantCulture);

    public static string Quote(string text) =>
        $"'{(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text)}'";

    /// <summary>A key with its owner, if it has one: "line 'L', limit_mw".</summary>
    public static string Key(string? component, string? item, string field) =>
        item is null ? field : $"{component} {Quote(item)}, {field}";

    public static string Count(long count, string noun) =>
        noun switch
        {
            _ when count == 1 => $"1 {noun}",
            [.., 's'] or [.., 'c', 'h'] => $"{count} {noun}es",
            [.., not ('a' or 'e' or 'o' or 'u'), 'y'] => $"{count} {noun[..^1]}ies",
            _ => $"{count} {noun}s",
        };

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>"a, b and c", or "a, b and 5 more" beyond <paramref name="most"/>.</summary>
    public static string List(IReadOnlyCollection<string> words, string conjunction = "and", int most = int.MaxValue)
    {
        string[] shown = words.Count > most ? [.. words.Take(most), $"{words.Count - most} more"] : [.. words];
        return shown.Length < 2 ? string.Concat(shown) : $"{string.Join(", ", shown[..^1])} {conjunction} {shown[^1]}";
    }

    /// <summary>"period 3" or "periods 1 to 4 and 9", from rising periods that count from 0.</summary>
    public static string Periods(IReadOnlyList<int> periods)
    {
        var runs = periods
            .Select((t, k) => (Number: t + 1, Run: t - k))
            .GroupBy(period => period.Run, period => period.Number);
        return $"period{(periods.Count == 1 ? "" : "s")} {List([.. runs.SelectMany(run => run.Count() > 2 ? [$"{run.First()} to {run.Last()}"] : run.Select(number => $"{number}"))], most: 8)}";
    }

    /// <summary>Keeps a file's control characters from reaching a terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
