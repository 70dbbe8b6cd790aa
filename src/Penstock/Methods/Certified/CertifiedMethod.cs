using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Relaxing;
using Penstock.Methods.Certified.Searching;

namespace Penstock.Methods.Certified;

/// <summary>
/// The default method. A searcher lowers the cost and a prover raises the bound, side by side, in rounds. They exchange what they know
/// only between rounds, and effort is counted in nodes, so the result does not depend on the number of threads or on their timing.
/// </summary>
internal sealed class CertifiedMethod
{
    /// <summary>Double precision resolves no finer gap than this.</summary>
    public const double FinestGap = 1e-9;

    // Up to this size a system is searched whole from the start; beyond the next, never.
    private const int Small = 400;
    private const int Large = 4000;

    // A round counts as progress if it closes this share of the gap. Without a time limit, a side rests after so many that do not.
    private const double Progress = 0.02;
    private const int Patience = 3;

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly Scoreboard board;
    private readonly Searcher searcher;
    private readonly Prover prover;

    private CertifiedMethod(Problem problem, SolveOptions options, Scoreboard board)
    {
        (this.problem, this.options, this.board) = (problem, options, board);
        searcher = new(problem, options, best => board.Post(best.Schedule, best.Costs));
        prover = new(problem, options, board.Post);
    }

    private double Cost => searcher.Best?.Costs.Total ?? double.PositiveInfinity;

    /// <returns>Null if cancelled; the scoreboard then has the best so far.</returns>
    public static Standing? Run(Topology topology, SolveOptions options, Scoreboard board, CancellationToken cancellation)
    {
        try
        {
            board.Enter("bounding the rivers");
            var problem = new Problem(topology);
            if (problem.IsDry) return new() { Bound = problem.IsProvable ? double.PositiveInfinity : double.NegativeInfinity };
            return new CertifiedMethod(problem, options with { Gap = Math.Max(options.Gap, FinestGap) }, board).Run(cancellation);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private Standing Run(CancellationToken cancellation)
    {
        board.Enter("settling the heads");
        SideBySide(searcher.Settle, token => prover.Enclose(token), () => false, cancellation);

        board.Enter("committing units");
        var prices = problem.Size <= Small ? null : searcher.Prices;
        SideBySide(token => searcher.Advance(0, token), token => prover.SolveLinear(prices, token), () => false, cancellation);

        var (searchMisses, proofMisses, apart) = (0, 0, problem.Size > Small);
        while (!IsDone(prover.Bound))
        {
            var patience = options.TimeLimit is not null ? int.MaxValue : searcher.Best is null || problem.Size <= Small ? 3 * Patience : Patience;
            var search = !searcher.IsExhausted && searchMisses < patience;
            var prove = !prover.IsExhausted && proofMisses < patience;
            if (!search && !prove) break;

            board.Enter(searcher.Best is null ? "looking for a schedule" : "closing the gap");
            var (cost, bound, candidate) = (Cost, prover.Bound, (Dispatch?)null);
            prices = apart && (searcher.Best is not null || problem.Size > Large) ? searcher.Prices : null;
            var reachedAlone = SideBySide(
                token =>
                {
                    if (search) searcher.Advance(searchMisses + (searcher.Best is null ? 1 : 0), token);
                },
                token => candidate = prove ? Prove(cost, prices, proofMisses, token) : null,
                () => IsDone(bound),
                cancellation);
            if (reachedAlone) return StandingAt(bound);

            var searched = Cost;
            if (candidate is not null && !IsDone(prover.Bound)) searcher.Try(candidate, cancellation);
            var enough = Progress * (double.IsFinite(cost - bound) ? cost - bound : double.IsFinite(bound) ? options.Gap * Math.Abs(bound) : 0);
            searchMisses = Cost < searched ? 0 : cost - searched > enough ? (double.IsFinite(cost) ? Math.Max(0, searchMisses - 1) : 0) : searchMisses + 1;
            proofMisses = prover.Bound - bound > enough ? Math.Max(0, proofMisses - 1) : proofMisses + 1;
            if (apart && problem.Size <= Large && proofMisses >= 2) (apart, proofMisses) = (false, 0);
            Trace.Line($"ROUND cost={Cost:f2} bound={prover.Bound:f2} gap={StandingAt(prover.Bound).Gap * 100:f4}% misses={searchMisses}/{proofMisses}");
        }

        return StandingAt(prover.Bound);
    }

    private Dispatch? Prove(double cost, Prices? prices, int effort, CancellationToken cancellation)
    {
        prover.Narrow(cost, cancellation);
        var nodes = (problem.Size <= Small ? 200 : 20) << Math.Min(2 * effort, 12);
        if (prices is null) return prover.Branch(cost, nodes, cancellation);
        prover.BranchApart(prices, nodes, cancellation);
        return null;
    }

    private Standing StandingAt(double bound) => new() { Schedule = searcher.Best?.Schedule, Costs = searcher.Best?.Costs, Bound = bound };

    private bool IsDone(double bound) => double.IsPositiveInfinity(bound) || StandingAt(bound).Gap <= options.Gap;

    // Runs both, at once if there are two threads. If the search alone is enough, the proof is dropped however far it got.
    private bool SideBySide(Action<CancellationToken> search, Action<CancellationToken> prove, Func<bool> isEnough, CancellationToken cancellation)
    {
        using var dropped = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var proof = new Task(() => prove(dropped.Token), TaskCreationOptions.LongRunning);
        if (options.Threads > 1) proof.Start(TaskScheduler.Default);
        try
        {
            search(cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (isEnough()) return true;
            if (options.Threads == 1) proof.RunSynchronously(TaskScheduler.Default);
            proof.GetAwaiter().GetResult();
            return false;
        }
        finally
        {
            // An interrupted search still has a bound to post, so give it a moment.
            dropped.Cancel();
            if (options.Threads > 1) ((IAsyncResult)proof).AsyncWaitHandle.WaitOne(Scheduler.Grace);
        }
    }
}
