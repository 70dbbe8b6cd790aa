using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Narrows volumes and flows to what the rivers can reach, by interval arithmetic on the water balance. It works on
/// running totals as well as single periods: a reservoir may release all its water in any one hour, but not in every
/// one.
/// </summary>
internal sealed class Tightening
{
    private const int MaxSweeps = 60;

    private readonly IndexedCase indexedCase;
    private readonly WaterRanges ranges;

    // The volume moved from the start to each period's end: by release or waterway, and by reservoir for spill and
    // turbined flow.
    private readonly Interval[][] moved;
    private readonly Interval[][] spilled;
    private readonly Interval[][] turbined;

    // The same arrays by reach. Water leaves as a release, but may arrive as spill and turbined flow apart.
    private readonly Interval[][] carried;
    private readonly Interval[][] carriedTotal;
    private readonly ILookup<int?, int> arriving;
    private readonly ILookup<int, int> leaving;
    private bool narrowed;

    private Tightening(IndexedCase indexedCase, WaterRanges ranges, double[]? maxSpilledVolume)
    {
        (this.indexedCase, this.ranges) = (indexedCase, ranges);
        Interval[] Totals(double most) => [.. indexedCase.StepsH.Select(_ => new Interval(0, most))];
        moved = [.. ranges.Flow.Select(_ => Totals(double.PositiveInfinity))];
        turbined = [.. ranges.Turbined.Select(_ => Totals(double.PositiveInfinity))];
        spilled = [.. ranges.Spill.Select((_, r) => Totals(maxSpilledVolume?[r] ?? double.PositiveInfinity))];
        carried = ranges.OnReaches(indexedCase);
        carriedTotal = indexedCase.OnReaches(moved, turbined, spilled, moved[spilled.Length..]);
        arriving = Enumerable.Range(0, carried.Length).ToLookup(j => indexedCase.Reaches[j].To);
        leaving = Enumerable.Range(0, moved.Length).ToLookup(j => indexedCase.Reaches[j].From);
    }

    /// <summary>
    /// Ranges that hold every schedule which the given ones hold. If there is none, one of them may come out empty.
    /// </summary>
    /// <param name="indexedCase">The case.</param>
    /// <param name="start">The ranges to narrow.</param>
    /// <param name="maxSpilledVolume">For each reservoir, the most that it may spill over the horizon.</param>
    public static WaterRanges Narrow(IndexedCase indexedCase, WaterRanges start, double[]? maxSpilledVolume = null)
    {
        var tightening = new Tightening(indexedCase, start.Copy(), maxSpilledVolume);
        tightening.CapByAllWater();
        for (var sweep = 0; sweep < MaxSweeps && !tightening.ranges.IsEmpty; sweep++)
        {
            tightening.narrowed = false;
            for (var r = 0; r < start.Volume.Length; r++)
                tightening.Sweep(r);
            if (!tightening.narrowed)
                break;
        }

        return tightening.ranges;
    }

    // Where waterways form a loop, this is what keeps the volumes finite.
    private void CapByAllWater()
    {
        var reservoirs = indexedCase.Case.Reservoirs;
        var water = reservoirs.Sum(r => r.InitialVolume);
        for (var t = 0; t < indexedCase.Periods; t++)
        {
            water +=
                indexedCase.VolumePerFlow(t)
                * (
                    reservoirs.Sum(r => Math.Max(0, r.Inflow[t]))
                    + indexedCase.Reaches.Sum(reach => Math.Max(0, reach.Delay.FromThePast(t)))
                );
            foreach (var volume in ranges.Volume)
                Narrow(ref volume[t], Interval.AtMost(water), water);
        }
    }

    private void Sweep(int r)
    {
        var reservoir = indexedCase.Case.Reservoirs[r];
        var periods = indexedCase.Periods;
        var volume = ranges.Volume[r];
        var (gain, gained) = Gains(r);
        var hasRamp = reservoir.HasReleaseRamp;
        var initial = new Interval(reservoir.InitialVolume, reservoir.InitialVolume);
        foreach (var t in Enumerable.Range(0, periods).Concat(Enumerable.Range(0, periods).Reverse()))
        {
            var before = t == 0 ? initial : volume[t - 1];
            var k = indexedCase.VolumePerFlow(t);
            var size = reservoir.InitialVolume + Math.Abs(gained[t].Low) + volume[t].Low;

            // v(t) = v(t−1) + gain − departures, and v(t) = v(0) + all gains − all departures.
            var change = gain[t] - k * Departures(r, t, ranges.Flow, except: -1);
            Narrow(ref volume[t], before + change, size);
            Narrow(ref volume[t], initial + gained[t] - Departures(r, t, moved, except: -1), size);
            if (t > 0)
                Narrow(ref volume[t - 1], volume[t] - change, size);
            foreach (var j in leaving[r])
            {
                Narrow(
                    ref ranges.Flow[j][t],
                    1 / k * (before + gain[t] - volume[t]) - Departures(r, t, ranges.Flow, j),
                    size / k
                );
                Narrow(ref moved[j][t], initial + gained[t] - volume[t] - Departures(r, t, moved, j), size);
                Accumulate(ranges.Flow[j], moved[j], t, size);
            }

            if (hasRamp)
                Ramp(reservoir, ranges.Flow[r], t, size / k);
            Add(ref ranges.Flow[r][t], ref ranges.Turbined[r][t], ref ranges.Spill[r][t], size / k);
            Add(ref moved[r][t], ref turbined[r][t], ref spilled[r][t], size);
            Accumulate(ranges.Turbined[r], turbined[r], t, size);
            Accumulate(ranges.Spill[r], spilled[r], t, size);
        }
    }

