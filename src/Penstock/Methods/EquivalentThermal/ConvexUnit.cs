using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.EquivalentThermal;

/// <summary>A running unit as the equivalent plant sees it: limits of power, and a convex cost per hour.</summary>
public sealed class ConvexUnit
{
    // The step of a central difference, as a share of the range: near the cube root of double precision.
    private const double DifferenceStep = 1e-6;

    private readonly Func<double, ConvexFit> fit;

    private ConvexUnit(string name, Func<double, ConvexFit> fit)
    {
        Name = name;
        this.fit = fit;
    }

    /// <summary>What messages call the unit.</summary>
    public string Name { get; }

    /// <summary>A thermal unit's limits and cost curve. Its starts, ramps and spells play no part.</summary>
    /// <exception cref="ArgumentException">The limits are reversed, or a number is not finite.</exception>
    /// <exception cref="UnsupportedCaseException">
    /// The unit draws on a fuel contract, or has outages, derating or fixed periods.
    /// </exception>
    public static ConvexUnit From(ThermalUnit unit)
    {
        ArgumentNullException.ThrowIfNull(unit);
        if (
            !(
                double.IsFinite(unit.MinMW)
                && unit.MinMW <= unit.MaxMW
                && unit.Cost.Pieces.All(piece => piece.Cost.Coefficients.All(double.IsFinite))
            )
        )
            throw new ArgumentException(
                $"{Words.Quote(unit.Name)} needs finite cost coefficients, and a finite MinMW that is at most "
                    + "its MaxMW.",
                nameof(unit)
            );
        if (unit.Fuel is not null)
            throw new UnsupportedCaseException([
                new()
                {
                    Component = "thermal_units",
                    Item = unit.Name,
                    Field = "fuel",
                    Message =
                        "the equivalent plant cannot honour a fuel contract. State the fuel's cost in cost instead.",
                },
            ]);
        UnsupportedCaseException.ThrowIfAny([
            .. Scope
                .ByPeriod(unit)
                .Select(feature => new InputProblem
                {
                    Component = "thermal_units",
                    Item = unit.Name,
                    Field = feature.Key,
                    Message =
                        "the equivalent plant is the same in every period, so it cannot honour "
                        + $"{feature.Name}. Remove the key.",
                }),
        ]);
        return new(unit.Name, tolerance => ConvexFit.Of(unit.Cost, new(unit.MinMW, unit.MaxMW), tolerance));
    }

    /// <summary>A unit with any convex cost. The functions are called only within the limits.</summary>
    /// <param name="name">What messages call the unit.</param>
    /// <param name="minMW">The minimum power.</param>
    /// <param name="maxMW">The maximum power, which must be finite.</param>
    /// <param name="cost">The cost per hour at a power.</param>
    /// <param name="marginalCost">Its derivative. Without it, differences of the cost are used.</param>
    /// <exception cref="ArgumentException">The limits are reversed or not finite.</exception>
    public static ConvexUnit FromFunction(
        string name,
        double minMW,
        double maxMW,
        Func<double, double> cost,
        Func<double, double>? marginalCost = null
    )
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(cost);
        var limits = new Interval(minMW, maxMW);
        if (!double.IsFinite(limits.Width) || limits.IsEmpty)
            throw new ArgumentException(
                $"{Words.Quote(name)} needs finite limits, the lower one first.",
                nameof(maxMW)
            );
        return new(name, tolerance => ConvexFit.Of(cost, marginalCost ?? Difference, limits, tolerance));

        double Difference(double mw)
        {
            var near = new Interval(mw, mw).Widened(DifferenceStep * limits.Width).Intersect(limits);
            return (cost(near.High) - cost(near.Low)) / near.Width;
        }
    }

    internal ConvexFit Fit(double tolerance) => fit(tolerance);
}
