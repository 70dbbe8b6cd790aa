using System.CommandLine;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Cli.Flags;
using Penstock.Cli.Saved;
using Penstock.Cli.Terminal;
using Penstock.Formats.Results;
using Penstock.Schedules;

namespace Penstock.Cli.Commands;

/// <summary><c>penstock check</c>.</summary>
internal static class CheckCommand
{
    private const int MostViolationsShown = 100;

    public static Command Create(Output output)
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that holds the schedule's tables." };
        var command = new Command("check", "Audit a schedule against the true equations, whoever made it.")
        {
            CommonArguments.Case,
            CommonArguments.Confine,
            folder,
            CommonArguments.DecimalMark,
            CommonArguments.Json,
        };
        command.SetAction(parsed =>
            (int)Run(
                output,
                CommonArguments.CaseIn(parsed),
                parsed.GetRequiredValue(folder),
                parsed.GetValue(CommonArguments.DecimalMark)
            )
        );
        return command;
    }

    private static ExitStatus Run(Output output, CaseFile caseFile, string folder, char? decimalMark)
    {
        var saved = new SavedResult(caseFile, folder, decimalMark);
        if (saved.Runs is not [{ Case: { } @case, Schedule: { } schedule, Audit: { } report }])
            return output.Refuse(saved.Errors, saved.Warnings);

        var supply = new SupplyFigures(@case, schedule, report);
        output.Answer(
            () => JsonText.Object(json => Write(json, report, supply, saved.Warnings)),
            Lines(report, supply)
        );
        return report.Passed ? ExitStatus.Done : ExitStatus.Infeasible;
    }

    private static IEnumerable<string> Lines(AuditReport report, SupplyFigures supply)
    {
        var count = report.Violations.Length;
        return
        [
            .. report.Violations.Take(MostViolationsShown).Select(violation => violation.ToString()),
            report.Passed
                ? "The schedule is feasible: no violations."
                : "The schedule is not feasible: "
                    + $"{Words.Count(count, "violation")}{(count > MostViolationsShown ? $", of which {MostViolationsShown} are shown. --json lists all" : "")}.",
            .. Figures.Aligned([.. Figures.CostRows(report.Costs), .. supply.Rows]),
            .. supply.Breaches,
        ];
    }

    private static void Write(
        Utf8JsonWriter json,
        AuditReport report,
        SupplyFigures supply,
        IEnumerable<InputProblem> warnings
    )
    {
        json.WriteString("status", report.Passed ? "feasible" : "infeasible");
        SummaryFile.WriteTotals(json, report.Costs);
        SummaryFile.WriteParts(json, report.Costs);
        supply.Write(json);
        json.WriteObjects("violations", report.Violations, violation =>
        {
            json.WriteString("rule", violation.Rule);
            json.WriteString("item", violation.Item);
            json.WriteNumber("period", violation.Period + 1);
            json.WriteNumberOrNull("size", violation.Size);
            json.WriteString("unit", violation.Unit);
            json.WriteNumberOrNull("value", violation.Value);
            json.WriteNumberOrNull("limit", violation.Limit);
            json.WriteString("message", violation.Message);
        });
        json.WriteProblems("warnings", warnings);
    }
}
