using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules.Auditing;

namespace Penstock.Rolling;

/// <summary>The initial volume of a reservoir, or energy of a battery, as stated and as planned.</summary>
/// <param name="Component">The item's list in a case file.</param>
/// <param name="Item">Its name.</param>
/// <param name="Field">The key that states it.</param>
/// <param name="Unit">The unit of both values.</param>
/// <param name="Stated">What the case gives.</param>
/// <param name="Planned">What the earlier schedule leaves.</param>
public sealed record InitialStorage(
    string Component,
    string Item,
    string Field,
    string Unit,
    double Stated,
    double Planned
)
{
    /// <summary>Whether the rolled case starts from the stated value rather than the planned one.</summary>
    public bool IsKept { get; init; }

    internal bool Differs => Math.Abs(Stated - Planned) > Ledger.ToleranceAt(Planned);
}

/// <summary>The initial state that a case states, beside the one that an earlier schedule leaves.</summary>
/// <param name="Case">The case as it is stated.</param>
/// <param name="Planned">What the earlier schedule leaves.</param>
internal sealed record StatedStart(Case Case, RunStart Planned)
{
    private RunStart Stated { get; } = RunStart.Of(Case);

    /// <summary>A water budget is not among them: it is a total over the horizon, which nobody measures.</summary>
    public ImmutableArray<InitialStorage> Storage(Func<string, bool> isKept)
    {
        var volumes =
            from pair in Case.Reservoirs.Zip(Planned.Reservoirs)
            where !pair.First.IsBudget
            select new InitialStorage(
                Components.Reservoirs.List,
                pair.First.Name,
                "initial_volume",
                Case.Units.Volume,
                pair.First.InitialVolume,
                pair.Second.Volume
            );
        var states =
            from pair in Stated.Items.Zip(Planned.Items)
            from state in ItemStart.Carried.Single(component => component.List == pair.First.Component).States
            let column = state.Column
            select new InitialStorage(
                pair.First.Component,
                pair.First.Name,
                $"initial_{column.Name}",
                column.Unit,
                pair.First.State[column.Name],
                pair.Second.State[column.Name]
            );
        return [.. volumes.Concat(states).Select(store => store with { IsKept = isKept(store.Item) })];
    }

    /// <summary>The planned state with the stated volumes and energies of some items.</summary>
    public RunStart Keeping(Func<string, bool> isKept) =>
        Planned with
        {
            Reservoirs =
            [
                .. Planned.Reservoirs.Zip(Case.Reservoirs, (planned, stated) =>
                    isKept(stated.Name) && !stated.IsBudget ? planned with { Volume = stated.InitialVolume } : planned
                ),
            ],
            Items = [.. Planned.Items.Zip(Stated.Items, (planned, stated) => isKept(stated.Name) ? stated : planned)],
        };

    /// <summary>The other keys that the case states and the earlier schedule replaces, each with its items.</summary>
    public IEnumerable<(string Key, string[] Items)> ReplacedKeys()
    {
        (string Key, string[] Items)[] all =
        [
            (
                "initial",
                Names(Stated.ThermalUnits, Planned.ThermalUnits, (stated, planned) =>
                    stated.Initial is not null && stated.Initial != planned.Initial
                )
            ),
            (
                "initially_on",
                Names(Stated.HydroPlants, Planned.HydroPlants, (stated, planned) =>
                    stated
                        .EachOn()
                        .Zip(planned.EachOn())
                        .Any(unit => unit.First is not null && unit.First != unit.Second)
                )
            ),
            (
                "past_release",
                Names(Stated.Reservoirs, Planned.Reservoirs, (stated, planned) =>
                    IsReplaced(stated.PastRelease, planned.PastRelease)
                )
            ),
            (
                "past_flow",
                Names(Stated.Waterways, Planned.Waterways, (stated, planned) =>
                    IsReplaced(stated.PastFlow, planned.PastFlow)
                )
            ),
            (
                "initial_value",
                Names(Stated.Constraints, Planned.Constraints, (stated, planned) =>
                    stated.InitialValue is not null && stated.InitialValue != planned.InitialValue
                )
            ),
        ];
        return all.Where(key => key.Items.Length > 0);

        static bool IsReplaced(ImmutableArray<double> stated, ImmutableArray<double> planned) =>
            !stated.IsEmpty && !stated.SequenceEqual(planned);

        static string[] Names<T>(ImmutableArray<T> stated, ImmutableArray<T> planned, Func<T, T, bool> isReplaced)
            where T : IItemStart =>
            [.. stated.Zip(planned).Where(x => isReplaced(x.First, x.Second)).Select(x => x.First.Name)];
    }
}
