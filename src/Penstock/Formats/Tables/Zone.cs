using System.Globalization;
using System.Text.RegularExpressions;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>A time zone as a file names it.</summary>
/// <param name="Name">As it is written.</param>
/// <param name="Local">The clocks of its region, with their summer time.</param>
/// <param name="Offset">What a name such as EST or CEST stands for; null for one that holds all year.</param>
internal sealed partial record Zone(string Name, Clock Local, TimeSpan? Offset = null)
{
    /// <summary>A name that several regions use is that of the one this near to the case's zone.</summary>
    private static readonly TimeSpan Neighbourhood = TimeSpan.FromHours(3);

    private static readonly Region[] Regions =
    [
        new("Europe/Brussels", 1, "CET", "CEST", IsUsedAllYear: true),
        new("Europe/Berlin", 1, "MEZ", "MESZ", IsUsedAllYear: true),
        new("Europe/Athens", 2, "EET", "EEST", IsUsedAllYear: true),
        new("Europe/Lisbon", 0, "WET", "WEST", IsUsedAllYear: true),
        new("Europe/London", 0, "GMT", "BST"),
        new("Europe/Dublin", 0, "GMT", "IST"),
        new("Europe/Moscow", 3, "MSK"),
        new("Europe/Istanbul", 3, "TRT"),
        new("America/St_Johns", -3.5, "NST", "NDT"),
        new("America/Halifax", -4, "AST", "ADT"),
        new("America/New_York", -5, "EST", "EDT", "EPT"),
        new("America/Chicago", -6, "CST", "CDT", "CPT"),
        new("America/Denver", -7, "MST", "MDT", "MPT"),
        new("America/Los_Angeles", -8, "PST", "PDT", "PPT"),
        new("America/Anchorage", -9, "AKST", "AKDT"),
        new("Pacific/Honolulu", -10, "HST"),
        new("America/Sao_Paulo", -3, "BRT", "BRST", IsUsedAllYear: true),
        new("America/Argentina/Buenos_Aires", -3, "ART"),
        new("America/Santiago", -4, "CLT", "CLST", IsUsedAllYear: true),
        new("America/Bogota", -5, "COT"),
        new("America/Lima", -5, "PET"),
        new("Africa/Lagos", 1, "WAT"),
        new("Africa/Maputo", 2, "CAT"),
        new("Africa/Johannesburg", 2, "SAST"),
        new("Africa/Nairobi", 3, "EAT"),
        new("Asia/Jerusalem", 2, "IST", "IDT"),
        new("Asia/Riyadh", 3, "AST"),
        new("Asia/Karachi", 5, "PKT"),
        new("Asia/Kolkata", 5.5, "IST"),
        new("Asia/Kathmandu", 5.75, "NPT"),
        new("Asia/Bangkok", 7, "ICT"),
        new("Asia/Jakarta", 7, "WIB"),
        new("Asia/Shanghai", 8, "CST"),
        new("Asia/Hong_Kong", 8, "HKT"),
        new("Asia/Singapore", 8, "SGT"),
        new("Asia/Manila", 8, "PHT"),
        new("Asia/Tokyo", 9, "JST"),
        new("Asia/Seoul", 9, "KST"),
        new("Australia/Perth", 8, "AWST"),
        new("Australia/Adelaide", 9.5, "ACST", "ACDT"),
        new("Australia/Sydney", 10, "AEST", "AEDT"),
        new("Pacific/Auckland", 12, "NZST", "NZDT", "NZT"),
    ];

    // Each with a zone of its region. Of two that start alike the longer comes first.
    private static readonly (string Words, string Id)[] LongNames =
    [
        ("central european", "Europe/Brussels"),
        ("central europe", "Europe/Brussels"),
        ("eastern european", "Europe/Athens"),
        ("western european", "Europe/Lisbon"),
        ("british", "Europe/London"),
        ("uk", "Europe/London"),
        ("australian eastern", "Australia/Sydney"),
        ("australian central", "Australia/Adelaide"),
        ("australian western", "Australia/Perth"),
        ("new zealand", "Pacific/Auckland"),
        ("brasilia", "America/Sao_Paulo"),
        ("brasília", "America/Sao_Paulo"),
        ("atlantic", "America/Halifax"),
        ("eastern", "America/New_York"),
        ("central", "America/Chicago"),
        ("mountain", "America/Denver"),
        ("pacific", "America/Los_Angeles"),
        ("alaska", "America/Anchorage"),
    ];

    /// <summary>Whether exports use the name for local time in summer too, as they do CET.</summary>
    public bool IsUsedAllYear { get; private init; }

