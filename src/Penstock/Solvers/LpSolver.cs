using Penstock.Numerics;
using static System.Runtime.InteropServices.CollectionsMarshal;

namespace Penstock.Solvers;

/// <summary>Solves a program without its integrality, again and again from the last basis as rows are added and limits change.</summary>
internal sealed class LpSolver : ILpSolver
{
    private const int Equilibration = 2;
    private const int ByLargestEntry = 4;
    private const int Devex = 1;
    private const int SteepestEdge = 2;

    private readonly LinearProgram program;
    private readonly CancellationToken cancellation;
    private readonly Highs highs;
    private bool loaded;
    private int loadedRows;
    private bool isInfeasible;

    public LpSolver(LinearProgram program, CancellationToken cancellation, Basis? start = null)
    {
        (this.program, this.cancellation) = (program, cancellation);
        highs = new(cancellation);

        // Measured on the commitment model, these two make a cold solve up to four times faster.
        highs.Set("presolve", "off");
        highs.Set("simplex_scale_strategy", ByLargestEntry);
        loaded = highs.Load(program, AsSpan(program.ColumnLow), AsSpan(program.ColumnHigh), null);
        loadedRows = program.Rows;
        if (loaded && start is not null && program.Rows > 0)
        {
            // A basis that HiGHS refuses only costs a cold start.
            var (columns, rows) = start.For(program);
            _ = HighsApi.SetBasis(highs.Handle, columns, rows);
            highs.Set("simplex_dual_edge_weight_strategy", Devex);
        }
    }

    public long Iterations { get; private set; }

    /// <summary>The basis of the last optimum.</summary>
    public Basis Basis()
    {
        var (columns, rows) = (new int[program.Columns], new int[loadedRows]);
        if (program.Columns > 0) Highs.Require(HighsApi.GetBasis(highs.Handle, columns, rows), "return its basis");
        return new(program, columns, rows);
    }

    /// <summary>Changes a column's limits for this solver only.</summary>
    public void Limit(int column, Interval limits) => Highs.Require(HighsApi.ChangeColumnBounds(highs.Handle, column, limits.Low, limits.High), "change a bound");

    /// <summary>Lets a solve end without an optimum as soon as the cost is sure to exceed this.</summary>
    public void GiveUpAbove(double cost) => highs.Set("objective_bound", cost - program.Offset);

    public LpOptimum? Solve()
    {
        cancellation.ThrowIfCancellationRequested();
        isInfeasible = program.IsContradictory;
        if (isInfeasible || !LoadNewRows()) return null;
        if (program.Columns == 0) return new([], [], program.Offset);

        var status = Run();
        foreach (var method in (string[])["simplex", "ipm"])
        {
            if (status is not (HighsApi.ModelOptimal or HighsApi.ModelInfeasible or HighsApi.ModelObjectiveBound)) status = RunAfresh(method);
        }

        isInfeasible = status == HighsApi.ModelInfeasible;
        if (status != HighsApi.ModelOptimal) return null;

        // Steepest-edge weights would be worked out anew, one solve a row, after every change.
        highs.Set("simplex_dual_edge_weight_strategy", Devex);
        var (columns, duals) = highs.Solution(program);
        return new(columns, duals, program.CostAt(columns));
    }

    public bool ConfirmInfeasible() => isInfeasible && (program.IsContradictory || RunAfresh("simplex") == HighsApi.ModelInfeasible);

    public void Dispose() => highs.Dispose();

    private int Run()
    {
        // On rare bases the simplex method goes round in circles.
        highs.Set("simplex_iteration_limit", (int)Math.Min(int.MaxValue, 2000 + 10L * program.Rows + program.Columns));
        var status = highs.Run();
        var iterations = Math.Max(0, highs.IntInfo("simplex_iteration_count"));
        Iterations += iterations;
        Work.Add(5e-4 + 1e-7 * program.EntryColumn.Count + iterations * Work.PerIteration(program.Rows));
        cancellation.ThrowIfCancellationRequested();
        return status;
    }

    private int RunAfresh(string method)
    {
        Highs.Require(HighsApi.ClearSolver(highs.Handle), "forget its basis");
        highs.Set("simplex_scale_strategy", Equilibration);
        highs.Set("simplex_dual_edge_weight_strategy", SteepestEdge);
        highs.Set("solver", method);
        var status = Run();
        highs.Set("solver", "simplex");
        return status;
    }

    private bool LoadNewRows()
    {
        if (!loaded || loadedRows == program.Rows) return loaded;
        var first = program.RowStart[loadedRows];
        int[] starts = [.. program.RowStart[loadedRows..^1].Select(start => start - first)];
        loaded = HighsApi.AddRows(
            highs.Handle, starts.Length, AsSpan(program.RowLow)[loadedRows..], AsSpan(program.RowHigh)[loadedRows..],
            program.EntryColumn.Count - first, starts, AsSpan(program.EntryColumn)[first..], AsSpan(program.EntryWeight)[first..]) != HighsApi.Error;
        loadedRows = program.Rows;
        return loaded;
    }
}
