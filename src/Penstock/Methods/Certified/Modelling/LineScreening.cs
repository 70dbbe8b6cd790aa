using System.Collections.Concurrent;
using Penstock.Cases;
using Penstock.Grid;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Picks the overloaded lines that need a row. Lines in series or side by side overload together, and one row relieves
/// them all. So the worst is relieved by the least redispatch, and only what is still overloaded then counts.
/// </summary>
internal sealed class LineScreening(IndexedCase indexedCase, DcNetwork network)
{
    // In each period and round.
    private const int MaxPicks = 60;

    // Load is shed only as a last resort, so it counts this much less than a generator of its size.
    private const double LoadShare = 0.01;

    // By the place of a line: the change in every flow, for one MW more on that line.
    private readonly ConcurrentDictionary<int, float[]> responses = [];

    // By bus: how much of a redispatch it takes.
    private double[] Weights => field ??= FindWeights();

    // By period and place.
    private Interval[][] LimitsMW =>
        field ??= [
            .. Enumerable
                .Range(0, indexedCase.Periods)
                .Select(t => Array.ConvertAll(network.Lines, line => indexedCase.Stated.Lines[line].FlowLimitsMW(t))),
        ];

    /// <summary>The lines that pass a share of their limits by more than a margin.</summary>
    /// <returns>Each with its place among <see cref="DcNetwork.Lines"/>, and its flow less what it passes.</returns>
    public List<(int Place, double ExcessMW)> Beyond(double share, double marginMW, int period, double[] flowsMW)
    {
        List<(int, double)> beyond = [];
        var limitsMW = LimitsMW[period];
        for (var place = 0; place < flowsMW.Length; place++)
        {
            var (flowMW, low, high) = (flowsMW[place], share * limitsMW[place].Low, share * limitsMW[place].High);
            if (flowMW - high > marginMW || low - flowMW > marginMW)
                beyond.Add((place, flowMW - Math.Clamp(flowMW, low, high)));
        }

        return beyond;
    }

    /// <param name="overloads">From <see cref="Beyond"/>.</param>
    /// <returns>The places of those that need a row, the worst first.</returns>
    public List<int> Pick(List<(int Place, double ExcessMW)> overloads)
    {
        List<int> picked = [];
        var left = overloads;
        while (left.Count > 0 && picked.Count < MaxPicks)
        {
            var worst = left.MaxBy(line => Math.Abs(line.ExcessMW));
            picked.Add(worst.Place);
            var response = responses.GetOrAdd(worst.Place, ResponseTo);
            left =
            [
                .. from line in left
                let excessMW = line.ExcessMW - response[line.Place] * worst.ExcessMW
                where line.Place != worst.Place && excessMW / line.ExcessMW > 1e-3
                select (line.Place, excessMW),
            ];
        }

        return picked;
    }

    // The redispatch that minimises Σ Δ²/weight is Δ = weight·(shift factor − the island's weighted mean of them).
    private float[] ResponseTo(int place)
    {
        var factors = network.ShiftFactors(network.Lines[place]);
        var change = new double[Weights.Length];
        if (factors.Length == 0)
            return new float[network.Lines.Length];

        var island = network.Islands[network.IslandOf[factors[0].Bus]];
        var mean = factors.Sum(shift => Weights[shift.Bus] * shift.Factor) / island.Sum(bus => Weights[bus]);
        foreach (var bus in island)
            change[bus] = -Weights[bus] * mean;
        foreach (var (bus, factor) in factors)
            change[bus] += Weights[bus] * factor;

        var flows = network.Flows(change);
        return Array.ConvertAll(flows, flow => flows[place] > 0 ? (float)(flow / flows[place]) : 0);
    }

    private double[] FindWeights()
    {
        var @case = indexedCase.Case;
        var peakMW = @case.Buses.Sum(bus => bus.DemandMW.Max(Math.Abs)) is > 0 and var peak ? peak : 1;
        double[] weights = [.. @case.Buses.Select(bus => LoadShare * bus.DemandMW.Max(Math.Abs) + 1e-9 * peakMW)];
        void Add(string bus, double sizeMW) => weights[indexedCase.BusAt(bus)] += Math.Min(sizeMW, peakMW);
        foreach (var unit in @case.ThermalUnits)
            Add(unit.Bus, unit.MaxMW);
        foreach (var plant in @case.HydroPlants)
            Add(plant.Bus, plant.Units.Sum(group => group.Count * group.MaxMW));
        foreach (var market in @case.Markets)
            Add(market.Bus, market.MaxBuyMW.Max() + market.MaxSellMW.Max());
        return weights;
    }
}
