namespace Penstock.Cases;

/// <summary>Limits on what is sold less what is bought on one market, stated as a constraint.</summary>
public static class NetSale
{
    /// <summary>The case with the volumes that an auction has accepted as an obligation.</summary>
    /// <param name="case">The case.</param>
    /// <param name="market">The market's name.</param>
    /// <param name="acceptedMW">The net sale, and <see cref="Series.Free"/> where none has been accepted.</param>
    /// <param name="imbalanceCost">
    /// What each MWh more or less costs beyond the market's price. With null the volumes must be met.
    /// </param>
    public static Case Accepted(Case @case, string market, Series acceptedMW, Series? imbalanceCost = null)
    {
        ArgumentNullException.ThrowIfNull(@case);
        ArgumentNullException.ThrowIfNull(market);
        ArgumentNullException.ThrowIfNull(acceptedMW);
        var name = $"{market} accepted";
        var bound = Limited(
            imbalanceCost is null ? WithItemsNamed(@case) : @case,
            market,
            name,
            acceptedMW.Or(double.NegativeInfinity),
            acceptedMW.Or(double.PositiveInfinity)
        );
        return imbalanceCost is null ? bound : Softened(bound, name, imbalanceCost, imbalanceCost);
    }

    /// <summary>The case with a last constraint of this name: min ≤ sold − bought ≤ max [MW].</summary>
    internal static Case Limited(Case @case, string market, string name, Series minMW, Series maxMW)
    {
        LinearConstraint constraint = new()
        {
            Name = name,
            Terms = [Term(Column.SoldMW, 1), Term(Column.BoughtMW, -1)],
            Min = minMW,
            Max = maxMW,
        };
        return @case with { Constraints = @case.Constraints.Add(constraint) };

        ConstraintTerm Term(Column column, double factor) =>
            new()
            {
                Component = Components.Markets.List,
                Item = market,
                Quantity = column.Name,
                Factor = factor,
            };
    }

    // A soft limit on min or max that names no item would soften a new constraint too. So it names those it has now.
    private static Case WithItemsNamed(Case @case)
    {
        IEnumerable<SoftLimit> Named(SoftLimit soft)
        {
            var isMin = soft.Limit == Constraints.Min.Key;
            if (!soft.Items.IsEmpty || !(isMin || soft.Limit == Constraints.Max.Key))
                return [soft];

            var items = @case
                .Constraints.Where(constraint => (isMin ? constraint.Min : constraint.Max).Any(double.IsFinite))
                .Select(constraint => constraint.Name)
                .Except(@case.SoftLimits.Where(other => other.Limit == soft.Limit).SelectMany(other => other.Items))
                .ToList();
            return items.Count == 0 ? [] : [soft with { Items = [.. items] }];
        }

        return @case with
        {
            SoftLimits = [.. @case.SoftLimits.SelectMany(Named)],
        };
    }

    /// <summary>The case in which that constraint may be missed, at these costs for each MWh.</summary>
    internal static Case Softened(Case @case, string name, Series shortfallCost, Series surplusCost)
    {
        return @case with
        {
            SoftLimits =
            [
                .. @case.SoftLimits,
                Soft("shortfall", Constraints.Min.Key, shortfallCost),
                Soft("surplus", Constraints.Max.Key, surplusCost),
            ],
        };

        SoftLimit Soft(string side, string limit, Series penalty) =>
            new()
            {
                Name = $"{name}, {side}",
                Limit = limit,
                Items = [name],
                Penalty = penalty,
            };
    }
}
