using System.CommandLine;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock report</c>.</summary>
internal static class ReportCommand
{
    public static Command Create(Output output)
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "The folder that holds the schedule's tables. The report is written there.",
        };
        var command = new Command("report", "Make report.html for a schedule, whoever made it.")
        {
            CommonArguments.Case,
            CommonArguments.Confine,
            folder,
            ReportFlags.Xlsx,
            CommonArguments.DecimalMark,
            CommonArguments.Json,
        };
        command.SetAction(parsed =>
            (int)Run(
                output,
                CommonArguments.CaseIn(parsed),
                parsed.GetRequiredValue(folder),
                ReportFlags.Read(parsed),
                parsed.GetValue(CommonArguments.DecimalMark)
            )
        );
        return command;
    }

    private static ExitStatus Run(
        Output output,
        CaseFile caseFile,
        string folder,
        ReportFile[] reports,
        char? decimalMark
    )
    {
        var read = SavedResult.ReadCase(caseFile, folder);
        Output.Warn(read.Warnings);
        if (read.Case is not { } @case)
            return output.Refuse(read.Errors, read.Warnings);
        var tables = ResultFolder.Read(folder, @case, decimalMark);
        if (tables.Schedule is not { } schedule)
            return output.Refuse(tables.Errors, read.Warnings);

        var (outcome, doubts) = SavedResult.Of(folder, @case, schedule, read.Warnings);
        Output.Warn(doubts);
        if (
            Problems.OfWriting(folder, () => ResultFolder.Attach(folder, ReportFlags.Attachments(reports, outcome))) is
            { } unwritten
        )
            return output.Refuse([unwritten], read.Warnings);
        var files = Array.ConvertAll(reports, report => Path.Combine(folder, report.Name));
        output.Answer(
            () =>
                JsonText.Object(json =>
                {
                    json.WriteString("status", outcome.Audit.Passed ? "feasible" : "infeasible");
                    json.WriteStartArray("files");
                    foreach (var file in files)
                        json.WriteStringValue(file);
                    json.WriteEndArray();
                    json.WriteProblems("warnings", [.. read.Warnings, .. doubts]);
                }),
            [
                $"The schedule is {(outcome.Audit.Passed ? "feasible" : "not feasible")}. Wrote "
                    + $"{string.Join(" and ", files)}.",
            ]
        );
        return ExitStatus.Done;
    }
}
