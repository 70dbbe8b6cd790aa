using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Benchmarks;

/// <summary>Synthetic thermal units that always run, each with its own limits and quadratic cost.</summary>
internal static class SyntheticFleet
{
    public static ThermalUnit[] Make(Random random, int count) =>
        [
            .. Enumerable
                .Range(1, count)
                .Select(i => new ThermalUnit
                {
                    Name = $"T{i}",
                    MustRun = true,
                    MinMW = 10 + 40 * random.NextDouble(),
                    MaxMW = 150 + 250 * random.NextDouble(),
                    Cost = CostCurve.FromPolynomial(
                        100 + 400 * random.NextDouble(),
                        10 + 30 * random.NextDouble(),
                        0.002 + 0.02 * random.NextDouble()
                    ),
                }),
        ];
}
