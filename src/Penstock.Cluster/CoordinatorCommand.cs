using System.CommandLine;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Cli.Commands;
using Penstock.Cli.Terminal;
using Penstock.Formats.Batches;
using Penstock.Uncertainty;

namespace Penstock.Cluster;

/// <summary>The commands <c>simulate</c> and <c>bids</c>, with workers in place of threads.</summary>
internal static class CoordinatorCommand
{
    private static readonly Option<string> Workers = new("--workers")
    {
        Description = $"The workers, separated by commas. The default port is {WorkerCommand.DefaultPort}.",
        HelpName = "HOST:PORT,...",
        Required = true,
    };

    public static Command Simulate(Output output) =>
        OnWorkers(output, SimulateCommand.Create, (parsed, workers) =>
            SimulateCommand.Run(output, parsed, (job, _, cancellation) =>
            {
                var text = JsonSerializer.Serialize(job, Job.Json);
                return Gather(workers.Select(worker => worker.OpenBatch(text, cancellation)));
            })
        );

    public static Command Bids(Output output, Stopwatch clock) =>
        OnWorkers(output, BidsCommand.Create, (parsed, workers) =>
            BidsCommand.Run(output, clock, parsed, (_, cancellation) =>
                Gather(workers.Select(worker => worker.OpenScenarios(cancellation)))
            )
        );

    private static async Task<IEnumerable<T>> Gather<T>(IEnumerable<Task<IEnumerable<T>>> ofEachWorker)
    {
        T[] all = [.. (await Task.WhenAll(ofEachWorker)).SelectMany(own => own)];
        return all.Length > 0 ? all : throw new RunnerLostException("no worker took the job.");
    }

    private static Command OnWorkers(
        Output output,
        Func<IEnumerable<Option>, Command> create,
        Func<ParseResult, List<RemoteWorker>, ExitStatus> run
    )
    {
        var command = create([Workers, .. MutualTls.Flags]);
        command.Validators.Add(MutualTls.CheckTogether);
        command.SetAction(parsed => (int)Run(output, parsed, workers => run(parsed, workers)));
        return command;
    }

    private static ExitStatus Run(Output output, ParseResult parsed, Func<List<RemoteWorker>, ExitStatus> run)
    {
        List<InputProblem> errors = [];
        var tls = MutualTls.Read(parsed, isWorker: false, errors);
        var addresses = parsed
            .GetRequiredValue(Workers)
            .Split(',', StringSplitOptions.TrimEntries)
            .Select(Resolve)
            .OfType<WorkerAddress>()
            .DistinctBy(worker => worker.Endpoint)
            .ToList();
        if (errors.Count > 0)
            return output.Refuse(errors);

        var workers = addresses.ConvertAll(address => new RemoteWorker(address, tls));
        try
        {
            return run(workers);
        }
        finally
        {
            foreach (var worker in workers)
                worker.Dispose();
        }

        WorkerAddress? Resolve(string text)
        {
            if (
                !Uri.TryCreate($"penstock://{text}", UriKind.Absolute, out var uri)
                || uri is not { Host.Length: > 0, PathAndQuery: "/", UserInfo: "", Port: not 0 }
            )
                return Refuse("is not a host and a port, such as 127.0.0.1:30000.");
            try
            {
                // Workers listen on IPv4 unless told otherwise.
                var address = Dns.GetHostAddresses(uri.DnsSafeHost)
                    .OrderBy(found => found.AddressFamily != AddressFamily.InterNetwork)
                    .First();
                return tls is null && !IPAddress.IsLoopback(address)
                    ? (
                        MutualTls.IsGiven(parsed.CommandResult)
                            ? null
                            : Refuse($"is not on loopback, so it needs mutual TLS. {MutualTls.Remedy}")
                    )
                    : new(uri.DnsSafeHost, new(address, uri.Port > 0 ? uri.Port : WorkerCommand.DefaultPort));
            }
            catch (Exception fault) when (fault is SocketException or ArgumentException)
            {
                return Refuse("names no machine that can be found. Check the name, or give an IP address.");
            }

            WorkerAddress? Refuse(string message)
            {
                errors.Add(new() { Field = "--workers", Message = $"{Words.Quote(text)} {message}" });
                return null;
            }
        }
    }
}
