using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Uncertainty;

/// <summary>The outcome of a run of consecutive samples.</summary>
/// <param name="Samples">How many were drawn.</param>
/// <param name="Costs">The total cost of each that has a schedule.</param>
/// <param name="Counters">The sums over those.</param>
internal sealed record Block(int Samples, double[] Costs, Counters Counters);

/// <summary>
/// The first blocks of a batch, added in order, so that even the rounding does not depend on who ran them.
/// </summary>
internal sealed record Tally(CostHistogram Costs, Counters Counters)
{
    public long Blocks { get; set; }

    public long Samples { get; set; }

    public static Tally For(Case @case) => new(new(), Counters.For(@case));

    public void Add(Block block)
    {
        foreach (var cost in block.Costs)
            Costs.Add(cost);
        Counters.Add(block.Counters);
        Blocks++;
        Samples += block.Samples;
    }

    public SimulationReport Report(Case @case)
    {
        var count = Costs.Count;
        if (count == 0)
            return new(Samples) { SamplesWithoutSchedule = Samples };
        return new(Samples)
        {
            SamplesWithoutSchedule = Samples - count,
            Cost = Costs.Summarise(),
            ServiceLevelByPeriod = Spared(
                Enumerable.Range(0, @case.Periods).Select(t => Counters.Short.Max(bus => bus[t]))
            ),
            Buses =
            [
                .. @case.Buses.Select(
                    (bus, b) =>
                        new BusRisk(bus.Name)
                        {
                            ServiceLevelByPeriod = Spared(Counters.Short[b]),
                            UnservedMWh = Counters.UnservedMWh[b] / count,
                        }
                ),
            ],
            Reservoirs =
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) =>
                        new ReservoirRisk(reservoir.Name)
                        {
                            ReliabilityByPeriod = Spared(Counters.Low[r]),
                            BelowMinChance = Confidence.Share(Counters.EverLow[r], count),
                            AboveMaxChance = Confidence.Share(Counters.EverHigh[r], count),
                            BreakChance = Confidence.Share(Counters.EverOutside[r], count),
                            SpillVolume = Counters.Spilt[r] / count,
                        }
                ),
            ],
        };

        ImmutableArray<Estimate> Spared(IEnumerable<double> failures) =>
            [.. failures.Select(failed => Confidence.Share(count - failed, count))];
    }
}
