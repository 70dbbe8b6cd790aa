using Penstock.Cases;
using Penstock.Physics;
using Penstock.Tests.Methods;

namespace Penstock.Tests.Rolling;

/// <summary>
/// A seeded synthetic day whose travel times and spells are long beside its periods. Any stretch of it is a case, with
/// the initial state of the day's start.
/// </summary>
internal static class RandomDay
{
    public const int Periods = 9;

    public static Case Stretch(int seed, int from, int to)
    {
        var make = new RandomRivers(seed);
        Series Each(Func<double> draw) => [.. Enumerable.Range(0, Periods).Select(_ => draw()).ToArray()[from..to]];
        return new()
        {
            Periods = to - from,
            StepH = Each(() => make.Hours(0.5, 2)),
            Units = new("m3", "m3/h"),
            Buses = [new() { Name = Bus.DefaultName, DemandMW = Each(() => make.Between(20, 330)) }],
            ShortageCost = 300,
            CountsWaterOnItsWay = make.Chance(0.5),
            Markets =
            [
                new()
                {
                    Name = "dump",
                    SellPrice = Each(() => make.Between(-60, -20)),
                    MaxSellMW = 900,
                },
            ],
            ThermalUnits = [Thermal("T1"), Thermal("T2"), Thermal("T3")],
            Reservoirs =
            [
                Lake(
                    "R1",
                    "R2",
                    new()
                    {
                        To = "R3",
                        TravelH = make.Between(0, 9),
                        PastFlow = [3, 9],
                    }
                ),
                Lake("R2", "R3", null),
                Lake("R3", null, null),
            ],
            HydroPlants = [Plant("R1"), Plant("R2")],
            Waterways =
            [
                new()
                {
                    Name = "canal",
                    From = "R3",
                    To = "R1",
                    MinFlow = Each(() => make.Between(0, 9)),
                    MaxFlow = 12,
                    TravelH = make.Between(0, 9),
                    PastFlow = make.Chance(0.5) ? [4] : [],
                },
            ],
        };

        ThermalUnit Thermal(string name)
        {
            var (on, slow) = (make.Chance(0.5), make.Chance(0.3));
            return new()
            {
                Name = name,
                MinMW = 30,
                MaxMW = 90,
                Cost = CostCurve.FromPolynomial(make.Between(100, 500), make.Between(10, 40)),
                StartupCost = 50,
                ColdStarts = [new(make.Between(1, 3), 120), new(make.Between(4, 8), 260)],
                ShutdownCost = 20,
                MinUpH = make.Between(0, 6),
                MinDownH = make.Between(0, 5),
                RampUpMWPerH = make.Between(10, 50),
                RampDownMWPerH = make.Between(10, 50),
                StartupMW = 50,
                ShutdownMW = 60,
                StartupTrajectory = slow ? [new(0.8, 10)] : [],
                ShutdownTrajectory = slow ? [new(1.2, 20), new(1.5, 5)] : [],
                Outage = Each(() => make.Chance(0.05) ? 1 : 0),
                Initial = make.Chance(0.8) ? new(on, make.Between(0.5, 5), on ? 50 : 0) : null,
            };
        }

        Reservoir Lake(string name, string? downstream, Spillway? spillway) =>
            new()
            {
                Name = name,
                InitialVolume = 5000,
                MaxVolume = 9000,
                Inflow = Each(() => make.Between(10, 60)),
                MinRelease = Each(() => make.Between(0, 10)),
                FinalWaterValue = make.Between(5, 40),
                SpillCost = make.Between(0, 3),
                ReleaseRampUpPerH = make.Between(25, 50),
                ReleaseRampDownPerH = make.Between(15, 40),
                MaxRelease = 200,
                Downstream = downstream,
                TravelH = downstream is null ? 0 : make.Between(0, 9),
                PastRelease = spillway is not null || make.Chance(0.5) ? [10, 50, 30] : [],
                PastStepH = make.Chance(0.5) ? [0.7] : [],
                Spillway = spillway,
            };

        HydroPlant Plant(string reservoir) =>
            new()
            {
                Name = $"H at {reservoir}",
                Reservoir = reservoir,
                UnitOutages = [new(1, Each(() => make.Chance(0.3) ? 1 : 0))],
                Units =
                [
                    new()
                    {
                        Count = 2,
                        MinMW = 10,
                        MaxMW = 30,
                        StartupCost = 35,
                        InitiallyOn = make.Chance(0.5) ? 1 : null,
                        Production = new DischargeCurve(new(2, 1)),
                    },
                ],
            };
    }
}
