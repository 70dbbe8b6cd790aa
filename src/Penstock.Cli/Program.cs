using System.CommandLine;
using System.CommandLine.Help;
using System.Diagnostics;

namespace Penstock.Cli;

/// <summary>Parses the command line, and turns whatever goes wrong into a sentence and an exit status.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        var clock = Stopwatch.StartNew();

        // Looked for directly, since a command line that does not parse must be answered in JSON too.
        var output = new Output(isJson: args.Contains(CommonArguments.JsonFlag));
        try
        {
            // A plain Command, because a RootCommand would take its name from the assembly.
            var root = new Command("penstock", "Short-term hydrothermal scheduling on the true nonlinear physics, with a proven gap.")
            {
                SolveCommand.Create(output, clock),
                CheckCommand.Create(output),
                ValidateCommand.Create(output),
                SimulateCommand.Create(output),
                EquivalentCommand.Create(output),
                PowerflowCommand.Create(output),
                new HelpOption(),
                new VersionOption(),
            };
            var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            return parsed.Errors.Count > 0
                ? (int)output.Refuse(Usage.Errors(parsed))
                : parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (Exception fault)
        {
            return (int)output.Fault(fault);
        }
    }
}
