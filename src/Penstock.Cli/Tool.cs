using System.CommandLine;
using System.CommandLine.Help;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;

namespace Penstock.Cli;

/// <summary>Parses a command line, and turns whatever goes wrong into a sentence and an exit status.</summary>
internal static class Tool
{
    public static int Run(string name, string description, string[] args, Func<Output, Command[]> commands)
    {
        // Looked for directly, since a command line that does not parse must be answered in JSON too.
        var isJson = args.Contains(CommonArguments.JsonFlag);
        var output = new Output(isJson);
        try
        {
            OutOfMemory.Guard(isJson);

            // A plain Command, because a RootCommand would take its name from the assembly.
            var root = new Command(name, description)
            {
                new HelpOption { Action = new HelpWithExamples() },
                new VersionOption { Action = new Versions() },
            };
            foreach (var command in commands(output))
                root.Add(command);
            var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Errors.Count > 0)
                return (int)output.Refuse(Usage.Errors(parsed));
            var status = parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
            return status == (int)ExitStatus.Done && output.IsLost ? (int)ExitStatus.BadInput : status;
        }
        catch (Exception fault)
        {
            OutOfMemory.ExitIfCauseOf(fault);
            return (int)output.Fault(fault);
        }
    }
}
