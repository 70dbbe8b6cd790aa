using System.Globalization;
using System.Text.RegularExpressions;

namespace Penstock.Formats.CaseFiles;

/// <summary>Lengths of time that hours in decimals cannot state exactly.</summary>
internal static partial class Durations
{
    /// <summary>With fewer, as in 0.33, a number may be meant as it stands.</summary>
    private const int DecimalsOfMinutes = 4;

    private const int DecimalsOfSeconds = 6;

    /// <summary>The hours in 5min, 30 s, 1.5h, PT15M, 1/12 or 00:05; null for any other text.</summary>
    public static double? Read(string text)
    {
        if (Duration().Match(text) is not { Success: true, Groups: var parts })
            return null;
        var hours = parts["over"].Success
            ? Number("h") / Number("over")
            : (86_400 * Number("d") + 3600 * Number("h") + 60 * Number("m") + Number("s")) / 3600;
        return double.IsFinite(hours) ? hours : null;

        double Number(string part) =>
            parts[part].Success ? double.Parse(parts[part].Value, CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>
    /// The time of which a number is the rounded or shortened form: whole minutes, or with six decimals a multiple of
    /// five seconds. So 0.083333 is five minutes, and twelve of them are an hour. Any other number stays as it is.
    /// </summary>
    public static double Unrounded(double hours, string text)
    {
        var decimals = DecimalsIn(text);
        return decimals < DecimalsOfMinutes
            ? hours
            : Nearest(hours, decimals, seconds: decimals < DecimalsOfSeconds ? 60 : 5) ?? hours;
    }

    /// <summary>The minutes that a number with too few decimals, such as 0.083, may have been meant for.</summary>
    public static double? MinutesNear(double hours, string text) =>
        DecimalsIn(text) is >= 2 and < DecimalsOfMinutes and var decimals
        && Nearest(hours, decimals, seconds: 300) is { } near
        && near != hours
            ? Math.Round(60 * near)
            : null;

    private static int DecimalsIn(string text) => Decimals().Match(text).Length;

    private static double? Nearest(double hours, int decimals, int seconds)
    {
        // Two thirds are 0.6667 or 0.6666: off by at most two thirds of the last place, and ninths by eight ninths.
        const double ShareOfLastPlace = 0.9;
        var near = Math.Round(hours * 3600 / seconds) * seconds / 3600;
        return near > 0 && Math.Abs(near - hours) < ShareOfLastPlace * Math.Pow(10, -decimals) ? near : null;
    }

    [GeneratedRegex("(?<=[.,])[0-9]+$")]
    private static partial Regex Decimals();

    [GeneratedRegex(
        """
            ^( (?=.*[0-9]) (pt)? ((?<d>[0-9]{1,9}(\.[0-9]+)?)\s*(d|days?)\s*)?
                                 ((?<h>[0-9]{1,9}(\.[0-9]+)?)\s*(h|hrs?|hours?)\s*)?
                                 ((?<m>[0-9]{1,9}(\.[0-9]+)?)\s*(m|mins?|minutes?)\s*)?
                                 ((?<s>[0-9]{1,9}(\.[0-9]+)?)\s*(s|secs?|seconds?))?
             | (?<h>[0-9]{1,9})\s*/\s*(?<over>[0-9]{1,9})
             | ((?<d>[0-9]{1,9})\sdays?\s)? (?<h>[0-9]{1,9}):(?<m>[0-5][0-9])(:(?<s>[0-5][0-9]))? )$
            """,
        RegexOptions.IgnorePatternWhitespace
            | RegexOptions.ExplicitCapture
            | RegexOptions.IgnoreCase
            | RegexOptions.CultureInvariant
    )]
    private static partial Regex Duration();
}
