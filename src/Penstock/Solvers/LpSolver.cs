using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>
/// Solves a program without its integrality, again and again from the last basis as rows are added and limits change.
/// A group of lazy rows reaches HiGHS only once a solution breaks one of them.
/// </summary>
internal sealed class LpSolver : IWholeSolver
{
    private const int Equilibration = 2;
    private const int ByLargestEntry = 4;
    private const int Devex = 1;
    private const int SteepestEdge = 2;
    private const double BigM = 1e7;

    private readonly LinearProgram program;
    private readonly CancellationToken cancellation;
    private readonly Highs highs;
    private readonly bool isWarm;

    // The program's rows in the order that HiGHS has them, and the lazy ones that it has not.
    private readonly List<int> loaded = [];
    private readonly List<List<int>> waiting;
    private int knownRows;
    private int loadedEntries;

    // Columns of the solver's own, after the program's.
    private int trades;
    private bool isRefused;
    private int[] shifted = [];

    public LpSolver(LinearProgram program, CancellationToken cancellation, Basis? start = null)
    {
        this.program = program;
        this.cancellation = cancellation;
        knownRows = program.Rows;
        highs = new(cancellation);

        // Measured on the commitment model, these two make a cold solve up to four times faster.
        highs.Set("presolve", "off");
        highs.Set("simplex_scale_strategy", ByLargestEntry);

        waiting = program
            .LazyRows.Values.Where(group => start is null || !group.Any(row => start.Knows(program.RowKey[row])))
            .ToList();
        isRefused = !highs.LoadColumns(program);
        Load([.. Enumerable.Range(0, program.Rows).Except(waiting.SelectMany(group => group))]);
        if (isRefused || start is null || loaded.Count == 0)
            return;

        // A basis that HiGHS refuses only costs a cold start.
        var (columns, rows) = start.For(program, loaded);
        isWarm = HighsApi.SetBasis(highs.Handle, columns, rows) != HighsApi.Error;
        highs.Set("simplex_dual_edge_weight_strategy", Devex);
    }

    public WorkMeter Meter { get; init; } = new();

    /// <summary>Whether the last solve found the program infeasible, rather than failing.</summary>
    public bool IsInfeasible { get; private set; }

    /// <summary>The basis of the last optimum.</summary>
    public Basis Basis()
    {
        var columns = new int[program.Columns + trades];
        var rows = new int[loaded.Count];
        if (program.Columns > 0)
            Highs.Require(HighsApi.GetBasis(highs.Handle, columns, rows), "return its basis");
        return new(program, loaded, columns[..program.Columns], rows);
    }

    public void Limit(int column, Interval limits) =>
        Highs.Require(HighsApi.ChangeColumnBounds(highs.Handle, column, limits.Low, limits.High), "change a bound");

    /// <summary>Lets a solve end without an optimum as soon as the cost is sure to exceed this.</summary>
    public void GiveUpAbove(double cost) => highs.Set("objective_bound", (cost - program.Offset) / program.MoneyUnit);

    /// <summary>
    /// Finds a first basis from a guess at the coupling rows' duals. Each such row may at first be missed freely at
    /// that price, so that every block settles on its own, which is quick. Only what the guess got wrong is left for
    /// the next solve.
    /// </summary>
    public void StartFrom(IReadOnlyDictionary<ulong, double> couplingDuals)
    {
        if (isRefused)
            return;
        foreach (var row in program.CouplingRows)
        {
            if (!couplingDuals.TryGetValue(program.RowKey[row.Index], out var dual))
                continue;
            Highs.Require(
                HighsApi.AddColumn(
                    highs.Handle,
                    dual * row.Unit / program.MoneyUnit,
                    -BigM,
                    BigM,
                    1,
                    [loaded.IndexOf(row.Index)],
                    [1]
                ),
                "add a column"
            );
            trades++;
        }

        // A basis that is still far off after this many steps is worse than none.
        if (isWarm && Run(loaded.Count / 4) != HighsApi.ModelOptimal)
            Highs.Require(HighsApi.ClearSolver(highs.Handle), "forget its basis");
        Solve();
        for (var k = 0; k < trades; k++)
            Limit(program.Columns + k, default);
    }

