using System.Text.Json;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Formats.Batches;
using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Tests.Schedules;

public sealed class ConstraintAuditTests
{
    private static readonly (string Item, string Quantity, double[] Values)[] Results =
    [
        ("T", "power_mw", [20, 0, 30, 10]),
        ("T", "on", [1, 0, 1, 1]),
        ("T", "starts", [1, 0, 1, 0]),
        ("H", "power_mw", [6, 6, 2, 8]),
        ("H", "flow", [3, 3, 1, 4]),
        ("H", "on", [2, 1, 1, 1]),
        ("H", "starts", [1, 0, 1, 1]),
        ("H", "volume", [182, 170, 170, 170]),
        ("H", "spill", [1, 0, 2, 0]),
        ("H", "turbined", [3, 3, 1, 4]),
        ("H", "release", [4, 3, 3, 4]),
        ("H", "inflow", [1, 2, 3, 4]),
        ("C", "flow", [0, 1, 0, 0]),
        ("B", "shortage_mw", [0, 0, 0, 1]),
        ("B", "demand_mw", [20, 10, 40, 30]),
        ("AB", "flow_mw", [20, 12, 35, 17]),
        ("W", "power_mw", [4, 6, 1, 0.25]),
        ("W", "available_mw", [5, 6, 7, 8]),
        ("M", "bought_mw", [0, 0, 5, 12]),
        ("M", "sold_mw", [0, 2, 0, 0]),
        ("Cell", "charge_mw", [10, 0, 0, 1.25]),
        ("Cell", "discharge_mw", [0, 0, 2, 0]),
        ("Cell", "energy_mwh", [58, 58, 10, 22]),
    ];

    [Fact]
    public void Every_quantity_has_its_value()
    {
        Assert.Equal(Components.All.Sum(component => component.Quantities.Count()), Results.Length);
        foreach (var (item, quantity, values) in Results)
        {
            using var files = Depot.Files(Depot.On(item, quantity, "\"max\": -1"));

            Assert.Equal(values, Check(files).Violations.Select(violation => violation.Value));
        }
    }

    // T gives 120, 0, 360 and 120 MWh.
    [Theory]
    [InlineData("power_mw", "\"over\": \"day\"", new[] { 3, 4 }, new[] { 480.0, 120 })]
    [InlineData("power_mw", "\"over\": \"day\", \"mean\": true", new[] { 3, 4 }, new[] { 20.0, 10 })]
    [InlineData("power_mw", "\"over\": \"horizon\"", new[] { 4 }, new[] { 600.0 })]
    [InlineData("on", "\"over\": \"horizon\"", new[] { 4 }, new[] { 30.0 })]
    [InlineData("starts", "\"over\": \"day\"", new[] { 3, 4 }, new[] { 2.0, 0 })]
    public void A_window_is_judged_in_its_last_period(string quantity, string keys, int[] periods, double[] values)
    {
        using var files = Depot.Files(Depot.On("T", quantity, $"{keys}, \"min\": 1000"));

        var violations = Check(files).Violations;

        Assert.Equal(periods, violations.Select(violation => violation.Period + 1));
        Assert.Equal(values, violations.Select(violation => violation.Value));
    }

    [Fact]
    public void Days_follow_the_calendar_and_each_has_its_own_limit()
    {
        using var files = Depot.Files(Depot.On("T", "power_mw", "\"over\": \"day\", \"max\": [120, 470]"));
        files.Edit("case.json", "\"periods\"", "\"start\": \"2026-05-01T12:00:00+02:00\", \"periods\"");

        var violation = Assert.Single(Check(files).Violations);

        Assert.Equal((3, 480, 470), (violation.Period, violation.Value, violation.Limit));
    }

    [Fact]
    public void Without_an_initial_state_period_one_has_no_start()
    {
        using var files = Depot.Files(
            """
            {"name": "K", "over": "horizon", "max": 0,
             "terms": [{"item": "T", "quantity": "starts", "factor": 10}, {"item": "H", "quantity": "starts"}]}
            """
        );
        files.Edit("case.json", ", \"initial\": {\"on\": false}", "");
        files.Edit("case.json", "\"initially_on\": 1,", "");

        Assert.Equal(12, Assert.Single(Check(files).Violations).Value);
    }

