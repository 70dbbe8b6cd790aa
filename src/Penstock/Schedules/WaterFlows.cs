using Penstock.Cases;

namespace Penstock.Schedules;

/// <summary>The flows out of each reservoir that a schedule implies, by reservoir and then period.</summary>
internal sealed class WaterFlows
{
    public WaterFlows(IndexedCase indexedCase, Schedule schedule)
    {
        Turbined = [.. schedule.Reservoirs.Select(_ => new double[indexedCase.Periods])];
        foreach (var (plant, dispatch) in indexedCase.Case.HydroPlants.Zip(schedule.HydroPlants))
        {
            var sum = Turbined[indexedCase.ReservoirAt(plant.Reservoir)];
            foreach (var unit in dispatch.Units)
            {
                for (var t = 0; t < sum.Length; t++)
                    sum[t] += unit.Flow[t];
            }
        }

        Release =
        [
            .. Turbined.Select(
                (turbined, r) => turbined.Select((flow, t) => flow + schedule.Reservoirs[r].Spill[t]).ToArray()
            ),
        ];
        OnReaches = indexedCase.OnReaches<double[]>(
            Release,
            Turbined,
            [.. schedule.Reservoirs.Select(reservoir => reservoir.Spill.ToArray())],
            [.. schedule.Waterways.Select(waterway => waterway.Flow.ToArray())]
        );
    }

    public double[][] Turbined { get; }

    /// <summary>Turbined plus spilled.</summary>
    public double[][] Release { get; }

    /// <summary>By reach and then period.</summary>
    public double[][] OnReaches { get; }
}
