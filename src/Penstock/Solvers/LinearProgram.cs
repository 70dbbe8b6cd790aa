using System.Runtime.InteropServices;
using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>
/// min cost·x + offset, with each column and each row between limits, and some columns integer. Rows are stored one
/// after
/// another.
/// </summary>
internal sealed class LinearProgram
{
    /// <summary>The solver's own tolerance on a row or a column.</summary>
    public const double Tolerance = 1e-7;

    private readonly List<int> placeInRow = [];
    private readonly Dictionary<int, Interval> trueLimits = [];
    private ulong nextColumnKey;
    private ulong nextRowKey;

    public List<double> ColumnLow { get; } = [];

    public List<double> ColumnHigh { get; } = [];

    public List<double> Cost { get; } = [];

    public List<int> IntegerColumns { get; } = [];

    public List<double> RowLow { get; } = [];

    public List<double> RowHigh { get; } = [];

    public List<int> RowStart { get; } = [0];

    public List<int> EntryColumn { get; } = [];

    public List<double> EntryWeight { get; } = [];

    /// <summary>What each column stands for; see <c>Label</c>.</summary>
    public List<ulong> ColumnKey { get; } = [];

    public List<ulong> RowKey { get; } = [];

    /// <summary>The rows without which the program falls apart into small ones.</summary>
    public List<Row> CouplingRows { get; } = [];

    /// <summary>The rows that are only a trust region.</summary>
    public HashSet<int> TrustRows { get; } = [];

    /// <summary>Groups of rows that seldom bind.</summary>
    public Dictionary<(string Kind, int Item), List<int>> LazyRows { get; } = [];

    /// <summary>
    /// Columns that seldom leave their lower limits. A solver may hold them there until prices call for them.
    /// </summary>
    public List<int> LazyColumns { get; } = [];

    /// <summary>Columns that a mix of others nearly replaces. A solver may hold them at their lower limits.</summary>
    public List<int> SpareColumns { get; } = [];

    /// <summary>
    /// The constant part of the cost. The solver never sees it, so it may be as large as a national future cost.
    /// </summary>
    public double Offset { get; private set; }

    /// <summary>The solver sees costs in this unit. Everything that it returns is in money again.</summary>
    public double MoneyUnit { get; init; } = 1;

    /// <summary>The names and units of its columns and rows, for a program that is to be written out.</summary>
    public ProgramNames? Names { get; init; }

    /// <summary>Whether a row without columns is out of its limits.</summary>
    public bool IsContradictory { get; private set; }

    public int Columns => Cost.Count;

    public int Rows => RowLow.Count;

    /// <summary>
    /// Names the columns and rows that follow, so that a basis or a price can pass to a similar program. Keys are
    /// hashes: a clash gives a worse start or a weaker bound, never a wrong result.
    /// </summary>
    public void Label(string kind, params ReadOnlySpan<int> indices) => Label(kind, "", indices);

    /// <summary>The same for a named item. The first index, if there is any, is the period.</summary>
    public void Label(string kind, string item, params ReadOnlySpan<int> indices)
    {
        Names?.Begin(kind, item, indices);
        var key = Mix(Mix(0, kind), item);
        foreach (var index in indices)
            key = Mix(key, (uint)index);
        nextColumnKey = nextRowKey = Mix(key, 0);
    }

    /// <summary>
    /// Notes the program as it is. The result takes back the columns, plain rows and costs added since.
    /// </summary>
    public Action Checkpoint()
    {
        var (costs, rows, offset) = (Cost.ToArray(), Rows, Offset);
        return () =>
        {
            Truncate(costs.Length, ColumnLow, ColumnHigh, Cost);
            Truncate(costs.Length, ColumnKey);
            Truncate(costs.Length, placeInRow);
            Truncate(RowStart[rows], EntryColumn);
            Truncate(RowStart[rows], EntryWeight);
            Truncate(rows, RowLow, RowHigh);
            Truncate(rows, RowKey);
            Truncate(rows + 1, RowStart);
            costs.CopyTo(CollectionsMarshal.AsSpan(Cost));
            Offset = offset;
        };

        static void Truncate<T>(int count, params ReadOnlySpan<List<T>> lists)
        {
            foreach (var list in lists)
                CollectionsMarshal.SetCount(list, count);
        }
    }

