using System.Collections.Immutable;

namespace Penstock.Uncertainty;

/// <summary>What a simulation found. Every figure is over the samples that have a schedule.</summary>
public sealed class SimulationReport
{
    internal SimulationReport(long samples) => Samples = samples;

    /// <summary>The samples drawn.</summary>
    public long Samples { get; }

    /// <summary>Those for which scheduling anew found no schedule.</summary>
    public long SamplesWithoutSchedule { get; internal init; }

    /// <summary>The total cost; null, and the lists below empty, if no sample has a schedule.</summary>
    public CostDistribution? Cost { get; internal init; }

    /// <summary>The chance that supply covers demand in each period, at the bus where it is lowest.</summary>
    public ImmutableArray<Estimate> ServiceLevelByPeriod { get; internal init; } = [];

    /// <summary>One entry for each bus.</summary>
    public ImmutableArray<BusRisk> Buses { get; internal init; } = [];

    /// <summary>One entry for each reservoir.</summary>
    public ImmutableArray<ReservoirRisk> Reservoirs { get; internal init; } = [];

    /// <summary>What the page of charts needs beyond the figures.</summary>
    internal (Experiment Experiment, Tally Tally)? Origin { get; set; }
}

/// <summary>
/// A figure from samples, with its 95% confidence interval. An end that too few samples leave open is not finite.
/// </summary>
/// <param name="Value">The figure.</param>
/// <param name="Low">The interval's lower end.</param>
/// <param name="High">Its upper end.</param>
public readonly record struct Estimate(double Value, double Low, double High);

/// <summary>The distribution of the total cost.</summary>
public sealed class CostDistribution
{
    internal static readonly double[] QuantileLevels = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];
    internal static readonly double[] CvarLevels = [0.95, 0.99];

    internal CostDistribution() { }

    /// <summary>The mean.</summary>
    public Estimate Mean { get; internal init; }

    /// <summary>The standard deviation; NaN with one sample.</summary>
    public double Sd { get; internal init; }

    /// <summary>The quantiles at 0.01, 0.05, 0.25, 0.5, 0.75, 0.95 and 0.99.</summary>
    public IReadOnlyDictionary<double, Estimate> Quantiles { get; internal init; } =
        ImmutableDictionary<double, Estimate>.Empty;

    /// <summary>The conditional value at risk at 0.95 and 0.99: the mean of the dearest 5% and 1%.</summary>
    public IReadOnlyDictionary<double, Estimate> Cvar { get; internal init; } =
        ImmutableDictionary<double, Estimate>.Empty;
}

/// <summary>How one bus fared.</summary>
public sealed class BusRisk
{
    internal BusRisk(string name) => Name = name;

    /// <summary>The bus.</summary>
    public string Name { get; }

    /// <summary>The chance that supply covers its demand in each period.</summary>
    public ImmutableArray<Estimate> ServiceLevelByPeriod { get; internal init; }

    /// <summary>The mean energy unserved over the horizon [MWh].</summary>
    public double UnservedMWh { get; internal init; }
}

/// <summary>How one reservoir fared.</summary>
public sealed class ReservoirRisk
{
    internal ReservoirRisk(string name) => Name = name;

    /// <summary>The reservoir.</summary>
    public string Name { get; }

    /// <summary>The chance that it keeps its minimum volume in each period.</summary>
    public ImmutableArray<Estimate> ReliabilityByPeriod { get; internal init; }

    /// <summary>The chance that it is below its minimum volume, or runs dry, in any period.</summary>
    public Estimate BelowMinChance { get; internal init; }

    /// <summary>
    /// The chance that it is above its maximum volume in any period, despite spilling all that it may.
    /// </summary>
    public Estimate AboveMaxChance { get; internal init; }

    /// <summary>The chance of either.</summary>
    public Estimate BreakChance { get; internal init; }

    /// <summary>The mean volume spilled over the horizon, in the case's unit.</summary>
    public double SpillVolume { get; internal init; }
}
