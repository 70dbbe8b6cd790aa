using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Schedules;

/// <summary>Checks that a schedule has a case's components, in its order, with a value for each period.</summary>
internal static class ScheduleShape
{
    /// <exception cref="ArgumentException">It does not.</exception>
    public static void Require(Case @case, Schedule schedule)
    {
        Match(nameof(schedule.ThermalUnits), @case.ThermalUnits, schedule.ThermalUnits, (c, s) =>
            c.Name == s.Name && Full(s.On) && Full(s.PowerMW)
        );
        Match(nameof(schedule.HydroPlants), @case.HydroPlants, schedule.HydroPlants, (c, s) =>
            c.Name == s.Name
            && s.Units.Length == c.Units.Sum(group => group.Count)
            && s.Units.All(unit => Full(unit.On) && Full(unit.Flow) && Full(unit.PowerMW))
        );
        Match(nameof(schedule.Reservoirs), @case.Reservoirs, schedule.Reservoirs, (c, s) =>
            c.Name == s.Name && Full(s.Volume) && Full(s.Spill) && (s.WaterValue.IsEmpty || Full(s.WaterValue))
        );
        Match(nameof(schedule.Buses), @case.Buses, schedule.Buses, (c, s) =>
            c.Name == s.Name && Full(s.ShortageMW) && (s.Price.IsEmpty || Full(s.Price))
        );
        Match(nameof(schedule.Lines), @case.Lines, schedule.Lines, (c, s) => c.Name == s.Name && Full(s.FlowMW));
        Match(nameof(schedule.Waterways), @case.Waterways, schedule.Waterways, (c, s) =>
            c.Name == s.Name && Full(s.Flow)
        );
        Match(nameof(schedule.Renewables), @case.Renewables, schedule.Renewables, (c, s) =>
            c.Name == s.Name && Full(s.PowerMW)
        );
        Match(nameof(schedule.Markets), @case.Markets, schedule.Markets, (c, s) =>
            c.Name == s.Name && Full(s.BoughtMW) && Full(s.SoldMW)
        );

        // Items that have only prices may be left out, a component at a time.
        var listed = schedule.Items.Select(item => item.Component).ToHashSet();
        var items = Components
            .ScheduledItems(@case)
            .Where(item => item.Component.HasDecisions || listed.Contains(item.Component.List));
        Match(nameof(schedule.Items), items.ToImmutableArray(), schedule.Items, (c, s) =>
            c.Component.List == s.Component
            && c.Name == s.Name
            && c.Component.Columns.All(column =>
                s.Columns.TryGetValue(column.Name, out var series) ? Full(series) : column.IsPrice
            )
        );

        bool Full<T>(ImmutableArray<T> series) => !series.IsDefault && series.Length == @case.Periods;

        static void Match<TCase, TSchedule>(
            string list,
            ImmutableArray<TCase> components,
            ImmutableArray<TSchedule> entries,
            Func<TCase, TSchedule, bool> fits
        )
        {
            if (components.Length != entries.Length || !components.Zip(entries, fits).All(fit => fit))
                throw new ArgumentException(
                    $"The schedule's {list} must be those of the case, in its order, each with one value a period.",
                    nameof(schedule)
                );
        }
    }
}
