namespace Penstock.Cases;

/// <summary>The moment at which a horizon begins, and the zone in which its times are told.</summary>
/// <param name="Moment">The start of the first period.</param>
/// <param name="TimeZone">An IANA name such as <c>America/Sao_Paulo</c>; null keeps the moment's own offset throughout.</param>
public sealed record StartTime(DateTimeOffset Moment, string? TimeZone = null);
