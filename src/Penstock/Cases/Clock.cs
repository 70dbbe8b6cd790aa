using NodaTime;
using NodaTime.TimeZones;

namespace Penstock.Cases;

/// <summary>
/// The clocks of a time zone. The rules are those that Noda Time carries, so they are the same on every machine:
/// the runtime's own need tzdata on Linux, and ICU to know an IANA name on Windows.
/// </summary>
internal sealed class Clock
{
    /// <summary>The most that a <see cref="DateTimeOffset"/> holds, and that any zone has.</summary>
    public static readonly TimeSpan LargestOffset = TimeSpan.FromHours(14);

    private readonly DateTimeZone zone;

    public Clock(TimeSpan offset) => zone = DateTimeZone.ForOffset(Offset.FromTimeSpan(offset));

    private Clock(DateTimeZone zone) => this.zone = zone;

    public static IReadOnlyCollection<string> Names => DateTimeZoneProviders.Tzdb.Ids;

    /// <summary>A name that <see cref="Named"/> takes.</summary>
    public string Id => zone.Id;

    /// <summary>
    /// The zone of an IANA or Windows name, or of an offset written as UTC-03:00; null if there is none.
    /// </summary>
    public static Clock? Named(string name)
    {
        var id = TzdbDateTimeZoneSource.Default.WindowsToTzdbIds.GetValueOrDefault(name)
            ?? Names.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase));
        return DateTimeZoneProviders.Tzdb.GetZoneOrNull(id ?? name) is { } zone ? new(zone) : null;
    }

    /// <summary>The same moment with the offset that holds then.</summary>
    public DateTimeOffset Tell(DateTimeOffset moment) => moment.ToOffset(OffsetOf(IntervalAt(moment)));

    /// <summary>The moments at which the clocks show this: none as they go forward, and two as they go back.</summary>
    public DateTimeOffset[] Moments(DateTime shown)
    {
        var map = zone.MapLocal(LocalDateTime.FromDateTime(shown));
        return map.Count == 0 ? []
            : map.Count == 1 ? [At(map.EarlyInterval)]
            : [At(map.EarlyInterval), At(map.LateInterval)];

        DateTimeOffset At(ZoneInterval interval) =>
            new(DateTime.SpecifyKind(shown, DateTimeKind.Unspecified), OffsetOf(interval));
    }

    /// <summary>When a day begins, which is not at midnight where the clocks change then.</summary>
    public DateTimeOffset StartOfDay(DateTime day) =>
        Tell(
            zone.ResolveLocal(LocalDateTime.FromDateTime(day.Date), Resolvers.LenientResolver)
                .ToInstant()
                .ToDateTimeOffset()
        );

    /// <summary>The first change of the clocks from this moment on; the moment itself if there is none.</summary>
    public DateTimeOffset ChangeAfter(DateTimeOffset moment) =>
        IntervalAt(moment.AddTicks(-1)) is { HasEnd: true } interval ? interval.End.ToDateTimeOffset() : moment;

    /// <summary>The offset without summer time.</summary>
    public TimeSpan StandardOffset(DateTimeOffset moment) => IntervalAt(moment).StandardOffset.ToTimeSpan();

    public bool IsSummer(DateTimeOffset moment) => IntervalAt(moment).Savings > Offset.Zero;

    private ZoneInterval IntervalAt(DateTimeOffset moment) => zone.GetZoneInterval(Instant.FromDateTimeOffset(moment));

    // A DateTimeOffset holds whole minutes, and at most 14 hours.
    private static TimeSpan OffsetOf(ZoneInterval interval) =>
        TimeSpan.FromMinutes(Math.Clamp(interval.WallOffset.Seconds / 60, -14 * 60, 14 * 60));
}
