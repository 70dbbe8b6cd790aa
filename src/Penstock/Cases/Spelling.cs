namespace Penstock.Cases;

/// <summary>Finds what a misspelt key, name or unit was meant to be.</summary>
internal static class Spelling
{
    private const int LongestWord = 80;
    private const int MostListed = 20;

    /// <summary>The known words that are equally nearest to this one, if any is near.</summary>
    public static List<string> Nearest(string word, IEnumerable<string> known)
    {
        List<string> nearest = [];
        if (word.Length > LongestWord)
            return nearest;
        word = word.Trim().ToUpperInvariant();
        var least = Math.Clamp(word.Length / 3, 1, 3);
        foreach (var candidate in known)
        {
            var other = candidate.ToUpperInvariant();
            var distance =
                Extends(word, other) || Extends(other, word) ? 1
                : Math.Abs(word.Length - other.Length) > least ? int.MaxValue
                : Distance(word, other);
            if (distance > least)
                continue;
            if (distance < least)
                nearest.Clear();
            least = distance;
            nearest.Add(candidate);
        }

        // "min_volum" is a slip for "min_volume" rather than "min" with a unit added.
        var slips = nearest.FindAll(candidate => !Extends(word, candidate.ToUpperInvariant()));
        return slips.Count > 0 ? slips : nearest;
    }

    /// <summary>A sentence that offers the nearest words or, if none is near, the choice.</summary>
    public static string Advice(string word, IReadOnlyCollection<string> known) =>
        Nearest(word, known) is { Count: > 0 } nearest
            ? $"Did you mean {Words.List([.. nearest.Take(3).Select(Words.Quote)], "or")}?"
        : known.Count == 0 ? "The case has none."
        : $"Choose from {Words.List(known, "or", MostListed)}.";

    // "demand" for "demand_mw": a unit left off, or added.
    private static bool Extends(string whole, string start) => whole.StartsWith(start + "_", StringComparison.Ordinal);

    // The fewest insertions, deletions, replacements and swaps of neighbours (optimal string alignment).
    private static int Distance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                d[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(d[i - 1, j], d[i, j - 1]) + 1,
                            d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }

        return d[a.Length, b.Length];
    }
}
