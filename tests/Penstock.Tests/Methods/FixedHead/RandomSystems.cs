using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Physics;
using Penstock.Schedules;
using Penstock.Tests.Methods.EquivalentThermal;

namespace Penstock.Tests.Methods.FixedHead;

/// <summary>
/// Seeded synthetic fixed-head cases, each made around a random schedule, which is then a witness that it has one.
/// </summary>
internal static class RandomSystems
{
    public static (Case Case, double WitnessCost) Make(int seed, bool hasLosses)
    {
        var random = new Random(seed);
        var periods = random.Next(1, 13);
        double[] stepsH = [.. Enumerable.Range(0, periods).Select(_ => random.Next(1, 9) / 2.0)];
        var thermal = RandomFleets.Fleet(random, random.Next(1, 5));
        HydroPlant[] plants =
        [
            .. Enumerable
                .Range(1, random.Next(1, 5))
                .Select(p => new HydroPlant
                {
                    Name = $"H{p}",
                    Reservoir = $"H{p}",
                    Units = [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => Group(random))],
                }),
        ];
        var witness = new Schedule
        {
            ThermalUnits =
            [
                .. thermal.Select(unit => new ThermalDispatch(unit.Name, [], Powers(unit.MinMW, unit.MaxMW))),
            ],
            HydroPlants =
            [
                .. plants.Select(plant => new HydroPlantDispatch(
                    plant.Name,
                    [.. plant.EachUnit().Select(unit => Running(unit.Group))]
                )),
            ],
        };
        var @case = new Case
        {
            Periods = periods,
            StepH = [.. stepsH],
            Units = new("m3", "m3/h"),
            Buses = [],
            ThermalUnits = [.. thermal],
            HydroPlants = [.. plants],
            Reservoirs =
            [
                .. witness.HydroPlants.Select(plant => new Reservoir
                {
                    Name = plant.Name,
                    InitialVolume = plant.Units.Sum(unit => Total(unit.Flow)),
                    FinalVolume = 0,
                }),
            ],
            Losses = hasLosses
                ? Losses(
                    random,
                    [.. thermal.Skip(random.Next(2)).Select(unit => unit.Name), .. plants.Select(plant => plant.Name)]
                )
                : null,
        };
        var powers = witness
            .ThermalUnits.Select(unit => unit.PowerMW)
            .Concat(witness.HydroPlants.SelectMany(plant => plant.Units).Select(unit => unit.PowerMW));
        var demand = TransmissionLosses.Of(@case, witness).Select((loss, t) => powers.Sum(power => power[t]) - loss);
        return (
            @case with
            {
                Buses = [new() { DemandMW = [.. demand] }],
            },
            thermal.Zip(witness.ThermalUnits, (unit, run) => Total(run.PowerMW.Select(unit.Cost.PerHour))).Sum()
        );

        double Total(IEnumerable<double> perHour) => perHour.Zip(stepsH, (value, stepH) => value * stepH).Sum();

        ImmutableArray<double> Powers(double min, double max) =>
            [.. stepsH.Select(_ => min + random.NextDouble() * Math.Min(max - min, 150))];

        HydroUnitDispatch Running(HydroUnitGroup group)
        {
            var power = Powers(group.MinMW, group.MaxMW);
            return new([], [.. power.Select(((DischargeCurve)group.Production).Flow.At)], power);
        }
    }

    private static HydroUnitGroup Group(Random random) =>
        new()
        {
            Count = random.Next(1, 3),
            MustRun = true,
            MinMW = 5 * random.Next(3),
            MaxMW = random.Next(4) == 0 ? double.PositiveInfinity : random.Next(20, 120),
            Production = new DischargeCurve(
                random.Next(4) switch
                {
                    0 => new(random.Next(9), random.Next(1, 4)),
                    1 => new(2, 1, 1e-3, 1e-5 * random.NextDouble()),
                    _ => new(random.Next(9), 0.5 + random.NextDouble(), Math.Pow(10, -2 - 3 * random.NextDouble())),
                }
            ),
        };

    // B = A·Aᵀ is symmetric and positive semidefinite.
    private static LossFormula Losses(Random random, ImmutableArray<string> sources)
    {
        var a = sources.Select(_ => sources.Select(_ => 0.008 * (random.NextDouble() - 0.4)).ToArray()).ToArray();
        return new()
        {
            Sources = sources,
            B = [.. a.Select(row => a.Select(column => row.Zip(column, (x, y) => x * y).Sum()).ToImmutableArray())],
            B0 = [.. sources.Select(_ => 0.01 * (random.NextDouble() - 0.5))],
            B00 = random.NextDouble(),
        };
    }
}
