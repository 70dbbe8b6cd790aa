using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Schedules.Auditing;

namespace Penstock.Uncertainty;

/// <summary>
/// A schedule's rivers under other inflows. Every flow stays as scheduled and the volumes take up the difference, with
/// two exceptions. A full reservoir spills the excess, as far as its limits on spill and release allow. An empty one
/// cuts all its outflows by the same share. Both changes travel downstream. Extra spill builds up and dies down, and a
/// cut is lifted, no faster than the release's ramps allow.
/// </summary>
internal sealed class RiverReplay
{
    // A pump can take a change back upstream within its period, which is then routed again. Such loops die out
    // geometrically.
    private const int MaxPasses = 100;

    private readonly IndexedCase indexedCase;
    private readonly Reservoir[] reservoirs;
    private readonly Schedule schedule;
    private readonly int[][] arriving,
        leaving;
    private readonly double[] tolerance;
    private readonly bool[] hasRamp;
    private readonly bool hasWaterways;

    // The first by reach, the others by reservoir; and then by period.
    private readonly double[][] planned,
        plannedRelease,
        release;

    public RiverReplay(IndexedCase indexedCase, Schedule schedule)
    {
        this.indexedCase = indexedCase;
        this.schedule = schedule;
        reservoirs = [.. indexedCase.Case.Reservoirs];
        var water = new WaterFlows(indexedCase, schedule);
        var reaches = indexedCase.Reaches.Index().ToArray();
        Turbined = water.Turbined;
        planned = water.OnReaches;
        plannedRelease = water.Release;
        OnReaches = Array.ConvertAll(planned, row => row.ToArray());
        hasRamp = Array.ConvertAll(reservoirs, reservoir => reservoir.HasReleaseRamp);
        hasWaterways = !schedule.Waterways.IsEmpty;
        arriving =
        [
            .. reservoirs.Select(
                (_, r) => reaches.Where(reach => reach.Item.To == r).Select(reach => reach.Index).ToArray()
            ),
        ];
        leaving =
        [
            .. reservoirs.Select(
                (_, r) => reaches.Where(reach => reach.Item.From == r).Select(reach => reach.Index).ToArray()
            ),
        ];
        tolerance =
        [
            .. reservoirs.Select(
                (reservoir, r) =>
                    Ledger.ToleranceAt(Math.Max(reservoir.InitialVolume, schedule.Reservoirs[r].Volume.Max()))
            ),
        ];
        Volume = Table();
        Spill = Table();
        Share = Table();
        release = Table();

        double[][] Table() => Jagged.Of<double>(reservoirs.Length, indexedCase.Periods);
    }

    /// <summary>The turbined flow as scheduled, by reservoir and then period like the tables below.</summary>
    public double[][] Turbined { get; }

    public double[][] Volume { get; }

    public double[][] Spill { get; }

    /// <summary>The share of its scheduled outflows that a reservoir could give.</summary>
    public double[][] Share { get; }

    /// <summary>The flows, by reach and then period.</summary>
    public double[][] OnReaches { get; }

    public double SpillCost { get; private set; }

    /// <summary>For the soft limits on water.</summary>
    public double Penalty { get; private set; }

    public void Run(double[][] inflow, Counters counters)
    {
        if (hasWaterways)
        {
            for (var j = 0; j < planned.Length; j++)
                planned[j].CopyTo(OnReaches[j], 0);
        }

        for (var t = 0; t < indexedCase.Periods; t++)
        {
            for (var pass = 0; pass < MaxPasses; pass++)
            {
                var hasChanged = false;
                foreach (var r in indexedCase.UpstreamFirst)
                    hasChanged |= Route(r, t, inflow[r][t]);
                if (!hasChanged || !hasWaterways)
                    break;
            }
        }

        SpillCost = 0;
        for (var r = 0; r < reservoirs.Length; r++)
            Count(r, counters);
        Penalty = 0;
        foreach (var soft in indexedCase.Soft)
        {
            for (var t = 0; t < indexedCase.Periods; t++)
                Penalty += ValueOf(soft, t) is { } value ? soft.Price[t] * soft.Excess(t, value) : 0;
        }
    }

