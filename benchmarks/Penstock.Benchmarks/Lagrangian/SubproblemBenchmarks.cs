using BenchmarkDotNet.Attributes;
using Penstock.Formats;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Lagrangian;
using Penstock.Methods.Lagrangian.Hydro;

namespace Penstock.Benchmarks.Lagrangian;

/// <summary>
/// The 864 plant subproblems of the synthetic 121-unit example under D1, at its converged multipliers, on one thread
/// and on all.
/// </summary>
[MemoryDiagnoser, MinColumn]
public class SubproblemBenchmarks
{
    private Subproblem[] plants = [];
    private double swing = 1.02;

    public static IEnumerable<int> ThreadCounts => new[] { 1, Environment.ProcessorCount }.Distinct();

    [ParamsSource(nameof(ThreadCounts))]
    public int Threads { get; set; }

    [GlobalSetup]
    public void Converge()
    {
        var parts = new Decomposition(Synthetic(), Strategy.D1);
        var dual = new DualAscent(parts, new());
        do
        {
            dual.Evaluate();
            dual.Advance(1e-5);
        } while (dual.PredictedRise > 1e-5 * dual.Scale);
        plants = [.. parts.Plants.SelectMany(periods => periods)];
    }

    // The price of water swings by 2% from one call to the next, as it might between iterations.
    [Benchmark]
    public void Solve()
    {
        swing = 1 / swing;
        Parallel.For(0, plants.Length, new() { MaxDegreeOfParallelism = Threads }, k =>
        {
            plants[k].Terms[PlantPeriod.Turbined] = new(swing * plants[k].Terms[PlantPeriod.Turbined].Price);
            plants[k].Solve();
        });
    }

    [Benchmark]
    public void Certify() =>
        Parallel.For(0, plants.Length, new() { MaxDegreeOfParallelism = Threads }, k =>
            plants[k].Certify(0, CancellationToken.None)
        );

    internal static Problem Synthetic()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Penstock.slnx")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("Run the benchmarks inside the checkout.");
        return new(
            new(CaseReader.Read(Path.Combine(folder.FullName, "examples", "synthetic-121.yaml")).GetCaseOrThrow())
        );
    }
}
