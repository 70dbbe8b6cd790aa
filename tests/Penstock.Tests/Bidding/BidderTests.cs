using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Tests.Bidding;

public class BidderTests
{
    private const string Ample = "initial_volume: 9000, final_water_value: 40";
    private const string OneHour = "initial_volume: 10";

    private static readonly BidOptions Exact = new() { Solve = new() { Gap = 1e-6 } };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void The_curve_steps_up_where_the_price_passes_the_value_of_the_water()
    {
        // At 40 a MWh of water, the scenarios gain 0, 10 × 20 and 10 × (20 + 80), from sales of 0, 600 and 1,800.
        var @case = Lake.Case(4, Ample, "price: [30, 60, 0, -10]");
        PriceScenario[] scenarios = [Scaled(@case, 2) with { Weight = 2 }, Scaled(@case, 0.5), Scaled(@case, 1)];

        var bids = Solve(@case, scenarios);

        Assert.Equal(
            [
                (0, 15, 0),
                (0, 30, 0),
                (0, 60, 10),
                (1, 30, 0),
                (1, 60, 10),
                (1, 120, 10),
                (2, 0, 0),
                (3, -20, 0),
                (3, -10, 0),
                (3, -5, 0),
            ],
            bids.Points.Select(point => (point.Period, point.Price, point.PowerMW))
        );
        Assert.Equal(SolveStatus.Optimal, bids.Status);
        Assert.Equal((2 * 1800 + 600) / 4.0, bids.ExpectedProfit!.Value, 1e-3);
        Assert.Equal((2 * 1000 + 200) / 4.0, bids.ExpectedProfitAfterWater!.Value, 1e-3);
        Assert.Equal((2 * 1000 + 200) / 4.0, bids.ProfitBound!.Value, 0.01);
    }

    [Fact]
    public void Scenarios_that_cross_cannot_each_have_their_best_hour()
    {
        // The third sells at least what each of the others does, and has water for one hour. So it splits that x and
        // 10 − x, and they earn 10 x + 5 (10 − x) and 5 x + 10 (10 − x): 150 together, against 200 alone.
        var bids = Solve(Lake.Case(2, OneHour), Prices([10, 5], [5, 10], [20, 20]));

        Assert.Equal(350 / 3.0, bids.ExpectedProfit!.Value, 1e-3);
        Assert.Equal(400 / 3.0, bids.ProfitBound!.Value, 0.01);
        Assert.Equal((SolveStatus.Feasible, StopReason.Stalled), (bids.Status, bids.Stop));
    }

    [Fact]
    public void A_scenario_that_cannot_keep_up_with_earlier_ones_makes_them_give_way()
    {
        // The same, but the third has its turn last, when it would need water for two hours. With so many periods
        // only that one order is tried.
        double[] rest = [.. Enumerable.Repeat(-9.0, 70)];
        var bids = Solve(
            Lake.Case(73, OneHour),
            Prices([10, 5, 4, .. rest], [5, 10, 4, .. rest], [11, 11, -50, .. rest])
        );

        Assert.Equal((110 + 150) / 3.0, bids.ExpectedProfit!.Value, 1e-3);
        Assert.Empty(bids.Warnings);
    }

    [Fact]
    public void Outside_the_periods_of_the_auction_each_scenario_trades_as_it_likes()
    {
        // Both have a price of 6 in period 1, and so sell the same there. Later the higher price sells less.
        var bids = Solve(Lake.Case(3, OneHour), Prices([6, 8, 20], [6, 7, 1]), Exact with { Periods = ..1 });

        Assert.Equal([new(0, 6, 0)], bids.Points.AsEnumerable());
        Assert.Equal((200 + 70) / 2.0, bids.ExpectedProfit!.Value, 1e-3);
    }

