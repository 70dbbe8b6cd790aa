namespace Penstock.Uncertainty;

/// <summary>
/// The distribution of any number of costs in bounded memory. Each is filed by its distance d from the first, in a
/// bucket that spans a thousandth of d. A bucket stands for the mean of what it holds, so a quantile is off by less
/// than that.
/// </summary>
internal sealed class CostHistogram
{
    private const int MantissaBitsDropped = 42;

    // Keeps a product such as 0.95 × 100 from being rounded up to the next rank.
    private const double RankRounding = 1e-15;

    // The properties are what a checkpoint saves.
    public long Count { get; set; }

    public double Origin { get; set; }

    public double SumOfSquares { get; set; }

    public Dictionary<int, Bucket> Buckets { get; init; } = [];

    public void Add(double cost)
    {
        if (Count++ == 0)
            Origin = cost;
        var d = cost - Origin;
        SumOfSquares += d * d;
        var key = Math.Sign(d) * (int)(BitConverter.DoubleToInt64Bits(Math.Abs(d)) >> MantissaBitsDropped);
        ref var bucket = ref System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(
            Buckets,
            key,
            out _
        );
        bucket = new(bucket.Count + 1, bucket.Sum + d);
    }

    public CostDistribution Summarise()
    {
        Bucket[] rising = [.. Buckets.OrderBy(pair => pair.Key).Select(pair => pair.Value)];
        var mean = rising.Sum(bucket => bucket.Sum) / Count;
        var sd = Math.Sqrt(Math.Max(0, SumOfSquares - Count * mean * mean) / (Count - 1));
        return new()
        {
            Mean = Confidence.Around(Origin + mean, sd / Math.Sqrt(Count)),
            Sd = sd,
            Quantiles = CostDistribution.QuantileLevels.ToDictionary(level => level, Quantile),
            Cvar = CostDistribution.CvarLevels.ToDictionary(level => level, Cvar),
        };

        // The distance with this rank from 1; unbounded if there is no such sample.
        double At(double rank)
        {
            if (rank < 1)
                return double.NegativeInfinity;
            foreach (var bucket in rising)
            {
                if ((rank -= bucket.Count) <= 0)
                    return bucket.Sum / bucket.Count;
            }

            return double.PositiveInfinity;
        }

        double Rank(double level) => Math.Ceiling(level * Count * (1 - RankRounding));

        // The number of samples below a true quantile is binomial, which gives the ranks that enclose it.
        Estimate Quantile(double level)
        {
            var reach = Confidence.Z * Math.Sqrt(Count * level * (1 - level));
            return new(
                Origin + At(Rank(level)),
                Origin + At(Math.Floor(level * Count - reach)),
                Origin + At(Math.Ceiling(level * Count + reach) + 1)
            );
        }

        // CVaR = q + E[(X − q)⁺]/(1 − α) at the α quantile q. To first order, only the mean excess is uncertain.
        Estimate Cvar(double level)
        {
            var q = At(Rank(level));
            double Moment(int power) =>
                rising.Sum(bucket => bucket.Count * Math.Pow(Math.Max(0, bucket.Sum / bucket.Count - q), power))
                / Count;
            var error =
                Rank(level) < Count
                    ? Math.Sqrt(Math.Max(0, Moment(2) - Moment(1) * Moment(1)) / (Count - 1))
                    : double.PositiveInfinity;
            return Confidence.Around(Origin + q + Moment(1) / (1 - level), error / (1 - level));
        }
    }

    internal readonly record struct Bucket(long Count, double Sum);
}
