using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Uncertainty;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Certified;

/// <summary>Soft limits, on cases that are worked out by hand and against the hard cases on either side.</summary>
public class SoftLimitTests
{
    // A m3 makes a MWh, which saves 10 in gas in the first hour and 30 in the second.
    private const string Lake = """
        periods: 2
        units: {volume: m3, flow: m3/h}
        demand_mw: 50
        markets: [{name: M, buy_price: [10, 30]}]
        hydro_plants: [{name: H, reservoir: R, units: [{max_mw: 40, discharge: [0, 1]}]}]

        """;

    private const string Fleet = "periods: 1\nstep_h: 2\ndemand_mw: 90\n";
    private const string Pair =
        "periods: 1\nbuses: [{name: A}, {name: B, demand_mw: 90}]\nthermal_units: [{name: Cheap, bus: A, cost: [0, 10]}, {name: Dear, bus: B, cost: [0, 30]}]\n";

    [Theory]
    // All 20 go in the second hour; the last 15 are below the limit for that hour.
    [InlineData(
        2000 - 600 + 15 * 20,
        Lake + "reservoirs: [{name: R, initial_volume: 20, min_volume: 15}]",
        "min_volume, penalty: 20",
        "R min_volume 2:15"
    )]
    [InlineData(
        2000 - 150,
        Lake + "reservoirs: [{name: R, initial_volume: 20, min_volume: 15}]",
        "min_volume, penalty: 31",
        ""
    )]
    [InlineData(
        2000 - 270 + 4 * 20,
        Lake + "reservoirs: [{name: R, initial_volume: 20, min_volume: 15}]",
        "min_volume, penalty: 20, max_breach: 4",
        "R min_volume 2:4"
    )]
    // It starts below the limit, and keeps what it has.
    [InlineData(
        2000 + 2 * 5 * 99,
        Lake + "reservoirs: [{name: R, initial_volume: 10, min_volume: 15}]",
        "min_volume, penalty: 99",
        "R min_volume 1:5 2:5"
    )]
    // Holding 30 instead of 10 for the dear hour gains 20 each and costs 5.
    [InlineData(
        2000 - 900 + 20 * 5,
        Lake + "reservoirs: [{name: R, initial_volume: 0, max_volume: 10, inflow: [30, 0]}]",
        "max_volume, penalty: 5",
        "R max_volume 1:20"
    )]
    [InlineData(
        2000 - 1200 + 30 * 12,
        Lake + "reservoirs: [{name: R, initial_volume: 60, min_final_volume: 50}]",
        "min_final_volume, penalty: 12",
        "R min_final_volume 2:30"
    )]
    [InlineData(
        2000 - 390 + 3 * 12,
        Lake + "reservoirs: [{name: R, initial_volume: 60, final_volume: 50}]",
        "final_volume, penalty: 12, max_breach: 3",
        "R final_volume 2:3"
    )]
    // The turbines can pass only 80 of the 90.
    [InlineData(
        400 + 10 * 7,
        Lake + "reservoirs: [{name: R, initial_volume: 100, final_volume: 10, max_spill: 0}]",
        "final_volume, penalty: 7",
        "R final_volume 2:10"
    )]
    [InlineData(
        400 + 10 * 7,
        Lake + "reservoirs: [{name: R, initial_volume: 100, final_volume: 10, max_spill: 0}]",
        "max_spill, penalty: [7, 8]",
        "R max_spill 1:10"
    )]
    [InlineData(
        2000 - 600 + 8 * 15,
        Lake + "reservoirs: [{name: R, initial_volume: 20, min_release: 8}]",
        "min_release, penalty: 15",
        "R min_release 1:8"
    )]
    [InlineData(
        2000 - 250 - 1200 + 15 * 15,
        Lake + "reservoirs: [{name: R, initial_volume: 99, max_release: 25}]",
        "max_release, penalty: 15",
        "R max_release 2:15"
    )]
    // Sharing 20 as 7.5 and 12.5 keeps the ramp. Each m3 moved on from there gains 20 and widens the rise by 2.
    [InlineData(
        2000 - 600 + 15 * 9,
        Lake + "reservoirs: [{name: R, initial_volume: 20, release_ramp_up_per_h: 5}]",
        "release_ramp_up_per_h, penalty: 9",
        "R release_ramp_up_per_h 2:15"
    )]
    [InlineData(
        2000 - 75 - 375,
        Lake + "reservoirs: [{name: R, initial_volume: 20, release_ramp_up_per_h: 5}]",
        "release_ramp_up_per_h, penalty: 11",
        ""
    )]
    [InlineData(
        2000 - 600 + 7 * 3,
        Lake + "reservoirs: [{name: R, initial_volume: 20, past_release: 12, release_ramp_down_per_h: 5}]",
        "release_ramp_down_per_h, penalty: 3",
        "R release_ramp_down_per_h 1:7"
    )]
    [InlineData(
        2000 - 510 + 3 * 25,
        Lake + "reservoirs: [{name: R, initial_volume: 20}]\nwaterways: [{name: W, from: R, min_flow: 3}]",
        "min_flow, penalty: [25, 35]",
        "W min_flow 1:3"
    )]
    [InlineData(
        2000 - 1200 + 34 * 4,
        Lake
            + "reservoirs: [{name: R, initial_volume: 0}, {name: U, initial_volume: 40}]\nwaterways: [{name: W, from: U, to: R, max_flow: 3}]",
        "max_flow, penalty: [5, 4]",
        "W max_flow 2:34"
    )]
    [InlineData(
        2000 - 300 - 1200 + 10 * 15,
        "reservoirs: [{name: R, initial_volume: 99}]\n" + Lake + "#",
        "reserve_mw, items: H, penalty: 15",
        "H reserve_mw 2:10",
        "units: [{max_mw: 40,",
        "reserve_mw: 10, units: [{max_mw: 40,"
    )]
    // The second unit would cost 2 × 500 to keep on.
    [InlineData(
        1800 + 2 * 20 * 24,
        Fleet
            + "reserve_mw: 30\nthermal_units: [{name: A, max_mw: 100, cost: [0, 10]}, {name: B, max_mw: 50, cost: [500, 30]}]",
        "reserve_mw, penalty: 24",
        " reserve_mw 1:20"
    )]
    [InlineData(
        1800 + 1000,
        Fleet
            + "reserve_mw: 30\nthermal_units: [{name: A, max_mw: 100, cost: [0, 10]}, {name: B, max_mw: 50, cost: [500, 30]}]",
        "reserve_mw, penalty: 26",
        ""
    )]
    [InlineData(
        1800 + 2 * 5 * 8,
        Fleet
            + "thermal_units: [{name: A, max_mw: 100, reserve_mw: 15, cost: [0, 10]}, {name: B, max_mw: 50, reserve_mw: 60, cost: [0, 30]}]",
        "reserve_mw, items: [A, B], penalty: 8",
        "A reserve_mw 1:5"
    )]
    [InlineData(
        1800 + 2 * 30 * 8,
        Fleet
            + "thermal_units: [{name: A, cost: [0, 10]}, {name: B, cost: [0, 30]}]\noutput_groups: [{name: X, members: A, max_mw: 60}]",
        "max_mw, penalty: 8",
        "X max_mw 1:30"
    )]
    // Supply may exceed demand, and a unit without a most power goes far beyond it to keep the limit.
    [InlineData(
        2 * 5000,
        Fleet
            + "service_level: 0.5\nthermal_units: [{name: A, cost: [0, 10]}]\noutput_groups: [{name: X, members: A, min_mw: 500}]",
        "min_mw, penalty: 11",
        ""
    )]
    [InlineData(
        900 + 40 * 15,
        Pair + "lines: [{name: L, from: A, to: B, limit_mw: 50}]",
        "limit_mw, penalty: 15",
        "L limit_mw 1:40"
    )]
    [InlineData(
        900 + 40 * 15,
        Pair + "lines: [{name: L, from: B, to: A, limit_mw: 50, reactance_pu: 1}]",
        "limit_mw, penalty: 15",
        "L limit_mw 1:40"
    )]
    [InlineData(
        600 + 900 + 10 * 15,
        Pair + "lines: [{name: L, from: B, to: A, limit_mw: 1, reverse_limit_mw: 50, reactance_pu: 1}]",
        "reverse_limit_mw, penalty: 15, max_breach: 10",
        "L reverse_limit_mw 1:10"
    )]
    public void A_limit_is_breached_where_that_is_cheaper(
        double cost,
        string yaml,
        string soft,
        string breaches,
        string old = "#",
        string replacement = "#"
    )
    {
        yaml = $"{yaml.Replace(old, replacement)}\nsoft_limits: [{{name: S, limit: {soft}}}]";
        var report = Audit.Check(Parse(yaml), Costing(cost, yaml));
        Assert.Equal(
            breaches,
            string.Join(
                "; ",
                report.Breaches.Select(breach =>
                    $"{breach.Item} {breach.Field} {string.Join(' ', breach.Periods.Zip(breach.Amounts, (t, amount) => $"{t + 1}:{Math.Round(amount, 3)}"))}"
                )
            )
        );
        Assert.Equal(report.Costs.Penalty, report.Breaches.Sum(breach => breach.Cost), 1e-2);
    }

