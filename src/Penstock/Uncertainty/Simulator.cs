using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Uncertainty;

/// <summary>
/// Tries schedules against sampled demand, inflows and costs. The same case, samples and seed give the same report on
/// any number of threads.
/// </summary>
public static class Simulator
{
    /// <summary>Replays one schedule on the true physics, without dispatching anew.</summary>
    /// <param name="case">The system, with its distributions.</param>
    /// <param name="schedule">The schedule. It need not pass the audit.</param>
    /// <param name="options">The samples, seed and threads.</param>
    /// <param name="progress">Told the number of samples done.</param>
    /// <param name="cancellation">Ends the run with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// The case is not valid, or the schedule does not have its components and periods.
    /// </exception>
    /// <exception cref="UnsupportedCaseException">The replay cannot honour a feature of the case.</exception>
    public static SimulationReport Replay(
        Case @case,
        Schedule schedule,
        SimulationOptions? options = null,
        IProgress<long>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(schedule);
        CaseValidator.Require(@case);
        ScheduleShape.Require(@case, schedule);
        return Run(@case, schedule, null, options ?? new(), progress, cancellation);
    }

    /// <summary>
    /// Schedules anew for each sample's inflows and costs, and replays that schedule against the sample's demand.
    /// </summary>
    /// <param name="case">The system, with its distributions.</param>
    /// <param name="solve">
    /// The method and its settings. Each solve has one thread and a seed from its sample. A time limit makes the report
    /// depend on the machine.
    /// </param>
    /// <param name="options">The samples, seed and threads.</param>
    /// <param name="progress">Told the number of samples done.</param>
    /// <param name="cancellation">Ends the run with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The case is not valid.</exception>
    /// <exception cref="UnsupportedCaseException">
    /// The method or the replay cannot honour a feature of the case.
    /// </exception>
    public static SimulationReport Reschedule(
        Case @case,
        SolveOptions solve,
        SimulationOptions? options = null,
        IProgress<long>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(solve);
        CaseValidator.Require(@case);
        return Run(@case, null, solve, options ?? new(), progress, cancellation);
    }

    private static SimulationReport Run(
        Case @case,
        Schedule? schedule,
        SolveOptions? solve,
        SimulationOptions options,
        IProgress<long>? progress,
        CancellationToken cancellation
    )
    {
        var experiment = new Experiment(@case, schedule, solve, options.Samples, options.Seed);
        var tally = Tally.For(@case);
        Batch
            .Run(
                tally,
                experiment.Blocks,
                experiment.Runners(options.Threads),
                () => progress?.Report(tally.Samples),
                cancellation
            )
            .GetAwaiter()
            .GetResult();
        return experiment.Report(tally);
    }
}
