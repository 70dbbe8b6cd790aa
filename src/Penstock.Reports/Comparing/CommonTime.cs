using Penstock.Cases;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Comparing;

/// <summary>
/// One time axis for results with different periods. They are laid by their dates if all have dates and overlap the
/// first, and otherwise each from its own start.
/// </summary>
internal sealed class CommonTime
{
    // Edges fall on whole seconds, so hours with this many decimals tell them apart.
    private const int HourDecimals = 5;

    private readonly Dictionary<Digest, double[]> edges;

    public CommonTime(Digest[] results)
    {
        var first = results[0];
        double? FromFirstH(Digest result) => (result.Start?.Moment - first.Start?.Moment)?.TotalHours;
        var isDated = results.All(result =>
            FromFirstH(result) < first.StepsH.Sum() && FromFirstH(result) > -result.StepsH.Sum()
        );
        var originH = isDated ? results.Min(FromFirstH)!.Value : 0;
        edges = results.ToDictionary(
            result => result,
            result =>
                Array.ConvertAll(Outcome.RunningTotal(result.StepsH), hours =>
                    Math.Round(hours + (isDated ? FromFirstH(result)!.Value - originH : 0), HourDecimals)
                )
        );
        Hours = [.. edges.Values.SelectMany(own => own).Distinct().Order()];
        if (!isDated)
            return;
        var zone = results.Select(result => result.Start!.TimeZone).FirstOrDefault(name => name is not null);
        Clock = WallClock.Of(
            new Case
            {
                Periods = Hours.Length - 1,
                StepH = [.. Hours.Zip(Hours.Skip(1), (from, to) => to - from)],
                Start = new(first.Start!.Moment.AddHours(originH), zone),
                Buses = [],
            }
        );
    }

    /// <summary>Every edge of any result's periods.</summary>
    public double[] Hours { get; }

    public WallClock? Clock { get; }

    /// <summary>A result's values by period, on the common periods. Outside its horizon they are NaN.</summary>
    public double[] Steps(Digest result, double[] values) =>
        [
            .. Hours
                .SkipLast(1)
                .Select(hour =>
                    PeriodAt(result, hour) is var t && t >= 0 && t < values.Length ? values[t] : double.NaN
                ),
        ];

    /// <summary>The same for values at the edges, between which it runs straight.</summary>
    public double[] Line(Digest result, double[] values)
    {
        var own = edges[result];
        return Array.ConvertAll(Hours, hour => PeriodAt(result, hour) switch
            {
                < 0 => double.NaN,
                var t when own[t] == hour => values[t],
                var t when t + 1 == own.Length => double.NaN,
                var t => double.Lerp(values[t], values[t + 1], (hour - own[t]) / (own[t + 1] - own[t])),
            });
    }

    // The last edge that is not after this hour.
    private int PeriodAt(Digest result, double hour) =>
        Array.BinarySearch(edges[result], hour) is var at && at >= 0 ? at : ~at - 1;
}
