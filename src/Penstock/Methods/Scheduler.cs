using Penstock.Cases;
using Penstock.Methods.Certified;
using Penstock.Methods.Explaining;
using Penstock.Methods.FixedHead;
using Penstock.Methods.Gradient;
using Penstock.Methods.Lagrangian;
using Penstock.Methods.Search;
using Penstock.Schedules;

namespace Penstock.Methods;

/// <summary>Schedules a case.</summary>
public static class Scheduler
{
    // The solver looks up only now and then. After this long the run ends without it, and its thread winds down alone.
    internal static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// Finds a schedule that holds on the true physics, and a bound on how much cheaper any other can be.
    /// </summary>
    /// <param name="case">The system and its horizon.</param>
    /// <param name="options">The method and when to stop; by default at a gap of 0.5%.</param>
    /// <param name="progress">Told of each better schedule or bound, from a worker thread.</param>
    /// <param name="cancellation">Ends the run early. The best schedule so far is returned; nothing is thrown.</param>
    /// <exception cref="ArgumentException">
    /// The case is not valid, or the warm start does not have its components and periods.
    /// </exception>
    /// <exception cref="UnsupportedCaseException">The method cannot honour a feature of the case.</exception>
    public static Solution Solve(
        Case @case,
        SolveOptions? options = null,
        IProgress<SolveProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(@case);
        options ??= new();
        var tracker = new IncumbentTracker(progress);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (options.TimeLimit is { TotalDays: < 20 } limit)
            stop.CancelAfter(limit);
        CaseValidator.Require(@case);
        if (options.WarmStart is { } earlier)
            ScheduleShape.Require(@case, earlier);
        UnsupportedCaseException.ThrowIfAny(Scope.Objections(@case, options));

        var token = stop.Token;
        var lagrangian = options.Method == SolveMethod.Lagrangian ? new LagrangianMethod(options, tracker) : null;
        var work = Task.Factory.StartNew(
            () => Run(@case, options, tracker, lagrangian, token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        var done = ((IAsyncResult)work).AsyncWaitHandle;
        WaitHandle.WaitAny([done, token.WaitHandle]);
        var finished = done.WaitOne(Grace) ? work.GetAwaiter().GetResult() : null;
        var interrupted = tracker.Close();

        var (bestKnown, dual) = (finished ?? interrupted, lagrangian?.Report);
        var status =
            bestKnown.Schedule is not null
                ? (
                    bestKnown.Gap <= options.Gap + CertifiedMethod.FinestGap
                        ? SolveStatus.Optimal
                        : SolveStatus.Feasible
                )
            : double.IsPositiveInfinity(bestKnown.Bound) ? SolveStatus.Infeasible
            : SolveStatus.NoSchedule;
        return new()
        {
            Status = status,
            Stop =
                finished is null ? (cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit)
                : status is SolveStatus.Optimal or SolveStatus.Infeasible ? StopReason.Finished
                : StopReason.Stalled,
            Method = options.Method.Name(),
            Schedule = Priced(bestKnown, token),
            Costs = bestKnown.Costs,
            Bound = bestKnown.ProvenBound,
            Iterations = dual?.History.Length ?? bestKnown.Iterations,
            Dual = dual,
            Reasons = bestKnown.Reasons.IsEmpty
                ? [.. bestKnown.Infeasibility?.Conflicts.Select(InfeasibilityText.Reason) ?? []]
                : bestKnown.Reasons,
            Warnings =
                bestKnown.Schedule is { } found && UndeliverableReserve.CanArise(@case)
                    ? Audit.Check(new IndexedCase(@case), found).Warnings
                    : [],
            Infeasibility = bestKnown.Infeasibility,
            Elapsed = tracker.Elapsed,
        };
    }

    // A run that is cut short has a moment more for its prices. After that they stay the duals of its last program.
    private static Schedule? Priced(BestKnown bestKnown, CancellationToken stopped)
    {
        if (bestKnown.Pricing is not { } pricing)
            return bestKnown.Schedule;
        using var deadline = new CancellationTokenSource();
        using var onStop = stopped.Register(() => deadline.CancelAfter(2 * Grace));
        try
        {
            return pricing(deadline.Token);
        }
        catch (OperationCanceledException)
        {
            return bestKnown.Schedule;
        }
    }

    /// <returns>Null if cancelled; the tracker then has the best so far.</returns>
    private static BestKnown? Run(
        Case @case,
        SolveOptions options,
        IncumbentTracker tracker,
        LagrangianMethod? lagrangian,
        CancellationToken cancellation
    )
    {
        try
        {
            var indexedCase = new IndexedCase(@case);
            var bestKnown = options.Method switch
            {
                SolveMethod.Auto => Feasibility.Refute(indexedCase.Stated)
                    ?? NewtonMethod.RunIfItPays(indexedCase, options.Gap, tracker, cancellation)
                    ?? CertifiedMethod.Run(indexedCase, options, tracker, cancellation),
                SolveMethod.Newton => NewtonMethod.Run(indexedCase, tracker, cancellation),
                SolveMethod.Lagrangian when lagrangian is not null => lagrangian.Run(indexedCase, cancellation),
                SolveMethod.RandomSearch => RandomSearch.Run(indexedCase, options, tracker, cancellation),
                SolveMethod.Genetic => GeneticAlgorithm.Run(indexedCase, options, tracker, cancellation),
                SolveMethod.Gradient => GradientMethod.Run(indexedCase, options, tracker, cancellation),
                _ => throw new System.Diagnostics.UnreachableException(),
            };
            return bestKnown is { Schedule: null } && options.ExplainsInfeasibility
                ? Explained(@case, bestKnown, options, tracker, cancellation)
                : bestKnown;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    // A method that cannot prove a case infeasible leaves that to the default one.
    private static BestKnown Explained(
        Case @case,
        BestKnown bestKnown,
        SolveOptions options,
        IncumbentTracker tracker,
        CancellationToken cancellation
    )
    {
        tracker.Post(bestKnown);
        if (!double.IsPositiveInfinity(bestKnown.Bound))
        {
            if (
                options.Method == SolveMethod.Auto
                || Existence.HasSchedule(new(@case), work: 1, new(), cancellation) != false
            )
                return bestKnown;
            tracker.Post(bestKnown = bestKnown with { Bound = double.PositiveInfinity, Reasons = [] });
        }

        tracker.Enter("looking for the conflict");
        foreach (var why in Diagnosis.Steps(@case, cancellation))
            tracker.Post(bestKnown = bestKnown with { Infeasibility = why });
        return bestKnown with { Infeasibility = bestKnown.Infeasibility ?? new() };
    }
}
