using System.Collections.Immutable;
using Penstock.Schedules;

namespace Penstock.Tests.Schedules;

public sealed class AuditTests : IDisposable
{
    private readonly Scratch files = Scratch.EveryRule();

    public void Dispose() => files.Dispose();

    [Fact]
    public void The_derived_schedule_passes_at_its_derived_cost()
    {
        var report = Check();

        Assert.Empty(report.Violations);
        Assert.True(report.Passed);
        var costs = report.Costs;
        Assert.Equal(
            [1342, 15, 12, 600, 748.2, 750, 2717.2],
            new[]
            {
                costs.Fuel,
                costs.Switching,
                costs.HydroRunning,
                costs.Shortage,
                costs.Future,
                costs.FutureAtStart,
                costs.Total,
            }.Select(cost => Math.Round(cost, 9))
        );
    }

    [Theory]
    [InlineData("thermal.csv", "3,Coal,1,80", "3,Coal,0,0", "thermal_must_run", "Coal", 3, 1, "")]
    [InlineData("thermal.csv", "2,Coal,1,90", "2,Coal,1,101", "thermal_power", "Coal", 2, 1, "MW")]
    [InlineData("thermal.csv", "2,Peaker,1,20", "2,Peaker,1,8", "thermal_power", "Peaker", 2, 2, "MW")]
    [InlineData("thermal.csv", "1,Peaker,0,0", "1,Peaker,0,4", "thermal_off", "Peaker", 1, 4, "MW")]
    [InlineData("thermal.csv", "1,Peaker,0,0", "1,Peaker,1,10", "min_down", "Peaker", 1, 1, "h")]
    [InlineData("thermal.csv", "1,Coal,1,60", "1,Coal,1,73", "ramp", "Coal", 1, 3, "MW")]
    [InlineData("thermal.csv", "1,Coal,1,60", "1,Coal,1,45", "ramp", "Coal", 2, 5, "MW")]
    [InlineData("thermal.csv", "3,Coal,1,80", "3,Coal,1,79", "ramp", "Coal", 3, 1, "MW")]
    [InlineData("thermal.csv", "2,Peaker,1,20", "2,Peaker,1,32", "startup_power", "Peaker", 2, 2, "MW")]
    [InlineData("thermal.csv", "2,Peaker,1,20", "2,Peaker,1,26", "shutdown_power", "Peaker", 3, 1, "MW")]
    [InlineData("hydro.csv", "1,Mill,1,1,11,5", "1,Mill,1,0,0,0", "hydro_must_run", "Mill unit 1", 1, 1, "")]
    [InlineData("hydro.csv", "1,Dam,1,1,20,", "1,Dam,1,1,31,", "hydro_flow", "Dam unit 1", 1, 1, "m3/s")]
    [InlineData("hydro.csv", "1,Dam,1,1,20,", "1,Dam,1,1,3,", "hydro_flow", "Dam unit 1", 1, 2, "m3/s")]
    [InlineData("hydro.csv", "17.48142", "26", "hydro_power", "Dam unit 1", 1, 1, "MW")]
    [InlineData("hydro.csv", "17.48142", "1.5", "hydro_power", "Dam unit 1", 1, 0.5, "MW")]
    [InlineData("hydro.csv", "1,Dam,2,0,0,0", "1,Dam,2,0,2,0", "hydro_off", "Dam unit 2", 1, 2, "m3/s")]
    [InlineData("hydro.csv", "1,Dam,2,0,0,0", "1,Dam,2,0,0,2", "hydro_off", "Dam unit 2", 1, 2, "MW")]
    [InlineData("hydro.csv", "17.48142", "14", "forbidden_zone", "Dam unit 1", 1, 1, "MW")]
    [InlineData("hydro.csv", "17.48142", "17.48342", "production", "Dam unit 1", 1, 0.002, "MW")]
    [InlineData("hydro.csv", "17.48142", "17.38142", "production", "Dam unit 1", 1, 0.1, "MW")]
    [InlineData("hydro.csv", "2.617", "2.5", "production", "Mill unit 2", 2, 0.117, "MW")]
    [InlineData("hydro.csv", "2,Mill,1,1,11,5", "2,Mill,1,1,11,6", "discharge", "Mill unit 1", 2, 2, "m3/s")]
    [InlineData("hydro.csv", "17.48142", "46", "plant_power", "Dam", 1, 1, "MW")]
    [InlineData("hydro.csv", "17.48142", "22", "plant_reserve", "Dam", 1, 2, "MW")]
    [InlineData("reservoirs.csv", "89.2,5", "89.2,12", "spill", "Upper", 2, 2, "m3/s")]
    [InlineData("reservoirs.csv", "89.2,5", "89.2,-1", "spill", "Upper", 2, 1, "m3/s")]
    [InlineData("reservoirs.csv", "89.2,5", "89.2,33", "release", "Upper", 2, 3, "m3/s")]
    [InlineData("reservoirs.csv", "61.7", "61.701", "water_balance", "Lower", 2, 0.001, "1e4m3")]
    [InlineData("reservoirs.csv", "3,Lower,62.6,0", "3,Lower,62.24,1", "final_volume", "Lower", 3, 0.36, "1e4m3")]
    [InlineData("waterways.csv", "3,Pump,5", "3,Pump,9", "waterway_flow", "Pump", 3, 1, "m3/s")]
    [InlineData("waterways.csv", "3,Pump,5", "3,Pump,4", "power_balance", "A", 3, 1, "MW")]
    [InlineData("renewables.csv", "5.01858", "31", "renewable_power", "Wind", 1, 1, "MW")]
    [InlineData("renewables.csv", "5.01858", "5", "power_balance", "A", 1, 0.01858, "MW")]
    [InlineData("lines.csv", "1,AC,60", "1,AC,72", "line_limit", "AC", 1, 2, "MW")]
    [InlineData("lines.csv", "2,CB,-50", "2,CB,-56", "line_limit", "CB", 2, 1, "MW")]
    [InlineData("lines.csv", "2,CB,-50", "2,CB,-51", "dc_flow", "CB", 2, 1, "MW")]
    [InlineData("buses.csv", "1,B,0", "1,B,2", "shortage", "B", 1, 2, "MW")]
    [InlineData("thermal.csv", "3,Coal,1,80", "3,Coal,1,90", "reserve", "system", 3, 1.6721934, "MW")]
    public void A_doctored_value_is_caught(
        string file,
        string old,
        string doctored,
        string rule,
        string item,
        int period,
        double size,
        string unit
    )
    {
        files.Edit(file, old, doctored);

        AssertCaught(rule, item, period, size, unit);
    }

