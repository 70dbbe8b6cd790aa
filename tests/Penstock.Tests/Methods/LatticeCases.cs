using Penstock.Cases;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>
/// Seeded synthetic producers with straight costs and integer limits. Their limits bound sums and differences, so
/// some cheapest schedule is in whole MW, and trying all of those finds the true optimum.
/// </summary>
internal sealed class LatticeCases(int seed)
{
    private readonly Random random = new(seed);

    public Case Thermal(int periods)
    {
        var on = Chance(0.5);
        return Producer(periods) with
        {
            StepH = Chance(0.7) ? 1 : Each(periods, () => random.Next(1, 3)),
            ThermalUnits =
            [
                new()
                {
                    Name = "T",
                    MinMW = 2,
                    MaxMW = 4,
                    Cost = CostCurve.FromPolynomial(random.Next(10), 10),
                    MustRun = Chance(0.2),
                    StartupCost = 5,
                    ColdStarts = Chance(0.5) ? [new(2, 15), new(4, 40)] : [],
                    ShutdownCost = random.Next(3),
                    MinUpH = random.Next(5),
                    MinDownH = random.Next(3),
                    RampUpMWPerH = random.Next(1, 4),
                    RampDownMWPerH = random.Next(0, 3),
                    StartupMW = random.Next(2, 5),
                    ShutdownMW = random.Next(2, 5),
                    RampsWhenSwitching = Chance(0.3),
                    ReserveWithinRamps = Chance(0.5),
                    ReserveMW = Each(periods, () => Chance(0.1) ? 1 : 0),
                    Initial = Chance(0.8)
                        ? new(on, random.Next(1, 4), on ? random.Next(2, 5) : 0) { Tripped = !on && Chance(0.2) }
                        : null,
                    Outage = Each(periods, () => Chance(0.12) ? 1 : 0),
                    AvailableMW = Each(periods, () => Chance(0.2) ? random.Next(1, 4) : 4),
                    FixedOn = Each(periods, () => Chance(0.08) ? random.Next(2) : Series.Free),
                    FixedMW = Each(periods, () => Chance(0.06) ? 3 * random.Next(2) : Series.Free),
                    StartupTrajectory = Chance(0.5) ? [new(random.Next(1, 4) / 2.0, 1), new(0.5, 2)] : [],
                    ShutdownTrajectory = Chance(0.5) ? [new(random.Next(1, 5) / 2.0, 1)] : [],
                },
            ],
        };
    }

    public Case Storage(int periods, int units) =>
        Producer(periods) with
        {
            Units = new("m3", "m3/h"),
            Reservoirs =
            [
                new()
                {
                    Name = "Upper",
                    InitialVolume = random.Next(2, 7),
                    MaxVolume = 7,
                    MaxSpill = 0,
                    Downstream = "Lower",
                },
                new()
                {
                    Name = "Lower",
                    InitialVolume = 20,
                    MaxSpill = 0,
                },
            ],
            Waterways =
            [
                new()
                {
                    Name = "Pump",
                    From = "Lower",
                    To = "Upper",
                    MaxFlow = 2,
                    MWPerFlow = 1.25,
                },
            ],
            HydroPlants =
            [
                new()
                {
                    Name = "H",
                    Reservoir = "Upper",
                    Pumps = [new("Pump", random.Next(3))],
                    ReserveMW = Each(periods, () => Chance(0.1) ? 1 : 0),
                    Outage = Each(periods, () => Chance(0.1) ? 1 : 0),
                    UnitOutages = [new(random.Next(1, units + 1), Each(periods, () => Chance(0.4) ? 1 : 0))],
                    AvailableMW = Each(periods, () => Chance(0.2) ? 3 : 9),
                    FixedMW = Each(periods, () => Chance(0.1) ? random.Next(3) : Series.Free),
                    Units =
                    [
                        new()
                        {
                            Count = units,
                            MinMW = 1,
                            MaxMW = 2,
                            MustRun = Chance(0.15),
                            RunningCost = 1,
                            StartupCost = random.Next(12),
                            InitiallyOn = Chance(0.7) ? random.Next(units + 1) : null,
                            Production = new DischargeCurve(new(0, 1)),
                            UnitsOut = Each(periods, () => Chance(0.25) ? 1 : 0),
                            AvailableMW = Each(periods, () => Chance(0.2) ? 1 : 2),
                            FixedOn = Each(periods, () => Chance(0.15) ? random.Next(2) : Series.Free),
                        },
                    ],
                },
            ],
        };

