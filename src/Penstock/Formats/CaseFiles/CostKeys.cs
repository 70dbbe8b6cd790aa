using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>Cost curves in a case file: a polynomial, points or pieces.</summary>
internal static class CostKeys
{
    private static readonly Kind<double[]> Point = Kind.Tuple(2, "[MW, cost per hour]");

    private static readonly Section<CostPiece> Piece = new Section<CostPiece>(() => new(0, new(0)))
        .Key("from_mw", p => p.FromMW, Kind.Number.Required(), "MW", "Where the piece starts")
        .Key("cost", p => p.Cost, Kind.Polynomial.Required(), "per h", "A polynomial in MW");

    private static readonly Section Parts = new(
        new Key("points", Kind.List(Point), "", "Points [MW, cost per hour] of rising power, joined by straight lines"),
        new Key("pieces", Kind.List(Piece), "", "Polynomials, each holding up to the next")
    );

    /// <summary>What stands for a curve that has been refused, or that a unit with fuel does without.</summary>
    public static CostCurve Zero { get; } = CostCurve.FromPolynomial(0);

    public static Kind<CostCurve> Curve { get; } = new([.. Kind.Polynomial.Forms, new Form.Map(Parts)], Read, Write);

    /// <summary>A curve through points. What is wrong with them is logged at their list.</summary>
    public static CostCurve FromPoints(Value list, IReadOnlyList<(double MW, double Cost)> points) =>
        Rises(list, [.. points.Select(point => point.MW)]) && points.All(point => !double.IsNaN(point.Cost))
            ? CostCurve.FromPoints(points)
            : Zero;

    private static CostCurve Read(Value cost)
    {
        if (!cost.IsMap)
            return CostCurve.FromPolynomial(cost.Numbers());
        var f = cost.Fields(Parts);
        switch (f["points"], f["pieces"])
        {
            case ({ } list, null):
                return FromPoints(list, [.. list.List(Point.Read).Select(point => (point[0], point[1]))]);
            case (null, { } list):
                var pieces = Kind.List(Piece).Read(list);
                return
                    Rises(list, [.. pieces.Select(piece => piece.FromMW)])
                    && !pieces.Any(piece => piece.Cost.Coefficients.Any(double.IsNaN))
                    ? CostCurve.FromPieces(pieces)
                    : Zero;
            default:
                cost.Refuse("needs either points or pieces.");
                return Zero;
        }
    }

    private static JsonNode? Write(CostCurve curve, Case @case) =>
        curve.Pieces is [{ FromMW: 0 } only]
            ? Kind.Polynomial.Write(only.Cost, @case)
            : new JsonObject { ["pieces"] = Kind.List(Piece).Write(curve.Pieces, @case) };

    private static bool Rises(Value list, double[] powers)
    {
        var fall = Enumerable.Range(1, Math.Max(0, powers.Length - 1)).FirstOrDefault(i => powers[i] <= powers[i - 1]);
        if (powers.Length == 0)
            list.Refuse("is empty. Give at least one.");
        if (fall > 0)
            list.Refuse(
                $"{Words.Number(powers[fall])} MW follows {Words.Number(powers[fall - 1])} MW. List them in "
                    + "strictly rising order of power."
            );
        return powers.Length > 0 && fall == 0 && !powers.Any(double.IsNaN);
    }
}
