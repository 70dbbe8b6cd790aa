using System.Collections.Immutable;
using Penstock.Physics;

namespace Penstock.Cases;

/// <summary>A powerhouse that draws from one reservoir.</summary>
public sealed record HydroPlant
{
    /// <summary>Unique among the hydro plants.</summary>
    public required string Name { get; init; }

    /// <summary>The reservoir that it draws from.</summary>
    public required string Reservoir { get; init; }

    /// <summary>The bus that it feeds.</summary>
    public string Bus { get; init; } = Cases.Bus.DefaultName;

    /// <summary>The most power of all its units together [MW].</summary>
    public double MaxMW { get; init; } = double.PositiveInfinity;

    /// <summary>The least headroom over its running units [MW].</summary>
    public Series ReserveMW { get; init; } = 0;

    /// <summary>Groups of identical units. Units are numbered from 1 through the plant, in this order.</summary>
    public required ImmutableArray<HydroUnitGroup> Units { get; init; }

    /// <summary>1 in each period in which all its units and pumps are out, and 0 in the others.</summary>
    public Series Outage { get; init; } = 0;

    /// <summary>The outages of particular units.</summary>
    public ImmutableArray<UnitOutage> UnitOutages { get; init; } = [];

    /// <summary>The most power of all its units together, after derating [MW]. Zero is an outage.</summary>
    public Series AvailableMW { get; init; } = Series.Unlimited;

    /// <summary>
    /// The power that its units must give together [MW], and <see cref="Series.Free"/> elsewhere. At zero all are off.
    /// </summary>
    public Series FixedMW { get; init; } = Series.Free;

    /// <summary>The pumps that run only while none of its units does.</summary>
    public ImmutableArray<ReversiblePump> Pumps { get; init; } = [];

    internal bool IsOut(int period) => Outage[period] > 0 || AvailableMW[period] == 0;

    internal double CapacityMW(int period) => Math.Min(MaxMW, AvailableMW[period]);

    /// <summary>Each unit in the order of its number: its group, and its place in that group from 0.</summary>
    internal IEnumerable<(HydroUnitGroup Group, int Place)> EachUnit() =>
        Units.SelectMany(group => Enumerable.Range(0, group.Count).Select(place => (group, place)));
}

/// <summary>
/// Identical hydro units. Limits and costs are those of one running unit; flows are in the case's unit.
/// </summary>
public sealed record HydroUnitGroup
{
    /// <summary>The number of units.</summary>
    public int Count { get; init; } = 1;

    /// <summary>The least flow while running.</summary>
    public double MinFlow { get; init; }

    /// <summary>The most flow.</summary>
    public double MaxFlow { get; init; } = double.PositiveInfinity;

    /// <summary>The least power while running [MW].</summary>
    public double MinMW { get; init; }

    /// <summary>The most power [MW].</summary>
    public double MaxMW { get; init; } = double.PositiveInfinity;

    /// <summary>Whether every unit runs in every period, as far as outages and fixed periods let it.</summary>
    public bool MustRun { get; init; }

    /// <summary>Ranges of power that a running unit is never strictly inside.</summary>
    public ImmutableArray<ForbiddenZone> ForbiddenZones { get; init; } = [];

    /// <summary>The cost per hour of running.</summary>
    public double RunningCost { get; init; }

    /// <summary>The cost of each start.</summary>
    public double StartupCost { get; init; }

    /// <summary>
    /// How many run before the first period, the lowest numbers first. If null, starts in that period are free.
    /// </summary>
    public int? InitiallyOn { get; init; }

    /// <summary>The equation between flow and power.</summary>
    public required ProductionModel Production { get; init; }

    /// <summary>How many are out, whichever they are, beyond those in <see cref="HydroPlant.UnitOutages"/>.</summary>
    public Series UnitsOut { get; init; } = 0;

    /// <summary>
    /// The most power after derating [MW]. Zero, or less than <see cref="MinMW"/>, is an outage of all.
    /// </summary>
    public Series AvailableMW { get; init; } = Series.Unlimited;

    /// <summary>How many must run, and <see cref="Series.Free"/> elsewhere.</summary>
    public Series FixedOn { get; init; } = Series.Free;

    internal bool IsOut(int period) => AvailableMW[period] == 0 || AvailableMW[period] < MinMW;

    internal double CapacityMW(int period) => Math.Min(MaxMW, AvailableMW[period]);

    /// <summary>A running unit at a setting: its power [MW] for a discharge curve, and otherwise its flow.</summary>
    internal (double Flow, double PowerMW) At(double setting, double volume, double grossHeadM, WaterUnits units) =>
        Production switch
        {
            DischargeCurve curve => (curve.Flow.At(setting), setting),
            HeadModel turbine => (setting, turbine.At(setting * units.FlowInM3PerS, grossHeadM).PowerMW),
            ProductionSurface surface => (setting, surface.PowerMW.At(volume, setting)),
            _ => throw new NotSupportedException($"There is no equation for {Production.GetType().Name}."),
        };
}

/// <summary>When one hydro unit is out.</summary>
/// <param name="Unit">Its number in the plant, from 1.</param>
/// <param name="Outage">1 in each period in which it is out, and 0 in the others.</param>
public sealed record UnitOutage(int Unit, Series Outage);

/// <summary>The pumping side of a reversible plant.</summary>
/// <param name="Waterway">The name of the waterway that pumps.</param>
/// <param name="MinFlow">
/// The least flow while it runs. For a machine of fixed speed, this is the waterway's most flow.
/// </param>
public sealed record ReversiblePump(string Waterway, double MinFlow = 0);

/// <summary>A range of power in which a turbine vibrates or cavitates. Its two ends are allowed.</summary>
/// <param name="LowMW">The lower end.</param>
/// <param name="HighMW">The upper end.</param>
public readonly record struct ForbiddenZone(double LowMW, double HighMW);
