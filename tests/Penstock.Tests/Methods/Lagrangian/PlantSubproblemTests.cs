using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Lagrangian;
using Penstock.Methods.Lagrangian.Hydro;
using Penstock.Physics;

namespace Penstock.Tests.Methods.Lagrangian;

public class PlantSubproblemTests
{
    // By hand: n identical units run in k zones, or stand, in C(n + k, k) ways; if all must run, in C(n + k − 1, k −
    // 1).
    [Theory]
    [InlineData(20, 0, false, 21)]
    [InlineData(4, 1, false, 15)]
    [InlineData(3, 2, false, 20)]
    [InlineData(3, 2, true, 10)]
    public void Identical_units_are_counted_and_not_permuted(
        int units,
        int forbiddenZones,
        bool mustRun,
        int combinations
    )
    {
        var group = new HydroUnitGroup
        {
            Count = units,
            MaxFlow = 100,
            MustRun = mustRun,
            ForbiddenZones =
            [
                .. Enumerable.Range(1, forbiddenZones).Select(k => new ForbiddenZone(10 * k, 10 * k + 4)),
            ],
            Production = new HillCurve(new(0.9)),
        };
        var house = PlantPeriod(
            new()
            {
                Name = "R",
                InitialVolume = 100,
                ForebayM = new(50),
            },
            new()
            {
                Name = "H",
                Reservoir = "R",
                Units = [group],
            }
        ).House;
        Assert.Equal((combinations, combinations), (house.CombinationCount, house.Enumerated.Length));
    }

    // The search loads each unit on its own, with the format's equations written out apart from the library's.
    [Fact]
    public void The_certificate_is_below_every_true_operating_point_and_mostly_close_to_the_best()
    {
        const int Sites = 150;
        var close = 0;
        for (var seed = 0; seed < Sites; seed++)
        {
            var (make, random) = (new RandomCases(seed, periods: 1), new Random(seed));
            var plant = new HydroPlant
            {
                Name = "H",
                Reservoir = "R",
                MaxMW = seed % 3 == 0 ? 90 : 1000,
                ReserveMW = seed % 4 == 0 ? 8 : 0,
                Units = [make.Group(2), make.Group(1)],
            };
            var plantPeriod = PlantPeriod(
                make.Reservoir("R", null) with
                {
                    MinFinalVolume = null,
                    MinRelease = 0,
                    MaxSpill = 900,
                },
                plant
            );
            var subproblem = Priced(plantPeriod, random);
            var bound = subproblem.Solve()
                ? subproblem.Certify(0, TestContext.Current.CancellationToken)
                : double.PositiveInfinity;
            var found = Search(plantPeriod, plant, subproblem.Terms, random);
            Assert.True(bound <= found, $"Seed {seed}: the certificate {bound} is above a true point at {found}.");
            close += found - bound > 2e-3 * plantPeriod.CostScale(subproblem.Terms) ? 0 : 1;
        }

        Assert.InRange(close, 0.9 * Sites, Sites);
    }

    [Fact]
    public void Solving_again_allocates_nothing()
    {
        var make = new RandomCases(3, periods: 1);
        var subproblem = Priced(
            PlantPeriod(
                make.Reservoir("R", null),
                new()
                {
                    Name = "H",
                    Reservoir = "R",
                    Units = [make.Group(3), make.Group(2)],
                }
            ),
            new(1)
        );
        subproblem.Solve();
        var (before, programs) = (GC.GetAllocatedBytesForCurrentThread(), subproblem.Programs);
        subproblem.Solve();
        Assert.Equal((before, 2 * programs), (GC.GetAllocatedBytesForCurrentThread(), subproblem.Programs));
        Assert.NotEqual(0, programs);
    }

