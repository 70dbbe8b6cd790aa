using BenchmarkDotNet.Attributes;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Benchmarks;

/// <summary>
/// Replays of the service-level example's optimum: 24 normal demands and 72 gamma inflows each. Run it from the
/// checkout's root.
/// </summary>
[MemoryDiagnoser]
public class SimulationBenchmarks
{
    private readonly Case @case = CaseReader.Read("examples/service-level.yaml").GetCaseOrThrow();
    private readonly Schedule schedule;

    public SimulationBenchmarks() => schedule = Scheduler.Solve(@case, new() { Gap = 1e-6 }).Schedule!;

    [Benchmark]
    public SimulationReport MillionReplays() => Simulator.Replay(@case, schedule, new() { Samples = 1_000_000 });
}
