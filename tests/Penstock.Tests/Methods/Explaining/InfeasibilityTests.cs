using Penstock.Cases;
using Penstock.Methods;
using Penstock.Methods.Explaining;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Explaining;

/// <summary>
/// Conflicts and remedies that are worked out by hand. Each limit is written as item.key@periods, and then the signed
/// amount that ends the conflict.
/// </summary>
public class InfeasibilityTests
{
    private const string Water = "periods: 3\nunits: {volume: m3, flow: m3/h}\n";
    private const string Gas = "thermal_units: [{name: G, cost: [0, 10]}]\n";

    [Theory]
    // 10 + 3·2 − 3·5 = 1 is left, 7 short of the end.
    [InlineData(
        Water + "reservoirs: [{name: R, initial_volume: 10, min_final_volume: 8, inflow: 2, min_release: 5}]",
        "R.min_final_volume@3 -7; R.min_release@1,2,3 -2.334"
    )]
    [InlineData(
        Water + "reservoirs: [{name: R, initial_volume: 10, min_volume: [0, 8, 0], min_release: 2}]",
        "R.min_release@1,2 -1; R.min_volume@2 -2"
    )]
    // A flood of 10 an hour, of which 4 can go: 18 too many against a room of 6.
    [InlineData(
        Water + "reservoirs: [{name: R, initial_volume: 4, max_volume: 10, inflow: 10, max_spill: 4}]",
        "R.max_spill@1,2,3 +4; R.max_volume@3 +12"
    )]
    [InlineData(
        Water + "reservoirs: [{name: R, initial_volume: 20, final_volume: 5, max_release: 3}]",
        "R.final_volume@3 +6; R.max_release@1,2,3 +2"
    )]
    // From 10, the release can only fall to 8 and 6.
    [InlineData(
        Water
            + "reservoirs: [{name: R, initial_volume: 99, past_release: 10, release_ramp_down_per_h: 2, max_release: [20, 5, 20]}]",
        "R.max_release@2 +1; R.release_ramp_down_per_h@1,2 +0.5"
    )]
    [InlineData(
        Water
            + "reservoirs: [{name: R, initial_volume: 99, past_release: 0, release_ramp_up_per_h: 2, min_release: [5, 0, 0]}]",
        "R.min_release@1 -3; R.release_ramp_up_per_h@1 +3"
    )]
    // The canal brings 6, and the lake has 1.5, of the 9 that the withdrawal takes.
    [InlineData(
        Water
            + "reservoirs: [{name: A, initial_volume: 99}, {name: B, initial_volume: 1.5}]\nwaterways: [{name: In, from: A, to: B, max_flow: 2}, {name: Out, from: B, min_flow: 3}]",
        "B.min_volume@3 -1.5; In.max_flow@1,2,3 +0.5; Out.min_flow@1,2,3 -0.5"
    )]
    // Two units of at least 2 an hour take 12 of 9.
    [InlineData(
        Water
            + "demand_mw: 50\n"
            + Gas
            + "reservoirs: [{name: R, initial_volume: 19, min_final_volume: 10}]\nhydro_plants: [{name: H, reservoir: R, units: [{count: 2, must_run: true, min_flow: 2, max_flow: 9, discharge: [0, 1]}]}]",
        "H.units[1].min_flow@1,2,3 -0.5; H.units[1].must_run@1,2,3; R.min_final_volume@3 -3"
    )]
    // 10 MW take 20 an hour.
    [InlineData(
        Water
            + "demand_mw: 50\n"
            + Gas
            + "reservoirs: [{name: R, initial_volume: 64, min_final_volume: 10}]\nhydro_plants: [{name: H, reservoir: R, fixed_mw: 10, units: [{max_mw: 30, discharge: [0, 2]}]}]",
        "H.fixed_mw@1,2,3 -1; H.units[1].discharge@1,2,3; R.min_final_volume@3 -6"
    )]
    [InlineData(
        "periods: 3\ndemand_mw: [90, 130, 120]\nthermal_units: [{name: A, max_mw: 60, cost: 1}, {name: B, max_mw: 50, cost: 1}]",
        "A.max_mw@2 +20; B.max_mw@2 +20; demand_mw@2 -20"
    )]
    [InlineData(
        "periods: 2\ndemand_mw: [90, 30]\nrenewables: [{name: W, min_mw: 5, available_mw: 9}]\nthermal_units: [{name: A, must_run: true, min_mw: 40, max_mw: 99, cost: 1}]",
        "A.min_mw@2 -10; A.must_run@2; demand_mw@2 +10",
        "A.min_mw@2 -15; A.must_run@2; W.min_mw@2 -15; demand_mw@2 +15"
    )]
    [InlineData(
        "periods: 1\ndemand_mw: 80\nreserve_mw: 30\nthermal_units: [{name: A, max_mw: 100, cost: 1}]",
        "A.max_mw@1 +10; demand_mw@1 -10; reserve_mw@1 -10"
    )]
    // 50 + 2·10 falls short of 85, and the demand of period 1 keeps the unit from starting afresh.
    [InlineData(
        "periods: 2\ndemand_mw: [60, 85]\nthermal_units: [{name: A, max_mw: 100, ramp_up_mw_per_h: 10, cost: 1, initial: {on: true, power_mw: 50}}]",
        "A.ramp_up_mw_per_h@1,2 +7.5; demand_mw@1,2 -15"
    )]
    // Off for 1 h of 4, and needed after 2 more.
    [InlineData(
        "periods: 3\ndemand_mw: [0, 0, 20]\nthermal_units: [{name: A, max_mw: 100, min_down_h: 4, cost: 1, initial: {on: false, hours: 1}}]",
        "A.min_down_h@3 -1; demand_mw@3 -20",
        "A.min_down_h@2,3 -1; demand_mw@3 -20"
    )]
    [InlineData(
        "periods: 3\ndemand_mw: 20\nthermal_units: [{name: A, fixed_on: [null, false, null], min_up_h: 5, cost: 1, initial: {on: true, hours: 1}}, {name: B, cost: 1}]",
        "A.fixed_on@2; A.min_up_h@2 -3"
    )]
    [InlineData(
        "periods: 2\ndemand_mw: 70\nthermal_units: [{name: A, max_mw: 100, outages: [0, 1], cost: 1}, {name: B, max_mw: 100, available_mw: 50, cost: 1}]",
        "A.outages@2; B.available_mw@2 +20; demand_mw@2 -20"
    )]
    [InlineData(
        "periods: 1\ndemand_mw: 70\nthermal_units: [{name: A, max_mw: 100, fixed_mw: 75, cost: 1}]",
        "A.fixed_mw@1 -5; demand_mw@1 +5"
    )]
    // Two thirds of what A sends to B take the direct line.
    [InlineData(
        "periods: 1\nbuses: [{name: A}, {name: B, demand_mw: 90}, {name: C}]\nthermal_units: [{name: G, bus: A, cost: 1}]\nlines: [{name: AB, from: A, to: B, limit_mw: 50, reactance_pu: 1}, {name: AC, from: A, to: C, reactance_pu: 1}, {name: CB, from: C, to: B, reactance_pu: 1}]",
        "AB.limit_mw@1 +10; B.demand_mw@1 -15"
    )]
    [InlineData(
        "periods: 1\nbuses: [{name: A}, {name: B, demand_mw: 90}]\nthermal_units: [{name: G, bus: A, cost: 1}]\nlines: [{name: L, from: B, to: A, limit_mw: 99, reverse_limit_mw: 50}]",
        "B.demand_mw@1 -40; L.reverse_limit_mw@1 +40"
    )]
    [InlineData(
        "periods: 1\ndemand_mw: 70\n"
            + Gas
            + "output_groups: [{name: X, members: G, max_mw: 45}]\nmarkets: [{name: M, buy_price: 9, max_buy_mw: 20}]",
        "M.max_buy_mw@1 +5; X.max_mw@1 +5; demand_mw@1 -5"
    )]
    [InlineData(
        "periods: 1\nthermal_units: [{name: G, max_mw: 99, cost: 1}]\noutput_groups: [{name: X, members: G, min_mw: 45}]\nmarkets: [{name: M, sell_price: 9, max_sell_mw: 20}]",
        "M.max_sell_mw@1 +25; X.min_mw@1 -25; demand_mw@1 +25"
    )]
    // 2 × 50 MWh burn 800.
    [InlineData(
        "periods: 2\ndemand_mw: 50\nfuel_contracts: [{name: C, max_amount: 720}]\nthermal_units: [{name: G, max_mw: 99, fuel: {contract: C, per_hour: [0, 8]}}]",
        "C.max_amount@2 +80; G.fuel.per_hour@1,2; demand_mw@1,2 -5"
    )]
    public void A_conflict_names_its_limits_periods_and_amounts(string yaml, params string[] acceptable)
    {
        var why = Explain(Parse(yaml));
        Assert.Contains(Text(why.Conflicts[0].Limits), acceptable);
        Assert.True(why.Conflicts[0].IsIrreducible);
        Assert.Equal(ConflictCause.Limits, why.Conflicts[0].Cause);
        Assert.NotNull(Solve(why.Remedied!).Schedule);
    }

