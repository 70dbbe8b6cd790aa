using System.CommandLine;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats.Results;
using Penstock.Methods;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock export</c>.</summary>
internal static class ExportCommand
{
    public static Command Create(Output output)
    {
        var file = new Option<string>("--out")
        {
            Description = "The file to write: a name that ends in .mps.",
            HelpName = "FILE",
            Required = true,
        };
        var command = new Command(
            "export",
            "Write a case's unit commitment model as a named MPS file, for other solvers."
        )
        {
            CommonArguments.Case,
            CommonArguments.Confine,
            file,
            CommonArguments.Json,
        };
        command.SetAction(parsed => (int)Run(output, CommonArguments.CaseIn(parsed), parsed.GetRequiredValue(file)));
        return command;
    }

    private static ExitStatus Run(Output output, CaseFile caseFile, string path)
    {
        if (!path.EndsWith(".mps", StringComparison.OrdinalIgnoreCase))
            return output.Refuse([new() { File = path, Message = "give a name that ends in .mps." }]);
        var read = caseFile.Read();
        Output.Warn(read.Warnings);
        if (read.Case is not { } @case)
            return output.Refuse(read.Errors, read.Warnings);
        try
        {
            DiskFile.WriteWhole(path, $"{path}.{Path.GetRandomFileName()}", replaces: true, stream =>
            {
                using var text = new StreamWriter(stream, leaveOpen: true);
                ModelExport.WriteMps(@case, text);
            });
        }
        catch (UnsupportedCaseException fault)
        {
            return output.Refuse([.. fault.Problems.Select(problem => problem with { File = caseFile.Path })]);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return output.Refuse([new() { File = path, Message = $"it cannot be written: {fault.Message}" }]);
        }

        output.Written(path, read.Warnings);
        return ExitStatus.Done;
    }
}
