using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>
/// Solves each of a program's <see cref="ProgramBlocks"/> apart, so that the work grows only linearly with the system
/// and is shared among the threads. The result is a Lagrangian bound, not a solution.
/// </summary>
internal sealed class BlockSolver : ILpSolver
{
    private readonly LinearProgram program;
    private readonly CancellationToken cancellation;
    private readonly double[] prices;
    private readonly ProgramBlocks blocks;

    // The largest first, so that no thread is left alone with it at the end.
    private readonly Part[] parts;

    /// <param name="program">The whole program.</param>
    /// <param name="couplingDuals">
    /// From <see cref="LinearProgram.CouplingDuals"/> of a program with the same coupling rows.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    public BlockSolver(
        LinearProgram program,
        IReadOnlyDictionary<ulong, double> couplingDuals,
        CancellationToken cancellation
    )
    {
        this.program = program;
        this.cancellation = cancellation;
        prices = new double[program.Rows];
        foreach (var row in program.CouplingRows)
            prices[row.Index] = couplingDuals.GetValueOrDefault(program.RowKey[row.Index]) * row.Unit;

        blocks = new(program, prices);
        parts = [.. blocks.All.OrderByDescending(block => block.Rows.Count).Select(block => new Part(block))];
    }

    public WorkMeter Meter { get; init; } = new();

    public Workers Workers { get; init; } = Workers.One;

    /// <summary>
    /// The simplex method's time grows about as the square of a block's rows. From this many on, the barrier is
    /// quicker.
    /// </summary>
    public int BarrierRows { get; init; } = 12_000;

    /// <summary>
    /// By what share of an amount of money the bound may fall short. Only with this can a large block take the barrier
    /// method.
    /// </summary>
    public (double Share, double Of)? Shortfall { get; init; }

    /// <summary>
    /// Each block's optimum, with the prices as the duals of the coupling rows and the Lagrangian value as the cost.
    /// </summary>
    public LpOptimum? Solve()
    {
        blocks.ShareNewRows();
        EachOf(Array.FindAll(parts, part => part.Optimum?.Duals.Length != part.Block.Rows.Count), Solve);

        var columns = LoneColumns();
        var duals = new double[program.Rows];
        prices.CopyTo(duals, 0);
        foreach (var part in parts)
        {
            if (part.Optimum is not { } optimum)
                return null;
            foreach (var (k, j) in part.Block.Columns.Index())
                columns[j] = optimum.Columns[k];
            foreach (var (k, i) in part.Block.Rows.Index())
                duals[i] = optimum.Duals[k];
        }

        return new(columns, duals, program.BoundFrom(duals).Bound);
    }

    /// <summary>
    /// After <see cref="Solve()"/>: the same with integer variables, by a search in each block that needs one and has no more than so many rows.
    /// </summary>
    public MipOutcome Branch(LpOptimum linear, double work, double tolerance, double mostRows = double.PositiveInfinity)
    {
        var fractional = Array.FindAll(parts, part =>
            part.Solver is LpSolver && part.Block.Rows.Count <= mostRows && IsFractional(part)
        );
        var size = fractional.Sum(part => part.Block.Columns.Count);
        EachOf(fractional, part =>
            part.Outcome = Search(part, work * part.Block.Columns.Count / size, tolerance / fractional.Length)
        );

        var columns = linear.Columns.ToArray();
        var bound = linear.Cost;
        foreach (var part in fractional)
        {
            if (double.IsFinite(part.Outcome.Bound))
                bound += Math.Max(0, part.Outcome.Bound - part.Optimum!.Cost);
            foreach (var (k, value) in (part.Outcome.Columns ?? []).Index())
                columns[part.Block.Columns[k]] = value;
        }

        return new(columns, bound, fractional.All(part => part.Outcome.Finished));
    }

    public bool ConfirmInfeasible() => parts.Any(part => part.Solver?.ConfirmInfeasible() == true);

    public void Dispose()
    {
        foreach (var part in parts)
            part.Solver?.Dispose();
    }

    private void EachOf(Part[] some, Action<Part> work)
    {
        var spent = Array.ConvertAll(some, part => part.Meter.Start());
        Workers.For(some.Length, k => work(some[k]));
        Meter.Add(spent.Sum(span => span.Done));
    }

    private void Solve(Part part)
    {
        var own = blocks.ProgramOf(part.Block);
        if (part.Solver is null && own.Rows > BarrierRows && Shortfall is var (precision, scale))
        {
            part.Solver = new BarrierSolver(own, Workers, cancellation)
            {
                Meter = part.Meter,
                Scale = _ => scale * own.Rows / program.Rows,
                Precision = precision,
            };
        }

        part.Optimum = part.Solver?.Solve();
        if (part.Optimum is not null || part.Solver is LpSolver)
            return;

        // Only the simplex method can say that a block has no solution.
        part.Solver = new LpSolver(own, cancellation) { Meter = part.Meter };
        part.Optimum = part.Solver.Solve();
    }

    private bool IsFractional(Part part) =>
        blocks
            .ProgramOf(part.Block)
            .IntegerColumns.Select(k => part.Optimum!.Columns[k])
            .Any(x => Math.Abs(x - Math.Round(x)) > 1e-6);

    private MipOutcome Search(Part part, double work, double tolerance) =>
        cancellation.IsCancellationRequested
            ? MipOutcome.Failed
            : new MipSolver(blocks.ProgramOf(part.Block))
            {
                Meter = part.Meter,
                MaxWork = work,
                Tolerance = tolerance,
                SubSearches = false,

                // Presolve has been seen to cut off an optimum, and no second search checks this one.
                Presolve = false,
            }.Solve(cancellation);

    // A column in no row goes to its cheaper limit.
    private double[] LoneColumns() =>
        [
            .. blocks.PricedCost.Select(
                (cost, j) =>
                    (cost > 0 ? program.ColumnLow[j] : program.ColumnHigh[j]) is var limit && double.IsFinite(limit)
                        ? limit
                        : new Interval(program.ColumnLow[j], program.ColumnHigh[j]).Clamp(0)
            ),
        ];

    private sealed class Part(Block block)
    {
        public Block Block => block;

        public WorkMeter Meter { get; } = new();

        public ILpSolver? Solver { get; set; }

        public LpOptimum? Optimum { get; set; }

        public MipOutcome Outcome { get; set; } = MipOutcome.Failed;
    }
}
