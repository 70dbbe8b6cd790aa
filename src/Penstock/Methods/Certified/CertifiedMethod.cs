using Penstock.Cases;
using Penstock.Methods.Certified.Fleet;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Relaxing;
using Penstock.Methods.Certified.Searching;

namespace Penstock.Methods.Certified;

/// <summary>
/// The default method. A searcher lowers the cost and a prover raises the bound, side by side, in rounds of growing
/// length. They exchange what they know only between rounds, and a round is measured in work, so the result depends
/// neither on the threads nor on their timing.
/// </summary>
internal sealed class CertifiedMethod
{
    /// <summary>Double precision resolves no finer gap than this.</summary>
    public const double FinestGap = 1e-9;

    private const double Growth = 1.6;

    // The work of the search that follows a failed dive.
    private const double FirstSearch = 1;

    // Without a time limit, a run ends once rounds are this long, in work, and two together close less than this share
    // of the gap.
    private const double LongRound = 6;
    private const double Progress = 0.15;
    private const double LongestRound = 150;

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly IncumbentTracker tracker;
    private readonly Searcher searcher;

    // Takes the prover's thread in the rounds that are of no use to it.
    private readonly Searcher scout;
    private readonly Prover prover;

    private CertifiedMethod(Problem problem, SolveOptions options, IncumbentTracker tracker)
    {
        this.problem = problem;
        this.options = options;
        this.tracker = tracker;
        searcher = new(problem, options, options.Seed, best => tracker.Post(best.Schedule, best.Costs, best.Priced));
        scout = new(
            problem,
            options,
            ~options.Seed,
            best => tracker.Post(best.Schedule, best.Costs, best.Priced),
            mayDive: false
        );
        prover = new(problem, options, tracker.Post);
    }

