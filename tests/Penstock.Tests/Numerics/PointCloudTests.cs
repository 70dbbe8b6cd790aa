using Penstock.Numerics;

namespace Penstock.Tests.Numerics;

public class PointCloudTests
{
    // The points lie on the concave −|z|², on a grid of whole numbers. So the lowest plane at one of them touches it.
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    public void A_plane_is_above_every_point_and_touches_the_one_asked_for(int side)
    {
        double[][] grid =
        [
            .. Enumerable
                .Range(0, side * side * side * side)
                .Select(n =>
                    new double[] { n / side / side / side, n / side / side % side, n / side % side, n % side }
                ),
        ];
        static double Height(double[] z) => -z.Sum(x => x * x);
        var cloud = new PointCloud([.. grid.SelectMany(z => z.Append(Height(z)))], [0, 0, 0, 0]);
        var random = new Random(side);

        for (var trial = 0; trial < 30; trial++)
        {
            var at = grid[random.Next(grid.Length)];

            var plane = cloud.Above(at);

            Assert.Equal(Height(at), plane.At(at), 1e-6);
            Assert.InRange(grid.Min(z => plane.At(z) - Height(z)), 0, 1e-6);
        }
    }
}
