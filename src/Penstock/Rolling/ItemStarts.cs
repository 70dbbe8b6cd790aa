using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Rolling;

/// <summary>The state of one item at the start of a run.</summary>
internal interface IItemStart
{
    string Name { get; }
}

/// <param name="Name">The thermal unit.</param>
/// <param name="Initial">Null if nothing is known.</param>
/// <param name="OutPeriods">Counted from 1. They tell a trip from a stop.</param>
internal sealed record UnitStart(string Name, ThermalState? Initial, ImmutableArray<int> OutPeriods) : IItemStart;

internal sealed record PlantStart(string Name, string Reservoir, ImmutableArray<GroupStart> Units) : IItemStart
{
    /// <summary>A count of units out or on is for a group as a whole.</summary>
    public static bool CanSplit(HydroUnitGroup group) => group.UnitsOut.IsAll(0) && group.FixedOn.IsAll(Series.Free);

    /// <summary>Whether it matters which of a group's units run: its starts cost something, or are limited.</summary>
    public static bool HasStartsThatCount(Case @case, HydroPlant plant, HydroUnitGroup group) =>
        group.StartupCost > 0 || Constraints.CountStartsOf(@case, plant);

    /// <summary>The fewest stretches of units in each of which those that run come first.</summary>
    public static List<GroupStart> Runs(bool?[] on)
    {
        int[] firsts =
        [
            .. Enumerable.Range(0, on.Length).Where(u => u == 0 || (on[u] == true && on[u - 1] != true)),
            on.Length,
        ];
        return [.. firsts.Zip(firsts.Skip(1), (first, next) => Counted(on[first..next]))];
    }

    /// <summary>Whether each unit runs; null where that is not known.</summary>
    public bool?[] EachOn() =>
        [
            .. Units.SelectMany(group =>
                Enumerable.Range(0, group.Count).Select(place => group.InitiallyOn is { } on ? place < on : (bool?)null)
            ),
        ];

    /// <summary>
    /// A group says only how many of its lowest numbers run. Where others do and starts count, it is split,
    /// and the units keep their numbers.
    /// </summary>
    public HydroPlant ApplyTo(HydroPlant plant, Case @case)
    {
        var all = EachOn();
        var first = 0;
        var groups = new List<HydroUnitGroup>();
        foreach (var group in plant.Units)
        {
            bool?[] on = [.. Enumerable.Range(first, group.Count).Select(all.ElementAtOrDefault)];
            var parts = HasStartsThatCount(@case, plant, group) && CanSplit(group) ? Runs(on) : [Counted(on)];
            groups.AddRange(parts.Select(part => group with { Count = part.Count, InitiallyOn = part.InitiallyOn }));
            first += group.Count;
        }

        return plant with
        {
            Units = [.. groups],
        };
    }

    private static GroupStart Counted(bool?[] on) =>
        new(on.Length, on.All(isOn => isOn is null) ? null : on.Count(isOn => isOn == true));
}

internal sealed record GroupStart(int Count, int? InitiallyOn);

internal sealed record WaterwayStart(string Name, ImmutableArray<double> PastFlow, ImmutableArray<double> PastStepH)
    : IItemStart;

internal sealed record ContractStart(string Name, double? UsedBefore) : IItemStart;

internal sealed record ReservoirStart(
    string Name,
    double Volume,
    ImmutableArray<double> PastRelease,
    ImmutableArray<double> PastSpill,
    ImmutableArray<double> PastStepH,
    double? BudgetUsedBefore
) : IItemStart
{
    public Reservoir ApplyTo(Reservoir reservoir, int periods)
    {
        // The validator refuses an initial volume outside a constant limit. As a series, the limit applies only from
        // the end of the first period.
        Series FromFirstEnd(Series limit) => [.. Enumerable.Range(0, periods).Select(t => limit[t])];
        return reservoir with
        {
            InitialVolume = Volume,
            MinVolume = Volume < reservoir.MinVolume[0] ? FromFirstEnd(reservoir.MinVolume) : reservoir.MinVolume,
            MaxVolume = Volume > reservoir.MaxVolume[0] ? FromFirstEnd(reservoir.MaxVolume) : reservoir.MaxVolume,
            PastRelease = PastRelease,
            PastStepH = PastStepH,
            Spillway = reservoir.Spillway is { } way ? way with { PastFlow = PastSpill } : null,
            BudgetUsedBefore = BudgetUsedBefore,
        };
    }
}
