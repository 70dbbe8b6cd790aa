using System.Runtime.CompilerServices;
using CSparse;
using CSparse.Double;
using CSparse.Ordering;

namespace Penstock.Numerics.Sparse;

/// <summary>An order of A's rows in which the Cholesky factor of A·Aᵀ has few entries.</summary>
internal static class EliminationOrder
{
    /// <summary>Approximate minimum degree, and then a postorder of the elimination tree.</summary>
    public static int[] Of(SparseRows matrix)
    {
        if (matrix.Rows < 3)
            return [.. Enumerable.Range(0, matrix.Rows)];

        var transposed = new SparseMatrix(matrix.Columns, matrix.Rows, matrix.Value, matrix.Column, matrix.Start);
        var byDegree = AMD.Generate(transposed, ColumnOrdering.MinimumDegreeAtA)[..matrix.Rows];
        return Array.ConvertAll(Postorder(Parents(matrix, byDegree)), k => byDegree[k]);
    }

    // The elimination tree of A·Aᵀ, from A alone (Liu, 1990). A root's parent is −1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Parents(SparseRows matrix, int[] order)
    {
        var parent = new int[order.Length];
        var ancestor = new int[order.Length];
        var lastRow = new int[matrix.Columns];
        Array.Fill(lastRow, -1);
        for (var k = 0; k < order.Length; k++)
        {
            parent[k] = ancestor[k] = -1;
            foreach (var column in matrix.ColumnsOf(order[k]))
            {
                for (var node = lastRow[column]; node >= 0 && node < k; )
                {
                    var next = ancestor[node];
                    ancestor[node] = k;
                    if (next < 0)
                        parent[node] = k;
                    node = next;
                }

                lastRow[column] = k;
            }
        }

        return parent;
    }

    // Each subtree is a run, and a node follows its latest child, which most likely shares its pattern.
    private static int[] Postorder(int[] parent)
    {
        var size = new int[parent.Length];
        for (var k = 0; k < size.Length; k++)
        {
            size[k]++;
            if (parent[k] >= 0)
                size[parent[k]] += size[k];
        }

        var order = new int[parent.Length];
        var freeBelow = new int[parent.Length];
        var freeForRoots = parent.Length;
        for (var k = parent.Length - 1; k >= 0; k--)
        {
            ref var free = ref parent[k] < 0 ? ref freeForRoots : ref freeBelow[parent[k]];
            freeBelow[k] = free - 1;
            order[free - 1] = k;
            free -= size[k];
        }

        return order;
    }
}
