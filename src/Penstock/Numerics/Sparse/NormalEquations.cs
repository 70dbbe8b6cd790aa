using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Penstock.Numerics.Sparse;

/// <summary>
/// A·Θ·Aᵀ·y = r for one A and many positive diagonals Θ, by a supernodal Cholesky factor. Each entry is summed in one
/// order, so the result does not depend on the threads.
/// </summary>
internal sealed unsafe class NormalEquations
{
    // In multiplications: less is not worth waking a thread for.
    private const double LeastSharedWork = 5e5;

    private readonly Workers workers;
    private readonly Supernodes nodes;
    private readonly int[] top;
    private readonly int[] placeInTranspose;
    private readonly double[] diagonal;
    private readonly ConcurrentBag<int[]> spareMaps = [];

    // Both are pinned, since panels point into them.
    private readonly double[] values;
    private readonly int[] rows;

    /// <param name="matrix">A, with its rows in an <see cref="EliminationOrder"/>.</param>
    /// <param name="workers">Share the factorisation.</param>
    public NormalEquations(SparseRows matrix, Workers workers)
    {
        this.workers = workers;
        Matrix = matrix;
        placeInTranspose = new int[matrix.Entries];
        Transposed = matrix.Transposed(placeInTranspose);
        nodes = new(matrix, Transposed);
        top = [.. Enumerable.Range(0, nodes.Count).Where(node => nodes.IsTop[node])];
        diagonal = new double[matrix.Rows];
        if (FactorEntries > Array.MaxLength - Panel.Overrun)
            throw new InsufficientMemoryException("The Cholesky factor is too large.");

        values = GC.AllocateArray<double>((int)FactorEntries + Panel.Overrun, pinned: true);
        rows = GC.AllocateArray<int>(nodes.Rows.Length + 1, pinned: true);
        nodes.Rows.CopyTo(rows, 0);
    }

    public SparseRows Matrix { get; }

    public SparseRows Transposed { get; }

    public long FactorEntries => nodes.Offset[^1];

    public double Operations => nodes.Operations;

    /// <summary>A row that depends on those before it is left out, and gets y = 0.</summary>
    public void Factorise(double[] theta)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(theta.Length, Matrix.Columns);
        workers.For(nodes.Subtrees.Count, k => FactoriseSubtrees(nodes.Subtrees[k], theta));
        workers.For(top.Length, k => GatherTop(top[k], theta));
        foreach (var node in top)
        {
            PanelOf(node).Factorise(diagonal);
            var first = nodes.SourceStart[node];
            var work = 0.5 * nodes.Width(node) * nodes.Height(node) * nodes.Height(node);
            (work > LeastSharedWork ? workers : Workers.One).For(nodes.SourceStart[node + 1] - first, k =>
                SubtractAtTop(nodes.BySource[first + k])
            );
        }
    }

    /// <summary>Replaces r by y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] right)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(right.Length, Matrix.Rows);

        // The diagonal is not needed again until the next factorisation.
        fixed (
            double* x = right,
                scratch = diagonal
        )
        {
            for (var node = 0; node < nodes.Count; node++)
                PanelOf(node).Forward(x, scratch);
            for (var node = nodes.Count - 1; node >= 0; node--)
                PanelOf(node).Backward(x, scratch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Panel PanelOf(int node) =>
        new(
            (double*)Unsafe.AsPointer(ref values[nodes.Offset[node]]),
            (int*)Unsafe.AsPointer(ref rows[nodes.RowStart[node]]),
            nodes.Width(node),
            nodes.Height(node)
        );

    private int[] TakeMap() => spareMaps.TryTake(out var map) ? map : new int[Matrix.Rows];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Map(Panel panel, int* place)
    {
        for (var i = 0; i < panel.Height; i++)
            place[panel.Rows[i]] = i;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactoriseSubtrees((int From, int To) run, double[] theta)
    {
        var map = TakeMap();
        for (var node = run.From; node < run.To; node++)
        {
            if (nodes.IsTop[node])
                continue;
            Gather(node, theta, map);
            PanelOf(node).Factorise(diagonal);
        }

        spareMaps.Add(map);
    }

    private void GatherTop(int node, double[] theta)
    {
        var map = TakeMap();
        Gather(node, theta, map);
        spareMaps.Add(map);
    }

    private void SubtractAtTop(Update update)
    {
        var map = TakeMap();
        fixed (int* place = map)
        {
            Map(PanelOf(update.Target), place);
            PanelOf(update.Source).SubtractFrom(PanelOf(update.Target), update.From, update.To, place);
        }

        spareMaps.Add(map);
    }

    // Sets a panel to its part of A·Θ·Aᵀ, less the parts of the supernodes below the top.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int node, double[] theta, int[] map)
    {
        var panel = PanelOf(node);
        new Span<double>(panel.Column(0), panel.Width * panel.Height).Clear();
        fixed (int* place = map)
        {
            Map(panel, place);
            for (var j = 0; j < panel.Width; j++)
            {
                Assemble(panel.Rows[j], theta, panel.Column(j), place);
                diagonal[panel.Rows[j]] = panel.Column(j)[j];
            }

            for (var k = nodes.TargetStart[node]; k < nodes.TargetStart[node + 1]; k++)
            {
                var update = nodes.ByTarget[k];
                if (!nodes.IsTop[update.Source])
                    PanelOf(update.Source).SubtractFrom(panel, update.From, update.To, place);
            }
        }
    }

    // (A·Θ·Aᵀ)ᵢⱼ = Σ aᵢₖ·θₖ·aⱼₖ for i ≥ j. Those are the entries of column k from aⱼₖ on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assemble(int row, double[] theta, double* column, int* place)
    {
        fixed (
            int* columns = Matrix.Column,
                own = placeInTranspose,
                start = Transposed.Start,
                others = Transposed.Column
        )
        fixed (
            double* weights = theta,
                entries = Transposed.Value
        )
        {
            for (var (k, last) = (Matrix.Start[row], Matrix.Start[row + 1]); k < last; k++)
            {
                var factor = weights[columns[k]] * entries[own[k]];
                for (var (p, end) = (own[k], start[columns[k] + 1]); p < end; p++)
                    column[place[others[p]]] += factor * entries[p];
            }
        }
    }
}
