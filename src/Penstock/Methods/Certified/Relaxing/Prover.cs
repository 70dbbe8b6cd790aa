using Penstock.Methods.Certified.Modelling;
using Penstock.Schedules;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// Raises the lower bound: by the linear relaxation first, then by narrowing its ranges, branching, and cutting it
/// finer.
/// </summary>
/// <param name="problem">The case.</param>
/// <param name="options">The gap sets how closely the physics is enclosed.</param>
/// <param name="post">Told of each better bound.</param>
internal sealed class Prover(Problem problem, SolveOptions options, Action<double> post)
{
    private const int MaxRounds = 60;
    private const int MaxCutsARound = 24;

    // As a share of the gap: a smaller gain is not worth a second search until the last round.
    private const double LeastGain = 0.2;

    // As a share of the gap: in a large system, a round of planes that gains less is the last.
    private const double LeastRoundGain = 0.1;

    // A search's first node cannot be cut short. In a large system, a block with more rows would hold up the round.
    private const double BranchedRowsPerWork = 500;

    // Up to this size a system is searched whole from the start.
    private const int Small = 400;

    // The size of each allowance in the enclosures, and of the smallest crossing worth a row, as fractions of a unit's
    // power or cost.
    // A large system could not hold the finest enclosures in memory.
    private readonly double enclosure = problem.UsesBarrier
        ? Math.Clamp(options.Gap / 100, 5e-5, 2e-4)
        : Math.Clamp(Math.Max(options.Gap / 40, problem.Size * 5e-9), 5e-6, 2e-4);
    private readonly double crossing = Math.Clamp(options.Gap / 100, 1e-10, 5e-5);

    private Partition? partition;
    private (Relaxation Relaxation, double[] Duals)? lastLinear;
    private (int Line, int Period)[] monitoredLines = [];
    private double scale = problem.Scaling.LeastGapScale;

    // Losses tie all sources together by rows that have no price.
    private bool apart = problem.Size > Small && problem.Losses is null;

    // The ranges hold every schedule that costs no more than this. Any other costs more, so no bound goes above it.
    private double cutoff = double.PositiveInfinity;

    public WorkMeter Meter { get; init; } = new();

    /// <summary>Infinite if no schedule exists.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether the last search left nothing to cut finer and no node unvisited.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>Builds the enclosures, which needs no prices.</summary>
    public Partition Enclose(CancellationToken cancellation) => partition ??= new(problem, enclosure, cancellation);

    /// <summary>
    /// Solves the linear relaxation: block by block at these prices, or whole if it is small or there are none.
    /// </summary>
    /// <remarks>The planes at a dispatch near the optimum save the first rounds.</remarks>
    public void SolveLinear(Prices? prices, CancellationToken cancellation, Dispatch? near = null)
    {
        if (near is not null)
            Enclose(cancellation).AddPlanesAt(near);
        var relaxation = Relax(prices, cancellation);
        using ILpSolver solver =
            apart && prices is not null
                ? Blocks(relaxation, prices, cancellation)
                : new LpSolver(relaxation.Program, cancellation) { Meter = Meter };
        Converge(relaxation, solver, isBound: true, cancellation);
    }

    /// <summary>
    /// Whether a round this long is of use. The first node of a whole search cannot be cut short, and the searcher
    /// would stand idle until it ended.
    /// </summary>
    public bool CanUse(double work, Costs? best, Prices? prices) =>
        !IsExhausted
        && (
            best is null
            || (prices is not null && WorksApart(best))
            || (lastLinear?.Relaxation.Program.Rows ?? 0) is var rows && 4 * rows * WorkMeter.PerIteration(rows) <= work
        );