    /// <summary>The clocks that the name means to the letter.</summary>
    public Clock Literal => Offset is { } offset ? new(offset) : Local;

    public static bool IsAbbreviation(string word) =>
        word.ToUpperInvariant() is var name && (name == "UTC" || Regions.Any(region => region.Has(name)));

    /// <summary>The zone of the one region that uses an abbreviation; null if there is none, or several.</summary>
    public static string? IdOf(string abbreviation) =>
        Array.FindAll(Regions, region => region.Has(abbreviation.ToUpperInvariant())) is [var only] ? only.Id : null;

    /// <summary>Whether a cell holds a zone and nothing else. WEST is more often a part of a grid.</summary>
    public static bool IsName(string text) =>
        (IsAbbreviation(text) && !text.Equals("WEST", StringComparison.OrdinalIgnoreCase))
        || (text.Contains('/') && (text.Split('/').All(IsAbbreviation) || Clock.Named(text) is not null))
        || (WrittenOffset().Match(text) is { Success: true } offset && offset.Length == text.Length);

    /// <summary>The zone that a heading of times or a label names; null if it names none.</summary>
    /// <param name="text">The heading or label.</param>
    /// <param name="near">The offset of the case's zone, which settles a name that several regions use.</param>
    /// <exception cref="MalformedFileException">It names a zone that cannot be told.</exception>
    public static Zone? In(string text, TimeSpan near)
    {
        var words = Headings.WordsOf(text);
        var zone = InSentence(text, near)
            ?? Abbreviated(words, near)
            ?? Spelt(words, "")
            ?? Initials(text)
            ?? City(words);
        if (zone is null && Unknown().Match(text) is { Success: true } unknown)
            throw NotKnown(unknown.Value);
        return zone;
    }

    /// <summary>The same for other text, in which only what can mean nothing else counts.</summary>
    /// <inheritdoc cref="In"/>
    public static Zone? InSentence(string text, TimeSpan near)
    {
        var words = Headings.WordsOf(text);
        var capitals = Capitals().Matches(text).Select(word => word.Value).ToArray();
        return Identified(text)
            ?? Paired(words)
            ?? OfOffset(text)
            ?? Spelt(words, "time")
            ?? Abbreviated(capitals, near);
    }

    public static MalformedFileException NotKnown(string name) =>
        new(
            $"{Words.Quote(name)} is not a time zone that Penstock knows. "
                + "Give the table a time_zone beside file, such as Europe/Oslo."
        );

    /// <summary>A fixed offset, as time_zone takes it.</summary>
    public static string Text(TimeSpan offset) =>
        string.Create(CultureInfo.InvariantCulture, $"UTC{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm}");

    private static Zone? Identified(string text) =>
        Identifier()
            .Matches(text)
            .Select(name => Clock.Named(name.Value) is { } clock ? new Zone(name.Value, clock) : null)
            .FirstOrDefault(zone => zone is not null);

    // "CET/CEST" is local time.
    private static Zone? Paired(string[] words)
    {
        var names = words.Select(word => word.ToUpperInvariant()).ToHashSet();
        return
            Array.Find(Regions, region => names.Contains(region.Standard) && names.Contains(region.Summer ?? ""))
                is { } both
            ? new($"{both.Standard}/{both.Summer}", both.Clock)
            : null;
    }

    private static Zone? OfOffset(string text)
    {
        if (WrittenOffset().Match(text) is not { Success: true, Groups: var parts } match)
            return null;
        var minutes = 60 * Number(parts["hours"]) + Number(parts["minutes"]) + 6 * Number(parts["tenths"]);
        var offset = TimeSpan.FromMinutes(parts["minus"].Success ? -minutes : minutes);
        return offset.Duration() <= Clock.LargestOffset ? new(match.Value, new(offset)) : throw NotKnown(match.Value);

        static int Number(Group digits) => digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : 0;
    }

    private static Zone? Abbreviated(string[] words, TimeSpan near)
    {
        foreach (var name in words.Select(word => word.ToUpperInvariant()))
        {
            if (Universal().IsMatch(name))
                return new(name, new(TimeSpan.Zero));
            var users = Array.FindAll(Regions, region => region.Has(name));
            if (users.Length == 0)
                continue;
            if (users is [var only])
                return only.Named(name);
            var nearest = users.MinBy(region => (region.Offset - near).Duration())!;
            return (nearest.Offset - near).Duration() <= Neighbourhood
                ? nearest.Named(name)
                : throw new MalformedFileException(
                    $"{Words.Quote(name)} may be the time of "
                        + $"{Words.List([.. users.Select(region => region.Id)], "or")}. "
                        + "Settle it with time_zone beside file."
                );
        }

        return null;
    }

