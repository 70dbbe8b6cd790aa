using System.Text.Json;
using Orleans.Concurrency;
using Penstock.Cases;
using Penstock.Cli.Terminal;
using Penstock.Formats.Batches;
using Penstock.Methods;
using Penstock.Uncertainty;

namespace Penstock.Cluster;

/// <summary>
/// One coordinator's job on one worker. Payloads are JSON, so the library's types need know nothing of Orleans.
/// </summary>
internal interface IBatchGrain : IGrainWithGuidKey
{
    /// <summary>The worker's version of Penstock. Also the heartbeat, without which the work stops.</summary>
    Task<string> Version();

    /// <summary>Takes a <see cref="Job"/>, and says how many blocks to send at once.</summary>
    [ResponseTimeout("00:10:00")]
    Task<int> Load(string job);

    /// <summary>
    /// Gives a <see cref="Reply{T}"/>. One solve may take hours, so it is the heartbeat that finds a lost worker.
    /// </summary>
    [ResponseTimeout("20.00:00:00")]
    Task<string> Run(long block, CancellationToken cancellation);

    /// <summary>Says how many scenarios to send at once.</summary>
    Task<int> BeginScenarios();

    /// <summary>Takes a <see cref="ScenarioJob"/>, and gives a <see cref="Reply{T}"/>.</summary>
    [ResponseTimeout("20.00:00:00")]
    Task<string> Solve(string job, CancellationToken cancellation);
}

/// <summary>A block or a scenario's outcome, or why the job's method refuses the case.</summary>
internal sealed record Reply<T>(T? Result, InputProblem[] Refusals)
    where T : class;

/// <summary>How many blocks a worker runs at once for a job.</summary>
internal sealed record Capacity(int Threads);

/// <summary>
/// Reentrant, with the work on threads of its own, so that blocks run side by side and the heartbeat is answered
/// meanwhile. Orleans does not cancel the calls of a client that has died, so the grain does when the heartbeat stops.
/// </summary>
[Reentrant]
internal sealed class BatchGrain(Capacity capacity) : Grain, IBatchGrain, IDisposable
{
    // Ten heartbeats: enough for a coordinator on a busy machine.
    private static readonly TimeSpan LongestSilence = 10 * RemoteWorker.Heartbeat;

    private readonly CancellationTokenSource abandoned = new();
    private Experiment? experiment;
    private bool hasJob;
    private int blocksRunning;

    public Task<string> Version()
    {
        if (hasJob)
            abandoned.CancelAfter(LongestSilence);
        return Task.FromResult(Job.Version);
    }

    public async Task<int> Load(string job)
    {
        experiment = await OnOwnThread(() =>
        {
            var parts = JsonSerializer.Deserialize<Job>(job, Job.Json)!;
            return new Experiment(parts.ReadCase(), parts.Schedule, parts.Solve, parts.Samples, parts.Seed);
        });
        hasJob = true;
        Output.Note($"Took a job of {Words.Count(experiment.Samples, "sample")}.");
        return capacity.Threads;
    }

    public Task<string> Run(long block, CancellationToken cancellation)
    {
        var loaded = experiment ?? throw new InvalidOperationException("It has restarted and no longer has the job.");
        return Work(stop => loaded.Run(block, stop), cancellation);
    }

    public Task<int> BeginScenarios()
    {
        hasJob = true;
        Output.Note("Took a job of bids.");
        return Task.FromResult(capacity.Threads);
    }

    public Task<string> Solve(string job, CancellationToken cancellation) =>
        Work(
            stop =>
            {
                var outcome = JsonSerializer.Deserialize<ScenarioJob>(job, Job.Json)!.ToTask().Run(threads: 1, stop);

                // A solve that was cut short returns its best so far, which must not pass for its result.
                stop.ThrowIfCancellationRequested();
                return outcome;
            },
            cancellation
        );

    public void Dispose() => abandoned.Dispose();

    private async Task<string> Work<T>(Func<CancellationToken, T> work, CancellationToken cancellation)
        where T : class
    {
        hasJob = true;
        abandoned.CancelAfter(LongestSilence);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, abandoned.Token);
        blocksRunning++;
        try
        {
            return await OnOwnThread(() => JsonSerializer.Serialize(new Reply<T>(work(stop.Token), []), Job.Json));
        }
        catch (UnsupportedCaseException refusal)
        {
            return JsonSerializer.Serialize(new Reply<T>(null, [.. refusal.Problems]), Job.Json);
        }
        catch (OperationCanceledException) when (abandoned.IsCancellationRequested)
        {
            if (blocksRunning == 1)
                Output.Note($"A coordinator has been silent for {LongestSilence.TotalSeconds} s. Its work is stopped.");
            DeactivateOnIdle();
            throw new InvalidOperationException("It stopped when this coordinator fell silent.");
        }
        finally
        {
            blocksRunning--;
        }
    }

    private static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
