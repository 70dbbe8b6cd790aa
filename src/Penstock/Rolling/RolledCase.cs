using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Rolling;

/// <summary>A valid case that starts where an earlier schedule left off, or every reason why there is none.</summary>
public sealed class RolledCase
{
    internal RolledCase() { }

    /// <summary>The case; null if there are errors.</summary>
    public Case? Case { get; internal init; }

    /// <summary>
    /// The earlier schedule, shifted onto the case's periods, for <see cref="Methods.SolveOptions.WarmStart"/>. It need
    /// not be feasible.
    /// </summary>
    public Schedule? WarmStart { get; internal init; }

    /// <summary>Why the two do not join.</summary>
    public ImmutableArray<InputProblem> Errors { get; internal init; } = [];

    /// <summary>What could not be carried over as it was.</summary>
    public ImmutableArray<InputProblem> Warnings { get; internal init; } = [];

    /// <summary>Each reservoir's and battery's initial value, as the case states it and as it was planned.</summary>
    public ImmutableArray<InitialStorage> Storage { get; internal init; } = [];

    internal HorizonOffset? HorizonOffset { get; init; }

    internal int EarlierPeriods { get; init; }

    internal StatedStart? Start { get; init; }

    /// <summary>
    /// The same, started from the volumes and batteries' energies that the case states, such as this morning's
    /// measurements. The units' states and the water on its way are still carried over.
    /// </summary>
    /// <param name="items">The reservoirs and batteries that were measured; all if none is named.</param>
    public RolledCase KeepingVolumes(params IReadOnlyCollection<string> items)
    {
        ArgumentNullException.ThrowIfNull(items);
        if (Start is null)
            return this;
        string[] known = [.. Storage.Select(store => store.Item)];
        if (items.Except(known).Select(Unknown).ToImmutableArray() is [_, ..] unknown)
            return new() { Errors = unknown };

        bool IsKept(string item) => items.Count == 0 || items.Contains(item);
        var storage = Start.Storage(IsKept);
        var kept = storage.Where(store => store.IsKept).Select(store => (store.Component, store.Item)).ToHashSet();
        return new()
        {
            Case = Start.Keeping(IsKept).ApplyTo(Start.Case, out var errors),
            WarmStart = WarmStart,
            Errors = errors,
            Warnings = Warnings.RemoveAll(warning => kept.Contains((warning.Component ?? "", warning.Item ?? ""))),
            Storage = storage,
            HorizonOffset = HorizonOffset,
            EarlierPeriods = EarlierPeriods,
            Start = Start,
        };

        InputProblem Unknown(string item) =>
            new()
            {
                Message =
                    $"there is no reservoir or battery named {Words.Quote(item)} whose volume could be kept. "
                    + Spelling.Advice(item, known),
            };
    }

    internal static RolledCase Refused(string message) => new() { Errors = [new() { Message = message }] };
}
