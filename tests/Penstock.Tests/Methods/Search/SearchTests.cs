using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Methods.Search;
using Penstock.Numerics;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Search;

public class SearchTests
{
    // By enumerating each hour's commitments in a separate program.
    private const double Optimum = 6_342_989.37;

    private static readonly Case ServiceLevel = CaseReader
        .Read(Path.Combine(Repository.Root, "examples", "service-level.yaml"))
        .GetCaseOrThrow();

    // Within this share of the optimum, a schedule has the best commitment and nearly the best dispatch.
    private const double Near = 1e-4;

    [Theory]
    [InlineData(SolveMethod.Genetic)]
    [InlineData(SolveMethod.RandomSearch)]
    public void The_defaults_come_near_the_optimum_and_prove_nothing(SolveMethod method)
    {
        var solution = Solve(ServiceLevel, new() { Method = method });

        Assert.Equal((SolveStatus.Feasible, null), (solution.Status, solution.Bound));
        Assert.InRange(solution.Costs!.Total, Optimum - 0.01, Optimum * (1 + Near));
        Assert.Empty(Audit.Check(ServiceLevel, solution.Schedule!).Violations);
    }

    // The repair alone makes every draw feasible. This holds that it does not also make it good.
    [Theory]
    [InlineData(SolveMethod.Genetic)]
    [InlineData(SolveMethod.RandomSearch)]
    public void Without_searching_the_cost_is_far_from_the_optimum(SolveMethod method)
    {
        var idle = new SearchOptions { Draws = 1, Generations = 0 };
        var solution = Solve(ServiceLevel, new() { Method = method, Search = idle });

        Assert.InRange(solution.Costs!.Total, Optimum * (1 + 100 * Near), double.MaxValue);
    }

    // Equal marginal costs, 2·a = 4·b = 8·c, split 140 MW into 80, 40 and 20, which cost 6400 + 3200 + 1600. The excess
    // is quadratic in two free powers, so that of the best of n draws falls as 1/n: a hundredfold for each step here.
    [Fact]
    public void More_draws_close_in_on_the_economic_dispatch()
    {
        var @case = SmallCases.Parse(
            """
            periods: 24
            demand_mw: 140
            thermal_units:
              - {name: A, max_mw: 140, must_run: true, cost: [0, 0, 1]}
              - {name: B, max_mw: 140, must_run: true, cost: [0, 0, 2]}
              - {name: C, max_mw: 140, must_run: true, cost: [0, 0, 4]}
            """
        );
        double Excess(int draws) =>
            Solve(
                @case,
                new()
                {
                    Method = SolveMethod.RandomSearch,
                    Search = new() { Draws = draws },
                }
            ).Costs!.Total / (24 * 11_200)
            - 1;

        Assert.InRange(Excess(100), 0, Excess(1) / 10);
        Assert.InRange(Excess(10_000), 0, Excess(100) / 10);
        Assert.InRange(Excess(10_000), 0, 1e-3);
    }

    // The paper's figure is one run of a random method, so it is matched roughly.
    [Fact]
    public void The_papers_settings_cost_about_what_the_paper_reports()
    {
        var settings = new SearchOptions
        {
            Population = 40,
            Generations = 40,
            Elite = 0,
            BitMutation = 1.0 / 1584,
            Repair = false,
        };
        Assert.Equal(
            8_256_568,
            Solve(ServiceLevel, new() { Method = SolveMethod.Genetic, Search = settings }).Costs!.Total,
            0.05 * 8_256_568
        );
    }

    [Theory]
    [InlineData(SolveMethod.Genetic)]
    [InlineData(SolveMethod.RandomSearch)]
    public void The_seed_decides_the_result_and_the_threads_do_not(SolveMethod method)
    {
        double Cost(int seed, int threads) =>
            Solve(
                ServiceLevel,
                new()
                {
                    Method = method,
                    Seed = seed,
                    Threads = threads,
                    Search = new() { Draws = 1200, Generations = 10 },
                }
            ).Costs!.Total;

        Assert.Equal(Cost(1, 1), Cost(1, 4));
        Assert.NotEqual(Cost(1, 1), Cost(2, 1));
    }

