using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Tests.Methods.EquivalentThermal;

/// <summary>Seeded synthetic convex units. Slopes are integer variables, so that ties are common.</summary>
internal static class RandomFleets
{
    public static ThermalUnit[] Fleet(Random random, int count) =>
        [.. Enumerable.Range(1, count).Select(i => Unit(random, $"T{i}"))];

    private static ThermalUnit Unit(Random random, string name)
    {
        var min = random.Next(3) * 10.0;
        var (mw, cost, slope) = (min, 100.0 * random.Next(1, 9), (double)random.Next(8, 14));
        List<CostPiece> pieces = [];
        for (var left = random.Next(1, 4); left > 0; left--)
        {
            var (width, c2) = (
                random.Next(10, 90),
                random.Next(6) switch
                {
                    < 2 => 0,
                    2 => 1e-15,
                    _ => 0.002 + 0.03 * random.NextDouble(),
                }
            );
            pieces.Add(new(mw, new(cost - slope * mw + c2 * mw * mw, slope - 2 * c2 * mw, c2)));
            (mw, cost, slope) = (
                mw + width,
                cost + slope * width + c2 * width * width,
                slope + 2 * c2 * width + random.Next(3)
            );
        }

        var max = random.Next(10) switch
        {
            0 => min,
            < 3 => double.PositiveInfinity,
            _ => mw,
        };
        return new()
        {
            Name = name,
            MustRun = true,
            MinMW = min,
            MaxMW = max,
            Cost = CostCurve.FromPieces(pieces),
        };
    }
}
