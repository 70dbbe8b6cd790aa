using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;

namespace Penstock.Rolling;

/// <summary>An item of a component that has item schedules, with the states that the component declares.</summary>
/// <param name="Component">Its list.</param>
/// <param name="Name">The item.</param>
/// <param name="State">The value of each state before the first period, by its column's name.</param>
internal sealed record ItemStart(string Component, string Name, ImmutableSortedDictionary<string, double> State)
    : IItemStart
{
    /// <summary>The components whose results a later run may need.</summary>
    public static IEnumerable<Component> Carried => Components.Scheduled.Where(component => component.HasDecisions);

    public static ImmutableArray<ItemStart> AllOf(Case @case) =>
        [
            .. from component in Carried
            from item in component.Names(@case).Index()
            select new ItemStart(
                component.List,
                item.Item,
                component.States.ToImmutableSortedDictionary(
                    state => state.Column.Name,
                    state => state.Initial(@case, item.Index),
                    StringComparer.Ordinal
                )
            ),
        ];

    /// <summary>What a column's declared limits allow in a period.</summary>
    public static Interval Range(Case @case, ItemResult output, int period)
    {
        var limits = output.Component.LimitsOn(output.Column).ToLookup(kind => kind.Side, ValueOf);
        return new(
            limits[LimitKind.Lower].Append(double.NegativeInfinity).Max(),
            limits[LimitKind.Upper].Append(double.PositiveInfinity).Min()
        );

        double ValueOf(LimitKind kind) => kind.Get(@case, output.Item, 0)[period];
    }

    public Case ApplyTo(Case @case, Component component, int item)
    {
        foreach (var state in component.States)
        {
            var value = State[state.Column.Name];
            @case = state.WithInitial(@case, item, value);

            // The validator refuses an initial state outside a constant limit. As a series, the limit applies only
            // from the end of the first period.
            foreach (var kind in component.LimitsOn(state.Column))
            {
                if (kind.Get(@case, item, 0) is { IsConstant: true } limit && kind.Side * (value - limit[0]) > 0)
                    @case = kind.Set(@case, item, 0, [.. Enumerable.Repeat(limit[0], @case.Periods)]);
            }
        }

        return @case;
    }
}
