using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Physics;
using Penstock.Schedules;
using Penstock.Tests.Grid;

namespace Penstock.Tests.Methods.Certified;

public class AcAndFuelTests
{
    public static TheoryData<SolveMethod> Both => [SolveMethod.Auto, SolveMethod.Gradient];

    // Two hours of 100 MW. T costs 20 a MWh and G burns 10 units a MWh, so a unit of fuel replaces 2 of T's cost while
    // T has room.
    public static MatrixTheoryData<SolveMethod, (string, double, double, double)> Contracts =>
        new(
            [SolveMethod.Auto, SolveMethod.Gradient],
            [
                ("price: 3", 4000, 0, 2),
                ("price: 1", 2400, 1600, 1),
                ("price: 3, take_or_pay: 500", 4500, 500, 2),
                ("price: 3, take_or_pay: 2000", 6800, 1600, 0),
                ("price: 1, max_amount: 300", 3700, 300, 2),
                ("price: 3, exact_amount: 700", 4700, 700, 2),
            ]
        );

    [Theory]
    [MemberData(nameof(Contracts))]
    public void A_contract_gives_the_optimum_found_by_hand(
        SolveMethod method,
        (string Terms, double Cost, double Used, double ShadowPrice) expected
    )
    {
        var @case = WithContract(expected.Terms);
        var solution = Solve(@case, method);
        var account = Assert.Single(Audit.Check(@case, solution.Schedule!).FuelAccounts);
        Assert.Equal(expected.Cost, solution.Costs!.Total, 1e-4);
        Assert.Equal(expected.Used, account.Used, 1e-4);
        Assert.Equal(expected.ShadowPrice == 0 ? 400 : 0, account.Unburnt, 1e-4);
        Assert.Equal(expected.ShadowPrice, solution.Schedule!.FuelShadowPrices[0], 1e-6);
        if (method == SolveMethod.Auto)
            Assert.InRange(solution.Bound!.Value, expected.Cost - 0.01, expected.Cost + 1e-6);
    }

    // G costs 50 a MWh besides its fuel, so the amount is best burnt with the least energy: 1,440 at 80 MW in one hour,
    // and 110 at 10 MW in the other.
    [Fact]
    public void An_exact_amount_that_forces_waste_is_solved_globally()
    {
        var @case = WithContract("exact_amount: 1550", "cost: [0, 50], fuel: {contract: gas, per_hour: [0, 10, 0.1]}");
        var solution = Solve(@case, SolveMethod.Auto);
        Assert.Equal((SolveStatus.Optimal, 4000 + 30 * 90), (solution.Status, Math.Round(solution.Costs!.Total, 2)));
    }

    [Theory]
    [MemberData(nameof(Both))]
    public void An_amount_beyond_the_units_is_proven_infeasible(SolveMethod method) =>
        Assert.Equal(SolveStatus.Infeasible, Solve(WithContract("exact_amount: 1601"), method).Status);

    [Fact]
    public void The_audit_holds_a_schedule_to_the_ceiling()
    {
        var schedule = Solve(WithContract("price: 1"), SolveMethod.Auto).Schedule!;
        var violation = Assert.Single(Audit.Check(WithContract("max_amount: 1500"), schedule).Violations);
        Assert.Equal(("fuel_amount", "gas", 100), (violation.Rule, violation.Item, Math.Round(violation.Size, 6)));
    }

    [Theory]
    [MemberData(nameof(Both))]
    public void AC_losses_give_the_optimum_of_a_scan_over_the_closed_form(SolveMethod method)
    {
        var (cost, localMW) = Enumerable
            .Range(0, 100_001)
            .Select(k => k / 1000.0)
            .Min(mw => (20 * (100 - mw + Networks.TwoBusLossMW(100 - mw)) + 19 * mw + 0.02 * mw * mw, mw));
        var solution = Solve(TwoBuses(), method);
        Assert.Equal(cost, solution.Costs!.Total, 1e-3);
        Assert.Equal(19 + 0.04 * localMW, solution.Schedule!.Buses[1].Price[0], 5e-3);
        if (method == SolveMethod.Auto)
            Assert.InRange(solution.Bound!.Value, cost - 0.05, cost + 1e-6);
    }