    private static PlantPeriod PlantPeriod(Reservoir reservoir, HydroPlant plant)
    {
        var problem = new Problem(
            new(
                new()
                {
                    Periods = 1,
                    Buses = [new() { DemandMW = 1000 }],
                    Reservoirs = [reservoir],
                    HydroPlants = [plant],
                }
            )
        );

        // All that the reservoir can reach but for its turbined flow, which the search does not limit.
        return new(new(problem, 0), 0, problem.Ranges.BoxAt(0, 0) with { Turbined = new(0, 1e4) }, keepsReserve: true);
    }

    // Water is about as dear as its power, and now and then a price has the unusual sign.
    private static PlantSubproblem Priced(PlantPeriod plantPeriod, Random random)
    {
        var subproblem = new PlantSubproblem(
            plantPeriod,
            plantPeriod.House.Enumerated,
            new DuplicatedVariable[plantPeriod.Variables]
        );
        double[] typical = [-100, 2, 14, -40, 30, -40, 30];
        for (var k = 0; k < typical.Length; k++)
            subproblem.Terms[k] = new(typical[k] * (1.4 * random.NextDouble() - 0.15));
        return subproblem;
    }

    // Each coordinate is a share of a range: the volume, the spill and each unit's setting, negative for off.
    private static double Search(PlantPeriod plantPeriod, HydroPlant plant, AugmentedTerm[] terms, Random random)
    {
        var (reservoir, units) = (
            plantPeriod.House.HeadFunction.Reservoir,
            plant.EachUnit().Select(unit => unit.Group).ToArray()
        );
        double Value(double[] x)
        {
            var (volume, spill) = (
                double.Lerp(plantPeriod.Volumes.Low, plantPeriod.Volumes.High, x[0]),
                double.Lerp(plantPeriod.Spills.Low, plantPeriod.Spills.High, x[1])
            );
            var running = units
                .Select((group, k) => (Group: group, Index: k / 2, Setting: HandPhysics.Setting(group, x[2 + k])))
                .Where((_, k) => x[2 + k] >= 0)
                .ToArray();
            var turbined = running.Sum(unit => HandPhysics.Flow(unit.Group, unit.Setting));
            var (value, totalMW, headroomMW) = (
                terms[0].Price * volume + terms[1].Price * spill + terms[2].Price * turbined,
                0.0,
                0.0
            );
            foreach (var (group, g, setting) in running)
            {
                // A point outside the bands is one that the rivers cannot reach.
                if (
                    HandPhysics.PowerMW(reservoir, group, setting, volume, turbined, spill) is not { } power
                    || !plantPeriod.House.Zones.Any(zone =>
                        zone.Group == g
                        && zone.Band.PowerLimits.Contains(power)
                        && zone.Band.Settings.Contains(setting)
                        && zone.Heads.Contains(reservoir.GrossHeadM(volume, turbined, spill))
                    )
                )
                    return double.PositiveInfinity;
                (value, totalMW, headroomMW) = (
                    value + terms[3 + 2 * g].Price * power + terms[4 + 2 * g].Price,
                    totalMW + power,
                    headroomMW + group.MaxMW - power
                );
            }

            return
                totalMW > plant.MaxMW
                || headroomMW < plant.ReserveMW[0]
                || units.Where((group, k) => group.MustRun && x[2 + k] < 0).Any()
                ? double.PositiveInfinity
                : value;
        }

        var starts = Enumerable
            .Range(0, 600)
            .Select(_ =>
                Enumerable
                    .Range(0, 5)
                    .Select(k => k >= 2 && random.Next(3) == 0 ? -1 : Math.Clamp(1.6 * random.NextDouble() - 0.3, 0, 1))
                    .ToArray()
            );
        return starts
            .OrderBy(Value)
            .Take(4)
            .Min(x =>
            {
                var least = Value(x);
                for (var step = 0.3; step > 1e-4; step *= 0.985)
                {
                    double[] next =
                    [
                        .. x.Select(share =>
                            share < 0 || random.Next(2) == 0
                                ? share
                                : Math.Clamp(share + step * (2 * random.NextDouble() - 1), 0, 1)
                        ),
                    ];
                    if (Value(next) is var value && value < least)
                        (x, least) = (next, value);
                }

                return least;
            });
    }
}
