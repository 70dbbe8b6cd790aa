using Penstock.Numerics;

namespace Penstock.Methods.EquivalentThermal;

/// <summary>
/// A piecewise-linear derivative for a curve, refined until its integral is close enough to the curve.
/// A cell [a, b] has the curve's slopes s₀ and s₁ at its ends and the mean slope δ at one knot,
/// <code>
/// ξ = a + (b − a)·(s₁ − δ)/(s₁ − s₀).
/// </code>
/// The area under the two segments is then δ·(b − a), so the fit meets the curve at every cell's ends and errors do not
/// add up.
/// A convex curve has s₀ ≤ δ ≤ s₁, so its fit is convex too.
/// </summary>
internal sealed class QuadraticSpline
{
    private const int MaxHalvings = 44;
    private const int MaxSegments = 1_000_000;
    private const int SamplesInSegment = 16;

    private double worstCell;
    private double drift;

    public List<Segment> Segments { get; } = new(capacity: 1);

    /// <summary>The largest amount by which the fit and the curve differ.</summary>
    public double Error => worstCell + drift;

    /// <summary>The first place where no refinement met the tolerance.</summary>
    public double? UnfittedMW { get; private set; }

    /// <summary>Continues the spline along a polynomial, whose error is found exactly.</summary>
    public void Add(Polynomial polynomial, Interval over, double tolerance)
    {
        if (polynomial.Degree > 2)
            Refine(Following(polynomial, tolerance * polynomial.Range(over).Magnitude), over, 0);
        else if (double.IsFinite(over.High))
            Segments.Add(
                Segment.Between(over.Low, over.High, polynomial.SlopeAt(over.Low), polynomial.SlopeAt(over.High))
            );
        else
            Segments.Add(
                Segment.Unbounded(
                    over.Low,
                    polynomial.SlopeAt(over.Low),
                    polynomial.Degree == 2 ? 2 * polynomial.Coefficients[2] : 0
                )
            );
    }

    /// <summary>
    /// Continues the spline along any function. The error is a bound provided that the function is convex.
    /// </summary>
    public void Add(Func<double, double> value, Func<double, double> slope, Interval over, double tolerance)
    {
        var size = Math.Max(
            Math.Abs(value(over.Middle)),
            Math.Max(Math.Abs(value(over.Low)), Math.Abs(value(over.High)))
        );
        Refine(new(value, slope, Deviation, tolerance * size), over, 0);

        // Between two samples, a convex curve sags below its chord by a quarter of width × rise of slope at most. So
        // does the fit.
        double Deviation(Segment s, double atStart)
        {
            var step = s.WidthMW / SamplesInSegment;
            var apart = 0.0;
            var rise = Math.Abs(s.End - s.Start) / SamplesInSegment;
            var before = slope(s.FromMW);
            for (var k = 0; k <= SamplesInSegment; k++)
            {
                var mw = Math.Min(s.FromMW + k * step, s.ToMW);
                var here = slope(mw);
                apart = Math.Max(apart, Math.Abs(value(mw) - atStart - s.CostTo(mw)));
                rise = Math.Max(rise, Math.Abs(here - before));
                before = here;
            }

            return apart + step * rise / 4;
        }
    }

    private static Target Following(Polynomial polynomial, double allowed)
    {
        return new(polynomial.At, polynomial.SlopeAt, Deviation, allowed);

        double Deviation(Segment s, double atStart)
        {
            // The difference in powers of P − FromMW, by repeated synthetic division: a narrow segment far from zero
            // keeps its digits.
            double[] c = [.. polynomial.Coefficients];
            for (var low = 0; low < polynomial.Degree; low++)
            {
                for (var i = polynomial.Degree - 1; i >= low; i--)
                    c[i] += s.FromMW * c[i + 1];
            }

            c[0] -= atStart;
            c[1] -= s.Start;
            c[2] -= s.Curvature / 2;
            return new Polynomial(c).Range(new(0, s.WidthMW)).Magnitude;
        }
    }

    private void Refine(Target target, Interval cell, int halvings)
    {
        var atLow = target.Value(cell.Low);
        var atHigh = target.Value(cell.High);
        var start = target.Slope(cell.Low);
        var end = target.Slope(cell.High);
        var mean = Interval.Between(start, end).Clamp((atHigh - atLow) / cell.Width);
        var knot = start == end ? cell.High : cell.Clamp(cell.Low + cell.Width * (end - mean) / (end - start));
        var halves = Array.FindAll(
            [Segment.Between(cell.Low, knot, start, mean), Segment.Between(knot, cell.High, mean, end)],
            half => half.WidthMW != 0
        );

        var reached = atLow;
        var error = 0.0;
        foreach (var half in halves)
        {
            error = Math.Max(error, target.Deviation(half, reached));
            reached += half.CostTo(half.ToMW);
        }

        if (
            error > target.Allowed
            && halvings < MaxHalvings
            && Segments.Count < MaxSegments
            && cell.Low < cell.Middle
            && cell.Middle < cell.High
        )
        {
            Refine(target, new(cell.Low, cell.Middle), halvings + 1);
            Refine(target, new(cell.Middle, cell.High), halvings + 1);
            return;
        }

        if (!(error <= target.Allowed))
            UnfittedMW ??= cell.Middle;
        Segments.AddRange(halves);
        worstCell = Math.Max(worstCell, error);
        drift += Math.Abs(atHigh - reached);
    }

    /// <summary>A curve to follow. Its deviation is from a segment that starts at a given value.</summary>
    private sealed record Target(
        Func<double, double> Value,
        Func<double, double> Slope,
        Func<Segment, double, double> Deviation,
        double Allowed
    );
}
