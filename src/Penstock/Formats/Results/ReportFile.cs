using System.Text;

namespace Penstock.Formats.Results;

/// <summary>A page, a workbook or a record of the case, which is kept in step with the tables.</summary>
/// <param name="Name">Its file name.</param>
/// <param name="Mark">The text by which it is told from a user's file of that name.</param>
/// <param name="IsMarkAtEnd">Whether that stands at its end, rather than near its start.</param>
internal sealed record ReportFile(string Name, string Mark, bool IsMarkAtEnd = false)
{
    public const string PageMark = """<meta name="generator" content="Penstock">""";

    /// <summary>The archive's comment.</summary>
    public const string WorkbookMark = "Written by Penstock";

    private const int MarkWithin = 256;

    public static ReportFile Page { get; } = new("report.html", PageMark);

    public static ReportFile Workbook { get; } = new("results.xlsx", WorkbookMark, IsMarkAtEnd: true);

    public static ReportFile Simulation { get; } = new("simulation.html", PageMark);

    public static ReportFile Equivalent { get; } = new("equivalent.html", PageMark);

    public static ReportFile Start { get; } = new("start.json", "\"generator\": \"Penstock\"");

    public static ReportFile SolvedCase { get; } = new("solved-case.json", Results.SolvedCase.Description);

    /// <summary>The same in a scenario's folder. Elsewhere this name is left to the user.</summary>
    public static ReportFile ScenarioCase { get; } = SolvedCase with { Name = "case.json" };

    public static ReportFile MarginalCosts { get; } = new("marginal_costs.csv", "period,component,plant,from_mw");

    public static ReportFile Bids { get; } = new("bids.csv", "period,price,power_mw");

    public static ReportFile BidsPage { get; } = new("bids.html", PageMark);

    public static ReportFile Comparison { get; } = new("comparison.html", PageMark);

    /// <summary>Those that describe a schedule, and go stale with it.</summary>
    public static IReadOnlyList<ReportFile> OfSchedule { get; } =
    [Page, Workbook, Simulation, Start, SolvedCase, MarginalCosts];

    /// <summary>Whether the file is such a report, or empty, rather than something else of the same name.</summary>
    public bool IsAt(string path)
    {
        if (!File.Exists(path))
            return false;
        using var file = File.OpenRead(path);
        var bytes = new byte[Math.Min(MarkWithin, file.Length)];
        if (IsMarkAtEnd)
            file.Seek(-bytes.Length, SeekOrigin.End);
        file.ReadExactly(bytes);
        return bytes.Length == 0 || Encoding.UTF8.GetString(bytes).Contains(Mark, StringComparison.Ordinal);
    }
}

/// <summary>A report, and what writes it.</summary>
internal sealed record Attachment(ReportFile File, Action<Stream> Write)
{
    public static Attachment OfText(ReportFile file, Action<TextWriter> write) => new(file, stream =>
        {
            using var text = new StreamWriter(stream, leaveOpen: true);
            write(text);
        });
}
