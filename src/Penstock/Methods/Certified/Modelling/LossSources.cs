using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>A loss formula with its sources found in the case, and what it implies for the size of things.</summary>
internal sealed class LossSources(Case @case, LossFormula formula)
{
    private readonly (int Thermal, int Plant, int Renewable)[] places =
    [
        .. formula.Sources.Select(name =>
            (
                @case.ThermalUnits.Select(unit => unit.Name).ToList().IndexOf(name),
                @case.HydroPlants.Select(plant => plant.Name).ToList().IndexOf(name),
                @case.Renewables.Select(unit => unit.Name).ToList().IndexOf(name)
            )
        ),
    ];

    private readonly double least = formula.LeastEigenvalue();

    /// <summary>Something of each source, from functions of a place in each of the case's three lists.</summary>
    public T[] Each<T>(Func<int, T> thermal, Func<int, T> plant, Func<int, T> renewable) =>
        Array.ConvertAll(places, place => place.Thermal >= 0 ? thermal(place.Thermal)
            : place.Plant >= 0 ? plant(place.Plant)
            : renewable(place.Renewable));

    /// <summary>
    /// No source gives more than this, because the loss would outgrow the supply: λ·|P|² ≤ PᵀBP ≤ |1 − b0|·|P| + others
    /// − b00, with λ the least eigenvalue of B. Infinite if that is zero.
    /// </summary>
    /// <param name="othersMW">The most that all but the sources give.</param>
    public double RadiusMW(double othersMW)
    {
        var slope = Math.Sqrt(places.Select((_, i) => 1 - formula.Linear(i)).Sum(net => net * net));
        return least > 1e-12
            ? 1.01 * (slope + Math.Sqrt(slope * slope + 4 * least * Math.Max(0, othersMW - formula.B00))) / (2 * least)
            : double.PositiveInfinity;
    }

    /// <summary>The loss is no larger than this, either way, while each source is within these limits.</summary>
    public double MagnitudeMW(double[] mostMW) =>
        !mostMW.All(double.IsFinite)
            ? double.PositiveInfinity
            : Math.Abs(formula.B00)
                + mostMW
                    .Select(
                        (most, i) =>
                            most
                            * (
                                Math.Abs(formula.Linear(i))
                                + formula.B[i].Zip(mostMW, (b, other) => Math.Abs(b) * other).Sum()
                            )
                    )
                    .Sum();
}