    [Fact]
    public void Whatever_the_decoder_accepts_passes_the_audit_at_the_same_cost()
    {
        var accepted = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            if (RandomCases.Mixed(seed) is not { Buses.Length: 1 } mixed)
                continue;
            var indexedCase = new IndexedCase(WithinScope(mixed));
            var (space, random) = (new SearchSpace(indexedCase), new RandomStream(seed, 0));
            var (decoder, genes) = (
                new Decoder(space, repairs: seed % 5 > 0),
                new Gene[space.Genes * indexedCase.Periods]
            );
            for (var draw = 0; draw < 40; draw++)
            {
                Gene.Draw(genes, random);
                if (decoder.Cost(genes, random) is not (< double.PositiveInfinity and var cost))
                    continue;
                var audit = Audit.Check(indexedCase, decoder.ToSchedule());
                Assert.Empty(audit.Violations);
                Assert.Equal(audit.Costs.Total, cost, 1e-6);
                Assert.Equal(cost, decoder.Cost(genes, random));
                accepted++;
            }
        }

        Assert.InRange(accepted, 500, int.MaxValue);
    }

    // Greed spends the water in period 1, though period 2 cannot do without 10 of it. The optimum is 10·(50 + 60 − 40).
    [Fact]
    public void Random_search_starts_again_after_a_dead_end() =>
        Assert.InRange(
            Solve(
                SmallCases.Parse(
                    """
                    periods: 2
                    units: {volume: m3, flow: m3/h}
                    demand_mw: [50, 60]
                    thermal_units: [{name: Gas, max_mw: 50, cost: [0, 10]}]
                    reservoirs: [{name: Lake, initial_volume: 40}]
                    hydro_plants: [{name: Dam, reservoir: Lake, units: [{max_mw: 40, discharge: [0, 1]}]}]
                    """
                ),
                new() { Method = SolveMethod.RandomSearch }
            ).Costs!.Total,
            700,
            1000
        );

    [Theory]
    [InlineData(SolveMethod.Genetic)]
    [InlineData(SolveMethod.RandomSearch)]
    public void A_case_without_a_schedule_ends_without_a_claim(SolveMethod method)
    {
        var @case = SmallCases.Parse(
            "periods: 1\ndemand_mw: 60\nthermal_units: [{name: Gas, max_mw: 50, cost: [0, 10]}]"
        );
        Assert.Equal(
            SolveStatus.NoSchedule,
            Solve(
                @case,
                new()
                {
                    Method = method,
                    Search = new() { Draws = 10, Population = 2 },
                    ExplainsInfeasibility = false,
                }
            ).Status
        );
    }

    [Fact]
    public void Features_beyond_the_genes_are_refused_by_name()
    {
        using var files = Scratch.EveryRule();
        var refusal = Assert.Throws<UnsupportedCaseException>(() =>
            Solve(
                files.Case(),
                new()
                {
                    Method = SolveMethod.Genetic,
                    Search = new() { Repair = false },
                }
            )
        );
        Assert.Equal(
            ["demand_mw", "buses", "waterways", "final_volume", "units[1].efficiency", "units[2].production"],
            refusal.Problems.Select(problem => problem.Field)
        );
    }

    [Fact]
    public void Crossover_cuts_at_one_bit_and_mutation_inverts_at_the_rate_asked()
    {
        Gene[] ones = [new(0x7FF), new(0x7FF), new(0x7FF)];
        Assert.Equal([new(0x7FF), new(0b111), new(0)], GeneticAlgorithm.Cross(ones, new Gene[3], Gene.Bits + 3));
        Assert.Equal(ones, GeneticAlgorithm.Invert(new Gene[3], 1, new(0, 0)));
        Assert.InRange(
            GeneticAlgorithm.Invert(new Gene[10_000], 0.1, new(0, 0)).Sum(gene => ushort.PopCount(gene.Code)),
            10_600,
            11_400
        );
    }

    private static Case WithinScope(Case @case) =>
        @case with
        {
            Losses = null,
            Waterways = [],
            ThermalUnits = [.. @case.ThermalUnits.Select(unit => unit with { ReserveWithinRamps = false })],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant =>
                    plant with
                    {
                        Units =
                        [
                            .. plant.Units.Select(group =>
                                group with
                                {
                                    Production = new DischargeCurve(new(3, 1.9, 0.004)),
                                }
                            ),
                        ],
                    }
                ),
            ],
        };

    private static Solution Solve(Case @case, SolveOptions options) =>
        Scheduler.Solve(@case, options, cancellation: TestContext.Current.CancellationToken);
}
