using Penstock.Formats;
using Penstock.Tests.Grid;

namespace Penstock.Tests.Formats.Matpower;

public class MatpowerTests
{
    [Fact]
    public void What_is_out_of_service_or_only_a_label_changes_nothing()
    {
        var text =
            Networks
                .TwoBuses.Replace(
                    "mpc.bus = [",
                    "%{\nmpc.bus = oops\n%}\nmpc.bus = [ % it's [kW]\n  40, 4, 50, 0, 0, 0, 1, 1, ... isolated\n 0, 10, 1, 1.1, 0.9"
                )
                .Replace("mpc.gen = [", "mpc.gen = [7 90 0 9 -9 1.1 100 0 99 0; 1 5 0 9 -9 1.3 100 1 99 0")
                .Replace("mpc.branch = [", "mpc.branch = [1 7 1 1 0 0 0 0 0 0 0; 7 40 1 1 0 0 0 0 0 0 1")
            + "mpc.bus_name = {\n'50% } done';\n'O''Hare';\n};\nend\n";
        var file = Networks.Parse(text.ReplaceLineEndings("\r\n"));
        Assert.Equal(Networks.TwoBusLossMW(100), Networks.Solve(file).LossesMW, 1e-7);
        Assert.Equal("3", Assert.Single(file.Network.Branches).Name);
    }

    [Theory]
    [InlineData(
        "[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, ...\n PD, QD] = idx_bus;\nmpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / 2e0;",
        50
    )]
    [InlineData(
        "define_constants; k = mpc.bus(1, BASE_KV)^2 / (mpc.baseMVA * 4); mpc.bus(:, PD) = mpc.bus(:, PD) .* k;",
        25
    )]
    [InlineData("pf = 0.6;\nmpc.bus(2, 3) = mpc.bus(end, 3) * sin(acos(pf));", 80)]
    [InlineData("mpc.bus(2, 3:4) = [70 - 2^2 -0];", 66)]
    [InlineData("old = mpc.bus; old(2, 3) = 1; mpc.bus(2, 3) = mpc.bus(2, 3) + -3^2;", 91)]
    [InlineData("on = 0;\nif on\n for k = 1:2, x(end) = what(k); end\n mpc.bus(2, 3) = 1;\nend\nend", 100)]
    [InlineData("if 1 > 2, x = y; elseif ~false && 2 >= 2, mpc.bus(2, 3) = 40; else mpc.bus(2, 3) = 1; end", 40)]
    [InlineData("if 0\nelse\n if 1 == 1\n mpc.bus(2, 3) = 30;\n end\nend", 30)]
    [InlineData("k = find(isinf(mpc.gen(:, 4)) & ...\n isinf(mpc.gen(:, 5))); mpc.bus(k + 1, 3) = mpc.gen(k, 10);", 10)]
    [InlineData("k = find(isnan(mpc.bus(:, 3))); mpc.bus(k, 3) = mpc.bus(k, 4);", 100)]
    [InlineData("mpc.bus(mpc.bus(:, 2) ~= 3, 3) = 20;", 20)]
    public void Statements_after_the_tables_are_evaluated(string statements, double loadMW) =>
        Assert.Equal(
            Networks.TwoBusLossMW(loadMW),
            Networks.Solve(Networks.Parse(Networks.TwoBuses + statements)).LossesMW,
            1e-7
        );

    [Theory]
    [InlineData("mpc = scale_load(2, mpc);")]
    [InlineData("if true")]
    [InlineData("if false")]
    [InlineData("else")]
    [InlineData("mpc.bus(3, 3) = 1;")]
    [InlineData("mpc.bus(:, 3) = mpc.bus(:, 3)';")]
    [InlineData("mpc.bus(:, 3) = mpc.bus(:, 3) * mpc.bus(:, 4);")]
    [InlineData("mpc.branch(1, :) = [];")]
    [InlineData("mpc.bus(:, PD) = 0;")]
    [InlineData("return; mpc.baseMVA = 1;")]
    public void Any_other_statement_is_refused_by_its_line(string statement) =>
        Assert.Equal(17, Assert.Single(Networks.Parse(Networks.TwoBuses + statement).Errors).Line);

    [Theory]
    [InlineData("1 7 0.02", "1 8 0.02", "two.m:12: mpc.branch '#1', T_BUS: 8 is not a bus")]
    [InlineData("0.02 0.1", "0 0", "two.m:12: mpc.branch '#1', BR_X")]
    [InlineData("7 1 100 0 0", "7 1 100 0", "two.m:6: this statement cannot be evaluated: this row has 12 values")]
    [InlineData("7 1 100", "7 1 NaN", "two.m:6: mpc.bus '#2', PD")]
    [InlineData("100 1 250", "100 0 250", "reference bus 1 has no generator in service")]
    [InlineData("0 0 0 0 1;", "0 0 0 0 0;", "the island of bus 7 has no reference bus")]
    public void A_fault_in_a_table_is_named(string old, string replacement, string expected) =>
        Assert.Contains(
            expected,
            Assert.Single(Networks.Parse(Networks.TwoBuses.Replace(old, replacement)).Errors).ToString()
        );

