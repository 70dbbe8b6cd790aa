using System.Collections.Immutable;
using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using Penstock.Numerics;

namespace Penstock.Physics;

/// <summary>The hill curve nearest to measured efficiencies by least squares, and how far it misses them.</summary>
public sealed class HillFit
{
    private const int Coefficients = 6;

    // Enough to paste into a case. The errors are those of the coefficients so rounded.
    private const string Digits = "G10";

    // Below this ratio of singular values, a slip in a measurement's last digit would decide a coefficient.
    private const double LeastIndependence = 1e-4;

    private HillFit(ImmutableArray<EfficiencyPoint> points)
    {
        Points = points;

        // In x = (q − q₀)/Δq and y = (h − h₀)/Δh, both within ±1, the six columns are of one size.
        var (flows, heads) = (Flows, Heads);
        var x = (BivariatePolynomial.X + -flows.Middle) * (2 / flows.Width);
        var y = (BivariatePolynomial.Y + -heads.Middle) * (2 / heads.Width);
        var rows = points
            .Select(point => (X: x.At(point.FlowM3PerS, 0), Y: y.At(0, point.NetHeadM)))
            .Select(at => new[] { 1, at.X, at.Y, at.X * at.Y, at.X * at.X, at.Y * at.Y });
        var qr = Matrix<double>.Build.DenseOfRowArrays(rows).QR();
        if (qr.R.Svd(computeVectors: false).S is var sizes && !(sizes.Minimum() > LeastIndependence * sizes.Maximum()))
            throw new ArgumentException(
                "the points lie along one line or curve of flow and head, so the effects of the two cannot be "
                    + "told apart. Add points away from it."
            );
        var c = qr.Solve(Vector<double>.Build.DenseOfEnumerable(points.Select(point => point.Efficiency)));
        var terms = new Quadric(c[0], c[1], c[2], c[3], c[4], c[5])
            .At(x, y)
            .Terms.ToDictionary(term => (term.I, term.J), term => term.Value);
        Efficiency = new(Term(0, 0), Term(1, 0), Term(0, 1), Term(1, 1), Term(2, 0), Term(0, 2));
        Errors = [.. points.Select(point => Efficiency.At(point.FlowM3PerS, point.NetHeadM) - point.Efficiency)];

        // A term that stays under 1e-12 is rounding.
        double Term(int i, int j) =>
            terms.GetValueOrDefault((i, j)) is var value
            && Math.Abs(value) * Math.Pow(flows.High, i) * Math.Pow(heads.High, j) > 1e-12
                ? double.Parse(value.ToString(Digits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                : 0;
    }

    /// <summary>The measurements. The curve says nothing of flows and heads beyond theirs.</summary>
    public ImmutableArray<EfficiencyPoint> Points { get; }

    /// <summary>η over flow [m³/s] and net head [m], for a <see cref="HillCurve"/>.</summary>
    public Quadric Efficiency { get; }

    /// <summary>For each point, the fitted efficiency less the measured one.</summary>
    public ImmutableArray<double> Errors { get; }

    /// <summary>The root of the mean of the squared errors.</summary>
    public double RmsError => Math.Sqrt(Errors.Average(error => error * error));

    /// <summary>The position of the point that the curve misses most.</summary>
    public int Worst => Errors.Index().MaxBy(error => Math.Abs(error.Item)).Index;

    internal Interval Flows => Points.Aggregate(Interval.Empty, (hull, point) => hull.Including(point.FlowM3PerS));

    internal Interval Heads => Points.Aggregate(Interval.Empty, (hull, point) => hull.Including(point.NetHeadM));

    /// <summary>Fits the six coefficients to scattered points, all of equal weight.</summary>
    /// <exception cref="ArgumentException">
    /// A number is not finite, or the points do not determine six coefficients; the message says why.
    /// </exception>
    public static HillFit Of(IEnumerable<EfficiencyPoint> points)
    {
        ImmutableArray<EfficiencyPoint> all = [.. points];
        if (!all.All(point => double.IsFinite(point.FlowM3PerS + point.NetHeadM + point.Efficiency)))
            throw new ArgumentException("a point holds a number that is not finite.");
        if (all.DistinctBy(point => (point.FlowM3PerS, point.NetHeadM)).Count() is var count and < Coefficients)
            throw new ArgumentException(
                $"six coefficients need at least six different points, but there {(count == 1 ? "is" : "are")} "
                    + $"{count}. Add more, or give them to the case as a table."
            );
        foreach (
            var (name, distinct) in new[]
            {
                ("flow", all.DistinctBy(point => point.FlowM3PerS).Count()),
                ("head", all.DistinctBy(point => point.NetHeadM).Count()),
            }
        )
        {
            if (distinct < 3)
                throw new ArgumentException(
                    $"a hill curve needs at least three different {name}s, but the points have {distinct}. Add "
                        + "more, or give them to the case as a table."
                );
        }

        return new(all);
    }
}
