using System.Collections.Immutable;
using Penstock.Physics;

namespace Penstock.Cases;

/// <summary>A fuel-burning unit that can be switched on and off.</summary>
public sealed record ThermalUnit
{
    /// <summary>Unique among the thermal units.</summary>
    public required string Name { get; init; }

    /// <summary>The bus that it feeds.</summary>
    public string Bus { get; init; } = Cases.Bus.DefaultName;

    /// <summary>The least power while on [MW].</summary>
    public double MinMW { get; init; }

    /// <summary>The most power [MW].</summary>
    public double MaxMW { get; init; } = double.PositiveInfinity;

    /// <summary>Whether it is on in every period, as far as outages and fixed periods let it.</summary>
    public bool MustRun { get; init; }

    /// <summary>The cost per hour while on.</summary>
    public required CostCurve Cost { get; init; }

    /// <summary>
    /// The standard deviations of the cost's coefficients, constant first, each normal and independent. Only simulation
    /// uses them.
    /// </summary>
    public ImmutableArray<double> CostSd { get; init; } = [];

    /// <summary>
    /// The fuel that it burns under a contract, whose charges come on top of <see cref="Cost"/>; null if there is none.
    /// </summary>
    public FuelUse? Fuel { get; init; }

    /// <summary>The cost of each start.</summary>
    public double StartupCost { get; init; }

    /// <summary>
    /// Dearer starts after longer times off, in rising order. The last that applies replaces <see cref="StartupCost"/>.
    /// </summary>
    public ImmutableArray<ColdStart> ColdStarts { get; init; } = [];

    /// <summary>The cost of each stop.</summary>
    public double ShutdownCost { get; init; }

    /// <summary>The shortest spell on [h]. One that reaches the horizon's end is never too short.</summary>
    public double MinUpH { get; init; }

    /// <summary>The shortest spell off [h].</summary>
    public double MinDownH { get; init; }

    /// <summary>The fastest rise between two periods on, per hour of the later one [MW/h].</summary>
    public double RampUpMWPerH { get; init; } = double.PositiveInfinity;

    /// <summary>The fastest fall between two periods on, per hour of the later one [MW/h].</summary>
    public double RampDownMWPerH { get; init; } = double.PositiveInfinity;

    /// <summary>The most power in the first period on [MW].</summary>
    public double StartupMW { get; init; } = double.PositiveInfinity;

    /// <summary>The most power in the last period on [MW], also when that is the initial power.</summary>
    public double ShutdownMW { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// The state just before the first period. Without it, that period is free of start costs, ramps and earlier
    /// spells.
    /// </summary>
    public ThermalState? Initial { get; init; }

    /// <summary>The least headroom that this unit keeps while on [MW].</summary>
    public Series ReserveMW { get; init; } = 0;

    /// <summary>
    /// Whether the ramps also limit the power above the minimum in the first period on, and in the last.
    /// </summary>
    public bool RampsWhenSwitching { get; init; }

    /// <summary>
    /// Whether headroom counts only as far as the ramp up and the limits on starting and stopping would let the unit
    /// use it.
    /// </summary>
    public bool ReserveWithinRamps { get; init; }

    /// <summary>
    /// 1 in each period in which it is out, and 0 in the others. It trips into an outage, whatever its power and its
    /// time on.
    /// </summary>
    public Series Outage { get; init; } = 0;

    /// <summary>The most power after derating [MW]. Zero, or less than <see cref="MinMW"/>, is an outage.</summary>
    public Series AvailableMW { get; init; } = Series.Unlimited;

    /// <summary>1 where it must be on, 0 where it must be off, and <see cref="Series.Free"/> elsewhere.</summary>
    public Series FixedOn { get; init; } = Series.Free;

    /// <summary>
    /// The power that it must give [MW], and <see cref="Series.Free"/> elsewhere. At zero it is off, unless it is fixed
    /// on.
    /// </summary>
    public Series FixedMW { get; init; } = Series.Free;

    /// <summary>The power that it gives on its way up, before its first period on.</summary>
    public ImmutableArray<TrajectoryStep> StartupTrajectory { get; init; } = [];

    /// <summary>The power that it gives on its way down, after its last period on.</summary>
    public ImmutableArray<TrajectoryStep> ShutdownTrajectory { get; init; } = [];

    internal bool IsOut(int period) => Outage[period] > 0 || AvailableMW[period] == 0 || AvailableMW[period] < MinMW;

    /// <summary>The most power while on.</summary>
    internal double CapacityMW(int period) => Math.Min(MaxMW, AvailableMW[period]);

    /// <summary>Whether it is fixed on or off, directly or through its power; null if neither.</summary>
    internal bool? FixedState(int period) =>
        (FixedOn.Given(period) ?? FixedMW.Given(period)) is { } given ? given > 0 : null;

    /// <summary>The cost of a start after this long off.</summary>
    internal double StartCost(double offH) =>
        ColdStarts.LastOrDefault(start => offH >= start.AfterH - 1e-9 * start.AfterH)?.Cost ?? StartupCost;

    /// <summary>P(t) − P(t−1) ≤ ramp_up × Δ(t). Every method takes the ramp from here; the audit has its own.</summary>
    internal double RiseMW(double stepH) => RampUpMWPerH * stepH;

    /// <summary>P(t−1) − P(t) ≤ ramp_down × Δ(t).</summary>
    internal double FallMW(double stepH) => RampDownMWPerH * stepH;

    /// <summary>The most power in a first period on of this length.</summary>
    internal double MaxStartMW(double stepH) =>
        RampsWhenSwitching ? Math.Min(StartupMW, MinMW + RiseMW(stepH)) : StartupMW;

    /// <summary>The most power just before a first period off of this length.</summary>
    internal double MaxStopMW(double stepH) =>
        RampsWhenSwitching ? Math.Min(ShutdownMW, MinMW + FallMW(stepH)) : ShutdownMW;
}

/// <summary>The cost of starting a unit that has cooled.</summary>
/// <param name="AfterH">The time off from which it applies.</param>
/// <param name="Cost">The whole cost of such a start.</param>
public sealed record ColdStart(double AfterH, double Cost);

/// <summary>A stretch of a start or a stop, during which the unit counts as off.</summary>
/// <param name="Hours">How long it lasts.</param>
/// <param name="PowerMW">The power throughout, which is at most the unit's minimum.</param>
public sealed record TrajectoryStep(double Hours, double PowerMW);

/// <summary>A thermal unit's state at one moment.</summary>
/// <param name="On">Whether it runs.</param>
/// <param name="Hours">For how long it has been on, or off.</param>
/// <param name="PowerMW">Its power.</param>
public sealed record ThermalState(bool On, double Hours = double.PositiveInfinity, double PowerMW = 0)
{
    /// <summary>For a unit on its start-up trajectory: the hours until it is on.</summary>
    public double? StartsInH { get; init; }

    /// <summary>
    /// Whether an outage has cut off its shut-down trajectory, and excuses it from must-run until it can be back.
    /// </summary>
    public bool Tripped { get; init; }
}
