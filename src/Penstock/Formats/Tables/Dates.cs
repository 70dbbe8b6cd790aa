using System.Globalization;
using System.Text.RegularExpressions;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>A date and time as a clock shows them, with the offset from UTC if that was written too.</summary>
internal readonly record struct Stamp(DateTime Shown, TimeSpan? Offset);

/// <summary>Dates and times in their usual spellings.</summary>
internal static partial class Dates
{
    private const int LongestDate = 100;

    private const string Time = """
        (?<h>[0-9]{1,2})
        ( [:.](?<m>[0-9]{2})([:.](?<s>[0-9]{2})([.,](?<tenth>[0-9])[0-9]*)?)? | h(?<m>[0-9]{2})? | (?=\s*[ap]) )
        (\s*(?<half>[ap])\.?\s?m\.?)?
        """;

    private const string Offset = """
        (\s*(?<utc>z|utc|gmt))? (\s*(?<sign>[-+\u2212])(?<oh>[0-9]{1,2})(:?(?<om>[0-9]{2}))?)?
        """;

    // How the months' names start in English, Portuguese, Spanish, French, Italian, German, Dutch and the Nordic
    // languages.
    private static readonly string[][] Months = Array.ConvertAll(
        [
            "jan ene gen jän",
            "feb fev fév",
            "mar mär mrz mrt maa",
            "apr abr avr",
            "may mai mag mei maj",
            "jun juin giu",
            "jul juil lug",
            "aug ago aoû aou",
            "sep set",
            "oct out okt ott",
            "nov",
            "dec dez dic déc des",
        ],
        names => names.Split(' ')
    );

    /// <summary>Whether the text is a date in some order of day, month and year.</summary>
    public static bool IsDate(string text) => Enum.GetValues<DateOrder>().Any(order => Read(text, order) is not null);

    /// <summary>A spreadsheet's count of days, to the nearest second; null if it is outside the calendar.</summary>
    public static DateTime? FromSerial(double days) =>
        days is >= 0 and < 2_500_000 ? new DateTime(1899, 12, 30).AddSeconds(Math.Round(days * 86_400)) : null;

    /// <summary>
    /// The date of a plain number, which is taken for a count of days from about 1955 to 2119; null for any other.
    /// </summary>
    public static string? FromSerial(double? number, Xlsx? workbook) =>
        number is > 20_000 and < 80_000 and var days
            ? (workbook?.DateOf(days) ?? FromSerial(days))?.ToString("s", CultureInfo.InvariantCulture)
            : null;

    /// <summary>
    /// A time of day from 00:00 to 24:00, or the start of a span such as 00:00-01:00; null if the text is not one.
    /// </summary>
    public static TimeSpan? TimeOfDay(string text) =>
        text.Length <= LongestDate && TimeAlone().Match(text) is { Success: true } match ? TimeOf(match.Groups) : null;

