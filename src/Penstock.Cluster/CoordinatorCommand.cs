using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Cli.Commands;
using Penstock.Cli.Terminal;
using Penstock.Formats.Batches;
using Penstock.Uncertainty;

namespace Penstock.Cluster;

/// <summary><c>penstock-cluster simulate</c>: <c>penstock simulate</c>, with workers in place of threads.</summary>
internal static class CoordinatorCommand
{
    private static readonly Option<string> Workers = new("--workers")
    {
        Description = $"The workers, separated by commas. The default port is {WorkerCommand.DefaultPort}.",
        HelpName = "HOST:PORT,...",
        Required = true,
    };

    public static Command Create(Output output)
    {
        var command = SimulateCommand.Create([Workers, .. MutualTls.Flags]);
        command.Validators.Add(MutualTls.CheckTogether);
        command.SetAction(parsed => (int)Run(output, parsed));
        return command;
    }

    private static ExitStatus Run(Output output, ParseResult parsed)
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
            return SimulateCommand.Run(output, parsed, async (job, _, cancellation) =>
            {
                var text = JsonSerializer.Serialize(job, Job.Json);
                BlockRunner[] runners =
                [
                    .. (await Task.WhenAll(workers.Select(worker => worker.Open(text, cancellation)))).SelectMany(own =>
                        own
                    ),
                ];
                return runners.Length > 0 ? runners : throw new RunnerLostException("no worker took the job.");
            });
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
