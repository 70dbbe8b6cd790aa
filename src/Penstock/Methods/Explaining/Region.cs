using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Explaining;

/// <summary>
/// A part of a case's limits in which to look for a conflict. One found there is a conflict of the whole case.
/// </summary>
/// <param name="IsPowered">False for the rivers and their plants alone.</param>
/// <param name="Has">From a limit and the reservoir that it belongs to.</param>
internal sealed record Region(bool IsPowered, Func<Limit, int, bool> Has)
{
    private const int TightPeriods = 3;

    public static Region Rivers { get; } = new(IsPowered: false, (_, _) => true);

    public static Region Whole { get; } = new(IsPowered: true, (_, _) => true);

    /// <summary>The parts of a large case that are quick to solve and most likely at fault.</summary>
    public static IEnumerable<Region> Likely(Problem problem)
    {
        var (@case, ranges) = (problem.Case, problem.Ranges);
        var dry = problem
            .Sites.Where(site => ranges.BoxAt(site.Reservoir, site.Period).IsEmpty)
            .Select(site => site.Reservoir)
            .ToHashSet();
        if (dry.Count > 0)
            yield return new(IsPowered: false, (_, reservoir) => dry.Contains(reservoir));
        if (problem.IsDry)
            yield return Rivers;

        // The periods in which the system, or one of its largest buses, has least to spare, and that of least demand.
        var capacityMW = Capacities(problem);
        double LackMW(IEnumerable<int> buses, int t) =>
            buses.Sum(b => @case.RequiredSupplyMW(@case.Buses[b], t) - capacityMW[b][t]) + @case.ReserveMW[t];
        int[] all = [.. Enumerable.Range(0, @case.Buses.Length)],
            periods = [.. Enumerable.Range(0, @case.Periods)];
        HashSet<int> tight =
        [
            .. periods.OrderByDescending(t => LackMW(all, t)).Take(TightPeriods),
            .. all.OrderByDescending(b => @case.Buses[b].DemandMW.Max())
                .Take(TightPeriods)
                .Select(b => periods.MaxBy(t => LackMW([b], t))),
            periods.MinBy(t => @case.Buses.Sum(bus => bus.DemandMW[t])),
        ];
        yield return new(IsPowered: true, (limit, _) => tight.Contains(limit.Period));

        // Each unit on its own, with its groups and contracts.
        yield return new(IsPowered: true, (limit, reservoir) =>
            reservoir == ElasticLimits.NoReservoir && !Kinds.IsDemand(limit.Kind) && limit.Kind != Kinds.Reserve
        );
        if (!problem.IsDry)
            yield return Rivers;
    }

    // By bus and period; a unit without a most power counts for nothing.
    private static double[][] Capacities(Problem problem)
    {
        var (@case, indexedCase) = (problem.Case, problem.IndexedCase);
        var sums = Jagged.Of<double>(@case.Buses.Length, @case.Periods);
        for (var t = 0; t < @case.Periods; t++)
        {
            var sources = problem
                .Turbines.Select(turbine =>
                    (@case.HydroPlants[turbine.Plant].Bus, MW: turbine.Running[t].Most * turbine.Group.CapacityMW(t))
                )
                .Concat(
                    @case.ThermalUnits.Where(unit => !unit.IsOut(t)).Select(unit => (unit.Bus, MW: unit.CapacityMW(t)))
                )
                .Concat(@case.Renewables.Select(unit => (unit.Bus, MW: unit.AvailableMW[t])));
            foreach (var (bus, mw) in sources.Where(source => double.IsFinite(source.MW)))
                sums[indexedCase.BusAt(bus)][t] += mw;
        }

        return sums;
    }
}
