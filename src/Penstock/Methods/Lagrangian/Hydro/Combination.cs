using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>How many units run in each zone. Identical units are counted, never told apart.</summary>
/// <param name="Running">
/// The zones in use, a group's next to each other. A count is a range only where the zones are relaxed.
/// </param>
/// <param name="Heads">Holds every gross head at which they can all run.</param>
internal sealed record Combination((Zone Zone, Interval Count)[] Running, Interval Heads)
{
    /// <summary>Holds the flow through all of them.</summary>
    public Interval Flows { get; } =
        Running.Aggregate(default(Interval), (sum, units) =>
            sum + (units.Count.Low * units.Zone.Band.Flows).Hull(units.Count.High * units.Zone.Band.Flows)
        );

    /// <summary>A given integer number of units in each zone.</summary>
    public static Combination Of(Zone[] zones, int[] counts)
    {
        (Zone Zone, Interval)[] running =
        [
            .. zones
                .Zip(counts)
                .Where(units => units.Second > 0)
                .Select(units => (units.First, new Interval(units.Second, units.Second))),
        ];
        return new(
            running,
            running.Aggregate(Interval.AtLeast(double.NegativeInfinity), (heads, units) =>
                heads.Intersect(units.Zone.Heads)
            )
        );
    }
}

/// <summary>A range in which a group's units may run.</summary>
/// <param name="band">The range.</param>
/// <param name="group">The group's place at its reservoir.</param>
/// <param name="plant">Its plant's place there.</param>
internal sealed class Zone(Band band, int group, int plant)
{
    private const int MaxBlocks = 32;

    public Band Band => band;

    public Turbine Turbine => band.Turbine;

    public int Group => group;

    public int Plant => plant;

    public Interval Heads =>
        Turbine.Dependence == Dependence.Head ? band.States : Interval.AtLeast(double.NegativeInfinity);

    /// <summary>The limits on a unit's power that its setting does not already keep.</summary>
    public Interval PowerLimits => Turbine.IsSetByPower ? Interval.AtLeast(double.NegativeInfinity) : band.PowerLimits;

    /// <summary>A few settings to start from.</summary>
    public UnitTable Coarse { get; } = new(band, 1);

    /// <summary>
    /// Settings so close that the curve between them is straight to within the certificate's precision.
    /// </summary>
    public UnitTable Fine { get; } =
        new(
            band,
            1
                + Grids.StepsFor(
                    band.Turbine.Output.ByX.ByX.Enclosure(band.Settings, band.States).Magnitude
                        * Grids.Sag(band.Settings.Width),
                    PlantCertificate.Precision * (band.Turbine.IsSetByPower ? band.Flows : band.Powers).High,
                    (MaxBlocks - 1) * UnitTable.Block
                ) / UnitTable.Block
        );
}
