using System.Text.RegularExpressions;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>
/// The time zone of a table's rows. The first of these holds: a row's own, after its time or in a column; the
/// table's time_zone; that of a heading; that of a title; the case's.
/// </summary>
internal sealed partial class TableZones(Table table, TimeColumns columns, Clock? given, Horizon horizon, Warn warn)
{
    /// <summary>The tz_cd of the US Geological Survey is American, wherever the case is.</summary>
    private static readonly TimeSpan UnitedStates = TimeSpan.FromHours(-6);

    private readonly Dictionary<string, Zone?> labels = [];
    private bool hasWarned;

    private TimeSpan Near =>
        Table.Fold(columns.Heading(columns.Zone)) == "tz_cd"
            ? UnitedStates
            : (given ?? horizon.Clock!).Tell(horizon.Edges[0]).Offset;

    /// <summary>The clocks of the rows that name none of their own.</summary>
    /// <exception cref="MalformedFileException">The table names a zone that cannot be told.</exception>
    public Clock ClockOf(Stamp[] stamps)
    {
        if (given is not null)
            return given;
        if (
            Array.TrueForAll(stamps, stamp => stamp.Offset is not null)
            && columns.Hour is null
            && columns.Period is null
        )
            return horizon.Clock!;
        var (zone, location) = Stated(stamps);
        if (zone?.Offset is not { } offset)
            return zone?.Local ?? horizon.Clock!;

        // CET in July is nearly always local time, and EST is often meant to the letter.
        if (ChangesWith(zone.Local, stamps))
            return zone.Local;
        if (Array.Exists(horizon.Edges, edge => zone.Local.Tell(edge).Offset != offset))
            WarnOfSeason(zone, asLocal: zone.IsUsedAllYear, location);
        return zone.IsUsedAllYear ? zone.Local : zone.Literal;
    }

    /// <summary>The clocks that a row names after its time or in a column; null if it names none.</summary>
    /// <inheritdoc cref="ClockOf(Stamp[])"/>
    public Clock? ClockOf(Row row, Stamp stamp)
    {
        var label = stamp.Zone ?? row[columns.Zone ?? -1].Text;
        var location = table.Sheet.At(row, stamp.Zone is null ? columns.Zone : columns.Date);
        if (label == "" || Labelled(label, location) is not { } zone)
            return null;
        var moment = new DateTimeOffset(stamp.Shown, zone.Offset ?? TimeSpan.Zero);
        if (moment < horizon.Edges[0].AddDays(-1) || moment > horizon.Edges[^1].AddDays(1))
            return zone.Literal;

        var isOutOfSeason = zone.IsUsedAllYear && !Shows(zone.Local, stamp.Shown, zone.Literal);
        if (isOutOfSeason && given is not null)
            return given;
        if (isOutOfSeason)
            WarnOfSeason(zone, asLocal: false, location);
        else if (given is not null && !Shows(given, stamp.Shown, zone.Literal))
            WarnOnce($"the row's own zone, {Words.Quote(label)}, overrules time_zone. Remove one of them.", location);
        return zone.Literal;
    }

    /// <summary>Whether these times skip or repeat an hour as the clocks do.</summary>
    private static bool ChangesWith(Clock clock, Stamp[] stamps)
    {
        var times = stamps.Select(stamp => stamp.Shown).Order().ToList();
        var hour = TimeSpan.FromHours(1);
        if (times.Distinct().Count() + 1 < times.Count * 0.75)
            return false;
        return times
            .Zip(times.Skip(1))
            .Any(pair =>
                pair.First == pair.Second
                    ? clock.Moments(pair.First).Length == 2
                    : pair.Second - pair.First is var gap
                        && gap > hour
                        && gap <= 2 * hour
                        && clock.Moments(pair.Second - hour) is []
            );
    }

    // An interval may end at the time from which the clocks jump.
    private static bool Shows(Clock clock, DateTime shown, Clock other) =>
        clock.Moments(shown).Intersect(other.Moments(shown)).Any()
        || clock.Moments(shown.AddSeconds(-1)).Intersect(other.Moments(shown.AddSeconds(-1))).Any();

    private static Zone? At(SourceLocation location, Func<Zone?> find)
    {
        try
        {
            return find();
        }
        catch (MalformedFileException fault)
        {
            throw new MalformedFileException(fault.Message, location);
        }
    }

