using BenchmarkDotNet.Attributes;
using Penstock.Cases;
using Penstock.Methods.EquivalentThermal;

namespace Penstock.Benchmarks;

/// <summary>The equivalent of a very large fleet, with all its pieces listed.</summary>
public class EquivalentPlantBenchmarks
{
    private readonly ThermalUnit[] fleet = SyntheticFleet.Make(new(1), 100_000);

    [Benchmark]
    public int Merge() => EquivalentPlant.Of(fleet).Pieces.Length;
}
