using System.Numerics;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>A point from which to solve a combination's program.</summary>
/// <param name="Volume">The volume.</param>
/// <param name="Spill">The spill.</param>
/// <param name="Setting">The place of every unit's setting in its coarse table.</param>
/// <param name="Merit">The charges there, plus a penalty on power beyond its limits.</param>
internal readonly record struct Start(double Volume, double Spill, int Setting, double Merit)
{
    /// <summary>
    /// The best of eight loadings at each end of the volumes and spills, a vector of loadings at a time. The charges
    /// are nearly concave in those two, so their ends are where the local minima lie.
    /// </summary>
    public static Start Best(
        Site site,
        Combination combination,
        Charge[] charges,
        Interval volumes,
        Interval spills,
        double money
    )
    {
        var best = new Start(volumes.Low, spills.Low, 0, double.PositiveInfinity);
        for (var corner = 0; corner < 4; corner++)
        {
            if ((corner % 2 == 1 && volumes.Width == 0) || (corner >= 2 && spills.Width == 0))
                continue;
            var (volume, spill) = (
                End(volumes, corner % 2 == 1, charges[Site.Volume]),
                End(spills, corner >= 2, charges[Site.Spill])
            );
            var common = charges[Site.Volume].At(volume) + charges[Site.Spill].At(spill);
            for (var first = 0; first < UnitTable.Block; first += Vector<double>.Count)
            {
                var merits = Merits(site, combination, charges, volume, spill, first, money / site.House.MaxMW);
                for (var lane = 0; lane < Vector<double>.Count; lane++)
                {
                    if (common + merits[lane] < best.Merit)
                        best = new(volume, spill, first + lane, common + merits[lane]);
                }
            }
        }

        return best;
    }

    // An augmented charge holds the variable near its target, which then stands in for the upper end.
    private static double End(Interval range, bool upper, Charge charge) =>
        !upper ? range.Low
        : charge.Stiffness > 0 ? range.Clamp(charge.Target)
        : range.High;

    private static Vector<double> Merits(
        Site site,
        Combination combination,
        Charge[] charges,
        double volume,
        double spill,
        int first,
        double penaltyPerMW
    )
    {
        var (reservoir, running) = (site.House.Dam.Reservoir, combination.Running);
        var turbined = Vector<double>.Zero;
        foreach (var (zone, count) in running)
            turbined += count.High * new Vector<double>(zone.Coarse.Flows, first);
        var (outflow, level) = (
            Vector.MinNative(turbined + new Vector<double>(spill), new(reservoir.Tailrace.HeldBeyondFlow)),
            Vector<double>.Zero
        );
        var tailrace = reservoir.Tailrace.LevelM.Polynomial!;
        for (var d = tailrace.Degree; d >= 0; d--)
            level = level * outflow + new Vector<double>(tailrace.Coefficients[d]);
        var heads = new Vector<double>(reservoir.ForebayM.At(volume)) - level;

        var (merits, excessMW, next) = (At(charges[Site.Turbined], turbined), Vector<double>.Zero, 0);
        Span<Vector<double>> plantMW = stackalloc Vector<double>[site.House.Plants.Length];
        for (var g = 0; g < site.House.Turbines.Length; g++)
        {
            var (groupMW, units) = (Vector<double>.Zero, 0.0);
            for (; next < running.Length && running[next] is var (zone, count) && zone.Group == g; next++)
            {
                var powers = zone.Coarse.PowersMW(
                    first,
                    zone.Turbine.Dependence == Dependence.Head ? heads : new(volume)
                );
                (groupMW, units) = (groupMW + count.High * powers, units + count.High);
                plantMW[zone.Plant] += count.High * powers;
                excessMW += count.High * Excess(powers, zone.PowerLimits);
            }

            merits += At(charges[Site.Power(g)], groupMW) + new Vector<double>(charges[Site.Count(g)].At(units));
        }

        for (var p = 0; p < plantMW.Length; p++)
            excessMW += Excess(plantMW[p], Interval.AtMost(site.MaxMW(combination, p)));
        return Vector.ConditionalSelect(
            Vector.Equals(Excess(heads, combination.Heads), Vector<double>.Zero),
            merits + penaltyPerMW * excessMW,
            new Vector<double>(double.PositiveInfinity)
        );
    }

    private static Vector<double> At(Charge charge, Vector<double> x) =>
        charge.Price * x
        + charge.Stiffness / 2 * (x - new Vector<double>(charge.Target)) * (x - new Vector<double>(charge.Target));

    private static Vector<double> Excess(Vector<double> x, Interval limits) =>
        Vector.MaxNative(
            Vector<double>.Zero,
            Vector.MaxNative(new Vector<double>(limits.Low) - x, x - new Vector<double>(limits.High))
        );
}
