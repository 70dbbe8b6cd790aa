using Penstock.Numerics;

namespace Penstock.Cases.Limits;

/// <summary>One item's soft limit, in the terms of the quantity that it limits.</summary>
internal sealed class Softened
{
    private Softened(Case @case, SoftLimit source, Softenable key, int item, string name)
    {
        Source = source;
        Key = key;
        Item = item;
        Name = name;
        var periods = Enumerable.Range(0, @case.Periods);
        var plant = key.Quantity == Quantity.PlantHeadroom ? new PlantTimeline(@case.HydroPlants[item]) : null;
        Kept =
        [
            .. periods.Select(t => plant is null ? key.Kept(@case, item, t) : Interval.AtLeast(plant.ReserveMW(t))),
        ];
        Price = [.. periods.Select(t => source.Penalty[t] * key.ChargedH(@case, item, t) / key.PerUnit(@case, t))];
    }

    public SoftLimit Source { get; }

    public Softenable Key { get; }

    /// <summary>The item's place in its list.</summary>
    public int Item { get; }

    public string Name { get; }

    /// <summary>By period, the values that cost nothing.</summary>
    public Interval[] Kept { get; }

    /// <summary>By period, the cost of each unit beyond them.</summary>
    public double[] Price { get; }

    /// <summary>Those of a valid case. One that names an item comes before one for all.</summary>
    public static Softened[] Of(Case @case) =>
        @case.SoftLimits.IsEmpty
            ? []
            :
            [
                .. @case
                    .SoftLimits.OrderBy(soft => soft.Items.IsEmpty)
                    .SelectMany(
                        soft => Softenable.Of(@case, soft),
                        (soft, limit) => (Soft: soft, limit.Key, limit.Item, limit.Name)
                    )
                    .Where(limit => limit.Key.IsGiven(@case, limit.Item))
                    .DistinctBy(limit => (limit.Key.Kind, limit.Item))
                    .Select(limit => new Softened(@case, limit.Soft, limit.Key, limit.Item, limit.Name)),
            ];

    /// <summary>The case with only what must hold: each soft limit is moved out by its largest breach.</summary>
    public static Case Hardened(Case @case, Softened[] limits)
    {
        foreach (var soft in limits)
        {
            var (most, last) = (soft.Source.MaxBreach, @case.Periods - 1);
            @case =
                soft.Key.Kind == Kinds.FinalLow && double.IsFinite(most[last])
                    ? Owners.Reservoir.Set(
                        @case,
                        soft.Item,
                        0,
                        @case.Reservoirs[soft.Item] with
                        {
                            FinalLeeway = most[last],
                        }
                    )
                    : Limit.Eased(
                        @case,
                        Enumerable
                            .Range(0, @case.Periods)
                            .Where(t => t == last || !soft.Key.IsFinal)
                            .Select(t => KeyValuePair.Create(new Limit(soft.Key.Kind, soft.Item, t), most[t]))
                    );
        }

        return @case.SoftLimits.IsEmpty ? @case : @case with { SoftLimits = [] };
    }

    /// <summary>How far a value is beyond the limit.</summary>
    public double Excess(int period, double value) =>
        value < Kept[period].Low ? Kept[period].Low - value
        : value > Kept[period].High ? value - Kept[period].High
        : 0;
}
