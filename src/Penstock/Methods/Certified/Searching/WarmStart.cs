using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Schedules;

namespace Penstock.Methods.Certified.Searching;

/// <summary>Puts a schedule, which need not be feasible, into the form that the polish starts from.</summary>
internal static class WarmStart
{
    public static Dispatch From(Problem problem, Schedule schedule)
    {
        static double[][] Each<T>(ImmutableArray<T> items, Func<T, ImmutableArray<double>> series) =>
            [.. items.Select(item => series(item).Select(x => double.IsFinite(x) ? x : 0).ToArray())];
        var volume = Each(schedule.Reservoirs, reservoir => reservoir.Volume);
        var spill = Each(schedule.Reservoirs, reservoir => reservoir.Spill);
        foreach (var (r, t) in problem.Sites)
            (volume[r][t], spill[r][t]) = (
                problem.Ranges.Volume[r][t].Clamp(volume[r][t]),
                problem.Ranges.Spill[r][t].Clamp(spill[r][t])
            );
        return new()
        {
            ThermalOn = [.. schedule.ThermalUnits.Select(unit => unit.On.ToArray())],
            ThermalMW = Each(schedule.ThermalUnits, unit => unit.PowerMW),
            Hydro =
            [
                .. problem.TurbinesAt.Select(turbines =>
                    problem.EachPeriod(t =>
                        turbines.SelectMany(turbine => Loadings(problem, schedule, turbine, t)).ToArray()
                    )
                ),
            ],
            Volume = volume,
            Spill = spill,
            Waterway = Each(schedule.Waterways, way => way.Flow),
            RenewableMW = Each(schedule.Renewables, unit => unit.PowerMW),
            ShortageMW = Each(schedule.Buses, bus => bus.ShortageMW),
            LineMW = Each(schedule.Lines, line => line.FlowMW),
            TradeMW = Each(schedule.Markets, trade =>
                [.. trade.BoughtMW.Zip(trade.SoldMW, (bought, sold) => bought - sold)]
            ),
            Others = (
                from entry in Components.ScheduledItems(problem.Case).Zip(schedule.Items)
                from column in entry.First.Component.Columns
                where !column.IsPrice && entry.Second.Columns.ContainsKey(column.Name)
                let values = entry.Second.Columns[column.Name].Select(x => double.IsFinite(x) ? x : 0)
                select (new ItemResult(entry.First.Component, entry.First.Item, column), values.ToArray())
            ).ToDictionary(),
            MonitoredLines = [],
        };
    }

    // Each running unit goes to the nearest band, and those of a band share their mean setting.
    private static IEnumerable<Loading> Loadings(Problem problem, Schedule schedule, Turbine turbine, int t)
    {
        var bands = Array.FindAll(problem.BandsAt[turbine.Reservoir], band => band.Turbine == turbine);
        var earlier = problem
            .Turbines.Take(turbine.Index)
            .Where(other => other.Plant == turbine.Plant)
            .Sum(other => other.Group.Count);
        return schedule
            .HydroPlants[turbine.Plant]
            .Units.Skip(earlier)
            .Take(turbine.Group.Count)
            .Where(unit => bands.Length > 0 && unit.On[t] && double.IsFinite(unit.Flow[t] + unit.PowerMW[t]))
            .Select(unit =>
                turbine.IsSetByPower
                    ? (Setting: unit.PowerMW[t], Output: unit.Flow[t])
                    : (Setting: unit.Flow[t], Output: unit.PowerMW[t])
            )
            .GroupBy(unit =>
                bands.MinBy(band =>
                    Math.Abs(band.Settings.Clamp(unit.Setting) - unit.Setting)
                    + Math.Abs(band.OutputLimits.Clamp(unit.Output) - unit.Output)
                )!
            )
            .Select(units => new Loading(
                units.Key,
                units.Count(),
                units.Key.Settings.Clamp(units.Average(unit => unit.Setting)),
                units.Key.OutputLimits.Clamp(units.Average(unit => unit.Output))
            ));
    }
}