    [Theory]
    // The unit gives nothing, or 40 MW at least.
    [InlineData(
        "periods: 2\ndemand_mw: [50, 30]\nthermal_units: [{name: A, min_mw: 40, max_mw: 99, cost: 1}]",
        "A.min_mw@2 -10; demand_mw@2 +10; demand_mw@2 -30"
    )]
    [InlineData(
        Water
            + "demand_mw: [5, 14, 5]\nreservoirs: [{name: R, initial_volume: 99}]\nhydro_plants: [{name: H, reservoir: R, units: [{max_mw: 30, forbidden_mw: [[10, 20]], discharge: [0, 1]}]}]",
        "H.units[1].forbidden_mw@2; demand_mw@2 +6; demand_mw@2 -4"
    )]
    public void A_conflict_in_whole_numbers_says_so(string yaml, string expected)
    {
        var why = Explain(Parse(yaml));
        Assert.Equal((ConflictCause.WholeUnits, expected), (why.Conflicts[0].Cause, Text(why.Conflicts[0].Limits)));
        Assert.NotNull(Solve(why.Remedied!).Schedule);
    }

    [Fact]
    public void A_conflict_that_only_the_curves_show_says_so()
    {
        // At a flow of q the head is 50 − q/4, so power peaks at q = 100 with 0.00981 · 25 · 100 = 24.525 MW. At the
        // best head it would be twice that.
        var why = Explain(
            Parse(
                """
                periods: 1
                demand_mw: 30
                reservoirs: [{name: R, initial_volume: 99, forebay_m: 50, tailrace_m: [0, 0.25]}]
                hydro_plants: [{name: H, reservoir: R, units: [{max_flow: 150, efficiency: 1}]}]
                """
            )
        );

        Assert.Equal(ConflictCause.Curves, why.Conflicts[0].Cause);
        Assert.Contains(why.Conflicts[0].Limits, limit => limit is { Field: "demand_mw", Action: LimitAction.Lower });
        Assert.InRange(why.Remedied!.Buses[0].DemandMW[0], 23.9, 24.525);
    }

