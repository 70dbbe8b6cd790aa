using System.Globalization;
using System.Text.RegularExpressions;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>A date and time as a clock shows them, with the offset from UTC if that was written too.</summary>
internal readonly record struct Stamp(DateTime Shown, TimeSpan? Offset)
{
    /// <summary>The name of a zone after the time, such as CEST.</summary>
    public string? Zone { get; init; }

    /// <summary>Whether the end of a span follows.</summary>
    public bool IsSpan { get; init; }

    /// <summary>The name of a zone after that end.</summary>
    public string? ZoneOfSpan { get; init; }

    /// <summary>Whether it is marked as the second of two times that the clocks show alike; null if unmarked.</summary>
    public bool? IsRepeat { get; init; }

    /// <summary>Whether it is written as 24:00.</summary>
    public bool IsEndOfDay { get; init; }
}

/// <summary>Dates and times in their usual spellings.</summary>
internal static partial class Dates
{
    private const int LongestDate = 100;

    private const string Time = """
        (?<h>[0-9]{1,2}) (?<repeat>[ab](?=:))?
        ( [:.](?<m>[0-9]{2})([:.](?<s>[0-9]{2})([.,](?<tenth>[0-9])[0-9]*)?)? | h(?<m>[0-9]{2})? | (?=\s*[ap]) )
        (\s*(?<half>[ap])\.?\s?m\.?)?
        """;

    private const string Offset = """
        (\s*(?<utc>z|utc|gmt))? (\s*(?<sign>[-+\u2212])(?<oh>[0-9]{1,2})(:?(?<om>[0-9]{2}))?)?
        """;

    private const string Mark = @"(\s*(?<repeat>\*|(x|dst)\b))? (\s*(h|hrs?|uhr)\b)?";

    private const string Label = @"\s*[(\[](?<zone>[^()\[\]]+)[)\]] | \s*(?<zone>[a-z]{2,}[-+/_a-z0-9]*(\s[a-z]+)*)";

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
    public static bool IsDate(string text) => InAnyOrder(text) is not null;

    public static string Text(DateTime day) => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>The first reading of a date in any order; null if there is none.</summary>
    public static Stamp? InAnyOrder(string text) =>
        Read(text, DateOrder.Dmy) ?? Read(text, DateOrder.Mdy) ?? Read(text, DateOrder.Ymd);

    /// <summary>Whether people would take the text for a date, even if it cannot be read as one.</summary>
    public static bool LooksLikeDate(string text) =>
        text.Length <= LongestDate
        && (
            DateLike().IsMatch(text)
            || (NamedMonth().Match(text) is { Success: true } named && MonthOf(named.Groups["month"].Value) > 0)
        );

    /// <summary>The parts of a date with an hour's number, such as 11/03/2024 02*; null for any other text.</summary>
    public static (string Date, string Hour)? SplitHour(string text) =>
        text.Length <= LongestDate
        && DateAndHour().Match(text) is { Success: true, Groups: var parts }
        && !IsDate(text)
        && IsDate(parts["date"].Value)
            ? (parts["date"].Value, parts["hour"].Value)
            : null;

    /// <summary>Whether it is a span of whole hours, such as 00 - 01.</summary>
    public static bool IsHourSpan(string text) => HourSpan().IsMatch(text);

    /// <summary>Whether it is a time of day, perhaps with a zone or the end of a span.</summary>
    public static bool IsTime(string text) => TimeOfDay(text) is not null || IsDate($"2000-01-01 {text}");

    /// <summary>An hour or a span of hours with its minutes written out. Other text stays as it is.</summary>
    public static string AsTimeOfDay(string text) =>
        HourSpan().Match(text) is { Success: true, Groups: var span } ? $"{span["from"]}:00 - {span["to"]}:00"
        : text is { Length: 1 or 2 } && text.All(char.IsAsciiDigit) ? $"{text}:00"
        : text;

    /// <summary>
    /// What a mark such as that of 02*, 02X or 2A says. DST is put on either hour, so it says nothing.
    /// </summary>
    public static bool? IsRepeat(string mark) =>
        mark.ToUpperInvariant() switch
        {
            "*" or "X" or "B" => true,
            "A" => false,
            _ => null,
        };

    /// <summary>
    /// A column's texts, with spaces around the hyphen of 01:00-02:00 if that is a span. It is an offset if what
    /// follows it stays the same while the time moves on.
    /// </summary>
    /// <param name="texts">Dates with times.</param>
    /// <param name="isSpanUsual">Whether it is a span where the column does not tell.</param>
    public static List<string> WithSpansApart(List<string> texts, bool isSpanUsual = false)
    {
        if (!TightSpan().IsMatch(texts[0]))
            return texts;
        var pairs = texts
            .Select(text => TightSpan().Match(text).Groups)
            .Select(parts => (From: TimeOfDay(parts["from"].Value), To: TimeOfDay(parts["to"].Value)))
            .ToList();
        var starts = pairs.DistinctBy(pair => pair.From).Count();
        var ends = pairs.DistinctBy(pair => pair.To).Count();
        var lengths = pairs.DistinctBy(pair =>
            (pair.To - pair.From + TimeSpan.FromDays(1))?.Ticks % TimeSpan.TicksPerDay
        );

        // An offset has two values at most, for winter and summer.
        var areSpans = starts == 1 ? isSpanUsual : ends > 2 || lengths.Count() == 1;
        return areSpans ? texts.ConvertAll(text => TightSpan().Replace(text, "${from} - ${to}")) : texts;
    }

