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
    private readonly (int Period, double Hours)[] unarrived;

    /// <param name="stepsH">The length of each period.</param>
    /// <param name="travelH">The travel time.</param>
    /// <param name="past">The flow before the start.</param>
    public RiverDelay(IReadOnlyList<double> stepsH, double travelH, PastFlow past)
    {
        var starts = new double[stepsH.Count + 1];
        for (var t = 0; t < stepsH.Count; t++)
            starts[t + 1] = starts[t] + stepsH[t];
        sources = new (int, double)[stepsH.Count][];
        fromThePast = new double[stepsH.Count];
        var first = 0;
        for (var t = 0; t < stepsH.Count; t++)
        {
            var (from, to) = (starts[t] - travelH, starts[t + 1] - travelH);
            fromThePast[t] = PastFlowHours(from, to, stepsH[t]);
            while (first < t && starts[first + 1] <= from)
                first++;
            List<(int, double)> shares = [];
            for (var k = first; k <= t && starts[k] < to; k++)
            {
                if (Overlap(starts[k], starts[k + 1], from, to) / stepsH[t] is var share and > 0)
                    shares.Add((k, share));
            }

            sources[t] = [.. shares];
        }

        var end = starts[^1];
        unarrived =
        [
            .. Enumerable
                .Range(first, stepsH.Count - first)
                .Select(k => (k, Hours: Overlap(starts[k], starts[k + 1], end - travelH, end)))
                .Where(late => late.Hours > 0),
        ];
        OnItsWayAtStart = PastFlowHours(-travelH, 0);
        UnarrivedFromThePast = PastFlowHours(end - travelH, 0);

        double PastFlowHours(double from, double to, double per = 1) =>
            from < 0
                ? past.Backwards()
                    .TakeWhile(step => step.ToH > from)
                    .Sum(step => Overlap(step.FromH, step.ToH, from, to) / per * step.Flow)
                : 0;
    }

    /// <summary>The water on its way at the start, as flow × hours.</summary>
    public double OnItsWayAtStart { get; }

    /// <summary>The part of it that is still on its way at the end.</summary>
    public double UnarrivedFromThePast { get; }

    /// <summary>
    /// The periods whose flow has not all arrived by the end, each with the hours of it that have not.
    /// </summary>
    public ReadOnlySpan<(int Period, double Hours)> Unarrived => unarrived;

    /// <summary>The periods whose flow arrives in this one, each with its share of the mean arrival.</summary>
    public ReadOnlySpan<(int Period, double Share)> Sources(int period) => sources[period];

    /// <summary>The part of the mean arrival that left before the start.</summary>
    public double FromThePast(int period) => fromThePast[period];

    public double Arrival(int period, IReadOnlyList<double> flow)
    {
        var arrival = fromThePast[period];
        foreach (var (source, share) in sources[period])
            arrival += share * flow[source];
        return arrival;
    }

    /// <summary>The water on its way at the end, as flow × hours.</summary>
    public double OnItsWayAtEnd(IReadOnlyList<double> flow)
    {
        var water = UnarrivedFromThePast;
        foreach (var (source, hours) in unarrived)
            water += hours * flow[source];
        return water;
    }

    private static double Overlap(double left, double right, double from, double to) =>
        Math.Min(right, to) - Math.Max(left, from) is var hours and > NegligibleH ? hours : 0;
}
