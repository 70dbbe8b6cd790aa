using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Methods.Lagrangian;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Lagrangian;

public class LagrangianMethodTests
{
    // 573,222.78 is the cost of a schedule found by an independent program, so no bound may exceed it.
    [Theory]
    [InlineData(Strategy.D1, 0.01)]
    [InlineData(Strategy.D2, 0.03)]
    public void Schedules_ieee118(Strategy strategy, double gap)
    {
        var (bestKnown, _) = Solve(Repository.SharedCase("ieee118"), strategy);
        Assert.InRange(bestKnown.Costs!.Total, 0, 576_080);
        Assert.InRange(bestKnown.Bound, (1 - gap) * bestKnown.Costs.Total, 573_222.78);
    }

    // The optimum and the water value are those of Kavitha and Ratchagar's first example, recomputed independently.
    [Fact]
    public void Brackets_the_optimum_of_a_convex_case_and_finds_its_water_value()
    {
        var (bestKnown, report) = Solve(Repository.SharedCase("fixed-head-1"), Strategy.D3, new() { Gap = 1e-4 });
        Assert.InRange(bestKnown.Bound, 92_097.7364 - 9, 92_097.7364);
        Assert.Equal(92_097.7364, bestKnown.Costs!.Total, 0.5);
        Assert.All(report.Multipliers.Single(multiplier => multiplier.Kind == "turbined_flow").Values, value =>
            Assert.Equal(29.61852, value, 0.1)
        );
    }

    [Theory]
    [InlineData(Strategy.D1)]
    [InlineData(Strategy.D3)]
    public void Solves_unequal_steps_unlike_units_zones_and_reserves_to_two_percent(Strategy strategy) =>
        Assert.InRange(Solve(Example("unlike-units"), strategy, new() { Gap = 0.02 }).BestKnown.Gap!.Value, 0, 0.02);

    [Fact]
    public void The_bounds_on_the_synthetic_system_are_in_the_order_of_the_paper()
    {
        var whole = Example("synthetic-121");
        Assert.Equal(
            (18, 121, 48),
            (whole.HydroPlants.Length, whole.HydroPlants.Sum(plant => plant.Units[0].Count), whole.Periods)
        );
        var evening = whole with
        {
            Periods = 4,
            Buses = [.. whole.Buses.Select(bus => bus with { DemandMW = [.. bus.DemandMW.Skip(21).Take(4)] })],
        };
        var (d1, d3, d2) = (Run(Strategy.D1), Run(Strategy.D3), Run(Strategy.D2));
        Assert.True(d1.Bound > d3.Bound && d3.Bound > d2.Bound, $"{d1.Bound}, {d3.Bound}, {d2.Bound}");

        // In the first iteration D2 solves one program for each plant and period.
        Assert.Equal(18 * 4, d2.Programs);
        Assert.InRange(d3.Programs, d2.Programs + 1, d1.Programs - 1);

        (double Bound, long Programs) Run(Strategy strategy)
        {
            var (bestKnown, report) = Solve(evening, strategy, new() { Gap = 0.1 });
            return (bestKnown.Bound, report.History[0].NonlinearPrograms);
        }
    }

    // Brute force may use the audit's tolerance on each limit, which is worth well under 0.5 here.
    [Fact]
    public void No_bound_is_above_a_schedule_found_by_brute_force()
    {
        var compared = 0;
        for (var seed = 0; seed < 12; seed++)
        {
            var @case = Supported(RandomCases.Tiny(seed));
            var cheapest = new BruteForce(@case).Cheapest();
            compared += double.IsFinite(cheapest) ? 1 : 0;
            foreach (var strategy in new[] { Strategy.D1, Strategy.D2 })
                Assert.InRange(
                    Solve(@case, strategy, new() { Gap = 1 }).BestKnown.Bound,
                    double.NegativeInfinity,
                    cheapest + 0.5
                );
        }

        Assert.InRange(compared, 6, 12);
    }

    // These cases have lines, pumps, service levels, start costs and plants that share a reservoir.
    [Fact]
    public void No_bound_is_above_the_cost_of_an_audited_schedule_of_either_strategy()
    {
        var scheduled = 0;
        for (var seed = 0; seed < 16; seed++)
        {
            BestKnown[] runs =
            [
                .. new[] { Strategy.D1, Strategy.D2 }.Select(strategy =>
                    Solve(Supported(RandomCases.Mixed(seed)), strategy, new() { Gap = 1 }).BestKnown
                ),
            ];
            var cheapest = runs.Min(run => run.Costs?.Total ?? double.PositiveInfinity);
            Assert.All(runs, run =>
                Assert.InRange(run.Bound, double.NegativeInfinity, cheapest + 1e-6 * Math.Abs(cheapest))
            );
            scheduled += runs.Count(run => run.Schedule is not null || double.IsPositiveInfinity(run.Bound));
        }

        Assert.InRange(scheduled, 28, 32);
    }

