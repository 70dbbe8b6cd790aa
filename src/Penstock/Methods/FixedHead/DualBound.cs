using Penstock.Numerics;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// The dual function on the case's own curves, not on their fits. By weak duality it is below the fuel cost of every
/// schedule, for any λ and any γ ≥ 0:
/// <code>
/// Σₜ length·[λₜ·Dₜ + Σᵢ min (Fᵢ(P) − λₜ·wᵢ·P) + Σⱼ min (γⱼ·qⱼ(P) − λₜ·wⱼ·P)] − Σ γ·V.
/// </code>
/// Without losses w = 1. With them, w and D are those of a tangent, which lies under the convex losses and so relaxes
/// the balance if λ ≥ 0.
/// </summary>
internal static class DualBound
{
    // Keeps λ a few units in the last place below a linear cost.
    private const double RoundingMargin = 1e-14;

    public static double At(FixedHeadSystem system, Coordination at)
    {
        var units = system
            .Hydro.Concat(system.Thermal)
            .Select(unit =>
                (
                    Stretches: unit.Input.Stretches(unit.RangeMW).ToArray(),
                    Scale: unit.Reservoir is { } r ? at.WaterValues[r] * system.IndexedCase.VolumePerFlowHour : 1,
                    TopMW: unit.Fit.Curve.MaxMW,
                    Source: unit.LossRow is null
                        ? system.Sources.Length - 1
                        : Array.FindIndex(system.Sources, source => source.LossRow == unit.LossRow)
                )
            )
            .ToArray();

        var bound = -at.WaterValues.Zip(system.Budgets, (gamma, budget) => gamma * budget.High).Sum();
        foreach (var (t, stepH) in system.IndexedCase.StepsH.Index())
        {
            var tangent = PeriodModel.About(system, t, at.PowerMW[t], 0, 0, double.NegativeInfinity);
            var price = at.Prices[t];
            if (system.Losses is not null)
            {
                // Rounding must not lift λ above a linear cost without a limit, which would make the minimum infinite.
                foreach (var (stretches, scale, topMW, source) in units)
                {
                    if (
                        stretches[^1] is ({ High: double.PositiveInfinity }, var last)
                        && tangent.DeliveryFactor[source] > 0
                    )
                        price = Math.Min(
                            price,
                            (1 - RoundingMargin) * scale * last.SlopeAt(topMW) / tangent.DeliveryFactor[source]
                        );
                }

                price = Math.Max(0, price);
            }

            var hourly = price * tangent.DemandMW;
            foreach (var (stretches, scale, _, source) in units)
            {
                var least = double.PositiveInfinity;
                foreach (var (over, polynomial) in stretches)
                    least = Math.Min(least, Least(polynomial, price * tangent.DeliveryFactor[source] / scale, over));
                hourly += scale * least;
            }

            bound += stepH * hourly;
        }

        return bound;
    }

    /// <summary>
    /// A cost that no schedule's fuel exceeds. A dual value above it proves that there is no schedule.
    /// </summary>
    public static double Ceiling(FixedHeadSystem system) =>
        system.IndexedCase.StepsH.Sum()
        * system.Thermal.Sum(unit =>
            double.IsFinite(unit.RangeMW.High)
                ? unit.Input.Stretches(unit.RangeMW).Max(stretch => stretch.Cost.Range(stretch.Over).High)
                : double.PositiveInfinity
        );

    /// <summary>min p(x) − price·x over an interval that may have no upper end.</summary>
    public static double Least(Polynomial p, double price, Interval over)
    {
        var c = p.Coefficients;
        if (p.Degree == 2 && c[2] > 0)
            return Net(over.Clamp((price - c[1]) / (2 * c[2])));
        var atEnds = Math.Min(
            Net(over.Low),
            double.IsFinite(over.High) ? Net(over.High)
                : (p.Degree > 1 ? c[^1] < 0 : p.SlopeAt(0) < price) ? double.NegativeInfinity
                : double.PositiveInfinity
        );
        return p.Degree <= 2
            ? atEnds
            : p.Derivative().Plus(-price).SignChanges(over.Low, over.High).Select(Net).Append(atEnds).Min();

        double Net(double x) => p.At(x) - price * x;
    }
}
