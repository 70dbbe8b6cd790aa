using Penstock.Cases;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>
/// Seeded synthetic cases that mix the format's features. Heads swing widely, so that the physics is far from linear.
/// </summary>
internal sealed class RandomCases(int seed, int periods)
{
    private const double Free = Penstock.Cases.Series.Free;

    private readonly Random random = new(seed);

    /// <summary>
    /// Two periods, two hydro units and two thermal units on one bus: few enough decisions for brute force.
    /// </summary>
    public static Case Tiny(int seed)
    {
        var make = new RandomCases(seed, periods: 2);
        var cascade = make.Chance(0.4);
        var twins = !cascade && make.Chance(0.5);
        return make.System(["system"], reservoirs: cascade ? 2 : 1) with
        {
            ThermalUnits =
            [
                make.Thermal("T1", "system"),
                make.Thermal("T2", "system") with
                {
                    MinMW = 0,
                    MaxMW = 400,
                    MinUpH = 0,
                    MinDownH = 0,
                },
            ],
            HydroPlants = cascade
                ? [make.Plant("H1", "R1", "system", make.Group(1)), make.Plant("H2", "R2", "system", make.Group(1))]
                :
                [
                    twins
                        ? make.Plant("H1", "R1", "system", make.Group(2))
                        : make.Plant("H1", "R1", "system", make.Group(1), make.Group(1)),
                ],
        };
    }

    /// <summary>A few periods with a network, waterways, pumps and several plants on a reservoir.</summary>
    public static Case Mixed(int seed)
    {
        var make = new RandomCases(seed, periods: 3 + seed % 3);
        string[] buses = make.Chance(0.5) ? ["system"] : ["A", "B", "C"];
        var system = make.System(buses, reservoirs: 1 + seed % 2);
        var last = system.Reservoirs[^1].Name;
        return system with
        {
            Losses =
                buses.Length == 1 && seed % 4 == 1
                    ? new()
                    {
                        Sources = ["T1", "H1"],
                        B =
                        [
                            [4e-4, 1e-4],
                            [1e-4, 6e-4],
                        ],
                        B0 = [0.01, -0.01],
                        B00 = 1,
                    }
                    : null,
            ServiceLevel = make.Chance(0.15) ? 0.9 : null,
            Lines = buses.Length == 1 ? [] : [make.Line("A", "B"), make.Line("B", "C"), make.Line("C", "A")],
            Renewables = make.Chance(0.4)
                ?
                [
                    new()
                    {
                        Name = "wind",
                        Bus = make.Pick(buses),
                        AvailableMW = make.Series(0, 60),
                    },
                ]
                : [],
            ThermalUnits = [.. Enumerable.Range(1, 3).Select(i => make.Thermal($"T{i}", make.Pick(buses)))],
            HydroPlants =
            [
                make.Plant("H1", "R1", make.Pick(buses), make.Group(make.Pick([1, 2, 3]))),
                make.Plant("H2", last, make.Pick(buses), make.Group(1), make.Group(make.Pick([1, 2]))),
            ],
            Waterways =
                last != "R1" && make.Chance(0.5)
                    ?
                    [
                        new()
                        {
                            Name = "pump",
                            From = last,
                            To = "R1",
                            MaxFlow = 40,
                            MWPerFlow = 0.7,
                            Bus = make.Pick(buses),
                            TravelH = make.Pick([0, 0.5]),
                        },
                    ]
                : make.Chance(0.3)
                    ?
                    [
                        new()
                        {
                            Name = "canal",
                            From = "R1",
                            MinFlow = 5,
                            MaxFlow = 30,
                        },
                    ]
                : [],
        };
    }

