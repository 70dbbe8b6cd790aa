using System.Collections;
using System.Numerics;

namespace Penstock.Numerics.Optimisation;

/// <summary>
/// LLᵀ of a positive definite sum of small dense blocks, in minimum-degree order. The pattern is worked out once, and
/// the values are factored again and again. A pivot lost to rounding, as happens at the end of an interior-point
/// method, freezes its unknown.
/// </summary>
/// <remarks>
/// CSparse does neither: it analyses the pattern at every factorisation, and gives up at such a pivot.
/// </remarks>
internal sealed class BlockCholesky
{
    // A pivot below this share of its diagonal entry has no correct digit left.
    private const double MinPivotShare = 1e-15;

    private readonly int[] placeOf;

    // By column in the order of elimination: its rows in rising order, the diagonal first, and their values.
    private readonly int[][] rows;
    private readonly double[][] values;

    // By row: the earlier columns that reach it, and where.
    private readonly List<(int Column, int Entry)>[] reachedBy;
    private readonly double[] work;

    /// <param name="size">The number of unknowns.</param>
    /// <param name="blocks">The unknowns of each block.</param>
    public BlockCholesky(int size, IEnumerable<int[]> blocks)
    {
        placeOf = new int[size];
        work = new double[size];
        var eliminated = Eliminate(size, blocks);
        for (var k = 0; k < size; k++)
            placeOf[eliminated[k].Unknown] = k;
        rows = [.. eliminated.Select(step => step.Clique.Select(unknown => placeOf[unknown]).Order().ToArray())];
        values = [.. rows.Select(column => new double[column.Length])];
        reachedBy = [.. rows.Select(_ => new List<(int, int)>())];
        for (var k = 0; k < size; k++)
        {
            for (var entry = 1; entry < rows[k].Length; entry++)
                reachedBy[rows[k][entry]].Add((k, entry));
        }
    }

    /// <summary>Where the entry of two unknowns of one block is kept.</summary>
    public (int Column, int Entry) Find(int i, int j)
    {
        var column = Math.Min(placeOf[i], placeOf[j]);
        return (column, Array.BinarySearch(rows[column], Math.Max(placeOf[i], placeOf[j])));
    }

    /// <summary>Starts a new matrix from its diagonal.</summary>
    public void Reset(ReadOnlySpan<double> diagonal)
    {
        foreach (var column in values)
            Array.Clear(column);
        for (var i = 0; i < diagonal.Length; i++)
            values[placeOf[i]][0] = diagonal[i];
    }

    public void Add((int Column, int Entry) place, double value) => values[place.Column][place.Entry] += value;

    public void Factor()
    {
        var sums = work;
        for (var j = 0; j < rows.Length; j++)
        {
            var pattern = rows[j];
            var column = values[j];
            for (var e = 0; e < pattern.Length; e++)
                sums[pattern[e]] = column[e];
            foreach (var (k, first) in reachedBy[j])
            {
                var earlierRows = rows[k];
                var earlier = values[k];
                var factor = earlier[first];
                for (var e = first; e < earlierRows.Length; e++)
                    sums[earlierRows[e]] -= factor * earlier[e];
            }

            var pivot = sums[j] > MinPivotShare * column[0] ? Math.Sqrt(sums[j]) : double.PositiveInfinity;
            for (var e = 1; e < pattern.Length; e++)
                column[e] = sums[pattern[e]] / pivot;
            column[0] = pivot;
        }
    }

    /// <summary>Replaces a right-hand side with the solution.</summary>
    public void Solve(Span<double> x)
    {
        for (var i = 0; i < x.Length; i++)
            work[placeOf[i]] = x[i];
        for (var j = 0; j < rows.Length; j++)
        {
            var known = work[j] /= values[j][0];
            for (var e = 1; e < rows[j].Length; e++)
                work[rows[j][e]] -= known * values[j][e];
        }

        for (var j = rows.Length - 1; j >= 0; j--)
            work[j] = (work[j] - Dense.Dot(values[j].AsSpan(1), work, rows[j].AsSpan(1))) / values[j][0];
        for (var i = 0; i < x.Length; i++)
            x[i] = work[placeOf[i]];
    }

    // Eliminating an unknown joins all its neighbours to each other.
    private static List<(int Unknown, int[] Clique)> Eliminate(int size, IEnumerable<int[]> blocks)
    {
        var joined = Enumerable.Range(0, size).Select(i => new BitArray(size) { [i] = true }).ToArray();
        foreach (var block in blocks)
        {
            foreach (var i in block)
                Array.ForEach(block, j => joined[i][j] = true);
        }

        var words = new int[(size + 31) / 32];
        var degrees = joined.Select(Degree).ToArray();
        List<(int, int[])> order = [];
        while (order.Count < size)
        {
            var next = Array.IndexOf(degrees, degrees.Min());
            int[] clique = [.. Enumerable.Range(0, size).Where(joined[next].Get)];
            foreach (var i in clique.Where(i => i != next))
            {
                joined[i].Or(joined[next])[next] = false;
                degrees[i] = Degree(joined[i]);
            }

            degrees[next] = int.MaxValue;
            order.Add((next, clique));
        }

        return order;

        int Degree(BitArray neighbours)
        {
            neighbours.CopyTo(words, 0);
            var count = 0;
            foreach (var word in words)
                count += BitOperations.PopCount((uint)word);
            return count;
        }
    }
}