    [Theory]
    [InlineData("\"min_up_h\": 2", "\"min_up_h\": 2.5", "min_up", "Peaker", 3, 0.5, "h")]
    [InlineData("\"min_volume\": 50", "\"min_volume\": 90", "volume", "Upper", 2, 0.8, "1e4m3")]
    [InlineData("\"max_volume\": 200", "\"max_volume\": [200, 200, 94]", "volume", "Upper", 3, 0.6, "1e4m3")]
    [InlineData("\"min_final_volume\": 80", "\"min_final_volume\": 95", "final_volume", "Upper", 3, 0.4, "1e4m3")]
    [InlineData("\"min_release\": 5", "\"min_release\": 12", "release", "Upper", 3, 2, "m3/s")]
    [InlineData("\"tailrace_m\": [5,", "\"tailrace_m\": [105,", "net_head", "Dam unit 1", 1, 1, "m")]
    [InlineData(
        "\"efficiency\": 0.9",
        "\"efficiency\": [0.9, -0.05, 0, 0, 0, 0]",
        "efficiency",
        "Dam unit 1",
        1,
        0.1,
        ""
    )]
    [InlineData("tailrace\": true", "tailrace\": false", "production", "Dam unit 1", 2, 0.08829, "MW")]
    [InlineData("\"shortage_cost\": 100,", "", "shortage", "C", 2, 3, "MW")]
    [InlineData(
        "{\"on\": false, \"hours\": 1}",
        "{\"on\": true, \"hours\": 9, \"power_mw\": 40}",
        "shutdown_power",
        "Peaker",
        1,
        15,
        "MW"
    )]
    public void A_tightened_case_is_caught(
        string old,
        string tightened,
        string rule,
        string item,
        int period,
        double size,
        string unit
    )
    {
        files.Edit("case.json", old, tightened);

        AssertCaught(rule, item, period, size, unit);
    }

    [Theory]
    [InlineData("hydro.csv", "17.48142", "17.4823")]
    [InlineData("reservoirs.csv", "61.7", "61.70006")]
    [InlineData("case.json", "[[10, 15]]", "[[9.0461934, 17.0258436]]")]
    [InlineData("case.json", "\"max_mw\": 100, ", "")]
    public void What_is_within_tolerance_or_unlimited_passes(string file, string old, string edited)
    {
        files.Edit(file, old, edited);

        Assert.Empty(Check().Violations);
    }

    [Theory]
    [InlineData("\"initially_on\": 1", "\"initially_on\": 0", 20)]
    [InlineData("\"initially_on\": 1, ", "", 15)]
    [InlineData("\"initially_on\": 1", "\"initially_on\": 2", 15)]
    public void Hydro_starts_are_counted_by_unit_number(string old, string edited, double switching)
    {
        files.Edit("case.json", old, edited);

        Assert.Equal(switching, Check().Costs.Switching);
    }

