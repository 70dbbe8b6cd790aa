using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Schedules;

/// <summary>The results of a schedule that a constraint's terms can name, each as a value for every period.</summary>
internal sealed class LinearResults(Case @case, Schedule schedule)
{
    private readonly ILookup<string, ItemSchedule> items = schedule.Items.ToLookup(item => item.Component);

    /// <summary>A column that only repeats the case, whatever the schedule; null for any other.</summary>
    public static Series? Given(Case @case, ItemResult output) =>
        output.Column == Column.Inflow ? @case.Reservoirs[output.Item].Inflow
        : output.Column == Column.DemandMW ? @case.Buses[output.Item].DemandMW
        : output.Column == Column.AvailableMW ? @case.Renewables[output.Item].AvailableMW
        : null;

    public IReadOnlyList<double> Of(ItemResult output)
    {
        var (component, i, column) = output;
        if (component.HasItemSchedules)
            return items[component.List].ElementAt(i).Of(column);
        if (Given(@case, output) is { } given)
            return ByPeriod(t => given[t]);
        return (component.List, column.Name) switch
        {
            ("thermal_units", "power_mw") => schedule.ThermalUnits[i].PowerMW,
            ("thermal_units", "on") => Running(schedule.ThermalUnits[i].On),
            ("thermal_units", "starts") => Starts(schedule.ThermalUnits[i].On, @case.ThermalUnits[i].Initial?.On),
            ("hydro_plants", "power_mw") => Sum(Units(i).Select(unit => unit.PowerMW.ToArray())),
            ("hydro_plants", "flow") => Sum(Units(i).Select(unit => unit.Flow.ToArray())),
            ("hydro_plants", "on") => Sum(Units(i).Select(unit => Running(unit.On))),
            ("hydro_plants", "starts") => PlantStarts(i),
            ("reservoirs", "volume") => schedule.Reservoirs[i].Volume,
            ("reservoirs", "spill") => schedule.Reservoirs[i].Spill,
            ("reservoirs", "turbined") => Turbined(i),
            ("reservoirs", "release") => Sum([Turbined(i), [.. schedule.Reservoirs[i].Spill]]),
            ("waterways", "flow") => schedule.Waterways[i].Flow,
            ("buses", "shortage_mw") => schedule.Buses[i].ShortageMW,
            ("lines", "flow_mw") => schedule.Lines[i].FlowMW,
            ("renewables", "power_mw") => schedule.Renewables[i].PowerMW,
            ("markets", "bought_mw") => schedule.Markets[i].BoughtMW,
            ("markets", "sold_mw") => schedule.Markets[i].SoldMW,
            _ => throw new NotSupportedException($"The audit has no rule for {column.Name} of {component.List}."),
        };
    }

    private ImmutableArray<HydroUnitDispatch> Units(int plant) => schedule.HydroPlants[plant].Units;

    private double[] Running(ImmutableArray<bool> on) => ByPeriod(t => on[t] ? 1 : 0);

    // Without a known initial state, a unit that runs in the first period has not started.
    private double[] Starts(ImmutableArray<bool> on, bool? wasOn) =>
        ByPeriod(t => on[t] && (t > 0 ? on[t - 1] : wasOn) == false ? 1 : 0);

    // A group's lowest numbers are those that run at first.
    private double[] PlantStarts(int plant) =>
        Sum(
            @case
                .HydroPlants[plant]
                .EachUnit()
                .Select(
                    (unit, u) =>
                    {
                        var (group, place) = unit;
                        return Starts(Units(plant)[u].On, place < (group.InitiallyOn ?? group.Count));
                    }
                )
        );

    private double[] Turbined(int reservoir) =>
        Sum(
            from plant in @case.HydroPlants.Index()
            where plant.Item.Reservoir == @case.Reservoirs[reservoir].Name
            from unit in Units(plant.Index)
            select unit.Flow.ToArray()
        );

    private double[] Sum(IEnumerable<double[]> series)
    {
        var sum = new double[@case.Periods];
        foreach (var values in series)
        {
            for (var t = 0; t < sum.Length; t++)
                sum[t] += values[t];
        }

        return sum;
    }

    private double[] ByPeriod(Func<int, double> value) => [.. Enumerable.Range(0, @case.Periods).Select(value)];
}
