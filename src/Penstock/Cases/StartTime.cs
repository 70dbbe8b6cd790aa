namespace Penstock.Cases;

/// <summary>The moment at which a horizon begins, and the zone in which its times are told.</summary>
/// <param name="Moment">The start of the first period.</param>
/// <param name="TimeZone">
/// An IANA name such as <c>America/Sao_Paulo</c>; null keeps the moment's own offset throughout.
/// </param>
public sealed record StartTime(DateTimeOffset Moment, string? TimeZone = null)
{
    /// <summary>An IANA name such as <c>America/Sao_Paulo</c>; null keeps the moment's own offset throughout.</summary>
    /// <exception cref="ArgumentException">There is no such zone.</exception>
    public string? TimeZone
    {
        get;
        init => field = Known(value);
    } = Known(TimeZone);

    internal Clock Clock => TimeZone is null ? new(Moment.Offset) : Clock.Named(TimeZone)!;

    private static string? Known(string? zone) =>
        zone is null || Clock.Named(zone) is not null
            ? zone
            : throw new ArgumentException($"{Words.Quote(zone)} is not a time zone.", nameof(zone));
}
