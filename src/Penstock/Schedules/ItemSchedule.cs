using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Schedules;

/// <summary>The results of a battery or a constraint: a series for each column of its table.</summary>
/// <param name="Component">The list that holds the item, such as <c>batteries</c>.</param>
/// <param name="Name">The item.</param>
/// <param name="Columns">
/// By heading, such as <c>charge_mw</c>. A price is left out of a schedule that is not priced, and is NaN in a period
/// that has none.
/// </param>
public sealed record ItemSchedule(
    string Component,
    string Name,
    ImmutableDictionary<string, ImmutableArray<double>> Columns
)
{
    internal ImmutableArray<double> Of(Column column) => Columns[column.Name];
}
