using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>
/// Solves a program without its integrality by an interior-point method, whose time grows about linearly with the
/// horizon and the system. It ends at a given duality gap, without a basis, and never proves a program infeasible.
/// </summary>
/// <remarks>
/// It looks for lazy rows and columns while the gap is still wide. After a change it goes on from an iterate that is
/// well inside the limits, which takes about half the steps of a start from nothing.
/// </remarks>
internal sealed class BarrierSolver : IWholeSolver
{
    // As shares of the scale. From the first gap on, a solution says enough to look for lazy parts. Above the second,
    // only a clear breach of a row counts.
    private const double FirstLook = 0.03;
    private const double CloseLook = 1e-3;
    private const double ClearBreach = 0.05;

    // In the solver's unit, which is at most 1 MW: a solution that misses a row by more says little.
    private const double NearlyFeasible = 10;

    // As a share of the scale: the gap from which it goes on after a change.
    private const double RestartGap = 0.01;

    // In the solver's money, in which a typical price is 50 and an item's size 100: about what it costs to mend a
    // lazy row by its largest weight, and a separated one by one unit.
    private const double BreachPrice = 200;
    private const double ExcessPrice = 100;

    // As a share of the scale.
    private const double MostNeglected = 3e-4;

    // The solution is looked at whenever the gap has fallen by this factor, or this many steps have passed.
    private const double FallBetweenLooks = 3;
    private const int StepsBetweenLooks = 8;

    // A run ends without an optimum after this many steps in which neither the gap nor the miss has fallen by a third.
    private const int MaxStalledSteps = 20;

    // A change that the method has not half made up for in this many steps is quicker solved from nothing.
    private const int StepsToRecover = 5;

    private readonly LinearProgram program;
    private readonly Workers workers;
    private readonly CancellationToken cancellation;
    private readonly Interval[] limits;
    private readonly LazyParts lazy;

    // The last iterate whose gap was at least the restart gap.
    private Iterate? inner;

    // About what it would cost to keep the rows that were found since this run began.
    private double neglected;

    // Zero until there is an iterate.
    private double scale;

    public BarrierSolver(
        LinearProgram program,
        Workers workers,
        CancellationToken cancellation,
        NeededParts? needed = null
    )
    {
        this.program = program;
        this.workers = workers;
        this.cancellation = cancellation;
        limits = [.. program.ColumnLow.Zip(program.ColumnHigh, (low, high) => new Interval(low, high))];
        lazy = new(program, needed);
    }

    public WorkMeter Meter { get; init; } = new();

    /// <summary>The amount of money of which a gap is a share, at a solution.</summary>
    public required Func<LpOptimum, double> Scale { get; init; }

    /// <summary>The duality gap at which to stop, as a share of the scale.</summary>
    public required double Precision { get; init; }

    /// <summary>
    /// Whether rows must hold to the tolerance of the simplex method, rather than only guide a search.
    /// </summary>
    public bool IsExact { get; init; }

    /// <summary>Adds the rows that a solution breaks to the program, and says whether there were any.</summary>
    public Func<double[], bool>? Separate { get; init; }

    public NeededParts Needed => lazy.Needed;

    // In the solver's unit: by how much a row may be missed.
    private double Feasibility => IsExact ? 10 * LinearProgram.Tolerance : 0.05;

    /// <remarks>A spare column that is given limits is taken in.</remarks>
    public void Limit(int column, Interval limits)
    {
        this.limits[column] = limits;
        lazy.TakeSpareColumn(column);
    }

    public LpOptimum? Solve() => Solve(mayGrow: true);

    /// <summary>
    /// Solves without the lazy parts that still wait, and only notes which of them the optimum calls for.
    /// </summary>
    public LpOptimum? SolveRoughly() => Solve(mayGrow: false);

    public bool ConfirmInfeasible() => false;

    public void Dispose() { }

    private LpOptimum? Solve(bool mayGrow)
    {
        if (IsExact)
            lazy.TakeAllRows();

        (inner, scale) = (null, 0);
        while (!program.IsContradictory)
        {
            var isCold = inner is null;
            lazy.TakeColumnsOfShortRows();
            var form = new StandardForm(program, lazy.Holding(limits), lazy.IsRowWaiting(), workers);
            Meter.Add(5 * form.Work);
            var rows = program.Rows;
            var (optimum, hasGrown) = form.IsContradictory ? default : Run(form, mayGrow);

            // A start near the limits may be what held it back.
            if (
                optimum is null
                && !hasGrown
                && inner is not null
                && !isCold
                && !form.IsContradictory
                && rows == program.Rows
            )
            {
                (inner, isCold) = (null, true);
                (optimum, hasGrown) = Run(form, mayGrow);
            }

            if (optimum is not null)
                return optimum with { Duals = [.. optimum.Duals, .. new double[program.Rows - optimum.Duals.Length]] };
            if (hasGrown)
                continue;

            // A lazy column may be what it lacks.
            if ((isCold || form.IsContradictory) && !lazy.TakeMoreColumns())
                break;
            (inner, scale) = (null, 0);
        }

        return null;
    }

