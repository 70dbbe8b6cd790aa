namespace Penstock.Cases;

/// <summary>A node of the grid, or a whole subsystem.</summary>
public sealed record Bus
{
    /// <summary>The name of the one bus of a case without a network.</summary>
    public const string DefaultName = "system";

    /// <summary>Unique among the buses.</summary>
    public string Name { get; init; } = DefaultName;

    /// <summary>The demand, or its mean [MW].</summary>
    public Series DemandMW { get; init; } = 0;

    /// <summary>The demand's standard deviation [MW], used with <see cref="Case.ServiceLevel"/>.</summary>
    public Series DemandSdMW { get; init; } = 0;

    /// <summary>Replaces <see cref="Case.ServiceLevel"/> at this bus.</summary>
    public Series? ServiceLevel { get; init; }

    /// <summary>The reactive demand [MVAr]. This and all that follows needs <see cref="Case.AcNetwork"/>.</summary>
    public Series DemandMVAr { get; init; } = 0;

    /// <summary>The voltage that the bus holds [pu], whichever units run; null for a load bus.</summary>
    public double? VoltagePu { get; init; }

    /// <summary>Whether angles and penalty factors refer to this bus.</summary>
    public bool IsReference { get; init; }

    /// <summary>
    /// The least reactive power with which the voltage is held [MVAr], under <see cref="AcNetwork.ReactiveLimits"/>.
    /// </summary>
    public double MinMVAr { get; init; } = double.NegativeInfinity;

    /// <summary>The most reactive power with which the voltage is held [MVAr].</summary>
    public double MaxMVAr { get; init; } = double.PositiveInfinity;

    /// <summary>The power that a shunt draws at 1 pu [MW].</summary>
    public double ShuntMW { get; init; }

    /// <summary>The reactive power that a shunt gives at 1 pu [MVAr].</summary>
    public double ShuntMVAr { get; init; }

    /// <summary>Where a load flow starts.</summary>
    internal System.Numerics.Complex StartVoltagePu { get; init; } = 1;
}

/// <summary>A line that follows the DC equations or, without a reactance, a controllable exchange.</summary>
public sealed record Line
{
    /// <summary>Unique among the lines.</summary>
    public required string Name { get; init; }

    /// <summary>The bus that a positive flow leaves.</summary>
    public required string From { get; init; }

    /// <summary>The bus that a positive flow reaches.</summary>
    public required string To { get; init; }

    /// <summary>The most flow from <see cref="From"/> to <see cref="To"/> [MW].</summary>
    public Series LimitMW { get; init; } = Series.Unlimited;

    /// <summary>The most flow the other way [MW]; <see cref="LimitMW"/> if null.</summary>
    public Series? ReverseLimitMW { get; init; }

    /// <summary>Flow is the angle difference over this reactance [pu], which may be negative.</summary>
    public double? ReactancePu { get; init; }

    internal Numerics.Interval FlowLimitsMW(int period) => new(-(ReverseLimitMW ?? LimitMW)[period], LimitMW[period]);
}

/// <summary>A free source that may be curtailed.</summary>
public sealed record Renewable
{
    /// <summary>Unique among the renewables.</summary>
    public required string Name { get; init; }

    /// <summary>The bus that it feeds.</summary>
    public string Bus { get; init; } = Cases.Bus.DefaultName;

    /// <summary>The least that must be taken [MW].</summary>
    public Series MinMW { get; init; } = 0;

    /// <summary>The most that it can give [MW].</summary>
    public required Series AvailableMW { get; init; }
}