    [Theory]
    [InlineData(100, 0, "power_balance")]
    [InlineData(100, 9000, "load_flow")]
    public void The_audit_runs_the_load_flow(double farMW, double localMW, string rule)
    {
        var schedule = new Schedule
        {
            ThermalUnits = [new("far", [true], [farMW]), new("local", [true], [localMW])],
            Buses = [new("1", [0]), new("7", [0])],
        };
        var violation = Assert.Single(Audit.Check(TwoBuses(), schedule).Violations, violation => violation.Item == "1");
        Assert.Equal(rule, violation.Rule);
        if (localMW == 0)
            Assert.Equal(Networks.TwoBusLossMW(100), violation.Size, 1e-6);
        else
            Assert.Contains("bus 7", violation.Message);
    }

    [Fact]
    public void A_network_that_can_make_power_gets_a_schedule_but_no_bound()
    {
        var @case = TwoBuses();
        var solution = Solve(
            @case with
            {
                Buses = [@case.Buses[0], @case.Buses[1] with { ShuntMW = -5 }],
            },
            SolveMethod.Auto
        );
        Assert.Equal((SolveStatus.Feasible, null), (solution.Status, solution.Bound));
    }

    [Theory]
    [InlineData(SolveMethod.Newton)]
    [InlineData(SolveMethod.Lagrangian)]
    [InlineData(SolveMethod.Genetic)]
    [InlineData(SolveMethod.RandomSearch)]
    public void Other_methods_refuse_both_by_name(SolveMethod method) =>
        Assert.Equal(
            ["ac_network", "fuel_contracts"],
            Assert
                .Throws<UnsupportedCaseException>(() => Solve(Networks.Example, method))
                .Problems.Where(problem => problem.Item is null)
                .Select(problem => problem.Field)
        );

    [Fact]
    public void The_methods_agree_on_the_example_and_ignoring_the_contract_costs_more()
    {
        var @case = Networks.Example;
        var (auto, gradient) = (Solve(@case, SolveMethod.Auto), Solve(@case, SolveMethod.Gradient));
        Assert.InRange(gradient.Costs!.Total / auto.Bound!.Value, 1, 1.0001);
        Assert.Equal(auto.Schedule!.FuelShadowPrices[0], gradient.Schedule!.FuelShadowPrices[0], 0.01);

        var ignoring = Audit.Check(
            @case,
            Solve(
                @case with
                {
                    FuelContracts = [@case.FuelContracts[0] with { TakeOrPay = 0 }],
                },
                SolveMethod.Gradient
            ).Schedule!
        );
        Assert.True(ignoring is { Passed: true, FuelAccounts: [{ Unburnt: > 0 }] });
        Assert.True(ignoring.Costs.Total > 1.01 * gradient.Costs.Total);
    }

    private static Solution Solve(Case @case, SolveMethod method) =>
        Scheduler.Solve(
            @case,
            new()
            {
                Method = method,
                Gap = 1e-6,
                Threads = 1,
            },
            cancellation: TestContext.Current.CancellationToken
        );

    private static Case WithContract(string terms, string burner = "fuel: {contract: gas, per_hour: [0, 10]}") =>
        CaseReader
            .Parse(
                $$"""
                format: 1
                periods: 2
                demand_mw: 100
                fuel_contracts: [{name: gas, {{terms}} }]
                thermal_units:
                  - {name: T, must_run: true, max_mw: 200, cost: [0, 20]}
                  - {name: G, must_run: true, max_mw: 80, {{burner}} }
                """
            )
            .GetCaseOrThrow();

    private static Case TwoBuses()
    {
        var file = Networks.Parse(Networks.TwoBuses);
        return new()
        {
            Periods = 1,
            Buses = file.Buses(1),
            AcNetwork = file.Network,
            ThermalUnits =
            [
                new()
                {
                    Name = "far",
                    Bus = "1",
                    MustRun = true,
                    MaxMW = 200,
                    Cost = CostCurve.FromPolynomial(0, 20),
                },
                new()
                {
                    Name = "local",
                    Bus = "7",
                    MustRun = true,
                    MaxMW = 100,
                    Cost = CostCurve.FromPolynomial(0, 19, 0.02),
                },
            ],
        };
    }
}
