using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.EquivalentThermal;

/// <summary>
/// A convex curve as fictitious quadratic plants (Bayón et al., section 5), or the reason why it has none.
/// </summary>
/// <remarks>
/// The paper's fictitious plants have no upper limit, so each must be flatter than the one before. Here each ends where
/// the next begins, which serves for any convex curve, and the one constant term is the value at the minimum power.
/// </remarks>
/// <param name="Curve">The fitted derivative.</param>
/// <param name="AtMin">The value at the minimum power.</param>
/// <param name="Error">The largest amount by which the fit and the curve differ.</param>
/// <param name="Fault">Why the curve is refused; null if it is not.</param>
internal readonly record struct ConvexFit(MarginalCurve Curve, double AtMin, double Error, string? Fault)
{
    // Published coefficients have five or six digits. A step in value or slope below this share of it is put down to
    // them.
    private const double Rounding = 1e-4;

    private const string Remedy = "Correct the curve, or narrow the unit's limits to where it is convex.";

    // A segment is raised to close a step only by 1 part in this many of its own rise.
    private const int RaiseDivisor = 100;

    /// <summary>
    /// Fits polynomial pieces: exactly up to degree two, and otherwise within this share of the piece's largest value.
    /// </summary>
    public static ConvexFit Of(CostCurve curve, Interval limits, double tolerance)
    {
        var spline = new QuadraticSpline();
        var steps = 0.0;
        var before = (Polynomial?)null;
        foreach (var (over, polynomial) in curve.Stretches(limits))
        {
            var left = (before ?? polynomial).At(over.Low);
            var right = polynomial.At(over.Low);
            if (Math.Abs(right - left) > Rounding * Math.Max(Math.Abs(left), 1))
                return Refused(
                    $"is not convex: it jumps from {Words.Number(left, 8)} to {Words.Number(right, 8)} at "
                        + $"{Words.Number(over.Low, 6)} MW. {Remedy}"
                );
            if (polynomial.Degree > 2 && double.IsInfinity(over.High))
                return Refused(
                    $"has degree {polynomial.Degree}, so it can be fitted only over a finite range. "
                        + "Give the unit a max_mw."
                );
            steps += Math.Abs(right - left);
            before = polynomial;
            if (over.Width > 0)
                spline.Add(polynomial, over, tolerance);
        }

        return MakeMonotone(spline, limits.Low, curve.PerHour(limits.Low), steps);
    }

    /// <summary>Fits any function over finite limits, within this share of its largest value.</summary>
    public static ConvexFit Of(
        Func<double, double> value,
        Func<double, double> slope,
        Interval limits,
        double tolerance
    )
    {
        var spline = new QuadraticSpline();
        if (limits.Width > 0)
            spline.Add(value, slope, limits, tolerance);
        if ((double.IsFinite(value(limits.Low)) ? spline.UnfittedMW : limits.Low) is { } mw)
            return Refused(
                $"cannot be fitted near {Words.Number(mw, 6)} MW. "
                    + "It must be finite and continuous there, and the marginal cost must be its derivative."
            );
        return MakeMonotone(spline, limits.Low, value(limits.Low), 0);
    }

    private static ConvexFit Refused(string fault) => new(new(0, []), 0, 0, fault);

    // Removes the small decreases of marginal cost that come from rounded coefficients. It works from the highest power
    // down, so that an unbounded last segment stays as it is. A slope above the next segment's is lowered to it. A
    // curved segment that ends just below the next is raised to meet it, since the step would otherwise be a kink.
    private static ConvexFit MakeMonotone(QuadraticSpline spline, double minMW, double atMin, double steps)
    {
        Segment[] segments = [.. spline.Segments];
        if (LargestSlopeDecrease(segments) is { } fall)
            return Refused($"is not convex: its slope falls {fall}. {Remedy}");

        var error = spline.Error + steps;
        var next = double.PositiveInfinity;
        for (var k = segments.Length - 1; k >= 0; next = segments[k--].Start)
        {
            var raw = segments[k];
            if (raw.IsUnbounded)
                continue;
            var end =
                next - raw.End <= Math.Clamp((raw.End - raw.Start) / RaiseDivisor, 0, Rounding * Math.Abs(raw.End))
                    ? next
                    : raw.End;
            segments[k] = Segment.Between(raw.FromMW, raw.ToMW, Math.Min(raw.Start, end), end);
            error += raw.WidthMW * (raw.Start - segments[k].Start + Math.Abs(raw.End - end)) / 2;
        }

        return new(new(minMW, segments), atMin, error, null);
    }

    /// <summary>The deepest fall of the slope beyond rounding, in words.</summary>
    private static string? LargestSlopeDecrease(Segment[] segments)
    {
        if (segments is [.., { IsUnbounded: true, Curvature: < 0 } last])
            return $"without end from {Words.Number(last.FromMW, 6)} MW";

        // A slope of zero has no digits to lose, so its rounding is measured against the steepest.
        var least = 0.0;
        foreach (var segment in segments)
            least = Math.Max(least, Rounding * Math.Abs(segment.IsUnbounded ? segment.Start : segment.End));

        (double MW, double Slope) peak = (0, double.NegativeInfinity),
            top = default,
            bottom = default;
        foreach (var segment in segments)
        {
            Visit(segment.FromMW, segment.Start);
            Visit(segment.ToMW, segment.End);
        }

        if (top == bottom)
            return null;
        var place =
            top.MW == bottom.MW
                ? $"at {Words.Number(top.MW, 6)}"
                : $"between {Words.Number(top.MW, 4)} and {Words.Number(bottom.MW, 4)}";
        return $"from {Words.Number(top.Slope, 6)} to {Words.Number(bottom.Slope, 6)} {place} MW";

        void Visit(double mw, double slope)
        {
            if (slope >= peak.Slope)
                peak = (mw, slope);
            else if (
                peak.Slope - slope
                > Math.Max(top.Slope - bottom.Slope, Rounding * Math.Max(Math.Abs(peak.Slope), least))
            )
                (top, bottom) = (peak, (mw, slope));
        }
    }
}
