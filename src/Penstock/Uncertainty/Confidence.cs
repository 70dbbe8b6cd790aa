using MathNet.Numerics.Distributions;

namespace Penstock.Uncertainty;

/// <summary>95% confidence intervals.</summary>
internal static class Confidence
{
    public static double Z { get; } = Normal.InvCDF(0, 1, 0.975);

    public static Estimate Around(double value, double standardError) =>
        new(value, value - Z * standardError, value + Z * standardError);

    /// <summary>Wilson's interval, which keeps a width when an event was never seen.</summary>
    public static Estimate Share(double events, double samples)
    {
        var centre = events + Z * Z / 2;
        var reach = Z * Math.Sqrt(events * (samples - events) / samples + Z * Z / 4);
        return new(
            events / samples,
            events == 0 ? 0 : (centre - reach) / (samples + Z * Z),
            events == samples ? 1 : (centre + reach) / (samples + Z * Z)
        );
    }
}