    public LpOptimum? Solve()
    {
        cancellation.ThrowIfCancellationRequested();
        IsInfeasible = program.IsContradictory;
        if (IsInfeasible)
            return null;
        if (program.Columns == 0)
            return new([], [], program.Offset);
        Load([.. Enumerable.Range(knownRows, program.Rows - knownRows)]);
        knownRows = program.Rows;
        while (!isRefused && Optimise())
        {
            var (columns, loadedDuals) = highs.Solution(program.Columns + trades, loaded.Count, program.MoneyUnit);
            Array.Resize(ref columns, program.Columns);
            var broken = waiting.FindAll(group => group.Exists(row => program.IsBroken(row, columns)));
            if (broken.Count > 0)
            {
                var found = broken.ToHashSet();
                waiting.RemoveAll(found.Contains);
                Load([.. broken.SelectMany(group => group)]);
                continue;
            }

            var duals = new double[program.Rows];
            foreach (var (place, row) in loaded.Index())
                duals[row] = loadedDuals[place];
            return new(columns, duals, program.CostAt(columns));
        }

        return null;
    }

    /// <summary>
    /// Solves with the limits of some rows moved, in a program without lazy rows. The next such solve moves them back.
    /// </summary>
    public LpOptimum? SolveShifted(Dictionary<int, double> shifts)
    {
        foreach (var row in isRefused ? [] : shifted.Union(shifts.Keys))
        {
            var shift = shifts.GetValueOrDefault(row);
            Highs.Require(
                HighsApi.ChangeRowBounds(highs.Handle, row, program.RowLow[row] + shift, program.RowHigh[row] + shift),
                "change a row's limits"
            );
        }

        shifted = [.. shifts.Keys];
        return Solve();
    }

    /// <summary>
    /// For a program whose limits are all zero or infinite: a test of whether the last basis is optimal for a shift of
    /// its rows too.
    /// </summary>
    public Func<(int Row, double Amount)[], bool> BasisTest()
    {
        var basic = new int[loaded.Count];
        if (program.EntryColumn.Count == 0 || HighsApi.GetBasicVariables(highs.Handle, basic) == HighsApi.Error)
            return _ => false;
        var right = new double[basic.Length];
        var change = new double[basic.Length];
        var places = new int[basic.Length];
        return shift =>
        {
            var size = shift.Max(part => Math.Abs(part.Amount));
            foreach (var (row, amount) in shift)
                right[row] += amount / size;
            var status = HighsApi.GetBasisSolve(highs.Handle, right, change, out var entries, places);
            foreach (var (row, _) in shift)
                right[row] = 0;
            Meter.Add(WorkMeter.PerIteration(basic.Length) / 4);
            return status != HighsApi.Error && places.Take(entries).All(k => IsWithinLimits(basic[k], change[k]));
        };

        bool IsWithinLimits(int variable, double value) =>
            variable >= 0
                ? new Interval(program.ColumnLow[variable], program.ColumnHigh[variable])
                    .Widened(LinearProgram.Tolerance)
                    .Contains(value)
                : new Interval(program.RowLow[~variable], program.RowHigh[~variable])
                    .Widened(LinearProgram.Tolerance)
                    .Contains(-value);
    }

    public bool ConfirmInfeasible() =>
        IsInfeasible && (program.IsContradictory || RunAfresh("simplex") == HighsApi.ModelInfeasible);

    public void Dispose() => highs.Dispose();

    private bool Optimise()
    {
        var status = Run();
        foreach (var method in (string[])["simplex", "ipm"])
        {
            if (status is not (HighsApi.ModelOptimal or HighsApi.ModelInfeasible or HighsApi.ModelObjectiveBound))
                status = RunAfresh(method);
        }

        // Steepest-edge weights would be worked out anew, one solve a row, after every change.
        highs.Set("simplex_dual_edge_weight_strategy", Devex);
        IsInfeasible = status == HighsApi.ModelInfeasible;
        return status == HighsApi.ModelOptimal;
    }

    // On rare bases the simplex method goes round in circles.
    private int Run() => Run((int)Math.Min(int.MaxValue, 2000 + 10L * program.Rows + program.Columns));

    private int Run(int mostIterations)
    {
        highs.Set("simplex_iteration_limit", mostIterations);
        var status = highs.Run();
        var iterations = Math.Max(0, highs.IntInfo("simplex_iteration_count"));
        Meter.Add(5e-4 + 1e-7 * loadedEntries + iterations * WorkMeter.PerIteration(loaded.Count));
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

    private void Load(int[] rows)
    {
        if (isRefused || rows.Length == 0)
            return;
        var starts = new int[rows.Length];
        var columns = new List<int>();
        var weights = new List<double>();
        foreach (var (k, row) in rows.Index())
        {
            starts[k] = columns.Count;
            columns.AddRange(program.ColumnsOf(row));
            weights.AddRange(program.WeightsOf(row));
        }

        isRefused = !highs.AddRows(
            Array.ConvertAll(rows, row => program.RowLow[row]),
            Array.ConvertAll(rows, row => program.RowHigh[row]),
            starts,
            columns,
            weights
        );
        loaded.AddRange(rows);
        loadedEntries += columns.Count;
    }
}
