using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>A powerhouse in one period: its limits, and the order of its variables.</summary>
/// <param name="house">The turbines.</param>
/// <param name="period">The period.</param>
/// <param name="box">What the rivers can reach then.</param>
/// <param name="keepsReserve">False where the plants' reserves are relaxed.</param>
internal sealed class PlantPeriod(Powerhouse house, int period, Box box, bool keepsReserve)
{
    public const int Volume = 0;
    public const int Spill = 1;
    public const int Turbined = 2;

    // A combination that meets a limit exactly must not be ruled out by the rounding of a sum.
    private const double Rounding = 1e-9;

    // The scale is a divisor, so it is kept above zero.
    private const double MinCostScale = 1e-9;

    public Powerhouse House => house;

    /// <summary>One point if the power does not depend on it.</summary>
    public Interval Volumes { get; } = house.DependsOnVolume ? box.Volume : default;

    /// <summary>Zero if it does not raise the tailrace.</summary>
    public Interval Spills { get; } = house.DependsOnSpill ? box.Spill : default;

    public int Variables => Power(house.Turbines.Length);

    /// <summary>The variable for a group's total power.</summary>
    public static int Power(int group) => 3 + 2 * group;

    /// <summary>The variable for the number of its units that run.</summary>
    public static int Count(int group) => 4 + 2 * group;

    public PlantPeriod WithReserve() => new(house, period, box, keepsReserve: true);

    /// <summary>The maximum power of a plant: its own limit, and its running units' limits less its reserve.</summary>
    public double MaxMW(Combination combination, int plant)
    {
        var limitMW = house.Plants[plant].MaxMW;
        var reserveMW = house.Plants[plant].ReserveMW[period];
        var capacityMW = 0.0;
        if (!keepsReserve || reserveMW <= 0)
            return limitMW;
        foreach (var (zone, count) in combination.Running)
            capacityMW += zone.Plant == plant ? count.High * zone.Turbine.Group.MaxMW : 0;
        return Math.Min(limitMW, capacityMW - reserveMW);
    }

    /// <summary>False only if the combination cannot run here.</summary>
    public bool Allows(Combination combination) =>
        !combination.Heads.IsEmpty
        && combination.Flows.Low <= box.Turbined.High * (1 + Rounding)
        && Enumerable
            .Range(0, house.Plants.Length)
            .All(plant =>
                combination
                    .Running.Where(units => units.Zone.Plant == plant)
                    .Sum(units => units.Count.Low * Math.Max(0, units.Zone.Band.PowerLimits.Low))
                <= MaxMW(combination, plant) + Rounding
            );

    /// <summary>The size of the Lagrangian terms over the range of the turbines; never zero.</summary>
    public double CostScale(AugmentedTerm[] terms)
    {
        static double Over(AugmentedTerm term, double range) =>
            (Math.Abs(term.Price) + term.PenaltyParameter * range) * range;
        var costScale =
            Over(terms[Volume], Volumes.Width)
            + Over(terms[Spill], house.MaxFlow)
            + Over(terms[Turbined], house.MaxFlow);
        for (var g = 0; g < house.Turbines.Length; g++)
            costScale +=
                Over(terms[Power(g)], house.MaxMW) / house.Turbines.Length
                + Over(terms[Count(g)], house.Turbines[g].Group.Count);
        return Math.Max(costScale, MinCostScale);
    }
}
