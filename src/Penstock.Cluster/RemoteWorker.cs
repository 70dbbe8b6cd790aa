using System.Net;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Penstock.Bidding;
using Penstock.Cli.Terminal;
using Penstock.Formats.Batches;
using Penstock.Methods;
using Penstock.Uncertainty;

namespace Penstock.Cluster;

/// <summary>
/// The coordinator's link to one worker. Any failed call, the heartbeat's included, loses the worker for the rest of
/// the run.
/// </summary>
internal sealed class RemoteWorker : IDisposable
{
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);

    private readonly WorkerAddress address;
    private readonly IHost host;
    private readonly CancellationTokenSource closing = new();
    private readonly TaskCompletionSource lost = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public RemoteWorker(WorkerAddress address, MutualTls? tls)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, CommandLifetime>();
        builder.UseOrleansClient(client =>
        {
            client.UseStaticClustering(address.Endpoint).UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            if (tls is not null)
                client.UseTls(options => tls.ConfigureCoordinator(options, address.Host));
        });
        (this.address, host) = (address, builder.Build());
    }

    /// <summary>
    /// Connects and hands over a simulation. A worker that cannot take it earns a warning, and gives no runners.
    /// </summary>
    public Task<IEnumerable<BlockRunner>> OpenBatch(string job, CancellationToken cancellation) =>
        Open<BlockRunner>(
            grain => grain.Load(job),
            grain => (block, stop) => Call<Block>(() => grain.Run(block, stop), stop),
            cancellation
        );

    /// <summary>The same for bids, whose every solve brings its own case.</summary>
    public Task<IEnumerable<ScenarioSolver>> OpenScenarios(CancellationToken cancellation) =>
        Open<ScenarioSolver>(
            grain => grain.BeginScenarios(),
            grain =>
                (task, stop) =>
                    Call<ScenarioOutcome>(
                        () => grain.Solve(JsonSerializer.Serialize(ScenarioJob.Of(task), Job.Json), stop),
                        stop
                    ),
            cancellation
        );

    public void Dispose()
    {
        closing.Cancel();
        host.Dispose();
    }

    private async Task<IEnumerable<T>> Open<T>(
        Func<IBatchGrain, Task<int>> begin,
        Func<IBatchGrain, T> runner,
        CancellationToken cancellation
    )
    {
        try
        {
            await host.StartAsync(cancellation);
            var grain = host.Services.GetRequiredService<IClusterClient>().GetGrain<IBatchGrain>(Guid.NewGuid());
            if (await grain.Version().WaitAsync(cancellation) is var version && version != Job.Version)
            {
                Lose(
                    $"runs Penstock {version}, not {Job.Version}, and is left out. Install the same version everywhere."
                );
                return [];
            }

            var threads = await begin(grain).WaitAsync(cancellation);
            _ = Watch(grain);
            return Enumerable.Repeat(runner(grain), threads);
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            Lose(
                "does not answer or has turned this client away, and is left out. "
                    + "Check that it runs, and that both sides trust each other's certificates."
            );
            return [];
        }
    }

    private async Task<T> Call<T>(Func<Task<string>> start, CancellationToken cancellation)
        where T : class
    {
        var reply = default(Reply<T>);
        try
        {
            var call = start();
            if (await Task.WhenAny(call, lost.Task) == call)
                reply = JsonSerializer.Deserialize<Reply<T>>(await call, Job.Json);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            LoseTo(fault);
        }

        if (reply is null)
            throw new RunnerLostException("every worker is lost.");
        return reply.Result ?? throw new UnsupportedCaseException(reply.Refusals);
    }

    // A call that gets no answer fails after Orleans' response timeout of 30 s.
    private async Task Watch(IBatchGrain grain)
    {
        try
        {
            while (true)
            {
                await Task.Delay(Heartbeat, closing.Token);
                await grain.Version();
            }
        }
        catch (Exception fault)
        {
            if (!closing.IsCancellationRequested)
                LoseTo(fault);
        }
    }

    private void LoseTo(Exception fault) =>
        Lose(
            "is lost "
                + $"({(fault is OrleansException or TimeoutException ? "it does not answer" : fault.Message.TrimEnd('.'))}). "
                + "Its work will be done again."
        );

    private void Lose(string what)
    {
        if (lost.TrySetResult())
            Output.Warn([new() { Message = $"worker {address.Host}:{address.Endpoint.Port} {what}" }]);
    }

    // The stock lifetime would swallow every Ctrl-C; the command handles that itself.
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

/// <summary>A worker's host as the user named it, and where that is.</summary>
internal sealed record WorkerAddress(string Host, IPEndPoint Endpoint);
