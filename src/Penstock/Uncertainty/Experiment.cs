using Penstock.Cases;
using Penstock.Cases.Inflows;
using Penstock.Methods;
using Penstock.Numerics;
using Penstock.Schedules;

namespace Penstock.Uncertainty;

/// <summary>
/// A batch of samples, cut into blocks that any thread or machine can run. Sample i draws from stream i of the seed,
/// and from no other.
/// </summary>
internal sealed class Experiment
{
    private const int MaxSamplesInBlock = 4096;

    /// <summary>Periods × components × samples in a block: some tens of milliseconds.</summary>
    private const int RowsInBlock = 1_000_000;

    private readonly IndexedCase indexedCase;
    private readonly InflowModel inflows;
    private readonly SolveOptions? solve;
    private readonly int blockSize;

    /// <param name="case">A valid case.</param>
    /// <param name="schedule">The schedule to replay; null to schedule anew for each sample.</param>
    /// <param name="solve">How to schedule anew.</param>
    /// <param name="samples">The number of samples.</param>
    /// <param name="seed">The seed.</param>
    /// <exception cref="UnsupportedCaseException">
    /// The case has an AC network, whose flows cannot be held as scheduled, or a soft constraint on a result that
    /// differs between samples.
    /// </exception>
    public Experiment(Case @case, Schedule? schedule, SolveOptions? solve, long samples, int seed)
    {
        if (@case.AcNetwork is not null)
            throw new UnsupportedCaseException([
                new()
                {
                    Field = "ac_network",
                    Message = "a simulation cannot honour an AC network. Give lines or a loss formula instead.",
                },
            ]);
        if (Replay.Refusals(@case).ToList() is [_, ..] refusals)
            throw new UnsupportedCaseException([.. refusals]);
        Case = @case;
        Schedule = schedule;
        Samples = samples;
        Seed = seed;
        this.solve = solve;

        // A replay counts breaks of the case's own limits, so it needs no margins.
        indexedCase = new(
            @case with
            {
                Reservoirs = [.. @case.Reservoirs.Select(reservoir => reservoir with { Reliability = null })],
            }
        );
        inflows = new(@case);
        var rows =
            @case.Periods
            * (
                @case.Buses.Length
                + indexedCase.Reaches.Length
                + @case.HydroPlants.Sum(plant => plant.EachUnit().Count())
            );
        blockSize = schedule is null ? 1 : Math.Clamp(RowsInBlock / rows, 16, MaxSamplesInBlock);
    }

    public Case Case { get; }

    /// <summary>The schedule to replay; null to schedule anew for each sample.</summary>
    public Schedule? Schedule { get; }

    public long Samples { get; }

    public int Seed { get; }

    public long Blocks => (Samples - 1) / blockSize + 1;

    /// <summary>Safe to call from several threads at once.</summary>
    /// <exception cref="UnsupportedCaseException">
    /// The method that schedules anew cannot honour a feature of the case.
    /// </exception>
    public Block Run(long block, CancellationToken cancellation)
    {
        var first = block * blockSize;
        var scenario = new Scenario(Case, inflows);
        var counters = Counters.For(Case);
        var count = (int)Math.Min(blockSize, Samples - first);
        var held = Schedule is null ? null : new Replay(indexedCase, Schedule);
        List<double> costs = new(count);
        for (var sample = first; sample < first + count; sample++)
        {
            var random = new RandomStream(Seed, sample);
            scenario.Draw(random);
            if ((held ?? ScheduleAnew(scenario, random, cancellation)) is { } replay)
                costs.Add(replay.Run(scenario, counters));
        }

        // A solve that was cut short returns its best so far, which must not be counted.
        cancellation.ThrowIfCancellationRequested();
        return new(count, [.. costs], counters);
    }

    /// <summary>The figures of a tally of this experiment's blocks.</summary>
    public SimulationReport Report(Tally tally)
    {
        var report = tally.Report(Case);
        report.Origin = (this, tally);
        return report;
    }

    /// <summary>This machine's threads.</summary>
    public IEnumerable<BlockRunner> Runners(int threads) =>
        Enumerable.Repeat<BlockRunner>(
            (block, cancellation) => Task.Run(() => Run(block, cancellation), cancellation),
            Math.Min(threads, Environment.ProcessorCount)
        );

    private Replay? ScheduleAnew(Scenario scenario, RandomStream random, CancellationToken cancellation) =>
        Scheduler
            .Solve(
                scenario.WithPerfectForesight(),
                solve! with
                {
                    Threads = 1,
                    ExplainsInfeasibility = false,
                    Seed = random.Below(int.MaxValue),
                },
                null,
                cancellation
            )
            .Schedule
            is { } found
            ? new(indexedCase, found)
            : null;
}
