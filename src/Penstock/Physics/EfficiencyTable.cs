using System.Collections.Immutable;
using Penstock.Numerics;

namespace Penstock.Physics;

/// <summary>One measurement of a turbine.</summary>
/// <param name="FlowM3PerS">Its flow.</param>
/// <param name="NetHeadM">Its net head.</param>
/// <param name="Efficiency">η [0..1].</param>
public readonly record struct EfficiencyPoint(double FlowM3PerS, double NetHeadM, double Efficiency)
{
    internal double PowerMW => new HillCurve(new(Efficiency)).At(FlowM3PerS, NetHeadM).PowerMW;

    /// <summary>The point at which a unit gives this power.</summary>
    public static EfficiencyPoint FromPower(double flowM3PerS, double netHeadM, double powerMW) =>
        new(flowM3PerS, netHeadM, powerMW / new EfficiencyPoint(flowM3PerS, netHeadM, 1).PowerMW);
}

/// <summary>
/// Power from measured efficiencies. The points at each head are joined by straight lines, and so are the curves of
/// neighbouring heads: on a full grid that is bilinear interpolation. Beyond the points the efficiency is that of the
/// nearest edge.
/// </summary>
public sealed record EfficiencyTable : HeadModel
{
    private readonly Lazy<(double[] Flows, double[] Heads, Polyline[] Curves)> grid;

    /// <param name="points">
    /// In any order, with at least two flows at each head. If all have the same head, the efficiency follows the flow
    /// alone.
    /// </param>
    /// <param name="headLoss">Penstock loss [m per (m³/s)²].</param>
    public EfficiencyTable(IEnumerable<EfficiencyPoint> points, double headLoss = 0)
        : base(headLoss)
    {
        Points = [.. points];
        grid = new(() =>
        {
            var byHead = Points
                .GroupBy(point => point.NetHeadM, point => (point.FlowM3PerS, point.Efficiency))
                .OrderBy(curve => curve.Key)
                .ToArray();
            return (
                [.. Points.Select(point => point.FlowM3PerS).Distinct().Order()],
                Array.ConvertAll(byHead, curve => curve.Key),
                Array.ConvertAll(byHead, curve => new Polyline(curve))
            );
        });
    }

    /// <summary>The table as given.</summary>
    public ImmutableArray<EfficiencyPoint> Points { get; }

    /// <summary>The flows at which η has a kink, in rising order.</summary>
    internal double[] Flows => grid.Value.Flows;

    /// <summary>The heads at which it has one; none if it follows the flow alone.</summary>
    internal double[] Heads => grid.Value.Heads is [_, _, ..] heads ? heads : [];

    /// <summary>
    /// The bilinear η of the cell that has so many <see cref="Flows"/> and <see cref="Heads"/> before it.
    /// </summary>
    internal HillCurve Cell(int flows, int heads)
    {
        var q = Sides(Flows, flows);
        var h = Sides(grid.Value.Heads, heads);
        var (low, high) = (Along(h.Low), Along(h.High));
        var rise =
            h.Width > 0
                ? new StraightLine((high.Intercept - low.Intercept) / h.Width, (high.Slope - low.Slope) / h.Width)
                : default;
        return new(
            new(low.Intercept - rise.Intercept * h.Low, low.Slope - rise.Slope * h.Low, rise.Intercept, rise.Slope),
            HeadLoss
        );

        StraightLine Along(double head)
        {
            var slope = q.Width > 0 ? (EfficiencyAt(q.High, head) - EfficiencyAt(q.Low, head)) / q.Width : 0;
            return new(EfficiencyAt(q.Low, head) - slope * q.Low, slope);
        }
    }

    private protected override double EfficiencyAt(double flowM3PerS, double netHeadM)
    {
        var (_, heads, curves) = grid.Value;
        var above = heads.CountUpTo(netHeadM);
        return above == 0 ? On(0)
            : above == heads.Length ? On(above - 1)
            : double.Lerp(On(above - 1), On(above), (netHeadM - heads[above - 1]) / (heads[above] - heads[above - 1]));

        double On(int k) => curves[k].At(curves[k].Domain.Clamp(flowM3PerS));
    }

    // A cell beyond the table has no width.
    private static Interval Sides(double[] knots, int before) =>
        new(knots[Math.Max(0, before - 1)], knots[Math.Min(before, knots.Length - 1)]);
}