    /// <summary>
    /// Works on the bound until this much work is done, or it is within the gap of the best schedule's cost.
    /// </summary>
    /// <returns>Commitments that it came across, the most recent first.</returns>
    public List<Dispatch> Raise(Costs? best, Prices? prices, double work, CancellationToken cancellation)
    {
        var cost = best?.Total ?? double.PositiveInfinity;
        var candidates = new List<Dispatch>();
        var enough = cost - 0.999 * options.Gap * (best is null ? 0 : problem.GapScale(best));
        for (var spent = Meter.Start(); spent.Done < work && CanUse(work, best, prices) && Bound < enough; )
        {
            Narrow(cost, cancellation);
            if (prices is not null && WorksApart(best))
            {
                // Fixed prices cannot close the part of the gap that lies between the blocks.
                var before = Bound;
                var isSolved = BranchApart(prices, work - spent.Done, cancellation);
                apart = problem.IsLarge || Bound - before > 0.03 * (cost - before);
                IsExhausted = problem.IsLarge && (problem.Turbines.Length == 0 || !isSolved);
            }
            else if (Branch(cost, enough, Math.Max(work - spent.Done, work / 2), cancellation) is { } candidate)
            {
                candidates.Insert(0, candidate);
            }
        }

        return candidates[..Math.Min(3, candidates.Count)];
    }

    private bool WorksApart(Costs? best) => apart && (best is not null || problem.IsLarge);

    // Gives up the volumes and spills that only a dearer schedule than this can have.
    private void Narrow(double incumbentCost, CancellationToken cancellation)
    {
        if (lastLinear is not var (relaxation, duals) || !double.IsFinite(incumbentCost + Bound))
            return;
        if (relaxation.RangesWithin(incumbentCost + 1e-7 * scale, duals) is not { IsEmpty: false } ranges)
            return;
        cutoff = incumbentCost;
        Enclose(cancellation).Narrow(ranges, cancellation);
    }

    // Searches each river and each thermal unit apart, at these prices, and then cuts finer where the solutions stray.
    private bool BranchApart(Prices prices, double work, CancellationToken cancellation)
    {
        var relaxation = Relax(prices, cancellation);
        using var solver = Blocks(relaxation, prices, cancellation);
        if (Converge(relaxation, solver, isBound: true, cancellation) is not { } linear)
            return false;
        var outcome = solver.Branch(
            linear,
            work,
            0.05 * options.Gap * scale,
            problem.IsLarge ? BranchedRowsPerWork * work : double.PositiveInfinity
        );
        Prove(outcome.Bound);
        cancellation.ThrowIfCancellationRequested();
        if (outcome.Columns is not { } columns)
            return false;
        relaxation.Separate(columns, crossing, cancellation);
        Refinement.Refine(
            problem,
            Enclose(cancellation),
            relaxation,
            columns,
            crossing,
            Math.Max(MaxCutsARound, problem.Sites.Count() / 8)
        );
        return true;
    }

