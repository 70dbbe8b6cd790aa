using Penstock.Cases;
using Penstock.Formats.Results;

namespace Penstock.Cli.Commands;

/// <summary>
/// How <c>solve</c> divides its time limit, which covers the whole command: what reading took, what is kept for writing
/// the tables and each report, and the rest for the search.
/// </summary>
internal sealed class TimeBudget
{
    // For the tables, and again for each report. The fixed part is mostly compilation.
    private const double SecondsPerOutput = 0.1;
    private const double SecondsPerRow = 3e-6;

    // With less than this share of the limit, the search has visibly not had the time that the user gave.
    private const double ExpectedSearchShare = 0.75;

    private readonly TimeSpan limit;
    private readonly TimeSpan reading;
    private readonly TimeSpan writing;
    private readonly long rows;
    private readonly int reports;

    public TimeBudget(TimeSpan limit, TimeSpan reading, Case @case, int reports)
    {
        this.limit = limit;
        this.reading = reading;
        this.reports = reports;
        rows = (long)@case.Periods * ResultTable.All.Sum(table => table.Items(@case).Count());
        writing = TimeSpan.FromSeconds((1 + reports) * (SecondsPerOutput + SecondsPerRow * rows));
    }

    public TimeSpan Search => limit > reading + writing ? limit - reading - writing : TimeSpan.Zero;

    public bool IsMostlySearch => Search > ExpectedSearchShare * limit;

    /// <summary>Where the time went, and what would give the search more.</summary>
    public InputProblem Explanation()
    {
        var written = $"{rows:N0} rows{(reports > 0 ? " and their report" : "")}";
        var neededSeconds = Math.Ceiling((reading + writing).TotalSeconds);
        var raise = Search == TimeSpan.Zero ? $"Raise the limit well above {neededSeconds:0} s" : "Raise the limit";
        var shorten =
            reports > 0 && writing > (1 - ExpectedSearchShare) * limit ? ", or save time with --no-report" : "";
        return new()
        {
            Field = "--time-limit",
            Message =
                $"{Words.Number(limit.TotalSeconds)} s is too short for this case. It covers the whole command: "
                + $"reading took {reading.TotalSeconds:0.0} s, and {writing.TotalSeconds:0.0} s are kept for writing "
                + $"{written}, which leaves {Search.TotalSeconds:0.0} s for the search. {raise}{shorten}.",
        };
    }
}
