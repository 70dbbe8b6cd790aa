namespace Penstock.Solvers;

/// <summary>One branch-and-cut search.</summary>
internal sealed class MipSolver(LinearProgram program)
{
    private readonly double[] low = [.. program.ColumnLow];
    private readonly double[] high = [.. program.ColumnHigh];

    /// <summary>See <see cref="WorkMeter"/>.</summary>
    public required double MaxWork { get; init; }

    public WorkMeter Meter { get; init; } = new();

    /// <summary>Stop when the best solution is this close to the bound, in money.</summary>
    public required double Tolerance { get; init; }

    /// <summary>Only solutions cheaper than this are of interest, so the bound is never above it.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>Stop after this many solutions, each better than the last.</summary>
    public int MaxSolutions { get; init; } = int.MaxValue;

    public int Seed { get; init; }

    public bool Presolve { get; init; } = true;

    /// <summary>
    /// Whether HiGHS may run searches of its own inside this one. They cost more than they find in a small
    /// neighbourhood.
    /// </summary>
    public bool SubSearches { get; init; } = true;

    /// <summary>A solution to begin with.</summary>
    public double[]? Start { get; init; }

    /// <summary>Holds a column for this search only.</summary>
    public void Fix(int column, double value) => low[column] = high[column] = value;

    /// <summary>Lowers a variable's upper limit for this search only.</summary>
    public void Cap(Linear variable, double most)
    {
        var (column, unit) = variable.Terms[0];
        high[column] = Math.Min(high[column], (most - variable.Constant) / unit);
    }

    /// <summary>Returns what it has when cancelled, since an unfinished search still has a bound.</summary>
    public unsafe MipOutcome Solve(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (program.IsContradictory)
            return new(null, Cutoff, Finished: true);
        if (program.Columns == 0)
            return new([], program.Offset, Finished: true);

        var integrality = new int[program.Columns];
        foreach (var column in program.IntegerColumns)
            integrality[column] = 1;
        using var highs = new Highs(cancellation);
        if (!highs.Load(program, low, high, integrality))
            return MipOutcome.Failed;
        highs.Set("mip_rel_gap", 0.0);
        highs.Set("mip_max_improving_sols", MaxSolutions);
        highs.Set("mip_abs_gap", Tolerance / program.MoneyUnit);
        highs.Set("objective_bound", (Cutoff - program.Offset) / program.MoneyUnit);
        highs.Set("random_seed", Seed & int.MaxValue);
        highs.Set("presolve", Presolve ? "on" : "off");
        if (!SubSearches)
        {
            foreach (var search in (string[])["rins", "rens", "root_reduced_cost", "feasibility_jump"])
                highs.Set($"mip_heuristic_run_{search}", false);
            highs.Set("mip_allow_restart", false);
        }

        if (Start is not null)
            Highs.Require(HighsApi.SetSolution(highs.Handle, Start, null, null, null), "take a start");

        // An iteration here brings cuts and propagation with it. The first solve, from nothing, is always allowed for.
        var size = Enumerable.Range(0, program.Rows).Count(IsOpen);
        var perIteration = 4 * WorkMeter.PerIteration(size / 2);
        highs.MaxMipIterations = size + (long)Math.Min(1e15, MaxWork / perIteration);
        var status = highs.Run();
        Meter.Add(
            5e-3
                + 2e-7 * program.EntryColumn.Count
                + Math.Max(0, highs.IntInfo("simplex_iteration_count")) * perIteration
        );

        // HiGHS also says infeasible when the solutions that closed its search miss a row once presolve is undone. That
        // proves nothing.
        var solution = highs.IntInfo("primal_solution_status");
        if (status == HighsApi.ModelInfeasible && solution != HighsApi.SolutionNone && program.IntegerColumns.Count > 0)
            return MipOutcome.Failed;
        if (status is HighsApi.ModelInfeasible or HighsApi.ModelObjectiveBound)
            return new(null, Cutoff, Finished: true);
        if (status is not (HighsApi.ModelOptimal or HighsApi.ModelInterrupt or HighsApi.ModelSolutionLimit))
            return MipOutcome.Failed;
        var (columns, duals) = highs.Solution(program.Columns, program.Rows, program.MoneyUnit);

        // Without integer columns HiGHS solves an LP and leaves its MIP figures unset.
        var bound =
            program.IntegerColumns.Count == 0
                ? program.BoundFrom(duals).Bound
                : highs.DoubleInfo("mip_dual_bound") * program.MoneyUnit + program.Offset;
        return new(
            solution == HighsApi.SolutionFeasible ? columns : null,
            bound is { } value && double.IsFinite(value) ? Math.Min(value, Cutoff) : double.NegativeInfinity,
            status == HighsApi.ModelOptimal
        );
    }

    // Whether presolve is likely to keep a row: one with a single column not held is only a limit.
    private bool IsOpen(int row)
    {
        var open = 0;
        foreach (var column in program.ColumnsOf(row))
            open += low[column] < high[column] ? 1 : 0;
        return open > 1;
    }
}

/// <param name="Columns">The best solution found.</param>
/// <param name="Bound">No solution costs less; infinite if there is none.</param>
/// <param name="Finished">Whether the search ended before its limit on work.</param>
internal sealed record MipOutcome(double[]? Columns, double Bound, bool Finished)
{
    public static MipOutcome Failed { get; } = new(null, double.NegativeInfinity, Finished: false);
}
