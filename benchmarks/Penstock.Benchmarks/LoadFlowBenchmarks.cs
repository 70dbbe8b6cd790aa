using BenchmarkDotNet.Attributes;
using Penstock.Formats.Matpower;
using Penstock.Grid;

namespace Penstock.Benchmarks;

/// <summary>
/// The load flow of MATPOWER's case2869pegase. The variable MATPOWER_DATA names the folder that holds the file.
/// </summary>
public class LoadFlowBenchmarks
{
    private readonly MatpowerFile file = MatpowerFile.Read(
        Path.Combine(Environment.GetEnvironmentVariable("MATPOWER_DATA") ?? "", "case2869pegase.m")
    );
    private readonly IReadOnlyList<Cases.Bus> buses;
    private readonly LoadFlow solver;
    private readonly PowerFlow before;

    public LoadFlowBenchmarks()
    {
        if (file.Errors is [var error, ..])
            throw new InvalidOperationException(
                $"{error} Set MATPOWER_DATA to the full path of MATPOWER's data folder."
            );
        buses = file.Buses([1, 1.001]);
        solver = new(buses, file.Network);
        before = solver.Solve(0, file.GenerationMW);
    }

    /// <summary>
    /// All that runpf does: the admittances, the ordering and the iterations from the file's voltages.
    /// </summary>
    [Benchmark]
    public double FromTheTables() => new LoadFlow(buses, file.Network).Solve(0, file.GenerationMW).LossesMW;

    [Benchmark]
    public double WithTheOrderingKept() => solver.Solve(0, file.GenerationMW).LossesMW;

    /// <summary>From the last flow, after every load has risen by 0.1%, and with the penalty factors.</summary>
    [Benchmark]
    public double FromTheLastFlow() => solver.Solve(1, file.GenerationMW, before).PenaltyFactor(0);
}
