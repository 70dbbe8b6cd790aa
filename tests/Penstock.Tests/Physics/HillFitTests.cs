using Penstock.Physics;

namespace Penstock.Tests.Physics;

public class HillFitTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    public void Points_on_a_hill_curve_give_it_back(double scale)
    {
        var random = new Random(1);
        var points = Enumerable
            .Range(0, 15)
            .Select(_ => (Q: 40 + 60 * random.NextDouble(), H: 100 + 10 * random.NextDouble()))
            .Select(at => new EfficiencyPoint(
                scale * at.Q,
                scale * at.H,
                0.1 + 0.006 * at.Q + 0.01 * at.H + 1e-5 * at.Q * at.H - 4e-5 * at.Q * at.Q - 5e-5 * at.H * at.H
            ));

        var fit = HillFit.Of(points);

        var (c, square) = (fit.Efficiency, scale * scale);
        Assert.All(
            [
                c.C0 / 0.1,
                c.C1 * scale / 0.006,
                c.C2 * scale / 0.01,
                c.C3 * square / 1e-5,
                c.C4 * square / -4e-5,
                c.C5 * square / -5e-5,
            ],
            ratio => Assert.Equal(1, ratio, 1e-7)
        );
        Assert.InRange(fit.RmsError, 0, 1e-8);
    }

    // On a 3 × 3 grid, the fit of a bump d at the centre is d·(5/9 − x²/3 − y²/3). It misses the centre by 4d/9, each
    // side by 2d/9 and each corner by d/9.
    [Fact]
    public void The_errors_are_those_of_least_squares()
    {
        var fit = HillFit.Of(
            Enumerable
                .Range(0, 9)
                .Select(k => new EfficiencyPoint(30 + 10 * (k % 3), 50 + 5 * (k / 3), k == 4 ? 0.89 : 0.8))
        );

        Assert.Equal(4, fit.Worst);
        Assert.Equal(-0.04, fit.Errors[4], 1e-8);
        Assert.Equal(0.02, fit.RmsError, 1e-8);
    }

    [Theory]
    [InlineData(5, 1, 7, "at least six different points")]
    [InlineData(9, 1, 2, "three different heads")]
    [InlineData(9, 1, 9, "along one line or curve")]
    [InlineData(9, 2, 99, "along one line or curve")]
    public void Points_that_do_not_determine_a_curve_are_refused(int count, int power, int modulus, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<ArgumentException>(() =>
                    HillFit.Of(
                        Enumerable
                            .Range(0, count)
                            .Select(k => new EfficiencyPoint(30 + k, 50 + Math.Pow(k, power) % modulus, 0.9))
                    )
                )
                .Message
        );
}