    /// <summary>
    /// The date of a count of seconds or milliseconds since 1970, from 2001 to 2096; null for any other.
    /// </summary>
    public static string? FromUnixTime(double number) =>
        (number is >= 1e12 and < 4e12 ? number / 1000 : number) is >= 1e9 and < 4e9 and var seconds
            ? DateTime.UnixEpoch.AddSeconds(Math.Round(seconds)).ToString("s", CultureInfo.InvariantCulture) + "Z"
            : null;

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
                    : $"{Words.Quote(text)} is not a date in the order "
                        + $"{(named is null ? "of those above it" : "that date_order gives")}. Write every date in "
                        + "one order.",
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
        var a = parts["a"].Value;
        var b = parts["b"].Value;
        var c = parts["c"].Value;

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
        var m = char.IsAsciiDigit(month[0]) ? Integer(month) : MonthOf(month);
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
        if (offset.Duration() > Clock.LargestOffset)
            return null;
        var hasOffset = parts["utc"].Success || parts["sign"].Success;
        var labels = parts["zone"]
            .Captures.ToLookup(
                label => parts["span"].Success && label.Index > parts["span"].Index,
                label => label.Value
            );
        return new(new DateTime(y, m, Integer(day)) + time, hasOffset ? offset : null)
        {
            Zone = labels[false].FirstOrDefault(),
            IsSpan = parts["span"].Success,
            ZoneOfSpan = labels[true].FirstOrDefault(),
            IsRepeat = IsRepeat(parts["repeat"].Value),
            IsEndOfDay = time == TimeSpan.FromDays(1),
        };
    }

    // From 1; 0 if the word names no month.
    private static int MonthOf(string word) =>
        1
        + Array.FindIndex(Months, names =>
            names.Any(name => word.StartsWith(name, StringComparison.OrdinalIgnoreCase))
        );

    private static TimeSpan? TimeOf(GroupCollection parts)
    {
        var hour = Integer(parts["h"].Value);
        var minute = Integer(parts["m"].Value);
        var second = Integer(parts["s"].Value);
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
               ((t|_|,?\s+){{Time}}{{Mark}}{{Offset}}({{Label}})?)?
             | (?<a>(19|20)[0-9]{2})(?<b>[0-9]{2})(?<c>[0-9]{2})
               ([t_\s]?(?<h>[0-9]{2})(:?(?<m>[0-9]{2})(:?(?<s>[0-9]{2}))?)?{{Offset}}({{Label}})?)? )
            ((?<span>\s+[-\u2013]\s+|\s*\u2013\s*|/(?=[0-9]{4}-))
             [0-9][-+0-9/.:\st]*[0-9] (z|\s*[ap]m|\*)? ({{Label}})?)?$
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

    [GeneratedRegex(@"^(?<from>[0-9]{1,2}[abAB]?)\s*[-\u2013]\s*(?<to>[0-9]{1,2})[abAB]?$")]
    private static partial Regex HourSpan();

    [GeneratedRegex(@"(?<=\s)(?<from>[0-9]{1,2}:[0-9]{2})-(?<to>[0-9]{1,2}:[0-9]{2})(?=$|\s)")]
    private static partial Regex TightSpan();

    [GeneratedRegex(@"(?i)^(?<date>.*?\S)\s+(?<hour>(he\s*)?[0-9]{1,2}[*x]?)$")]
    private static partial Regex DateAndHour();

    // Three numbers with like marks between them, a day and a month before a time, a year with its month or week, or
    // a date in Chinese, Japanese or Korean.
    [GeneratedRegex(
        """
            (?<![0-9.]) [0-9]{1,4}(?<gap>[-/._])[0-9]{1,2}\k<gap>[0-9]{2,4} (?![0-9.])
            | [0-9]{1,2}[-/.][0-9]{1,2}\.?[,\sT]+[0-9]{1,2}[:h]
            | ^[0-9]{1,2}(/[0-9]{1,2}|\.[0-9]{1,2}\.)$
            | ^(19|20)[0-9]{2}([-/MW]|-[WQ])[0-9]{1,3}\b | ^[0-9]{1,2}[-/](19|20)[0-9]{2}$
            | ^(19|20)[0-9]{6}[^0-9.,]
            | [0-9]\s?[\u5E74\u6708\uB144\uC6D4]
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex DateLike();

    [GeneratedRegex(@"[0-9][-./\s]*(?<month>\p{L}{3,9})\b|\b(?<month>\p{L}{3,9})[-./\s]+[0-9]{1,4}\b")]
    private static partial Regex NamedMonth();
}
