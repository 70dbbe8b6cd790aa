using System.Text.RegularExpressions;

namespace Penstock.Formats.Tables;

/// <summary>What the words of a heading say about time, in the languages of the common exports.</summary>
internal static partial class Headings
{
    public static readonly string[] Date = List(
        "timestamp datetime date time day dt start end epoch unix data datum dato fecha zeit tid den instante"
    );

    public static readonly string[] Year = List("year yr yyyy ano año anno année annee jahr jaar rok år vuosi");
    public static readonly string[] Month = List("month mo mes mês mese mois monat maand měsíc mesic måned månad");
    public static readonly string[] Day = List("day dy dd dia día giorno jour tag dag den");
    public static readonly string[] Minute = List("minute minutes minuto minuta");

    public static readonly string[] Hour = List(
        "hour hours hr he hb hourending hora horas heure heures stunde ora hodina godzina uur timme tunti time"
    );

    public static readonly string[] Period = List(
        "period settlementperiod sp tp ptu isp mtu interval periodo período période periode perioda quarter qh"
    );

    private static readonly string[] Start = List("start from begin beginning hb von beginn anfang inicio início fra");
    private static readonly string[] End = List("end ending ended he to until bis ende fin fim slutt");

    // Words that may stand beside "hour" or "period" without making it the heading of a quantity.
    private static readonly string[] Qualifiers = List(
        "of the day delivery settlement trading trade market operating opr oper local number no nr num id index"
    );

    /// <summary>The words in lower case. "GMTIntervalEnd" has three, as has "gmt_interval_end".</summary>
    public static string[] WordsOf(string heading) =>
        [.. Word().Matches(Accents.Compose(heading)).Select(word => word.Value.ToLowerInvariant())];

    public static bool Says(string heading, params string[] words) => WordsOf(heading).Any(words.Contains);

    /// <summary>Whether it is one of these words, qualified at most as in "Delivery hour (CET)".</summary>
    public static bool Is(string heading, string[] words) =>
        WordsOf(Brackets().Replace(heading, "")) is var all
        && all.Any(words.Contains)
        && all.All(word =>
            words.Contains(word)
            || Qualifiers.Contains(word)
            || Start.Contains(word)
            || End.Contains(word)
            || Zone.IsAbbreviation(word)
        );

    public static bool SaysStart(string heading) => Says(heading, Start) || JoinedStart().IsMatch(heading);

    public static bool SaysEnd(string heading) =>
        !SaysStart(heading) && (Says(heading, End) || JoinedEnd().IsMatch(heading));

    /// <summary>Whether its dates tell when a row was made, rather than when it holds.</summary>
    public static bool SaysIssue(string heading) => Issue().IsMatch(heading);

    /// <summary>Whether it heads the time zone of each row.</summary>
    public static bool SaysZone(string heading) => ZoneHeading().IsMatch(string.Concat(WordsOf(heading)));

    /// <summary>Whether it heads places, of which some have the code of a time zone: EST is Estonia too.</summary>
    public static bool SaysPlace(string heading) =>
        Says(heading, List("country area region name node location site station iso code id point"));

    private static string[] List(string words) => words.Split(' ');

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|[0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"[(\[].*")]
    private static partial Regex Brackets();

    [GeneratedRegex("(?i)start(time|date)|(interval|period|hour|time)(start|begin)")]
    private static partial Regex JoinedStart();

    [GeneratedRegex("(?i)end(time|date)|(interval|period|hour|time)end")]
    private static partial Regex JoinedEnd();

    [GeneratedRegex("(?i)issu|creat|updat|publi|generated|evaluat|modif|retriev|run")]
    private static partial Regex Issue();

    [GeneratedRegex(
        "^(tz(cd|code|name|id|offset)?|.*timezone.*|(utc|gmt)offset.*|zeitzone.*|fuso.*|fuseau.*|tid+s+one)$"
    )]
    private static partial Regex ZoneHeading();
}
