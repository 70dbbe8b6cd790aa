namespace Penstock.Numerics;

/// <summary>
/// The places where a continuous function's slope jumps, in rising order, each with an interval that holds its jump.
/// </summary>
internal readonly struct Kinks(ReadOnlyMemory<double> places, ReadOnlyMemory<Interval> jumps)
{
    /// <summary>
    /// Holds their share of chord − f on any step this wide. A jump J at the fraction t of a step w moves f off its
    /// chord by at most t(1 − t)·w·J, so all of them by w/4 of the most that one step can hold.
    /// </summary>
    public Interval Sag(double width)
    {
        if (places.IsEmpty)
            return default;
        var at = places.Span;
        var by = jumps.Span;
        var falls = 0.0;
        var rises = 0.0;
        var most = default(Interval);
        for (var (first, last) = (0, 0); last < at.Length; last++)
        {
            falls = falls + Math.Min(0, by[last].Low);
            rises = rises + Math.Max(0, by[last].High);
            for (; at[last] - at[first] > width; first++)
                (falls, rises) = (falls - Math.Min(0, by[first].Low), rises - Math.Max(0, by[first].High));
            most = most.Hull(new(falls, rises));
        }

        return width / 4 * most;
    }
}
