using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Tables;

namespace Penstock.Formats.CaseFiles;

/// <summary>The top-level keys that must be known before any series is read.</summary>
internal static class FileKeys
{
    /// <summary>These may stand at the top for all tables, or beside a table's name for that one.</summary>
    public static readonly Key[] Settings =
    [
        new("encoding", Kind.Text, "", "The code page of text that is not Unicode, such as windows-1250"),
        new("decimal_mark", Kind.OneOf("point", "comma"), "", "Settles a table's 1,234 and 1.234"),
        new("date_order", Kind.OneOf("dmy", "mdy", "ymd"), "", "Settles a date such as 03/04/2026"),
        new("timestamps", Kind.OneOf("start", "end", "change"), "", "What the time of a table's row marks"),
    ];

    public static readonly Key TimeZone = new(
        "time_zone",
        Kind.Text,
        "",
        "An IANA name, or an offset such as UTC-03:00"
    );

    public static readonly Key[] Horizon =
    [
        new("$schema", Kind.Text, "", "Where an editor finds this schema"),
        new("periods", Kind.Integer, "", "The number of periods. Required without end"),
        new("step_h", Kind.HoursSeries, "h", "Their lengths. Default 1"),
        new("start", Kind.Text, "", "When period 1 begins"),
        new("end", Kind.Text, "", "When the last period ends"),
        TimeZone,
    ];

    public static void WriteHorizon(Case @case, JsonObject map)
    {
        map["periods"] = @case.Periods;
        map["step_h"] = @case.StepH.IsAll(1) ? null : Kind.HoursSeries.Write(@case.StepH, @case);
        map["start"] = @case.Start is { } start ? Timeline.Text(start.Moment) : null;
        map["time_zone"] = @case.Start?.TimeZone;
    }

    public static (int Periods, Series StepH, StartTime? Start) ReadHorizon(Fields f)
    {
        f.Get<string>("$schema");
        var dialect = ReadDialect(f, new());

        // The case's zone reaches its tables through the horizon, so that a heading can overrule it.
        f.Files.Dialect = dialect with { Clock = null };
        var stepH = f.Get<Series>("step_h") ?? 1;
        f["step_h"]?.WarnIfNearlyMinutes();
        var start = ReadStart(f, dialect);
        var hasSteps = stepH.All(hours => hours > 0);
        var periods = f["end"] is null
            ? f.Required("periods", "Give their number, or a start and an end.").Integer()
            : f.Get<int?>("periods");
        if (f["end"] is { } end)
        {
            f.Required("start", "An end needs one.");
            var counted =
                ReadMoment(end, dialect.DateOrder, start?.Clock) is { } moment && start is not null && hasSteps
                    ? Count(end, (moment - start.Moment).TotalHours, stepH)
                    : null;
            if (counted != periods && counted is not null)
                f["periods"]
                    ?.Refuse($"{periods} contradicts start and end, which give {counted}. Keep periods or end.");
            if ((periods ??= counted) is null)
                f.Waive("periods");
        }

        var isCounted = periods is >= 1 and <= CaseLimits.Periods;
        var edges =
            start is not null && isCounted && hasSteps && (stepH.IsConstant || stepH.Count() == periods)
                ? Timeline.Of(start, periods!.Value, stepH)
                : [];
        if (edges is [.., var last] && last.Year > 8000)
            f["start"]!.Refuse(
                "with these steps the horizon ends beyond the calendar. Check step_h, which is in hours."
            );
        f.Files.Horizon = new(isCounted ? periods : null, edges, start?.Clock)
        {
            IsSpoilt = f["start"] is not null && edges is [],
        };
        return (periods ?? 0, stepH, start);
    }

    public static Dialect ReadDialect(Fields f, Dialect defaults) =>
        new(
            ReadNamed(f["encoding"], TextFile.CodePage, _ =>
                "an encoding. Name one such as windows-1252 or windows-1250."
            ) ?? defaults.CodePage,
            f.Get<string>("decimal_mark") switch
            {
                "point" => '.',
                "comma" => ',',
                _ => defaults.DecimalMark,
            },
            f.Get<string>("date_order") is { } order
                ? Enum.Parse<DateOrder>(order, ignoreCase: true)
                : defaults.DateOrder,
            ReadNamed(f["time_zone"], Clock.Named, ZoneAdvice) ?? defaults.Clock,
            f.Get<string>("timestamps") is { } stamping
                ? Enum.Parse<Stamping>(stamping, ignoreCase: true)
                : defaults.Stamping
        );

