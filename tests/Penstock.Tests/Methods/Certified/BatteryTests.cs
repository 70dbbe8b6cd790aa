using System.Globalization;
using Penstock.Methods;
using Penstock.Methods.Explaining;
using Penstock.Schedules;
using static Penstock.Tests.Methods.SmallCases;

namespace Penstock.Tests.Methods.Certified;

public class BatteryTests
{
    private const string Spot = "max_buy_mw: 500, max_sell_mw: 500";

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    // 8 MW bought store 7.2 MWh. A tenth is lost in each of two hours, and 80% of the rest is sold at 90 less 5.
    [Fact]
    public void Energy_passes_both_efficiencies_and_decays() =>
        Costing(
            8 * 20 - 7.2 * 0.81 * 0.8 * 85,
            $$"""
            periods: 3
            markets: [{name: Spot, price: [20, 70, 90], {{Spot}}}]
            batteries:
              - {name: B, max_charge_mw: 8, max_discharge_mw: 30, charge_efficiency: 0.9, discharge_efficiency: 0.8, loss_per_h: 0.1, cost_per_mwh: 5}
            """
        );

    // It has room for 3 MWh, which takes 6 MW. Charging and discharging at once would take more.
    [Fact]
    public void It_cannot_burn_power_at_a_negative_price() =>
        Costing(
            -6 * 30,
            $$"""
            periods: 1
            markets: [{name: Spot, price: -30, {{Spot}}}]
            batteries: [{name: B, max_charge_mw: 20, max_discharge_mw: 20, max_energy_mwh: 10, initial_energy_mwh: 7, charge_efficiency: 0.5}]
            """
        );

    // The unit has no rating, so its range is inferred. It must give 10 + 90 MW in the first hour, far above any
    // demand then.
    [Fact]
    public void Charging_counts_as_load_in_the_inferred_ranges() =>
        Costing(
            100 * 10,
            """
            periods: 4
            demand_mw: [10, 30, 30, 30]
            thermal_units: [{name: G, cost: [0, 10], outages: [0, 1, 1, 1]}]
            batteries: [{name: B, max_energy_mwh: 200}]
            """
        );

    // With no spare supply in the second hour, one more MWh is bought as 1.25 in the first.
    [Fact]
    public void An_idle_battery_sets_a_price()
    {
        const string Yaml = """
            periods: 2
            demand_mw: [10, 50]
            thermal_units: [{name: G, max_mw: 50, cost: [0, 16]}]
            batteries: [{name: B, max_energy_mwh: 40, charge_efficiency: 0.8}]
            """;
        var schedule = Costing(60 * 16, Yaml);
        Assert.Equal(20, schedule.Buses[0].Price[1], 1e-6);
        var why = PriceExplanation.Of(Parse(Yaml), schedule, "system", 1, TestContext.Current.CancellationToken);
        Assert.Equal(20, why.Price!.Value, 1e-3);
        Assert.Equal(1, why.Moves.Single(move => move.Quantity == "discharge_mw").Change, 1e-3);
    }

    // Each MWh short of 10 costs 25, and earns 40.
    [Fact]
    public void The_final_energy_can_be_soft() =>
        Costing(
            4 * (25 - 40),
            $$"""
            periods: 1
            markets: [{name: Spot, price: 40, {{Spot}}}]
            batteries: [{name: B, max_energy_mwh: 10, initial_energy_mwh: 10, min_final_energy_mwh: 10}]
            soft_limits: [{name: S, limit: min_final_energy_mwh, penalty: 25, max_breach: 4}]
            """
        );

    [Fact]
    public void A_conflict_names_its_limits()
    {
        var solution = Scheduler.Solve(
            Parse(
                $$"""
                periods: 2
                markets: [{name: Spot, price: 40, {{Spot}}}]
                batteries: [{name: B, max_charge_mw: 4, max_energy_mwh: 20, min_final_energy_mwh: 11}]
                """
            ),
            cancellation: TestContext.Current.CancellationToken
        );
        var limits = Assert.Single(solution.Infeasibility!.Conflicts).Limits.ToDictionary(limit => limit.Field);
        Assert.Equal(["max_charge_mw", "min_final_energy_mwh"], limits.Keys.Order());
        Assert.Equal(3, limits["min_final_energy_mwh"].Amounts.Single(), 1e-6);
        Assert.Equal(1.5, limits["max_charge_mw"].Amounts.Single(), 1e-6);
        Assert.NotNull(solution.Infeasibility.Remedied);
    }

    // For any choice of modes the limits are whole MWh on a network matrix, so some optimum has whole energies.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_dynamic_program_over_the_energy_agrees(int seed)
    {
        var random = new Random(seed);
        int[] prices = [.. Enumerable.Range(0, 10).Select(_ => random.Next(-60, 60))];
        var (capacity, stored, drained) = (random.Next(3, 9), random.Next(1, 5), random.Next(1, 5));
        var costs = Enumerable
            .Range(0, capacity + 1)
            .Select(energy => energy == 2 ? 0 : double.PositiveInfinity)
            .ToArray();
        foreach (var price in prices)
        {
            double Paid(int rise) =>
                rise > stored || -rise > drained ? double.PositiveInfinity : price * rise * (rise > 0 ? 1 / 0.8 : 0.5);
            costs = [.. costs.Select((_, to) => costs.Select((cost, from) => cost + Paid(to - from)).Min())];
        }

        var schedule = Costing(
            costs.Min(),
            string.Create(
                CultureInfo.InvariantCulture,
                $$"""
                periods: 10
                markets: [{name: Spot, price: [{{string.Join(", ", prices)}}], {{Spot}}}]
                batteries:
                  - {name: B, max_charge_mw: {{stored / 0.8}}, max_discharge_mw: {{drained
                    * 0.5}}, max_energy_mwh: {{capacity}},
                     initial_energy_mwh: 2, charge_efficiency: 0.8, discharge_efficiency: 0.5}
                """
            )
        );
        Assert.Equal("B", Assert.Single<ItemSchedule>(schedule.Items).Name);
    }
}
