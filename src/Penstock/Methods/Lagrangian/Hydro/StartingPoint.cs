using System.Numerics;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>A point from which to solve a combination's program.</summary>
/// <param name="Volume">The volume.</param>
/// <param name="Spill">The spill.</param>
/// <param name="Setting">The place of every unit's setting in its coarse table.</param>
/// <param name="Merit">The Lagrangian terms there, plus a penalty on power beyond its limits.</param>
internal readonly record struct StartingPoint(double Volume, double Spill, int Setting, double Merit)
{
    /// <summary>
    /// The best of eight loadings at each end of the volumes and spills, a vector of loadings at a time. The Lagrangian
    /// terms are nearly concave in those two, so their ends are where the local minima lie.
    /// </summary>
    public static StartingPoint Best(
        PlantPeriod plantPeriod,
        Combination combination,
        AugmentedTerm[] terms,
        Interval volumes,
        Interval spills,
        double costScale
    )
    {
        var best = new StartingPoint(volumes.Low, spills.Low, 0, double.PositiveInfinity);
        for (var corner = 0; corner < 4; corner++)
        {
            if ((corner % 2 == 1 && volumes.Width == 0) || (corner >= 2 && spills.Width == 0))
                continue;
            var volume = End(volumes, corner % 2 == 1, terms[PlantPeriod.Volume]);
            var spill = End(spills, corner >= 2, terms[PlantPeriod.Spill]);
            var common = terms[PlantPeriod.Volume].At(volume) + terms[PlantPeriod.Spill].At(spill);
            for (var first = 0; first < UnitTable.Block; first += Vector<double>.Count)
            {
                var merits = Merits(
                    plantPeriod,
                    combination,
                    terms,
                    volume,
                    spill,
                    first,
                    costScale / plantPeriod.House.MaxMW
                );
                for (var lane = 0; lane < Vector<double>.Count; lane++)
                {
                    if (common + merits[lane] < best.Merit)
                        best = new(volume, spill, first + lane, common + merits[lane]);
                }
            }
        }

        return best;
    }

    // An augmented term keeps the variable near its target, so the target is tried in place of the upper end.
    private static double End(Interval range, bool upper, AugmentedTerm term) =>
        !upper ? range.Low
        : term.PenaltyParameter > 0 ? range.Clamp(term.Target)
        : range.High;

    private static Vector<double> Merits(
        PlantPeriod plantPeriod,
        Combination combination,
        AugmentedTerm[] terms,
        double volume,
        double spill,
        int first,
        double penaltyPerMW
    )
    {
        var reservoir = plantPeriod.House.HeadFunction.Reservoir;
        var running = combination.Running;
        var turbined = Vector<double>.Zero;
        foreach (var (zone, count) in running)
            turbined += count.High * new Vector<double>(zone.Coarse.Flows, first);
        var outflow = Vector.MinNative(turbined + new Vector<double>(spill), new(reservoir.Tailrace.HeldBeyondFlow));
        var level = Vector<double>.Zero;
        var tailrace = reservoir.Tailrace.LevelM.Polynomial!;
        for (var d = tailrace.Degree; d >= 0; d--)
            level = level * outflow + new Vector<double>(tailrace.Coefficients[d]);
        var heads = new Vector<double>(reservoir.ForebayM.At(volume)) - level;

        var merits = At(terms[PlantPeriod.Turbined], turbined);
        var excessMW = Vector<double>.Zero;
        var next = 0;
        Span<Vector<double>> plantMW = stackalloc Vector<double>[plantPeriod.House.Plants.Length];
        for (var g = 0; g < plantPeriod.House.Turbines.Length; g++)
        {
            var groupMW = Vector<double>.Zero;
            var units = 0.0;
            for (; next < running.Length && running[next] is var (zone, count) && zone.Group == g; next++)
            {
                var powers = zone.Coarse.PowersMW(
                    first,
                    zone.Turbine.Dependence == Dependence.Head ? heads : new(volume)
                );
                groupMW += count.High * powers;
                units += count.High;
                plantMW[zone.Plant] += count.High * powers;
                excessMW += count.High * Excess(powers, zone.PowerLimits);
            }

            merits +=
                At(terms[PlantPeriod.Power(g)], groupMW) + new Vector<double>(terms[PlantPeriod.Count(g)].At(units));
        }

        for (var p = 0; p < plantMW.Length; p++)
            excessMW += Excess(plantMW[p], Interval.AtMost(plantPeriod.MaxMW(combination, p)));
        return Vector.ConditionalSelect(
            Vector.Equals(Excess(heads, combination.Heads), Vector<double>.Zero),
            merits + penaltyPerMW * excessMW,
            new Vector<double>(double.PositiveInfinity)
        );
    }

    private static Vector<double> At(AugmentedTerm term, Vector<double> x) =>
        term.Price * x
        + term.PenaltyParameter / 2 * (x - new Vector<double>(term.Target)) * (x - new Vector<double>(term.Target));

    private static Vector<double> Excess(Vector<double> x, Interval limits) =>
        Vector.MaxNative(
            Vector<double>.Zero,
            Vector.MaxNative(new Vector<double>(limits.Low) - x, x - new Vector<double>(limits.High))
        );
}