    [Fact]
    public void The_result_does_not_depend_on_the_number_of_threads()
    {
        var (one, four) = (
            Solve(Example("unlike-units"), Strategy.D3, new() { Gap = 0.02, Threads = 1 }),
            Solve(Example("unlike-units"), Strategy.D3, new() { Gap = 0.02, Threads = 4 })
        );
        Assert.Equal((one.BestKnown.Bound, one.BestKnown.Costs), (four.BestKnown.Bound, four.BestKnown.Costs));
        Assert.Equal(one.Report.History, four.Report.History);
        Assert.Equal(
            one.BestKnown.Schedule!.HydroPlants.SelectMany(plant => plant.Units).SelectMany(unit => unit.Flow),
            four.BestKnown.Schedule!.HydroPlants.SelectMany(plant => plant.Units).SelectMany(unit => unit.Flow)
        );
    }

    // From 10 MW at 20 MW an hour the unit cannot reach 80 MW in the second hour.
    [Fact]
    public void A_dual_without_a_maximum_proves_that_there_is_no_schedule()
    {
        var unit = new ThermalUnit
        {
            Name = "T",
            MaxMW = 100,
            RampUpMWPerH = 20,
            StartupMW = 10,
            Cost = CostCurve.FromPolynomial(0, 10),
        };
        var (bestKnown, _) = Solve(
            new()
            {
                Periods = 2,
                Buses = [new() { DemandMW = [10, 80] }],
                ThermalUnits = [unit],
            },
            Strategy.D3
        );
        Assert.Equal((double.PositiveInfinity, null), (bestKnown.Bound, bestKnown.Schedule));
    }

    [Fact]
    public void A_cancelled_run_keeps_its_history_and_its_first_bound()
    {
        using var stop = new CancellationTokenSource();
        var solution = Scheduler.Solve(
            Example("unlike-units"),
            new() { Method = SolveMethod.Lagrangian },
            new CancelAtFirstBound(stop),
            stop.Token
        );
        Assert.Equal((SolveStatus.NoSchedule, StopReason.Cancelled), (solution.Status, solution.Stop));
        Assert.Equal(solution.Bound!.Value, solution.Dual!.History[^1].Bound);
    }

    [Fact]
    public void Refuses_by_name_what_it_cannot_honour()
    {
        var @case = Example("unlike-units");
        string[] Refused(Case changed, Strategy strategy) =>
            [
                .. Assert
                    .Throws<UnsupportedCaseException>(() =>
                        Scheduler.Solve(changed, new() { Method = SolveMethod.Lagrangian, Strategy = strategy })
                    )
                    .Problems.Select(problem => $"{problem.Item} {problem.Field}"),
            ];

        Assert.Equal([" losses"], Refused(Example("fixed-head-losses"), Strategy.D3));
        Assert.Equal(
            ["coal reserve_within_ramps"],
            Refused(
                @case with
                {
                    ThermalUnits = [@case.ThermalUnits[0] with { ReserveWithinRamps = true }],
                },
                Strategy.D3
            )
        );
        var lower = @case.HydroPlants[1];
        Assert.Equal(
            ["lower units"],
            Refused(
                @case with
                {
                    HydroPlants = [lower with { Units = [.. Enumerable.Repeat(lower.Units[1], 13)] }],
                },
                Strategy.D1
            )
        );
    }

    private static Case Supported(Case @case) =>
        @case with
        {
            Losses = null,
            ThermalUnits = [.. @case.ThermalUnits.Select(unit => unit with { ReserveWithinRamps = false })],
        };

    private static Case Example(string name) =>
        CaseReader.Read(Path.Combine(Repository.Root, "examples", name + ".yaml")).GetCaseOrThrow();

    private static (BestKnown BestKnown, DualReport Report) Solve(
        Case @case,
        Strategy strategy,
        SolveOptions? options = null
    )
    {
        var method = new LagrangianMethod((options ?? new()) with { Strategy = strategy }, new(null));
        var bestKnown = method.Run(new(@case), TestContext.Current.CancellationToken);
        if (bestKnown.Schedule is { } schedule)
            Assert.Empty(Audit.Check(new IndexedCase(@case), schedule).Violations);
        return (bestKnown, method.Report);
    }

    private sealed class CancelAtFirstBound(CancellationTokenSource stop) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value)
        {
            if (value.Bound is not null)
                stop.Cancel();
        }
    }
}
