using System.Collections.Immutable;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Cases;

/// <summary>A body of water behind a dam. Volumes and flows are in the case's units.</summary>
public sealed record Reservoir
{
    /// <summary>Unique among the reservoirs.</summary>
    public required string Name { get; init; }

    /// <summary>The least volume at the end of each period.</summary>
    public Series MinVolume { get; init; } = 0;

    /// <summary>The most volume at the end of each period.</summary>
    public Series MaxVolume { get; init; } = Series.Unlimited;

    /// <summary>The volume at the start.</summary>
    public required double InitialVolume { get; init; }

    /// <summary>The exact volume at the horizon's end.</summary>
    public double? FinalVolume { get; init; }

    /// <summary>The least volume at the horizon's end.</summary>
    public double? MinFinalVolume { get; init; }

    /// <summary>What one unit of volume left at the end is worth. It lowers the future cost.</summary>
    public double FinalWaterValue { get; init; }

    /// <summary>
    /// The reservoir's own inflow; negative for a net loss. With a <see cref="RandomInflow"/> it is that one's mean,
    /// whatever was set.
    /// </summary>
    public Series Inflow
    {
        get => RandomInflow?.Mean ?? field;
        init;
    } = 0;

    /// <summary>The distribution of the inflow; null if it is certain.</summary>
    public InflowDistribution? RandomInflow { get; init; }

    /// <summary>
    /// The probability, in each period, with which the least volume must hold under the random inflow. Without it, it
    /// holds at the mean.
    /// </summary>
    public Series? Reliability { get; init; }

    /// <summary>The most spill.</summary>
    public Series MaxSpill { get; init; } = Series.Unlimited;

    /// <summary>The cost of one unit of volume spilled.</summary>
    public Series SpillCost { get; init; } = 0;

    /// <summary>The spill's own way down; null if it goes with the turbined water.</summary>
    public Spillway? Spillway { get; init; }

    /// <summary>The least release: turbined plus spilled.</summary>
    public Series MinRelease { get; init; } = 0;

    /// <summary>The most release.</summary>
    public Series MaxRelease { get; init; } = Series.Unlimited;

    /// <summary>
    /// How fast the release may rise into each period [flow/h]. The first period is limited only if there is a
    /// <see cref="PastRelease"/>.
    /// </summary>
    public Series ReleaseRampUpPerH { get; init; } = Series.Unlimited;

    /// <summary>How fast it may fall.</summary>
    public Series ReleaseRampDownPerH { get; init; } = Series.Unlimited;

    /// <summary>
    /// The reservoir where the release arrives, if any. With a <see cref="Spillway"/>, only the turbined water does.
    /// </summary>
    public string? Downstream { get; init; }

    /// <summary>How long the release takes to arrive [h].</summary>
    public double TravelH { get; init; }

    /// <summary>
    /// The release before the start, turbined plus spilled, latest last. Earlier still, the first value holds.
    /// </summary>
    public ImmutableArray<double> PastRelease { get; init; } = [];

    /// <summary>
    /// The lengths of the steps of the past release and spill [h]: one for all, or one each. If empty, that of the
    /// first period.
    /// </summary>
    public ImmutableArray<double> PastStepH { get; init; } = [];

    /// <summary>The level above the dam [m] over the volume at the period's end.</summary>
    public LevelCurve ForebayM { get; init; } = new(0);

    /// <summary>The level below the dam.</summary>
    public Tailrace Tailrace { get; init; } = new(new(0));

    /// <summary>Whether the tailrace follows the whole release, or the turbined flow alone.</summary>
    public bool SpillRaisesTailrace { get; init; } = true;

    /// <summary>
    /// The reservoir of a textbook plant, whose turbines must use exactly this volume over the horizon.
    /// </summary>
    /// <param name="name">The reservoir's name.</param>
    /// <param name="volume">The water available, less any total spill.</param>
    public static Reservoir ForWaterBudget(string name, double volume) =>
        new()
        {
            Name = name,
            InitialVolume = volume,
            FinalVolume = 0,
            MaxSpill = 0,
            IsBudget = true,
        };

    /// <summary>
    /// Whether it stands for a water budget, which belongs to one horizon and is not handed on to the next.
    /// </summary>
    internal bool IsBudget { get; private init; }

    /// <summary>
    /// In a re-planned case, what the periods left out took of the budget. The initial volume is what they left.
    /// </summary>
    internal double? BudgetUsedBefore { get; init; }

    /// <summary>The flow that sets the tailrace level.</summary>
    internal double TailraceFlow(double turbined, double spill) => SpillRaisesTailrace ? turbined + spill : turbined;

    /// <summary>H = forebay − tailrace [m].</summary>
    internal double GrossHeadM(double volume, double turbined, double spill) =>
        ForebayM.At(volume) - Tailrace.LevelAt(TailraceFlow(turbined, spill));

    /// <summary>How far a soft final volume may be missed either way.</summary>
    internal double FinalLeeway { get; init; }

    internal Interval FinalVolumeLimits =>
        FinalVolume is { } exact
            ? new(exact - FinalLeeway, exact + FinalLeeway)
            : new(MinFinalVolume ?? 0, double.PositiveInfinity);

    internal bool HasReleaseRamp => ReleaseRampUpPerH.Concat(ReleaseRampDownPerH).Any(double.IsFinite);

    /// <summary>The release just before the start; null if it is not known.</summary>
    internal double? LastRelease => PastRelease.IsEmpty ? null : PastRelease[^1];

    /// <summary>−down·Δ(t) ≤ release(t) − release(t−1) ≤ up·Δ(t).</summary>
    internal Interval ReleaseChange(int period, double stepH) =>
        new(-ReleaseRampDownPerH[period] * stepH, ReleaseRampUpPerH[period] * stepH);
}

/// <summary>The way that a reservoir's spill takes, where that differs from the turbined water's.</summary>
public sealed record Spillway
{
    /// <summary>The reservoir where the spill arrives; null if it leaves the system.</summary>
    public string? To { get; init; }

    /// <summary>How long the spill takes to arrive [h].</summary>
    public double TravelH { get; init; }

    /// <summary>The part of <see cref="Reservoir.PastRelease"/> that was spilled, in the same steps.</summary>
    public ImmutableArray<double> PastFlow { get; init; } = [];
}

/// <summary>A bypass, canal, withdrawal or pump.</summary>
public sealed record Waterway
{
    /// <summary>Unique among the waterways.</summary>
    public required string Name { get; init; }

    /// <summary>The reservoir that it draws from.</summary>
    public required string From { get; init; }

    /// <summary>The reservoir that it feeds; null if the water leaves the system.</summary>
    public string? To { get; init; }

    /// <summary>The least flow.</summary>
    public Series MinFlow { get; init; } = 0;

    /// <summary>The most flow.</summary>
    public Series MaxFlow { get; init; } = Series.Unlimited;

    /// <summary>How long the water takes to arrive [h].</summary>
    public double TravelH { get; init; }

    /// <summary>The flow before the start, latest last. Earlier still, the first value holds.</summary>
    public ImmutableArray<double> PastFlow { get; init; } = [];

    /// <summary>The lengths of its steps [h]: one for all, or one each. If empty, that of the first period.</summary>
    public ImmutableArray<double> PastStepH { get; init; } = [];

    /// <summary>The power that a pump draws for one unit of flow [MW].</summary>
    public double MWPerFlow { get; init; }

    /// <summary>The bus that a pump draws from. Without a pump it has no meaning.</summary>
    public string Bus { get; init; } = Cases.Bus.DefaultName;
}
