using Penstock.Cases;

namespace Penstock.Schedules;

/// <summary>The losses that a schedule causes.</summary>
internal static class TransmissionLosses
{
    /// <summary>By period [MW]; zero in a case without a loss formula.</summary>
    public static double[] Of(Case @case, Schedule schedule) =>
        Array.ConvertAll(SourcesMW(@case, schedule), powerMW => @case.Losses?.LossMW(powerMW) ?? 0);

    /// <summary>The power of each source in the loss formula, by period and then source.</summary>
    public static double[][] SourcesMW(Case @case, Schedule schedule)
    {
        if (@case.Losses is not { } losses)
            return Numerics.Jagged.Of<double>(@case.Periods, 0);
        var powers = schedule.PowersByName();
        return
        [
            .. Enumerable
                .Range(0, @case.Periods)
                .Select(t => losses.Sources.Select(name => powers[name].Sum(power => power[t])).ToArray()),
        ];
    }
}
