using System.CommandLine;
using System.Diagnostics;
using System.Runtime;
using Penstock.Cli.Commands;
using Penstock.Cli.Terminal;

namespace Penstock.Cli;

/// <summary>The commands of <c>penstock</c>.</summary>
internal static class Program
{
    public static Command[] Commands(Output output, Stopwatch clock) =>
        [
            InitCommand.Create(output),
            SolveCommand.Create(output, clock),
            BidsCommand.Create(output, clock),
            CheckCommand.Create(output),
            ExplainCommand.Create(output),
            ReportCommand.Create(output),
            CompareCommand.Create(output),
            ValidateCommand.Create(output),
            ConvertCommand.Create(output),
            ExportCommand.Create(output),
            SimulateCommand.Create(output),
            FitCommand.Create(output),
            EquivalentCommand.Create(output),
            PowerflowCommand.Create(output),
            SchemaCommand.Create(output),
        ];

    private static int Main(string[] args)
    {
        var clock = Stopwatch.StartNew();

        // No background collections. With them switched off in the project instead, the collector of .NET 10 crashes
        // under some small limits on its heap.
        GCSettings.LatencyMode = GCLatencyMode.Batch;

        // Editors run validate on every save, and it need not wait for the other commands' options to be compiled.
        return Tool.Run(
            "penstock",
            "Short-term hydrothermal scheduling on the true nonlinear physics, with a proven gap.",
            args,
            output => args is ["validate", ..] ? [ValidateCommand.Create(output)] : Commands(output, clock)
        );
    }
}
