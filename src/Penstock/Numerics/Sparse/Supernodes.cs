using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Penstock.Numerics.Sparse;

/// <summary>
/// The pattern of the Cholesky factor of A·Aᵀ. Columns next to each other with nearly the same pattern form a
/// supernode, which is stored as a dense panel.
/// </summary>
internal sealed class Supernodes
{
    // A panel of this width stays in the cache.
    private const int MaxWidth = 32;

    // A column joins a panel while that leaves no more than this share of zeros in it.
    private const double MaxShareOfZeros = 0.2;

    // The tree is cut into about this many parts for the threads, whatever their number.
    private const int Parts = 64;

    private readonly List<int> first = [];
    private readonly List<int> rowStart = [0];
    private readonly List<int> rows = [];

    /// <param name="matrix">A, with its rows in an <see cref="EliminationOrder"/>.</param>
    /// <param name="transposed">Its transpose.</param>
    public Supernodes(SparseRows matrix, SparseRows transposed)
    {
        FindPatterns(matrix, transposed);
        First = [.. first, matrix.Rows];
        RowStart = [.. rowStart];
        Rows = [.. rows];
        rows = [];

        var owner = new int[matrix.Rows];
        Offset = new long[Count + 1];
        for (var node = 0; node < Count; node++)
        {
            owner.AsSpan(First[node], Width(node)).Fill(node);
            Offset[node + 1] = Offset[node] + (long)Width(node) * Height(node);
        }

        (BySource, SourceStart) = FindUpdates(owner);
        (ByTarget, TargetStart) = SortedByTarget();
        IsTop = new bool[Count];
        Operations = Split(owner);
    }

    public int Count => First.Length - 1;

    /// <summary>Each supernode's first column, and then the number of columns.</summary>
    public int[] First { get; }

    /// <summary>Each supernode's rows, in ascending order. They begin with its own columns.</summary>
    public int[] Rows { get; }

    public int[] RowStart { get; }

    /// <summary>Where each panel begins among the factor's values.</summary>
    public long[] Offset { get; }

    public Update[] BySource { get; }

    public int[] SourceStart { get; }

    public Update[] ByTarget { get; }

    public int[] TargetStart { get; }

    /// <summary>Whether a supernode lies above the <see cref="Subtrees"/>.</summary>
    public bool[] IsTop { get; }

    /// <summary>Runs of supernodes. Those in a run that are not at the top need nothing from outside it.</summary>
    public List<(int From, int To)> Subtrees { get; } = [];

    /// <summary>The multiplications of one factorisation.</summary>
    public double Operations { get; }

    public int Width(int node) => First[node + 1] - First[node];

    public int Height(int node) => RowStart[node + 1] - RowStart[node];

    // A column's pattern is that of A's columns which begin in it, and that of its children in the elimination tree.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPatterns(SparseRows matrix, SparseRows transposed)
    {
        var seenAt = new int[matrix.Rows];
        var lastChild = new int[matrix.Rows];
        Array.Fill(seenAt, -1);
        Array.Fill(lastChild, -1);
        List<int> earlierSibling = [];
        List<int> belowStart = [];

        // The panel that is still open, and the rows below it.
        var (start, zeros) = (0, 0);
        List<int> below = [];
        List<int> pattern = [];
        for (var j = 0; j < matrix.Rows; j++)
        {
            pattern.Clear();
            seenAt[j] = j;
            var isParent = below.Contains(j);
            if (isParent)
                Include(CollectionsMarshal.AsSpan(below), j);
            foreach (var column in matrix.ColumnsOf(j))
            {
                if (transposed.Column[transposed.Start[column]] == j)
                    Include(transposed.ColumnsOf(column), j);
            }

            for (var child = lastChild[j]; child >= 0; child = earlierSibling[child])
                Include(CollectionsMarshal.AsSpan(rows)[belowStart[child]..rowStart[child + 1]], j);

            var width = j - start + 1;
            zeros += (width - 1) * (pattern.Count + 1 - below.Count);
            if (j > 0 && (!isParent || width > MaxWidth || zeros > MaxShareOfZeros * width * (pattern.Count + width)))
                Close(j);
            (below, pattern) = (pattern, below);
        }

        if (matrix.Rows > 0)
            Close(matrix.Rows);

        void Include(ReadOnlySpan<int> more, int j)
        {
            foreach (var row in more)
            {
                if (seenAt[row] != j)
                    pattern.Add(row);
                seenAt[row] = j;
            }
        }

        void Close(int end)
        {
            below.Sort();
            earlierSibling.Add(below.Count > 0 ? lastChild[below[0]] : -1);
            if (below.Count > 0)
                lastChild[below[0]] = first.Count;

            first.Add(start);
            for (; start < end; start++)
                rows.Add(start);
            belowStart.Add(rows.Count);
            rows.AddRange(below);
            rowStart.Add(rows.Count);
            zeros = 0;
        }
    }

    private (Update[], int[]) FindUpdates(int[] owner)
    {
        List<Update> updates = [];
        var start = new int[Count + 1];
        for (var node = 0; node < Count; node++)
        {
            var own = Rows.AsSpan(RowStart[node], Height(node));
            for (var (from, to) = (Width(node), Width(node)); from < own.Length; from = to)
            {
                while (to < own.Length && owner[own[to]] == owner[own[from]])
                    to++;
                updates.Add(new(node, owner[own[from]], from, to));
            }

            start[node + 1] = updates.Count;
        }

        return ([.. updates], start);
    }

    private (Update[], int[]) SortedByTarget()
    {
        var start = new int[Count + 1];
        foreach (var update in BySource)
            start[update.Target + 1]++;
        for (var node = 0; node < Count; node++)
            start[node + 1] += start[node];

        var next = start[..^1];
        var sorted = new Update[BySource.Length];
        foreach (var update in BySource)
            sorted[next[update.Target]++] = update;
        return (sorted, start);
    }

    private double Split(int[] owner)
    {
        // The fixed cost of a supernode, in multiplications. It is what most of the small ones take.
        const double Overhead = 2000;
        double OperationsOf(int node) => 0.5 * Width(node) * Height(node) * Height(node);
        int Parent(int node) => Height(node) > Width(node) ? owner[Rows[RowStart[node] + Width(node)]] : -1;

        var operations = Enumerable.Range(0, Count).Sum(OperationsOf);
        var share = (operations + Overhead * Count) / Parts;
        var effort = new double[Count];
        for (var node = 0; node < Count; node++)
        {
            effort[node] += OperationsOf(node) + Overhead;
            IsTop[node] = effort[node] > share;
            if (Parent(node) >= 0)
                effort[Parent(node)] += effort[node];
        }

        var (from, gathered) = (0, 0.0);
        for (var node = 0; node < Count; node++)
        {
            var isRoot = !IsTop[node] && (Parent(node) < 0 || IsTop[Parent(node)]);
            gathered += isRoot ? effort[node] : 0;
            if (gathered < share / 2 && node < Count - 1)
                continue;
            Subtrees.Add((from, node + 1));
            (from, gathered) = (node + 1, 0);
        }

        return operations;
    }
}

/// <summary>A supernode's part in a later one: that of its rows from one place up to another.</summary>
internal readonly record struct Update(int Source, int Target, int From, int To);
