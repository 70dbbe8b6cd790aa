using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Rolling;
using Penstock.Schedules;

namespace Penstock.Formats;

/// <summary>
/// A folder of results: a CSV table for each kind of component, <c>summary.json</c>, <c>start.json</c> and
/// <c>solved-case.json</c>.
/// </summary>
public static class ResultFolder
{
    /// <summary>
    /// Makes the folder and tries whether it can take this case's results. Call it before a long run.
    /// </summary>
    /// <exception cref="IOException">
    /// It cannot be written, or a file that is not a result has a result's name.
    /// </exception>
    /// <exception cref="UnauthorizedAccessException">Permission is lacking.</exception>
    public static void Prepare(string folder, Case @case) => Prepare(folder, @case, SolveMethod.Auto);

    /// <summary>The same, for a method that may write tables of its own.</summary>
    /// <inheritdoc cref="Prepare(string, Case)"/>
    public static void Prepare(string folder, Case @case, SolveMethod method) => Prepare(folder, @case, method, []);

    internal static void Prepare(string folder, Case @case, SolveMethod method, IReadOnlyList<ReportFile> reports)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        ArgumentNullException.ThrowIfNull(@case);
        using var swap = new FolderSwap(folder, SummaryFile.Name);
        new RunFiles(folder).RequireReplaceable(
            @case,
            hasDual: method == SolveMethod.Lagrangian,
            [.. reports, ReportFile.Start, ReportFile.SolvedCase]
        );