    private (LpOptimum? Optimum, bool HasGrown) Run(StandardForm form, bool mayGrow)
    {
        var method = form.Begin(inner);
        var isWarm = inner is not null;
        neglected = 0;
        var (firstGap, firstMiss) = (method.Complementarity, method.Miss);
        var (lookedAt, stepsSince) = (method.Gap, 0);
        var (leastMiss, leastGap, stalled) = (method.Miss, method.Gap, 0);
        for (var steps = 1; stalled++ < MaxStalledSteps && double.IsFinite(method.Gap + method.Miss); steps++)
        {
            cancellation.ThrowIfCancellationRequested();

            // A gap that fell faster than the miss would leave too little room to meet the rows.
            var wanted = Precision * scale / program.MoneyUnit;
            var inStep = method.Miss > Feasibility ? 0.3 * firstGap * method.Miss / firstMiss : 0;
            method.Step(Math.Max(0.1 * wanted, inStep));
            Meter.Add(form.Work);
            if (method.Miss > Feasibility && method.Miss < 2 * leastMiss / 3)
                (leastMiss, stalled) = (method.Miss, 0);
            if (method.Gap > wanted && method.Gap < 2 * leastGap / 3)
                (leastGap, stalled) = (method.Gap, 0);

            if (isWarm && steps == StepsToRecover && method.Miss > Math.Max(Feasibility, firstMiss / 2))
                return default;

            var isClose = method.Gap <= wanted && method.Miss <= (IsExact ? 1e3 : 1) * Feasibility;
            if (!isClose && method.Gap > lookedAt / FallBetweenLooks && ++stepsSince < StepsBetweenLooks)
                continue;

            (lookedAt, stepsSince) = (method.Gap, 0);
            var (values, miss) = isClose && IsExact ? method.OnItsLimits() : (method.Values, method.Miss);
            if (miss > Feasibility)
                (values, miss) = (method.Values, method.Miss);
            var solution = form.Read(values, method.Duals);

            // Far from the optimum the cost is mostly penalties, and would give a scale far too large.
            var own = Scale(solution);
            scale = scale == 0 || method.Gap * program.MoneyUnit < own ? own : Math.Min(scale, own);
            var share = method.Gap * program.MoneyUnit / scale;
            if (share < 1 && (inner is null || method.Complementarity * program.MoneyUnit >= RestartGap * scale))
                inner = form.Save(method);

            var isOptimal = isClose && share <= 2 * Precision && miss <= Feasibility;
            var isStuck = stalled > StepsBetweenLooks;
            if (
                (mayGrow || isOptimal)
                && Grow(solution, share, isOptimal, isStuck, isFeasible: miss <= NearlyFeasible)
                && mayGrow
            )
            {
                return (null, true);
            }

            if (isOptimal)
                return (solution, false);
        }

        return default;
    }

    // Where the program is infeasible without a lazy column, the gap stays wide and the duals grow until they call for
    // it.
    private bool Grow(LpOptimum solution, double share, bool isOptimal, bool isStuck, bool isFeasible)
    {
        var isNear = (share <= FirstLook && isFeasible) || isOptimal;
        var leastGain = Math.Max(Precision, 0.1 * Math.Min(share, FirstLook)) * scale;
        var hasColumns = (isNear || isStuck) && lazy.TakeGainingColumns(solution.Duals, limits, leastGain);
        if (!isNear)
            return hasColumns;

        var breach = lazy.TakeBrokenRows(solution.Columns, share > CloseLook ? ClearBreach : ClearBreach / 10);
        var known = program.Rows;
        Separate?.Invoke(solution.Columns);
        var excess = Enumerable.Range(known, program.Rows - known).Sum(row => program.Excess(row, solution.Columns));
        if (IsExact)
            return hasColumns || excess > 0;

        // A guide does without rows that would hardly change it. They are there for the next solve.
        neglected += (BreachPrice * breach + ExcessPrice * excess) * program.MoneyUnit;
        return hasColumns || neglected > Math.Max(MostNeglected, 0.1 * share) * scale;
    }
}