    /// <summary>The dates of a column, which all have one order.</summary>
    /// <param name="cells">Their texts, and where they are.</param>
    /// <param name="named">The order, if the user has named it.</param>
    /// <exception cref="MalformedFileException">One is not a date, or the order cannot be told.</exception>
    public static Stamp[] Read(IReadOnlyList<(string Text, SourceLocation Location)> cells, DateOrder? named)
    {
        // Each reading goes as far as it can. One that gets to the end is possible.
        var readings = (named is { } order ? [order] : Enum.GetValues<DateOrder>())
            .Select(order =>
                cells
                    .Select(cell => Read(cell.Text, order, isNamed: named is not null))
                    .TakeWhile(stamp => stamp is not null)
                    .Select(stamp => stamp!.Value)
                    .ToArray()
            )
            .ToList();
        var longest = readings.MaxBy(reading => reading.Length)!;
        if (longest.Length < cells.Count && cells[longest.Length] is var (text, location))
        {
            throw new MalformedFileException(
                !IsDate(text)
                    ? $"{Words.Quote(text)} is not a date with a year. Write it as 2026-03-29 14:00."
                    : $"{Words.Quote(text)} is not a date in the order {(named is null ? "of those above it" : "that date_order gives")}. Write every date in one order.",
                location
            );
        }

        foreach (var other in readings.Where(reading => reading.Length == cells.Count))
        {
            var at = longest.AsSpan().CommonPrefixLength(other);
            if (at == cells.Count)
                continue;
            throw new MalformedFileException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{Words.Quote(cells[at].Text)} is ambiguous: it may be {longest[at].Shown:d MMMM yyyy} or {other[at].Shown:d MMMM yyyy}. Settle it with date_order: dmy, mdy or ymd."
                ),
                cells[at].Location
            );
        }

        return longest;
    }

    private static Stamp? Read(string text, DateOrder order, bool isNamed = true)
    {
        if (text.Length > LongestDate || DateAndTime().Match(text) is not { Success: true, Groups: var parts })
            return null;
        var (a, b, c) = (parts["a"].Value, parts["b"].Value, parts["c"].Value);

        // A year of four digits or a month's name shows the order. Points go with the day first, and a short year leads
        // only before a hyphen.
        var gap = parts["gap"].ValueSpan;
        order =
            a.Length == 4 && char.IsAsciiDigit(a[0]) ? DateOrder.Ymd
            : !char.IsAsciiDigit(a[0]) ? DateOrder.Mdy
            : !char.IsAsciiDigit(b[0])
            || (!isNamed && gap.Contains('.'))
            || (!isNamed && order == DateOrder.Ymd && !gap.Contains('-'))
                ? DateOrder.Dmy
            : order;
        var (year, month, day) = order switch
        {
            DateOrder.Dmy => (c, b, a),
            DateOrder.Mdy => (c, a, b),
            _ => (a, b, c),
        };
        var m = char.IsAsciiDigit(month[0])
            ? Integer(month)
            : 1
                + Array.FindIndex(Months, names =>
                    names.Any(name => month.StartsWith(name, StringComparison.OrdinalIgnoreCase))
                );
        var y = year.Length == 2 ? Integer(year) + (Integer(year) < 70 ? 2000 : 1900) : Integer(year);
        if (
            y is < 1800 or > 8999
            || m is < 1 or > 12
            || Integer(day) < 1
            || Integer(day) > DateTime.DaysInMonth(y, m)
            || TimeOf(parts) is not { } time
        )
            return null;

        var offset =
            new TimeSpan(Integer(parts["oh"].Value), Integer(parts["om"].Value), 0)
            * (parts["sign"].Value is "+" ? 1 : -1);
        return offset.Duration() > TimeSpan.FromHours(14)
            ? null
            : new(
                new DateTime(y, m, Integer(day)) + time,
                parts["utc"].Success || parts["sign"].Success ? offset : null
            );
    }

    private static TimeSpan? TimeOf(GroupCollection parts)
    {
        var (hour, minute, second) = (Integer(parts["h"].Value), Integer(parts["m"].Value), Integer(parts["s"].Value));
        if (minute > 59 || second > 59 || (parts["half"].Success && hour is < 1 or > 12))
            return null;
        if (parts["half"].Success)
            hour = hour % 12 + (parts["half"].Value is "p" or "P" ? 12 : 0);
        var time = new TimeSpan(hour, minute, second + (parts["tenth"].Value is [>= '5'] ? 1 : 0));
        return time <= TimeSpan.FromHours(24) ? time : null;
    }

    private static int Integer(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;

    // A weekday may lead, and the end of a span may follow.
    [GeneratedRegex(
        $$"""
            ^( (\p{L}+\.?,?\s+)??
               (?<a>[0-9]{1,4}|\p{L}{3,})(st|nd|rd|th)? (?<gap>[-/.,\s]+(de\s+)?) (?<b>[0-9]{1,2}|\p{L}{3,})(st|nd|rd|th)? [-/.,\s]+(de\s+)? (?<c>[0-9]{1,4})\.?
               ((t|_|,?\s+){{Time}}{{Offset}})?
             | (?<a>(19|20)[0-9]{2})(?<b>[0-9]{2})(?<c>[0-9]{2}) ([t_\s]?(?<h>[0-9]{2})(:?(?<m>[0-9]{2})(:?(?<s>[0-9]{2}))?)?{{Offset}})? )
            (\s+[-\u2013]\s+[0-9][-0-9/.:\st]+)?$
            """,
        RegexOptions.IgnorePatternWhitespace
            | RegexOptions.ExplicitCapture
            | RegexOptions.IgnoreCase
            | RegexOptions.CultureInvariant
    )]
    private static partial Regex DateAndTime();

    [GeneratedRegex(
        $$"""^{{Time}}(\s*[-\u2013]\s*[0-9:]+)?$""",
        RegexOptions.IgnorePatternWhitespace
            | RegexOptions.ExplicitCapture
            | RegexOptions.IgnoreCase
            | RegexOptions.CultureInvariant
    )]
    private static partial Regex TimeAlone();
}