        // A full disk may still take an empty file.
        swap.Stage(SummaryFile.Name, text => text.WriteLine());
    }

    /// <summary>
    /// Replaces the results in a folder, all or nothing. A report of the earlier ones is removed; other files are left
    /// alone. It waits for any other writer to finish.
    /// </summary>
    /// <returns>
    /// False if nothing was written: the solution has no schedule, and the folder holds an earlier one.
    /// </returns>
    /// <exception cref="IOException">
    /// The folder cannot be written, or a file that is not a result has a result's name.
    /// </exception>
    /// <exception cref="UnauthorizedAccessException">Permission is lacking.</exception>
    /// <exception cref="ArgumentException">
    /// The case is not valid, or the schedule does not have its components and periods.
    /// </exception>
    public static bool Write(string folder, Case @case, Solution solution) => Write(folder, @case, solution, []);

    internal static bool Write(string folder, Case @case, Solution solution, IReadOnlyList<Attachment> reports)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        ArgumentNullException.ThrowIfNull(solution);
        CaseValidator.Require(@case);
        if (solution.Schedule is not null)
        {
            ScheduleShape.Require(@case, solution.Schedule);
            reports = [.. reports, StartFile.Of(RunStart.Of(@case)), SolvedCase.Of(@case, ReportFile.SolvedCase)];
        }

        using var swap = new FolderSwap(folder, SummaryFile.Name);
        var files = new RunFiles(folder);
        files.RequireReplaceable(@case, hasDual: solution.Dual is not null, [.. reports.Select(report => report.File)]);
        if (solution.Schedule is null && files.HasTables)
            return false;
        files.Stage(swap, @case, solution, reports);
        swap.Commit();
        return true;
    }

    /// <summary>Tries whether the folder can take this report.</summary>
    internal static void Prepare(string folder, ReportFile report)
    {
        using var swap = new FolderSwap(folder, SummaryFile.Name);
        new RunFiles(folder).RequireReplaceable(report.Name, report.IsAt, isNeeded: true);
    }

    /// <summary>Replaces a page that belongs to no one run, whole or not at all.</summary>
    internal static void Write(string folder, Attachment page)
    {
        using var swap = new FolderSwap(folder, SummaryFile.Name);
        new RunFiles(folder).RequireReplaceable(page.File.Name, page.File.IsAt, isNeeded: true);
        swap.StageBytes(page.File.Name, page.Write);
        swap.Commit();
    }

    /// <summary>Replaces reports in a folder, all or nothing, and leaves the tables as they are.</summary>
    /// <returns>False if nothing was written, since another run has replaced the one that the reports are of.</returns>
    internal static bool Attach(SavedRun run, IReadOnlyList<Attachment> reports)
    {
        var folder = run.Folder;
        using var swap = new FolderSwap(folder, SummaryFile.Name);
        if (!run.Version.HasSameFiles(FolderVersion.Of(folder)))
            return false;
        foreach (var (file, write) in reports)
        {
            new RunFiles(folder).RequireReplaceable(file.Name, file.IsAt, isNeeded: true);
            swap.StageBytes(file.Name, write);
        }

        swap.Commit();
        return true;
    }

    /// <summary>
    /// Reads a schedule for this case from a folder's tables, whoever wrote them. Bad tables come back as errors.
    /// </summary>
    /// <exception cref="ArgumentException">The case is not valid.</exception>
    public static ScheduleReadResult Read(string folder, Case @case) => Read(folder, @case, decimalMark: null);

    /// <summary>
    /// The same, with the decimal mark, a point or a comma, of numbers such as 1,234 that a table leaves in doubt.
    /// </summary>
    /// <exception cref="ArgumentException">The case is not valid, or the mark is another character.</exception>
    public static ScheduleReadResult Read(string folder, Case @case, char? decimalMark)
    {
        ArgumentNullException.ThrowIfNull(folder);
        CaseValidator.Require(@case);
        return FolderVersion.ReadOneRun(folder, _ => ReadTables(folder, @case, decimalMark));
    }

    /// <summary>
    /// The next case, started in the state that the results in a folder leave, as by <c>solve --from</c>.
    /// </summary>
    /// <param name="folder">The earlier results. Their case is not needed.</param>
    /// <param name="next">The case to start.</param>
    /// <param name="period">As for <see cref="RollingHorizon.Continue(Case, Case, Schedule, int?)"/>.</param>
    /// <exception cref="ArgumentException">The case is not valid.</exception>
    public static RolledCase Continue(string folder, Case next, int? period = null) =>
        Roll(folder, next, (start, schedule) => RollingHorizon.Continue(next, start, schedule, period));

    /// <summary>The rest of a case after the results in a folder, as by <c>solve --from --replan</c>.</summary>
    /// <param name="folder">The earlier results.</param>
    /// <param name="case">The case, perhaps with newer forecasts.</param>
    /// <param name="period">The first period to keep, from 0.</param>
    /// <exception cref="ArgumentException">The case is not valid.</exception>
    public static RolledCase Replan(string folder, Case @case, int period) =>
        Roll(folder, @case, (start, schedule) => RollingHorizon.Replan(@case, start, schedule, period));

    /// <summary>For a valid case. The caller sees to it that the tables are of one run.</summary>
    internal static ScheduleReadResult ReadTables(string folder, Case @case, char? decimalMark)
    {
        if (decimalMark is not (null or '.' or ','))
            throw new ArgumentException("The decimal mark is a point or a comma.", nameof(decimalMark));
        if (!Directory.Exists(folder))
            return new(
                null,
                [new() { File = folder, Message = "there is no such folder. Name the one that holds the tables." }]
            );
        List<InputProblem> errors = [];
        var schedule = ScheduleReader.Read(@case, name => FolderSwap.CurrentPath(folder, name), errors, decimalMark);
        return new(
            errors.Count == 0 ? schedule : null,
            [
                .. errors
                    .GroupBy(error => error.File)
                    .SelectMany(file => file.OrderBy(error => error.Line ?? int.MaxValue)),
            ]
        );
    }

    private static RolledCase Roll(string folder, Case @case, Func<RunStart, Schedule, RolledCase> roll)
    {
        ArgumentNullException.ThrowIfNull(folder);
        CaseValidator.Require(@case);
        List<InputProblem> errors = [];
        var run = FolderVersion.ReadOneRun(folder, _ =>
        {
            errors.Clear();
            return ReadRun(folder, @case, errors);
        });
        return run is var (start, schedule) ? roll(start, schedule) : new() { Errors = [.. errors] };
    }

    /// <summary>
    /// A run to roll from. A folder without <c>start.json</c> is taken to hold a schedule of the case itself. Null if
    /// errors were added.
    /// </summary>
    private static (RunStart Start, Schedule Schedule)? ReadRun(string folder, Case @case, List<InputProblem> errors)
    {
        if (StartFile.Read(folder, errors) is { } start)
        {
            string PathOf(string name) => FolderSwap.CurrentPath(folder, name);
            var schedule = ScheduleReader.Read(start.Outline(), PathOf, errors, namesOf: start.NamesOf);
            return errors.Count == 0 ? (start, schedule) : null;
        }

        if (errors.Count > 0)
            return null;
        var tables = ReadTables(folder, @case, decimalMark: null);
        errors.AddRange(tables.Errors);
        if (tables.Schedule is null && Directory.Exists(folder))
            errors.Insert(
                0,
                new()
                {
                    File = folder,
                    Message =
                        $"there is no {ReportFile.Start.Name}, so the tables must be a schedule of this very "
                        + "case. Name a folder in which solve has left a schedule.",
                }
            );
        return tables.Schedule is { } own ? (RunStart.Of(@case), own) : null;
    }
}

/// <summary>A schedule, or every reason why there is none.</summary>
public sealed class ScheduleReadResult
{
    internal ScheduleReadResult(Schedule? schedule, ImmutableArray<InputProblem> errors) =>
        (Schedule, Errors) = (schedule, errors);

    /// <summary>The schedule, not yet audited; null if there are errors.</summary>
    public Schedule? Schedule { get; }

    /// <summary>What must be mended, table by table.</summary>
    public ImmutableArray<InputProblem> Errors { get; }
}
