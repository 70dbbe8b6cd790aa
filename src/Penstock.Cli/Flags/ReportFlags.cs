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

    public static ReportFile[] Read(ParseResult parsed) =>
        [
            .. ReportFile.OfSchedule.Where(report =>
                report == ReportFile.Page
                    ? !parsed.GetValue(NoReport)
                    : report == ReportFile.Workbook && parsed.GetValue(Xlsx)
            ),
        ];

    public static Attachment[] Attachments(ReportFile[] files, ScheduleReport report) =>
        Array.ConvertAll(files, file => new Attachment(
            file,
            file == ReportFile.Page ? report.WriteHtml : report.WriteWorkbook
        ));
}