    private static string ZoneAdvice(string name) =>
        Zone.IdOf(name.Split('/')[0]) is { } region ? $"a time zone. For local time, summer and winter, write {region}."
        : Spelling
            .Nearest(name, Clock.Names)
            .Concat(
                Clock.Names.Where(zone =>
                    zone.EndsWith($"/{name.Replace(' ', '_')}", StringComparison.OrdinalIgnoreCase)
                )
            )
            .FirstOrDefault()
            is { } near
        && name.Length > 4
            ? $"a time zone. Did you mean {Words.Quote(near)}?"
        : "a time zone. Give an IANA name such as America/Sao_Paulo, or for a time without summer time an "
            + "offset such as UTC-03:00.";

    private static T? ReadNamed<T>(Value? value, Func<string, T?> find, Func<string, string> isNot)
        where T : class
    {
        if (value?.Text() is not { } name)
            return null;
        var found = find(name);
        if (found is null)
            value.Refuse($"{Words.Quote(name)} is not {isNot(name)}");
        return found;
    }

    private static StartTime? ReadStart(Fields f, Dialect dialect)
    {
        if (f["start"] is not { } start)
        {
            if (dialect.Clock is not null && f["end"] is null)
                f["time_zone"]!.Refuse("has no meaning without start. Give the case one.");
            return null;
        }

        if (f["time_zone"] is not null && dialect.Clock is null)
            return null;
        return ReadMoment(start, dialect.DateOrder, dialect.Clock, needsZone: true) is { } moment
            ? new(dialect.Clock?.Tell(moment) ?? moment, f["time_zone"]?.Text())
            : null;
    }

    /// <summary>Null if it has been refused, or if its time needs a clock and there is none.</summary>
    public static DateTimeOffset? ReadMoment(Value value, DateOrder? order, Clock? clock, bool needsZone = false)
    {
        var text = value.DateText();
        try
        {
            var stamp = Dates.Read([(text, 0)], order)[0];
            var (shown, offset) = stamp;
            if (offset is null && stamp.Zone is { } label)
                clock = ClockOf(label, shown, clock);
            if (offset is { } known)
                return new(shown, known);
            if (clock is null && needsZone)
                value.Refuse(
                    $"{Words.Quote(text)} has no time zone. Add time_zone, such as Europe/Oslo, or, if the "
                        + "clocks do not change in the horizon, an offset, as in 2026-03-29T00:00+01:00."
                );
            if (clock is null)
                return null;
            if (shown.TimeOfDay == TimeSpan.Zero)
                return clock.StartOfDay(shown);
            var moments = clock.Moments(shown);
            if (moments is [var only])
                return only;
            value.Refuse(
                moments is []
                    ? $"the clocks skip {Words.Quote(text)}. Choose a time before or after."
                    : $"the clocks show {Words.Quote(text)} twice. Write {Timeline.Text(moments[0])} for the "
                        + $"first, or {Timeline.Text(moments[1])} for the second."
            );
        }
        catch (MalformedFileException fault)
        {
            value.Refuse(fault.Message);
        }

        return null;
    }

    // The clocks of a name after a time. CET in July may mean either of two.
    private static Clock ClockOf(string label, DateTime shown, Clock? ofCase)
    {
        var zone = Zone.In(label, ofCase?.StartOfDay(shown).Offset ?? TimeSpan.Zero) ?? throw Zone.NotKnown(label);
        return zone.IsUsedAllYear && !zone.Local.Moments(shown).Intersect(zone.Literal.Moments(shown)).Any()
            ? throw new MalformedFileException(
                $"the clocks of {zone.Local.Id} do not show {zone.Name} on that day. Leave it out, or write the offset."
            )
            : zone.Literal;
    }

    private static int? Count(Value end, double hours, Series stepH)
    {
        var count = stepH.IsConstant ? Math.Round(hours / stepH[0]) : stepH.Count();
        if (hours <= 0)
            end.Refuse("must be after start. It is when the last period ends.");
        else if (count > CaseLimits.Periods)
            end.Refuse(
                $"gives {Words.Number(count)} periods; the most is {CaseLimits.Periods}. Use fewer, longer periods."
            );
        else if (count < 1 || Math.Abs((stepH.IsConstant ? count * stepH[0] : stepH.Sum()) - hours) > 0.5 / 3600)
            end.Refuse(
                $"is {Words.Number(hours)} h after start, which the periods of step_h do not add up to. Change "
                    + "one of them."
            );
        else
            return (int)count;
        return null;
    }
}
