using System.Runtime.CompilerServices;
using Penstock.Numerics;
using Penstock.Numerics.Optimisation;
using Penstock.Numerics.Sparse;

namespace Penstock.Solvers;

/// <summary>
/// A part of a program as A·x = b with limits on x, for an <see cref="InteriorPoint"/> method. Fixed columns and rows
/// that cannot bind are left out, and each other row that is no equation gets a slack column.
/// </summary>
internal sealed class StandardForm
{
    // Limits closer than this are one value. It is a hundredth of the tolerance on a column.
    private const double LeastWidth = 1e-9;

    // μ of a start from nothing, in the solver's money. It keeps a column about a thousand units from its limits.
    private const double FirstMu = 1e5;

    // A column that starts anew is kept from its limits by at most this share of its range, and this many times √μ.
    private const double MarginShare = 0.05;
    private const double MarginByMu = 3;

    // A new row may ask its columns to leave their limits, so they start anew too, unless it has more than these.
    private const int MaxDisturbed = 100;

    // A column goes on from an earlier iterate if its products with their duals are within this factor of μ.
    private const double MaxSpread = 1e3;

    private readonly LinearProgram program;
    private readonly Interval[] programLimits;
    private readonly Workers workers;

    // The program's column for each of these that is no slack, and its row for each of these.
    private readonly List<int> columns = [];
    private readonly int[] rows;
    private readonly List<Interval> limits = [];
    private readonly double[] right;
    private readonly NormalEquations equations;

    /// <param name="program">The whole program.</param>
    /// <param name="columnLimits">Those to use in place of its own. They may be narrowed.</param>
    /// <param name="isLeftOut">By row.</param>
    /// <param name="workers">Share the work of the method.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StandardForm(LinearProgram program, Interval[] columnLimits, bool[] isLeftOut, Workers workers)
    {
        this.program = program;
        this.workers = workers;
        programLimits = columnLimits;
        FixDominatedColumns(isLeftOut);
        var place = new int[program.Columns];
        for (var j = 0; j < place.Length; j++)
        {
            IsContradictory |= columnLimits[j].Width < -LinearProgram.Tolerance;
            place[j] = columnLimits[j].Width > LeastWidth ? columns.Count : -1;
            if (place[j] < 0)
                continue;
            columns.Add(j);
            limits.Add(columnLimits[j]);
        }

        var builder = new RowsBuilder();
        for (var i = 0; i < program.Rows; i++)
        {
            if (!isLeftOut[i])
                AddRow(i, place, builder);
        }

        var matrix = new SparseRows(limits.Count, [.. builder.Start], [.. builder.Column], [.. builder.Value]);
        var order = EliminationOrder.Of(matrix);
        rows = Array.ConvertAll(order, k => builder.Rows[k]);
        right = Array.ConvertAll(order, k => builder.Right[k]);
        equations = new(matrix.Reordered(order), workers);
    }

    /// <summary>Whether the limits on the columns alone rule a row out.</summary>
    public bool IsContradictory { get; private set; }

    /// <summary>Of one iteration; see <see cref="WorkMeter"/>.</summary>
    public double Work => 2e-8 * equations.Matrix.Entries + 4e-8 * limits.Count + 2e-10 * equations.Operations;

    /// <summary>Starts the method from an earlier iterate, or from nothing.</summary>
    public InteriorPoint Begin(Iterate? earlier)
    {
        var duals = Array.ConvertAll(rows, i => i < earlier?.Duals.Length ? earlier.Duals[i] : 0);
        var priced = new double[limits.Count];
        equations.Transposed.Multiply(duals, priced, 0, priced.Length);

        var start = new BarrierColumns(limits.Count, workers);
        var mu = earlier?.Mu ?? FirstMu;
        var isDisturbed = earlier is null ? null : InNewRows(earlier);
        double Margin(int k, double reducedCost) =>
            Math.Min(MarginShare * limits[k].Width, Math.Min(MarginByMu * Math.Sqrt(mu), mu / Math.Abs(reducedCost)));

        for (var k = 0; k < columns.Count; k++)
        {
            var reducedCost = program.Cost[columns[k]] / program.MoneyUnit - priced[k];
            var known = earlier?.Columns[columns[k]] ?? default;
            if (isDisturbed?[columns[k]] == true)
                known = BarrierColumns.Centred(limits[k], known.Value, 2 * Margin(k, 0), 0, mu);
            else if (!IsInside(known, limits[k], mu))
                known = BarrierColumns.Centred(limits[k], known.Value, Margin(k, reducedCost), reducedCost, mu);
            start.Start(k, limits[k], known, reducedCost);
        }

        // A new slack starts at its row's activity. If that breaks a limit, it starts as far inside it.
        var activity = new double[rows.Length];
        equations.Matrix.Multiply(start.Values, activity, 0, rows.Length);
        for (var k = columns.Count; k < limits.Count; k++)
        {
            var (row, value) = (rows[RowOfSlack(k)], activity[RowOfSlack(k)]);
            var known = row < earlier?.Slacks.Length ? earlier.Slacks[row] : default;
            var breach = earlier is null ? 0 : Math.Abs(value - limits[k].Clamp(value));
            if (!IsInside(known, limits[k], mu))
                known = BarrierColumns.Centred(
                    limits[k],
                    value,
                    Math.Max(Margin(k, priced[k]), breach),
                    -priced[k],
                    mu
                );
            start.Start(k, limits[k], known, -priced[k]);
        }

        return new(equations, right, start, duals, workers);
    }

