using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Rolling;

/// <summary>
/// An earlier schedule laid onto a rolled case, as a guess. Past its end it repeats from the same time on an earlier
/// day; an item that it does not have stays idle.
/// </summary>
internal static class ShiftedSchedule
{
    private const double DayH = 24;

    public static Schedule Of(Case @case, RunStart earlier, Schedule schedule, int elapsed)
    {
        var sources = Sources(@case, earlier.StepH, elapsed);
        var shifted = new Schedule
        {
            ThermalUnits = Each(
                @case.ThermalUnits.Select(x => x.Name),
                schedule.ThermalUnits,
                x => x.Name,
                (name, x) => new(name, Shift(x?.On), Shift(x?.PowerMW))
            ),
            HydroPlants = Each(
                    @case.HydroPlants.Select(x => x.Name),
                    schedule.HydroPlants,
                    x => x.Name,
                    (name, x) => x ?? new(name, [])
                )
                .Zip(@case.HydroPlants, (dispatch, plant) =>
                    dispatch with
                    {
                        Units = [.. plant.EachUnit().Select((_, u) => Unit(dispatch.Units.ElementAtOrDefault(u)))],
                    }
                )
                .ToImmutableArray(),
            Reservoirs = Each(
                @case.Reservoirs.Select(x => x.Name),
                schedule.Reservoirs,
                x => x.Name,
                (name, x) => new(name, [], Shift(x?.Spill))
            ),
            Buses = Each(
                @case.Buses.Select(x => x.Name),
                schedule.Buses,
                x => x.Name,
                (name, x) => new(name, Shift(x?.ShortageMW))
            ),
            Lines = Each(
                @case.Lines.Select(x => x.Name),
                schedule.Lines,
                x => x.Name,
                (name, x) => new(name, Shift(x?.FlowMW))
            ),
            Waterways = Each(
                @case.Waterways.Select(x => x.Name),
                schedule.Waterways,
                x => x.Name,
                (name, x) => new(name, Shift(x?.Flow))
            ),
            Renewables = Each(
                @case.Renewables.Select(x => x.Name),
                schedule.Renewables,
                x => x.Name,
                (name, x) => new(name, Shift(x?.PowerMW))
            ),
            Markets = Each(
                @case.Markets.Select(x => x.Name),
                schedule.Markets,
                x => x.Name,
                (name, x) => new(name, Shift(x?.BoughtMW), Shift(x?.SoldMW))
            ),
            Items = [.. Components.Scheduled.SelectMany(component => Items(component))],
        };

        // Volumes follow from the flows and the case's own inflows.
        var indexedCase = new IndexedCase(@case);
        var volumes = indexedCase.Volumes(new WaterFlows(indexedCase, shifted).OnReaches);
        return shifted with
        {
            Reservoirs = [.. shifted.Reservoirs.Select((reservoir, r) => reservoir with { Volume = [.. volumes[r]] })],
        };

        // Prices are not carried over.
        ImmutableArray<ItemSchedule> Items(Component component) =>
            Each<ItemSchedule>(
                component.Names(@case),
                [.. schedule.ItemsOf(component)],
                x => x.Name,
                (name, x) =>
                    new(
                        component.List,
                        name,
                        component.Quantities.ToImmutableDictionary(
                            column => column.Name,
                            column => Shift(x?.Of(column))
                        )
                    )
            );

        HydroUnitDispatch Unit(HydroUnitDispatch? unit) =>
            new(Shift(unit?.On), Shift(unit?.Flow), Shift(unit?.PowerMW));

        ImmutableArray<T> Shift<T>(ImmutableArray<T>? values)
            where T : struct => [.. sources.Select(t => values?[t] ?? default)];
    }

    // For each period of the case, the earlier period that holds its middle.
    private static int[] Sources(Case @case, ImmutableArray<double> stepsH, int elapsed)
    {
        var endsH = new double[stepsH.Length];
        var sources = new int[@case.Periods];
        for (var t = 0; t < endsH.Length; t++)
            endsH[t] = (t > 0 ? endsH[t - 1] : 0) + stepsH[t];
        for (
            var (t, startH) = (0, elapsed > 0 ? endsH[elapsed - 1] : 0);
            t < sources.Length;
            startH += @case.StepH[t++]
        )
        {
            var middleH = startH + @case.StepH[t] / 2;
            if (middleH > endsH[^1])
                middleH -= DayH * Math.Ceiling((middleH - endsH[^1]) / DayH);
            var found = Array.BinarySearch(endsH, middleH);
            sources[t] = middleH < 0 ? endsH.Length - 1 : Math.Min(endsH.Length - 1, found < 0 ? ~found : found);
        }

        return sources;
    }

    private static ImmutableArray<T> Each<T>(
        IEnumerable<string> names,
        ImmutableArray<T> entries,
        Func<T, string> nameOf,
        Func<string, T?, T> shift
    )
        where T : class
    {
        var byName = entries.ToDictionary(nameOf);
        return [.. names.Select(name => shift(name, byName.GetValueOrDefault(name)))];
    }
}
