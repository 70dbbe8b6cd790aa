using MathNet.Numerics.Statistics;
using Penstock.Cases;
using Penstock.Cases.Inflows;
using Penstock.Numerics;
using Penstock.Tests.Methods;

namespace Penstock.Tests.Uncertainty;

public class InflowTests
{
    private const int Draws = 100_000;

    // Closed forms, but for the gamma and log-Pearson III rows, which come from Simpson's rule on the density in a
    // separate program.
    [Theory]
    [InlineData("normal, mean: 50, sd: 8", 50, 8, new[] { 17.92, 39.6, 51.6, 68.64, 90.8 })]
    [InlineData(
        "lognormal, mean: 50, sd: 20",
        50,
        20,
        new[] { 9.90408988, 28.1341427, 50.1422335, 113.915038, 331.160837 }
    )]
    [InlineData(
        "gamma, shape: 1.41, scale: 47.92",
        67.5672,
        56.90185,
        new[] { 0.0351087204, 11.8580157, 62.827161, 263.559204, 809.410159 }
    )]
    [InlineData(
        "gamma, shape: 0.2, scale: 10",
        2,
        4.472136,
        new[] { 1.68297078e-22, 5.54628501e-05, 0.441388262, 22.0991385, 120.153056 }
    )]
    [InlineData(
        "gamma, shape: 200000, scale: 0.001",
        200,
        0.4472136,
        new[] { 198.211698, 199.418853, 200.089123, 201.043484, 202.289132 }
    )]
    [InlineData(
        "gumbel, location: 40, scale: 9",
        45.19494098,
        11.54295,
        new[] { 18.9216665, 32.3674949, 45.446155, 81.4894403, 180.296383 }
    )]
    [InlineData(
        "gev, location: 40, scale: 9, shape: 0",
        45.19494098,
        11.54295,
        new[] { 18.9216665, 32.3674949, 45.446155, 81.4894403, 180.296383 }
    )]
    [InlineData(
        "gev, location: 40, scale: 9, shape: 0.15",
        46.74902422,
        14.75015,
        new[] { 22.2261207, 32.8330079, 45.700978, 99.8013836, 601.79945 }
    )]
    [InlineData(
        "gev, location: 40, scale: 9, shape: -0.2",
        43.68240659,
        9.463916,
        new[] { 13.1148361, 31.6820145, 45.1294951, 67.1022514, 83.0083467 }
    )]
    [InlineData(
        "log-pearson-3, log_mean: 1.7, log_sd: 0.15, log_skew: 0.5",
        53.39480416,
        20.97828,
        new[] { 18.8205319, 32.7648845, 52.2014718, 126.947959, 627.236507 }
    )]
    [InlineData(
        "log-pearson-3, log_mean: 1.7, log_sd: 0.15, log_skew: -0.8",
        52.93475798,
        16.50467,
        new[] { 6.03776034, 31.3222327, 55.9843701, 91.2317633, 114.583386 }
    )]
    public void A_distribution_has_its_known_moments_and_quantiles(
        string distribution,
        double mean,
        double sd,
        double[] quantiles
    )
    {
        var @case = SmallCases.Parse(
            $"periods: 1\nreservoirs: [{{name: R, initial_volume: 1, inflow: {{distribution: {distribution}}}}}]"
        );
        var model = new InflowModel(@case);
        foreach (var (z, expected) in new[] { -4.01, -1.3, 0.2, 2.33, 5.1 }.Zip(quantiles))
        {
            var score = 0.0;
            Assert.Equal(expected, model.Step(0, 0, ref score, z), 1e-6 * expected);
        }

        var drawn = Sample(@case)[0][0];
        Assert.Equal(mean, @case.Reservoirs[0].Inflow[0], 1e-8 * mean);
        Assert.Equal(mean, drawn.Mean(), 4 * sd / Math.Sqrt(Draws));
        Assert.Equal(sd, drawn.StandardDeviation(), 0.03 * sd);
    }

    [Fact]
    public void Each_factory_takes_its_parameters_in_the_order_of_the_file()
    {
        InflowDistribution[] made =
        [
            InflowDistribution.Normal(50, 8),
            InflowDistribution.Lognormal(50, 20),
            InflowDistribution.Gamma(0.2, 10),
            InflowDistribution.Gumbel(40, 9),
            InflowDistribution.Gev(40, 9, 0.15),
            InflowDistribution.LogPearson3(1.7, 0.15, 0.5),
            InflowDistribution.LogPearson3(2, 1 / Math.Log(10), 0),
        ];

        // Without skew, log-Pearson III is lognormal: 100·exp(1/2).
        Assert.Equal(
            [50, 50, 2, 45.19494098, 46.74902422, 53.39480416, 164.8721271],
            made.Select(inflow => inflow.Mean[0]),
            (a, b) => Math.Abs(a - b) < 1e-6
        );
    }

