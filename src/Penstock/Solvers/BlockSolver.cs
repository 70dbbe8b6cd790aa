using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>
/// Solves a program with its coupling rows priced instead of enforced. What is left falls apart into blocks, such as a
/// river or a thermal unit, so the work grows only linearly with the system. The result is a Lagrangian bound, not a
/// solution.
/// </summary>
internal sealed class BlockSolver : ILpSolver
{
    private readonly LinearProgram program;
    private readonly CancellationToken cancellation;
    private readonly double[] prices;
    private readonly double[] pricedCost;
    private readonly List<Block> blocks = [];
    private readonly Block?[] blockOf;
    private readonly int[] placeInBlock;
    private int sharedRows;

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
        pricedCost = program.BoundFrom(prices).ReducedCost;

        var rows = Enumerable.Range(0, program.Rows).Except(program.CouplingRows.Select(row => row.Index)).ToArray();
        var leader = Enumerable.Range(0, program.Columns).ToArray();
        var inRow = new bool[program.Columns];
        foreach (var row in rows)
        {
            foreach (var column in program.ColumnsOf(row))
                (leader[Leader(column)], inRow[column]) = (Leader(program.ColumnsOf(row)[0]), true);
        }

        blockOf = new Block?[program.Columns];
        placeInBlock = new int[program.Columns];
        var integer = program.IntegerColumns.ToHashSet();
        for (var j = 0; j < program.Columns; j++)
        {
            if (!inRow[j])
                continue;
            if (blockOf[Leader(j)] is not { } block)
                blocks.Add(blockOf[Leader(j)] = block = new(new() { MoneyUnit = program.MoneyUnit }));
            (blockOf[j], placeInBlock[j]) = (block, block.Columns.Count);
            block.Columns.Add(j);
            if (integer.Contains(j))
                block.Program.IntegerColumns.Add(placeInBlock[j]);
            block.Program.AddCost(
                block.Program.Continuous(new(program.ColumnLow[j], program.ColumnHigh[j])),
                pricedCost[j]
            );
        }

        foreach (var row in rows)
            Share(row);
        sharedRows = program.Rows;

        int Leader(int column)
        {
            while (leader[column] != column)
                column = leader[column] = leader[leader[column]];
            return column;
        }
    }

    public WorkMeter Meter { get; init; } = new();

    /// <summary>Each block's optimum, with the prices as the duals of the coupling rows and the Lagrangian value as the
    /// cost.
    /// </summary>
    public LpOptimum? Solve()
    {
        while (sharedRows < program.Rows)
            Share(sharedRows++);
        var (columns, duals) = (LoneColumns(), new double[program.Rows]);
        prices.CopyTo(duals, 0);
        foreach (var block in blocks)
        {
            if (
                (block.Optimum ??= (block.Solver ??= new(block.Program, cancellation) { Meter = Meter }).Solve())
                is not { } optimum
            )
                return null;
            foreach (var (k, j) in block.Columns.Index())
                columns[j] = optimum.Columns[k];
            foreach (var (k, i) in block.Rows.Index())
                duals[i] = optimum.Duals[k];
        }

        return new(columns, duals, program.BoundFrom(duals).Bound);
    }

    /// <summary>
    /// After <see cref="Solve"/>: the same with integer variables, by a search in each block that needs one.
    /// </summary>
    public MipOutcome Branch(LpOptimum linear, double work, double tolerance)
    {
        var columns = linear.Columns.ToArray();
        var bound = linear.Cost;
        var finished = true;
        var fractional = blocks
            .Where(block =>
                block
                    .Program.IntegerColumns.Select(k => columns[block.Columns[k]])
                    .Any(x => Math.Abs(x - Math.Round(x)) > 1e-6)
            )
            .ToList();
        var size = fractional.Sum(block => block.Columns.Count);
        foreach (var block in fractional.TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            var outcome = new MipSolver(block.Program)
            {
                Meter = Meter,
                MaxWork = work * block.Columns.Count / size,
                Tolerance = tolerance / fractional.Count,
                SubSearches = false,

                // Presolve has been seen to cut off an optimum, and no second search checks this one.
                Presolve = false,
            }.Solve(cancellation);
            if (double.IsFinite(outcome.Bound) && block.Optimum is { } optimum)
                bound += Math.Max(0, outcome.Bound - optimum.Cost);
            finished &= outcome.Finished;
            foreach (var (k, value) in (outcome.Columns ?? []).Index())
                columns[block.Columns[k]] = value;
        }

        return new(columns, bound, finished);
    }

    public bool ConfirmInfeasible() => blocks.Any(block => block.Solver?.ConfirmInfeasible() == true);

    public void Dispose()
    {
        foreach (var block in blocks)
            block.Solver?.Dispose();
    }

    // A column in no row goes to its cheaper limit.
    private double[] LoneColumns() =>
        [
            .. pricedCost.Select(
                (cost, j) =>
                    (cost > 0 ? program.ColumnLow[j] : program.ColumnHigh[j]) is var limit && double.IsFinite(limit)
                        ? limit
                        : new Interval(program.ColumnLow[j], program.ColumnHigh[j]).Clamp(0)
            ),
        ];

    // A later row that joins two blocks is left out, which only weakens the bound.
    private void Share(int row)
    {
        var columns = program.ColumnsOf(row);
        if (columns.IsEmpty || blockOf[columns[0]] is not { } block)
            return;
        var terms = new (int, double)[columns.Length];
        for (var k = 0; k < terms.Length; k++)
        {
            if (blockOf[columns[k]] != block)
                return;
            terms[k] = (placeInBlock[columns[k]], program.WeightsOf(row)[k]);
        }

        block.Program.Within(new(0, terms), new(program.RowLow[row], program.RowHigh[row]), unit: 1);
        block.Rows.Add(row);
        block.Optimum = null;
    }

    private sealed class Block(LinearProgram program)
    {
        public LinearProgram Program => program;

        public List<int> Columns { get; } = [];

        public List<int> Rows { get; } = [];

        public LpSolver? Solver { get; set; }

        public LpOptimum? Optimum { get; set; }
    }
}
