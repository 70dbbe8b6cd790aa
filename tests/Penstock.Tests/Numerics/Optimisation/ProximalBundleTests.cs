using Penstock.Numerics;
using Penstock.Numerics.Optimisation;

namespace Penstock.Tests.Numerics.Optimisation;

public class ProximalBundleTests
{
    // Lemaréchal and Mifflin's MAXQUAD: the largest of five quadratics in ten variables, least at −0.8414083.
    [Theory]
    [InlineData(50, 1e-6)]
    [InlineData(6, 1e-5)]
    public void Minimises_MAXQUAD_with_a_full_bundle_and_with_an_aggregated_one(int capacity, double accuracy)
    {
        int[] all = [.. Enumerable.Range(0, 10)];
        var bundle = new ProximalBundle(
            [.. all.Select(_ => 1.0)],
            new double[10],
            [.. all.Select(_ => 0.05)],
            [all],
            _ => capacity
        );
        Minimise(bundle, 1e-8, () =>
            bundle.Add(
                0,
                Enumerable.Range(1, 5).Select(k => Tangent(k, bundle.Trial)).MaxBy(cut => cut.At(bundle.Trial, all))!
            )
        );
        Assert.Equal(-0.8414083, bundle.Value, accuracy);
        Assert.InRange(bundle.Cuts(0).Count(), 1, capacity);
    }

    // max Σ value·x with Σ weight·x = 10 and each x in [0, 1]: greedily, items 1 and 2 whole and 3/5 of item 3, whose
    // ratio 2 is the price.
    [Fact]
    public void The_weights_of_the_cuts_recover_the_solution_of_a_relaxed_knapsack()
    {
        (double Value, double Weight)[] items = [(12, 3), (12, 4), (10, 5), (6, 6)];
        var bundle = new ProximalBundle([0], [10], [1], [.. items.Select(_ => new[] { 0 })], _ => 2);
        Minimise(bundle, 1e-9, () =>
        {
            foreach (var (k, (value, weight)) in items.Index())
                bundle.Add(k, value > weight * bundle.Trial[0] ? new(value, [-weight], [1]) : new(0, [0], [0]));
        });
        Assert.Equal(30, bundle.Value, 1e-7);
        Assert.Equal(2, bundle.Centre[0], 1e-7);
        Assert.Equal(
            [1, 1, 0.6, 0],
            items.Select((_, k) => Math.Round(bundle.Cuts(k).Sum(cut => cut.Weight * cut.Origin[0]), 4))
        );
    }

    private static void Minimise(ProximalBundle bundle, double tolerance, Action addCuts)
    {
        for (var iteration = 0; iteration < 3000 && (iteration == 0 || bundle.PredictedFall > tolerance); iteration++)
        {
            addCuts();
            bundle.Advance(tolerance, TestContext.Current.CancellationToken);
        }
    }

    // yᵀAy − b·y, with Aᵢⱼ = exp(i/j)·cos(ij)·sin(k) above the diagonal, Aᵢᵢ = i·|sin k|/10 + Σⱼ |Aᵢⱼ| and bᵢ =
    // exp(i/k)·sin(ik).
    private static Cut Tangent(int k, double[] y)
    {
        double Off(int i, int j) =>
            i == j ? 0 : Math.Exp((double)Math.Min(i, j) / Math.Max(i, j)) * Math.Cos(i * j) * Math.Sin(k);
        var indices = Enumerable.Range(1, 10).ToArray();
        double[] product =
        [
            .. indices.Select(i =>
                i * Math.Abs(Math.Sin(k)) / 10 * y[i - 1]
                + indices.Sum(j => Off(i, j) * y[j - 1] + Math.Abs(Off(i, j)) * y[i - 1])
            ),
        ];
        return new(
            -Dense.Dot(product, y),
            [.. indices.Select(i => 2 * product[i - 1] - Math.Exp((double)i / k) * Math.Sin(i * k))],
            []
        );
    }
}
