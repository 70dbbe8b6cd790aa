using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;

namespace Penstock.Cluster;

/// <summary>
/// <c>penstock-cluster worker</c>. Each worker is an Orleans cluster of one silo. Samples share no state, so workers
/// need not know each other: there is no membership store to run, and no primary whose loss would stop the rest.
/// </summary>
internal static class WorkerCommand
{
    public const int DefaultPort = 30000;

    private static readonly Option<int?> Port = CommonArguments.Number<int>(
        "--port",
        "N",
        $"The port to listen on; 0 for any free one. Default: {DefaultPort}.",
        0,
        $"a whole number from 0 to {IPEndPoint.MaxPort}",
        IPEndPoint.MaxPort
    );

    private static readonly Option<string> Listen = new("--listen")
    {
        Description = "The IP address to listen on. Default: 127.0.0.1. Any but a loopback one needs mutual TLS.",
        HelpName = "ADDRESS",
    };

    public static Command Create(Output output)
    {
        var command = new Command("worker", "Run samples for 'penstock-cluster simulate', until Ctrl-C.")
        {
            Port,
            Listen,
            SolveFlags.Threads,
        };
        foreach (var flag in MutualTls.Flags)
            command.Add(flag);
        command.Validators.Add(MutualTls.CheckTogether);
        command.SetAction(parsed => (int)Run(output, parsed).GetAwaiter().GetResult());
        return command;
    }

    private static async Task<ExitStatus> Run(Output output, ParseResult parsed)
    {
        List<InputProblem> errors = [];
        var text = parsed.GetValue(Listen) ?? IPAddress.Loopback.ToString();
        var tls = MutualTls.Read(parsed, isWorker: true, errors);

        // Orleans' gateway knows a request is for itself by the address that the client dialled, so a wildcard cannot
        // serve.
        if (
            !IPAddress.TryParse(text, out var address)
            || address.Equals(IPAddress.Any)
            || address.Equals(IPAddress.IPv6Any)
        )
            return output.Refuse([
                .. errors,
                new()
                {
                    Message =
                        $"--listen takes the one IP address by which this machine is reached, not {Words.Quote(text)}.",
                },
            ]);
        if (!IPAddress.IsLoopback(address) && !MutualTls.IsGiven(parsed.CommandResult))
            errors.Add(
                new()
                {
                    Message =
                        $"--listen {address} is open to other machines, so it needs mutual TLS. {MutualTls.Remedy}",
                }
            );
        if (errors.Count > 0)
            return output.Refuse(errors);

        var gateway = new IPEndPoint(address, parsed.GetValue(Port) ?? DefaultPort);
        try
        {
            gateway.Port = FreePort(gateway);
            output.MuteNativeCode();
            using var host = Build(
                gateway,
                new(Math.Min(parsed.GetValue(SolveFlags.Threads) ?? int.MaxValue, Environment.ProcessorCount)),
                tls
            );
            await host.StartAsync();
            Output.Note($"Listening{(tls is null ? "" : " with mutual TLS")} on {gateway}");
            await host.WaitForShutdownAsync();
            return ExitStatus.Done;
        }
        catch (Exception fault) when (fault.GetBaseException() is SocketException cause)
        {
            return output.Refuse([
                new() { Message = $"cannot listen on {gateway}: {cause.Message}. Choose another --port or --listen." },
            ]);
        }
    }

    // An empty builder reads no settings from files or the environment, and logs nothing.
    private static IHost Build(IPEndPoint gateway, Capacity capacity, MutualTls? tls)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton(capacity);
        builder.UseOrleans(silo =>
        {
            // Orleans insists on a port for other silos. There are none, so it stays on loopback.
            var siloPort = FreePort(new(IPAddress.Loopback, 0));
            silo.UseDevelopmentClustering(new IPEndPoint(gateway.Address, siloPort))
                .Configure<EndpointOptions>(endpoints =>
                {
                    (endpoints.AdvertisedIPAddress, endpoints.GatewayPort, endpoints.SiloPort) = (
                        gateway.Address,
                        gateway.Port,
                        siloPort
                    );
                    (endpoints.GatewayListeningEndpoint, endpoints.SiloListeningEndpoint) = (
                        gateway,
                        new(IPAddress.Loopback, siloPort)
                    );
                });
            if (tls is not null)
                silo.UseTls(tls.ConfigureWorker);
        });
        return builder.Build();
    }

    // Binding shows that the port is free, and picks one if it is 0.
    private static int FreePort(IPEndPoint wanted)
    {
        using var socket = new Socket(wanted.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(wanted);
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
