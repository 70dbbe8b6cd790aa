using MathNet.Numerics.LinearAlgebra;
using Penstock.Numerics.Optimisation;

namespace Penstock.Tests.Numerics.Optimisation;

public class BoxQuadraticTests
{
    // Without a box the minimum is at (5, 4). With x held at 1, y solves 2·y − 1 = 3. From a lower side at zero, y must
    // first be freed.
    [Theory]
    [InlineData(6, 3, 9, 5, 4)]
    [InlineData(6, 3, 1, 1, 2)]
    [InlineData(6, -1, 3, 3, 1)]
    [InlineData(2, -5, 9, 1, 0)]
    public void The_minimum_is_found_inside_or_on_the_box(double b0, double b1, double mostX, double x, double y)
    {
        var m = Matrix<double>.Build.DenseOfRowArrays([2, -1], [-1, 2]);
        Assert.Equal([x, y], BoxQuadratic.Minimise(m, [b0, b1], [new(0, mostX), new(0, 9)]), (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
    }
}
