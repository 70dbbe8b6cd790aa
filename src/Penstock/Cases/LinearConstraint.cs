using System.Collections.Immutable;
using Penstock.Cases.Limits;
using static Penstock.Cases.Limits.Dimension;
using static Penstock.Cases.Limits.Firmness;
using static Penstock.Cases.Limits.LimitKind;

namespace Penstock.Cases;

/// <summary>A limit on a weighted sum of results, in each period, in each day or over the horizon.</summary>
public sealed record LinearConstraint
{
    /// <summary>Unique among the constraints.</summary>
    public required string Name { get; init; }

    /// <summary>What is summed.</summary>
    public required ImmutableArray<ConstraintTerm> Terms { get; init; }

    /// <summary>The least value, by period. A window has that of its last period.</summary>
    public Series Min { get; init; } = double.NegativeInfinity;

    /// <summary>The most value, by period. A window has that of its last period.</summary>
    public Series Max { get; init; } = Series.Unlimited;

    /// <summary>
    /// The windows over which it is summed. Over a day or the horizon, each period counts by its hours.
    /// </summary>
    public ConstraintWindow Over { get; init; }

    /// <summary>Whether a window's sum is divided by its hours.</summary>
    public bool Mean { get; init; }

    /// <summary>
    /// The most that the value may rise into a period, for each of its hours. Only for a constraint by period.
    /// </summary>
    public Series RampUpPerH { get; init; } = Series.Unlimited;

    /// <summary>The most that it may fall.</summary>
    public Series RampDownPerH { get; init; } = Series.Unlimited;

    /// <summary>The value before the first period. Without it, the ramps do not limit that period.</summary>
    public double? InitialValue { get; init; }

    /// <summary>In a rolled case that begins within a window: what the earlier part of that window summed to.</summary>
    internal double SumBefore { get; init; }

    /// <summary>The hours of that part.</summary>
    internal double HoursBefore { get; init; }

    /// <summary>In a rolled case without dates: how far into its day the first period of that window began.</summary>
    internal double WindowDelayH { get; init; }

    /// <summary>The smallest of its factors that is not zero, without its sign; zero if there is none.</summary>
    internal double LeastFactor =>
        Terms.SelectMany(term => term.Factor).Where(x => x != 0).DefaultIfEmpty().Min(Math.Abs);

    internal bool HasRamp => RampUpPerH.Any(double.IsFinite) || RampDownPerH.Any(double.IsFinite);

    /// <summary>The first and the last period of each window. A period belongs to the day in which it begins.</summary>
    internal (int First, int Last)[] Windows(Case @case) =>
        Over switch
        {
            ConstraintWindow.Period => [.. Enumerable.Range(0, @case.Periods).Select(t => (t, t))],
            ConstraintWindow.Day => Timeline.Days(@case, WindowDelayH + HoursBefore),
            _ => [(0, @case.Periods - 1)],
        };
}

/// <summary>One result of one item, times a factor.</summary>
public sealed record ConstraintTerm
{
    /// <summary>The item's name.</summary>
    public required string Item { get; init; }

    /// <summary>A linear column of the item's result table, such as <c>power_mw</c>, or <c>starts</c>.</summary>
    public required string Quantity { get; init; }

    /// <summary>Of either sign.</summary>
    public Series Factor { get; init; } = 1;

    /// <summary>
    /// The list that holds the item, such as <c>thermal_units</c>. It is needed only where two lists have that name.
    /// </summary>
    public string? Component { get; init; }
}

/// <summary>The stretch of time that one value of a <see cref="LinearConstraint"/> is for.</summary>
public enum ConstraintWindow
{
    /// <summary>Each period.</summary>
    Period,

    /// <summary>Each day of the case's calendar or, without one, each 24 hours from the start.</summary>
    Day,

    /// <summary>All periods.</summary>
    Horizon,
}

/// <summary>The results and the limits of linear constraints.</summary>
internal static class Constraints
{
    /// <summary>What easing the limit by one unit would save; for a constraint by period, in each hour.</summary>
    public static readonly Column ShadowPrice = new("shadow_price", "") { IsPrice = true, Caption = "cost per unit" };

    /// <summary>Of each window, in its last period.</summary>
    public static readonly Column Value = new("value", "") { Caption = "in the units of its terms" };

    private static readonly Owner<LinearConstraint> Owner = Owners.Listed(
        "constraints",
        c => c.Constraints,
        x => x.Name,
        (c, all) => c with { Constraints = all }
    );

    public static readonly LimitKind Min = Owner.Series(
        "min",
        Lower,
        Own,
        Policy,
        x => x.Min,
        (x, v) => x with { Min = v },
        double.NegativeInfinity
    );
    public static readonly LimitKind Max = Owner.Series(
        "max",
        Upper,
        Own,
        Policy,
        x => x.Max,
        (x, v) => x with { Max = v }
    );
    public static readonly LimitKind RampUp = Owner.Series(
        "ramp_up_per_h",
        Upper,
        OwnPerHour,
        Policy,
        x => x.RampUpPerH,
        (x, v) => x with { RampUpPerH = v }
    );
    public static readonly LimitKind RampDown = Owner.Series(
        "ramp_down_per_h",
        Upper,
        OwnPerHour,
        Policy,
        x => x.RampDownPerH,
        (x, v) => x with { RampDownPerH = v }
    );

    public static readonly Component Component = new(
        "constraints",
        "constraint",
        c => c.Constraints.Select(x => x.Name),
        [ShadowPrice]
    )
    {
        HasItemSchedules = true,
        DerivedColumns = [Value],
        ColumnLimits = [(Value, Min), (Value, Max)],
        SoftLimits =
        [
            new(Min) { IsChargedOnce = HasWindows },
            new(Max) { IsChargedOnce = HasWindows },
            new(RampUp),
            new(RampDown) { LimitsNegative = true },
        ],
    };

    /// <summary>Whether the windows can be found in a case that may not be valid.</summary>
    public static bool HasSoundPeriods(Case @case) =>
        @case.Periods is >= 1 and <= Validation.CaseLimits.Periods
        && (@case.StepH.IsConstant || @case.StepH.Count() == @case.Periods)
        && @case.StepH.All(hours => hours > 0 && double.IsFinite(hours));

    /// <summary>Whether some constraint counts the starts of a hydro plant's units.</summary>
    public static bool CountStartsOf(Case @case, HydroPlant plant) =>
        @case
            .Constraints.SelectMany(constraint => constraint.Terms)
            .Any(term =>
                term.Item == plant.Name
                && term.Quantity == Column.Starts.Name
                && (term.Component is null || term.Component == Components.HydroPlants.List)
            );

    private static bool HasWindows(Case @case, int item) => @case.Constraints[item].Over != ConstraintWindow.Period;
}