    /// <summary>Every schedule in whole MW that passes the audit, with its cost.</summary>
    public static IEnumerable<(Schedule Schedule, double Cost)> Feasible(Case @case)
    {
        var indexedCase = new IndexedCase(@case);
        return from schedule in @case.ThermalUnits.IsEmpty ? OfStorage(indexedCase) : OfThermal(indexedCase)
            let report = Audit.Check(indexedCase, schedule)
            where report.Passed
            select (schedule, report.Costs.Total);
    }

    private static IEnumerable<Schedule> OfThermal(IndexedCase indexedCase)
    {
        var timeline = new ThermalTimeline(indexedCase.Case.ThermalUnits[0], indexedCase.StepsH);
        return from levels in Sequences([0, 2, 3, 4], indexedCase.Periods)
            let isOn = Array.ConvertAll(levels, mw => mw > 0)
            let powerMW = timeline.TrajectoryMW(isOn).Zip(levels, (offMW, onMW) => offMW + onMW).ToArray()
            select Selling(powerMW) with
            {
                ThermalUnits = [new("T", [.. isOn], [.. powerMW])],
            };
    }

    private static IEnumerable<Schedule> OfStorage(IndexedCase indexedCase)
    {
        // In a period: each unit's power, and last the pump's flow. Both at once would only fail the audit.
        var units = indexedCase.Case.HydroPlants[0].Units[0].Count;
        var states = Sequences([0.0, 1, 2], units + 1)
            .Where(state => state[^1] == 0 || state.Sum() == state[^1])
            .ToArray();
        foreach (var path in Sequences(states, indexedCase.Periods))
        {
            var (turbined, pumped, none) = (
                Array.ConvertAll(path, state => state[..^1].Sum()),
                Array.ConvertAll(path, state => state[^1]),
                new double[path.Length]
            );
            var volumes = indexedCase.Volumes([turbined, none, pumped]);
            yield return Selling([.. turbined.Zip(pumped, (mw, flow) => mw - 1.25 * flow)]) with
            {
                HydroPlants =
                [
                    new(
                        "H",
                        [
                            .. Enumerable
                                .Range(0, units)
                                .Select(u => new HydroUnitDispatch(
                                    [.. path.Select(state => state[u] > 0)],
                                    [.. path.Select(state => state[u])],
                                    [.. path.Select(state => state[u])]
                                )),
                        ]
                    ),
                ],
                Reservoirs = [new("Upper", [.. volumes[0]], [.. none]), new("Lower", [.. volumes[1]], [.. none])],
                Waterways = [new("Pump", [.. pumped])],
            };
        }
    }

    private static Schedule Selling(double[] netMW) =>
        new()
        {
            Buses = [new(Bus.DefaultName, [.. new double[netMW.Length]])],
            Markets = [new("M", [.. netMW.Select(mw => Math.Max(0, -mw))], [.. netMW.Select(mw => Math.Max(0, mw))])],
        };

    private static IEnumerable<T[]> Sequences<T>(T[] options, int length) =>
        length == 0
            ?
            [
                [],
            ]
            : Sequences(options, length - 1).SelectMany(_ => options, (head, last) => (T[])[.. head, last]);

    private static Series Each(int periods, Func<double> value) =>
        [.. Enumerable.Range(0, periods).Select(_ => value())];

    private Case Producer(int periods)
    {
        var price = Each(periods, () => random.Next(-10, 40));
        return new()
        {
            Periods = periods,
            Buses = [new()],
            Markets =
            [
                new()
                {
                    Name = "M",
                    SellPrice = price,
                    BuyPrice = price.Map(each => each + seed % 2),
                },
            ],
        };
    }

    private bool Chance(double probability) => random.NextDouble() < probability;
}
