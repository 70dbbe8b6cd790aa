using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Planted;

/// <summary>A river of up to two reservoirs, each of a few hm³ and about 100 m³/s.</summary>
internal static class RiverFeatures
{
    public static void Reservoirs(Planting p)
    {
        var count = p.Pick(0, 1, 1, 2, 2);
        for (var r = 1; r <= count; r++)
        {
            var scale = p.ScaleOf($"R{r}");
            var initial = p.Pick(0, 0.5, 3) * scale.Volume;
            var reservoir = new Reservoir { Name = $"R{r}", InitialVolume = initial };
            if (r < count)
                reservoir = reservoir with
                {
                    Downstream = $"R{r + 1}",
                    TravelH = p.Pick(0, 0.4, 1.5),
                    PastRelease = [p.Between(0, 100) * scale.Flow],
                };
            var volumes = p.EachPeriod(_ => Math.Max(0, initial + p.Between(-0.2, 0.2) * scale.Volume));
            p.Case = p.Case with { Reservoirs = p.Case.Reservoirs.Add(reservoir) };
            p.Schedule = p.Schedule with { Reservoirs = p.Schedule.Reservoirs.Add(new(reservoir.Name, volumes, [])) };
        }
    }

    public static void Pump(Planting p)
    {
        if (p.Case.Reservoirs.Length < 2 || !p.Chance(0.4))
            return;
        var scale = p.ScaleOf("pump");
        var flows = p.EachPeriod(_ => p.Pick(0, 15, 40) * scale.Flow);
        var pump = new Waterway
        {
            Name = "pump",
            From = "R2",
            To = "R1",
            MaxFlow = 40 * scale.Flow,
            MWPerFlow = 0.7 * scale.MW / scale.Flow,
            Bus = p.AnyBus(),
        };
        p.Case = p.Case with { Waterways = p.Case.Waterways.Add(pump) };
        p.Schedule = p.Schedule with { Waterways = p.Schedule.Waterways.Add(new(pump.Name, flows)) };
        p.Supply(pump.Bus, t => -pump.MWPerFlow * flows[t]);
    }

    /// <summary>Upstream first, a reservoir spills what it has too much, and its inflow brings what it lacks.</summary>
    public static void WaterBalance(Planting p)
    {
        foreach (var (r, reservoir) in p.Case.Reservoirs.Index())
        {
            var lake = p.Schedule.Reservoirs[r];
            var lack = p.EachPeriod(t =>
                (lake.Volume[t] - (t > 0 ? lake.Volume[t - 1] : reservoir.InitialVolume))
                    / (p.Variant.VolumePerFlowHour * p.Case.StepH[t])
                + p.Turbined(lake.Name, t)
                - Arrivals(p, lake.Name, t)
            );
            var spill = p.EachPeriod(t => Math.Max(0, -lack[t]) + p.Pick(0, 0, 30) * p.ScaleOf(lake.Name).Flow);
            var fed = reservoir with { Inflow = [.. p.EachPeriod(t => lack[t] + spill[t])] };
            p.Case = p.Case with { Reservoirs = p.Case.Reservoirs.SetItem(r, fed) };
            p.Schedule = p.Schedule with { Reservoirs = p.Schedule.Reservoirs.SetItem(r, lake with { Spill = spill }) };
        }
    }

    public static void VolumeLimits(Planting p) => p.ChangeReservoirs(0.6, (reservoir, lake) =>
        {
            var size = p.ScaleOf(lake.Name).Volume;
            return reservoir with
            {
                MinVolume = [.. lake.Volume.Select(volume => p.Below(volume, size))],
                MaxVolume = [.. lake.Volume.Select(volume => p.Above(volume, size))],
                FinalVolume = p.Chance(0.25) ? lake.Volume[^1] : null,
            };
        });

    public static void SoftVolume(Planting p)
    {
        if (p.Case.Reservoirs is not [{ MinVolume.IsConstant: false } first, ..] || !p.Chance(0.3))
            return;
        var limit = new SoftLimit
        {
            Name = "low water",
            Limit = "min_volume",
            Items = [first.Name],
            Penalty = p.Between(500, 5000) * p.Variant.Money / p.Variant.Volume,
        };
        p.Case = p.Case with { SoftLimits = p.Case.SoftLimits.Add(limit) };
    }

    public static void ReleaseLimits(Planting p) => p.ChangeReservoirs(0.4, (reservoir, lake) =>
        {
            var size = 100 * p.ScaleOf(lake.Name).Flow;
            return reservoir with
            {
                MinRelease = [.. p.EachPeriod(t => p.Below(p.Release(lake, t), size))],
                MaxSpill = [.. lake.Spill.Select(spill => p.Above(spill, size))],
            };
        });

    /// <summary>A limit that stands for "none", and is the same number at any size.</summary>
    public static void Placeholders(Planting p) =>
        p.ChangeReservoirs(0.25, (reservoir, _) => reservoir with { MaxRelease = 1e9 });

    public static void SpillCost(Planting p) =>
        p.ChangeReservoirs(0.2, (reservoir, _) =>
            reservoir with
            {
                SpillCost = p.Between(0, 900) * p.Variant.Money / p.Variant.Volume,
            }
        );

    /// <summary>A hm³ gives about 120 MWh, so these slopes are worth 8 to 50 a MWh.</summary>
    public static void FutureCost(Planting p)
    {
        if (p.Case.Reservoirs.IsEmpty)
            return;
        for (var cuts = p.Pick(0, 1, 3); cuts > 0; cuts--)
        {
            var slopes = p.Case.Reservoirs.ToDictionary(
                reservoir => reservoir.Name,
                _ => -p.Between(1000, 6000) * p.Variant.Money / p.Variant.Volume
            );
            var atPlanted = p.Schedule.Reservoirs.Sum(lake => slopes[lake.Name] * lake.Volume[^1]);
            var cut = new FutureCostCut(p.Between(20_000, 20_300) * p.Variant.Money - atPlanted, slopes);
            p.Case = p.Case with { FutureCostCuts = p.Case.FutureCostCuts.Add(cut) };
        }
    }

    // From upstream and through waterways, less what waterways take.
    private static double Arrivals(Planting p, string name, int t) =>
        p.Case.Reservoirs.Zip(p.Schedule.Reservoirs)
            .Where(upstream => upstream.First.Downstream == name)
            .Sum(upstream => Delayed(p, upstream.First, upstream.Second, t))
        + p.Case.Waterways.Zip(p.Schedule.Waterways, (way, run) =>
                (way.To == name ? run.Flow[t] : 0) - (way.From == name ? run.Flow[t] : 0)
            )
            .Sum();

    // The mean release over the period, moved back by the travel time.
    private static double Delayed(Planting p, Reservoir reservoir, ReservoirTrajectory lake, int t)
    {
        double StartH(int period) => Enumerable.Range(0, period).Sum(earlier => p.Case.StepH[earlier]);
        double OverlapH(double fromH, double toH) =>
            Math.Max(
                0,
                Math.Min(toH, StartH(t + 1) - reservoir.TravelH) - Math.Max(fromH, StartH(t) - reservoir.TravelH)
            );
        var past = reservoir.PastRelease[0] * OverlapH(double.NegativeInfinity, 0);
        return (past + p.EachPeriod(s => p.Release(lake, s) * OverlapH(StartH(s), StartH(s + 1))).Sum())
            / p.Case.StepH[t];
    }
}
