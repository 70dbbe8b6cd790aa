using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Rolling;
using Penstock.Schedules;
using Penstock.Tests.Methods;

namespace Penstock.Tests.Rolling;

public class RollingTests
{
    // Gas costs 10 a MWh and burns a unit of fuel for it; a unit of water gives a MWh.
    private const string Budgets = """
        periods: 3
        step_h: [1, 2, 1]
        units: {volume: m3, flow: m3/h}
        demand_mw: 50
        fuel_contracts: [{name: Pipe, price: 10, take_or_pay: 130, max_amount: 150}]
        thermal_units: [{name: Gas, min_mw: 10, max_mw: 100, fuel: {contract: Pipe, per_hour: [0, 1]}}]
        hydro_plants: [{name: Dam, water_budget: {volume: 80}, units: [{must_run: true, discharge: [0, 1]}]}]
        """;

    private static readonly Schedule BudgetSchedule = new()
    {
        ThermalUnits = [new("Gas", [true, true, true], [20, 35, 30])],
        HydroPlants = [new("Dam", [new([true, true, true], [30, 15, 20], [30, 15, 20])])],
        Reservoirs = [new("Dam", [50, 20, 0], [0, 0, 0])],
        Buses = [new("system", [0, 0, 0])],
    };

    private static readonly DateTimeOffset Midnight = new(2026, 3, 1, 0, 0, 0, TimeSpan.FromHours(-3));

    public static TheoryData<int> Seeds => [.. Enumerable.Range(12, 10)];