    [Theory]
    [InlineData("2 0 0 3 0.01 20 100 0 0", 1125)]
    [InlineData("1 0 0 2 0 100 200 4100 0 0; 2 0 0 1 7 0 0 0 0 0", 1100)]
    public void A_case_takes_loads_and_units_from_the_file(string costs, double costAt50MW)
    {
        using var scratch = new Scratch();
        scratch.Write("nets/two.m", Networks.TwoBuses.Replace("2 0 0 3 0.01 20 100 0 0", costs));
        var @case = CaseReader
            .Read(
                scratch.Write(
                    "c.yaml",
                    "{format: 1, periods: 2, ac_network: {matpower: nets/two.m, load_profile: [0.5, 1.2]}}"
                )
            )
            .GetCaseOrThrow();
        Assert.Equal([50, 120], @case.Buses[1].DemandMW);
        var unit = Assert.Single(@case.ThermalUnits);
        Assert.Equal(
            ("G1", "1", 10, 250, costAt50MW),
            (unit.Name, unit.Bus, unit.MinMW, unit.MaxMW, unit.Cost.PerHour(50))
        );
    }

    [Fact]
    public void The_first_voltage_bus_replaces_a_reference_whose_generator_is_off()
    {
        // Bus 1 is left with nothing, and bus 9 feeds the load over a branch like the first.
        var file = Networks.Parse(
            Networks
                .TwoBuses.Replace("100 1 250 10;", "100 0 250 10; 9 0 0 99 -99 1 100 1 250 0;")
                .Replace("7 1 100", "9 2 0 0 0 0 1 1 0 10 1 1.1 0.9; 7 1 100")
                .Replace("mpc.branch = [", "mpc.branch = [9 7 0.02 0.1 0 0 0 0 0 0 1")
        );
        Assert.Equal(Networks.TwoBusLossMW(100), Networks.Solve(file).LossesMW, 1e-7);
        Assert.Contains("bus 9 is the reference", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void Must_run_power_above_the_demand_earns_a_warning()
    {
        using var scratch = new Scratch();
        scratch.Write("two.m", Networks.TwoBuses);
        var read = CaseReader.Read(
            scratch.Write("c.yaml", "{format: 1, periods: 2, ac_network: {matpower: two.m, load_profile: [1, 0.05]}}")
        );
        Assert.Contains("at least 10 MW, but the demand in period 2 is 5 MW", Assert.Single(read.Warnings).Message);
    }

    [Fact]
    public void A_surplus_that_a_market_takes_is_no_cause_for_a_warning()
    {
        using var scratch = new Scratch();
        scratch.Write("two.m", Networks.TwoBuses);
        var read = CaseReader.Read(
            scratch.Write(
                "c.yaml",
                "{format: 1, periods: 2, ac_network: {matpower: two.m, load_profile: [1, 0.05]}, markets: [{name: M, bus: '1', sell_price: 5}]}"
            )
        );
        Assert.Empty(read.Errors);
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void A_missing_file_is_the_only_error()
    {
        using var scratch = new Scratch();
        var read = CaseReader.Read(
            scratch.Write(
                "c.yaml",
                "{format: 1, periods: 1, ac_network: {matpower: no.m}, thermal_units: [{name: T, bus: 3, cost: 1}]}"
            )
        );
        Assert.EndsWith("ac_network.matpower: no.m: there is no such file.", Assert.Single(read.Errors).ToString());
    }

    [Theory]
    [InlineData(", reference: true", "", "ac_network: needs exactly one reference bus")]
    [InlineData("to: B6,", "to: B66,", "branches 'L1-6', to: no bus is named 'B66'")]
    [InlineData("  - {name: B15,", "  - {name: B17}\n  - {name: B15,", "the island of bus B17")]
    [InlineData("1.25, 0.85]", "1.25]", "ac_network.load_profile: has 5 values for 6 periods")]
    [InlineData("contract: gas", "contract: gaz", "fuel.contract: no fuel contract is named 'gaz'")]
    [InlineData(
        "take_or_pay: 42000",
        "take_or_pay: 42000, max_amount: 5",
        "fuel_contracts 'gas', take_or_pay: 42000 is above max_amount"
    )]
    [InlineData("[90, 6.4, 0.009]", "[-900, 6.4]", "fuel.per_hour: falls to -772")]
    public void A_fault_in_a_stated_network_or_contract_is_named(string old, string replacement, string expected)
    {
        var text = File.ReadAllText(Path.Combine(Repository.Root, "examples", "take-or-pay-16.yaml"));
        Assert.Contains(expected, CaseReader.Parse(text.Replace(old, replacement)).Errors[0].ToString());
    }
}
