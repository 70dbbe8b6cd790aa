using Penstock.Numerics;

namespace Penstock.Methods.Thermal;

/// <summary>
/// A convex chain of straight lines that is nowhere above a unit's cost per hour. It equals a cost that is such a chain
/// itself.
/// </summary>
internal sealed class FuelFloor
{
    private const int MaxTangents = 128;

    // Even a straight cost gets this many steps, for the augmented Lagrangian's parabola to bend over.
    private const int LeastSteps = 12;

    /// <param name="fuel">The unit's cost.</param>
    /// <param name="precision">
    /// How far below a convex cost the chain may lie, as a fraction of the greatest cost.
    /// </param>
    public FuelFloor(FuelCurve fuel, double precision)
    {
        var curve = new PiecewiseCurve(fuel.Stretches.SelectMany(stretch => stretch.Pieces));
        var touches = curve.Pieces.SelectMany(piece =>
        {
            // Tangents a step w apart lie at most w²/8 · max(f″) below the curve.
            var bend = Math.Max(0, piece.Value.Derivative().Derivative().Range(piece.Over).High);
            var steps = Grids.StepsFor(
                bend * Grids.Sag(piece.Over.Width),
                precision * curve.Range.Magnitude,
                MaxTangents
            );
            return bend > 0 ? piece.Over.Steps(steps) : [piece.Over.Middle];
        });
        StraightLine[] lines = [.. touches.Select(curve.Below).OrderBy(line => line.Slope)];
        var chain = UpperEnvelope(lines);
        PowersMW =
        [
            .. chain
                .Zip(chain.Skip(1), Crossing)
                .Where(curve.Domain.Contains)
                .Concat(curve.Domain.Steps(LeastSteps))
                .Distinct()
                .Order(),
        ];
        Costs = [.. PowersMW.Select(power => chain.Max(line => line.At(power)))];
    }

    /// <summary>The corners, from the least power to the greatest.</summary>
    public double[] PowersMW { get; }

    public double[] Costs { get; }

    private static double Crossing(StraightLine a, StraightLine b) => (a.Intercept - b.Intercept) / (b.Slope - a.Slope);

    private static List<StraightLine> UpperEnvelope(StraightLine[] bySlope)
    {
        List<StraightLine> chain = [];
        foreach (var line in bySlope)
        {
            if (chain.Count > 0 && line.Slope - chain[^1].Slope <= 1e-9 * Math.Abs(line.Slope))
                continue;
            while (chain.Count > 1 && Crossing(chain[^2], chain[^1]) >= Crossing(chain[^1], line))
                chain.RemoveAt(chain.Count - 1);
            chain.Add(line);
        }

        return chain;
    }
}
