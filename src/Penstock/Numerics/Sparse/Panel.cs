using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Penstock.Numerics.Sparse;

/// <summary>A supernode's dense block of the Cholesky factor, one column after another.</summary>
/// <remarks>Vectors have four lanes on every machine, so that sums round alike everywhere.</remarks>
internal readonly unsafe struct Panel(double* values, int* rows, int width, int height)
{
    /// <summary>A panel is read up to this far past its end, and what lies there is not used.</summary>
    public const int Overrun = 8;

    // A pivot that has lost this much of its diagonal is rounding noise: its row depends on the rows before it.
    private const double LeastPivot = 1e-15;

    // Fill decays along a chain of periods, and arithmetic on subnormal numbers is slow.
    private const double Negligible = 1e-100;

    public int Width => width;

    public int Height => height;

    public int* Rows => rows;

    public double* Column(int j) => values + (nint)j * height;

    /// <summary>Subtracts L·Lᵀ of some of its rows from a later panel.</summary>
    /// <param name="target">That panel.</param>
    /// <param name="from">The first of the rows that are the target's columns.</param>
    /// <param name="to">The end of those rows.</param>
    /// <param name="place">For each row of the factor, its place in the target.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractFrom(Panel target, int from, int to, int* place)
    {
        if (width > 1 && height - from > 4)
        {
            SubtractInTiles(target, from, to, place);
            return;
        }

        for (var k = 0; k < width; k++)
        {
            var source = Column(k);
            for (var j = from; j < to; j++)
            {
                var column = target.Column(place[rows[j]]);
                for (var i = j; i < height; i++)
                    column[place[rows[i]]] -= source[i] * source[j];
            }
        }
    }

    /// <summary>Factorises it, once every earlier panel is subtracted. The diagonal is stored inverted.</summary>
    /// <param name="diagonal">Of the matrix, by row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(double[] diagonal)
    {
        for (var j = 0; j < width; j++)
        {
            var column = Column(j);
            for (var k = 0; k < j; k++)
                SubtractMultiple(column + j, Column(k) + j, Column(k)[j], height - j);

            var inverse = column[j] > LeastPivot * diagonal[rows[j]] ? 1 / Math.Sqrt(column[j]) : 0;
            column[j] = inverse;
            for (var i = j + 1; i < height; i++)
                column[i] = column[i] * inverse is var entry && Math.Abs(entry) > Negligible ? entry : 0;
        }
    }

    /// <summary>Its step of the solution of L·x = b, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Forward(double* x, double* scratch)
    {
        if (width == 1)
        {
            var solved = x[rows[0]] *= values[0];
            for (var i = 1; i < height; i++)
                x[rows[i]] -= values[i] * solved;
            return;
        }

        for (var i = 0; i < height; i++)
            scratch[i] = x[rows[i]];
        for (var j = 0; j < width; j++)
            SubtractMultiple(scratch + j + 1, Column(j) + j + 1, scratch[j] *= Column(j)[j], height - j - 1);
        for (var i = 0; i < height; i++)
            x[rows[i]] = scratch[i];
    }

    /// <summary>Its step of the solution of Lᵀ·x = b, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Backward(double* x, double* scratch)
    {
        for (var i = 0; i < height; i++)
            scratch[i] = x[rows[i]];
        for (var j = width - 1; j >= 0; j--)
        {
            var known = Dot(scratch + j + 1, Column(j) + j + 1, height - j - 1);
            x[rows[j]] = scratch[j] = (scratch[j] - known) * Column(j)[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractMultiple(double* from, double* other, double factor, int length)
    {
        var i = 0;
        for (; i + 4 <= length; i += 4)
            (Vector256.Load(from + i) - factor * Vector256.Load(other + i)).Store(from + i);
        for (; i < length; i++)
            from[i] -= factor * other[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double* a, double* b, int length)
    {
        var sums = Vector256<double>.Zero;
        var i = 0;
        for (; i + 4 <= length; i += 4)
            sums += Vector256.Load(a + i) * Vector256.Load(b + i);
        var sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (; i < length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    // Tiles of eight rows by four columns.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractInTiles(Panel target, int from, int to, int* place)
    {
        var tile = stackalloc double[32];
        for (var j = from; j < to; j += 4)
        {
            for (var i = j; i < height; i += 8)
            {
                MultiplyTile(i, j, tile);
                var top = place[rows[i]];
                var isRun = i + 8 <= height && place[rows[i + 7]] == top + 7;
                for (var c = 0; c < Math.Min(4, to - j); c++)
                {
                    var column = target.Column(place[rows[j + c]]);
                    if (isRun)
                    {
                        (Vector256.Load(column + top) - Vector256.Load(tile + 8 * c)).Store(column + top);
                        (Vector256.Load(column + top + 4) - Vector256.Load(tile + 8 * c + 4)).Store(column + top + 4);
                        continue;
                    }

                    for (var r = 0; r < Math.Min(8, height - i); r++)
                        column[place[rows[i + r]]] -= tile[8 * c + r];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MultiplyTile(int i, int j, double* tile)
    {
        Vector256<double> upper0 = default,
            upper1 = default,
            upper2 = default,
            upper3 = default;
        Vector256<double> lower0 = default,
            lower1 = default,
            lower2 = default,
            lower3 = default;
        var (stride, end) = ((nint)height, (nint)Column(width));
        for (var column = values; (nint)column < end; column += stride)
        {
            var upper = Vector256.Load(column + i);
            var lower = Vector256.Load(column + i + 4);
            var factor = Vector256.Create(column[j]);
            upper0 = Vector256.FusedMultiplyAdd(upper, factor, upper0);
            lower0 = Vector256.FusedMultiplyAdd(lower, factor, lower0);
            factor = Vector256.Create(column[j + 1]);
            upper1 = Vector256.FusedMultiplyAdd(upper, factor, upper1);
            lower1 = Vector256.FusedMultiplyAdd(lower, factor, lower1);
            factor = Vector256.Create(column[j + 2]);
            upper2 = Vector256.FusedMultiplyAdd(upper, factor, upper2);
            lower2 = Vector256.FusedMultiplyAdd(lower, factor, lower2);
            factor = Vector256.Create(column[j + 3]);
            upper3 = Vector256.FusedMultiplyAdd(upper, factor, upper3);
            lower3 = Vector256.FusedMultiplyAdd(lower, factor, lower3);
        }

        upper0.Store(tile);
        lower0.Store(tile + 4);
        upper1.Store(tile + 8);
        lower1.Store(tile + 12);
        upper2.Store(tile + 16);
        lower2.Store(tile + 20);
        upper3.Store(tile + 24);
        lower3.Store(tile + 28);
    }
}
