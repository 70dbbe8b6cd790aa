namespace Penstock.Numerics;

/// <summary>The closed interval [Low, High]; empty when Low > High.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public static Interval All => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsEmpty => Low > High;

    public double Width => High - Low;

    public double Middle => (Low + High) / 2;

    public double Magnitude => Math.Max(Math.Abs(Low), Math.Abs(High));

    public static Interval Between(double a, double b) => a <= b ? new(a, b) : new(b, a);

    public static Interval AtLeast(double low) => new(low, double.PositiveInfinity);

    public static Interval AtMost(double high) => new(double.NegativeInfinity, high);

    public static Interval operator +(Interval a, Interval b) => new(a.Low + b.Low, a.High + b.High);

    public static Interval operator -(Interval a, Interval b) => new(a.Low - b.High, a.High - b.Low);

    public static Interval operator +(Interval a, double b) => new(a.Low + b, a.High + b);

    // Zero times an unbounded interval is zero.
    public static Interval operator *(double a, Interval b) => a == 0 ? default : Between(a * b.Low, a * b.High);

    public Interval Including(double x) => new(Math.Min(Low, x), Math.Max(High, x));

    public Interval Hull(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public Interval Intersect(Interval other) => new(Math.Max(Low, other.Low), Math.Min(High, other.High));

    public Interval Widened(double by) => new(Low - by, High + by);

    /// <summary>The ends of this many equal steps across the interval; one point if it has no width.</summary>
    public double[] Steps(int count)
    {
        var ends = new double[Width > 0 ? count + 1 : 1];
        for (var k = 0; k < ends.Length; k++)
            ends[k] = k == count ? High : Low + Width * k / count;
        return ends;
    }

    public bool Contains(double x) => Low <= x && x <= High;

    public double Clamp(double x) => Math.Max(Low, Math.Min(High, x));
}
