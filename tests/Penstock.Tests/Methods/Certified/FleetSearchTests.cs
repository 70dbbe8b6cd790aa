using Penstock.Cases;
using Penstock.Methods;
using Penstock.Methods.Certified.Fleet;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Searching;
using Penstock.Physics;
using Penstock.Tests.Methods.Thermal;

namespace Penstock.Tests.Methods.Certified;

public class FleetSearchTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    // A unit that gives 0 or 50 to 100 MW for 1,000 + 10 a MW costs at least 20 a MWh, so the best price proves 20 ×
    // 150. Two must run: 3,500.
    // Without reservoirs a future cost is a constant, which counts in both.
    [Theory]
    [InlineData(0)]
    [InlineData(-400)]
    [InlineData(1e6)]
    public void The_bound_is_that_of_the_convex_hull(double future)
    {
        ThermalUnit Unit(string name) =>
            new()
            {
                Name = name,
                MinMW = 50,
                MaxMW = 100,
                Cost = CostCurve.FromPolynomial(1000, 10),
            };
        var (bound, cost) = Search(
            new()
            {
                Periods = 1,
                Buses = [new() { DemandMW = 150 }],
                ThermalUnits = [Unit("A"), Unit("B"), Unit("C")],
                FutureCostCuts = [new(future, new Dictionary<string, double>())],
            }
        );
        Assert.Equal(3000 + future, bound, 1e-3);
        Assert.Equal(3500 + future, cost, 1e-3);
    }

    // These cases are too small for the default method to price, so it solves them by branching, with a model that
    // shares no code with the units' programs.
    [Fact]
    public void The_optimum_lies_between_its_bound_and_its_cost()
    {
        List<double> excesses = [];
        for (var seed = 0; seed < 12; seed++)
        {
            var @case = RandomFleet(seed);
            if (Scheduler.Solve(@case, new() { Gap = 1e-5 }, null, Cancellation).Costs?.Total is not { } optimum)
                continue;
            var (bound, cost) = Search(@case);
            Assert.InRange(bound, 0.8 * optimum, optimum);
            Assert.True(cost >= optimum * (1 - 1e-4), $"Seed {seed}: {cost} is below {optimum}.");
            excesses.Add(cost / optimum - 1);
        }

        Assert.True(excesses.Count(excess => excess < 0.02) >= 6, string.Join(' ', excesses));
    }

    // The costs are those that third parties report with Gurobi.
    [Theory]
    [InlineData("rts_gmlc-2020-07-06", 3_729_194.92)]
    [InlineData("ca-Scenario400_reserves_1", 33_590.16)]
    public void A_published_fleet_is_solved_within_its_gap(string instance, double published)
    {
        var solution = Scheduler.Solve(Repository.SharedCase($"../data/pglib-uc/{instance}"), null, null, Cancellation);
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.InRange(published, solution.Bound!.Value, solution.Costs!.Total * (1 + 1e-4));
    }

    private static (double Bound, double Cost) Search(Case @case)
    {
        var (problem, options, bound) = (
            new Problem(new(@case)),
            new SolveOptions { Gap = 1e-4 },
            double.NegativeInfinity
        );
        var searcher = new Searcher(problem, options, 0, _ => { });
        new FleetSearch(
            problem,
            options,
            proven => bound = Math.Max(bound, proven),
            found => searcher.Try(found, Cancellation),
            Cancellation
        ).Run(() => false);
        return (bound, searcher.Best?.Costs.Total ?? double.PositiveInfinity);
    }

    // Three buses in a ring of tight lines.
    private static Case RandomFleet(int seed)
    {
        const int Periods = 5;
        var (random, buses) = (new Random(seed), new[] { "a", "b", "c" });
        Series Draw(double low, double high) =>
            [.. Enumerable.Range(0, Periods).Select(_ => low + (high - low) * random.NextDouble())];
        return new()
        {
            Periods = Periods,
            StepH = [.. Enumerable.Range(0, Periods).Select(_ => random.Pick(1.0, 1, 2))],
            ReserveMW = random.Pick(0, Draw(0, 3)),
            ShortageCost = random.Pick<double?>(null, 40),
            Buses = [.. buses.Select(name => new Bus { Name = name, DemandMW = Draw(6, 9) })],
            Lines =
            [
                .. buses.Select(
                    (name, b) =>
                        new Line
                        {
                            Name = name,
                            From = name,
                            To = buses[(b + 1) % 3],
                            LimitMW = 3,
                            ReactancePu = random.Pick<double?>(0.1, 0.2, null),
                        }
                ),
            ],
            Renewables =
            [
                new()
                {
                    Name = "wind",
                    Bus = "a",
                    AvailableMW = Draw(0, 4),
                },
            ],
            ThermalUnits =
            [
                .. Enumerable
                    .Range(0, 9)
                    .Select(i =>
                        RandomUnits.Draw(
                            random,
                            Periods,
                            CostCurve.FromPolynomial(5, 2 + 6 * random.NextDouble(), random.Pick(0, 0.3)),
                            $"T{i}"
                        ) with
                        {
                            Bus = buses[i % 3],
                            MustRun = false,
                        }
                    )
                    .Select((unit, i) => seed % 2 == 1 && i < 3 ? unit.Disturbed(random, Periods) : unit),
            ],
            Markets =
                seed % 3 == 0
                    ?
                    [
                        new()
                        {
                            Name = "spot",
                            Bus = "b",
                            BuyPrice = Draw(9, 14),
                            SellPrice = Draw(-1, 8),
                            MaxBuyMW = 3,
                            MaxSellMW = 2,
                        },
                    ]
                    : [],
        };
    }
}
