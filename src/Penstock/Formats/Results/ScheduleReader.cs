using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary>Makes a schedule from the result tables, whoever wrote them.</summary>
internal static class ScheduleReader
{
    /// <summary>
    /// The schedule is of use only if nothing was added to <c>errors</c>. For a case that is only an outline,
    /// <c>namesOf</c> gives the items of the components that have item schedules.
    /// </summary>
    public static Schedule Read(
        Case @case,
        Func<string, string> pathOf,
        List<InputProblem> errors,
        char? decimalMark = null,
        Func<Component, IEnumerable<string>>? namesOf = null
    )
    {
        return new()
        {
            ThermalUnits = Each(ResultTable.Thermal, @case.ThermalUnits, (table, unit, i) =>
                new ThermalDispatch(unit.Name, table.Flags(i, "on"), table.Numbers(i, "power_mw"))
            ),
            HydroPlants = ReadPlants(),
            Reservoirs = Each(ResultTable.Reservoirs, @case.Reservoirs, (table, reservoir, i) =>
                new ReservoirTrajectory(reservoir.Name, table.Numbers(i, "volume"), table.Numbers(i, "spill"))
                {
                    WaterValue = table.OptionalNumbers(i, "water_value"),
                }
            ),
            Buses = Each(ResultTable.Buses, @case.Buses, (table, bus, i) =>
                new BusBalance(bus.Name, table.Numbers(i, "shortage_mw")) { Price = table.OptionalNumbers(i, "price") }
            ),
            Lines = Each(ResultTable.Lines, @case.Lines, (table, line, i) =>
                new LineFlow(line.Name, table.Numbers(i, "flow_mw"))
            ),
            Waterways = Each(ResultTable.Waterways, @case.Waterways, (table, waterway, i) =>
                new WaterwayFlow(waterway.Name, table.Numbers(i, "flow"))
            ),
            Renewables = Each(ResultTable.Renewables, @case.Renewables, (table, renewable, i) =>
                new RenewableDispatch(renewable.Name, table.Numbers(i, "power_mw"))
            ),
            Markets = Each(ResultTable.Markets, @case.Markets, (table, market, i) =>
                new MarketTrade(market.Name, table.Numbers(i, "bought_mw"), table.Numbers(i, "sold_mw"))
            ),
            Items = [.. Components.Scheduled.SelectMany(ReadItems)],
        };

        // A table without decisions is not needed, so what is wrong with it only costs its prices.
        IEnumerable<ItemSchedule> ReadItems(Component component)
        {
            string[] names = [.. namesOf?.Invoke(component) ?? component.Names(@case)];
            var kind = ResultTable.Of(component) with { Items = _ => names.Select(name => new[] { name }) };
            var table = new TableReader(
                kind,
                pathOf(kind.File),
                @case,
                component.HasDecisions ? errors : [],
                decimalMark
            );
            return names.Select((name, i) => new ItemSchedule(component.List, name, ReadColumns(table, component, i)));
        }

        // The hydro table's items are the units of all plants in a row.
        ImmutableArray<HydroPlantDispatch> ReadPlants()
        {
            var next = 0;
            return Each(ResultTable.Hydro, @case.HydroPlants, (table, plant, _) =>
                new HydroPlantDispatch(
                    plant.Name,
                    [
                        .. plant
                            .EachUnit()
                            .Select(_ => next++)
                            .Select(i => new HydroUnitDispatch(
                                table.Flags(i, "on"),
                                table.Numbers(i, "flow"),
                                table.Numbers(i, "power_mw")
                            )),
                    ]
                )
            );
        }

        ImmutableArray<TEntry> Each<TComponent, TEntry>(
            ResultTable kind,
            ImmutableArray<TComponent> components,
            Func<TableReader, TComponent, int, TEntry> read
        )
        {
            var table = new TableReader(kind, pathOf(kind.File), @case, errors, decimalMark);
            return [.. components.Select((component, i) => read(table, component, i))];
        }
    }

    private static ImmutableDictionary<string, ImmutableArray<double>> ReadColumns(
        TableReader table,
        Component component,
        int item
    ) =>
        component
            .Columns.Select(column =>
                KeyValuePair.Create(
                    column.Name,
                    column.IsPrice ? table.SparseNumbers(item, column.Name) : table.Numbers(item, column.Name)
                )
            )
            .Where(column => !column.Value.IsEmpty)
            .ToImmutableDictionary();
}
