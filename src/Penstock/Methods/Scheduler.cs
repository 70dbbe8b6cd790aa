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
        var board = new Scoreboard(progress);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (options.TimeLimit is { TotalDays: < 20 } limit)
            stop.CancelAfter(limit);
        CaseValidator.Require(@case);
        if (options.WarmStart is { } earlier)
            ScheduleShape.Require(@case, earlier);
        UnsupportedCaseException.ThrowIfAny(Scope.Objections(@case, options));

        var token = stop.Token;
        var lagrangian = options.Method == SolveMethod.Lagrangian ? new LagrangianMethod(options, board) : null;
        var work = Task.Factory.StartNew(
            () => Run(@case, options, board, lagrangian, token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        var done = ((IAsyncResult)work).AsyncWaitHandle;
        WaitHandle.WaitAny([done, token.WaitHandle]);
        var finished = done.WaitOne(Grace) ? work.GetAwaiter().GetResult() : null;
        var interrupted = board.Close();

        var (standing, dual) = (finished ?? interrupted, lagrangian?.Report);
        var status =
            standing.Schedule is not null
                ? (standing.Gap <= options.Gap + CertifiedMethod.FinestGap ? SolveStatus.Optimal : SolveStatus.Feasible)
            : double.IsPositiveInfinity(standing.Bound) ? SolveStatus.Infeasible
            : SolveStatus.NoSchedule;
        return new()
        {
            Status = status,
            Stop =
                finished is null ? (cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit)
                : status is SolveStatus.Optimal or SolveStatus.Infeasible ? StopReason.Finished
                : StopReason.Stalled,
            Method = options.Method.Name(),
            Schedule = Priced(standing, token),
            Costs = standing.Costs,
            Bound = standing.ProvenBound,
            Iterations = dual?.History.Length ?? standing.Iterations,
            Dual = dual,
            Reasons = standing.Reasons.IsEmpty
                ? [.. standing.Infeasibility?.Conflicts.Select(InfeasibilityText.Reason) ?? []]
                : standing.Reasons,
            Warnings =
                standing.Schedule is { } found && UndeliverableReserve.CanArise(@case)
                    ? Audit.Check(new Topology(@case), found).Warnings
                    : [],
            Infeasibility = standing.Infeasibility,
            Elapsed = board.Elapsed,
        };
    }

    // A run that is cut short has a moment more for its prices. After that they stay the duals of its last program.
    private static Schedule? Priced(Standing standing, CancellationToken stopped)
    {
        if (standing.Pricing is not { } pricing)
            return standing.Schedule;
        using var deadline = new CancellationTokenSource();
        using var onStop = stopped.Register(() => deadline.CancelAfter(2 * Grace));
        try
        {
            return pricing(deadline.Token);
        }
        catch (OperationCanceledException)
        {
            return standing.Schedule;
        }
    }

    /// <returns>Null if cancelled; the scoreboard then has the best so far.</returns>
    private static Standing? Run(
        Case @case,
        SolveOptions options,
        Scoreboard board,
        LagrangianMethod? lagrangian,
        CancellationToken cancellation
    )
    {
        try
        {
            var topology = new Topology(@case);
            var standing = options.Method switch
            {
                SolveMethod.Auto => Feasibility.Refute(topology.Stated)
                    ?? NewtonMethod.RunIfItPays(topology, options.Gap, board, cancellation)
                    ?? CertifiedMethod.Run(topology, options, board, cancellation),
                SolveMethod.Newton => NewtonMethod.Run(topology, board, cancellation),
                SolveMethod.Lagrangian when lagrangian is not null => lagrangian.Run(topology, cancellation),
                SolveMethod.RandomSearch => RandomSearch.Run(topology, options, board, cancellation),
                SolveMethod.Genetic => GeneticAlgorithm.Run(topology, options, board, cancellation),
                SolveMethod.Gradient => GradientMethod.Run(topology, options, board, cancellation),
                _ => throw new System.Diagnostics.UnreachableException(),
            };
            return standing is { Schedule: null } && options.ExplainsInfeasibility
                ? Explained(@case, standing, options, board, cancellation)
                : standing;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    // A method that cannot prove a case infeasible leaves that to the default one.
    private static Standing Explained(
        Case @case,
        Standing standing,
        SolveOptions options,
        Scoreboard board,
        CancellationToken cancellation
    )
    {
        board.Post(standing);
        if (!double.IsPositiveInfinity(standing.Bound))
        {
            if (
                options.Method == SolveMethod.Auto
                || Existence.HasSchedule(new(@case), work: 1, new(), cancellation) != false
            )
                return standing;
            board.Post(standing = standing with { Bound = double.PositiveInfinity, Reasons = [] });
        }

        board.Enter("looking for the conflict");
        foreach (var why in Diagnosis.Steps(@case, cancellation))
            board.Post(standing = standing with { Infeasibility = why });
        return standing with { Infeasibility = standing.Infeasibility ?? new() };
    }
}
