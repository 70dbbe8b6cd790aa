using System.Diagnostics;
using Penstock.Methods;
using Penstock.Uncertainty;

namespace Penstock.Bidding;

/// <summary>
/// Deals the solves of one auction to solvers. The scenarios are solved alone side by side, and put on the curves in
/// turn meanwhile. No solve depends on which others have ended, so the bids do not depend on the solvers.
/// </summary>
internal sealed class BidRun(Auction auction, SolveOptions options, IProgress<BidProgress>? progress)
{
    // Up to this many scenarios × periods × units, solves within limits run to their gap, and more orders are tried.
    private const int SmallSize = 200;

    // A solve within limits mostly ends with its warm start, in about this share of the time of one alone.
    private const double LimitedEffort = 0.25;

    // The most by which a scenario with low prices has its gap widened.
    private const double WidestGap = 4;

    // The longest that a timer can wait.
    private static readonly TimeSpan LongestLimit = TimeSpan.FromDays(20);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ScenarioOutcome?[] alone = new ScenarioOutcome?[auction.Cases.Length];
    private readonly Queue<ScenarioSolver> idle = [];
    private readonly Dictionary<Task<ScenarioOutcome>, (ScenarioSolver? Solver, int? Scenario)> running = [];
    private int solverCount;
    private bool hasRunOutOfTime;

    // The highest prices go first. They have the most at stake, and leave the others upper limits, which a river can
    // nearly always keep. A lower limit at full load could not be met from a lake that is drawn further down.
    private int[] Descending => [.. auction.All.OrderByDescending(auction.PriceLevel)];

    private bool IsSmall => (long)auction.Cases.Length * auction.Case.Periods * Units <= SmallSize;

    private int Units =>
        Math.Max(1, auction.Case.ThermalUnits.Length + auction.Case.HydroPlants.Sum(plant => plant.EachUnit().Count()));

    private bool IsInfeasible => alone.Any(outcome => outcome?.Status == SolveStatus.Infeasible);

    /// <exception cref="RunnerLostException">Every solver is lost.</exception>
    /// <exception cref="UnsupportedCaseException">The method cannot honour a feature of the case.</exception>
    public async Task<Bids> Run(IEnumerable<ScenarioSolver> solvers, CancellationToken cancellation)
    {
        foreach (var solver in solvers)
            idle.Enqueue(solver);
        solverCount = idle.Count;
        var outcome = new BidOutcome(auction, alone, options);
        int[][] orders = IsSmall ? [Descending, auction.ByDistanceFromMean(), [.. Descending.Reverse()]] : [Descending];
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            foreach (var (k, order) in orders.Index())
            {
                if (orders.Take(k).Any(order.SequenceEqual))
                    continue;
                var insertion = new Insertion(auction, order, alone, options.Gap);
                await Complete(insertion, stop.Token).ConfigureAwait(false);
                outcome.Consider(insertion);
                if (!outcome.MayImprove || hasRunOutOfTime || cancellation.IsCancellationRequested)
                    break;
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }

        var cutShort =
            cancellation.IsCancellationRequested ? StopReason.Cancelled
            : hasRunOutOfTime ? StopReason.TimeLimit
            : (StopReason?)null;
        return outcome.ToBids(cutShort, clock.Elapsed);
    }

    // The bids' gap is a share of the mean profit. The same share of a low scenario's would be slow to prove.
    private ScenarioTask Alone(int s, bool explainsInfeasibility)
    {
        var widening = IsSmall ? 1 : auction.Mean(auction.All, auction.PriceSize) / auction.PriceSize(s);
        var own = options with
        {
            Gap = options.Gap * (widening > 1 ? Math.Min(widening, WidestGap) : 1),
            ExplainsInfeasibility = options.ExplainsInfeasibility && explainsInfeasibility,
        };
        return new(auction.Cases[s], own, new());
    }

    // Its bound is of no use, and limits in every period make the search slow.
    private ScenarioTask WithinLimits(LimitedCase limited) =>
        new(
            limited.Case,
            options with
            {
                WarmStart = limited.WarmStart,
                ExplainsInfeasibility = false,
            },
            IsSmall ? new() : new(Target: limited.Target, IsAtFirstBound: options.TimeLimit is null)
        );

    private async Task Complete(Insertion insertion, CancellationToken cancellation)
    {
        var descending = Descending;
        Queue<int> unsolved = new(descending.Where(s => alone[s] is null));
        BidProgress? reported = null;
        while (true)
        {
            var isInserting = running.Values.Any(solve => solve.Scenario is null);
            if (!IsInfeasible && !isInserting && idle.Count > 0 && insertion.Next() is { } limited)
                Start(null, WithinLimits(limited));

            // Prices have no part in a conflict, so one scenario is enough to explain it.
            while (!IsInfeasible && idle.Count > 0 && unsolved.TryDequeue(out var s))
                Start(s, Alone(s, explainsInfeasibility: s == descending[0]));

            BidProgress now = new(alone.Length, alone.Count(x => x is not null), insertion.Curves.Scenarios);
            if (now != reported)
                progress?.Report(reported = now);
            if (running.Count == 0)
                return;

            var done = await Task.WhenAny(running.Keys).ConfigureAwait(false);
            running.Remove(done, out var solve);
            if (done.Exception?.InnerException is RunnerLostException && --solverCount > 0)
            {
                if (solve.Scenario is { } again)
                    unsolved = new(unsolved.Prepend(again));
                continue;
            }

            var result = await done.ConfigureAwait(false);
            hasRunOutOfTime |= result.Stop == StopReason.TimeLimit;
            if (solve.Solver is { } free)
                idle.Enqueue(free);
            if (solve.Scenario is { } scenario)
                alone[scenario] = result;
            else
                insertion.Accept(result.Schedule);
        }

        void Start(int? scenario, ScenarioTask task)
        {
            var left = options.TimeLimit < LongestLimit ? options.TimeLimit - clock.Elapsed : null;
            if (cancellation.IsCancellationRequested || left <= TimeSpan.Zero)
            {
                var why = cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit;
                running.Add(Task.FromResult(ScenarioOutcome.NotStarted(why)), (null, scenario));
                return;
            }

            // The solves within limits follow one another, however many solvers there are.
            double unfinished = alone.Count(outcome => outcome is null);
            var turns = scenario is null
                ? insertion.Waiting + unfinished / (LimitedEffort * solverCount)
                : (unfinished + LimitedEffort * insertion.Waiting) / solverCount;
            var timed = task.Options with { TimeLimit = left };
            var ending = task.Ending with { Share = left / Math.Max(1, turns) };
            var solver = idle.Dequeue();
            running.Add(solver(new(task.Case, timed, ending), cancellation), (solver, scenario));
        }
    }
}
