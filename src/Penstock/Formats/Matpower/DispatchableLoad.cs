using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Formats.Matpower;

/// <summary>
/// Two exact ways to state a generator whose power P may be negative, with the cost f(P), in components whose power
/// may not. Each method takes it as a thermal unit with a negative minimum.
/// </summary>
internal static class DispatchableLoad
{
    // Slopes and intercepts come from differences of points, so equal ones differ by rounding.
    private const double Rounding = 1e-12;

    /// <summary>
    /// A market for each straight piece of f below zero, which buys the piece's width at its slope. Null unless the
    /// range reaches zero and f is piecewise linear and convex: only then are the pieces used in their order.
    /// </summary>
    public static Market[]? AsMarkets(ThermalUnit unit)
    {
        var pieces = Pieces(unit.Cost, new(unit.MinMW, unit.MaxMW));
        var slopes = Array.ConvertAll(pieces, piece => piece.Cost.SlopeAt(0));
        var isConvex = slopes
            .Zip(slopes.Skip(1))
            .All(pair => pair.Second >= pair.First - Rounding * Math.Abs(pair.First));
        if (unit.MaxMW < 0 || !isConvex || pieces.Any(piece => piece.Cost.Degree > 1))
            return null;

        var blocks = Pieces(unit.Cost, new(unit.MinMW, 0));
        return
        [
            .. Enumerable
                .Reverse(blocks)
                .Select(
                    (block, k) =>
                        new Market
                        {
                            Name = blocks.Length == 1 ? unit.Name : $"{unit.Name} block {k + 1}",
                            Bus = unit.Bus,
                            SellPrice = block.Cost.SlopeAt(0),
                            MaxSellMW = block.Over.Width,
                        }
                ),
        ];
    }

    /// <summary>What the markets leave: the range from zero up, and the cost f(0). Null if there is neither.</summary>
    public static ThermalUnit? GeneratingPart(ThermalUnit unit)
    {
        var hasFixedCost = Math.Abs(unit.Cost.PerHour(0)) > Rounding * Math.Abs(unit.Cost.PerHour(unit.MinMW));
        return unit.MaxMW > 0 || hasFixedCost ? AboveMinimum(unit with { MinMW = 0 }) : null;
    }

    /// <summary>The unit in the variable x = P − minimum, from zero up, with the cost f(x + minimum).</summary>
    public static ThermalUnit AboveMinimum(ThermalUnit unit)
    {
        var pieces = Array.ConvertAll(Pieces(unit.Cost, new(unit.MinMW, unit.MaxMW)), piece => new CostPiece(
            piece.Over.Low - unit.MinMW,
            TaylorSeries(piece.Cost, unit.MinMW)
        ));
        return unit with
        {
            MinMW = 0,
            MaxMW = unit.MaxMW - unit.MinMW,
            Cost =
                pieces.Length > 0
                    ? CostCurve.FromPieces(pieces)
                    : CostCurve.FromPolynomial(unit.Cost.PerHour(unit.MinMW)),
        };
    }

    private static (Interval Over, Polynomial Cost)[] Pieces(CostCurve curve, Interval rangeMW) =>
        [.. curve.Stretches(rangeMW).Where(piece => piece.Over.Width > 0)];

    // f(a + x) = Σ f⁽ᵏ⁾(a)·xᵏ / k!
    private static Polynomial TaylorSeries(Polynomial f, double a)
    {
        var coefficients = new double[f.Degree + 1];
        var factorial = 1.0;
        for (var k = 0; k < coefficients.Length; k++)
        {
            coefficients[k] = f.At(a) / factorial;
            f = f.Derivative();
            factorial *= k + 1;
        }

        return new(coefficients);
    }
}
