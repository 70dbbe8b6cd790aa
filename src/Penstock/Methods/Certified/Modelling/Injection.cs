using Penstock.Cases;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>A result that gives power to a bus, or with a negative factor draws it.</summary>
/// <param name="Output">Which result.</param>
/// <param name="Source">The name by which a loss formula may know it.</param>
/// <param name="Bus">Where.</param>
/// <param name="Factor">The MW for each unit of it.</param>
internal sealed record Injection(ItemResult Output, string? Source, string Bus, double Factor)
{
    /// <summary>Everything that a case's losses depend on.</summary>
    public static Injection[] AllOf(Case @case) =>
        [
            .. @case.ThermalUnits.Select(
                (unit, i) => new Injection(new(Components.ThermalUnits, i, Column.PowerMW), unit.Name, unit.Bus, 1)
            ),
            .. @case.HydroPlants.Select(
                (plant, p) => new Injection(new(Components.HydroPlants, p, Column.PowerMW), plant.Name, plant.Bus, 1)
            ),
            .. @case.Renewables.Select(
                (unit, k) => new Injection(new(Components.Renewables, k, Column.PowerMW), unit.Name, unit.Bus, 1)
            ),
            .. @case
                .Waterways.Select(
                    (way, w) => new Injection(new(Components.Waterways, w, Column.Flow), null, way.Bus, -way.MWPerFlow)
                )
                .Where(pump => pump.Factor != 0),
            .. @case.Buses.Select(
                (bus, b) => new Injection(new(Components.Buses, b, Column.ShortageMW), null, bus.Name, 1)
            ),
            .. @case.Markets.Select(
                (market, m) => new Injection(new(Components.Markets, m, MarketRows.Net), null, market.Bus, 1)
            ),
            .. from item in Components.ScheduledItems(@case)
            from column in item.Component.Columns
            where column.Injection != 0
            select new Injection(
                new(item.Component, item.Item, column),
                null,
                item.Component.BusOf!(@case, item.Item),
                column.Injection
            ),
        ];
}