    // The first run looks beyond the period at which the second takes over, and the second is too short for any journey
    // or spell to end in it.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Three_runs_pass_the_audit_as_one_day_at_the_sum_of_their_costs(int seed)
    {
        var (cut, overlap) = (2 + seed % 3, seed % 2 * 2);

        // The morning alone could not be priced with a start under way at its end.
        Case Stretch(int from, int to) =>
            RandomDay.Stretch(seed, from, to) is var part && overlap == 0
                ? part
                : part with
                {
                    ThermalUnits = [.. part.ThermalUnits.Select(unit => unit with { StartupTrajectory = [] })],
                };
        var first = Stretch(0, cut + overlap);
        var morning = Solve(first).Schedule!;
        var second = RollingHorizon.Continue(Stretch(cut, cut + 2), first, morning, cut);
        var noon = Solve(second);
        var third = RollingHorizon.Continue(Stretch(cut + 2, RandomDay.Periods), second.Case!, noon.Schedule!);
        var evening = Solve(third);

        var day = Audit.Check(Stretch(0, RandomDay.Periods), Joined(cut, morning, noon.Schedule!, evening.Schedule!));

        Assert.Empty(day.Violations);
        Assert.Empty(second.Warnings.Concat(third.Warnings));
        Assert.Equal(
            Audit.Check(Stretch(0, cut), Joined(cut, morning)).Costs.Operating
                + noon.Costs!.Operating
                + evening.Costs!.Total,
            day.Costs.Total,
            1e-4
        );
        Assert.Equal(noon.Costs.Future, evening.Costs.FutureAtStart, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_rest_of_a_schedule_is_feasible_in_the_replanned_case(int seed)
    {
        var @case =
            seed % 2 == 0
                ? RandomDay.Stretch(seed, 0, RandomDay.Periods)
                : new RandomRivers(seed).Dress(RandomCases.Mixed(seed));
        var whole = Solve(@case);
        if (whole.Status == SolveStatus.Infeasible)
            return;

        for (var period = 0; period < @case.Periods; period++)
        {
            var rest = RollingHorizon.Replan(@case, @case, whole.Schedule!, period);
            var report = Audit.Check(rest.Case!, rest.WarmStart!);

            Assert.Empty(report.Violations);
            Assert.Equal(whole.Costs!.Future, report.Costs.Future, 1e-2);
            Assert.InRange(
                Solve(rest).Bound!.Value,
                double.MinValue,
                report.Costs.Total + 1e-6 * report.Costs.GapScale
            );
        }
    }

    // Period 1 burns 20 and turbines 30; period 2 another 70 and 30.
    [Fact]
    public void Replanning_deducts_the_fuel_and_water_used_also_over_two_runs()
    {
        var @case = SmallCases.Parse(Budgets);

        var once = RollingHorizon.Replan(@case, @case, BudgetSchedule, 1);
        var twice = RollingHorizon.Replan(@case, once.Case!, once.WarmStart!, 2);
        var fromTheRest = RollingHorizon.Replan(once.Case!, once.Case!, once.WarmStart!, 1);

        Assert.Equal([(110, 130, 50), (40, 60, 20), (40, 60, 20)], new[] { once, twice, fromTheRest }.Select(Left));
    }

    [Fact]
    public void A_revised_budget_is_reduced_by_what_was_used_or_refused()
    {
        var earlier = SmallCases.Parse(Budgets);
        RolledCase Revised(string old, string revised) =>
            RollingHorizon.Replan(SmallCases.Parse(Budgets.Replace(old, revised)), earlier, BudgetSchedule, 2);

        Assert.Equal((40, 60, 35), Left(Revised("volume: 80", "volume: 95")));
        Assert.Contains(
            "have used 60 m3, more than the water budget",
            Assert.Single(Revised("volume: 80", "volume: 55").Errors).Message
        );
        Assert.Contains(
            "have burnt 90, more than the contract",
            Assert.Single(Revised("take_or_pay: 130, max_amount: 150", "max_amount: 85").Errors).Message
        );
    }

    [Fact]
    public void A_next_case_has_its_own_contracts_and_budgets()
    {
        var @case = SmallCases.Parse(Budgets);

        var next = RollingHorizon.Continue(@case, @case, BudgetSchedule);

        Assert.Equal((130, 150, 80), Left(next));
        Assert.Equal(new ThermalState(true, double.PositiveInfinity, 30), next.Case!.ThermalUnits[0].Initial);
    }

    // The earlier periods begin at 0, 1 and 3 h, and end at 4.
    [Theory]
    [InlineData(1, null, "20")]
    [InlineData(3, 2, "35")]
    [InlineData(4, null, "30")]
    [InlineData(
        2,
        null,
        "within a period of the earlier schedule. Begin where one does, such as at 2026-03-01T04:00:00+00:00"
    )]
    [InlineData(5, null, "after the earlier schedule ends")]
    [InlineData(-1, null, "before the earlier schedule begins")]
    [InlineData(1, 2, "which is period 2 of the earlier schedule, not 3")]
    [InlineData(1, 4, "has no period 5")]
    public void Periods_are_matched_by_time_in_any_zone(int hours, int? period, string outcome)
    {
        var earlier = SmallCases.Parse(Budgets) with { Start = new(Midnight) };

        var next = RollingHorizon.Continue(
            earlier with
            {
                Start = new(Midnight.AddHours(hours).ToUniversalTime()),
            },
            earlier,
            BudgetSchedule,
            period
        );

        Assert.Contains(
            outcome,
            next.Case is { } rolled ? $"{rolled.ThermalUnits[0].Initial!.PowerMW}" : Assert.Single(next.Errors).Message
        );
    }

    [Fact]
    public void A_dated_case_is_charged_only_for_what_its_own_horizon_used()
    {
        var earlier = SmallCases.Parse(Budgets) with { Start = new(Midnight) };

        var later = RollingHorizon.Replan(
            earlier with
            {
                Start = new(Midnight.AddHours(2)),
            },
            earlier,
            BudgetSchedule,
            1
        );
        var sooner = RollingHorizon.Replan(
            earlier with
            {
                Start = new(Midnight.AddHours(-2)),
            },
            earlier,
            BudgetSchedule,
            2
        );

        Assert.Equal((130 - 35, 150 - 35, 80 - 15), Left(later));
        Assert.Equal(Midnight.AddHours(3), later.Case!.Start!.Moment);
        Assert.Equal(
            [true, true],
            sooner.Errors.Select(error =>
                error.Message.Contains("does not tell how much was used in the first 2 h", StringComparison.Ordinal)
            )
        );
    }

    [Fact]
    public void Items_are_matched_by_name_and_those_without_a_match_are_named()
    {
        var earlier = RandomDay.Stretch(1, 0, 3);
        var schedule = Solve(earlier).Schedule!;
        var (added, lowered) = (
            earlier.ThermalUnits[0] with
            {
                Name = "new",
                Initial = new(false, 7),
            },
            earlier.Reservoirs[2] with
            {
                MaxVolume = 4000,
                InitialVolume = 0,
            }
        );

        var next = RollingHorizon.Continue(
            earlier with
            {
                ThermalUnits = [added, earlier.ThermalUnits[2]],
                Reservoirs = [lowered, .. earlier.Reservoirs[..2]],
            },
            earlier,
            schedule
        );

        Assert.Equal(
            [new(false, 7), RollingHorizon.Continue(earlier, earlier, schedule).Case!.ThermalUnits[2].Initial],
            next.Case!.ThermalUnits.Select(unit => unit.Initial)
        );
        Assert.Equal(schedule.Reservoirs[2].Volume[^1], next.Case.Reservoirs[0].InitialVolume);
        Assert.Collection(
            next.Warnings.Select(warning => warning.ToString()),
            text => Assert.Contains("does not have 'new'", text),
            text => Assert.Contains("does not have 'T1' or 'T2'", text),
            text => Assert.Matches("'R3'.*outside its limits", text)
        );
        ScheduleShape.Require(next.Case, next.WarmStart!);
    }

    // Unit 2 stands in for unit 1 on the first day, and can run on without a start.
    [Theory]
    [InlineData("", 0, 0)]
    [InlineData(", fixed_on: 1", 40, 1)]
    public void Hydro_units_keep_their_numbers_unless_their_group_is_counted_as_a_whole(
        string counted,
        double cost,
        int warnings
    )
    {
        var plain = SmallCases.Parse(
            $$"""
            periods: 1
            demand_mw: 20
            reservoirs: [{name: Lake, initial_volume: 9}]
            hydro_plants: [{name: Dam, reservoir: Lake, units: [{count: 3, min_mw: 15, max_mw: 30, startup_cost: 40, discharge: [0, 1]{{counted}}}]}]
            """
        );
        var @case = plain with { HydroPlants = [plain.HydroPlants[0] with { UnitOutages = [new(1, 1), new(3, 1)] }] };

        var next = RollingHorizon.Continue(@case, @case, Solve(@case).Schedule!);

        Assert.Equal((cost, warnings), (Solve(next).Costs!.Total, next.Warnings.Length));
    }

    // Coal is an hour into its start, and would be on after one more. From then it saves 40 a MWh on the 60 MW of
    // demand, and its trajectory is free.
    [Theory]
    [InlineData("", "1", 1.0, 20 * 50 + 3 * 600, null)]
    [InlineData("outages: [{from: 1}], ", "1", null, 4 * 3000, "given up")]
    [InlineData("outages: [{from: 2, to: 2}], ", "1", null, 4 * 3000, "given up")]
    [InlineData("fixed_on: [null, false, null, null], ", "1", null, (45 + 20) * 50 + 2 * 600, "given up")]
    [InlineData("fixed_mw: [0, null, null, null], ", "1", null, (60 + 45 + 20) * 50 + 600, "given up")]
    [InlineData("", "2", 2.0, (120 - 55) * 50 + 6 * 600, "comes on after 2 h")]
    [InlineData("", "4", null, (240 - 55) * 50 + 12 * 600, "given up")]
    public void A_start_under_way_gives_way_to_the_new_case(
        string keys,
        string stepH,
        double? dueH,
        double cost,
        string? warning
    )
    {
        var next = RollingHorizon.Continue(
            WithTrajectories(keys, stepH),
            WithTrajectories(),
            CoalSchedule([false, false, true, true], [15, 40, 60, 60]),
            1
        );

        Assert.Empty(next.Errors);
        Assert.Equal(dueH, next.Case!.ThermalUnits[0].Initial!.StartsInH);
        Assert.Equal(
            warning is null ? [] : [true],
            next.Warnings.Select(problem => problem.Message.Contains(warning!, StringComparison.Ordinal))
        );
        Assert.Equal(
            cost,
            Scheduler
                .Solve(next.Case, new() { Gap = 0, Threads = 1 }, cancellation: TestContext.Current.CancellationToken)
                .Costs!.Total,
            1e-4
        );
    }

    [Theory]
    [InlineData(false, 0, true)]
    [InlineData(true, 0, true)]
    [InlineData(false, 30, false)]
    public void A_unit_that_the_tables_leave_without_its_trajectory_s_power_has_tripped(
        bool isOnAfter,
        double powerMW,
        bool hasTripped
    )
    {
        var @case = WithTrajectories();

        var rest = RollingHorizon.Replan(
            @case,
            @case,
            CoalSchedule([true, false, isOnAfter, isOnAfter], [60, powerMW, 0, 0]),
            2
        );

        Assert.Equal(new(false, 1) { Tripped = hasTripped }, rest.Case!.ThermalUnits[0].Initial);
        Assert.Equal(
            hasTripped,
            rest.Warnings.Any(warning => warning.Message.Contains("tripped", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void The_warm_start_repeats_the_same_hour_of_the_day()
    {
        var earlier = SmallCases.Parse(
            "periods: 5\nstep_h: 6\ndemand_mw: [1, 2, 3, 4, 5]\nthermal_units: [{name: Gas, cost: [0, 1]}]"
        );

        var next = RollingHorizon.Continue(
            earlier with
            {
                StepH = [3, 3, 6, 6, 6],
            },
            earlier,
            Solve(earlier).Schedule!,
            3
        );

        Assert.Equal([4, 4, 5, 2, 3], next.WarmStart!.ThermalUnits[0].PowerMW.Select(mw => Math.Round(mw, 4)));
    }

    [Fact]
    public void Other_units_and_other_periods_are_refused()
    {
        var earlier = SmallCases.Parse(Budgets);

        Assert.Contains(
            "same units",
            Assert
                .Single(RollingHorizon.Continue(earlier with { Units = new() }, earlier, BudgetSchedule).Errors)
                .Message
        );
        Assert.Contains(
            "other periods",
            Assert.Single(RollingHorizon.Replan(earlier with { StepH = 1 }, earlier, BudgetSchedule, 1).Errors).Message
        );
        Assert.Contains(
            "no period 4",
            Assert.Single(RollingHorizon.Replan(earlier, earlier, BudgetSchedule, 3).Errors).Message
        );
    }

    private static Case WithTrajectories(string keys = "", string stepH = "1") =>
        SmallCases.Parse(
            $$$"""
            periods: 4
            step_h: {{{stepH}}}
            demand_mw: 60
            thermal_units:
              - {name: Coal, {{{keys}}}min_mw: 50, max_mw: 99, cost: [0, 10], startup_trajectory: [15, 40], shutdown_trajectory: [30, 10], initial: {on: false}}
              - {name: Gas, cost: [0, 50]}
            """
        );

    private static Schedule CoalSchedule(ImmutableArray<bool> on, ImmutableArray<double> powerMW) =>
        new()
        {
            ThermalUnits =
            [
                new("Coal", on, powerMW),
                new("Gas", [true, true, true, true], [.. powerMW.Select(mw => 60 - mw)]),
            ],
            Buses = [new("system", [0, 0, 0, 0])],
        };

    private static (double TakeOrPay, double MaxAmount, double Water) Left(RolledCase rolled) =>
        (
            rolled.Case!.FuelContracts[0].TakeOrPay,
            rolled.Case.FuelContracts[0].MaxAmount,
            rolled.Case.Reservoirs[0].InitialVolume
        );

    private static Solution Solve(RolledCase rolled)
    {
        Assert.Empty(rolled.Errors);
        var solution = Solve(rolled.Case!, rolled.WarmStart);
        Assert.NotNull(solution.Schedule);
        return solution;
    }

    private static Solution Solve(Case @case, Schedule? warmStart = null) =>
        Scheduler.Solve(
            @case,
            new()
            {
                Gap = 0.2,
                Threads = 1,
                WarmStart = warmStart,
            },
            cancellation: TestContext.Current.CancellationToken
        );

    // The first periods of one schedule, and then all of the others.
    private static Schedule Joined(int periods, Schedule first, params Schedule[] others)
    {
        ImmutableArray<T> All<T>(Func<Schedule, ImmutableArray<T>> series) =>
            [.. series(first).Take(periods), .. others.SelectMany(other => series(other))];
        return new()
        {
            ThermalUnits =
            [
                .. first.ThermalUnits.Select(
                    (x, i) =>
                        new ThermalDispatch(x.Name, All(s => s.ThermalUnits[i].On), All(s => s.ThermalUnits[i].PowerMW))
                ),
            ],
            HydroPlants =
            [
                .. first.HydroPlants.Select(
                    (x, p) =>
                        new HydroPlantDispatch(
                            x.Name,
                            [
                                .. x.Units.Select(
                                    (_, u) =>
                                        new HydroUnitDispatch(
                                            All(s => s.HydroPlants[p].Units[u].On),
                                            All(s => s.HydroPlants[p].Units[u].Flow),
                                            All(s => s.HydroPlants[p].Units[u].PowerMW)
                                        )
                                ),
                            ]
                        )
                ),
            ],
            Reservoirs =
            [
                .. first.Reservoirs.Select(
                    (x, r) =>
                        new ReservoirTrajectory(
                            x.Name,
                            All(s => s.Reservoirs[r].Volume),
                            All(s => s.Reservoirs[r].Spill)
                        )
                ),
            ],
            Buses = [new(Bus.DefaultName, All(s => s.Buses[0].ShortageMW))],
            Waterways = [new("canal", All(s => s.Waterways[0].Flow))],
            Markets = [new("dump", All(s => s.Markets[0].BoughtMW), All(s => s.Markets[0].SoldMW))],
        };
    }
}