    [Fact]
    public void Handing_over_from_one_unit_to_its_twin_is_a_start()
    {
        files.Edit("hydro.csv", "1,Dam,1,1,20,17.48142", "1,Dam,1,0,0,0");
        files.Edit("hydro.csv", "1,Dam,2,0,0,0", "1,Dam,2,1,20,17.48142");

        var report = Check();

        Assert.Equal((true, 20.0), (report.Passed, report.Costs.Switching));
    }

    [Fact]
    public void A_service_level_raises_the_demand_and_allows_a_surplus()
    {
        files.Edit("case.json", "\"format\": 1,", "\"format\": 1, \"service_level\": 0.975,");
        files.Edit("case.json", "[90, 153, 105]", "[80, 153, 95], \"demand_sd_mw\": [1, 0, 10]");

        // z(0.975) = 1.959964, so period 3 needs 114.59964 MW and has 105. Period 1 has 8 MW to spare.
        var violation = Assert.Single(Check().Violations);
        Assert.Equal(("power_balance", "C", 2), (violation.Rule, violation.Item, violation.Period));
        Assert.Equal(9.59964, violation.Size, 1e-5);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_value_that_is_not_finite_fails_wherever_it_is(double bad)
    {
        var (@case, s) = (files.Case(), files.Schedule());
        (string Rule, Schedule Schedule)[] spoilt =
        [
            (
                "thermal_power",
                s with
                {
                    ThermalUnits = First(s.ThermalUnits, x => x with { PowerMW = Spoil(x.PowerMW) }),
                }
            ),
            (
                "hydro_flow",
                s with
                {
                    HydroPlants = First(s.HydroPlants, p =>
                        p with
                        {
                            Units = First(p.Units, x => x with { Flow = Spoil(x.Flow) }),
                        }
                    ),
                }
            ),
            (
                "production",
                s with
                {
                    HydroPlants = First(s.HydroPlants, p =>
                        p with
                        {
                            Units = First(p.Units, x => x with { PowerMW = Spoil(x.PowerMW) }),
                        }
                    ),
                }
            ),
            ("water_balance", s with { Reservoirs = First(s.Reservoirs, x => x with { Volume = Spoil(x.Volume) }) }),
            ("spill", s with { Reservoirs = First(s.Reservoirs, x => x with { Spill = Spoil(x.Spill) }) }),
            ("shortage", s with { Buses = First(s.Buses, x => x with { ShortageMW = Spoil(x.ShortageMW) }) }),
            ("line_limit", s with { Lines = First(s.Lines, x => x with { FlowMW = Spoil(x.FlowMW) }) }),
            ("waterway_flow", s with { Waterways = First(s.Waterways, x => x with { Flow = Spoil(x.Flow) }) }),
            (
                "renewable_power",
                s with
                {
                    Renewables = First(s.Renewables, x => x with { PowerMW = Spoil(x.PowerMW) }),
                }
            ),
        ];

        Assert.All(spoilt, x =>
            Assert.Contains(Audit.Check(@case, x.Schedule).Violations, violation =>
                violation.Rule == x.Rule && violation.Period == 0
            )
        );

        ImmutableArray<double> Spoil(ImmutableArray<double> series) => series.SetItem(0, bad);
        static ImmutableArray<T> First<T>(ImmutableArray<T> list, Func<T, T> change) =>
            list.SetItem(0, change(list[0]));
    }

    [Fact]
    public void A_violation_reads_as_a_sentence()
    {
        files.Edit("case.json", "\"min_release\": 5", "\"min_release\": 12");

        Assert.Equal(
            "period 3: Upper: release is 10 m3/s, 2 m3/s below its limit of 12 m3/s [release]",
            Assert.Single(Check().Violations).ToString()
        );
    }

    [Fact]
    public void A_schedule_of_another_shape_is_refused()
    {
        var schedule = files.Schedule();

        Assert.Throws<ArgumentException>(() =>
            Audit.Check(files.Case(), schedule with { ThermalUnits = [.. schedule.ThermalUnits.Reverse()] })
        );
        Assert.Throws<ArgumentException>(() =>
            Audit.Check(files.Case(), schedule with { Waterways = [new("Pump", [0, 0])] })
        );
    }

    private AuditReport Check() => Audit.Check(files.Case(), files.Schedule());

    private void AssertCaught(string rule, string item, int period, double size, string unit)
    {
        var report = Check();

        Assert.False(report.Passed);
        var violation = Assert.Single(report.Violations, violation =>
            (violation.Rule, violation.Item, violation.Period + 1) == (rule, item, period)
        );
        Assert.Equal(size, violation.Size, 1e-9);
        Assert.Equal(unit, violation.Unit);
    }
}
