using Penstock.Cases;
using Penstock.Grid;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary>Lays a schedule out as the result tables.</summary>
internal sealed class ScheduleWriter
{
    private readonly IndexedCase indexedCase;
    private readonly Schedule schedule;
    private readonly WaterFlows water;
    private readonly double[] lossMW;

    public ScheduleWriter(Case @case, Schedule schedule)
    {
        (indexedCase, this.schedule) = (new(@case), schedule);
        water = new(indexedCase, schedule);
        lossMW = TransmissionLosses.Of(@case, schedule);
    }

    /// <summary>A number for an item and a period; null leaves the cell empty.</summary>
    public delegate double? Cell(int item, int period);

    private Case Case => indexedCase.Case;

    private AuditReport Report => field ??= Audit.Check(indexedCase, schedule);

    public (string Name, Cell Cell)[] ColumnsOf(ResultTable table) =>
        table.Component is { } component ? DeclaredColumns(component)
        : table == ResultTable.Thermal ? ThermalColumns()
        : table == ResultTable.Hydro ? HydroColumns()
        : table == ResultTable.Reservoirs ? ReservoirColumns()
        : table == ResultTable.Buses ? BusColumns()
        : table == ResultTable.Lines ? [("flow_mw", (i, t) => schedule.Lines[i].FlowMW[t])]
        : table == ResultTable.Branches ? FlowColumns(FlowFigures.OfBranch)
        : table == ResultTable.Waterways ? [("flow", (i, t) => schedule.Waterways[i].Flow[t])]
        : table == ResultTable.Markets ? MarketColumns()
        :
        [
            ("power_mw", (i, t) => schedule.Renewables[i].PowerMW[t]),
            ("available_mw", (i, t) => Case.Renewables[i].AvailableMW[t]),
        ];

    private (string, Cell)[] DeclaredColumns(Component component)
    {
        var items = schedule.ItemsOf(component);
        return [.. component.TableColumns.Select(column => (column.Name, CellOf(column)))];

        Cell CellOf(Column column)
        {
            if (component.DerivedColumns.Contains(column))
                return (i, t) => Known(Report.Derived[new(component, i, column)][t]);
            return (i, t) =>
                i < items.Length && items[i].Columns.TryGetValue(column.Name, out var values) ? Known(values[t]) : null;
        }

        static double? Known(double value) => double.IsNaN(value) ? null : value;
    }

    private (string, Cell)[] FlowColumns((string Name, Func<PowerFlow, int, double?> Of)[] figures) =>
        Case.AcNetwork is null
            ? []
            : Array.ConvertAll(figures, figure =>
                (
                    figure.Name,
                    (Cell)((i, t) => Report.PowerFlows[t] is { Converged: true } flow ? figure.Of(flow, i) : null)
                )
            );

    private (string, Cell)[] ThermalColumns()
    {
        var units = schedule.ThermalUnits;
        return
        [
            ("on", (i, t) => units[i].On[t] ? 1 : 0),
            ("power_mw", (i, t) => units[i].PowerMW[t]),
            ("cost_per_h", (i, t) => units[i].On[t] ? Case.ThermalUnits[i].Cost.PerHour(units[i].PowerMW[t]) : 0),
            .. Case.FuelContracts.IsEmpty
                ? []
                : new (string, Cell)[]
                {
                    ("fuel_per_h", (i, t) => FuelAccount.PerHour(Case.ThermalUnits[i], units[i], t)),
                },
        ];
    }

    private (string, Cell)[] HydroColumns()
    {
        var units = schedule.HydroPlants.SelectMany(plant => plant.Units).ToList();
        var models = Case
            .HydroPlants.SelectMany(
                plant => plant.EachUnit(),
                (plant, unit) => (unit.Group.Production, indexedCase.ReservoirAt(plant.Reservoir))
            )
            .ToList();
        var flowInM3PerS = Case.Units.FlowInM3PerS;
        return
        [
            ("on", (i, t) => units[i].On[t] ? 1 : 0),
            ("flow", (i, t) => units[i].Flow[t]),
            ("power_mw", (i, t) => units[i].PowerMW[t]),
            ("net_head_m", (i, t) => Point(i, t)?.NetHeadM),
            ("efficiency", (i, t) => Point(i, t)?.Efficiency),
        ];

        (double NetHeadM, double Efficiency, double PowerMW)? Point(int i, int t) =>
            units[i].On[t] && models[i] is (HeadModel hill, var r)
                ? hill.At(
                    units[i].Flow[t] * flowInM3PerS,
                    Case.Reservoirs[r]
                        .GrossHeadM(
                            schedule.Reservoirs[r].Volume[t],
                            water.Turbined[r][t],
                            schedule.Reservoirs[r].Spill[t]
                        )
                )
                : null;
    }

    private (string, Cell)[] ReservoirColumns()
    {
        var (given, stored) = (Case.Reservoirs, schedule.Reservoirs);
        return
        [
            ("volume", (r, t) => stored[r].Volume[t]),
            ("spill", (r, t) => stored[r].Spill[t]),
            ("water_value", (r, t) => stored[r].WaterValue.IsEmpty ? null : stored[r].WaterValue[t]),
            ("inflow", (r, t) => given[r].Inflow[t]),
            ("turbined", (r, t) => water.Turbined[r][t]),
            ("release", (r, t) => water.Release[r][t]),
            ("forebay_m", (r, t) => HasLevels(r) ? given[r].ForebayM.At(stored[r].Volume[t]) : null),
            ("tailrace_m", (r, t) =>
                HasLevels(r)
                    ? given[r].Tailrace.LevelAt(given[r].TailraceFlow(water.Turbined[r][t], stored[r].Spill[t]))
                    : null
            ),
        ];

        bool HasLevels(int r) => !given[r].ForebayM.IsZero || !given[r].Tailrace.LevelM.IsZero;
    }

    private (string, Cell)[] MarketColumns() =>
        [
            ("bought_mw", (m, t) => schedule.Markets[m].BoughtMW[t]),
            ("sold_mw", (m, t) => schedule.Markets[m].SoldMW[t]),
            ("buy_price", (m, t) => Case.Markets[m].BuyPrice?[t]),
            ("sell_price", (m, t) => Case.Markets[m].SellPrice?[t]),
        ];

    private (string, Cell)[] BusColumns() =>
        [
            ("demand_mw", (b, t) => Case.Buses[b].DemandMW[t]),
            ("shortage_mw", (b, t) => schedule.Buses[b].ShortageMW[t]),
            ("price", (b, t) => schedule.Buses[b].Price.IsEmpty ? null : schedule.Buses[b].Price[t]),
            ("required_mw", (b, t) => Case.RequiredSupplyMW(Case.Buses[b], t)),
            .. Case.Losses is null ? [] : new (string, Cell)[] { ("loss_mw", (_, t) => lossMW[t]) },
            .. FlowColumns(FlowFigures.OfBus),
        ];
}
