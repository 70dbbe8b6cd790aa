using Penstock.Cases;

namespace Penstock.Reports.Pages;

/// <summary>How a page tells elapsed hours as dates and times, without the reader's own zone or its rules.</summary>
/// <param name="StartMs">The start, in milliseconds of Unix time.</param>
/// <param name="Zone">The zone's name, for the axes.</param>
/// <param name="Shifts">The offset at the start, and each change of it.</param>
internal sealed record WallClock(long StartMs, string Zone, Shift[] Shifts)
{
    /// <summary>Null for a case without dates.</summary>
    public static WallClock? Of(Case @case)
    {
        if (@case.Start is not { } start)
            return null;
        var (edges, clock) = (Timeline.Of(@case), start.Clock);
        List<Shift> shifts = [new(0, edges[0].TotalOffsetMinutes)];
        foreach (var (from, to) in edges.Zip(edges[1..]).Where(period => period.First.Offset != period.Second.Offset))
        {
            // The clocks may change inside a period.
            var before = from.ToUnixTimeSeconds();
            var after = to.ToUnixTimeSeconds();
            while (after - before > 1)
            {
                var middle = (before + after) / 2;
                (before, after) =
                    clock.Tell(DateTimeOffset.FromUnixTimeSeconds(middle)).Offset == from.Offset
                        ? (middle, after)
                        : (before, middle);
            }

            shifts.Add(new((DateTimeOffset.FromUnixTimeSeconds(after) - edges[0]).TotalHours, to.TotalOffsetMinutes));
        }

        return new(edges[0].ToUnixTimeMilliseconds(), start.TimeZone ?? $"UTC{edges[0]:zzz}", [.. shifts]);
    }
}

/// <summary>The clocks' offset from UTC, from this many hours after the start.</summary>
internal sealed record Shift(double Hour, int OffsetMinutes);
