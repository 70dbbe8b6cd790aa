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

    /// <summary>Whether it is on in every period.</summary>
    public bool MustRun { get; init; }

    /// <summary>The cost per hour while on.</summary>
    public required CostCurve Cost { get; init; }

    /// <summary>The cost of each start.</summary>
    public double StartupCost { get; init; }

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

    /// <summary>The state just before the first period. Without it, that period is free of start costs, ramps and earlier spells.</summary>
    public ThermalState? Initial { get; init; }
}

/// <summary>A thermal unit's state at one moment.</summary>
/// <param name="On">Whether it runs.</param>
/// <param name="Hours">For how long it has been on, or off.</param>
/// <param name="PowerMW">Its power.</param>
public sealed record ThermalState(bool On, double Hours = double.PositiveInfinity, double PowerMW = 0);
