using Penstock.Formats;
using Penstock.Schedules;
using Penstock.Tests.Methods;

namespace Penstock.Tests.Formats.CaseFiles;

public class PglibTests
{
    // Synthetic. Slow has been off for 3 h, so a start costs 100 in period 1 and 900 later.
    private const string Instance = """
        {"time_periods": 2, "demand": [45, 70], "reserves": [0, 10],
         "thermal_generators": {
          "Slow": {"name": "Slow", "must_run": 0, "power_output_minimum": 20, "power_output_maximum": 100, "ramp_up_limit": 15, "ramp_down_limit": 15,
                   "ramp_startup_limit": 60, "ramp_shutdown_limit": 60, "time_up_minimum": 1, "time_down_minimum": 1,
                   "power_output_t0": 0, "unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": 3,
                   "startup": [{"lag": 1, "cost": 100}, {"lag": 4, "cost": 900}], "piecewise_production": [{"mw": 20, "cost": 200}, {"mw": 100, "cost": 1000}]},
          "Fast": {"name": "Fast", "must_run": 1, "power_output_minimum": 0, "power_output_maximum": 27, "ramp_up_limit": 99, "ramp_down_limit": 99,
                   "ramp_startup_limit": 27, "ramp_shutdown_limit": 27, "time_up_minimum": 1, "time_down_minimum": 1,
                   "power_output_t0": 5, "unit_on_t0": 1, "time_up_t0": 1, "time_down_t0": 0,
                   "startup": [{"lag": 1, "cost": 0}], "piecewise_production": [{"mw": 0, "cost": 0}, {"mw": 27, "cost": 1350}]}},
         "renewable_generators": {"Sun": {"name": "Sun", "power_output_minimum": [4, 0], "power_output_maximum": [4, 5]}}}
        """;

    [Fact]
    public void An_instance_is_solved_on_its_own_model()
    {
        // Slow starts at no more than minimum + ramp = 35 MW and then reaches 50; Fast gives 6 and 15, which leaves 12
        // MW of reserve.
        var solution = SmallCases.Optimum(CaseReader.Parse(Instance, "tiny.json").GetCaseOrThrow());

        Assert.Equal(100 + 10 * (35 + 50) + 50 * (6 + 15), solution.Costs!.Total, 1e-6);
    }

    [Theory]
    [InlineData(36, 5, 4, "startup_power")]
    [InlineData(35, 7, 3, "renewable_power")]
    // From 32 MW Slow reaches only 47, so with Fast at 18 the two hold 9 MW.
    [InlineData(32, 9, 4, "reserve")]
    public void The_audit_holds_a_schedule_to_that_model(double slowMW, double fastMW, double sunMW, string rule)
    {
        var report = Audit.Check(
            CaseReader.Parse(Instance, "tiny.json").GetCaseOrThrow(),
            new()
            {
                ThermalUnits = [new("Slow", [true, true], [slowMW, 47]), new("Fast", [true, true], [fastMW, 18])],
                Renewables = [new("Sun", [sunMW, 5])],
                Buses = [new("system", [0, 0])],
            }
        );

        Assert.Equal(rule, Assert.Single(report.Violations).Rule);
    }

    [Fact]
    public void A_missing_key_is_named_with_its_unit_and_line()
    {
        var error = Assert.Single(
            CaseReader
                .Parse(Instance.Replace("\"ramp_up_limit\": 99, ", "", StringComparison.Ordinal), "tiny.json")
                .Errors
        );

        Assert.Equal(("Fast", "ramp_up_limit", 7), (error.Item, error.Field, error.Line));
    }
}
