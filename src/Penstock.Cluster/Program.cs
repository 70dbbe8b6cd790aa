using System.Diagnostics;
using Penstock.Cli;

namespace Penstock.Cluster;

/// <summary>A tool of its own, so that <c>penstock</c> never loads Orleans.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        var clock = Stopwatch.StartNew();
        return Tool.Run("penstock-cluster", "Penstock's simulations and bids on many machines.", args, output =>
            [WorkerCommand.Create(output), CoordinatorCommand.Simulate(output), CoordinatorCommand.Bids(output, clock)]
        );
    }
}
