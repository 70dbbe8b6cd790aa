using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Certified;

/// <summary>Schedules on measured tables, whose optima tend to lie on a kink.</summary>
public class MeasuredCurveTests
{
    private const string Forebay = "{points: [[0.648, 20], [0.748, 50], [1, 50]]}";
    private const string Tailrace = "{points: [[0, 0], [70, 0], [120, 50]]}";
    private const string OverFlow = "{points: [[20, 0.9], [70, 0.9], [100, 0.3]]}";

    // Each table makes the power peak at 70 m³/s, where the head is 50 m: 0.00981 · 0.9 · 50 · 70 = 30.9015 MW. Gas
    // gives the rest.
    [Theory]
    [InlineData(Forebay, "0", "0.9", "m3/s", 1)]
    [InlineData("50", Tailrace, "0.9", "m3/s", 1)]
    [InlineData("50", "0", OverFlow, "m3/s", 1)]
    [InlineData(
        "57",
        "[0, 0.1]",
        "{points: [[20, 48, 0.6], [100, 48, 0.6], [20, 50, 0.9], [100, 50, 0.9]]}",
        "m3/s",
        1
    )]
    [InlineData(
        "54.9",
        "0",
        "{points: [[20, 48, 0.5], [100, 48, 0.5], [20, 50, 0.9], [100, 50, 0.9]]}, head_loss: 0.001",
        "m3/s",
        1
    )]
    [InlineData(
        "54.9",
        "0",
        "{points: [[7.2, 48, 0.5], [36, 48, 0.5], [7.2, 50, 0.9], [36, 50, 0.9]]}, head_loss: 0.001",
        "1e4m3/h",
        0.36
    )]
    [InlineData("50", "0", "{points: [[7.2, 0.9], [25.2, 0.9], [36, 0.3]]}", "1e4m3/h", 0.36)]
    public void An_optimum_on_a_kink_is_found_and_proven(
        string forebay,
        string tailrace,
        string efficiency,
        string unit,
        double perM3PerS
    )
    {
        var solution = Solve(Plant(forebay, tailrace, efficiency, unit, perM3PerS), new() { Gap = 1e-4 });

        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(70, solution.Schedule!.HydroPlants[0].Units[0].Flow[0] / perM3PerS, 0.01);
        Assert.InRange(solution.Bound!.Value, 0, 50 * (100 - 30.9015));
        Assert.Equal(50 * (100 - 30.9015), solution.Costs!.Total, 0.1);
    }

    [Fact]
    public void The_audit_holds_a_schedule_to_the_table()
    {
        var schedule = Solve(Plant("50", "0", OverFlow), new()).Schedule!;

        // A thousandth less efficiency at that one point is 34 kW.
        var violation = Assert.Single(
            Audit.Check(Plant("50", "0", OverFlow.Replace("[70, 0.9]", "[70, 0.899]")), schedule).Violations
        );

        Assert.Equal(0.00981 * 0.001 * 50 * 70, violation.Size, 2e-3);
    }

    private static Solution Solve(Case @case, SolveOptions options) =>
        Scheduler.Solve(@case, options with { Threads = 1 }, cancellation: TestContext.Current.CancellationToken);

    private static Case Plant(
        string forebay,
        string tailrace,
        string efficiency,
        string unit = "m3/s",
        double perM3PerS = 1
    ) =>
        CaseReader
            .Parse(
                FormattableString.Invariant(
                    $$"""
                    format: 1
                    periods: 1
                    units: {flow: {{unit}} }
                    demand_mw: 100
                    thermal_units: [{name: Gas, must_run: true, max_mw: 100, cost: [0, 50]}]
                    reservoirs: [{name: R, initial_volume: 1, max_spill: 0, forebay_m: {{forebay}}, tailrace_m: {{tailrace}} }]
                    hydro_plants: [{name: H, reservoir: R, units: [{min_flow: {{20 * perM3PerS}}, max_flow: {{100
                        * perM3PerS}}, efficiency: {{efficiency}} }]}]
                    """
                )
            )
            .GetCaseOrThrow();
}
