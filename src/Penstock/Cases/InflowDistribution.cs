using Penstock.Cases.Inflows;

namespace Penstock.Cases;

/// <summary>
/// A reservoir's own inflow as a random series, in the case's flow unit. <see cref="CaseValidator"/> checks the
/// parameters.
/// </summary>
public sealed class InflowDistribution
{
    internal InflowDistribution(Family? family, params Series[] series) => (Family, Series) = (family, series);

    /// <summary>Null for an ensemble.</summary>
    internal Family? Family { get; }

    /// <summary>The family's parameters, or the ensemble's members.</summary>
    internal Series[] Series { get; }

    /// <summary>The number of periods that every list covers; 1 if there are only numbers.</summary>
    internal int Length =>
        Series.Where(series => !series.IsConstant).Select(series => series.Count()).DefaultIfEmpty(1).Min();

    internal Series Mean =>
        field ??= Series.All(series => series.IsConstant)
            ? MeanIn(0)
            : Cases.Series.FromValues([.. Enumerable.Range(0, Length).Select(MeanIn)]);

    /// <summary>A normal inflow, which may be negative.</summary>
    public static InflowDistribution Normal(Series mean, Series sd) => new(Family.Normal, mean, sd);

    /// <summary>A lognormal inflow, by the mean and standard deviation of the inflow itself.</summary>
    public static InflowDistribution Lognormal(Series mean, Series sd) => new(Family.Lognormal, mean, sd);

    /// <summary>A gamma inflow, whose mean is shape × scale.</summary>
    public static InflowDistribution Gamma(Series shape, Series scale) => new(Family.Gamma, shape, scale);

    /// <summary>
    /// A log-Pearson III inflow, by the mean, standard deviation and skew of its logarithm to base 10.
    /// </summary>
    public static InflowDistribution LogPearson3(Series logMean, Series logSd, Series logSkew) =>
        new(Family.LogPearson3, logMean, logSd, logSkew);

    /// <summary>A Gumbel inflow, for maxima.</summary>
    public static InflowDistribution Gumbel(Series location, Series scale) => new(Family.Gumbel, location, scale);

    /// <summary>A generalised extreme value inflow. A positive shape gives a heavy upper tail.</summary>
    public static InflowDistribution Gev(Series location, Series scale, Series shape) =>
        new(Family.Gev, location, scale, shape);

    /// <summary>
    /// Equally likely series. A sample takes the member with the same number from every ensemble of the case.
    /// </summary>
    public static InflowDistribution Ensemble(IEnumerable<Series> members) => new(null, [.. members]);

    internal double[] ValuesIn(int period) => Array.ConvertAll(Series, series => series[period]);

    private double MeanIn(int period) => Family?.Mean(ValuesIn(period)) ?? ValuesIn(period).Sum() / Series.Length;
}