    [Fact]
    public void Scores_are_correlated_as_asked_in_time_and_between_reservoirs()
    {
        var drawn = Sample(
            SmallCases.Parse(
                """
                periods: 3
                step_h: [1, 1, 3]
                inflow_correlation: {in_time: 0.8, between_reservoirs: [[1, -0.5, 1], [-0.5, 1, -0.5], [1, -0.5, 1]]}
                reservoirs:
                  - {name: A, initial_volume: 1, inflow: {distribution: normal, mean: 10, sd: 2}}
                  - {name: Sure, initial_volume: 1, inflow: 3}
                  - {name: B, initial_volume: 1, inflow: {distribution: normal, mean: 0, sd: [1, 2, 3]}}
                  - {name: C, initial_volume: 1, inflow: {distribution: gamma, shape: 2, scale: 1}}
                """
            )
        );

        Assert.Equal(0.8, Correlation.Pearson(drawn[0][0], drawn[0][1]), 0.01);
        Assert.Equal(0.8 * 0.8, Correlation.Pearson(drawn[0][1], drawn[0][2]), 0.01);
        Assert.Equal(-0.5, Correlation.Pearson(drawn[0][2], drawn[2][2]), 0.01);
        Assert.Equal(1, Correlation.Spearman(drawn[0][1], drawn[3][1]), 1e-9);
        Assert.Equal(3, drawn[2][2].StandardDeviation(), 0.03);
    }

    [Fact]
    public void A_sample_takes_the_same_member_of_every_ensemble_throughout()
    {
        var @case = SmallCases.Parse(
            """
            periods: 2
            reservoirs:
              - {name: A, initial_volume: 1, inflow: {ensemble: [[1, 2], [3, 4], [8, 9]]}}
              - {name: B, initial_volume: 1, inflow: {ensemble: [10, 30, 80]}}
            """
        );
        var drawn = Sample(@case);

        Assert.Equal([4, 5], @case.Reservoirs[0].Inflow.ToArray());
        Assert.Equal(drawn[0][0].Select(flow => 10 * flow), drawn[1][1]);
        Assert.Equal(1.0 / 3, drawn[0][1].Count(flow => flow == 9) / (double)Draws, 0.006);
    }

    // Scores an hour apart have correlation 0.5, so the sum of three has variance 3 + 2·(2·0.5 + 0.25) = 5.5. z(0.95) =
    // 1.644854.
    [Fact]
    public void Reliability_raises_the_least_volume_by_the_quantile_of_the_summed_deviations()
    {
        var reservoir = new IndexedCase(
            SmallCases.Parse(
                """
                periods: 3
                units: {volume: m3, flow: m3/h}
                inflow_correlation: {in_time: 0.5}
                reservoirs: [{name: R, initial_volume: 500, min_volume: 100, min_final_volume: 200, reliability: 0.95, inflow: {distribution: normal, mean: 40, sd: 10}}]
                """
            )
        ).Case.Reservoirs[0];

        Assert.Equal(16.44854, reservoir.MinVolume[0] - 100, 0.15);
        Assert.Equal(16.44854 * Math.Sqrt(5.5), reservoir.MinFinalVolume!.Value - 200, 0.35);
    }

    // The mean is 10 an hour. At 0.75 one member of four may fail, which leaves the one that is 4 short, then 8.
    [Fact]
    public void An_ensemble_gives_the_margin_exactly() => Assert.Equal([4, 8], new IndexedCase(
                SmallCases.Parse(
                    """
                    periods: 2
                    units: {volume: m3, flow: m3/h}
                    reservoirs: [{name: R, initial_volume: 50, reliability: 0.75, inflow: {ensemble: [1, 6, 13, 20]}}]
                    """
                )
            ).Case.Reservoirs[0].MinVolume.ToArray());

    // By reservoir, period and sample.
    private static double[][][] Sample(Case @case)
    {
        var (model, inflow) = (new InflowModel(@case), Jagged.Of<double>(@case.Reservoirs.Length, @case.Periods));
        var drawn = Array.ConvertAll(inflow, _ => Jagged.Of<double>(@case.Periods, Draws));
        for (var i = 0; i < Draws; i++)
        {
            model.Draw(new(1, i), inflow);
            for (var r = 0; r < inflow.Length; r++)
            {
                for (var t = 0; t < @case.Periods; t++)
                    drawn[r][t][i] = inflow[r][t];
            }
        }

        return drawn;
    }
}
