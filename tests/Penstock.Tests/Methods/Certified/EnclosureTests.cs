using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Relaxing;
using Penstock.Numerics;

namespace Penstock.Tests.Methods.Certified;

/// <summary>
/// No true operating point may cross a plane or a line: under spill, at the limits, and with identical units loaded
/// unequally.
/// </summary>
public class EnclosureTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    public static TheoryData<int> TableSeeds => [.. Enumerable.Range(0, 20)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Synthetic_plants_stay_under_their_planes(int seed) =>
        Assert.InRange(Probe(Plant(seed), Precision(seed), samples: 3000), 20, int.MaxValue);

    [Theory]
    [MemberData(nameof(TableSeeds))]
    public void Plants_with_kinked_tables_stay_under_their_planes(int seed) =>
        Assert.InRange(
            Probe(new RandomTables(seed, withSteps: seed % 5 < 3).In(Plant(seed)), Precision(seed), samples: 3000),
            20,
            int.MaxValue
        );

    // Each has one kink that lifts the power above its chord, and nothing else that an allowance would cover it with.
    [Theory]
    [InlineData("{points: [[0, 40], [3.1, 50], [9, 50]]}", "0", "0.9", 0)]
    [InlineData("50", "{points: [[0, 0], [53, 0], [900, 30]]}", "0.9", 0)]
    [InlineData("50", "{points: [[0, 0], [53, 0], [900, 30]]}, spill_raises_tailrace: false", "0.9", 0)]
    [InlineData("50", "{points: [[0, 0], [333, 0], [900, 30]]}", "0.9", 0)]
    [InlineData("50", "0", "{points: [[20, 0.5], [71, 0.9], [100, 0.7]]}", 0)]
    [InlineData("[20, 10]", "0", "{points: [[20, 48, 0.7], [100, 48, 0.7], [20, 51, 0.9], [100, 51, 0.9]]}", 0)]
    [InlineData("55", "[0, 0.01]", "{points: [[20, 45, 0.7], [100, 45, 0.7], [20, 51, 0.9], [100, 51, 0.9]]}", 0)]
    [InlineData("55", "0", "{points: [[20, 45, 0.5], [100, 45, 0.5], [20, 51, 0.9], [100, 51, 0.9]]}", 1e-3)]
    public void A_lone_kink_stays_under_the_planes(string forebay, string tailrace, string efficiency, double headLoss)
    {
        var @case = CaseReader
            .Parse(
                FormattableString.Invariant(
                    $$"""
                    format: 1
                    periods: 1
                    demand_mw: 1000
                    reservoirs: [{name: R, min_volume: 2, max_volume: 4, initial_volume: 4, max_spill: 500, forebay_m: {{forebay}}, tailrace_m: {{tailrace}}}]
                    hydro_plants: [{name: H, reservoir: R, units: [{must_run: true, min_flow: 20, max_flow: 100, efficiency: {{efficiency}}, head_loss: {{headLoss}}}]}]
                    """
                )
            )
            .GetCaseOrThrow();

        Assert.All([1, 0.1, 1e-2, 1e-4], precision =>
            Assert.InRange(Probe(@case, precision, samples: 2000), 500, int.MaxValue)
        );
    }

    [Theory]
    [InlineData("ieee118")]
    [InlineData("brazil-south-4")]
    [InlineData("cascade4")]
    public void Real_plants_stay_under_their_planes(string name) =>
        Assert.InRange(Probe(Repository.SharedCase(name), precision: 2e-4, samples: 30_000), 3000, int.MaxValue);

    [Fact]
    public void The_lowest_plane_at_a_point_of_a_concave_plant_touches_the_physics()
    {
        // One unit that must run at 9.81e-3 · 0.9 · (50 − 0.01·q) · q, which is concave: 34.74 MW at 80 m³/s.
        var problem = new Problem(
            new(
                new()
                {
                    Periods = 1,
                    Buses = [new() { DemandMW = 100 }],
                    Reservoirs =
                    [
                        new()
                        {
                            Name = "R",
                            InitialVolume = 10,
                            MaxSpill = 0,
                            ForebayM = new(50),
                            Tailrace = new(new(0, 0.01)),
                        },
                    ],
                    HydroPlants =
                    [
                        new()
                        {
                            Name = "H",
                            Reservoir = "R",
                            Units =
                            [
                                new()
                                {
                                    MustRun = true,
                                    MinFlow = 20,
                                    MaxFlow = 100,
                                    Production = new Penstock.Physics.HillCurve(new(0.9)),
                                },
                            ],
                        },
                    ],
                }
            )
        );
        double[] point = [1, 80, 10 - 80 * 0.0036, 0];

        var plane = new Partition(problem, 1e-5, TestContext.Current.CancellationToken)
            .Cells[0][0][0]
            .Ceilings[0]
            .Cloud.Above(point);

        Assert.InRange(plane.At(point) - 9.81e-3 * 0.9 * 49.2 * 80, 0, 0.002);
    }

    // A coarse enclosure leans hardest on its allowances.
    private static double Precision(int seed) => seed % 4 < 2 ? 1e-2 : 1e-4;

    private static Case Plant(int seed)
    {
        var make = new RandomCases(seed, periods: 2);
        return new()
        {
            Periods = 2,
            Buses = [new() { DemandMW = 1000 }],
            Reservoirs = [make.Reservoir("R", null) with { MinFinalVolume = null, MaxSpill = 900, MinRelease = 0 }],
            HydroPlants =
            [
                new()
                {
                    Name = "H",
                    Reservoir = "R",
                    MaxMW = seed % 3 == 0 ? 110 : double.PositiveInfinity,
                    Units = seed % 2 == 0 ? [make.Group(3)] : [make.Group(2), make.Group(2)],
                },
            ],
        };
    }

    // Returns how many true points were tried. Each is held against the lowest plane and the closest lines at that very
    // point.
    private static int Probe(Case @case, double precision, int samples)
    {
        var (problem, random, tried) = (new Problem(new(@case)), new Random(1), 0);
        var partition = new Partition(problem, precision, TestContext.Current.CancellationToken);
        double Share() =>
            random.Next(4) switch
            {
                0 => 0,
                1 => 1,
                2 => Math.Pow(random.NextDouble(), 4),
                _ => random.NextDouble(),
            };
        double In(Interval range) => range.Clamp(double.Lerp(range.Low, range.High, Share()));
        for (var sample = 0; sample < samples; sample++)
        {
            var (r, t) = (random.Next(problem.Case.Reservoirs.Length), random.Next(problem.Periods));
            var (box, reservoir) = (problem.Ranges.BoxAt(r, t), @case.Reservoirs[r]);
            var (volume, spill, alike) = (
                In(box.Volume),
                In(box.Spill),
                random.Next(2) == 0 ? random.NextDouble() : (double?)null
            );
            var units = problem
                .TurbinesAt[r]
                .SelectMany(turbine =>
                    Enumerable.Repeat(turbine, random.Next(turbine.MinCount, turbine.Group.Count + 1))
                )
                .Select(turbine => (Turbine: turbine, Setting: HandPhysics.Setting(turbine.Group, alike ?? Share())))
                .ToList();
            var turbined = units.Sum(unit => HandPhysics.Flow(unit.Turbine.Group, unit.Setting));
            var running = units.ConvertAll(unit =>
                (
                    unit.Turbine,
                    unit.Setting,
                    Flow: HandPhysics.Flow(unit.Turbine.Group, unit.Setting),
                    MW: HandPhysics.PowerMW(reservoir, unit.Turbine.Group, unit.Setting, volume, turbined, spill)
                        ?? double.NaN
                )
            );
            var allowed =
                box.Turbined.Contains(turbined)
                && box.Release.Contains(turbined + spill)
                && running.All(unit => Keeps(unit.Turbine.Group, unit.Flow, unit.MW))
                && running
                    .GroupBy(unit => unit.Turbine.Plant)
                    .All(plant => plant.Sum(unit => unit.MW) <= @case.HydroPlants[plant.Key].MaxMW);
            if (!allowed || running.Count == 0)
                continue;

            tried++;
            var cell = Assert.Single(partition.Cells[r][t]);
            foreach (var unit in running)
            {
                var output = unit.Turbine.IsSetByPower ? unit.Flow : unit.MW;
                Assert.Contains(cell.Bands, entry =>
                    entry.Band.Turbine == unit.Turbine
                    && entry.Outline.Envelope is var envelope
                    && envelope.Domain.Contains(unit.Setting)
                    && envelope.Below(unit.Setting).At(unit.Setting) <= output
                    && output <= envelope.Above(unit.Setting).At(unit.Setting)
                );
            }

            foreach (var (table, cloud, _) in cell.Ceilings)
            {
                var own = running.FindAll(unit => unit.Turbine.Dependence == table.Dependence);
                var flow = own.Sum(unit => unit.Flow);
                double[] point =
                [
                    own.Count,
                    flow,
                    volume,
                    table.Dependence == Dependence.Head
                        ? turbined - flow + (reservoir.SpillRaisesTailrace ? spill : 0)
                        : 0,
                ];
                Assert.InRange(own.Sum(unit => unit.MW), 0, cloud.Above(point).At(point) + 1e-9);
            }
        }

        return tried;
    }

    private static bool Keeps(HydroUnitGroup group, double flow, double powerMW) =>
        flow >= group.MinFlow
        && flow <= group.MaxFlow
        && powerMW >= group.MinMW
        && powerMW <= group.MaxMW
        && !group.ForbiddenZones.Any(zone => zone.LowMW < powerMW && powerMW < zone.HighMW);
}
