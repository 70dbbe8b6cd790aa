using Penstock.Cli;

namespace Penstock.Cluster;

/// <summary>A tool of its own, so that <c>penstock</c> never loads Orleans.</summary>
internal static class Program
{
    private static int Main(string[] args) =>
        Tool.Run("penstock-cluster", "Penstock's simulations on many machines.", args, output =>
            [WorkerCommand.Create(output), CoordinatorCommand.Create(output)]
        );
}
