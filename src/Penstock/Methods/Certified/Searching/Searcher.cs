using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>Finds an audited schedule, and then better ones near it.</summary>
/// <param name="problem">The case.</param>
/// <param name="options">The gap sets how finely a schedule is polished.</param>
/// <param name="seed">Of its random choices.</param>
/// <param name="post">Told of each better schedule.</param>
/// <param name="mayDive">False beside another searcher. A dive has no random choices, so it would only be
/// repeated.</param>
internal sealed class Searcher(
    Problem problem,
    SolveOptions options,
    int seed,
    Action<Incumbent> post,
    bool mayDive = true
)
{
    // As a share of the supply: ten times the precision to which the commitment model follows the losses.
    private const double HiddenSurplus = 1e-4;

    // Searches of the segmented model that may fail to improve on a schedule.
    private const int MaxFruitlessSearches = 6;

    private const int MaxBarrierDives = 3;

    // As a share of the cost: how far above the linear optimum a schedule from the barrier's dive is expected to be.
    private const double DearRounding = 0.005;

    // As a share of the gap: after a dive that gains less, no more of its kind follow.
    private const double LeastGainOfDive = 0.03;

    // The stages of a dive that is to improve on a schedule.
    private const int CarefulStages = 2;

    private readonly double tolerance = Polish.Tolerance(problem, options.Gap);
    private readonly Random random = new(seed);

    private readonly Exclusions exclusions = new();

    // A program that the barrier method has solved, and that the next dive goes on from.
    private Linearised? settled;

    private int fruitlessSearches;

    // Any schedule is better than none, so each search for the first stops after this many solutions.
    private int wholeSearches;

    // The stages of the dives that have not yet failed to improve on a schedule. In a large system, new heads gain the
    // most, and stages take long.
    private readonly Queue<int> dives = new(
        !mayDive ? []
        : problem.IsLarge ? [0, CarefulStages]
        : problem.UsesBarrier ? [CarefulStages]
        : []
    );

    public WorkMeter Meter { get; init; } = new();

    public Incumbent? Best { get; private set; }

    /// <summary>The dispatch at whose heads the commitment model is linearised, until there is a schedule.</summary>
    public Dispatch? Reference { get; private set; }

    /// <summary>From the last linear optimum of the commitment model.</summary>
    public Prices? Prices => Solver.Prices;

    /// <summary>Whether the commitment model has nothing more to offer.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>
    /// Whether a round of search is one more dive, after which the neighbourhoods are still to be searched.
    /// </summary>
    public bool IsDiving => Best is not null && dives.Count > 0;

    private bool CanAffordSimplex => !problem.IsLarge && (problem.IsBarrierForced || !problem.PolishesByBarrier);

    private CommitmentSolver Solver => field ??= new(problem, options.Gap, Meter);

    private Neighbourhoods Neighbourhoods => field ??= new(problem, new(seed), Meter);

    /// <summary>The gap between the best schedule and a bound; infinite without a schedule.</summary>
    public double GapTo(double bound) => Best is null ? double.PositiveInfinity : problem.Gap(Best.Costs, bound);

    /// <summary>Polishes an earlier schedule, and takes its heads as the first guess.</summary>
    public void Begin(Dispatch earlier, CancellationToken cancellation) => Reference = Try(earlier, cancellation);

    /// <summary>
    /// Solves the commitment model as a linear program, each time at the heads of the last, to learn roughly where the
    /// water goes.
    /// </summary>
    public void Settle(CancellationToken cancellation)
    {
        for (var pass = 0; pass < 2; pass++)
        {
            var isRough = Reference is null;
            using var linear = SolveLinear(Reference, cancellation);
            if (linear is null)
                return;

            Reference = linear.Model.Read(linear.Optimum.Columns);
            if (linear.Solver is BarrierSolver && isRough)
                continue;
            if (linear.Solver is BarrierSolver)
            {
                settled = linear;
                return;
            }

            // Volumes hardly move the heads; it is the placing of a flood that needs a second look.
            if (!problem.Sites.Any(site => LowersHead(Reference, site.Reservoir, site.Period)))
                return;
        }

        bool LowersHead(Dispatch at, int r, int t) =>
            problem.HeadFunctions[r].Reservoir is var headFunction
            && headFunction.GrossHeadM(at.Volume[r][t], at.Turbined(r, t), at.Spill[r][t])
                < 0.95 * headFunction.GrossHeadM(at.Volume[r][t], at.Turbined(r, t), 0);
    }

    /// <summary>
    /// The quick way to a first schedule, unless the one in hand is already close to the linear optimum.
    /// </summary>
    public void Dive(CancellationToken cancellation)
    {
        // Where the polish fails, the heads at which it ended rule out the units that could not run, so a second dive
        // may not.
        for (var attempt = 0; attempt == 0 || (Best is null && (attempt == 1 || Solver.UsesBarrier)); attempt++)
        {
            if (attempt == MaxBarrierDives)
                Solver.GiveUpBarrier();
            using var linear = settled ?? SolveLinear(Reference, cancellation);
            settled = null;
            if (linear is null || GapTo(linear.Optimum.Cost) <= options.Gap / 4)
                return;

            var last = DiveFrom(linear, stages: attempt, cancellation);
            if (last is null && !Solver.UsesBarrier)
                return;
            Reference = last ?? Reference;

            // Where whole units cost this much, as on a congested grid, they are better rounded a few at a time.
            if (
                Solver.UsesBarrier
                && CanAffordSimplex
                && Best is not null
                && GapTo(linear.Optimum.Cost) > Math.Max(options.Gap, DearRounding)
            )
            {
                Solver.GiveUpBarrier();
                dives.Clear();
                using var again = SolveLinear(Best.Dispatch, cancellation);
                if (again is not null)
                    DiveFrom(again, stages: 0, cancellation);
            }
        }
    }

    /// <summary>
    /// Solves the next dive's linear program ahead of it. In a large system the prover would otherwise spend a whole
    /// round on the prices of other heads.
    /// </summary>
    public void RenewPrices(CancellationToken cancellation)
    {
        if (Solver.UsesBarrier && problem.IsLarge && IsDiving)
            settled ??= SolveLinear(Best?.Dispatch, cancellation);
    }

    /// <summary>
    /// Looks for a schedule, or a better one, until this much work is done or the best is good enough.
    /// </summary>
    public void Search(double work, Func<bool> isEnough, CancellationToken cancellation)
    {
        for (var spent = Meter.Start(); spent.Done < work && !IsExhausted && !isEnough(); )
        {
            using var linear = settled ?? SolveLinear(Best?.Dispatch ?? Reference, cancellation);
            settled = null;

            if (linear is null)
                StartOver();
            else if (Best is null || exclusions.IsSegmented)
                SearchWhole(linear, work - spent.Done, cancellation);
            else if (dives.TryPeek(out var stages))
            {
                // The prover has use for the new prices, and may have made a further dive needless.
                DiveAgain(linear, Best, stages, cancellation);
                return;
            }
            else
                Improve(linear, Best, work / 2, cancellation);
        }
    }

    /// <summary>Polishes a commitment and keeps it if it is the best so far.</summary>
    /// <returns>Where the polish ended.</returns>
    public Dispatch? Try(Dispatch candidate, CancellationToken cancellation)
    {
        var polished = Polish.Run(
            problem,
            candidate,
            tolerance,
            Best?.Costs.Total ?? double.PositiveInfinity,
            cancellation,
            Meter,
            Solver.Needed
        );
        var (audited, last) = polished;
        if (audited is null && !polished.IsTooDear && !problem.IsLarge)
            exclusions.NoteFailure(candidate, Best is null ? polished.SlackPeriods : []);
        if (audited is null || Best?.Costs.Total <= audited.Costs.Total)
            return last;
        IsExhausted &= Best?.Costs.Total - audited.Costs.Total < tolerance * problem.GapScale(audited.Costs);
        exclusions.ForgetPeriods();
        post(Best = audited);
        return last;
    }

    /// <summary>Takes over another searcher's schedule if it is better, and what its solver knows.</summary>
    public void Follow(Searcher other)
    {
        Solver.Follow(other.Solver);

        if (other.Best is { } best && !(Best?.Costs.Total <= best.Costs.Total))
            (Best, IsExhausted) = (best, false);
    }

    private Dispatch? Try(CommitmentModel model, double[] columns, CancellationToken cancellation)
    {
        NoteHiddenSurplus(model, columns);
        return Try(model.Read(columns), cancellation);
    }

    private void NoteHiddenSurplus(CommitmentModel model, double[] columns) =>
        exclusions.TiedLosses.UnionWith(model.System.Losses?.Overstated(columns, HiddenSurplus) ?? []);

    // The model has no solution, but it is only an approximation. Its turbines are segmented, then cuts are taken back,
    // and last its reference is given up.
    private void StartOver()
    {
        if (Segment() || exclusions.ForgetPeriods())
            return;
        IsExhausted = Reference is null || Best is not null;
        Reference = null;
    }

    private bool Segment()
    {
        if (exclusions.IsSegmented || problem.IsLarge || problem.Turbines.Length == 0)
            return false;
        exclusions.ForgetPeriods();
        return exclusions.IsSegmented = true;
    }

    private void DiveAgain(Linearised linear, Incumbent before, int stages, CancellationToken cancellation)
    {
        DiveFrom(linear, stages, cancellation);
        if (problem.Gap(before.Costs, Best!.Costs.Total) <= LeastGainOfDive * options.Gap)
            dives.Dequeue();

        // The searches that follow change a little at a time, which a basis makes quick.
        if (dives.Count == 0 && CanAffordSimplex)
            Solver.GiveUpBarrier();
    }

    private Dispatch? DiveFrom(Linearised linear, int stages, CancellationToken cancellation)
    {
        var (model, solver, optimum) = linear;
        var budget = 0.1 * Math.Clamp(options.Gap, 1e-3, 1e-2) * model.System.GapScale(optimum);
        var whole = solver is LpSolver simplex
            ? new Dive(problem, model, simplex, budget).From(optimum)?.Columns
            : new BarrierDive(problem, model, solver, budget, cancellation) { Stages = stages }.From(optimum);
        Solver.LearnFrom(solver);
        return whole is null ? null : Try(model, whole, cancellation);
    }

    private void SearchWhole(Linearised linear, double work, CancellationToken cancellation)
    {
        var (model, _, optimum) = linear;
        wholeSearches += Best is null ? 1 : 0;
        var seed = random.Next();
        MipSolver NewSearch() =>
            new(model.Program)
            {
                Meter = Meter,
                MaxWork = work,
                Tolerance =
                    (Best is null ? Math.Max(options.Gap, 0.01) : options.Gap / 2) * model.System.GapScale(optimum),
                Cutoff = Best is null
                    ? double.PositiveInfinity
                    : Best.Costs.Total - 0.1 * options.Gap * problem.GapScale(Best.Costs),
                MaxSolutions = Best is null ? wholeSearches : int.MaxValue,
                Seed = seed,
            };

        // The first solutions of a search would mostly lean on the leeway, and fail their polish.
        var leeways = Best is null ? model.System.Model.Leeways : [];
        var strict = NewSearch();
        leeways.ForEach(leeway => strict.Cap(leeway.Variable, leeway.Needed));
        var outcome = strict.Solve(cancellation);
        if (leeways.Count > 0 && outcome is { Columns: null, Finished: true })
            outcome = NewSearch().Solve(cancellation);
        if (outcome.Columns is { } columns)
            model.System.Grid.MonitorOverloadedLines(columns);
        if (outcome.Finished && (outcome.Columns is null || model.Program.CostAt(outcome.Columns) >= Best?.Costs.Total))
        {
            StartOver();
            return;
        }

        var before = Best;
        Reference = (outcome.Columns is null ? null : Try(model, outcome.Columns, cancellation))
            ?? model.Read(optimum.Columns);

        // The mix of operating points is the quicker at improving a schedule, and the worse at finding one that it has
        // missed.
        if (Best != before)
            exclusions.IsSegmented = false;
        else if (Best is null)
            Segment();
        else
            IsExhausted = ++fruitlessSearches > MaxFruitlessSearches;
    }

    private void Improve(Linearised linear, Incumbent best, double work, CancellationToken cancellation)
    {
        var (model, _, optimum) = linear;
        LpOptimum? Holding(Func<Decision, double> value) => Solver.Holding(linear, value, cancellation);
        if (Holding(decision => decision.Present) is not { } present)
        {
            // The simplex method may yet find what the barrier method has not.
            if (Solver.UsesBarrier && !problem.IsLarge)
                Solver.GiveUpBarrier();
            else
                IsExhausted = !Segment();
            return;
        }

        var current = present;
        var spent = Meter.Start();
        var worthwhile = tolerance * problem.GapScale(best.Costs);
        var isComplete = false;
        do
        {
            (var found, isComplete) = Neighbourhoods.Search(
                model,
                optimum,
                current.Columns,
                Math.Max(worthwhile, 0.002 * (current.Cost - optimum.Cost)),
                work,
                cancellation
            );
            if (
                found is not null
                && model.Program.CostAt(found) < current.Cost - worthwhile
                && Holding(decision => Math.Round(found[decision.Column])) is { } next
                && next.Cost < current.Cost
            )
                current = next;
        } while (spent.Done < work && !isComplete);

        // The model's own optimum is worth a polish even with the same commitment: it may have moved a flood.
        if (current != present || current.Cost < best.Costs.Total - worthwhile)
            Try(model, current.Columns, cancellation);
        IsExhausted = isComplete && !(Best?.Costs.Total < best.Costs.Total - worthwhile) && !Segment();
    }

    private Linearised? SolveLinear(Dispatch? at, CancellationToken cancellation)
    {
        var model = new CommitmentModel(problem, at, cancellation, exclusions);
        var linear = Solver.Solve(model, isRough: at is null, cancellation);
        if (linear is not null)
            NoteHiddenSurplus(model, linear.Optimum.Columns);
        return linear;
    }
}
