using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using Penstock.Numerics;

namespace Penstock.Cases.Inflows;

/// <summary>
/// Turns each reservoir's reliability into plain limits. With releases as scheduled, the true volume is the scheduled
/// one plus D(t) = Σ_{s≤t} k·Δ(s)·(inflow(s) − mean(s)), which no decision changes. So P(volume ≥ min) ≥ β is the same
/// as scheduled volume ≥ min − (the 1 − β quantile of D(t)). An ensemble gives that quantile exactly. Sums of the other
/// distributions have no closed form, so theirs comes from fixed paths: the same for every method, seed and audit.
/// </summary>
internal static class Reliability
{
    /// <summary>The level reached has a standard error of √(β·(1 − β)/paths): 0.0004 at 0.95.</summary>
    private const int Paths = 1 << 18;

    private static readonly ConditionalWeakTable<Case, Case> Known = [];

    /// <summary>The case with its minimum volumes raised, and no reliability left to honour.</summary>
    public static Case AsLimits(Case @case) =>
        @case.Reservoirs.All(reservoir => reservoir.Reliability is null) ? @case : Known.GetValue(@case, Raise);

    private static Case Raise(Case @case)
    {
        var model = new InflowModel(@case);
        return @case with
        {
            Reservoirs = [.. @case.Reservoirs.Select((reservoir, r) => Raise(@case, model, reservoir, r))],
        };
    }

    private static Reservoir Raise(Case @case, InflowModel model, Reservoir reservoir, int r)
    {
        if (reservoir is not { Reliability: { } level, RandomInflow: { } inflow })
            return reservoir with { Reliability = null };
        var count = inflow.Family is null ? inflow.Series.Length : Paths;
        var scores = new double[count];
        var deviations = new double[count];
        var margins = new double[@case.Periods];

        // Samples count from 0, so none of them shares this stream.
        var random = new RandomStream(0, -1);
        for (var t = 0; t < margins.Length; t++)
        {
            var perFlow = @case.StepH[t] * @case.Units.VolumePerFlowHour;
            var mean = inflow.Mean[t];
            for (var i = 0; i < count; i++)
                deviations[i] +=
                    perFlow
                    * (
                        (inflow.Family is null ? inflow.Series[i][t] : model.Step(r, t, ref scores[i], random.Normal()))
                        - mean
                    );

            // At most ⌊(1 − β)·count⌋ paths may fall short. The limit also holds at the mean, so it is never lowered.
            var failures = Math.Min(count - 1, (int)((1 - level[t]) * count + 1e-9));
            margins[t] = Math.Max(0, -ArrayStatistics.OrderStatisticInplace([.. deviations], failures + 1));
        }

        return reservoir with
        {
            Reliability = null,
            MinVolume = [.. margins.Select((margin, t) => reservoir.MinVolume[t] + margin)],
            MinFinalVolume = reservoir.MinFinalVolume + margins[^1],
        };
    }
}