    // T changes by −20 in 6 h, 30 in 12 h and −20 in 12 h.
    [Theory]
    [InlineData("\"ramp_up_per_h\": 2", "constraint_ramp_up", 3, 6)]
    [InlineData("\"ramp_up_per_h\": 2.5, \"initial_value\": 1", "constraint_ramp_up", 1, 4)]
    [InlineData("\"ramp_down_per_h\": 3", "constraint_ramp_down", 2, 2)]
    public void A_ramp_is_for_each_hour_of_the_period(string keys, string rule, int period, double size)
    {
        using var files = Depot.Files(Depot.On("T", "power_mw", keys));

        var violation = Assert.Single(Check(files).Violations);

        Assert.Equal((rule, period, size), (violation.Rule, violation.Period + 1, violation.Size));
    }

    // Over 36 hours the tolerance is 0.036 MWh, times the factor.
    [Theory]
    [InlineData(1, 599.97, true)]
    [InlineData(1, 599.96, false)]
    [InlineData(1e-6, 599.96e-6, false)]
    [InlineData(1e6, 599.97e6, true)]
    public void The_tolerance_follows_the_factors(double factor, double max, bool passes)
    {
        using var files = Depot.Files();
        LinearConstraint constraint = new()
        {
            Name = "K",
            Terms =
            [
                new()
                {
                    Item = "T",
                    Quantity = "power_mw",
                    Factor = factor,
                },
            ],
            Over = ConstraintWindow.Horizon,
            Max = max,
        };

        Assert.Equal(passes, Audit.Check(files.Case() with { Constraints = [constraint] }, files.Schedule()).Passed);
    }

    [Theory]
    [InlineData("max", "\"max\": 25", 5 * 12 * 7)]
    [InlineData("min", "\"min\": 4", 4 * 6 * 7)]
    [InlineData("max", "\"over\": \"day\", \"max\": 100", (380 + 20) * 7)]
    [InlineData("ramp_up_per_h", "\"ramp_up_per_h\": 2", 6 * 7)]
    [InlineData("ramp_down_per_h", "\"ramp_down_per_h\": 3", 2 * 7)]
    public void A_soft_limit_is_charged(string limit, string keys, double penalty)
    {
        using var files = Depot.Files(Depot.On("T", "power_mw", keys), Soft(limit));

        var report = Check(files);

        Assert.Empty(report.Violations);
        Assert.Equal(penalty, report.Costs.Penalty, 1e-9);
        Assert.DoesNotContain("  ", Assert.Single(report.Breaches).ToString());
    }

    [Fact]
    public void The_table_has_a_window_in_its_last_period_and_its_price_is_read_back()
    {
        using var files = Depot.Files(Depot.On("T", "power_mw", "\"over\": \"day\", \"max\": 480"));
        using var results = new Scratch();

        Depot.Write(results.Folder, files.Case(), Priced(files.Schedule()));

        Assert.Equal(
            "period,constraint,value,shadow_price\n1,K,,\n2,K,,\n3,K,480,2.5\n4,K,120,0\n",
            results.Read("constraints.csv").ReplaceLineEndings("\n")
        );
        var read = ResultFolder.Read(results.Folder, files.Case()).Schedule!;
        Assert.Equal([double.NaN, double.NaN, 2.5, 0], read.Items[1].Columns["shadow_price"].ToArray());
    }

    [Fact]
    public void A_job_keeps_the_prices_and_writes_the_columns_in_one_order()
    {
        using var files = Depot.Files(Depot.On("T", "power_mw", "\"over\": \"day\", \"max\": 480"));
        var job = new Job(null!, Priced(files.Schedule()), null, 1, 0);

        var text = JsonSerializer.Serialize(job, Job.Json);

        Assert.Matches("charge_mw.*discharge_mw.*energy_mwh.*\"NaN\"", text);
        Assert.Equal(job.Fingerprint(), JsonSerializer.Deserialize<Job>(text, Job.Json)!.Fingerprint());
    }

    [Fact]
    public void A_replay_charges_a_soft_constraint_that_it_holds_and_refuses_one_that_it_changes()
    {
        using var held = Depot.Files(Depot.On("T", "power_mw", "\"max\": 25"), Soft("max"));
        using var changed = Depot.Files(Depot.On("H", "volume", "\"max\": 180"), Soft("max"));

        Assert.Equal(1272 + 420, Replay(held).Cost!.Mean.Value, 1e-6);
        var refusal = Assert.Throws<UnsupportedCaseException>(() => Replay(changed));
        Assert.Equal("K", Assert.Single(refusal.Problems).Item);

        static SimulationReport Replay(Scratch files) =>
            Simulator.Replay(
                files.Case(),
                files.Schedule(),
                new() { Samples = 2 },
                null,
                TestContext.Current.CancellationToken
            );
    }