    /// <summary>Where the method is now.</summary>
    public Iterate Save(InteriorPoint method)
    {
        var all = Array.ConvertAll(programLimits, range => new BarrierColumn(range.Low, 0, 0));
        var slacks = new BarrierColumn[program.Rows];
        var duals = new double[program.Rows];
        for (var k = 0; k < columns.Count; k++)
            all[columns[k]] = method.Columns[k];
        for (var k = columns.Count; k < limits.Count; k++)
            slacks[rows[RowOfSlack(k)]] = method.Columns[k];
        for (var k = 0; k < rows.Length; k++)
            duals[rows[k]] = method.Duals[k];
        return new(all, slacks, duals, method.Mu);
    }

    // Whether it can go on as it is within these limits, which may have changed.
    private static bool IsInside(BarrierColumn column, Interval range, double mu)
    {
        var (below, above) = BarrierColumns.Slacks(range, column.Value);
        var fair = new Interval(mu / MaxSpread, mu * MaxSpread);
        return fair.Contains(below * column.LowerDual) && fair.Contains(above * column.UpperDual);
    }

    private bool[] InNewRows(Iterate earlier)
    {
        var isIn = new bool[program.Columns];
        foreach (var row in rows.Where(i => i >= earlier.Duals.Length || earlier.Duals[i] == 0))
        {
            foreach (var column in program.ColumnsOf(row).Length > MaxDisturbed ? [] : program.ColumnsOf(row))
                isIn[column] = true;
        }

        return isIn;
    }

    private int RowOfSlack(int k) => equations.Transposed.ColumnsOf(k)[0];

    /// <summary>The program's solution for these values and duals.</summary>
    public LpOptimum Read(double[] values, double[] duals)
    {
        var all = Array.ConvertAll(programLimits, range => range.Low);
        for (var k = 0; k < columns.Count; k++)
        {
            var (low, high) = limits[k];
            all[columns[k]] =
                values[k] - low < LeastWidth ? low
                : high - values[k] < LeastWidth ? high
                : values[k];
        }

        var allDuals = new double[program.Rows];
        for (var k = 0; k < rows.Length; k++)
            allDuals[rows[k]] = duals[k] * program.MoneyUnit;
        return new(all, allDuals, program.CostAt(all));
    }

    // A column that neither its cost nor any row would move from a limit stays there, as it would in the simplex
    // method.
    // In the middle of its range it would break the lazy rows that it is in.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FixDominatedColumns(bool[] isLeftOut)
    {
        var mayRise = new bool[program.Columns];
        var mayFall = new bool[program.Columns];
        for (var i = 0; i < program.Rows; i++)
        {
            var own = isLeftOut[i] ? [] : program.ColumnsOf(i);
            var weights = program.WeightsOf(i);
            var hasLow = double.IsFinite(program.RowLow[i]);
            var hasHigh = double.IsFinite(program.RowHigh[i]);
            for (var k = 0; k < own.Length; k++)
            {
                mayRise[own[k]] |= weights[k] > 0 ? hasLow : hasHigh;
                mayFall[own[k]] |= weights[k] > 0 ? hasHigh : hasLow;
            }
        }

        for (var j = 0; j < program.Columns; j++)
        {
            var (low, high) = programLimits[j];
            if (low <= high && !mayRise[j] && program.Cost[j] >= 0 && double.IsFinite(low))
                programLimits[j] = new(low, low);
            else if (low <= high && !mayFall[j] && program.Cost[j] <= 0 && double.IsFinite(high))
                programLimits[j] = new(high, high);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int row, int[] place, RowsBuilder builder)
    {
        var own = program.ColumnsOf(row);
        var weights = program.WeightsOf(row);
        var (constant, least, most) = (0.0, 0.0, 0.0);
        for (var k = 0; k < own.Length; k++)
        {
            var (low, high) = programLimits[own[k]];
            if (place[own[k]] < 0)
            {
                constant += weights[k] * low;
                continue;
            }

            least += weights[k] * (weights[k] > 0 ? low : high);
            most += weights[k] * (weights[k] > 0 ? high : low);
            builder.Column.Add(place[own[k]]);
            builder.Value.Add(weights[k]);
        }

        var wanted = new Interval(program.RowLow[row] - constant, program.RowHigh[row] - constant);
        var tolerated = wanted.Widened(LinearProgram.Tolerance);

        IsContradictory |= most < tolerated.Low || least > tolerated.High;
        if (tolerated.Contains(least) && tolerated.Contains(most))
        {
            builder.Discard();
            return;
        }

        var hasSlack = wanted.Width > LeastWidth;
        if (hasSlack)
        {
            builder.Column.Add(limits.Count);
            builder.Value.Add(-1);
            limits.Add(wanted.Intersect(new(least - 1 - Math.Abs(least), most + 1 + Math.Abs(most))));
        }

        builder.Rows.Add(row);
        builder.Right.Add(hasSlack ? 0 : wanted.Low);
        builder.Start.Add(builder.Column.Count);
    }

    private sealed class RowsBuilder
    {
        public List<int> Start { get; } = [0];

        public List<int> Column { get; } = [];

        public List<double> Value { get; } = [];

        public List<int> Rows { get; } = [];

        public List<double> Right { get; } = [];

        // Drops the entries of the row that is being built.
        public void Discard()
        {
            Column.RemoveRange(Start[^1], Column.Count - Start[^1]);
            Value.RemoveRange(Start[^1], Value.Count - Start[^1]);
        }
    }
}

/// <summary>A point on the way to an optimum, by a program's columns and rows, in the solver's money.</summary>
/// <param name="Columns">Without duals for one that was fixed.</param>
/// <param name="Slacks">By row; the default for an equation or a row that was left out.</param>
/// <param name="Duals">By row; zero for one that was left out.</param>
/// <param name="Mu">The mean product of a slack and its dual.</param>
internal sealed record Iterate(BarrierColumn[] Columns, BarrierColumn[] Slacks, double[] Duals, double Mu);
