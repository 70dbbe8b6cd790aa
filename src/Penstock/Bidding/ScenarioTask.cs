using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Bidding;

/// <summary>A thread, here or on another machine, that solves one scenario at a time.</summary>
/// <exception cref="Uncertainty.RunnerLostException">It can solve no more.</exception>
internal delegate Task<ScenarioOutcome> ScenarioSolver(ScenarioTask task, CancellationToken cancellation);

/// <summary>What bids need of a <see cref="Solution"/>.</summary>
internal sealed record ScenarioOutcome(
    SolveStatus Status,
    StopReason Stop,
    Schedule? Schedule,
    double? Bound,
    InputProblem[] Reasons
)
{
    public static ScenarioOutcome NotStarted(StopReason why) => new(SolveStatus.NoSchedule, why, null, null, []);
}

/// <summary>When a solve ends without having reached its gap.</summary>
/// <param name="Share">Its part of the time limit. It takes more only while it has no schedule.</param>
/// <param name="Target">A total cost that is good enough, whatever the bound.</param>
/// <param name="IsAtFirstBound">Whether it ends with its first search, which the first bound follows.</param>
internal sealed record EarlyEnd(TimeSpan? Share = null, double? Target = null, bool IsAtFirstBound = false);

/// <summary>One solve.</summary>
/// <param name="Case">The case, at a scenario's prices.</param>
/// <param name="Options">Its time limit is all the time that the bids have left.</param>
/// <param name="Ending">What ends it sooner than its gap would.</param>
internal sealed record ScenarioTask(Case Case, SolveOptions Options, EarlyEnd Ending)
{
    /// <summary>This machine's threads. Those beyond one for each scenario go to the solves.</summary>
    public static IEnumerable<ScenarioSolver> LocalSolvers(int threads, int scenarios)
    {
        threads = Math.Min(threads, Environment.ProcessorCount);
        var each = Math.Max(1, threads / scenarios);
        return Enumerable.Repeat<ScenarioSolver>(
            (task, cancellation) =>
                Task.Factory.StartNew(
                    () => task.Run(each, cancellation),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                ),
            threads / each
        );
    }

    /// <exception cref="UnsupportedCaseException">The method cannot honour a feature of the case.</exception>
    public ScenarioOutcome Run(int threads, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        // On one thread the solver's reports come in a fixed order, so an end that follows one is reproducible.
        var options = Options with { Threads = Ending.Target is null ? threads : 1 };
        var solution = Scheduler.Solve(Case, options, new Watch(Ending, stop), stop.Token);
        var hasEndedEarly = solution.Stop == StopReason.Cancelled && !cancellation.IsCancellationRequested;
        var why = solution.Elapsed >= Ending.Share ? StopReason.TimeLimit : StopReason.Finished;
        return new(
            solution.Status,
            hasEndedEarly ? why : solution.Stop,
            solution.Schedule,
            solution.Bound,
            [.. solution.Reasons]
        );
    }

    private sealed class Watch(EarlyEnd ending, CancellationTokenSource stop) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value)
        {
            if (value.BestCost <= ending.Target || (ending.IsAtFirstBound && value.Bound is not null))
                stop.Cancel();
            else if (value.BestCost is not null && ending.Share is { } share)
                stop.CancelAfter(share > value.Elapsed ? share - value.Elapsed : TimeSpan.Zero);
        }
    }
}
