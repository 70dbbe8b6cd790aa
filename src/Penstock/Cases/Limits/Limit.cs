using Penstock.Cases.Validation;

namespace Penstock.Cases.Limits;

/// <summary>One limit of a case in one period.</summary>
/// <param name="Kind">Its key.</param>
/// <param name="Item">The item's place in its list.</param>
/// <param name="Period">From 0.</param>
/// <param name="Group">For hydro units, their group's place in the plant.</param>
internal readonly record struct Limit(LimitKind Kind, int Item, int Period, int Group = 0)
{
    /// <summary>The same key of the same item, whatever the period.</summary>
    public Limit Key => this with { Period = 0 };

    public Place PlaceIn(Case @case) => Kind.PlaceIn(@case, Item, Group);

    /// <summary>The number that the case gives; NaN for a rule without one.</summary>
    public double ValueIn(Case @case) => Kind.IsRule ? double.NaN : Kind.Get(@case, Item, Group)[Period];

    /// <summary>The case with each limit eased by an amount. An infinite amount removes it.</summary>
    public static Case Eased(Case @case, IEnumerable<KeyValuePair<Limit, double>> amounts)
    {
        foreach (var alike in amounts.GroupBy(amount => amount.Key.Key))
        {
            var (kind, item, _, group) = alike.Key;
            var stated = kind.Get(@case, item, group);
            var byPeriod = alike.ToDictionary(amount => amount.Key.Period, amount => amount.Value);
            @case = kind.Set(
                @case,
                item,
                group,
                kind.IsByPeriod
                    ?
                    [
                        .. Enumerable
                            .Range(0, @case.Periods)
                            .Select(t =>
                                byPeriod.TryGetValue(t, out var amount) ? kind.Eased(stated[t], amount) : stated[t]
                            ),
                    ]
                    : kind.Eased(stated[0], byPeriod.Values.Max())
            );
        }

        return @case;
    }
}
