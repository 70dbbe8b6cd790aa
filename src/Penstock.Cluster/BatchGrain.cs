using System.Text.Json;
using Orleans.Concurrency;
using Penstock.Cases;
using Penstock.Formats.Batches;
using Penstock.Methods;
using Penstock.Uncertainty;

namespace Penstock.Cluster;

/// <summary>
/// One coordinator's job on one worker. Payloads are JSON, so the library's types need know nothing of Orleans.
/// </summary>
internal interface IBatchGrain : IGrainWithGuidKey
{
    /// <summary>The worker's version of Penstock. Also the heartbeat, which keeps the grain alive.</summary>
    Task<string> Version();

    /// <summary>Takes a <see cref="Job"/>, and says how many blocks to send at once.</summary>
    [ResponseTimeout("00:10:00")]
    Task<int> Load(string job);

    /// <summary>
    /// Gives a <see cref="Reply"/>. One solve may take hours, so it is the heartbeat that finds a lost worker.
    /// </summary>
    [ResponseTimeout("20.00:00:00")]
    Task<string> Run(long block, CancellationToken cancellation);
}

/// <summary>A block, or why the job's method refuses the case.</summary>
internal sealed record Reply(Block? Block, InputProblem[] Refusals);

/// <summary>How many blocks a worker runs at once for a job.</summary>
internal sealed record Capacity(int Threads);

/// <summary>
/// Reentrant, with the work on threads of its own, so that blocks run side by side and the heartbeat is answered
/// meanwhile.
/// </summary>
[Reentrant]
internal sealed class BatchGrain(Capacity capacity) : Grain, IBatchGrain
{
    private Experiment? experiment;

    public Task<string> Version() => Task.FromResult(Job.Version);

    public async Task<int> Load(string job)
    {
        experiment = await OnOwnThread(() =>
        {
            var parts = JsonSerializer.Deserialize<Job>(job)!;
            return new Experiment(parts.ReadCase(), parts.Schedule, parts.Solve, parts.Samples, parts.Seed);
        });
        return capacity.Threads;
    }

    public Task<string> Run(long block, CancellationToken cancellation)
    {
        var loaded = experiment ?? throw new InvalidOperationException("It has restarted and no longer has the job.");
        return OnOwnThread(() =>
        {
            try
            {
                return JsonSerializer.Serialize(new Reply(loaded.Run(block, cancellation), []));
            }
            catch (UnsupportedCaseException refusal)
            {
                return JsonSerializer.Serialize(new Reply(null, [.. refusal.Problems]));
            }
        });
    }

    private static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
