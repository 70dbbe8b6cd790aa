using System.Collections.Immutable;
using Penstock.Schedules;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// Turns a coordination into a schedule: the equivalent plant's load is split, and water to spare is kept or spilt.
/// </summary>
internal static class FixedHeadSchedule
{
    public static Schedule From(FixedHeadSystem system, Coordination at, IReadOnlyList<double> waterValues)
    {
        var indexedCase = system.IndexedCase;
        var @case = system.IndexedCase.Case;
        var on = Constant(true);
        var thermalMW = Array.ConvertAll(at.PowerMW, system.ThermalMW);
        var turbined = Array.ConvertAll(system.Budgets, _ => new double[indexedCase.Periods]);
        var units = new Queue<HydroUnitDispatch>();
        foreach (var (j, unit) in system.Hydro.Index())
        {
            ImmutableArray<double> power = [.. at.PowerMW.Select(mw => mw[j])];
            var flow = ImmutableArray.CreateRange(power, unit.Input.PerHour);
            for (var t = 0; t < flow.Length; t++)
                turbined[unit.Reservoir!.Value][t] += flow[t];
            units.Enqueue(new(on, flow, power));
        }

        double[][] spill = [.. indexedCase.Volumes(turbined).Select((unspilt, r) => Spill(system, r, unspilt))];
        var volumes = indexedCase.Volumes([
            .. turbined.Select((flows, r) => flows.Zip(spill[r], (flow, spilt) => flow + spilt).ToArray()),
        ]);
        return new()
        {
            ThermalUnits =
            [
                .. @case.ThermalUnits.Select(
                    (unit, i) => new ThermalDispatch(unit.Name, on, [.. thermalMW.Select(mw => mw[i])])
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant => new HydroPlantDispatch(
                    plant.Name,
                    [.. plant.EachUnit().Select(_ => units.Dequeue())]
                )),
            ],
            Reservoirs =
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) =>
                        new ReservoirTrajectory(reservoir.Name, [.. volumes[r]], [.. spill[r]])
                        {
                            WaterValue = Constant(waterValues[r]),
                        }
                ),
            ],
            Buses = [new(@case.Buses[0].Name, Constant(0.0)) { Price = [.. at.Prices] }],
        };

        ImmutableArray<T> Constant<T>(T value) => [.. Enumerable.Repeat(value, indexedCase.Periods)];
    }

    // Spills as late and as little as the upper limits on volume allow. A backward pass finds the volume that must have
    // been spilled by each period's end, and a forward pass turns that into flows.
    private static double[] Spill(FixedHeadSystem system, int r, double[] unspilt)
    {
        var indexedCase = system.IndexedCase;
        var reservoir = system.IndexedCase.Case.Reservoirs[r];
        var gone = new double[unspilt.Length];
        var due = unspilt[^1] - reservoir.FinalVolumeLimits.High;
        for (var t = gone.Length - 1; t >= 0; t--)
        {
            gone[t] = Math.Max(0, Math.Max(due, unspilt[t] - reservoir.MaxVolume[t]));
            due = gone[t] - indexedCase.VolumePerFlow(t) * reservoir.MaxSpill[t];
        }

        var spill = new double[gone.Length];
        var spilt = 0.0;
        for (var t = 0; t < spill.Length; t++)
        {
            spill[t] = Math.Clamp((gone[t] - spilt) / indexedCase.VolumePerFlow(t), 0, reservoir.MaxSpill[t]);
            spilt += indexedCase.VolumePerFlow(t) * spill[t];
        }

        return spill;
    }
}
