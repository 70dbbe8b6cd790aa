using MathNet.Numerics.LinearAlgebra;
using Penstock.Numerics;
using Penstock.Numerics.Sparse;

namespace Penstock.Tests.Numerics;

public class NormalEquationsTests
{
    // From a factor with single columns to one that is full, and wider than a panel.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(150, 2)]
    [InlineData(150, 3)]
    [InlineData(131, 12)]
    public void The_solution_is_that_of_a_dense_factor(int rows, int entriesInColumn)
    {
        var random = new Random(rows + entriesInColumn);
        var dense = Matrix<double>.Build.DenseIdentity(rows).Append(Matrix<double>.Build.Dense(rows, rows));
        for (var column = rows; column < 2 * rows; column++)
        {
            for (var k = 0; k < entriesInColumn; k++)
                dense[random.Next(rows), column] = 4 * random.NextDouble() - 2;
        }

        double[] theta = [.. Enumerable.Range(0, 2 * rows).Select(_ => Math.Pow(10, 4 * random.NextDouble() - 2))];
        double[] right = [.. Enumerable.Range(0, rows).Select(_ => random.NextDouble())];
        var normal = dense * Matrix<double>.Build.DenseOfDiagonalArray(theta) * dense.Transpose();
        var expected = normal.Cholesky().Solve(Vector<double>.Build.DenseOfArray(right));

        var matrix = Sparse(dense);
        var order = EliminationOrder.Of(matrix);
        var equations = new NormalEquations(matrix.Reordered(order), new(2));
        var solution = Array.ConvertAll(order, row => right[row]);
        equations.Factorise(theta);
        equations.Solve(solution);

        Assert.Equal(Enumerable.Range(0, rows), order.Order());
        Assert.All(order.Zip(solution), entry => Assert.Equal(expected[entry.First], entry.Second, 1e-8));
    }

    [Fact]
    public void Workers_run_each_item_once_even_in_loops_within_loops()
    {
        var workers = new Workers(4);
        var sums = workers.Map(50, k => workers.Map(k, j => j + 1).Sum());
        Assert.Equal(Enumerable.Range(0, 50).Select(k => k * (k + 1) / 2), sums);
    }

    [Fact]
    public void Workers_throw_an_item_s_own_exception() =>
        Assert.Throws<OperationCanceledException>(() =>
            new Workers(4).For(50, k => new CancellationToken(k == 31).ThrowIfCancellationRequested())
        );

    private static SparseRows Sparse(Matrix<double> dense)
    {
        var entries = dense.EnumerateIndexed().Where(entry => entry.Item3 != 0).Order().ToArray();
        return new(
            dense.ColumnCount,
            [.. Enumerable.Range(0, dense.RowCount + 1).Select(row => entries.Count(entry => entry.Item1 < row))],
            [.. entries.Select(entry => entry.Item2)],
            [.. entries.Select(entry => entry.Item3)]
        );
    }
}