    /// <summary>The same until the result is disposed of. The label before then goes on.</summary>
    public LabelScope LabelForAMoment(string kind, string item, params ReadOnlySpan<int> indices)
    {
        var scope = new LabelScope(this, nextColumnKey, nextRowKey, Names?.Current);
        Label(kind, item, indices);
        return scope;
    }

    /// <summary>A quantity in this range. The solver sees (quantity − origin) ÷ unit, which keeps its numbers near 1 in
    /// any
    /// units.
    /// </summary>
    public Linear Continuous(Interval range, double unit = 1, double origin = 0)
    {
        ColumnLow.Add((range.Low - origin) / unit);
        ColumnHigh.Add((range.High - origin) / unit);
        Cost.Add(0);
        ColumnKey.Add(nextColumnKey++);
        Names?.AddColumn(unit, origin);
        placeInRow.Add(-1);
        return new(origin, [(Columns - 1, unit)]);
    }

    /// <summary>An integer variable in this range; a constant if there is only one.</summary>
    public Linear Integer(int low, int high)
    {
        if (low == high)
            return low;
        IntegerColumns.Add(Columns);
        return Continuous(new(low, high));
    }

    /// <summary>A quantity of either sign that should be zero, and costs this much for each unit of its size.</summary>
    public Linear Slack(double price, double unit)
    {
        var over = Continuous(Interval.AtLeast(0), unit);
        var under = Continuous(Interval.AtLeast(0), unit);
        AddCost(over + under, price);
        trueLimits[Columns - 2] = trueLimits[Columns - 1] = default;
        return over - under;
    }

    /// <summary>This many zero-or-one choices that sum to the total, which is itself zero or one.</summary>
    public Linear[] OneOf(int count, Linear total)
    {
        if (count == 1)
            return [total];
        Linear[] choices = [.. Enumerable.Range(0, count).Select(_ => Integer(0, 1))];
        Equal(Linear.Sum(choices), total);
        return choices;
    }

    public void AddCost(Linear quantity, double price = 1)
    {
        Offset += price * quantity.Constant;
        foreach (var (column, weight) in quantity.Terms)
            Cost[column] += price * weight;
    }

    public Row AtMost(Linear left, Linear right, double? unit = null) => Within(left - right, Interval.AtMost(0), unit);

    public Row Equal(Linear left, Linear right, double? unit = null) => Within(left - right, default, unit);

    /// <summary>
    /// Like <see cref="Within"/>, but a quantity of one column only narrows that column. For use before a solver has
    /// the program.
    /// </summary>
    public Row Limit(Linear quantity, Interval limits, double? unit = null)
    {
        if (
            quantity.Terms is not [var (column, weight)]
            || weight == 0
            || (1 / weight * (limits + -quantity.Constant)).Intersect(new(ColumnLow[column], ColumnHigh[column]))
                is not { IsEmpty: false } narrowed
        )
        {
            return Within(quantity, limits, unit);
        }

        (ColumnLow[column], ColumnHigh[column]) = narrowed;
        return Row.None;
    }

    /// <summary>Keeps a quantity within limits, in a row that the solver sees divided by a unit.</summary>
    /// <remarks>By default a row of small weights is scaled up until the largest is 1.</remarks>
    public Row Within(Linear quantity, Interval limits, double? unit = null) =>
        AddRow(quantity, limits, unit ?? NaturalUnit(quantity));

    /// <summary>The largest weight, but at most 1.</summary>
    public static double NaturalUnit(Linear quantity)
    {
        var largest = 0.0;
        foreach (var (_, weight) in quantity.Terms)
            largest = Math.Max(largest, Math.Abs(weight));
        return largest is > 0 and < 1 ? largest : 1;
    }

    /// <summary>Adds a row of another program, whose columns have these places here.</summary>
    public Row CopyRow(LinearProgram other, int row, int[] places)
    {
        foreach (var column in other.ColumnsOf(row))
            EntryColumn.Add(places[column]);
        EntryWeight.AddRange(other.WeightsOf(row));
        return CloseRow(other.RowLow[row], other.RowHigh[row], unit: 1);
    }