    [Fact]
    public void The_remedy_covers_every_conflict_and_every_period()
    {
        var why = Explain(
            Parse(
                Water
                    + """
                    demand_mw: [120, 90, 130]
                    thermal_units: [{name: G, max_mw: 100, cost: 1}]
                    reservoirs: [{name: R, initial_volume: 10, min_final_volume: 8, min_release: 1}]
                    """
            )
        );

        Assert.Equal(
            ["R.min_final_volume@3 -1; R.min_release@1,2,3 -0.3334", "G.max_mw@3 +30; demand_mw@3 -30"],
            why.Conflicts.Select(conflict => Text(conflict.Limits))
        );
        Assert.Equal("R.min_final_volume@ -1; demand_mw@1,3 -20,-30", Text(why.Remedy));
        Assert.Equal([100, 90, 100], why.Remedied!.Buses[0].DemandMW);
    }

    [Theory]
    [InlineData(SolveMethod.Lagrangian)]
    [InlineData(SolveMethod.Newton)]
    [InlineData(SolveMethod.Gradient)]
    [InlineData(SolveMethod.Genetic)]
    public void Every_method_explains(SolveMethod method) =>
        Assert.Equal(
            "G.max_mw@1 +10; demand_mw@1 -10",
            Text(
                Solve(
                    Parse(
                        "periods: 1\ndemand_mw: 60\nthermal_units: [{name: G, must_run: true, max_mw: 50, cost: [0, 10, 0.1]}]"
                    ),
                    method
                )
                    .Infeasibility!.Conflicts[0]
                    .Limits
            )
        );

