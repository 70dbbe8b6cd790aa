using Penstock.Cases;
using Penstock.Cli.Terminal;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Reports;
using Penstock.Rolling;
using Penstock.Schedules;

namespace Penstock.Cli.Saved;

/// <summary>A folder's tables, and as much of its summary as fits them.</summary>
internal static class SavedResult
{
    /// <summary>How far a stated cost may be from the audit's, as a fraction of the gap's scale.</summary>
    private const double CostTolerance = 1e-6;

    /// <summary>
    /// The case that the folders' schedules are of: the file's, in the state from which they were rolled, if they were.
    /// </summary>
    public static CaseReadResult ReadCase(CaseFile @case, params string[] folders) => ReadCase(@case, folders, out _);

    /// <inheritdoc cref="ReadCase(CaseFile, string[])"/>
    public static CaseReadResult ReadCase(CaseFile @case, string[] folders, out RunStart? rolledFrom)
    {
        var (read, errors) = (@case.Read(), new List<InputProblem>());
        var starts = Array.ConvertAll(folders, folder =>
            StartFile.Read(folder, errors) is { RolledAtPeriod: not null } start ? start : null
        );
        if (
            errors.Count == 0
            && starts.Select(start => start is null ? null : StartFile.Text(start)).Distinct().Count() > 1
        )
            errors.Add(
                new()
                {
                    Message =
                        "these results start from different states, so their costs do not compare. Name "
                        + "results that were rolled from the same period of the same run.",
                }
            );
        rolledFrom = starts.FirstOrDefault();
        if (read.Case is null || errors.Count > 0)
            return new(null, [.. read.Errors, .. errors], read.Warnings);
        if (rolledFrom is null)
            return read;

        // The audit then rests on a file that came with the schedule, and whoever checks it should know.
        var file = StartFile.PathIn(folders[0]);
        var notice = new InputProblem
        {
            File = file,
            Message =
                $"the run was rolled: it begins at period {rolledFrom.RolledAtPeriod} of the case, in the "
                + "state that this file gives.",
        };
        var rolled = rolledFrom.ApplyTo(read.Case, out var misfits);
        return new(rolled, [.. Problems.In(file, misfits)], read.Warnings.Add(notice)) { Source = read.Source };
    }

    /// <summary>A summary that the tables contradict may be of another case, so its bound is not repeated.</summary>
    public static (Outcome Outcome, InputProblem[] Doubts) Of(
        string folder,
        Case @case,
        Schedule schedule,
        IEnumerable<InputProblem> warnings
    )
    {
        var summary = FolderSwap.CurrentPath(folder, SummaryFile.Name);
        var claims = SummaryFile.Claims(summary);
        InputProblem[] doubts = [.. Misstatements(summary, Audit.Check(@case, schedule))];
        RunFacts run =
            doubts.Length == 0 && claims.TotalCost is not null
                ? new(claims.Method, claims.Bound, claims.Seconds)
                : new(null, null, null);
        return (new(@case, schedule, run, [.. warnings, .. doubts]), doubts);
    }

    // The verdict is on the tables. A summary that does not fit them, as after an edit by hand, earns a warning.
    public static IEnumerable<InputProblem> Misstatements(string summary, AuditReport report)
    {
        var (total, bound, _, _) = SummaryFile.Claims(summary);
        var (cost, slack) = (report.Costs.Total, CostTolerance * report.Costs.GapScale);
        if (total is { } stated && Math.Abs(stated - cost) > slack)
            yield return new()
            {
                File = summary,
                Field = "total_cost",
                Message = $"is {Words.Number(stated)}, but the tables cost {Words.Number(cost)}.",
            };
        if (report.Passed && bound > cost + slack)
            yield return new()
            {
                File = summary,
                Field = "bound",
                Message =
                    $"is {Words.Number(bound.Value)}, but this feasible schedule costs only {Words.Number(cost)}.",
            };
    }
}
