using System.CommandLine;
using Penstock.Cli.Flags;
using Penstock.Cli.Terminal;
using Penstock.Formats.Results;
using Penstock.Reports;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock init</c>.</summary>
internal static class InitCommand
{
    public static Command Create(Output output)
    {
        var file = new Argument<string>("FILE")
        {
            Description = "The case to write: a name that ends in .yaml, or in .xlsx for a workbook.",
            DefaultValueFactory = _ => "case.yaml",
        };
        var force = new Option<bool>("--force")
        {
            Description = "Replace the file if there is one.",
            Arity = ArgumentArity.Zero,
        };
        var producer = new Option<bool>("--producer")
        {
            Description = "A river that sells on a market, in place of a system that serves a demand.",
            Arity = ArgumentArity.Zero,
        };
        var command = new Command("init", "Write a small case to start from, as YAML or as a workbook.")
        {
            file,
            producer,
            force,
            CommonArguments.Json,
        };
        command.SetAction(parsed =>
            (int)Run(
                output,
                parsed.GetRequiredValue(file),
                parsed.GetValue(producer) ? "producer" : "system",
                parsed.GetValue(force)
            )
        );
        return command;
    }

    private static ExitStatus Run(Output output, string path, string starter, bool replaces)
    {
        var extension = Path.GetExtension(path).ToUpperInvariant();
        if (extension is not (".YAML" or ".YML" or ".XLSX"))
            return Refuse("give a name that ends in .yaml, or in .xlsx for a workbook.");
        if (!replaces && Path.Exists(path))
            return Refuse("it is already there. Choose another name, or replace it with --force.");

        try
        {
            DiskFile.WriteWhole(
                path,
                $"{path}.{Path.GetRandomFileName()}",
                replaces,
                extension == ".XLSX"
                    ? file => StarterWorkbook.Write(file, starter)
                    : file => typeof(InitCommand).Assembly.GetManifestResourceStream($"{starter}.yaml")!.CopyTo(file)
            );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return Refuse($"it cannot be written: {fault.Message}");
        }

        output.Answer(
            () =>
                JsonText.Object(json =>
                {
                    json.WriteString("status", "written");
                    json.WriteString("file", path);
                }),
            [
                $"Wrote {path}. To schedule it: penstock solve {(path.Contains(' ') ? $"\"{path}\"" : path)} --out results",
            ]
        );
        return ExitStatus.Done;

        ExitStatus Refuse(string message) => output.Refuse([new() { File = path, Message = message }]);
    }
}
