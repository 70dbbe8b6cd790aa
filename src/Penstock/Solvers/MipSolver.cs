namespace Penstock.Solvers;

/// <summary>One branch-and-cut search. Its effort is counted in nodes, not seconds, so that it repeats exactly.</summary>
internal sealed class MipSolver(LinearProgram program)
{
    private readonly double[] low = [.. program.ColumnLow];
    private readonly double[] high = [.. program.ColumnHigh];

    public required int MaxNodes { get; init; }

    /// <summary>Stop when the best solution is this close to the bound, in money.</summary>
    public required double Tolerance { get; init; }

    public int Seed { get; init; }

    public bool Presolve { get; init; } = true;

    /// <summary>Whether HiGHS may run searches of its own inside this one. They cost more than they find in a small neighbourhood.</summary>
    public bool SubSearches { get; init; } = true;

    /// <summary>A solution to begin with.</summary>
    public double[]? Start { get; init; }

    /// <summary>Holds a column for this search only.</summary>
    public void Fix(int column, double value) => low[column] = high[column] = value;

    /// <summary>Returns what it has when cancelled, since an unfinished search still has a bound.</summary>
    public unsafe MipOutcome Solve(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (program.IsContradictory) return MipOutcome.Infeasible;
        if (program.Columns == 0) return new([], program.Offset, Finished: true);

        var integrality = new int[program.Columns];
        foreach (var column in program.IntegerColumns) integrality[column] = 1;
        using var highs = new Highs(cancellation);
        if (!highs.Load(program, low, high, integrality)) return MipOutcome.Failed;
        highs.Set("mip_rel_gap", 0.0);
        highs.Set("mip_abs_gap", Tolerance);
        highs.Set("mip_max_nodes", MaxNodes);
        highs.Set("random_seed", Seed & int.MaxValue);
        highs.Set("presolve", Presolve ? "on" : "off");
        if (!SubSearches)
        {
            foreach (var search in (string[])["rins", "rens", "root_reduced_cost", "feasibility_jump"]) highs.Set($"mip_heuristic_run_{search}", false);
            highs.Set("mip_allow_restart", Methods.Trace.Knob("RESTART", 0) > 0);
            highs.Set("mip_pscost_minreliable", (int)Methods.Trace.Knob("REL", 8));
            highs.Set("mip_detect_symmetry", false);
        }

        if (Start is not null) Highs.Require(HighsApi.SetSolution(highs.Handle, Start, null, null, null), "take a start");

        var status = highs.Run();
        if (status == HighsApi.ModelInfeasible) return MipOutcome.Infeasible;
        if (status is not (HighsApi.ModelOptimal or HighsApi.ModelSolutionLimit or HighsApi.ModelInterrupt)) return MipOutcome.Failed;
        var (columns, duals) = highs.Solution(program);

        // Without whole columns HiGHS solves an LP and leaves its MIP figures unset.
        var bound = program.IntegerColumns.Count == 0 ? program.BoundFrom(duals).Bound : highs.DoubleInfo("mip_dual_bound") + program.Offset;
        var found = highs.IntInfo("primal_solution_status") == HighsApi.SolutionFeasible;
        return new(found ? columns : null, bound is { } value && double.IsFinite(value) ? value : double.NegativeInfinity, status == HighsApi.ModelOptimal);
    }
}

/// <param name="Columns">The best solution found.</param>
/// <param name="Bound">No solution costs less; infinite if there is none.</param>
/// <param name="Finished">Whether the search ended before its limit on nodes.</param>
internal sealed record MipOutcome(double[]? Columns, double Bound, bool Finished)
{
    public static MipOutcome Infeasible { get; } = new(null, double.PositiveInfinity, Finished: true);

    public static MipOutcome Failed { get; } = new(null, double.NegativeInfinity, Finished: false);
}