    [Fact]
    public void A_price_includes_the_penalty_and_the_largest_breach_is_hard()
    {
        const string Yaml =
            Pair
            + "lines: [{name: L, from: A, to: B, limit_mw: 50, reactance_pu: 1}]\nsoft_limits: [{name: All, limit: limit_mw, penalty: 99}, {name: S, limit: limit_mw, items: L, penalty: 15}]";
        var schedule = Costing(1500, Yaml);
        Assert.Equal(25, schedule.Buses[1].Price[0], 1e-6);
        var violation = Assert.Single(
            Audit.Check(Parse(Yaml.Replace("15", "15, max_breach: 30")), schedule).Violations
        );
        Assert.Equal(("line_limit", 80), (violation.Rule, violation.Limit));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void The_bound_lies_under_the_schedules_of_the_hard_case_and_of_the_case_without_the_limits(int seed)
    {
        var hard = RandomCases.Mixed(seed);
        hard = hard with
        {
            ShortageCost = 500,
            Reservoirs =
            [
                .. hard.Reservoirs.Select(r =>
                    r with
                    {
                        MinVolume = r.InitialVolume - 0.1,
                        MinFinalVolume = r.InitialVolume,
                    }
                ),
            ],
        };
        string[] keys = ["min_volume", "max_volume", "min_final_volume", "min_release", "reserve_mw", "limit_mw"];
        Case Soft(double penalty) =>
            hard with
            {
                SoftLimits =
                [
                    .. keys.Select(key => new SoftLimit
                    {
                        Name = key,
                        Limit = key,
                        Penalty = key.EndsWith("volume", StringComparison.Ordinal) ? 100 * penalty : penalty,
                    }),
                ],
            };
        Solution Solve(Case @case) =>
            Scheduler.Solve(
                @case,
                new() { Gap = 0.01, Threads = 1 },
                cancellation: TestContext.Current.CancellationToken
            );

        var solution = Solve(Soft(8));
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        foreach (
            var rival in new[] { Solve(hard), Solve(Soft(0)), Solve(Soft(1e4)) }.Select(other =>
                Audit.Check(Soft(8), other.Schedule!)
            )
        )
        {
            Assert.True(rival.Passed);
            Assert.InRange(solution.Bound!.Value, double.MinValue, rival.Costs.Total + 1e-4);
        }
    }

    [Theory]
    [InlineData(4, 100 * 4)]
    [InlineData(6, 2 * 250)]
    public void A_fleet_that_is_scheduled_by_prices_weighs_its_reserve_against_the_penalty(double penalty, double extra)
    {
        // Ten of the twenty units meet the demand. The reserve takes two more.
        var units = Enumerable.Range(0, 20).Select(i => $"{{name: U{i}, max_mw: 50, cost: [250, 10]}}");
        Costing(
            24 * (2500 + 5000 + extra),
            $"periods: 24\ndemand_mw: 500\nreserve_mw: 100\nthermal_units: [{string.Join(", ", units)}]\nsoft_limits: [{{name: S, limit: reserve_mw, penalty: {penalty}}}]"
        );
    }

    [Theory]
    [InlineData("{name: S, limit: min_volum, penalty: 1}", "Did you mean 'min_volume'?")]
    [InlineData("{name: S, limit: min_up_h, penalty: 1}", "is not a limit that can be soft")]
    [InlineData("{name: S, limit: min_volume, items: [H], penalty: 1}", "items[1]: nothing named 'H' has a min_volume")]
    [InlineData("{name: S, limit: min_volume}", "penalty: is missing")]
    [InlineData("{name: S, limit: min_volume, penalty: -1}", "penalty: -1 must not be negative")]
    [InlineData(
        "{name: S, limit: min_volume, items: R, penalty: 1}, {name: T, limit: min_volume, items: R, penalty: 2}",
        "already made soft by 'S'"
    )]
    [InlineData("{name: S, limit: max_flow, penalty: 1}", "max_breach: is missing, but 'P' is a pump")]
    public void A_bad_soft_limit_is_refused(string soft, string message) =>
        Assert.Contains(
            message,
            Assert
                .Single(
                    CaseReader
                        .Parse(
                            $"format: 1\n{Lake}reservoirs: [{{name: R, initial_volume: 20}}]\nwaterways: [{{name: P, from: R, max_flow: 1, mw_per_flow: 1}}]\nsoft_limits: [{soft}]"
                        )
                        .Errors
                )
                .ToString()
        );

    [Fact]
    public void A_simulation_charges_each_sample_s_own_breach()
    {
        // The schedule ends at the limit of 15. Half of the samples end 4 below it.
        var @case = Parse(
            Lake
                + "reservoirs: [{name: R, initial_volume: 20, min_final_volume: 15, inflow: {ensemble: [[0, 0], [4, 4]]}}]\nsoft_limits: [{name: S, limit: min_final_volume, penalty: 50}]"
        );
        var solution = Optimum(@case);
        var report = Simulator.Replay(
            @case,
            solution.Schedule!,
            new() { Samples = 4000 },
            cancellation: TestContext.Current.CancellationToken
        );
        Assert.Equal(2000 - 9 * 30 + 4 * 50 / 2, report.Cost!.Mean.Value, 10.0);
    }

    [Fact]
    public void Every_other_method_refuses_them_by_name()
    {
        var @case = Parse(
            Fleet
                + "reserve_mw: 30\nthermal_units: [{name: A, must_run: true, max_mw: 100, cost: [0, 10, 0.1]}]\nsoft_limits: [{name: S, limit: reserve_mw, penalty: 1}]"
        );
        Assert.All(Enum.GetValues<SolveMethod>().Where(method => method != SolveMethod.Auto), method =>
            Assert.Contains(
                Assert
                    .Throws<UnsupportedCaseException>(() =>
                        Scheduler.Solve(
                            @case,
                            new() { Method = method },
                            cancellation: TestContext.Current.CancellationToken
                        )
                    )
                    .Problems,
                problem => problem.Field == "soft_limits"
            )
        );
    }

    [Fact]
    public void A_conflict_counts_a_soft_limit_at_its_largest_breach()
    {
        var solution = Explaining.InfeasibilityTests.Solve(
            Parse(
                Lake
                    + """
                    reservoirs: [{name: R, initial_volume: 20, final_volume: 15, min_release: 6}]
                    soft_limits: [{name: S, limit: final_volume, penalty: 1, max_breach: 4}]
                    """
            )
        );

        // 8 are left, and 11 is the least.
        Assert.Equal([3], Assert.Single(solution.Infeasibility!.Remedy).Amounts);
        Assert.Equal(12, solution.Infeasibility.Remedied!.Reservoirs[0].FinalVolume);
    }
}