    private Row AddRow(Linear quantity, Interval limits, double unit)
    {
        var low = (limits.Low - quantity.Constant) / unit;
        var high = (limits.High - quantity.Constant) / unit;
        if (quantity.IsConstant || (double.IsNegativeInfinity(low) && double.IsPositiveInfinity(high)))
        {
            IsContradictory |= low > Tolerance || high < -Tolerance;
            return Row.None;
        }

        var start = EntryColumn.Count;
        foreach (var (column, weight) in quantity.Terms)
        {
            if (placeInRow[column] < 0)
            {
                placeInRow[column] = EntryColumn.Count;
                EntryColumn.Add(column);
                EntryWeight.Add(0);
            }

            EntryWeight[placeInRow[column]] += weight / unit;
        }

        var kept = start;
        for (var k = start; k < EntryColumn.Count; k++)
        {
            // An entry that can hardly move the row wrecks the solver's scaling. The limits take it up, so no solution
            // is lost.
            var column = EntryColumn[k];
            var effect = EntryWeight[k] * new Interval(ColumnLow[column], ColumnHigh[column]);
            placeInRow[column] = -1;
            if (effect.Magnitude <= Tolerance && Math.Abs(EntryWeight[k]) <= Tolerance)
                (low, high) = (low - effect.High, high - effect.Low);
            else
                (EntryColumn[kept], EntryWeight[kept++]) = (column, EntryWeight[k]);
        }

        CollectionsMarshal.SetCount(EntryColumn, kept);
        CollectionsMarshal.SetCount(EntryWeight, kept);
        return CloseRow(low, high, unit);
    }

    private static ulong Mix(ulong key, ulong value) =>
        unchecked(((key ^ (key >> 29)) + value + 1) * 0x9E3779B97F4A7C15);

    // Four letters at a time.
    private static ulong Mix(ulong key, string text)
    {
        foreach (var letters in MemoryMarshal.Cast<char, ulong>(text.AsSpan()))
            key = Mix(key, letters);
        foreach (var letter in text.AsSpan(text.Length / 4 * 4))
            key = Mix(key, letter);
        return key;
    }

    private Row CloseRow(double low, double high, double unit)
    {
        RowKey.Add(nextRowKey++);
        Names?.AddRow(unit);
        RowLow.Add(low);
        RowHigh.Add(high);
        RowStart.Add(EntryColumn.Count);
        return new(Rows - 1, unit);
    }

    /// <summary>
    /// Like <see cref="Limit"/>, for a row that a linear solver may leave out, with the rest of its group, until one of
    /// them is broken.
    /// </summary>
    public Row LimitLazily(string kind, int item, Linear quantity, Interval limits) =>
        Defer(Limit(quantity, limits), kind, item);

    /// <summary>Makes a row one of such a group.</summary>
    public Row Defer(Row row, string kind, int item)
    {
        if (row.Index >= 0)
            (CollectionsMarshal.GetValueRefOrAddDefault(LazyRows, (kind, item), out _) ??= []).Add(row.Index);
        return row;
    }

    /// <summary>
    /// Like <see cref="Limit"/>, for a trust region: it holds a solution back, but is no limit of the problem.
    /// </summary>
    public void Confine(Linear quantity, Interval region)
    {
        if (quantity.Terms is [var (column, weight)] && weight != 0)
        {
            // Rounding must not leave the region just outside the limits.
            var limits = new Interval(ColumnLow[column], ColumnHigh[column]);
            var (low, high) = 1 / weight * (region + -quantity.Constant);
            trueLimits.TryAdd(column, limits);
            (ColumnLow[column], ColumnHigh[column]) = (limits.Clamp(low), limits.Clamp(high));
            return;
        }

        if (Within(quantity, region) is { Index: >= 0 } row)
            TrustRows.Add(row.Index);
    }

    /// <summary>A column's limits without any trust region. A slack has no room at all.</summary>
    public Interval TrueLimitsOf(int column) =>
        trueLimits.TryGetValue(column, out var limits) ? limits : new(ColumnLow[column], ColumnHigh[column]);

    public Row Couple(Row row)
    {
        if (row.Index >= 0)
            CouplingRows.Add(row);
        return row;
    }