    private double? ValueOf(Softened soft, int t) =>
        soft.Key.Quantity switch
        {
            Quantity.Volume => Volume[soft.Item][t],
            Quantity.Spill => Spill[soft.Item][t],
            Quantity.Release => release[soft.Item][t],
            Quantity.ReleaseChange => release[soft.Item][t]
                - (t > 0 ? release[soft.Item][t - 1] : reservoirs[soft.Item].LastRelease),
            Quantity.WaterwayFlow => OnReaches[reservoirs.Length + soft.Item][t],
            _ => null,
        };

    // Says whether a flow out of the reservoir has changed.
    private bool Route(int r, int t, double inflow)
    {
        var reservoir = reservoirs[r];
        var perFlow = indexedCase.VolumePerFlow(t);
        var outflow = 0.0;
        foreach (var j in arriving[r])
            inflow += indexedCase.Reaches[j].Delay.Arrival(t, OnReaches[j]);
        foreach (var j in leaving[r])
            outflow += planned[j][t];
        var volume = (t > 0 ? Volume[r][t - 1] : reservoir.InitialVolume) + perFlow * (inflow - outflow);
        var spill = schedule.Reservoirs[r].Spill[t];
        var scheduled = plannedRelease[r][t];
        var share = 1.0;
        var overflow = 0.0;
        if (volume > reservoir.MaxVolume[t] + tolerance[r])
            overflow = (volume - reservoir.MaxVolume[t]) / perFlow;
        else if (volume < -tolerance[r] && outflow > 0)
            share = Math.Max(0, 1 + volume / (perFlow * outflow));

        if (hasRamp[r] && (t > 0 ? release[r][t - 1] : reservoir.LastRelease) is { } before)
        {
            var allowed = reservoir.ReleaseChange(t, indexedCase.StepsH[t]) + before;
            var slack = Ledger.ToleranceAt(Math.Max(before, scheduled));
            if (scheduled < allowed.Low - slack)
                overflow = Math.Max(overflow, Math.Min(allowed.Low - scheduled, volume / perFlow));
            if (scheduled > allowed.High + slack)
                share = Math.Min(share, allowed.High / scheduled);
            overflow = Math.Min(overflow, allowed.High - scheduled);
        }

        if (overflow != 0)
            overflow = Math.Max(
                0,
                Math.Min(overflow, Math.Min(reservoir.MaxSpill[t] - spill, reservoir.MaxRelease[t] - scheduled))
            );
        Volume[r][t] = volume + perFlow * ((1 - share) * outflow - overflow);
        Spill[r][t] = share * spill + overflow;
        Share[r][t] = share;
        release[r][t] = share * scheduled + overflow;
        var hasChanged = false;
        foreach (var j in leaving[r])
        {
            var flow =
                share * planned[j][t]
                + (indexedCase.Reaches[j].Carries is Carries.Release or Carries.Spill ? overflow : 0);
            hasChanged = hasChanged || flow != OnReaches[j][t];
            OnReaches[j][t] = flow;
        }

        return hasChanged;
    }

    // Running dry is a break even where the minimum volume is zero. An exact final volume is a target for the mean, not
    // a limit.
    private void Count(int r, Counters counters)
    {
        var reservoir = indexedCase.Stated.Reservoirs[r];
        var volume = Volume[r];
        var everLow = false;
        var everHigh = false;
        for (var t = 0; t < volume.Length; t++)
        {
            var least = Math.Max(reservoir.MinVolume[t], t == volume.Length - 1 ? reservoir.MinFinalVolume ?? 0 : 0);
            if (volume[t] < least - tolerance[r] || Share[r][t] < 1)
            {
                everLow = true;
                counters.Low[r][t]++;
            }
            everHigh |= volume[t] > reservoir.MaxVolume[t] + tolerance[r];
            counters.Spilt[r] += indexedCase.VolumePerFlow(t) * Spill[r][t];
            SpillCost += reservoir.SpillCost[t] * indexedCase.VolumePerFlow(t) * Spill[r][t];
        }

        if (everLow)
            counters.EverLow[r]++;
        if (everHigh)
            counters.EverHigh[r]++;
        if (everLow || everHigh)
            counters.EverOutside[r]++;
    }
}
