using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Reports.Pages;
using Penstock.Schedules;

namespace Penstock.Reports;

/// <summary>An audited schedule, to be written as an HTML page or a workbook, or compared with another.</summary>
public sealed class ScheduleReport
{
    private ScheduleReport(Outcome outcome) => Outcome = outcome;

    internal Outcome Outcome { get; }

    /// <summary>The report of a run, with its bound and its warnings.</summary>
    /// <param name="case">The case that was solved.</param>
    /// <param name="solution">Its solution, which must have a schedule.</param>
    /// <param name="history">The progress of the run, for the chart of its convergence.</param>
    /// <exception cref="ArgumentException">The case is not valid, or there is no schedule that fits it.</exception>
    public static ScheduleReport Of(Case @case, Solution solution, IEnumerable<SolveProgress>? history = null)
    {
        ArgumentNullException.ThrowIfNull(solution);
        var schedule = solution.Schedule ?? throw new ArgumentException("There is no schedule.", nameof(solution));
        RunFacts run = new(solution.Method, solution.Bound, solution.Elapsed.TotalSeconds)
        {
            History = [.. history ?? []],
        };
        return Of(@case, schedule, run, solution.Warnings);
    }

    /// <summary>The report of a folder of results.</summary>
    /// <param name="run">The results, which must have no errors.</param>
    /// <param name="warnings">Those to show before the run's own and its audit's, such as the case's.</param>
    /// <exception cref="ArgumentException">The results have errors; the message lists them.</exception>
    public static ScheduleReport OfSaved(SavedRun run, IEnumerable<InputProblem>? warnings = null)
    {
        ArgumentNullException.ThrowIfNull(run);
        if (run is not { Case: { } @case, Schedule: { } schedule, Audit: { } audit })
            throw new ArgumentException($"There is no schedule:\n{string.Join('\n', run.Errors)}", nameof(run));
        return Of(
            @case,
            schedule,
            new(run.Method, run.Bound, run.Seconds),
            [.. warnings ?? [], .. run.Warnings, .. audit.Warnings]
        );
    }

    /// <summary>The report of any schedule, feasible or not. It states no bound.</summary>
    /// <exception cref="ArgumentException">The case is not valid, or the schedule does not fit it.</exception>
    public static ScheduleReport Of(Case @case, Schedule schedule) =>
        Of(@case, schedule, new(null, null, null), Audit.Check(@case, schedule).Warnings);

    /// <summary>Writes <c>report.html</c>: one page that needs no other file. The stream is left open.</summary>
    public void WriteHtml(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        PageFile.Write(SchedulePage.Of(Outcome), stream);
    }

    /// <summary>Writes <c>results.xlsx</c>. The stream is left open.</summary>
    public void WriteWorkbook(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (stream is { CanRead: true, CanSeek: true, Length: 0 })
        {
            Workbook.Write(Outcome, stream);
            return;
        }

        // The archive is read back to give it its mark, which such a stream does not allow.
        using var buffer = new MemoryStream();
        Workbook.Write(Outcome, buffer);
        buffer.WriteTo(stream);
    }

    /// <summary>
    /// The five items that differ most from another schedule of the case in power, and then the five in volume.
    /// </summary>
    /// <exception cref="ArgumentException">The other schedule has other components or periods.</exception>
    public IReadOnlyList<Difference> DifferencesFrom(ScheduleReport reference)
    {
        ArgumentNullException.ThrowIfNull(reference);
        ScheduleShape.Require(Outcome.Case, reference.Outcome.Schedule);
        return Difference.Largest(reference.Outcome, Outcome);
    }

    private static ScheduleReport Of(Case @case, Schedule schedule, RunFacts run, IEnumerable<InputProblem> warnings)
    {
        CaseValidator.Require(@case);
        ScheduleShape.Require(@case, schedule);
        return new(new(@case, schedule, run, warnings));
    }
}
