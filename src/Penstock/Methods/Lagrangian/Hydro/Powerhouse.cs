using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>
/// The turbines of one reservoir and the ways to run them. Plants that share a reservoir share its tailrace, so they
/// are one subproblem.
/// </summary>
internal sealed class Powerhouse
{
    // MaxMW is a divisor, so it is kept above zero.
    private const double MinScaleMW = 1e-3;

    public Powerhouse(Problem problem, int reservoir)
    {
        Reservoir = reservoir;
        HeadFunction = problem.HeadFunctions[reservoir];
        Turbines = problem.TurbinesAt[reservoir];
        int[] plants = [.. Turbines.Select(turbine => turbine.Plant).Distinct()];
        Plants = [.. plants.Select(plant => problem.Case.HydroPlants[plant])];
        Zones =
        [
            .. problem
                .BandsAt[reservoir]
                .Select(band => new Zone(
                    band,
                    Array.IndexOf(Turbines, band.Turbine),
                    Array.IndexOf(plants, band.Turbine.Plant)
                )),
        ];
        MaxFlow = Math.Max(
            Turbines.Sum(turbine => turbine.Group.Count * Largest(turbine, band => band.Flows)),
            problem.Scaling.Flow(reservoir)
        );
        MaxMW = Math.Max(
            Turbines.Sum(turbine => turbine.Group.Count * Largest(turbine, band => band.Powers)),
            MinScaleMW
        );
        var hasHead = Turbines.Any(turbine => turbine.Dependence == Dependence.Head);
        DependsOnVolume =
            (hasHead && HeadFunction.Reservoir.ForebayM.Varies)
            || Turbines.Any(turbine => turbine.Dependence == Dependence.Volume);
        DependsOnSpill =
            hasHead && HeadFunction.Reservoir is { SpillRaisesTailrace: true, Tailrace.LevelM.Varies: true };
    }

    public int Reservoir { get; }

    public HeadFunction HeadFunction { get; }

    public Turbine[] Turbines { get; }

    public HydroPlant[] Plants { get; }

    public Zone[] Zones { get; }

    /// <summary>The size of the total flow; never zero.</summary>
    public double MaxFlow { get; }

    /// <summary>The size of the total power; never zero.</summary>
    public double MaxMW { get; }

    public bool DependsOnVolume { get; }

    public bool DependsOnSpill { get; }

    /// <summary>n identical units with k zones can run in C(n + k, k) ways.</summary>
    public double CombinationCount =>
        Turbines.Aggregate(1.0, (product, turbine) =>
            product
            * Enumerable
                .Range(1, Math.Max(0, ZonesOf(turbine).Count() - (turbine.Group.MustRun ? 1 : 0)))
                .Aggregate(1.0, (ways, k) => ways * (turbine.Group.Count + k) / k)
        );

    /// <summary>D1: every way to count the units into their zones.</summary>
    public Combination[] Enumerated =>
        field ??= [
            .. Zones
                .Aggregate(new[] { Array.Empty<int>() }.AsEnumerable(), (heads, zone) =>
                    heads
                        .SelectMany(head =>
                            Enumerable.Range(0, zone.Turbine.Group.Count + 1).Select(count => (int[])[.. head, count])
                        )
                        .Where(counts => Fits(counts))
                )
                .Where(IsPossible)
                .Select(counts => Combination.Of(Zones, counts)),
        ];

    /// <summary>
    /// D2: all units off, or the continuous relaxation: a fractional number of each group's units, at any flow and
    /// without their limits on power.
    /// </summary>
    public Combination[] Relaxed => field ??= Relax();

    public IEnumerable<Zone> ZonesOf(Turbine turbine) => Zones.Where(zone => zone.Turbine == turbine);

    /// <summary>The most that one of a group's units takes or gives.</summary>
    public double Largest(Turbine turbine, Func<Band, Interval> range) =>
        ZonesOf(turbine).Select(zone => range(zone.Band).High).DefaultIfEmpty().Max();

    /// <summary>Whether so many units in each zone are neither more than there are, nor fewer than must run.</summary>
    public bool IsPossible(int[] counts) =>
        counts.All(count => count >= 0)
        && Fits(counts)
        && Turbines.All(turbine => Running(counts, turbine) >= turbine.MinCount);

    private bool Fits(int[] counts) => Turbines.All(turbine => Running(counts, turbine) <= turbine.Group.Count);

    private int Running(int[] counts, Turbine turbine) => counts.Where((_, z) => Zones[z].Turbine == turbine).Sum();

    private Combination[] Relax()
    {
        if (Zones.Length == 0)
            return Enumerated;
        Interval Hull(IEnumerable<Zone> zones, Func<Zone, Interval> range) =>
            zones.Select(range).Aggregate((a, b) => a.Hull(b));
        var running = Zones.GroupBy(
            zone => zone.Turbine,
            (turbine, zones) =>
            {
                var band = new Band(
                    turbine,
                    Interval.AtLeast(double.NegativeInfinity),
                    Hull(zones, zone => zone.Band.Settings),
                    Hull(zones, zone => zone.Band.States)
                );
                return (
                    new Zone(band, zones.First().Group, zones.First().Plant),
                    new Interval(turbine.MinCount, turbine.Group.Count)
                );
            }
        );
        var any = new Combination([.. running], Hull(Zones, zone => zone.Heads));
        return Turbines.Any(turbine => turbine.MinCount > 0) ? [any] : [Combination.Of([], []), any];
    }
}
