using System.Collections.Immutable;
using Penstock.Numerics;

namespace Penstock.Physics;

/// <summary>
/// One polynomial stretch of a cost curve. It holds from <paramref name="FromMW"/> up to, but not at, the next piece.
/// </summary>
/// <param name="FromMW">Where the piece starts.</param>
/// <param name="Cost">Cost per hour as a polynomial in MW.</param>
public sealed record CostPiece(double FromMW, Polynomial Cost);

/// <summary>A running thermal unit's cost per hour over its power. It need be neither convex nor continuous.</summary>
public sealed class CostCurve
{
    private CostCurve(ImmutableArray<CostPiece> pieces) => Pieces = pieces;

    /// <summary>The pieces in rising order. The first also holds below its start.</summary>
    public ImmutableArray<CostPiece> Pieces { get; }

    /// <summary>One polynomial in MW, constant first.</summary>
    public static CostCurve FromPolynomial(params ReadOnlySpan<double> coefficients) =>
        new([new(0, new(coefficients))]);

    /// <summary>Polynomial pieces whose starts rise strictly.</summary>
    public static CostCurve FromPieces(params IReadOnlyList<CostPiece> pieces)
    {
        RequireRising([.. pieces.Select(piece => piece.FromMW)], nameof(pieces));
        return new([.. pieces]);
    }

    /// <summary>Straight lines through points whose powers rise strictly, continued beyond both ends.</summary>
    public static CostCurve FromPoints(params IReadOnlyList<(double MW, double Cost)> points)
    {
        RequireRising([.. points.Select(point => point.MW)], nameof(points));
        if (points.Count == 1)
            return FromPolynomial(points[0].Cost);
        return new([.. points.Zip(points.Skip(1), (a, b) =>
            {
                var slope = (b.Cost - a.Cost) / (b.MW - a.MW);
                return new CostPiece(a.MW, new(a.Cost - slope * a.MW, slope));
            })]);
    }

    /// <summary>The cost of one hour at this power.</summary>
    public double PerHour(double powerMW)
    {
        var k = Pieces.Length - 1;
        while (k > 0 && Pieces[k].FromMW > powerMW)
            k--;
        return Pieces[k].Cost.At(powerMW);
    }

    /// <summary>Each piece that holds somewhere within the limits, and where, with both ends.</summary>
    internal IEnumerable<(Interval Over, Polynomial Cost)> Stretches(Interval limits)
    {
        for (var k = 0; k < Pieces.Length; k++)
        {
            var from = k == 0 ? double.NegativeInfinity : Pieces[k].FromMW;
            var to = k + 1 < Pieces.Length ? Pieces[k + 1].FromMW : double.PositiveInfinity;
            if (from <= limits.High && to > limits.Low)
                yield return (limits.Intersect(new(from, to)), Pieces[k].Cost);
        }
    }

    private static void RequireRising(double[] powers, string parameter)
    {
        if (powers.Length == 0 || powers.Zip(powers.Skip(1)).Any(pair => !(pair.First < pair.Second)))
            throw new ArgumentException("Give at least one, in strictly rising order of power.", parameter);
    }
}
