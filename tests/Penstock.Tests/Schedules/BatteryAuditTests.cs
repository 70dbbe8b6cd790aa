using Penstock.Cases;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Tests.Schedules;

public sealed class BatteryAuditTests : IDisposable
{
    private readonly Scratch files = Depot.Files();

    public void Dispose() => files.Dispose();

    [Fact]
    public void The_derived_schedule_passes_at_its_derived_cost()
    {
        var report = Audit.Check(files.Case(), files.Schedule());

        Assert.Empty(report.Violations);
        Assert.Equal((72, 72 + 1200), (report.Costs.Battery, report.Costs.Operating));
    }

    [Theory]
    [InlineData("case.json", "\"max_charge_mw\": 10", "\"max_charge_mw\": 7", "battery_power", 1, 3)]
    [InlineData("case.json", "\"max_discharge_mw\": 5", "\"max_discharge_mw\": 1.5", "battery_power", 3, 0.5)]
    [InlineData("case.json", "\"max_energy_mwh\": 60", "\"max_energy_mwh\": 50", "energy", 1, 8)]
    [InlineData("case.json", "\"cost_per_mwh\": 3", "\"min_energy_mwh\": [0, 0, 14, 0]", "energy", 3, 4)]
    [InlineData("case.json", "\"cost_per_mwh\": 3", "\"min_final_energy_mwh\": 25", "final_energy", 4, 3)]
    [InlineData("case.json", "\"cost_per_mwh\": 3", "\"loss_per_h\": 0.5", "energy_balance", 1, 10 - 10.0 / 64)]
    [InlineData("batteries.csv", "2,Cell,0,0,58", "2,Cell,0,0,59", "energy_balance", 2, 1)]
    [InlineData("batteries.csv", "2,Cell,0,0,58", "2,Cell,2.5,1,58", "battery_mode", 2, 1)]
    [InlineData("batteries.csv", "2,Cell,0,0,58", "2,Cell,-1,0,58", "battery_power", 2, 1)]
    [InlineData("batteries.csv", "3,Cell,0,2,10", "3,Cell,0,1,34", "power_balance", 3, 1)]
    public void A_doctored_value_is_caught(
        string file,
        string old,
        string doctored,
        string rule,
        int period,
        double size
    )
    {
        files.Edit(file, old, doctored);

        var violation = Audit.Check(files.Case(), files.Schedule()).Violations.First(found => found.Rule == rule);

        Assert.Equal(period, violation.Period + 1);
        Assert.Equal(size, violation.Size, 1e-9);
    }

    // 4 MWh short for 12 hours, and 3 MWh short once, at 5 each.
    [Theory]
    [InlineData("min_energy_mwh", "[0, 0, 14, 0]", 240)]
    [InlineData("min_final_energy_mwh", "25", 15)]
    public void A_soft_limit_is_charged(string key, string limit, double penalty)
    {
        using var soft = Depot.Files(softLimits: $$"""{"name": "S", "limit": "{{key}}", "penalty": 5}""");
        soft.Edit("case.json", "\"cost_per_mwh\": 3", $"\"{key}\": {limit}");

        var report = Audit.Check(soft.Case(), soft.Schedule());

        Assert.Empty(report.Violations);
        Assert.Equal(penalty, report.Costs.Penalty, 1e-9);
        Assert.Equal(("batteries", "MWh"), (report.Breaches.Single().Component, report.Breaches.Single().Unit));
    }

    [Fact]
    public void A_schedule_must_have_each_battery_with_each_column()
    {
        var schedule = files.Schedule();
        var partial = schedule.Items[0] with { Columns = schedule.Items[0].Columns.Remove("energy_mwh") };

        Assert.Throws<ArgumentException>(() => Audit.Check(files.Case(), schedule with { Items = [] }));
        Assert.Throws<ArgumentException>(() => Audit.Check(files.Case(), schedule with { Items = [partial] }));
    }

    [Fact]
    public void Results_have_the_table_and_the_cost()
    {
        using var results = new Scratch();

        Depot.Write(results.Folder, files.Case(), files.Schedule());

        Assert.Equal(files.Read("batteries.csv"), results.Read("batteries.csv").ReplaceLineEndings("\n"));
        Assert.Contains("\"battery_cost\": 72", results.Read("summary.json"));
    }

    [Fact]
    public void A_replay_holds_the_power_and_its_cost()
    {
        var report = Simulator.Replay(
            files.Case(),
            files.Schedule(),
            new() { Samples = 4 },
            cancellation: TestContext.Current.CancellationToken
        );

        Assert.Equal(72 + 1200, report.Cost!.Mean.Value, 1e-6);
    }

    [Theory]
    [InlineData("charge_efficiency: 90", "charge_efficiency", "is above 1")]
    [InlineData("discharge_efficiency: 0", "discharge_efficiency", "above zero")]
    [InlineData("loss_per_h: 1", "loss_per_h", "below 1")]
    [InlineData("bus: Nowhere", "bus", "no bus")]
    [InlineData("initial_energy_mwh: 11", "initial_energy_mwh", "above max_energy_mwh")]
    [InlineData("min_energy_mwh: 1", "initial_energy_mwh", "below min_energy_mwh")]
    [InlineData("min_energy_mwh: 12", "min_energy_mwh", "above max_energy_mwh")]
    [InlineData("min_final_energy_mwh: 11", "min_final_energy_mwh", "above max_energy_mwh")]
    public void A_bad_battery_is_refused(string keys, string field, string message)
    {
        var error = Assert.Single(Read($"max_energy_mwh: 10, {keys}").Errors);

        Assert.Equal(("batteries", "Cell", field), (error.Component, error.Item, error.Field));
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void A_battery_needs_a_limit_on_its_energy_or_on_both_powers()
    {
        Assert.Equal("max_energy_mwh", Assert.Single(Read("max_charge_mw: 5").Errors).Field);
        Assert.Empty(Read("max_charge_mw: 5, max_discharge_mw: 5").Errors);
    }

    [Fact]
    public void Batteries_are_counted_in_the_plural() => Assert.Equal("2 batteries", Words.Count(2, "battery"));

    private static Penstock.Formats.CaseReadResult Read(string keys) =>
        Penstock.Formats.CaseReader.Parse(
            $"format: 1\nperiods: 2\ndemand_mw: 1\nbatteries: [{{name: Cell, {keys}}}]",
            "case.yaml"
        );
}