    [Theory]
    [InlineData("{item: Col, quantity: power_mw}", "max: 1", "terms[1].item", "Did you mean 'Coal'?")]
    [InlineData("{item: Twin, quantity: power_mw}", "max: 1", "terms[1].item", "component: thermal_units")]
    [InlineData("{item: Coal, quantity: cost_per_h}", "max: 1", "terms[1].quantity", "Use power_mw, on or starts.")]
    [InlineData("{item: Coal, quantity: on, component: thermal}", "max: 1", "terms[1].component", "'thermal_units'")]
    [InlineData("{item: Coal, quantity: on, component: lines}", "max: 1", "terms[1].item", "but in thermal_units")]
    [InlineData("{item: Coal}", "max: 1", "terms[1].quantity", "is missing")]
    [InlineData("{quantity: on}", "max: 1", "terms[1].item", "is missing")]
    [InlineData("{item: Coal, quantity: on, factor: [1, 2]}", "max: 1", "terms[1].factor", "2 values for 4 periods")]
    [InlineData("", "max: 1", "terms", "is empty")]
    [InlineData("{item: Coal, quantity: on}", "min: -1, max: -2", "min", "-1 is above max, -2")]
    [InlineData("{item: Coal, quantity: on}", "max: [1, 2]", "max", "2 values for 4 periods")]
    [InlineData("{item: Coal, quantity: on}", "over: day, max: [1, 2, 3]", "max", "3 values for 2 days")]
    [InlineData("{item: Coal, quantity: on}", "over: week, mean: true, max: 1", "over", "'week' is not known")]
    [InlineData("{item: Coal, quantity: on}", "mean: true, max: 1", "mean", "needs a window")]
    [InlineData("{item: Coal, quantity: on}", "over: day, ramp_up_per_h: 1", "ramp_up_per_h", "by period")]
    public void A_bad_constraint_is_refused(string terms, string keys, string field, string message)
    {
        var error = Assert.Single(Read(terms, keys).Errors);

        Assert.Equal(("constraints", "K", field), (error.Component, error.Item, error.Field));
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("over: day", "limits nothing")]
    [InlineData("max: 1, initial_value: 0", "has no effect")]
    [InlineData("over: day, max: [{to: 1, value: 5}]", "changes within the window of periods 1 to 2")]
    public void A_constraint_that_can_hardly_be_meant_gives_a_warning(string keys, string message) =>
        Assert.Contains(message, Assert.Single(Read("{item: Coal, quantity: on}", keys).Warnings).Message);

    [Fact]
    public void Limits_by_window_are_spread_over_the_periods_and_written_back()
    {
        var @case = Read(
                "{item: Twin, quantity: power_mw, component: renewables, factor: -1}, {item: Coal, quantity: on}",
                "over: day, mean: true, min: [null, -3], max: [-1, null]"
            )
            .GetCaseOrThrow();

        var constraint = CaseReader.Parse(CaseWriter.ToYaml(@case), "case.yaml").GetCaseOrThrow().Constraints[0];

        Assert.Equal([double.NegativeInfinity, double.NegativeInfinity, -3, -3], constraint.Min.ToArray());
        Assert.Equal([-1, -1, double.PositiveInfinity, double.PositiveInfinity], constraint.Max.ToArray());
    }

    private static AuditReport Check(Scratch files) => Audit.Check(files.Case(), files.Schedule());

    private static string Soft(string limit) => $$"""{"name": "S", "limit": "{{limit}}", "penalty": 7}""";

    private static Schedule Priced(Schedule schedule)
    {
        var unpriced = schedule.Items[1];
        var priced = unpriced with { Columns = unpriced.Columns.Add("shadow_price", [double.NaN, double.NaN, 2.5, 0]) };
        return schedule with { Items = schedule.Items.SetItem(1, priced) };
    }

    private static CaseReadResult Read(string terms, string keys) =>
        CaseReader.Parse(
            $$"""
            format: 1
            periods: 4
            step_h: 12
            demand_mw: 1
            thermal_units: [{name: Coal, max_mw: 9, cost: 1}, {name: Twin, max_mw: 9, cost: 1}]
            renewables: [{name: Twin, available_mw: 1}]
            constraints: [{name: K, terms: [{{terms}}], {{keys}}}]
            """,
            "case.yaml"
        );
}