    // "Eastern Standard Time", "Central European Summer Time" or "Pacific Prevailing Time".
    private static Zone? Spelt(string[] words, string ending)
    {
        var text = $" {string.Join(' ', words)} ";
        if (
            text.Contains(" greenwich ", StringComparison.Ordinal)
            || text.Contains(" universal time ", StringComparison.Ordinal)
        )
            return new("UTC", new(TimeSpan.Zero));
        foreach (var (name, id) in LongNames)
        {
            var at = text.IndexOf($" {name} ", StringComparison.Ordinal);
            var after = at < 0 ? [] : text[(at + name.Length + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (at < 0 || (ending != "" && !after.Take(3).Contains(ending)))
                continue;
            var region = Array.Find(Regions, region => region.Id == id)!;
            return after.FirstOrDefault() switch
            {
                "standard" => region.Named(region.Standard) with { IsUsedAllYear = false },
                "summer" or "daylight" => region.Named(region.Summer!),
                _ => new(id, region.Clock),
            };
        }

        return null;
    }

    // ET, CT, MT and PT are North America's local times.
    private static Zone? Initials(string text) =>
        LocalInitials().Match(text) is { Success: true, Value: [var first, _] name }
            ? new(name, Array.Find(Regions, region => region.Prevailing == $"{char.ToUpperInvariant(first)}PT")!.Clock)
            : null;

    // "Oslo time" or "time_europe_oslo".
    private static Zone? City(string[] words)
    {
        var text = $"_{string.Join('_', words)}_";
        var id = Clock.Names.FirstOrDefault(id =>
            id.Split('/') is ["Europe" or "America" or "Asia" or "Africa" or "Australia" or "Pacific", var city]
            && city is not ("North" or "South" or "West" or "ACT")
            && text.Contains($"_{city}_", StringComparison.OrdinalIgnoreCase)
        );
        return id is null ? null : new(id, Clock.Named(id)!);
    }

    [GeneratedRegex(@"[A-Za-z]+(/[A-Za-z]+([-_][A-Za-z]+)*)+([-+][0-9]+)?")]
    private static partial Regex Identifier();

    [GeneratedRegex(
        """
            (utc|gmt) [\s_]* (\+|plus|(?<minus>[-\u2212\u2013]|minus)) [\s_]*
                (?<hours>[0-9]{1,2}) ([:h]?(?<minutes>[0-9]{2})|\.(?<tenths>[05]))? (?![0-9])
            | (?<=^|[\s(\[]) (\+|(?<minus>[-\u2212])) (?<hours>[0-9]{2}):(?<minutes>[0-9]{2}) (?=$|[)\]])
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex WrittenOffset();

    [GeneratedRegex("^(UTC|GMT)|(UTC|GMT)$|^(Z|UT|ZULU)$")]
    private static partial Regex Universal();

    // Those abbreviations that are English words too do not count.
    [GeneratedRegex(@"\b(?!WEST|WET|ART|CAT|EAT|PET|COT)[A-Z]{3,4}\b|\b(utc|gmt)\b")]
    private static partial Regex Capitals();

    [GeneratedRegex(@"(?i)(?<=^|[\s_(\[])[ECMP]T(?=$|[)\]])")]
    private static partial Regex LocalInitials();

    [GeneratedRegex(
        @"(?<=[(\[])(?!DST)[A-Z]{2,3}T(?=[)\]])|(?i:(standard|winter|summer|normal|sommer|vinter)[\s_]?(time|zeit|tid))"
    )]
    private static partial Regex Unknown();

    /// <param name="Id">Its IANA name.</param>
    /// <param name="Hours">The offset of its standard time.</param>
    /// <param name="Standard">The name of that time.</param>
    /// <param name="Summer">The name of its summer time, an hour later.</param>
    /// <param name="Prevailing">The name of whichever holds.</param>
    /// <param name="IsUsedAllYear">See <see cref="Zone.IsUsedAllYear"/>.</param>
    private sealed record Region(
        string Id,
        double Hours,
        string Standard,
        string? Summer = null,
        string? Prevailing = null,
        bool IsUsedAllYear = false
    )
    {
        public Clock Clock => Clock.Named(Id)!;

        public TimeSpan Offset => TimeSpan.FromHours(Hours);

        public bool Has(string name) => name == Standard || name == Summer || name == Prevailing;

        public Zone Named(string name) =>
            new(name, Clock, name == Prevailing ? null : TimeSpan.FromHours(name == Summer ? Hours + 1 : Hours))
            {
                IsUsedAllYear = IsUsedAllYear,
            };
    }
}