    /// <returns>Null if cancelled; the tracker then has the best so far.</returns>
    public static BestKnown? Run(
        IndexedCase indexedCase,
        SolveOptions options,
        IncumbentTracker tracker,
        CancellationToken cancellation
    )
    {
        try
        {
            tracker.Enter("bounding the rivers");
            cancellation.ThrowIfCancellationRequested();
            var problem = new Problem(indexedCase, options.Threads) { IsBarrierForced = options.ForcesBarrier };
            if (problem.IsDry)
                return new() { Bound = problem.IsProvable ? double.PositiveInfinity : double.NegativeInfinity };
            return new CertifiedMethod(problem, options with { Gap = Math.Max(options.Gap, FinestGap) }, tracker).Run(
                cancellation
            );
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private double FirstRound => Math.Clamp(3e-3 * problem.Size, 0.1, 6);

    private BestKnown Run(CancellationToken cancellation)
    {
        var bound = CloseTheGap(cancellation);

        // Unserved demand or a breach can hide within the gap, where no operator would accept it. If it may be
        // needless, it gets a round of its own.
        bool MayBeNeedless() =>
            searcher.Best?.Costs is { } costs
            && costs.Shortage + costs.Penalty is var price
            && price > FinestGap * costs.Turnover
            && price < costs.Total - bound;
        if (!problem.IsLarge && IsDone(bound))
            searcher.Search(FirstRound, () => !MayBeNeedless(), cancellation);
        return BestKnownAt(bound);
    }

    /// <returns>The bound.</returns>
    private double CloseTheGap(CancellationToken cancellation)
    {
        if (options.WarmStart is { } warm)
        {
            tracker.Enter("trying the earlier schedule");
            searcher.Begin(WarmStart.From(problem, warm), cancellation);
        }

        if (FleetSearch.Suits(problem))
        {
            tracker.Enter("pricing the units");
            new FleetSearch(
                problem,
                options,
                prover.Prove,
                found => searcher.Try(found, cancellation),
                cancellation
            ).Run(() => IsDone(prover.Bound));

            // On a large fleet, what follows would take far longer and prove no more.
            if (IsDone(prover.Bound) || (problem.IsLarge && searcher.Best is not null))
                return prover.Bound;
        }

        tracker.Enter("settling the heads");
        // On one thread the enclosures wait, so that they do not delay the first schedule.
        if (options.Threads > 1)
            SideBySide(searcher.Settle, token => prover.Enclose(token), () => false, cancellation);
        else
            searcher.Settle(cancellation);

        tracker.Enter("committing units");
        var prices = searcher.Prices;
        var reference = problem.UsesBarrier ? searcher.Reference : null;
        SideBySide(FindFirstSchedule, token => prover.SolveLinear(prices, token, reference), () => false, cancellation);

        List<double> gaps = [];
        for (
            var work = FirstRound;
            !IsDone(prover.Bound) && !(searcher.IsExhausted && prover.IsExhausted);
            work *= problem.IsLarge && searcher.IsDiving ? 1 : Growth
        )
        {
            if (searcher.IsDiving)
                gaps.Clear();
            gaps.Add(searcher.GapTo(prover.Bound));

            // A small case that has shown no schedule by now most likely has none, by a margin that the relaxation
            // cannot see.
            var isStalled =
                work > LongRound
                && (
                    searcher.Best is null
                        ? work > 0.1 * problem.Size
                        : gaps is [.., var earlier, _, var now] && !(now < (1 - Progress) * earlier)
                );
            if (options.TimeLimit is null && (isStalled || work > LongestRound))
                break;

            tracker.Enter(searcher.Best is null ? "looking for a schedule" : "closing the gap");
            var costs = searcher.Best?.Costs;
            var bound = prover.Bound;
            var candidates = new List<Dispatch>();
            searcher.RenewPrices(cancellation);
            prices = searcher.Prices;
            scout.Follow(searcher);
            Action<CancellationToken> beside =
                prover.CanUse(work, costs, prices) || costs is null
                    ? token => candidates = prover.Raise(costs, prices, work, token)
                    : token => scout.Search(work, () => scout.GapTo(bound) <= options.Gap, token);
            if (
                SideBySide(
                    token => searcher.Search(work, () => IsDone(bound), token),
                    beside,
                    () => IsDone(bound),
                    cancellation
                )
            )
                return bound;
            searcher.Follow(scout);
            foreach (var candidate in candidates.TakeWhile(_ => !IsDone(prover.Bound)))
                searcher.Try(candidate, cancellation);
        }

        return prover.Bound;
    }

    // In a small case the prover's first steps may take far longer than a search where the dive has failed.
    private void FindFirstSchedule(CancellationToken cancellation)
    {
        searcher.Dive(cancellation);
        if (!problem.IsLarge)
            searcher.Search(FirstSearch, () => searcher.Best is not null, cancellation);
    }

    private void Proving(Action<CancellationToken> prove, CancellationToken cancellation)
    {
        try
        {
            prove(cancellation);
        }
        finally
        {
            problem.Workers.CountBusy(-1);
        }
    }

    private BestKnown BestKnownAt(double bound) =>
        searcher.Best?.Into(new() { Bound = bound }) ?? new() { Bound = bound };

    private bool IsDone(double bound) => double.IsPositiveInfinity(bound) || searcher.GapTo(bound) <= options.Gap;

    // Runs both, at once if there are two threads. If the search alone is enough, the proof is dropped however far it
    // got.
    private bool SideBySide(
        Action<CancellationToken> search,
        Action<CancellationToken> prove,
        Func<bool> isEnough,
        CancellationToken cancellation
    )
    {
        using var dropped = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var token = dropped.Token;
        // Whichever side ends first leaves its thread to the other's loops.
        var proof = new Task(() => Proving(prove, token), TaskCreationOptions.LongRunning);
        problem.Workers.CountBusy(1);
        if (options.Threads > 1)
            proof.Start(TaskScheduler.Default);
        try
        {
            search(cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (isEnough())
                return true;
            problem.Workers.CountBusy(-1);
            if (options.Threads == 1)
                proof.RunSynchronously(TaskScheduler.Default);
            proof.GetAwaiter().GetResult();
            problem.Workers.CountBusy(1);
            return false;
        }
        finally
        {
            // An interrupted proof still has a bound to post, so give it a moment.
            dropped.Cancel();
            if (options.Threads > 1)
                ((IAsyncResult)proof).AsyncWaitHandle.WaitOne(Scheduler.Grace);
        }
    }
}
