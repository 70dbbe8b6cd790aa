namespace Penstock.Cases;

/// <summary>Finds the results that a constraint's terms name.</summary>
internal sealed class TermIndex(Case @case)
{
    private readonly ILookup<string, (Component Component, int Item)> items = Components
        .All.SelectMany(component => component.Names(@case).Select((name, item) => (component, item, name)))
        .ToLookup(entry => entry.name, entry => (entry.component, entry.item));

    /// <summary>Every result that a term may mean. In a valid case there is exactly one.</summary>
    public IEnumerable<ItemResult> Matches(ConstraintTerm term) =>
        from entry in items[term.Item]
        where term.Component is null || term.Component == entry.Component.List
        from column in entry.Component.Columns
        where column.Name == term.Quantity && !column.IsPrice
        select new ItemResult(entry.Component, entry.Item, column);
}
