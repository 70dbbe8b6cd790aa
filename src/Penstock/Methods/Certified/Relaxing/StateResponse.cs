using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// How the power of any one of some units, at any fixed flow, follows the head or the volume within a range.
/// </summary>
internal sealed class StateResponse((Turbine Turbine, Interval Flows)[] groups, Interval states)
{
    // At least zero and −∂²power/∂state², between the kinks.
    private readonly double bend = Math.Max(
        0,
        groups.Max(group => -group.Turbine.Output.ByY.ByY.Enclosure(group.Flows, states).Low)
    );
    private readonly Kinks[] kinks = Array.ConvertAll(groups, group =>
        group.Turbine.Output.KinksByY(group.Flows, states)
    );

    /// <summary>Holds zero and ∂power/∂state.</summary>
    public Interval Slope { get; } =
        groups.Aggregate(default(Interval), (hull, group) =>
            hull.Hull(group.Turbine.Output.ByY.Enclosure(group.Flows, states))
        );

    /// <summary>
    /// The most power that a unit gains when its state exceeds the interpolated one by an amount in this range.
    /// </summary>
    public double Gain(Interval excess) => Math.Max(0, Math.Max(Slope.High * excess.High, Slope.Low * excess.Low));

    /// <summary>
    /// The most by which a unit's power at a mean of states this far apart exceeds the same mean of its powers.
    /// </summary>
    public double Excess(double spread) => bend * Grids.Sag(spread) + AtKinks(spread);

    /// <summary>The part of that which is owed to kinks.</summary>
    public double AtKinks(double spread)
    {
        var most = 0.0;
        foreach (var unit in kinks)
            most = Math.Max(most, -unit.Sag(spread).Low);
        return most;
    }
}
