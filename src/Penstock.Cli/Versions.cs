using System.CommandLine;
using System.CommandLine.Invocation;
using Penstock.Cli.Terminal;
using Penstock.Formats.Batches;
using Penstock.Solvers;

namespace Penstock.Cli;

/// <summary><c>--version</c>. It loads the solver, so it also shows whether an installation works.</summary>
internal sealed class Versions : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var text = parseResult.InvocationConfiguration.Output;
        text.WriteLine($"{parseResult.RootCommandResult.Command.Name} {Job.Version}");
        text.WriteLine($"HiGHS {HighsLibrary.Version}");
        return (int)ExitStatus.Done;
    }
}