    /// <summary>A mixed case with markets, trajectories, derating and outages, and with its pump reversible.</summary>
    public static Case Trading(int seed)
    {
        var @case = Mixed(seed);
        var make = new RandomCases(~seed, @case.Periods);
        var (buses, price) = (@case.Buses.Select(bus => bus.Name).ToArray(), make.Series(-15, 70));
        return @case with
        {
            Markets =
            [
                new()
                {
                    Name = "spot",
                    Bus = make.Pick(buses),
                    SellPrice = price,
                    BuyPrice = price.Map(each => each + seed % 2 * 4),
                    MaxBuyMW = 80,
                    MaxSellMW = make.Pick([50, double.PositiveInfinity]),
                },
                new()
                {
                    Name = "import",
                    Bus = make.Pick(buses),
                    BuyPrice = 45,
                    MaxBuyMW = make.Series(0, 30),
                },
            ],
            ThermalUnits =
            [
                .. @case.ThermalUnits.Select(unit =>
                    unit with
                    {
                        Outage = make.Where(0.1, _ => 1, 0),
                        AvailableMW = make.Where(0.2, _ => make.Between(30, 70), double.PositiveInfinity),
                        StartupTrajectory = make.Chance(0.4) ? [new(0.8, unit.MinMW / 2)] : [],
                        ShutdownTrajectory = make.Chance(0.4) ? [new(1.2, unit.MinMW / 3)] : [],
                    }
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(
                    (plant, p) =>
                        plant with
                        {
                            Pumps =
                                p == 0 && @case.Waterways is [{ Name: "pump" }]
                                    ? [new("pump", make.Pick([0, 25, 40]))]
                                    : [],
                            Outage = make.Where(0.08, _ => 1, 0),
                            UnitOutages = [new(1, make.Where(0.2, _ => 1, 0))],
                            Units =
                            [
                                .. plant.Units.Select(group =>
                                    group with
                                    {
                                        AvailableMW = make.Where(
                                            0.25,
                                            _ => make.Between(25, 45),
                                            double.PositiveInfinity
                                        ),
                                    }
                                ),
                            ],
                        }
                ),
            ],
        };
    }

    /// <summary>
    /// The trading case of this seed, with fixed periods and a group's limits that its schedule just keeps.
    /// </summary>
    public static Case Around(Schedule schedule, int seed)
    {
        var @case = Trading(seed);
        var make = new RandomCases(seed + 1000, @case.Periods);
        double PlantMW(int p, int t) => schedule.HydroPlants[p].Units.Sum(unit => unit.PowerMW[t]);
        double GroupMW(int t) => schedule.ThermalUnits[0].PowerMW[t] + PlantMW(0, t);
        return @case with
        {
            OutputGroups =
            [
                new()
                {
                    Name = "group",
                    Members = ["T1", "H1"],
                    MinMW = make.Where(0.4, t => Math.Max(0, GroupMW(t) - 1), 0),
                    MaxMW = make.Where(0.4, t => GroupMW(t) + 1, double.PositiveInfinity),
                },
            ],
            ThermalUnits =
            [
                .. @case.ThermalUnits.Zip(schedule.ThermalUnits, (unit, run) =>
                    unit with
                    {
                        FixedOn = make.Where(0.2, t => run.On[t] ? 1 : 0, Free),
                        FixedMW = make.Where(
                            0.2,
                            t =>
                                run.On[t] && run.PowerMW[t] > 0
                                    ? Math.Clamp(run.PowerMW[t], unit.MinMW, unit.CapacityMW(t))
                                    : Free,
                            Free
                        ),
                    }
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(
                    (plant, p) =>
                        plant with
                        {
                            FixedMW = make.Where(
                                0.2,
                                t =>
                                    PlantMW(p, t) > 1
                                        ? Math.Min(PlantMW(p, t) * (1 - 1e-12), plant.CapacityMW(t))
                                        : Free,
                                Free
                            ),
                            Units = plant.Units.SetItem(
                                0,
                                plant.Units[0] with
                                {
                                    FixedOn = make.Where(
                                        0.2,
                                        t =>
                                            schedule
                                                .HydroPlants[p]
                                                .Units.Take(plant.Units[0].Count)
                                                .Count(unit => unit.On[t]),
                                        Free
                                    ),
                                }
                            ),
                        }
                ),
            ],
        };
    }

    /// <summary>Any of the three production models, for a unit of about 100 m³/s at about 50 m.</summary>
    public HydroUnitGroup Group(int count)
    {
        var (best, head, spread) = (Between(65, 95), Between(42, 55), Between(1e-5, 6e-5));
        var limited = Chance(0.7);
        var zone = Between(22, 34);
        return new()
        {
            Count = count,
            MinFlow = Pick([0, 20, Between(40, 70)]),
            MaxFlow = Between(90, 120),
            MinMW = Pick([0, 0, Between(5, 20)]),
            MaxMW = limited ? Between(38, 55) : double.PositiveInfinity,
            MustRun = Chance(0.1),
            ForbiddenZones = Chance(0.4) ? [new(zone, zone + Between(1, 4))] : [],
            RunningCost = Pick([0, 0, 40]),
            StartupCost = Pick([0, 0, 90]),
            InitiallyOn = Chance(0.5) ? random.Next(count + 1) : null,
            Production = random.Next(6) switch
            {
                0 => new DischargeCurve(new(Between(0, 8), Between(1.6, 2.2), Between(-0.006, 0.012))),
                1 => new ProductionSurface(
                    new(-4, Between(0, 2), 0.5, Between(0, 0.02), Between(-0.15, 0.05), Between(-0.0012, 0.0004))
                ),
                2 => new HillCurve(new(Between(0.8, 0.93)), Pick([0, 2e-4])),

                // η = 0.92 − spread·(q − best)² − 2e-4·(h − head)²
                _ => new HillCurve(
                    new(
                        0.92 - spread * best * best - 2e-4 * head * head,
                        2 * spread * best,
                        4e-4 * head,
                        0,
                        -spread,
                        -2e-4
                    ),
                    Between(0, 3e-4)
                ),
            },
        };
    }

    public Reservoir Reservoir(string name, string? downstream)
    {
        var (initial, flood) = (Between(2.2, 4), Chance(0.3));
        return new()
        {
            Name = name,
            MinVolume = 2,
            MaxVolume = flood ? initial + 0.2 : 5,
            InitialVolume = initial,
            MinFinalVolume = Chance(0.5) ? initial - Between(0, 0.2) : null,
            Inflow = flood ? Series(200, 500) : Series(20, 150),
            MaxSpill = flood ? Pick([900, double.PositiveInfinity]) : Pick([0, 300, double.PositiveInfinity]),
            MinRelease = Pick([0, 0, 15]),
            Downstream = downstream,
            TravelH = downstream is null ? 0 : Pick([0, 0.4, 1, 1.7]),
            PastRelease = downstream is null ? [] : [Between(0, 90), Between(0, 90)],
            ForebayM = Pick<LevelCurve>([new(152), new(140, 5, -0.4), new(146, 0.5, 0.25)]),

            // Level, rising, turning over, dipping first, and climbing steeply.
            Tailrace = new(
                Pick<LevelCurve>([
                    new(100),
                    new(99, 0.012),
                    new(99, 0.02, -2.5e-5),
                    new(100, -0.004, 4e-5, -4e-8),
                    new(99, 0.008, 0, 0, 2e-10),
                ])
            ),
            SpillRaisesTailrace = Chance(0.8),
        };
    }

    private Case System(string[] buses, int reservoirs) =>
        new()
        {
            Periods = periods,
            StepH = Chance(0.5) ? 1 : [.. Enumerable.Range(0, periods).Select(_ => Pick([0.5, 1, 2]))],
            Buses =
            [
                .. buses.Select(bus => new Bus
                {
                    Name = bus,
                    DemandMW = Series(60.0 / buses.Length, 220.0 / buses.Length),
                    DemandSdMW = 0,
                }),
            ],
            ShortageCost = Chance(0.7) ? 500 : null,
            ReserveMW = Pick([0, 0, 25]),
            Reservoirs = reservoirs == 1 ? [Reservoir("R1", null)] : [Reservoir("R1", "R2"), Reservoir("R2", null)],
            FutureCostCuts = Chance(0.5)
                ? [Cut(1e6 + 2e4, -Between(3000, 6000)), Cut(1e6 + 1e4, -Between(500, 2500))]
                : [],
        };

    private static FutureCostCut Cut(double constant, double slope) =>
        new(constant, new Dictionary<string, double> { ["R1"] = slope });

    private ThermalUnit Thermal(string name, string bus)
    {
        var (min, max, price, on) = (Between(0, 30), Between(70, 130), Between(15, 45), Chance(0.6));
        return new()
        {
            Name = name,
            Bus = bus,
            MinMW = min,
            MaxMW = max,
            MustRun = on && Chance(0.15),
            Cost = random.Next(6) switch
            {
                0 => CostCurve.FromPolynomial(50, price, -0.02),
                1 => CostCurve.FromPolynomial(50, price + 10, -0.3, 0.002),
                2 => CostCurve.FromPoints(
                    (0, 80),
                    (40, 80 + 40 * price),
                    (65, 80 + 55 * price),
                    (130, 80 + 150 * price)
                ),
                3 => CostCurve.FromPieces(new(0, new(40, price, 0.02)), new(50, new(Between(-200, 200), price, 0.05))),
                _ => CostCurve.FromPolynomial(Between(0, 200), price, Between(0, 0.08)),
            },
            StartupCost = Pick([0, 300]),
            ShutdownCost = Pick([0, 0, 60]),
            MinUpH = Pick([0, 1.5, 3]),
            MinDownH = Pick([0, 1, 2.5]),
            RampUpMWPerH = Pick([double.PositiveInfinity, 45]),
            RampDownMWPerH = Pick([double.PositiveInfinity, 60]),
            StartupMW = Pick([double.PositiveInfinity, min + 35]),
            ShutdownMW = Pick([double.PositiveInfinity, min + 20]),
            ColdStarts = Chance(0.3) ? [new(1.5, 400), new(3, 700)] : [],
            ReserveMW = Pick([0, 0, 0, 8]),
            RampsWhenSwitching = Chance(0.3),
            ReserveWithinRamps = Chance(0.3),
            Initial = Chance(0.7) ? new(on, Between(0.5, 4), on ? Between(min, 70) : 0) : null,
        };
    }

    private HydroPlant Plant(string name, string reservoir, string bus, params HydroUnitGroup[] groups) =>
        new()
        {
            Name = name,
            Reservoir = reservoir,
            Bus = bus,
            MaxMW = Chance(0.3) ? 37 * groups.Sum(group => group.Count) : double.PositiveInfinity,
            ReserveMW = Chance(0.1) ? 6 : 0,
            Units = [.. groups],
        };

    private Line Line(string from, string to) =>
        new()
        {
            Name = from + to,
            From = from,
            To = to,
            LimitMW = Pick([double.PositiveInfinity, 30, 60]),
            ReactancePu = Chance(0.75) ? Between(0.05, 0.3) : null,
        };

    private Series Series(double low, double high) => [.. Enumerable.Range(0, periods).Select(_ => Between(low, high))];

    private Series Where(double probability, Func<int, double> value, double elsewhere) =>
        [.. Enumerable.Range(0, periods).Select(t => Chance(probability) ? value(t) : elsewhere)];

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();

    private bool Chance(double probability) => random.NextDouble() < probability;

    private T Pick<T>(T[] options) => options[random.Next(options.Length)];
}