    // Searches the whole relaxation for a solution below the bound that would be enough, and then cuts finer where that
    // solution strays.
    private Dispatch? Branch(double incumbentCost, double enough, double work, CancellationToken cancellation)
    {
        var relaxation = Relax(null, cancellation);
        using var solver = new LpSolver(relaxation.Program, cancellation) { Meter = Meter };
        Converge(relaxation, solver, isBound: true, cancellation);
        if (Bound >= enough)
            return null;

        var finest = 0.1 * options.Gap * scale;
        var tolerance = Math.Max(finest, double.IsFinite(enough - Bound) ? 0.05 * (enough - Bound) : 0);
        MipOutcome Search(double below, bool presolve) =>
            new MipSolver(relaxation.Program)
            {
                Meter = Meter,
                MaxWork = work,
                Tolerance = tolerance,
                Cutoff = below,
                Seed = options.Seed,
                Presolve = presolve,
                SubSearches = presolve && double.IsInfinity(incumbentCost),
            }.Solve(cancellation);
        var outcome = Search(enough, presolve: true);
        cancellation.ThrowIfCancellationRequested();

        // A bound from branching is the solver's word alone, and its presolve has been seen to cut off an optimum. So a
        // bound counts only as far as a second search, without presolve, agrees.
        void Confirm()
        {
            if (!(outcome.Bound > Bound))
                return;
            var second = Search(outcome.Bound, presolve: false);
            Prove(second.Bound);
            cancellation.ThrowIfCancellationRequested();
            if (second.Columns is { } cheaper && relaxation.Program.CostAt(cheaper) < outcome.Bound - tolerance)
                outcome = second;
            else
                outcome = outcome with
                {
                    Bound = Math.Min(outcome.Bound, second.Bound),
                    Finished = outcome.Finished && second.Finished,
                };
        }

        var isWorthConfirming = outcome.Bound >= enough || outcome.Bound - Bound > LeastGain * (incumbentCost - Bound);
        if (isWorthConfirming)
            Confirm();
        IsExhausted =
            outcome == MipOutcome.Failed || (outcome is { Finished: true, Columns: null } && !problem.IsProvable);
        if (outcome.Columns is not { } columns)
            return null;

        // The search knew only the planes found so far. Add those that this commitment needs before judging where it
        // strays.
        var rows = relaxation.Program.Rows;
        foreach (var column in relaxation.Program.IntegerColumns)
            solver.Limit(column, new(Math.Round(columns[column]), Math.Round(columns[column])));
        relaxation.Separate(columns, crossing, cancellation);
        var settled = Converge(relaxation, solver, isBound: false, cancellation);
        var refined =
            settled?.Cost < enough
            && Refinement.Refine(problem, Enclose(cancellation), relaxation, settled.Columns, crossing, MaxCutsARound);
        IsExhausted =
            !refined
            && relaxation.Program.Rows == rows
            && outcome.Finished
            && (tolerance <= finest || settled?.Cost - outcome.Bound <= finest);
        if (IsExhausted && !isWorthConfirming)
            Confirm();
        return relaxation.Read(settled?.Columns ?? columns);
    }

    private BlockSolver Blocks(Relaxation relaxation, Prices prices, CancellationToken cancellation) =>
        new(relaxation.Program, prices.Duals, cancellation)
        {
            Meter = Meter,
            Workers = problem.Workers,
            Shortfall = (0.02 * options.Gap, prices.Scale),
        };

    private Relaxation Relax(Prices? prices, CancellationToken cancellation) =>
        new(problem, Enclose(cancellation), monitoredLines = [.. monitoredLines.Union(prices?.MonitoredLines ?? [])]);

    // Adds what the optimum crosses until that stops mattering. Every row is valid when it is added, so every round's
    // duals give a bound.
    private LpOptimum? Converge(Relaxation relaxation, ILpSolver solver, bool isBound, CancellationToken cancellation)
    {
        var (costs, optimum) = (new List<double>(), solver.Solve());
        while (optimum is not null)
        {
            if (isBound)
            {
                Prove(relaxation.Program.BoundFrom(optimum.Duals).Bound);
                lastLinear = (relaxation, optimum.Duals);
                scale = relaxation.System.GapScale(optimum);
            }

            costs.Add(optimum.Cost);
            var flat =
                costs.Count >= MaxRounds
                || (costs.Count > 4 && costs[^1] - costs[^4] < 0.01 * options.Gap * scale)
                || (
                    problem.UsesBarrier
                    && solver is BlockSolver
                    && costs.Count > 1
                    && costs[^1] - costs[^2] < LeastRoundGain * options.Gap * scale
                );

            // Blocks do not meet demand, so their line flows mean nothing.
            var overloaded = solver is LpSolver && relaxation.System.Grid.MonitorOverloadedLines(optimum.Columns);
            if (!overloaded && (flat || relaxation.Separate(optimum.Columns, crossing, cancellation) == 0))
                break;
            optimum = solver.Solve();
        }

        monitoredLines = relaxation.System.Grid.MonitoredLines;
        if (optimum is null && isBound && double.IsInfinity(cutoff) && solver.ConfirmInfeasible())
            Prove(double.PositiveInfinity);
        return optimum;
    }

    /// <summary>Takes a bound that holds within the problem's ranges.</summary>
    public void Prove(double bound)
    {
        if (problem.IsProvable && Math.Min(bound, cutoff) > Bound)
            post(Bound = Math.Min(bound, cutoff));
    }
}
