using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>
/// The cheapest schedule of a <see cref="RandomCases.Tiny"/> case on a full grid, then improved by a pattern search. It
/// shares only the audit with the solver.
/// Each period's decisions are shares of a range, negative for off: the first thermal unit, both hydro units and each
/// spill. The second thermal unit takes the rest.
/// </summary>
internal sealed class BruteForce(Case @case)
{
    private static readonly double[] UnitLevels = [-1, 0.35, 0.7, 1];
    private static readonly double[] ThermalLevels = [-1, 0.1, 0.5];
    private static readonly double[] SpillLevels = [0, 0.4];

    private readonly IndexedCase indexedCase = new(@case);
    private readonly (HydroPlant Plant, HydroUnitGroup Group)[] units =
    [
        .. @case.HydroPlants.SelectMany(plant => plant.EachUnit().Select(unit => (plant, unit.Group))),
    ];

    /// <summary>Infinite if no feasible schedule was found.</summary>
    public double Cheapest()
    {
        double[][] onePeriod = [ThermalLevels, UnitLevels, UnitLevels, .. @case.Reservoirs.Select(_ => SpillLevels)];
        var grid = onePeriod
            .Concat(onePeriod)
            .Aggregate(new[] { Array.Empty<double>() }.AsEnumerable(), (heads, levels) =>
                heads.SelectMany(head => levels.Select(level => (double[])[.. head, level]))
            );
        return grid.Select(x => (Cost: Cost(x), X: x))
            .Where(found => double.IsFinite(found.Cost))
            .OrderBy(found => found.Cost)
            .Take(3)
            .Select(found => Descend(found.X, found.Cost))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
    }

    private double Descend(double[] x, double cost)
    {
        var random = new Random(1);
        for (var step = 0.3; step > 1e-5; step *= 0.99)
        {
            var next = x.Select(share =>
                    share < 0 || random.Next(3) > 0
                        ? share
                        : Math.Clamp(share + step * (2 * random.NextDouble() - 1), 0, 1)
                )
                .ToArray();
            if (Cost(next) is var lower && lower < cost)
                (x, cost) = (next, lower);
        }

        return cost;
    }

    private double Cost(double[] x)
    {
        double[] Each(Func<int, double> value) => [value(0), value(1)];
        double Share(int decision, int t) => x[t * x.Length / 2 + decision];

        var flows = units
            .Select(
                (unit, k) =>
                    Each(t =>
                        Share(1 + k, t) < 0
                            ? 0
                            : HandPhysics.Flow(unit.Group, HandPhysics.Setting(unit.Group, Share(1 + k, t)))
                    )
            )
            .ToArray();
        var spills = @case
            .Reservoirs.Select((reservoir, r) => Each(t => Share(3 + r, t) * Math.Min(reservoir.MaxSpill[t], 1200)))
            .ToArray();
        var turbined = @case
            .Reservoirs.Select(reservoir =>
                Each(t => units.Select((unit, k) => unit.Plant.Reservoir == reservoir.Name ? flows[k][t] : 0).Sum())
            )
            .ToArray();
        var volumes = indexedCase.Volumes(
            indexedCase.OnReaches(
                [.. turbined.Select((flow, r) => Each(t => flow[t] + spills[r][t]))],
                turbined,
                spills,
                []
            )
        );
        if (
            @case
                .Reservoirs.Where(
                    (reservoir, r) =>
                        volumes[r].Any(volume => volume < reservoir.MinVolume[0] || volume > reservoir.MaxVolume[0])
                )
                .Any()
        )
            return double.PositiveInfinity;

        var hydro = units
            .Select(
                (unit, k) =>
                    Each(t =>
                    {
                        var r = indexedCase.ReservoirAt(unit.Plant.Reservoir);
                        return Share(1 + k, t) < 0
                            ? 0
                            : HandPhysics.PowerMW(
                                @case.Reservoirs[r],
                                unit.Group,
                                HandPhysics.Setting(unit.Group, Share(1 + k, t)),
                                volumes[r][t],
                                turbined[r][t],
                                spills[r][t]
                            ) ?? double.NaN;
                    })
            )
            .ToArray();
        var first = Each(t =>
            Share(0, t) < 0 ? 0 : double.Lerp(@case.ThermalUnits[0].MinMW, @case.ThermalUnits[0].MaxMW, Share(0, t))
        );
        var rest = Each(t => @case.Buses[0].DemandMW[t] - first[t] - hydro.Sum(unit => unit[t]));
        if (!rest.All(power => power >= 0))
            return double.PositiveInfinity;

        var report = Audit.Check(
            indexedCase,
            new()
            {
                ThermalUnits =
                [
                    new("T1", [Share(0, 0) >= 0, Share(0, 1) >= 0], [.. first]),
                    new("T2", [true, true], [.. rest]),
                ],
                HydroPlants =
                [
                    .. @case.HydroPlants.Select(plant => new HydroPlantDispatch(
                        plant.Name,
                        [
                            .. Enumerable
                                .Range(0, 2)
                                .Where(k => units[k].Plant == plant)
                                .Select(k => new HydroUnitDispatch(
                                    [Share(1 + k, 0) >= 0, Share(1 + k, 1) >= 0],
                                    [.. flows[k]],
                                    [.. hydro[k]]
                                )),
                        ]
                    )),
                ],
                Reservoirs =
                [
                    .. @case.Reservoirs.Select(
                        (reservoir, r) => new ReservoirTrajectory(reservoir.Name, [.. volumes[r]], [.. spills[r]])
                    ),
                ],
                Buses = [new("system", [0, 0])],
            }
        );
        return report.Passed ? report.Costs.Total : double.PositiveInfinity;
    }
}
