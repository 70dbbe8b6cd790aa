using System.CommandLine;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Reports;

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
        var saved = new SavedResult(caseFile, folder, decimalMark);
        if (saved.Runs is not [{ Audit: { } audit } run])
            return output.Refuse(saved.Errors, saved.Warnings);

        var attachments = ReportFlags.Attachments(reports, ScheduleReport.OfSaved(run, saved.File.Warnings));
        var isWritten = false;
        if (Problems.OfWriting(folder, () => isWritten = ResultFolder.Attach(run, attachments)) is { } unwritten)
            return output.Refuse([unwritten], saved.Warnings);
        if (!isWritten)
        {
            Output.Note("Another run has replaced the results meanwhile, so they are read again.");
            return Run(output, caseFile, folder, reports, decimalMark);
        }

        var files = Array.ConvertAll(reports, report => Path.Combine(folder, report.Name));
        output.Answer(
            () =>
                JsonText.Object(json =>
                {
                    json.WriteString("status", audit.Passed ? "feasible" : "infeasible");
                    json.WriteStartArray("files");
                    foreach (var file in files)
                        json.WriteStringValue(file);
                    json.WriteEndArray();
                    json.WriteProblems("warnings", saved.Warnings);
                }),
            [$"The schedule is {(audit.Passed ? "feasible" : "not feasible")}. Wrote {string.Join(" and ", files)}."]
        );
        return ExitStatus.Done;
    }
}