    [Theory]
    // A start in period 4 would have to begin within the outage.
    [InlineData(
        "periods: 4\ndemand_mw: 60",
        "outages: [0, 1, 0, 0], fixed_on: [null, null, null, true], startup_trajectory: [15, 40], initial: {on: false}",
        "fixed_on outages startup_trajectory"
    )]
    // The unit is coming down, and gives 30 MW that nothing can take.
    [InlineData(
        "periods: 1\ndemand_mw: 20",
        "shutdown_trajectory: [40, 30], initial: {on: false, hours: 1}",
        "demand_mw shutdown_trajectory"
    )]
    // Two hours off are enough for either trajectory, but not for both.
    [InlineData(
        "periods: 3\ndemand_mw: 60",
        "fixed_on: [false, null, true], startup_trajectory: [15], shutdown_trajectory: [30, 10], initial: {on: true, power_mw: 50}",
        "fixed_on shutdown_trajectory startup_trajectory"
    )]
    public void A_conflict_names_every_key_that_a_trajectory_clashes_with(string top, string keys, string fields)
    {
        var why = Explain(
            Parse($"{top}\nthermal_units: [{{name: A, min_mw: 50, max_mw: 99, cost: 1, {keys}}}, {{name: B, cost: 1}}]")
        );
        Assert.Equal(
            fields,
            string.Join(' ', why.Conflicts[0].Limits.Select(limit => limit.Field).Order(StringComparer.Ordinal))
        );
        Assert.NotNull(why.Remedied);
    }

    [Fact]
    public void A_dry_reservoir_of_the_literature_s_cascade_is_named_with_its_final_volume_and_least_flow()
    {
        // 80 + 24·2 − 24·6 = −16 is 86 short of 70.
        var cascade = Repository.SharedCase("cascade4");
        var why = Explain(
            cascade with
            {
                Reservoirs = cascade.Reservoirs.SetItem(1, cascade.Reservoirs[1] with { Inflow = 2 }),
            }
        );
        var all = string.Join(',', Enumerable.Range(1, 24));
        Assert.Equal(
            $"H2.units[1].min_flow@{all} -3.584; H2.units[1].must_run@{all}; R2.final_volume@24 -86",
            Text(why.Conflicts[0].Limits)
        );
        Assert.NotNull(why.Remedied);
    }

    [Fact]
    public void A_large_fleet_s_conflict_is_found_in_its_tightest_period()
    {
        var units = Enumerable
            .Range(0, 90)
            .Select(i => $"{{name: U{i}, min_mw: 4, max_mw: 10, min_up_h: 3, cost: [5, {10 + i}]}}");
        var why = Explain(
            Parse(
                $"periods: 48\ndemand_mw: [{string.Join(", ", Enumerable.Range(0, 48).Select(t => t == 30 ? 925 : 500 + t))}]\nthermal_units: [{string.Join(", ", units)}]"
            )
        );
        Assert.Equal((91, true), (Assert.Single(why.Conflicts).Limits.Length, why.Conflicts[0].IsIrreducible));
        Assert.Equal("demand_mw@31 -25", Text(why.Remedy));
    }

    internal static Solution Solve(Case @case, SolveMethod method = SolveMethod.Auto) =>
        Scheduler.Solve(
            @case,
            new()
            {
                Method = method,
                Gap = 0.05,
                Threads = 1,
            },
            cancellation: TestContext.Current.CancellationToken
        );

    private static Infeasibility Explain(Case @case)
    {
        var solution = Solve(@case);
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.NotEmpty(solution.Reasons);
        return solution.Infeasibility!;
    }

    private static string Text(IEnumerable<LimitChange> limits) =>
        string.Join(
            "; ",
            limits
                .Select(limit =>
                    $"{limit.Item}.{limit.Field}@{string.Join(',', limit.Periods.Select(t => t + 1))} ".TrimStart('.')
                    + string.Join(
                        ',',
                        limit.Amounts.Select(amount => $"{(limit.Action == LimitAction.Lower ? '-' : '+')}{amount}")
                    )
                )
                .Select(text => text.TrimEnd())
                .Order(StringComparer.Ordinal)
        );
}
