using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Schedules.Auditing;

namespace Penstock.Uncertainty;

/// <summary>
/// A schedule's rivers under other inflows. Every flow stays as scheduled and the volumes take up the difference, with two
/// exceptions. A full reservoir spills the excess, as far as its limits on spill and release allow. An empty one cuts all
/// its outflows by the same share. Both changes travel downstream.
/// </summary>
internal sealed class RiverReplay
{
    // A pump can take a change back upstream within its period, which is then routed again. Such loops die out geometrically.
    private const int MostPasses = 100;

    private readonly Topology topology;
    private readonly Reservoir[] reservoirs;
    private readonly Schedule schedule;
    private readonly int[][] arriving, waterwaysOut;
    private readonly double[] tolerance;

    // By reach and then period.
    private readonly double[][] planned, flow;

    public RiverReplay(Topology topology, Schedule schedule)
    {
        (this.topology, this.schedule, reservoirs) = (topology, schedule, [.. topology.Case.Reservoirs]);
        var (water, reaches) = (new WaterFlows(topology, schedule), topology.Reaches.Index().ToArray());
        (Turbined, planned) = (water.Turbined, [.. water.Release, .. schedule.Waterways.Select(waterway => waterway.Flow.ToArray())]);
        flow = Array.ConvertAll(planned, row => row.ToArray());
        arriving = [.. reservoirs.Select((_, r) => reaches.Where(reach => reach.Item.To == r).Select(reach => reach.Index).ToArray())];
        waterwaysOut = [.. reservoirs.Select((_, r) => reaches.Skip(reservoirs.Length).Where(reach => reach.Item.From == r).Select(reach => reach.Index).ToArray())];
        tolerance = [.. reservoirs.Select((reservoir, r) => Ledger.ToleranceAt(Math.Max(reservoir.InitialVolume, schedule.Reservoirs[r].Volume.Max())))];
        (Volume, Spill, Share) = (Table(), Table(), Table());

        double[][] Table() => Jagged.Of<double>(reservoirs.Length, topology.Periods);
    }

    /// <summary>The turbined flow as scheduled, by reservoir and then period like the tables below.</summary>
    public double[][] Turbined { get; }

    public double[][] Volume { get; }

    public double[][] Spill { get; }

    /// <summary>The share of its scheduled outflows that a reservoir could give.</summary>
    public double[][] Share { get; }

    public void Run(double[][] inflow, Counters counters)
    {
        if (planned.Length > reservoirs.Length)
        {
            for (var j = 0; j < flow.Length; j++) planned[j].CopyTo(flow[j], 0);
        }

        for (var t = 0; t < topology.Periods; t++)
        {
            for (var pass = 0; pass < MostPasses; pass++)
            {
                var hasChanged = false;
                foreach (var r in topology.UpstreamFirst) hasChanged |= Route(r, t, inflow[r][t]);
                if (!hasChanged || planned.Length == reservoirs.Length) break;
            }
        }

        for (var r = 0; r < reservoirs.Length; r++) Count(r, counters);
    }

    // Says whether a flow out of the reservoir has changed.
    private bool Route(int r, int t, double inflow)
    {
        var (reservoir, perFlow, outflow) = (reservoirs[r], topology.VolumePerFlow(t), planned[r][t]);
        foreach (var j in arriving[r]) inflow += topology.Reaches[j].Delay.Arrival(t, flow[j]);
        foreach (var j in waterwaysOut[r]) outflow += planned[j][t];
        var volume = (t > 0 ? Volume[r][t - 1] : reservoir.InitialVolume) + perFlow * (inflow - outflow);
        var (spill, share, overflow) = (schedule.Reservoirs[r].Spill[t], 1.0, 0.0);
        if (volume > reservoir.MaxVolume[t] + tolerance[r])
            overflow = Math.Max(0, Math.Min((volume - reservoir.MaxVolume[t]) / perFlow, Math.Min(reservoir.MaxSpill[t] - spill, reservoir.MaxRelease[t] - planned[r][t])));
        else if (volume < -tolerance[r] && outflow > 0)
            share = Math.Max(0, 1 + volume / (perFlow * outflow));

        (Volume[r][t], Spill[r][t], Share[r][t]) = (volume + perFlow * ((1 - share) * outflow - overflow), share * spill + overflow, share);
        var hasChanged = Set(r, share * planned[r][t] + overflow);
        foreach (var j in waterwaysOut[r]) hasChanged |= Set(j, share * planned[j][t]);
        return hasChanged;

        bool Set(int reach, double value)
        {
            (var before, flow[reach][t]) = (flow[reach][t], value);
            return before != value;
        }
    }

    // Running dry is a break even where the least volume is zero. An exact final volume is a target for the mean, not a limit.
    private void Count(int r, Counters counters)
    {
        var (reservoir, volume, everLow, everHigh) = (reservoirs[r], Volume[r], false, false);
        for (var t = 0; t < volume.Length; t++)
        {
            var least = Math.Max(reservoir.MinVolume[t], t == volume.Length - 1 ? reservoir.MinFinalVolume ?? 0 : 0);
            if (volume[t] < least - tolerance[r] || Share[r][t] < 1) (everLow, counters.Low[r][t]) = (true, counters.Low[r][t] + 1);
            everHigh |= volume[t] > reservoir.MaxVolume[t] + tolerance[r];
            counters.Spilt[r] += topology.VolumePerFlow(t) * Spill[r][t];
        }

        if (everLow) counters.EverLow[r]++;
        if (everHigh) counters.EverHigh[r]++;
        if (everLow || everHigh) counters.EverOutside[r]++;
    }
}
