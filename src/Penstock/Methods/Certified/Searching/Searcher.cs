using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>Finds an audited schedule, and then better ones near it.</summary>
/// <param name="problem">The case.</param>
/// <param name="options">The gap sets how finely a schedule is polished.</param>
/// <param name="seed">Of its random choices.</param>
/// <param name="post">Told of each better schedule.</param>
internal sealed class Searcher(Problem problem, SolveOptions options, int seed, Action<Incumbent> post)
{
    // As a share of the supply: ten times the precision to which the commitment model follows the losses.
    private const double HiddenSurplus = 1e-4;

    // Searches of the segmented model that may fail to improve on a schedule.
    private const int MaxFruitlessSearches = 6;

    private readonly double tolerance = Polish.Tolerance(problem, options.Gap);
    private readonly Random random = new(seed);

    private readonly Exclusions exclusions = new();

    private Basis? basis;
    private int fruitlessSearches;

    // Any schedule is better than none, so each search for the first stops after this many solutions.
    private int wholeSearches;
    private bool divesPay = problem.IsLarge && problem.Case.Reservoirs.Length > 0;

    public WorkMeter Meter { get; init; } = new();

    public Incumbent? Best { get; private set; }

    /// <summary>The dispatch at whose heads the commitment model is linearised, until there is a schedule.</summary>
    public Dispatch? Reference { get; private set; }

    /// <summary>From the last linear optimum of the commitment model.</summary>
    public Prices? Prices { get; private set; }

    /// <summary>Whether the commitment model has nothing more to offer.</summary>
    public bool IsExhausted { get; private set; }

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
            using var linear = SolveLinear(Reference, cancellation);
            if (linear is null)
                return;
            Reference = linear.Model.Read(linear.Optimum.Columns);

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
        for (var attempt = 0; attempt == 0 || (attempt == 1 && Best is null); attempt++)
        {
            using var linear = SolveLinear(Reference, cancellation);
            if (
                linear is null
                || GapTo(linear.Optimum.Cost) <= options.Gap / 4
                || DiveFrom(linear, cancellation) is not { } last
            )
                return;
            Reference = last;
        }
    }

    /// <summary>
    /// Looks for a schedule, or a better one, until this much work is done or the best is good enough.
    /// </summary>
    public void Search(double work, Func<bool> isEnough, CancellationToken cancellation)
    {
        for (var spent = Meter.Start(); spent.Done < work && !IsExhausted && !isEnough(); )
        {
            using var linear = SolveLinear(Best?.Dispatch ?? Reference, cancellation);

            if (linear is null)
                StartOver();
            else if (Best is null || exclusions.IsSegmented)
                SearchWhole(linear, work - spent.Done, cancellation);
            else if (divesPay)
                divesPay =
                    Best.Costs is var before
                    && DiveFrom(linear, cancellation) is not null
                    && problem.Gap(before, Best.Costs.Total) > 0.02 * options.Gap;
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
            Meter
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

    /// <summary>Takes over another searcher's schedule if it is better, and its basis if this one has none.</summary>
    public void Follow(Searcher other)
    {
        (basis, Prices) = (basis ?? other.basis, Prices ?? other.Prices);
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

    private Dispatch? DiveFrom(Linearised linear, CancellationToken cancellation)
    {
        var (model, solver, optimum) = linear;
        var budget = 0.1 * Math.Clamp(options.Gap, 1e-3, 1e-2) * model.System.GapScale(optimum);
        return new Dive(problem, model, solver, budget).From(optimum) is { } whole
            ? Try(model, whole.Columns, cancellation)
            : null;
    }

    private void SearchWhole(Linearised linear, double work, CancellationToken cancellation)
    {
        var (model, _, optimum) = linear;
        var outcome = new MipSolver(model.Program)
        {
            Meter = Meter,
            MaxWork = work,
            Tolerance = (Best is null ? Math.Max(options.Gap, 0.01) : options.Gap / 2) * model.System.GapScale(optimum),
            Cutoff = Best is null
                ? double.PositiveInfinity
                : Best.Costs.Total - 0.1 * options.Gap * problem.GapScale(Best.Costs),
            MaxSolutions = Best is null ? ++wholeSearches : int.MaxValue,
            Seed = random.Next(),
        }.Solve(cancellation);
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
        var (model, solver, optimum) = linear;
        LpOptimum? Holding(Func<Decision, double> value)
        {
            foreach (var decision in model.Decisions)
                solver.Limit(decision.Column, new(value(decision), value(decision)));
            return model.System.Solve(solver);
        }

        if (Holding(decision => decision.Present) is not { } present)
        {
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
        LpSolver? solver = new(model.Program, cancellation, basis) { Meter = Meter };
        try
        {
            if (
                (problem.IsLarge ? Prices?.Duals ?? CoarseFleet.Prices(problem, Meter, cancellation) : null) is
                { } guess
            )
                solver.StartFrom(guess);
            var optimum = model.System.Solve(solver);
            if (optimum is null)
                return null;
            basis = solver.Basis();
            Prices = new(model.Program.CouplingDuals(optimum.Duals), model.System.Grid.MonitoredLines);
            NoteHiddenSurplus(model, optimum.Columns);
            var linear = new Linearised(model, solver, optimum);
            solver = null;
            return linear;
        }
        finally
        {
            solver?.Dispose();
        }
    }

    private sealed record Linearised(CommitmentModel Model, LpSolver Solver, LpOptimum Optimum) : IDisposable
    {
        public void Dispose() => Solver.Dispose();
    }
}
