using System.CommandLine;
using Penstock.Formats.Results;
using Penstock.Reports;

namespace Penstock.Cli.Flags;

/// <summary>The options that choose a schedule's reports, and the reports chosen.</summary>
internal static class ReportFlags
{
    public static Option<bool> NoReport { get; } =
        new("--no-report") { Description = "Do not write report.html.", Arity = ArgumentArity.Zero };

    public static Option<bool> Xlsx { get; } =
        new("--xlsx") { Description = "Also write the workbook results.xlsx.", Arity = ArgumentArity.Zero };

    public static Option<bool> MarginalCosts { get; } =
        new("--marginal-costs")
        {
            Description = "Also write marginal_costs.csv: a curve for each plant and period.",
            Arity = ArgumentArity.Zero,
        };

    public static ReportFile[] Read(ParseResult parsed)
    {
        (ReportFile File, bool IsWanted)[] reports =
        [
            (ReportFile.Page, !parsed.GetValue(NoReport)),
            (ReportFile.Workbook, parsed.GetValue(Xlsx)),
            (ReportFile.MarginalCosts, parsed.GetValue(MarginalCosts)),
        ];
        return [.. reports.Where(report => report.IsWanted).Select(report => report.File)];
    }

    public static Attachment[] Attachments(ReportFile[] files, ScheduleReport report) =>
        Array.ConvertAll(files, file =>
            file == ReportFile.MarginalCosts
                ? BidFiles.MarginalCosts(
                    report.Outcome.Case,
                    Bidding.MarginalCosts.Of(report.Outcome.Case, report.Outcome.Schedule)
                )
                : new Attachment(file, file == ReportFile.Page ? report.WriteHtml : report.WriteWorkbook)
        );
}
