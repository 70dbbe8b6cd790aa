using System.CommandLine;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock convert</c>.</summary>
internal static class ConvertCommand
{
    public static Command Create(Output output)
    {
        var file = new Option<string>("--out")
        {
            Description = "The file to write: a name that ends in .yaml or .json.",
            HelpName = "FILE",
            Required = true,
        };
        var command = new Command("convert", "Write any readable case as one YAML or JSON file that names no other.")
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
        if (!CaseWriter.CanName(path))
            return Refuse(path, "give a name that ends in .yaml or .json.");
        var read = caseFile.Read();
        Output.Warn(read.Warnings);
        if (read.Case is not { } @case)
            return output.Refuse(read.Errors, read.Warnings);

        try
        {
            if (RealPath.Of(path) == RealPath.Of(caseFile.Path))
                return Refuse(
                    path,
                    "this is the case itself, which would lose its comments and its tables. Choose another name."
                );
            CaseWriter.Write(path, @case);
        }
        catch (NotSupportedException fault)
        {
            return Refuse(caseFile.Path, fault.Message);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return Refuse(path, $"it cannot be written: {fault.Message}");
        }

        output.Written(path, read.Warnings);
        return ExitStatus.Done;

        ExitStatus Refuse(string file, string message) => output.Refuse([new() { File = file, Message = message }]);
    }
}
