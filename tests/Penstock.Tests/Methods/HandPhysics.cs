using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Tests.Methods;

/// <summary>The format's turbine equations for a case in m³/s, written out apart from the library's.</summary>
internal static class HandPhysics
{
    /// <summary>
    /// A setting is a flow, or for a discharge curve a power. Null where net head or efficiency is not positive.
    /// </summary>
    public static double? PowerMW(
        Reservoir reservoir,
        HydroUnitGroup group,
        double setting,
        double volume,
        double turbined,
        double spill
    )
    {
        static double Surface(Quadric c, double x, double y) =>
            c.C0 + c.C1 * x + c.C2 * y + c.C3 * x * y + c.C4 * x * x + c.C5 * y * y;
        if (group.Production is ProductionSurface surface)
            return Surface(surface.PowerMW, volume, setting);
        if (group.Production is not HeadModel hill)
            return setting;
        var outflow = turbined + (reservoir.SpillRaisesTailrace ? spill : 0);
        var head =
            Level(reservoir.ForebayM, volume)
            - Level(reservoir.Tailrace.LevelM, Math.Min(outflow, reservoir.Tailrace.HeldBeyondFlow))
            - hill.HeadLoss * setting * setting;
        var efficiency = hill is HillCurve curve
            ? Surface(curve.Efficiency, setting, head)
            : Held(
                [
                    .. ((EfficiencyTable)hill).Points.GroupBy(
                        point => point.NetHeadM,
                        (at, points) =>
                            (at, Held([.. points.Select(point => (point.FlowM3PerS, point.Efficiency))], setting))
                    ),
                ],
                head
            );
        return head > 0 && efficiency > 0 ? 9.81e-3 * efficiency * head * setting : null;
    }

    public static double Flow(HydroUnitGroup group, double setting) =>
        group.Production is DischargeCurve curve ? curve.Flow.At(setting) : setting;

    /// <summary>The setting at this share of a unit's range.</summary>
    public static double Setting(HydroUnitGroup group, double share) =>
        group.Production is DischargeCurve
            ? double.Lerp(group.MinMW, Math.Min(group.MaxMW, 70), share)
            : double.Lerp(group.MinFlow, group.MaxFlow, share);

    private static double Level(LevelCurve curve, double x) =>
        curve.Polynomial?.At(x) ?? Continued([.. curve.Points], x);

    private static double Held((double X, double Y)[] rising, double x) =>
        x <= rising[0].X ? rising[0].Y
        : x >= rising[^1].X ? rising[^1].Y
        : Continued(rising, x);

    private static double Continued((double X, double Y)[] rising, double x)
    {
        var k = 1;
        while (k < rising.Length - 1 && rising[k].X < x)
            k++;
        return (rising[k - 1].Y * (rising[k].X - x) + rising[k].Y * (x - rising[k - 1].X))
            / (rising[k].X - rising[k - 1].X);
    }
}