    private Zone? Labelled(string label, SourceLocation location)
    {
        if (labels.TryGetValue(label, out var known))
            return known;
        try
        {
            return labels[label] = At(location, () =>
                Headings.Says(label, "local", "lt") && Zone.In(label, Near) is null
                    ? null
                    : Zone.In(AsOffset(label), Near) ?? throw Zone.NotKnown(label)
            );
        }
        catch (MalformedFileException) when (given is not null)
        {
            return labels[label] = null;
        }

        // A column may give the offset alone: -5, +0100 or 5.5.
        static string AsOffset(string label) =>
            label is [>= '0' and <= '9', ..] ? $"UTC+{label}"
            : label is ['+' or '-' or '\u2212', ..] ? $"UTC{label}"
            : label;
    }

    private (Zone? Zone, SourceLocation Location) Stated(Stamp[] stamps)
    {
        int?[] own = [columns.Hour, columns.Period, columns.Date];
        foreach (var column in own.OfType<int>())
        {
            var location = table.Sheet.At(table.Header, column);
            if (At(location, () => Zone.In(columns.Heading(column), Near)) is { } zone)
                return (zone, location);
        }

        if (Array.FindIndex(stamps, stamp => stamp.ZoneOfSpan is not null) is >= 0 and var labelled)
        {
            var location = table.Sheet.At(table.Body[labelled], columns.Date);
            return (Labelled(stamps[labelled].ZoneOfSpan!, location), location);
        }

        return Array.Exists(own, column => Headings.Says(columns.Heading(column), "local"))
            ? default
            : StatedElsewhere();
    }

    // In brackets in another heading, or in a title that speaks of time. One that gives a time, as of a download, does
    // not speak of the rows.
    private (Zone? Zone, SourceLocation Location) StatedElsewhere()
    {
        var titles = table.Titles;
        var inTitles = titles
            .Where(
                (title, i) =>
                    SpeaksOfTime().IsMatch(title.Text) || (i > 0 && Headings.Says(titles[i - 1].Text, "timezone"))
            )
            .Where(title => !GivesATime().IsMatch(title.Text));
        var inHeadings = table
            .Named.Except(columns.All)
            .Where(column => !Dates.IsDate(table.Body[0][column].Text))
            .Select(column =>
                (Text: Bracketed().Match(columns.Heading(column)).Value, Location: table.Sheet.At(table.Header, column))
            );
        var found = inHeadings
            .Concat(inTitles)
            .Where(place => place.Text != "")
            .Select(place => (Zone: At(place.Location, () => Zone.InSentence(place.Text, Near)), place.Location))
            .Where(place => place.Zone is not null)
            .DistinctBy(place => place.Zone!.Local.Id)
            .ToList();

        // In the heading of a quantity, EST may be Estonia or an estimate.
        var start = horizon.Edges[0];
        if (found is [({ } only, { Column: not null } location)] && only.Literal.Tell(start).Offset != start.Offset)
            WarnOnce(
                $"{Words.Quote(only.Name)} in this heading is read as the zone of the table's times. Confirm "
                    + "or correct that with time_zone beside file.",
                location
            );
        return found is [var first, var second, ..]
            ? throw new MalformedFileException(
                $"the table names both {Words.Quote(first.Zone!.Name)} and {Words.Quote(second.Zone!.Name)}. "
                    + "Say which its times are in with time_zone beside file.",
                second.Location
            )
            : found.FirstOrDefault();
    }

    private void WarnOfSeason(Zone zone, bool asLocal, SourceLocation location)
    {
        var offset = Zone.Text(zone.Offset!.Value);
        var reading = asLocal ? "local time, with its summer time" : $"{offset} all year";
        WarnOnce(
            $"{Words.Quote(zone.Name)} is read as {reading}, and at these dates the two differ. Confirm or "
                + $"correct that with time_zone beside file: {zone.Local.Id} for local time, or {offset}.",
            location
        );
    }

    private void WarnOnce(string message, SourceLocation location)
    {
        if (!hasWarned)
            warn(message, location);
        hasWarned = true;
    }

    [GeneratedRegex(@"(?i)(?<![a-z])(time|hour|zone|tz\b|hora|heure|zeit|uhr|tid)")]
    private static partial Regex SpeaksOfTime();

    [GeneratedRegex(@"(?<![-+\u22120-9:])[0-9]{1,2}:[0-9]{2}")]
    private static partial Regex GivesATime();

    [GeneratedRegex(@"[(\[].*[)\]]")]
    private static partial Regex Bracketed();
}
