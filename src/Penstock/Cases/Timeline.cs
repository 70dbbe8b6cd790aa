using System.Globalization;

namespace Penstock.Cases;

/// <summary>The periods of a case as dates and times.</summary>
internal static class Timeline
{
    /// <summary>Later times are held here, so that no sum of steps leaves the calendar.</summary>
    public static readonly DateTimeOffset Latest = new(9000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>
    /// When each period starts, and then when the last ends, each with its zone's offset at that moment. Empty if the
    /// case has no start.
    /// </summary>
    public static DateTimeOffset[] Of(Case @case) =>
        @case.Start is { } start ? Of(start, @case.Periods, @case.StepH) : [];

    /// <summary>
    /// Steps are elapsed time, whatever the clocks do. Edges fall on whole seconds, so that three steps of 0.3333333 h
    /// make an hour.
    /// </summary>
    public static DateTimeOffset[] Of(StartTime start, int periods, Series stepH)
    {
        var edges = new DateTimeOffset[periods + 1];
        var clock = start.Clock;
        var hours = 0.0;
        var mostHours = Math.Max(0, (Latest - start.Moment).TotalHours);
        for (var t = 0; t <= periods; t++)
        {
            edges[t] = clock.Tell(
                start.Moment + TimeSpan.FromSeconds((long)Math.Round(3600 * Math.Min(hours, mostHours)))
            );
            if (t < periods)
                hours += stepH[t];
        }

        return edges;
    }

    /// <summary>
    /// The first and the last period that begin in each day: by the case's calendar or, without one, 24 hours at a
    /// time, of which <paramref name="startH"/> have passed at the start. Periods begin on whole seconds.
    /// </summary>
    public static (int First, int Last)[] Days(Case @case, double startH = 0)
    {
        var edges = Of(@case);
        var days = new int[@case.Periods];
        for (var t = 0; t < days.Length; startH += @case.StepH[t++])
            days[t] = edges is []
                ? (int)Math.Min(int.MaxValue, Math.Floor(Math.Round(3600 * startH) / 86400))
                : DateOnly.FromDateTime(edges[t].DateTime).DayNumber;
        int[] firsts = [.. Enumerable.Range(0, days.Length).Where(t => t == 0 || days[t] != days[t - 1])];
        return [.. firsts.Zip(firsts.Skip(1).Append(days.Length), (first, next) => (first, next - 1))];
    }

    /// <summary>ISO 8601 with the offset, which tells the two halves of a repeated hour apart.</summary>
    public static string Text(DateTimeOffset moment) =>
        moment.ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);
}
