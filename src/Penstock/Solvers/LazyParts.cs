using System.Collections.Immutable;
using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>The lazy rows and columns of a program that the barrier method has not yet had to take in.</summary>
/// <remarks>Each change costs half a solve, so it takes in what may soon be needed too.</remarks>
internal sealed class LazyParts
{
    // A column is taken in with those that gain if the prices already cover this share of its cost.
    private const double NearlyCovered = 0.5;

    // In entries.
    private const int ShortRow = 100;

    private readonly LinearProgram program;
    private readonly bool[] isLazy;
    private readonly List<(int Item, int[] Rows)> waitingRows;
    private readonly List<int> waitingColumns;
    private readonly bool[] isSpare;
    private int knownRows;

    /// <param name="program">The program.</param>
    /// <param name="needed">What to take in at once.</param>
    public LazyParts(LinearProgram program, NeededParts? needed)
    {
        this.program = program;
        Needed = needed ?? new([], []);
        waitingRows =
        [
            .. program
                .LazyRows.Where(group => !Needed.Items.Contains(group.Key.Item))
                .GroupBy(
                    group => group.Key.Item,
                    (item, groups) => (item, groups.SelectMany(group => group.Value).ToArray())
                ),
        ];
        waitingColumns = program.LazyColumns.FindAll(j => !Needed.Columns.Contains(program.ColumnKey[j]));
        isSpare = new bool[program.Columns];
        program.SpareColumns.ForEach(j => isSpare[j] = true);
        isLazy = new bool[program.Columns];
        program.LazyColumns.ForEach(j => isLazy[j] = true);
    }

    public NeededParts Needed { get; private set; }

    /// <summary>These limits, with each waiting column held at its lower one.</summary>
    public Interval[] Holding(Interval[] limits)
    {
        var held = limits.ToArray();
        foreach (var j in waitingColumns.Concat(program.SpareColumns.Where(j => isSpare[j])))
            held[j] = held[j] with { High = held[j].Low };
        return held;
    }

    public bool[] IsRowWaiting()
    {
        var isWaiting = new bool[program.Rows];
        foreach (var (_, rows) in waitingRows)
        {
            foreach (var row in rows)
                isWaiting[row] = true;
        }

        return isWaiting;
    }

    /// <summary>
    /// Takes in all rows of each item with one that is broken by more than this share of its largest weight.
    /// </summary>
    /// <returns>The sum of their breaches, each as a share of that weight.</returns>
    public double TakeBrokenRows(double[] columns, double share)
    {
        var broken = waitingRows.FindAll(item => Array.Exists(item.Rows, row => Breach(row, columns) > share));
        Needed = Needed with { Items = Needed.Items.Union(broken.Select(item => item.Item)) };
        waitingRows.RemoveAll(item => Needed.Items.Contains(item.Item));
        return broken.Sum(item => item.Rows.Sum(row => Breach(row, columns)));
    }

    /// <summary>Takes in the columns with negative reduced costs, if together they promise more than this.</summary>
    /// <returns>Whether they do.</returns>
    public bool TakeGainingColumns(double[] duals, Interval[] limits, double leastGain)
    {
        if (waitingColumns.Count == 0)
            return false;

        var reducedCost = program.BoundFrom(duals).ReducedCost;
        if (!(waitingColumns.Sum(j => reducedCost[j] < 0 ? -reducedCost[j] * limits[j].Width : 0) > leastGain))
            return false;

        bool IsWanted(int j) => reducedCost[j] < (1 - NearlyCovered) * Math.Max(0, program.Cost[j]);
        Needed = Needed with
        {
            Columns = Needed.Columns.Union(waitingColumns.Where(IsWanted).Select(j => program.ColumnKey[j])),
        };
        waitingColumns.RemoveAll(IsWanted);
        return true;
    }

    /// <summary>
    /// Takes in the columns of the short rows that are new. Such a row may have no other way to hold.
    /// </summary>
    public void TakeColumnsOfShortRows()
    {
        HashSet<int> inShortRows = [];
        for (; knownRows < program.Rows && waitingColumns.Count > 0; knownRows++)
        {
            foreach (var column in program.ColumnsOf(knownRows).Length <= ShortRow ? program.ColumnsOf(knownRows) : [])
            {
                if (isLazy[column])
                    inShortRows.Add(column);
            }
        }

        waitingColumns.RemoveAll(inShortRows.Contains);
    }

    public void TakeAllRows() => waitingRows.Clear();

    /// <summary>Takes in all lazy columns, or if none waits all spare ones.</summary>
    /// <returns>Whether any was waiting.</returns>
    public bool TakeMoreColumns()
    {
        if (waitingColumns.RemoveAll(_ => true) > 0)
            return true;

        var hadAny = isSpare.Contains(true);
        Array.Clear(isSpare);
        return hadAny;
    }

    public void TakeSpareColumn(int column) => isSpare[column] = false;

    private double Breach(int row, double[] columns)
    {
        var excess = program.Excess(row, columns);
        var largest = 1.0;
        foreach (var weight in excess > 0 ? program.WeightsOf(row) : [])
            largest = Math.Max(largest, Math.Abs(weight));
        return excess / largest;
    }
}

/// <summary>The lazy parts that one program needed, for another that resembles it.</summary>
/// <param name="Items">Those whose rows it needed.</param>
/// <param name="Columns">By key.</param>
internal sealed record NeededParts(ImmutableHashSet<int> Items, ImmutableHashSet<ulong> Columns);
