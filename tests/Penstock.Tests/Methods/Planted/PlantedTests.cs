using System.Globalization;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Planted;

/// <summary>
/// Each seed is one problem, stated in several ways. A schedule of any of them is a schedule of all, so every bound
/// must lie under every cost.
/// </summary>
public class PlantedTests
{
    private const double Gap = 0.03;

    // As a share of the money that moves: ten times the solver's tolerance.
    private const double Tolerance = 1e-5;

    /// <summary>The variable PENSTOCK_PLANTED_SEEDS asks for a longer run.</summary>
    public static MatrixTheoryData<int, bool> Seeds =>
        new(
            Enumerable.Range(
                0,
                int.Parse(
                    Environment.GetEnvironmentVariable("PENSTOCK_PLANTED_SEEDS") ?? "6",
                    CultureInfo.InvariantCulture
                )
            ),
            [false, true]
        );

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_statement_of_a_case_has_the_same_cost_and_a_valid_bound(int seed, bool hasUnlikeSizes)
    {
        var outcomes = Array.ConvertAll(Variants(seed, hasUnlikeSizes), variant =>
            Solve(new(seed, hasUnlikeSizes, variant), byBarrier: false)
        );

        // One of them is solved again as a national case would be.
        outcomes =
        [
            .. outcomes,
            Solve(new(seed, hasUnlikeSizes, outcomes[seed % outcomes.Length].Variant), byBarrier: true),
        ];

        var table = string.Join("\n", outcomes.AsEnumerable());
        var slack = Tolerance * outcomes.Max(outcome => outcome.Turnover);
        var cheapest = outcomes.Min(outcome => Math.Min(outcome.Cost, outcome.PlantedCost));
        foreach (var outcome in outcomes)
        {
            Assert.Equal(outcomes[0].PlantedCost, outcome.PlantedCost, slack);
            Assert.True(outcome.Bound <= cheapest + slack, $"A bound is missing, or above a schedule:\n{table}");
            Assert.True(outcome.Cost <= cheapest + Gap * outcome.GapScale + slack, $"The costs differ:\n{table}");
        }
    }

    // The usual unit has 50 MW. The last two variants make the smallest 100 W, and the largest 10 GW.
    private static Variant[] Variants(int seed, bool hasUnlikeSizes)
    {
        var least = hasUnlikeSizes ? 2e-3 : 2e-6;
        (string Volume, string Flow)[] units = [("hm3", "m3/s"), ("m3", "hm3/h"), ("acre-ft", "cfs")];
        double[] currencies = [1, 1e-4, 1e4];
        Variant Rotated(double size, int turn) =>
            new(
                size,
                units[(seed + turn) % 3].Volume,
                units[(seed + turn) % 3].Flow,
                currencies[(seed / 3 + turn) % 3]
            );
        return [new(1, "hm3", "m3/s", 1), new(0.02, "hm3", "m3/h", 150), Rotated(least, 0), Rotated(200, 1)];
    }

    private static Outcome Solve(Planting planting, bool byBarrier)
    {
        var (@case, variant) = (planting.Case, planting.Variant);
        var planted = Audit.Check(@case, planting.Schedule);
        Assert.Empty(planted.Violations);

        var solution = Scheduler.Solve(
            @case,
            new()
            {
                Gap = Gap,
                Threads = 1,
                ForcesBarrier = byBarrier,
                ExplainsInfeasibility = false,
            },
            cancellation: TestContext.Current.CancellationToken
        );

        Assert.True(solution.Schedule is not null, $"{solution.Status} at {variant}.");
        var found = Audit.Check(@case, solution.Schedule);
        Assert.Empty(found.Violations);
        var costs = found.Costs;
        var gapScale = Math.Max(Math.Abs(costs.Operating), Math.Abs(costs.Total - costs.FutureAtStart));
        var turnover = gapScale + Math.Abs(costs.Purchases) + Math.Abs(costs.Sales) + Math.Abs(planted.Costs.Operating);
        return new(
            variant,
            planted.Costs.Total / variant.Money,
            costs.Total / variant.Money,
            solution.Bound / variant.Money,
            gapScale / variant.Money,
            turnover / variant.Money
        );
    }

    /// <summary>In the money of the base case.</summary>
    private sealed record Outcome(
        Variant Variant,
        double PlantedCost,
        double Cost,
        double? Bound,
        double GapScale,
        double Turnover
    );
}