    [Fact]
    public void A_purchase_keeps_its_distance_from_the_sale_price()
    {
        var @case = Lake.Case(1, Ample, "sell_price: 20, buy_price: 23");

        var bids = Solve(@case, [new("Column", 50), Scaled(@case, 2)]);

        Assert.Equal([53, 46], bids.Scenarios.Select(scenario => scenario.Case.Markets[0].BuyPrice![0]));
    }

    [Fact]
    public void The_best_bids_by_brute_force_lie_between_those_found_and_the_bound()
    {
        const int Periods = 3;
        var optimal = 0;
        for (var seed = 0; seed < 12; seed++)
        {
            // The turbine runs at 10 MW or not at all, for at most so many hours, and each start costs 30.
            var random = new Random(seed);
            var hours = 1 + seed % 2;
            double[][] prices =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ => Enumerable.Range(0, Periods).Select(_ => 5.0 * random.Next(-1, 6)).ToArray()),
            ];
            var plans = Enumerable.Range(0, 1 << Periods).Where(plan => int.PopCount(plan) <= hours).ToList();
            double Profit(int plan, int s) =>
                prices[s].Select((price, t) => 10 * price * (plan >> t & 1)).Sum()
                - 30 * int.PopCount(plan & ~(plan << 1));
            bool AreInOrder(int[] chosen) =>
                Enumerable
                    .Range(0, Periods * 9)
                    .All(k =>
                    {
                        var (t, a, b) = (k / 9, k / 3 % 3, k % 3);
                        return prices[a][t] > prices[b][t] || (chosen[a] >> t & 1) <= (chosen[b] >> t & 1);
                    });
            var best = (from a in plans from b in plans from c in plans select new[] { a, b, c })
                .Where(AreInOrder)
                .Max(chosen => chosen.Select(Profit).Average());

            var bids = Solve(
                Lake.Case(
                    Periods,
                    $"initial_volume: {10 * hours}",
                    unit: "min_mw: 10, startup_cost: 30, initially_on: 0"
                ),
                Prices(prices)
            );

