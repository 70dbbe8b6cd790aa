using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports;
using Penstock.Schedules;

namespace Penstock.Cli;

/// <summary>A folder's tables, and as much of its summary as fits them.</summary>
internal static class SavedResult
{
    /// <summary>A summary that the tables contradict may be of another case, so its bound is not repeated.</summary>
    public static (Outcome Outcome, InputProblem[] Doubts) Of(string folder, Case @case, Schedule schedule, IEnumerable<InputProblem> warnings)
    {
        var summary = FolderSwap.CurrentPath(folder, SummaryFile.Name);
        var claims = SummaryFile.Claims(summary);
        InputProblem[] doubts = [.. CheckCommand.Misstatements(summary, Audit.Check(@case, schedule))];
        RunFacts run = doubts.Length == 0 && claims.TotalCost is not null ? new(claims.Method, claims.Bound, claims.Seconds) : new(null, null, null);
        return (new(@case, schedule, run, [.. warnings, .. doubts]), doubts);
    }
}
