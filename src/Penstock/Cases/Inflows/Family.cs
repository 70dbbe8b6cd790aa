using MathNet.Numerics;
using Penstock.Numerics;

namespace Penstock.Cases.Inflows;

/// <summary>A family of distributions for the inflow in one period.</summary>
/// <param name="Name">Its name in a case file.</param>
/// <param name="Keys">The names of its parameters.</param>
/// <param name="Fault">The first parameter that is out of range, and why; null if there is none. Silent on NaN.</param>
/// <param name="Mean">The mean.</param>
/// <param name="Quantile">
/// The inverse transform F⁻¹(Φ(z)) over the normal score z, given a source of gamma quantiles by shape.
/// </param>
internal sealed record Family(
    string Name,
    string[] Keys,
    Func<double[], (int Parameter, string Reason)?> Fault,
    Func<double[], double> Mean,
    Func<double[], Func<double, GammaQuantiles>, Func<double, double>> Quantile
)
{
    private const string Negative = "must not be negative";

    // A skew or a shape this small is taken for zero, where the general formulas cancel.
    private const double Negligible = 1e-6;

    public static Family Normal { get; } =
        new("normal", ["mean", "sd"], p => p[1] < 0 ? (1, Negative) : null, p => p[0], (p, _) => z => p[0] + p[1] * z);

    // ln Q is normal with variance σ² = ln(1 + (sd/mean)²) and mean ln(mean) − σ²/2.
    public static Family Lognormal { get; } =
        new(
            "lognormal",
            ["mean", "sd"],
            p =>
                p[0] <= 0 ? (0, "must be above zero")
                : p[1] < 0 ? (1, Negative)
                : null,
            p => p[0],
            (p, _) =>
            {
                var sigma = Math.Sqrt(Math.Log(1 + Math.Pow(p[1] / p[0], 2)));
                return z => p[0] * Math.Exp(sigma * (z - sigma / 2));
            }
        );

    public static Family Gamma { get; } =
        new(
            "gamma",
            ["shape", "scale"],
            p =>
                p[0] < 0.01 ? (0, "must be at least 0.01")
                : p[1] < 0 ? (1, Negative)
                : null,
            p => p[0] * p[1],
            (p, gamma) =>
            {
                var (standard, scale) = (gamma(p[0]), p[1]);
                return z => scale * Math.Exp(standard.LogAt(z));
            }
        );

    // log₁₀ Q = m + s·K, with K = (G − a)·γ/2 for skew γ, and G gamma of shape a = 4/γ².
    // With c = s·ln 10 and b = c·γ/2, G's moment generating function gives E Q = 10ᵐ·exp(−a·(b + ln(1 − b))) for b < 1.
    public static Family LogPearson3 { get; } =
        new(
            "log-pearson-3",
            ["log_mean", "log_sd", "log_skew"],
            p =>
                p[1] < 0 ? (1, Negative)
                : Math.Abs(p[2]) > 9 ? (2, "must be from -9 to 9")
                : p[1] * Constants.Ln10 * p[2] >= 2
                    ? (2, "makes the mean infinite. Keep log_sd times log_skew below 0.868")
                : null,
            p =>
            {
                var c = p[1] * Constants.Ln10;
                var b = c * p[2] / 2;
                return Math.Pow(10, p[0])
                    * Math.Exp(c * c * (Math.Abs(b) < 1e-4 ? 0.5 + b / 3 : -(b + Math.Log(1 - b)) / (b * b)));
            },
            (p, gamma) =>
            {
                if (Math.Abs(p[2]) < Negligible)
                    return z => double.Exp10(p[0] + p[1] * z);
                var a = 4 / (p[2] * p[2]);
                var standard = gamma(a);
                return z => double.Exp10(p[0] + p[1] * (Math.Exp(standard.LogAt(Math.Sign(p[2]) * z)) - a) * p[2] / 2);
            }
        );

    // Q = μ − σ·ln(−ln u), and −ln Φ(z) is the gamma quantile of shape 1 at −z.
    public static Family Gumbel { get; } =
        new(
            "gumbel",
            ["location", "scale"],
            p => p[1] < 0 ? (1, Negative) : null,
            p => p[0] + p[1] * Constants.EulerMascheroni,
            (p, gamma) =>
            {
                var exponential = gamma(1);
                return z => p[0] - p[1] * exponential.LogAt(-z);
            }
        );

    // Q = μ + σ·((−ln u)^−ξ − 1)/ξ, with mean μ + σ·(Γ(1 − ξ) − 1)/ξ for ξ < 1.
    public static Family Gev { get; } =
        new(
            "gev",
            ["location", "scale", "shape"],
            p =>
                p[1] < 0 ? (1, Negative)
                : p[2] >= 1 ? (2, "makes the mean infinite. Keep it below 1")
                : null,
            p =>
                Math.Abs(p[2]) < Negligible
                    ? Gumbel.Mean(p)
                    : p[0] + p[1] * (SpecialFunctions.Gamma(1 - p[2]) - 1) / p[2],
            (p, gamma) =>
            {
                if (Math.Abs(p[2]) < Negligible)
                    return Gumbel.Quantile(p, gamma);
                var exponential = gamma(1);
                return z => p[0] + p[1] * (Math.Exp(-p[2] * exponential.LogAt(-z)) - 1) / p[2];
            }
        );

    public static Family[] All { get; } = [Normal, Lognormal, Gamma, LogPearson3, Gumbel, Gev];
}
