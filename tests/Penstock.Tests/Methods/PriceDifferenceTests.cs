using Penstock.Cases;
using Penstock.Methods;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>
/// Prices and water values against forward differences of the optimal cost, with the commitment fixed. The cases are
/// synthetic and piecewise linear, with every number a multiple of ten, so that most optima lie on kinks.
/// </summary>
public class PriceDifferenceTests
{
    private const int Periods = 3;

    // In MW, or in m³/h: too short to reach the next kink.
    private const double Step = 0.1;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_default_method_gives_forward_differences(int seed) =>
        AgreesWithDifferences(WithCommitmentAndGrid(FixedHead(seed), new(~seed)), SolveMethod.Auto);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void So_does_Newtons(int seed) => AgreesWithDifferences(FixedHead(seed), SolveMethod.Newton);

    private static void AgreesWithDifferences(Case @case, SolveMethod method)
    {
        var solution = Scheduler.Solve(
            @case,
            new()
            {
                Method = method,
                Gap = 1e-8,
                Threads = 1,
            },
            cancellation: TestContext.Current.CancellationToken
        );
        var schedule = solution.Schedule!;
        var committed = WithCommitmentOf(schedule, @case);
        double Cost(Case changed) => SmallCases.Optimum(changed, gap: 1e-8).Costs!.Total;
        var cost = Cost(committed);

        for (var t = 0; t < Periods; t++)
        {
            Series Raised(Series series) =>
                [.. Enumerable.Range(0, Periods).Select(s => series[s] + (s == t ? Step : 0))];
            void Agrees(string what, double value, Case changed, int sign)
            {
                var difference = sign * (Cost(changed) - cost) / (Step * @case.StepH[t]);
                Assert.True(
                    Math.Abs(value - difference) < 0.02,
                    $"{what} in period {t + 1}: {value}, not {difference}."
                );
            }

            foreach (var (b, bus) in @case.Buses.Index())
            {
                var buses = @case.Buses.SetItem(b, bus with { DemandMW = Raised(bus.DemandMW) });
                Agrees(bus.Name, schedule.Buses[b].Price[t], committed with { Buses = buses }, 1);
            }

            foreach (var (r, lake) in @case.Reservoirs.Index())
            {
                var lakes = @case.Reservoirs.SetItem(r, lake with { Inflow = Raised(lake.Inflow) });
                Agrees(lake.Name, schedule.Reservoirs[r].WaterValue[t], committed with { Reservoirs = lakes }, -1);
            }
        }
    }

    // A unit that is free to start stays free.
    private static Case WithCommitmentOf(Schedule schedule, Case @case) =>
        @case with
        {
            ThermalUnits =
            [
                .. @case.ThermalUnits.Zip(schedule.ThermalUnits, (unit, run) =>
                    unit.MinMW > 0 ? unit with { FixedOn = [.. run.On.Select(on => on ? 1.0 : 0)] } : unit
                ),
            ],
        };

    // The last unit can always give more.
    private static Case FixedHead(int seed)
    {
        var random = new Random(seed);
        ThermalUnit Thermal(string name, double price, double maxMW) =>
            new()
            {
                Name = name,
                MustRun = true,
                MaxMW = maxMW,
                Cost = CostCurve.FromPoints((0, 0), (10, 10 * price), (20, 20 * price + Tens(random, 0, 5))),
            };
        HydroPlant Plant(string lake, double flowPerMW) =>
            new()
            {
                Name = $"Below {lake}",
                Reservoir = lake,
                Units =
                [
                    new()
                    {
                        MustRun = true,
                        MaxMW = Tens(random, 1, 2),
                        Production = new DischargeCurve(new(0, flowPerMW)),
                    },
                ],
            };
        return new()
        {
            Periods = Periods,
            StepH = [1, random.Next(1, 3), 1],
            Units = new("m3", "m3/h"),
            Buses = [new() { DemandMW = EachPeriod(() => Tens(random, 2, 7)) }],
            ThermalUnits = [Thermal("Coal", 12, Tens(random, 1, 3)), Thermal("Gas", 31, 20), Thermal("Oil", 74, 90)],
            Reservoirs =
            [
                new() { Name = "Upper", InitialVolume = Tens(random, 0, 4) },
                new() { Name = "Lower", InitialVolume = 2 * Tens(random, 0, 2) },
            ],
            HydroPlants = [Plant("Upper", 1), Plant("Lower", 2)],
        };
    }

    // Adds a cascade with limits on its volumes, a ring of lines, a minimum power, a ramp and shortage.
    private static Case WithCommitmentAndGrid(Case @case, Random random)
    {
        string[] buses = ["A", "B", "C"];
        var hasReactances = random.Next(2) == 0;
        var units = @case.ThermalUnits.Select((unit, i) => unit with { Bus = buses[i], MustRun = false }).ToArray();
        return @case with
        {
            ShortageCost = 300,
            Buses = [.. buses.Select(bus => new Bus { Name = bus, DemandMW = EachPeriod(() => Tens(random, 0, 3)) })],
            Lines =
            [
                .. buses.Select(
                    (bus, b) =>
                        new Line
                        {
                            Name = $"From {bus}",
                            From = bus,
                            To = buses[(b + 1) % 3],
                            LimitMW = Tens(random, 1, 2),
                            ReactancePu = hasReactances ? 0.1 : null,
                        }
                ),
            ],
            ThermalUnits =
            [
                units[0] with
                {
                    MinMW = 10,
                    StartupCost = 50,
                    RampUpMWPerH = 10,
                },
                units[1],
                units[2] with
                {
                    MaxMW = Tens(random, 1, 2),
                },
            ],
            Reservoirs =
            [
                .. @case.Reservoirs.Select(lake =>
                    lake with
                    {
                        Downstream = lake.Name == "Upper" ? "Lower" : null,
                        MaxVolume = lake.InitialVolume + Tens(random, 0, 1),
                        Inflow = EachPeriod(() => Tens(random, 0, 1)),
                    }
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant =>
                    plant with
                    {
                        Bus = buses[random.Next(3)],
                        Units = [plant.Units[0] with { MustRun = false }],
                    }
                ),
            ],
        };
    }

    private static double Tens(Random random, int least, int most) => 10 * random.Next(least, most + 1);

    private static Series EachPeriod(Func<double> value) => [.. Enumerable.Range(0, Periods).Select(_ => value())];
}
