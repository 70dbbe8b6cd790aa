using BenchmarkDotNet.Attributes;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Physics;

namespace Penstock.Benchmarks;

/// <summary>
/// A synthetic week of 100 plants and 1,000 thermal units, from validation to the audited schedule and its bound.
/// </summary>
public class NewtonBenchmarks
{
    private const int Periods = 168;

    private readonly Case week = Week(new(1));

    [Benchmark]
    public Solution Solve() =>
        Scheduler.Solve(week, new() { Method = SolveMethod.Newton, Gap = 1e-8 })
            is { Status: SolveStatus.Optimal } solution
            ? solution
            : throw new InvalidOperationException("The week was not solved to its bound.");

    // Each budget is that of a steady 15% to 85% of full power.
    private static Case Week(Random random)
    {
        var plants = Enumerable
            .Range(1, 100)
            .Select(i =>
                (
                    Name: $"H{i}",
                    MaxMW: 100 + 400 * random.NextDouble(),
                    Curve: new DischargeCurve(
                        new(5 * random.NextDouble(), 0.5 + random.NextDouble(), 2e-4 + 2e-3 * random.NextDouble())
                    )
                )
            )
            .ToList();
        return new()
        {
            Periods = Periods,
            Units = new("Mft3", "Mft3/h"),
            Buses =
            [
                new()
                {
                    DemandMW =
                    [
                        .. Enumerable
                            .Range(0, Periods)
                            .Select(t => 170_000 + 80_000 * Math.Sin(t * Math.PI / 12) + 10_000 * random.NextDouble()),
                    ],
                },
            ],
            ThermalUnits = [.. SyntheticFleet.Make(random, 1000)],
            Reservoirs =
            [
                .. plants.Select(plant =>
                    Reservoir.ForWaterBudget(
                        plant.Name,
                        Periods * plant.Curve.Flow.At((0.15 + 0.7 * random.NextDouble()) * plant.MaxMW)
                    )
                ),
            ],
            HydroPlants =
            [
                .. plants.Select(plant => new HydroPlant
                {
                    Name = plant.Name,
                    Reservoir = plant.Name,
                    Units =
                    [
                        new()
                        {
                            MustRun = true,
                            MaxMW = plant.MaxMW,
                            Production = plant.Curve,
                        },
                    ],
                }),
            ],
        };
    }
}
