using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Rolling;
using Penstock.Schedules;

namespace Penstock.Formats;

/// <summary>
/// A folder of results, read and audited as <c>penstock check</c> does it. All of it is of one run, even if another is
/// being written there meanwhile.
/// </summary>
public sealed class SavedRun
{
    /// <summary>How far a stated cost may be from the audit's, as a fraction of the gap's scale.</summary>
    private const double CostTolerance = 1e-6;

    private SavedRun(string folder, FolderVersion version)
    {
        Folder = folder;
        Version = version;
    }

    /// <summary>The folder, as it was named.</summary>
    public string Folder { get; }

    /// <summary>
    /// The case that the schedule is of: the one given, in the state from which the run was rolled, if it was. Null if
    /// that state cannot be read or does not fit.
    /// </summary>
    public Case? Case { get; private set; }

    /// <summary>The schedule, feasible or not; null if there are errors.</summary>
    public Schedule? Schedule { get; private set; }

    /// <summary>The audit of the schedule; null if there are errors.</summary>
    public AuditReport? Audit { get; private set; }

    /// <summary>What must be mended, file by file.</summary>
    public ImmutableArray<InputProblem> Errors { get; private set; } = [];

    /// <summary>That the run was rolled, and where <c>summary.json</c> contradicts the tables.</summary>
    public ImmutableArray<InputProblem> Warnings { get; private set; } = [];

    /// <summary>The method that <c>summary.json</c> names; null without a summary that fits the tables.</summary>
    public string? Method { get; private set; }

    /// <summary>The bound that it states, which is not proven again; null likewise.</summary>
    public double? Bound { get; private set; }

    /// <summary>The time that it states; null likewise.</summary>
    public double? Seconds { get; private set; }

    /// <summary>Null unless the run was rolled.</summary>
    internal RunStart? RolledFrom { get; private set; }

    internal FolderVersion Version { get; }

    /// <summary>Reads the results of a case, whoever wrote them. Bad files come back as errors.</summary>
    /// <param name="folder">The folder that holds the tables.</param>
    /// <param name="case">The case as its file states it.</param>
    /// <param name="decimalMark">A point or a comma, for numbers such as 1,234 that a table leaves in doubt.</param>
    /// <exception cref="ArgumentException">The case is not valid, or the mark is another character.</exception>
    public static SavedRun Read(string folder, Case @case, char? decimalMark = null)
    {
        ArgumentNullException.ThrowIfNull(folder);
        CaseValidator.Require(@case);
        return Read(folder, run => run.ReadStart(@case), decimalMark);
    }

    /// <summary>
    /// Reads results by the case stored with them. Without one, there is neither a case nor an error.
    /// </summary>
    internal static SavedRun ReadByOwnCase(string folder, char? decimalMark) =>
        Read(folder, run => run.ReadOwnCase(), decimalMark);

    private static SavedRun Read(string folder, Action<SavedRun> readCase, char? decimalMark)
    {
        var (run, claims) = FolderVersion.ReadOneRun(folder, version =>
        {
            var reading = new SavedRun(folder, version);
            readCase(reading);
            reading.ReadTables(decimalMark);
            return (reading, SummaryFile.Claims(reading.SummaryPath));
        });
        if (run is not { Case: { } scheduled, Schedule: { } schedule })
            return run;

        // A summary that the tables contradict may be of another case, so its bound is not repeated.
        run.Audit = Schedules.Audit.Check(scheduled, schedule);
        InputProblem[] misstatements = [.. run.Misstatements(run.Audit, claims.TotalCost, claims.Bound)];
        run.Warnings = [.. run.Warnings, .. misstatements];
        if (misstatements.Length == 0 && claims.TotalCost is not null)
            (_, run.Bound, run.Method, run.Seconds) = claims;
        return run;
    }

    /// <summary>The case alone, for a folder that need not hold a schedule.</summary>
    internal static SavedRun ReadWithoutTables(string folder, Case @case) => FolderVersion.ReadOneRun(folder, version =>
        {
            var run = new SavedRun(folder, version);
            run.ReadStart(@case);
            return run;
        });

    private string SummaryPath => FolderSwap.CurrentPath(Folder, SummaryFile.Name);

    private void ReadStart(Case @case)
    {
        List<InputProblem> errors = [];
        var start = StartFile.Read(Folder, errors);
        if (start?.RolledAtPeriod is not { } period)
        {
            Errors = [.. errors];
            Case = errors.Count == 0 ? @case : null;
            return;
        }

        var file = StartFile.PathIn(Folder);
        RolledFrom = start;
        Case = start.ApplyTo(@case, out var misfits);
        Errors = [.. misfits.Select(misfit => misfit with { File = file })];

        // The audit then rests on a file that came with the schedule, and whoever checks it should know.
        var notice =
            $"the run was rolled: it begins at period {period} of the case, in the state that this file gives.";
        Warnings = [new() { File = file, Message = notice }];
    }

    private void ReadOwnCase()
    {
        if (SolvedCase.Read(Folder) is not { } stored)
            return;
        List<InputProblem> errors = [.. stored.Errors];
        var start = StartFile.Read(Folder, errors);
        Errors = [.. errors];
        if (errors.Count > 0 || start?.RolledAtPeriod is null)
        {
            Case = errors.Count == 0 ? stored.Case : null;
            return;
        }

        Case = start.ForItsOwnCase().ApplyTo(stored.Case!, out var misfits);
        Errors = [.. misfits.Select(misfit => misfit with { File = StartFile.PathIn(Folder) })];
    }

    private void ReadTables(char? decimalMark)
    {
        if (Case is null)
            return;
        var tables = ResultFolder.ReadTables(Folder, Case, decimalMark);
        Schedule = tables.Schedule;
        Errors = tables.Errors;
    }

    // The verdict is on the tables. A summary that does not fit them, as after an edit by hand, earns a warning.
    private IEnumerable<InputProblem> Misstatements(AuditReport audit, double? statedCost, double? statedBound)
    {
        var cost = audit.Costs.Total;
        var tolerance = CostTolerance * audit.Costs.GapScale;
        if (statedCost is { } stated && Math.Abs(stated - cost) > tolerance)
            yield return Problem("total_cost", $"is {Words.Number(stated)}, but the tables cost {Words.Number(cost)}.");
        if (audit.Passed && statedBound is { } bound && bound > cost + tolerance)
            yield return Problem(
                "bound",
                $"is {Words.Number(bound)}, but this feasible schedule costs only {Words.Number(cost)}."
            );

        InputProblem Problem(string field, string message) =>
            new()
            {
                File = SummaryPath,
                Field = field,
                Message = message,
            };
    }
}