    /// <summary>The duals of the coupling rows, by key.</summary>
    public Dictionary<ulong, double> CouplingDuals(double[] duals) =>
        CouplingRows
            .DistinctBy(row => RowKey[row.Index])
            .ToDictionary(row => RowKey[row.Index], row => row.Dual(duals));

    public ReadOnlySpan<int> ColumnsOf(int row) =>
        CollectionsMarshal.AsSpan(EntryColumn)[RowStart[row]..RowStart[row + 1]];

    public ReadOnlySpan<double> WeightsOf(int row) =>
        CollectionsMarshal.AsSpan(EntryWeight)[RowStart[row]..RowStart[row + 1]];

    /// <summary>A row as the solver sees it.</summary>
    public Linear RowAsLinear(int row) =>
        new(
            0,
            [
                .. Enumerable
                    .Range(RowStart[row], RowStart[row + 1] - RowStart[row])
                    .Select(k => (EntryColumn[k], EntryWeight[k])),
            ]
        );

    public double Activity(int row, double[] columns)
    {
        var value = 0.0;
        for (var k = RowStart[row]; k < RowStart[row + 1]; k++)
            value += EntryWeight[k] * columns[EntryColumn[k]];
        return value;
    }

    /// <summary>How far a row is outside its limits.</summary>
    public double Excess(int row, double[] columns)
    {
        var value = Activity(row, columns);
        return Math.Max(0, Math.Max(RowLow[row] - value, value - RowHigh[row]));
    }

    public bool IsBroken(int row, double[] columns) => Excess(row, columns) > Tolerance;

    /// <summary>What a quantity can be within its columns' limits.</summary>
    public Interval RangeOf(Linear quantity)
    {
        var range = new Interval(quantity.Constant, quantity.Constant);
        foreach (var (column, weight) in quantity.Terms)
            range += weight * new Interval(ColumnLow[column], ColumnHigh[column]);
        return range;
    }

    public double CostAt(double[] columns)
    {
        var cost = 0.0;
        for (var j = 0; j < Columns; j++)
            cost += Cost[j] * columns[j];
        return cost + Offset;
    }

    /// <summary>
    /// Weak duality: for any multipliers y, cost·x = y·Ax + (cost − Aᵀy)·x, and each term has a least value within the
    /// limits.
    /// The bound therefore holds whatever the solver's tolerances, and whether or not it finished.
    /// </summary>
    public (double Bound, double[] ReducedCost) BoundFrom(double[] duals)
    {
        var reduced = Cost.ToArray();
        var (bound, size) = (0.0, 0.0);
        for (var i = 0; i < duals.Length; i++)
        {
            var limit = duals[i] > 0 ? RowLow[i] : RowHigh[i];
            if (duals[i] == 0 || !double.IsFinite(duals[i] * limit))
                continue;
            Count(duals[i] * limit);
            for (var k = RowStart[i]; k < RowStart[i + 1]; k++)
                reduced[EntryColumn[k]] -= duals[i] * EntryWeight[k];
        }

        for (var j = 0; j < Columns; j++)
        {
            // On a column without a limit, a reduced cost that is rounding noise counts as zero.
            var limit = reduced[j] > 0 ? ColumnLow[j] : ColumnHigh[j];
            if (double.IsFinite(limit) || Math.Abs(reduced[j]) > 1e-10 * MoneyUnit)
                Count(reduced[j] * limit);
        }

        // The margin covers the rounding of these sums.
        return (bound - 1e-11 * size + Offset - 1e-14 * Math.Abs(Offset), reduced);

        void Count(double term) => (bound, size) = (bound + term, size + Math.Abs(term));
    }

    /// <summary>Brings an earlier label back.</summary>
    public readonly struct LabelScope(LinearProgram program, ulong columnKey, ulong rowKey, string? name) : IDisposable
    {
        public void Dispose()
        {
            program.nextColumnKey = columnKey;
            program.nextRowKey = rowKey;
            program.Names?.Current = name ?? "";
        }
    }
}

/// <summary>A row of a program, kept to read its dual.</summary>
internal readonly record struct Row(int Index, double Unit)
{
    /// <summary>Stands for a row that was not needed.</summary>
    public static Row None => new(-1, 1);

    /// <summary>How the cost changes as the row's limits rise by one.</summary>
    public double Dual(double[] duals) => Index < 0 ? 0 : duals[Index] / Unit;
}
