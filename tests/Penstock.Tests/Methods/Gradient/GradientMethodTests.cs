using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Methods.Gradient;
using Penstock.Physics;
using Penstock.Schedules;
using Penstock.Tests.Grid;

namespace Penstock.Tests.Methods.Gradient;

public class GradientMethodTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 16)];

    // Kavitha and Ratchagar's problems, recomputed from their optimality conditions.
    [Theory]
    [InlineData("fixed-head-2", 821.3149, 1e-4)]
    [InlineData("fixed-head-losses", 51_985.52733, 0.1)]
    public void It_reaches_the_fixed_head_optimum(string name, double cost, double tolerance)
    {
        var solution = Solve(
            CaseReader.Read(Path.Combine(Repository.Root, "examples", name + ".yaml")).GetCaseOrThrow(),
            SolveMethod.Gradient
        );
        Assert.Equal(cost, solution.Costs!.Total, tolerance);
        Assert.Null(solution.Bound);
    }

    [Fact]
    public void Every_iterate_is_feasible_and_cheaper_and_only_its_periods_get_a_new_load_flow()
    {
        var indexedCase = new IndexedCase(Networks.Example);
        var iterate = new Iterate(
            indexedCase,
            FeasibleStart.Find(indexedCase.Case, new(), TestContext.Current.CancellationToken).Schedule!
        );
        var (cost, states, steps) = (
            Audit.Check(indexedCase, iterate.ToSchedule()).Costs.Total,
            iterate.States.ToArray(),
            0
        );
        foreach (var move in GradientMethod.Descend(iterate))
        {
            var audit = Audit.Check(indexedCase, iterate.ToSchedule());
            Assert.Empty(audit.Violations);
            Assert.True(audit.Costs.Total < cost);
            Assert.All(states.Index(), old =>
                Assert.Equal(
                    move.Changes.All(change => change.Period != old.Index),
                    ReferenceEquals(old.Item.Losses, iterate.States[old.Index].Losses)
                )
            );
            (cost, states, steps) = (audit.Costs.Total, [.. iterate.States], steps + 1);
        }

        Assert.True(steps > 10);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void It_comes_within_a_thousandth_of_the_bound_when_coupled_reservoirs_reach_their_limits(int seed)
    {
        var @case = Cascade(new(seed));
        var (gradient, bound) = (Solve(@case, SolveMethod.Gradient), Solve(@case, SolveMethod.Auto).Bound!.Value);
        Assert.InRange(gradient.Costs!.Total / bound, 1 - 1e-7, 1.001);
        Assert.Contains(@case.Reservoirs.Zip(gradient.Schedule!.Reservoirs), pair =>
            pair.Second.Volume.Any(volume => Math.Min(volume, pair.First.MaxVolume[0] - volume) < 1e-3)
        );
    }

    [Fact]
    public void It_names_every_feature_that_it_cannot_honour()
    {
        var @case = Cascade(new(1));
        var refusal = Assert.Throws<UnsupportedCaseException>(() =>
            Solve(
                @case with
                {
                    ReserveMW = 5,
                    ThermalUnits = [@case.ThermalUnits[0] with { MustRun = false, RampUpMWPerH = 9 }],
                    Reservoirs = [.. @case.Reservoirs.Select(r => r with { TravelH = 1 })],
                },
                SolveMethod.Gradient
            )
        );
        Assert.Equal(
            ["reserve_mw", "must_run", "ramp_up_mw_per_h", "travel_h"],
            refusal.Problems.Select(problem => problem.Field)
        );
    }

    private static Solution Solve(Case @case, SolveMethod method) =>
        Scheduler.Solve(
            @case,
            new()
            {
                Method = method,
                Gap = 1e-4,
                Threads = 1,
            },
            cancellation: TestContext.Current.CancellationToken
        );

    // Four small reservoirs on a branching river, in unequal periods. Some may spill, and some may end above their
    // target.
    private static Case Cascade(Random random)
    {
        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
        var four = Enumerable.Range(0, 4).ToArray();
        return new()
        {
            Periods = 10,
            StepH = [.. Enumerable.Range(0, 10).Select(_ => (double)random.Next(1, 5))],
            Units = new("acre-ft", "acre-ft/h"),
            Buses =
            [
                new()
                {
                    DemandMW =
                    [
                        .. Enumerable.Range(0, 10).Select(t => 650 - 220 * Math.Cos(t * 0.7) + Between(-60, 60)),
                    ],
                },
            ],
            ThermalUnits =
            [
                .. four[..3]
                    .Select(i => new ThermalUnit
                    {
                        Name = $"T{i}",
                        MustRun = true,
                        MinMW = 20,
                        MaxMW = 150 + 100 * i,
                        Cost = CostCurve.FromPolynomial(0, Between(8, 20), Between(0.01, 0.04)),
                    }),
            ],
            Reservoirs =
            [
                .. four.Select(r => (Index: r, Size: Between(100, 900), IsExact: random.Next(2) == 0))
                    .Select(r => new Reservoir
                    {
                        Name = $"R{r.Index}",
                        Downstream = r.Index == 3 ? null : $"R{r.Index + (r.Index == 0 ? random.Next(1, 3) : 1)}",
                        Inflow = Between(60, 110),
                        MaxVolume = r.Size,
                        InitialVolume = r.Size / 2,
                        FinalVolume = r.IsExact ? r.Size / 2 : null,
                        MinFinalVolume = r.IsExact ? null : r.Size / 3,
                        MaxSpill = random.Next(2) * 500,
                    }),
            ],
            HydroPlants =
            [
                .. four.Select(r => new HydroPlant
                {
                    Name = $"H{r}",
                    Reservoir = $"R{r}",
                    Units =
                    [
                        new()
                        {
                            MustRun = true,
                            MaxMW = 120,
                            Production = new DischargeCurve(new(5, (r + 1) * Between(1.2, 1.8), Between(0.001, 0.004))),
                        },
                    ],
                }),
            ],
        };
    }
}
