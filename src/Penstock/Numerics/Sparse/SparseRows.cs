using System.Runtime.CompilerServices;

namespace Penstock.Numerics.Sparse;

/// <summary>A sparse matrix, one row after another (compressed sparse rows).</summary>
/// <param name="Columns">How many it has.</param>
/// <param name="Start">Where each row's entries begin, and then where the last ends.</param>
/// <param name="Column">Of each entry.</param>
/// <param name="Value">Of each entry.</param>
internal sealed record SparseRows(int Columns, int[] Start, int[] Column, double[] Value)
{
    public int Rows => Start.Length - 1;

    public int Entries => Start[^1];

    public ReadOnlySpan<int> ColumnsOf(int row) => Column.AsSpan(Start[row], Start[row + 1] - Start[row]);

    /// <summary>Sets a range of rows of A·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Multiply(double[] x, double[] product, int from, int to)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(x.Length, Columns);
        fixed (
            double* values = Value,
                given = x
        )
        fixed (int* columns = Column)
        {
            var k = Start[from];
            for (var row = from; row < to; row++)
            {
                var sum = 0.0;
                for (var end = Start[row + 1]; k < end; k++)
                    sum += values[k] * given[columns[k]];
                product[row] = sum;
            }
        }
    }

    /// <summary>The transpose. Its rows have their entries in ascending order.</summary>
    /// <param name="places">If given, is set to the place there of each entry.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseRows Transposed(int[]? places = null)
    {
        var start = new int[Columns + 1];
        foreach (var column in Column.AsSpan(0, Entries))
            start[column + 1]++;
        for (var j = 0; j < Columns; j++)
            start[j + 1] += start[j];

        var next = start[..^1];
        var rows = new int[Entries];
        var values = new double[Entries];
        for (var row = 0; row < Rows; row++)
        {
            for (var k = Start[row]; k < Start[row + 1]; k++)
            {
                var place = next[Column[k]]++;
                rows[place] = row;
                values[place] = Value[k];
                places?[k] = place;
            }
        }

        return new(Rows, start, rows, values);
    }

    /// <summary>The matrix whose kth row is the row order[k] of this one.</summary>
    public SparseRows Reordered(int[] order)
    {
        var start = new int[order.Length + 1];
        var columns = new int[Entries];
        var values = new double[Entries];
        for (var k = 0; k < order.Length; k++)
        {
            var length = ColumnsOf(order[k]).Length;
            Array.Copy(Column, Start[order[k]], columns, start[k], length);
            Array.Copy(Value, Start[order[k]], values, start[k], length);
            start[k + 1] = start[k] + length;
        }

        return new(Columns, start, columns, values);
    }
}
