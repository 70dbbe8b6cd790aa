using MathNet.Numerics.Statistics;
using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Reports.Pages;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Reports;

/// <summary>
/// The spread of demand, inflows and volumes. A simulation keeps no paths, so its first samples are drawn again.
/// </summary>
internal sealed class Fans
{
    private const int MostSamples = 2000,
        LeastSamples = 100,
        MostValues = 10_000_000;

    // By sample and then period; inflows and volumes first by reservoir.
    private readonly List<double[]> demand = [];
    private readonly List<double[]>[] inflows,
        volumes;

    public Fans(IndexedCase indexedCase, Case @case, Schedule? schedule, long samples, int seed)
    {
        Samples = (int)
            Math.Min(
                samples,
                Math.Clamp(MostValues / (@case.Periods * (1L + 2 * @case.Reservoirs.Length)), LeastSamples, MostSamples)
            );
        inflows = [.. @case.Reservoirs.Select(_ => new List<double[]>())];
        volumes = [.. @case.Reservoirs.Select(_ => new List<double[]>())];
        var scenario = new Scenario(@case, new(@case));
        var counters = Counters.For(@case);
        var river = schedule is null ? null : new RiverReplay(indexedCase, schedule);
        for (var sample = 0; sample < Samples; sample++)
        {
            scenario.Draw(new RandomStream(seed, sample));
            river?.Run(scenario.Inflow, counters);
            demand.Add([.. Enumerable.Range(0, @case.Periods).Select(t => scenario.DemandMW.Sum(bus => bus[t]))]);
            for (var r = 0; r < inflows.Length; r++)
            {
                inflows[r].Add([.. scenario.Inflow[r]]);
                if (river is not null)
                    volumes[r].Add([@case.Reservoirs[r].InitialVolume, .. river.Volume[r]]);
            }
        }
    }

    public int Samples { get; }

    public Trace[] Demand() => Fan(demand);

    public Trace[] Inflow(int reservoir) => Fan(inflows[reservoir]);

    /// <summary>Only for a schedule that is replayed.</summary>
    public Trace[] Volume(int reservoir) => Fan(volumes[reservoir]);

    private static Trace[] Fan(List<double[]> paths)
    {
        double[][] sorted = [.. paths[0].Select((_, t) => paths.Select(path => path[t]).Order().ToArray())];
        return
        [
            .. ((int[])[5, 25, 75, 95]).Select(percent => new Trace($"{percent}%", Mark.Fan, At(percent))),
            new("Median", Mark.Line, At(50)) { Colour = Palette.Blue },
        ];

        double[] At(int percent) =>
            Array.ConvertAll(sorted, values => SortedArrayStatistics.Percentile(values, percent));
    }
}