    // The volume that flows into a reservoir in each period, and from the start to each period's end.
    private (Interval[] Gain, Interval[] Gained) Gains(int r)
    {
        var gain = new Interval[indexedCase.Periods];
        var gained = new Interval[indexedCase.Periods];
        var known = 0.0;
        for (var t = 0; t < gain.Length; t++)
        {
            var certain =
                indexedCase.VolumePerFlow(t)
                * (
                    indexedCase.Case.Reservoirs[r].Inflow[t]
                    + arriving[r].Sum(j => indexedCase.Reaches[j].Delay.FromThePast(t))
                );
            known += certain;
            (gain[t], gained[t]) = (new(certain, certain), new(known, known));
        }

        foreach (var j in arriving[r])
        {
            // By each period's end all that left before the latest source period has arrived, and a fraction of that
            // period's.
            var (latest, fraction) = (0, 0.0);
            for (var t = 0; t < gain.Length; t++)
            {
                foreach (var (source, share) in indexedCase.Reaches[j].Delay.Sources(t))
                {
                    gain[t] += indexedCase.VolumePerFlow(t) * share * carried[j][source];
                    (latest, fraction) = (
                        source,
                        Math.Min(
                            1,
                            (source == latest ? fraction : 0)
                                + share * indexedCase.StepsH[t] / indexedCase.StepsH[source]
                        )
                    );
                }

                gained[t] +=
                    fraction * carriedTotal[j][latest]
                    + (1 - fraction) * (latest > 0 ? carriedTotal[j][latest - 1] : default);
            }
        }

        return (gain, gained);
    }

    private Interval Departures(int r, int t, Interval[][] byReach, int except)
    {
        Interval sum = default;
        foreach (var j in leaving[r])
            sum += j == except ? default : byReach[j][t];
        return sum;
    }

    // release(t) = release(t−1) + a change within the ramps
    private void Ramp(Reservoir reservoir, Interval[] release, int t, double size)
    {
        var change = reservoir.ReleaseChange(t, indexedCase.StepsH[t]);
        if (t == 0)
        {
            if (reservoir.LastRelease is { } last)
                Narrow(ref release[0], change + last, size + last);
            return;
        }

        Narrow(ref release[t], release[t - 1] + change, size + release[t - 1].Low);
        Narrow(ref release[t - 1], release[t] - change, size + release[t].Low);
    }

    // total(t) = total(t−1) + length·flow(t)
    private void Accumulate(Interval[] flow, Interval[] total, int t, double size)
    {
        var before = t == 0 ? default : total[t - 1];
        Narrow(ref total[t], before + indexedCase.VolumePerFlow(t) * flow[t], size);
        Narrow(
            ref flow[t],
            1 / indexedCase.VolumePerFlow(t) * (total[t] - before),
            size / indexedCase.VolumePerFlow(t)
        );
        if (t > 0)
            Narrow(ref total[t - 1], total[t] - indexedCase.VolumePerFlow(t) * flow[t], size);
    }

    // sum = a + b
    private void Add(ref Interval sum, ref Interval a, ref Interval b, double size)
    {
        Narrow(ref sum, a + b, size);
        Narrow(ref a, sum - b, size);
        Narrow(ref b, sum - a, size);
    }

    // The margin is far above the rounding of sums of this size, so that rounding never cuts off a schedule.
    private void Narrow(ref Interval range, Interval implied, double size)
    {
        if (implied.IsEmpty || range.IsEmpty)
            return;
        var next = range.Intersect(
            new(
                implied.Low - 1e-10 * (size + Math.Abs(implied.Low)),
                implied.High + 1e-10 * (size + Math.Abs(implied.High))
            )
        );
        narrowed |= next.Width < 0.999 * range.Width;
        range = next;
    }
}
