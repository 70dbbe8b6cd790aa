namespace Penstock.Numerics;

/// <summary>Searches in strictly rising numbers.</summary>
internal static class Knots
{
    /// <summary>How many are at most x.</summary>
    public static int CountUpTo(this double[] knots, double x) =>
        Array.BinarySearch(knots, x) is var found && found >= 0 ? found + 1 : ~found;

    /// <summary>How many are less than x.</summary>
    public static int CountBelow(this double[] knots, double x) =>
        Array.BinarySearch(knots, x) is var found && found >= 0 ? found : ~found;

    /// <summary>Those strictly inside an interval.</summary>
    public static Range Inside(this double[] knots, Interval over) =>
        knots.CountUpTo(over.Low) is var first ? first..Math.Max(first, knots.CountBelow(over.High)) : default;
}