            Assert.InRange(best, bids.ExpectedProfit!.Value - 1e-3, bids.ProfitBound!.Value + 1e-3);
            optimal += bids.ExpectedProfit > best - 1e-3 ? 1 : 0;
        }

        Assert.InRange(optimal, 9, 12);
    }

    [Fact]
    public async Task The_bids_are_the_same_on_one_thread_and_after_a_lost_solver()
    {
        var @case = Lake.Case(3, "initial_volume: 15", unit: "min_mw: 4");
        var scenarios = Prices([10, 5, 4], [5, 10, 4], [11, 11, -50], [2, 30, 3]);
        ScenarioSolver lost = (_, _) => Task.FromException<ScenarioOutcome>(new RunnerLostException("Lost."));
        BidRun NewRun() => new(new(@case, "Spot", scenarios, ..), Exact.Solve, progress: null);

        var single = Solve(@case, scenarios, new() { Solve = Exact.Solve with { Threads = 1 } });
        var spread = await NewRun().Run([lost, .. ScenarioTask.LocalSolvers(2, 4), lost], Token);

        Assert.Equal(single.Points.AsEnumerable(), spread.Points);
        await Assert.ThrowsAsync<RunnerLostException>(() => NewRun().Run([lost, lost], Token));
    }

    [Fact]
    public void Scenarios_that_may_not_give_way_share_a_schedule()
    {
        // The third cannot sell in both hours. It then shares one with the scenario that sells in the other.
        Auction auction = new(Lake.Case(2, OneHour), "Spot", Prices([10, 5], [5, 10], [12, 11]), ..);
        ScenarioOutcome[] alone =
        [
            .. auction.Cases.Select(@case => new ScenarioTask(@case, Exact.Solve, new()).Run(1, Token)),
        ];
        var insertion = new Insertion(auction, [0, 1, 2], alone, gap: 0) { EvictionsLeft = 0 };

        while (insertion.Next() is { } limited)
            insertion.Accept(Scheduler.Solve(limited.Case, Exact.Solve, null, Token).Schedule);

        Assert.Equal([1, 2], Assert.Single(insertion.Curves.Shared));
        Assert.Equal([10, 10, 10, 0, 0, 0], insertion.Curves.Points().Select(point => point.PowerMW));
    }

    [Fact]
    public async Task There_are_bids_even_if_no_solve_within_limits_finds_a_schedule()
    {
        var @case = Lake.Case(70, OneHour);
        double[] rest = [.. Enumerable.Repeat(-9.0, 67)];
        var scenarios = Prices([30, 25, 1, .. rest], [1, 20, 18, .. rest], [31, 1, 32, .. rest], [40, 26, 2, .. rest]);
        ScenarioSolver aloneOnly = (task, cancellation) =>
            Task.FromResult(
                task.Case.Constraints.IsEmpty
                    ? task.Run(1, cancellation)
                    : ScenarioOutcome.NotStarted(StopReason.TimeLimit)
            );

        var bids = await new BidRun(new(@case, "Spot", scenarios, ..), Exact.Solve, null).Run([aloneOnly], Token);

        // At the least, all sell in period 1.
        AssertOnCurves(bids);
        Assert.InRange(bids.ExpectedProfit!.Value, 1020 / 4.0 - 1e-3, 1220 / 4.0);
    }

    [Fact]
    public void A_case_without_a_schedule_has_no_bids_and_says_why()
    {
        var bids = Bidder.Solve(
            Lake.Case(1, "initial_volume: 10, min_release: 20"),
            "Spot",
            Prices([1], [2]),
            cancellation: Token
        );

        Assert.Equal((SolveStatus.Infeasible, null), (bids.Status, bids.ExpectedProfit));
        Assert.Contains(bids.Reasons, reason => reason.ToString().Contains("min_release"));
    }

    [Fact]
    public void Bad_scenarios_are_all_reported()
    {
        var @case = Lake.Case(2, OneHour);

        var errors = Bidder.Validate(
            @case,
            "Spot",
            [new("Long", [1, 2, 3]), new("Void", 1) { Weight = 0 }],
            new() { Periods = ..3 }
        );

        Assert.Equal(["periods", "scenario 'Long'", "scenario 'Void'"], errors.Select(error => error.Field));
        Assert.Contains("Did you mean 'Spot'?", Bidder.Validate(@case, "Spott", Prices([1, 2]))[0].Message);
    }

    private static PriceScenario Scaled(Case @case, double factor) => PriceScenario.Scaled(@case.Markets[0], factor);

    private static PriceScenario[] Prices(params double[][] prices) =>
        [.. prices.Select((price, s) => new PriceScenario($"{s}", [.. price]))];

    private static Bids Solve(Case @case, PriceScenario[] scenarios, BidOptions? options = null)
    {
        var bids = Bidder.Solve(@case, "Spot", scenarios, options ?? Exact, null, Token);
        AssertOnCurves(bids);
        return bids;
    }

    private static void AssertOnCurves(Bids bids)
    {
        Assert.NotEmpty(bids.Scenarios);
        foreach (var curve in bids.Points.GroupBy(point => point.Period))
        {
            Assert.All(curve.Zip(curve.Skip(1)), step =>
                Assert.True(step.First.Price < step.Second.Price && step.First.PowerMW <= step.Second.PowerMW)
            );
            foreach (var (_, _, @case, solution) in bids.Scenarios)
            {
                var (t, trade) = (curve.Key, solution.Schedule!.Markets[0]);
                Assert.Contains(
                    new BidPoint(t, @case.Markets[0].SellPrice![t], trade.SoldMW[t] - trade.BoughtMW[t]),
                    curve
                );
            }
        }

        Assert.All(bids.Scenarios, scenario =>
            Assert.Empty(Audit.Check(scenario.Case, scenario.Solution.Schedule!).Violations)
        );
    }
}
