using BenchmarkDotNet.Attributes;
using Penstock.Methods.Lagrangian.Hydro;
using Penstock.Numerics;

namespace Penstock.Benchmarks.Lagrangian;

/// <summary>
/// A unit's power at every setting of its table, for the starting points and for the certificate: one at a time, and a
/// vector at a time.
/// </summary>
[MemoryDiagnoser, MinColumn]
public class PolynomialBenchmarks
{
    private readonly Zone zone = new Powerhouse(SubproblemBenchmarks.Synthetic(), 6).Zones[0];
    private Polynomial[] polynomials = [];
    private double[] powers = [];
    private double headM;

    [Params(false, true)]
    public bool Fine { get; set; }

    private UnitTable Table => Fine ? zone.Fine : zone.Coarse;

    [GlobalSetup]
    public void Tabulate() =>
        (polynomials, powers, headM) = (
            [.. Table.Settings.Select(zone.Turbine.Output.Whole.AtX)],
            new double[Table.Settings.Length],
            zone.Heads.Middle
        );

    [Benchmark(Baseline = true)]
    public void Scalar()
    {
        for (var k = 0; k < powers.Length; k++)
            powers[k] = polynomials[k].At(headM);
    }

    [Benchmark]
    public void Vectorised() => Table.PowersMW(headM, powers);
}
