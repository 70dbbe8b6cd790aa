using System.Numerics;
using System.Runtime.CompilerServices;

namespace Penstock.Numerics;

/// <summary>Finitely many points (z, height), z in four dimensions, and the planes above them.</summary>
internal sealed class PointCloud
{
    public const int Dimensions = 4;

    // In coordinates scaled to [0, 1]. Outside the convex hull of the points' coordinates the lowest plane would be
    // infinitely steep.
    private const double MaxSlope = 200;

    // On that hull's boundary many planes are equally low; a step inwards picks the one that is also lowest inside.
    private const double Inwards = 1e-5;

    private const int Size = Dimensions + 1;

    // A smaller scaled slope is dropped, to keep tiny entries out of the linear programs.
    private const double MinSlope = 1e-7;

    // The plane is raised by this share of its terms' size, so that rounding cannot put a point above it.
    private const double RoundingMargin = 1e-12;

    // In scaled coordinates, a smaller reduced cost or pivot is zero.
    private const double SimplexTolerance = 1e-9;

    // A guard against cycling. The plane is valid wherever the simplex method stops.
    private const int MaxPivots = 100;

    // Points that follow one another are searched in blocks of this many, a multiple of any vector's width.
    private const int BlockSize = 64;

    private readonly double[][] scaled = new double[Size][];
    private readonly double[] origin = new double[Size];
    private readonly double[] extent = new double[Size];

    // By block and then coordinate: the range of the scaled points.
    private readonly Interval[] boxes;

    // Zero for a coordinate that gets no slope.
    private readonly double[] centre = new double[Dimensions];

    /// <param name="points">Each point's coordinates and then its height, one point after another.</param>
    /// <param name="resolution">For each coordinate, an extent too small for a slope along it to be of use.</param>
    public PointCloud(ReadOnlySpan<double> points, ReadOnlySpan<double> resolution)
    {
        Count = points.Length / Size;
        var blocks = (Count + BlockSize - 1) / BlockSize;
        boxes = new Interval[blocks * Size];
        for (var d = 0; d < Size; d++)
        {
            // The last point is repeated to fill a vector.
            var values = scaled[d] = new double[(Count + Lanes - 1) / Lanes * Lanes];
            for (var j = 0; j < values.Length; j++)
                values[j] = points[Math.Min(j, Count - 1) * Size + d];
            var range = RangeOf(values);
            var (low, width) = (range.Low, range.Width > 0 ? range.Width : 1);
            (origin[d], extent[d]) = (low, width);
            for (var j = 0; j < values.Length; j += Lanes)
                ((new Vector<double>(values, j) - new Vector<double>(low)) / width).CopyTo(values, j);
            for (var block = 0; block < blocks; block++)
                boxes[block * Size + d] = RangeOf(values.AsSpan(Block(block, values.Length)));
            if (d < Dimensions && range.Width > resolution[d])
                centre[d] = Mean(values.AsSpan(0, Count));
        }
    }

    public int Count { get; }

    private static int Lanes => Vector<double>.Count;

    /// <summary>
    /// A plane on or above every point that is as low as possible at z. The slopes are the duals of
    /// max Σ λ·height, Σ λ·point = z, Σ λ = 1; the intercept is then the exact maximum over the points, so the plane is
    /// valid whatever the slopes.
    /// </summary>
    public Plane Above(ReadOnlySpan<double> z)
    {
        Span<double> slopes = stackalloc double[Size];
        FindSlopes(z, slopes);
        var plane = new double[Dimensions];
        for (var d = 0; d < Dimensions; d++)
        {
            if (Math.Abs(slopes[d]) < MinSlope || centre[d] == 0)
                slopes[d] = 0;
            plane[d] = slopes[d] * extent[Dimensions] / extent[d];
        }

        var intercept = origin[Dimensions] + extent[Dimensions] * Highest(slopes).Excess;
        var size = Math.Abs(origin[Dimensions]) + extent[Dimensions];
        for (var d = 0; d < Dimensions; d++)
        {
            intercept -= plane[d] * origin[d];
            size += Math.Abs(plane[d]) * (Math.Abs(origin[d]) + extent[d]);
        }

        return new(intercept + RoundingMargin * size, plane);
    }

    private static Range Block(int block, int length) => (block * BlockSize)..Math.Min(length, (block + 1) * BlockSize);

    private static Interval RangeOf(ReadOnlySpan<double> values)
    {
        var low = new Vector<double>(values);
        var high = low;
        for (var j = Lanes; j < values.Length; j += Lanes)
        {
            var next = new Vector<double>(values[j..]);
            (low, high) = (Vector.Min(low, next), Vector.Max(high, next));
        }

        var range = Interval.Empty;
        for (var lane = 0; lane < Lanes; lane++)
            range = range.Hull(new(low[lane], high[lane]));
        return range;
    }

    // Summed in order, so that the result does not depend on the machine's vector width.
    private static double Mean(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
            sum += value;
        return sum / values.Length;
    }

