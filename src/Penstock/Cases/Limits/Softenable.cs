using Penstock.Numerics;

namespace Penstock.Cases.Limits;

/// <summary>What a soft limit may be on.</summary>
internal enum Quantity
{
    Volume,
    Spill,
    Release,
    ReleaseChange,
    WaterwayFlow,
    Headroom,
    PlantHeadroom,
    UnitHeadroom,
    LineFlow,
    GroupPower,

    /// <summary>Any other, which is found by its limit's kind.</summary>
    Other,
}

/// <summary>A key that can be made soft.</summary>
/// <param name="Kind">The limit; one of its sides if it has two.</param>
/// <param name="Quantity">What it limits.</param>
/// <param name="Names">The items of a case that have the key, by place; null for one that cannot.</param>
internal sealed record Softenable(LimitKind Kind, Quantity Quantity, Func<Case, IEnumerable<string?>> Names)
{
    /// <summary>A limit of one of <see cref="Components.All"/>, which every item of that component has.</summary>
    public Softenable(LimitKind kind)
        : this(kind, Quantity.Other, @case =>
            Components.All.First(component => component.List == kind.List).Names(@case)
        ) { }

    public static Softenable[] All =>
        field ??= [
            new(Kinds.MinVolume, Quantity.Volume, Lakes),
            new(Kinds.MaxVolume, Quantity.Volume, Lakes),
            new(Kinds.FinalLow, Quantity.Volume, Lakes) { IsFinal = true },
            new(Kinds.MinFinal, Quantity.Volume, Lakes) { IsFinal = true },
            new(Kinds.MaxSpill, Quantity.Spill, Lakes),
            .. new[] { Kinds.MinRelease, Kinds.MaxRelease }.Select(kind => new Softenable(
                kind,
                Quantity.Release,
                Lakes
            )),
            new(Kinds.ReleaseUp, Quantity.ReleaseChange, Lakes),
            new(Kinds.ReleaseDown, Quantity.ReleaseChange, Lakes) { LimitsNegative = true },
            .. new[] { Kinds.WayMin, Kinds.WayMax }.Select(kind => new Softenable(kind, Quantity.WaterwayFlow, @case =>
                @case.Waterways.Select(way => way.Name)
            )),
            new(Kinds.Reserve, Quantity.Headroom, _ => [Bus.DefaultName]),
            new(Kinds.PlantReserve, Quantity.PlantHeadroom, @case => @case.HydroPlants.Select(plant => plant.Name)),
            new(Kinds.ThermalReserve, Quantity.UnitHeadroom, @case => @case.ThermalUnits.Select(unit => unit.Name)),
            new(Kinds.LineForward, Quantity.LineFlow, @case => @case.Lines.Select(line => line.Name)),
            new(Kinds.LineReverse, Quantity.LineFlow, @case =>
                @case.Lines.Select(line => line.ReverseLimitMW is null ? null : line.Name)
            )
            {
                LimitsNegative = true,
            },
            .. new[] { Kinds.GroupMin, Kinds.GroupMax }.Select(kind => new Softenable(
                kind,
                Quantity.GroupPower,
                @case => @case.OutputGroups.Select(group => group.Name)
            )),
            .. Components.All.SelectMany(component => component.SoftLimits),
        ];

    /// <summary>Whether it holds once, in the last period: a final volume, or a total over the horizon.</summary>
    public bool IsFinal { get; init; }

    /// <summary>Whether its number is the most by which the quantity is below zero, as a ramp down's is.</summary>
    public bool LimitsNegative { get; init; }

    /// <summary>
    /// Whether an item's breach costs its penalty once, rather than for each hour. That of a final limit always does.
    /// </summary>
    public Func<Case, int, bool> IsChargedOnce { get; init; } = (_, _) => false;

    /// <summary>The hours for which a breach in a period is charged.</summary>
    public double ChargedH(Case @case, int item, int t) => IsFinal || IsChargedOnce(@case, item) ? 1 : @case.StepH[t];

    /// <summary>Each limit that a soft limit names or, if it names none, that it would take.</summary>
    public static IEnumerable<(Softenable Key, int Item, string Name)> Of(Case @case, SoftLimit soft)
    {
        var named = soft.Items.ToHashSet();
        return from key in All
            where
                key.Kind.Key == soft.Limit
                && (named.Count > 0 || key.Quantity is not (Quantity.PlantHeadroom or Quantity.UnitHeadroom))
            from item in key.Names(@case).Index()
            where item.Item is not null && (named.Count == 0 || named.Contains(item.Item))
            select (key, item.Index, item.Item!);
    }

    /// <summary>Whether the case makes this limit of an item soft.</summary>
    public static bool IsSoft(Case @case, LimitKind kind, string item) =>
        @case.SoftLimits.Any(soft => soft.Limit == kind.Key && (soft.Items.IsEmpty || soft.Items.Contains(item)));

    /// <summary>Whether the case gives the item this limit at all.</summary>
    public bool IsGiven(Case @case, int item) => !Kind.Get(@case, item, 0).IsAll(Kind.Absent);

    /// <summary>The values of the quantity that cost nothing.</summary>
    public Interval Kept(Case @case, int item, int t)
    {
        var value = Kind.Get(@case, item, 0)[t];
        if (IsFinal && t < @case.Periods - 1)
            return Interval.AtLeast(double.NegativeInfinity);
        if (Kind == Kinds.FinalLow)
            return new(value, value);
        if (Kind == Kinds.LineForward && @case.Lines[item].ReverseLimitMW is null)
            return new(-value, value);
        if (LimitsNegative)
            return Interval.AtLeast(-value * PerUnit(@case, t));
        return Kind.Side > 0 ? Interval.AtMost(value * PerUnit(@case, t)) : Interval.AtLeast(value);
    }

    /// <summary>How much of the quantity one unit of the key is: a ramp is per hour.</summary>
    public double PerUnit(Case @case, int t) => Kind.IsPerHour ? @case.StepH[t] : 1;

    private static IEnumerable<string?> Lakes(Case @case) =>
        @case.Reservoirs.Select(reservoir => reservoir.IsBudget ? null : reservoir.Name);
}
