namespace Penstock.Physics;

/// <summary>
/// Water on its way down a reach. A flow is constant within its period; the arrival is that flow
/// shifted by the travel time and averaged over the receiving period.
/// </summary>
internal sealed class RiverDelay
{
    private const double NegligibleH = 1e-12;

    private readonly (int Period, double Share)[][] sources;
    private readonly double[] fromThePast;

    /// <param name="stepsH">The length of each period.</param>
    /// <param name="travelH">The travel time.</param>
    /// <param name="pastFlow">Flow before the start, in steps as long as the first period, latest last. Its first value holds for all earlier time.</param>
    public RiverDelay(IReadOnlyList<double> stepsH, double travelH, IReadOnlyList<double> pastFlow)
    {
        var starts = new double[stepsH.Count + 1];
        for (var t = 0; t < stepsH.Count; t++) starts[t + 1] = starts[t] + stepsH[t];
        sources = new (int, double)[stepsH.Count][];
        fromThePast = new double[stepsH.Count];
        var first = 0;
        for (var t = 0; t < stepsH.Count; t++)
        {
            var (from, to, length) = (starts[t] - travelH, starts[t + 1] - travelH, stepsH[t]);
            double Share(double left, double right) => Math.Min(right, to) - Math.Max(left, from) is var overlap and > NegligibleH ? overlap / length : 0;

            for (var back = 0; from < 0 && back < pastFlow.Count; back++)
            {
                var left = back == pastFlow.Count - 1 ? double.NegativeInfinity : -(back + 1) * stepsH[0];
                fromThePast[t] += Share(left, -back * stepsH[0]) * pastFlow[^(back + 1)];
            }

            while (first < t && starts[first + 1] <= from) first++;
            List<(int, double)> shares = [];
            for (var k = first; k <= t && starts[k] < to; k++)
            {
                if (Share(starts[k], starts[k + 1]) is var share and > 0) shares.Add((k, share));
            }

            sources[t] = [.. shares];
        }
    }

    /// <summary>The periods whose flow arrives in this one, each with its share of the mean arrival.</summary>
    public ReadOnlySpan<(int Period, double Share)> Sources(int period) => sources[period];

    /// <summary>The part of the mean arrival that left before the start.</summary>
    public double FromThePast(int period) => fromThePast[period];

    public double Arrival(int period, IReadOnlyList<double> flow)
    {
        var arrival = fromThePast[period];
        foreach (var (source, share) in sources[period]) arrival += share * flow[source];
        return arrival;
    }
}