    // A dense revised simplex. Row d < Dimensions matches a coordinate, with slack either way at the price of the
    // steepest slope; the last row is Σ λ = 1.
    private void FindSlopes(ReadOnlySpan<double> z, Span<double> duals)
    {
        Span<double> inverse = stackalloc double[Size * Size];
        Span<double> level = stackalloc double[Size];
        Span<double> gain = stackalloc double[Size];
        Span<double> entering = stackalloc double[Size];
        Span<double> direction = stackalloc double[Size];
        for (var d = 0; d < Dimensions; d++)
        {
            var wanted = Math.Clamp((z[d] - origin[d]) / extent[d], -1, 2);
            var missing = wanted + Inwards * (centre[d] - wanted) - scaled[d][0];
            var sign = missing < 0 ? -1 : 1;
            inverse[d * Size + d] = sign;
            inverse[d * Size + Dimensions] = -sign * scaled[d][0];
            level[d] = sign * missing;
            gain[d] = -Steepest(d);
        }

        inverse[^1] = 1;
        level[^1] = 1;
        gain[^1] = scaled[Dimensions][0];
        for (var pivot = 0; ; pivot++)
        {
            duals.Clear();
            for (var k = 0; k < inverse.Length; k++)
                duals[k % Size] += gain[k / Size] * inverse[k];
            var (point, excess) = Highest(duals);
            var profit = excess - duals[Dimensions];
            var enteringGain = scaled[Dimensions][point];
            for (var d = 0; d < Size; d++)
                entering[d] = d < Dimensions ? scaled[d][point] : 1;
            for (var d = 0; d < Dimensions; d++)
            {
                if (Math.Abs(duals[d]) - Steepest(d) <= profit)
                    continue;
                entering.Clear();
                profit = Math.Abs(duals[d]) - Steepest(d);
                enteringGain = -Steepest(d);
                entering[d] = -Math.Sign(duals[d]);
            }

            if (profit < SimplexTolerance || pivot == MaxPivots)
                return;
            direction.Clear();
            for (var k = 0; k < inverse.Length; k++)
                direction[k / Size] += inverse[k] * entering[k % Size];
            var leaving = -1;
            for (var i = 0; i < Size; i++)
            {
                if (
                    direction[i] > SimplexTolerance
                    && (leaving < 0 || level[i] * direction[leaving] < level[leaving] * direction[i])
                )
                    leaving = i;
            }

            if (leaving < 0)
                return;
            level[leaving] /= direction[leaving];
            for (var d = 0; d < Size; d++)
                inverse[leaving * Size + d] /= direction[leaving];
            for (var i = 0; i < Size; i++)
            {
                if (i == leaving)
                    continue;
                level[i] = Math.Max(0, level[i] - direction[i] * level[leaving]);
                for (var d = 0; d < Size; d++)
                    inverse[i * Size + d] -= direction[i] * inverse[leaving * Size + d];
            }

            gain[leaving] = enteringGain;
        }
    }

    private double Steepest(int d) => centre[d] == 0 ? 0 : MaxSlope;

    // The point that stands highest over a plane through the origin, and by how much. The most promising block is
    // searched first, and any other only if its box reaches as high as the best point so far.
    private (int Point, double Excess) Highest(ReadOnlySpan<double> slopes)
    {
        var blocks = boxes.Length / Size;
        var first = (Block: 0, Excess: double.NegativeInfinity);
        for (var block = 0; block < blocks; block++)
        {
            if (MostExcess(block, slopes) is var excess && excess > first.Excess)
                first = (block, excess);
        }

        var best = HighestIn(first.Block, slopes);
        for (var block = 0; block < blocks; block++)
        {
            if (block == first.Block || MostExcess(block, slopes) < best.Excess)
                continue;
            var other = HighestIn(block, slopes);
            if (other.Excess > best.Excess || (other.Excess == best.Excess && other.Point < best.Point))
                best = other;
        }

        return best;
    }

    // The excess at the highest corner of a block's box. It is summed in the same order as a point's, and rounding is
    // monotone, so no point of the block exceeds it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double MostExcess(int block, ReadOnlySpan<double> slopes)
    {
        var box = boxes.AsSpan(block * Size, Size);
        static double Least(double slope, Interval range) => slope * (slope > 0 ? range.Low : range.High);
        return box[4].High
            - (Least(slopes[0], box[0]) + Least(slopes[1], box[1]))
            - (Least(slopes[2], box[2]) + Least(slopes[3], box[3]));
    }

    private (int Point, double Excess) HighestIn(int block, ReadOnlySpan<double> slopes)
    {
        var a = scaled[0];
        var b = scaled[1];
        var c = scaled[2];
        var d = scaled[3];
        var height = scaled[4];
        var best = new Vector<double>(double.NegativeInfinity);
        var where = Vector<long>.Zero;
        var points = Block(block, height.Length);
        for (var j = points.Start.Value; j < points.End.Value; j += Lanes)
        {
            var excess =
                new Vector<double>(height, j)
                - (slopes[0] * new Vector<double>(a, j) + slopes[1] * new Vector<double>(b, j))
                - (slopes[2] * new Vector<double>(c, j) + slopes[3] * new Vector<double>(d, j));
            var higher = Vector.GreaterThan(excess, best);
            best = Vector.ConditionalSelect(higher, excess, best);
            where = Vector.ConditionalSelect(higher, new Vector<long>(j), where);
        }

        // Ties go to the earliest point, whatever the machine's vector width.
        var point = 0;
        var most = double.NegativeInfinity;
        for (var lane = 0; lane < Lanes; lane++)
        {
            var j = (int)where[lane] + lane;
            if (best[lane] > most || (best[lane] == most && j < point))
            {
                point = j;
                most = best[lane];
            }
        }

        return (point, most);
    }
}

/// <summary>height = Intercept + Slopes·z.</summary>
internal sealed record Plane(double Intercept, double[] Slopes)
{
    public double At(ReadOnlySpan<double> z)
    {
        var height = Intercept;
        for (var d = 0; d < Slopes.Length; d++)
            height += Slopes[d] * z[d];
        return height;
    }
}
