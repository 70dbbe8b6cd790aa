using Penstock.Cases;
using Penstock.Formats;
using Penstock.Rolling;
using Penstock.Schedules;

namespace Penstock.Tests.Rolling;

/// <summary>Batteries and constraints, rolled from <see cref="Depot"/>, where T gives 120, 0, 360, 120 MWh.</summary>
public sealed class CarriedItemTests
{
    private const string Daily = "\"over\": \"day\", \"max\": 480";

    [Theory]
    [InlineData(0, 10)]
    [InlineData(1, 58)]
    [InlineData(3, 10)]
    public void A_battery_starts_with_the_energy_that_was_left(int period, double energyMWh)
    {
        using var files = Saved("");

        var rolled = ResultFolder.Replan(files.Folder, files.Case(), period);

        Assert.Equal(energyMWh, rolled.Case!.Batteries[0].InitialEnergyMWh);
        Assert.Empty(Audit.Check(rolled.Case, rolled.WarmStart!).Violations);
    }

    [Fact]
    public void A_battery_may_be_left_outside_its_new_limits()
    {
        using var files = Saved("");
        files.Edit("case.json", "\"max_energy_mwh\": 60", "\"max_energy_mwh\": 15");

        var rolled = ResultFolder.Continue(files.Folder, files.Case());

        Assert.Equal(22, rolled.Case!.Batteries[0].InitialEnergyMWh);
        Assert.Contains("was left at 22 MWh", Assert.Single(rolled.Warnings).Message);
    }

    // Re-planned once and twice, the rest of a schedule has the values of the whole.
    [Theory]
    [InlineData("T", "power_mw", Daily, "")]
    [InlineData("T", "power_mw", Daily, "2026-05-01T12:00:00+02:00")]
    [InlineData("T", "power_mw", "\"over\": \"day\", \"mean\": true", "2026-05-01T15:00:00+02:00")]
    [InlineData("T", "starts", "\"over\": \"horizon\"", "")]
    [InlineData("H", "starts", "\"over\": \"day\"", "")]
    [InlineData("H", "inflow", "\"over\": \"horizon\", \"mean\": true", "2026-05-01T12:00:00+02:00")]
    [InlineData("Cell", "charge_mw", "\"over\": \"horizon\"", "")]
    public void A_window_remembers_the_periods_left_out(string item, string quantity, string keys, string start)
    {
        for (var period = 0; period < 3; period++)
        {
            using var files = Saved(Depot.On(item, quantity, keys), start);
            var whole = Values(files.Case(), files.Schedule());

            foreach (var first in new[] { period, period + 1 })
            {
                var rolled = ResultFolder.Replan(files.Folder, files.Case(), first);
                Assert.Empty(rolled.Errors);
                Depot.Write(files.Folder, rolled.Case!, rolled.WarmStart!);

                var saved = SavedRun.Read(files.Folder, files.Case());
                Assert.Equal(whole[first..], Values(saved.Case!, saved.Schedule!));
            }
        }
    }

    [Fact]
    public void A_continued_run_finishes_the_day_with_the_factors_that_it_was_begun_with()
    {
        using var files = Saved(Depot.On("T", "power_mw", Daily).Replace("\"}]", "\", \"factor\": [1, 1, 1, 2]}]"));

        var next = ResultFolder.Continue(files.Folder, files.Case()).Case!;

        Assert.Equal((240, 12), (next.Constraints[0].SumBefore, next.Constraints[0].HoursBefore));
        Assert.Equal([(0, 1), (2, 3)], next.Constraints[0].Windows(next));
    }

    [Theory]
    [InlineData("2026-05-01T00:00:00Z", "2026-05-02T12:00:00Z", 120, 12)]
    [InlineData("2026-05-01T12:00:00Z", "2026-05-03T00:00:00Z", 0, 0)]
    [InlineData("2026-05-01T06:00:00Z", "2026-05-02T06:00:00Z", 0, 0)]
    public void A_new_constraint_counts_the_periods_that_began_today(
        string start,
        string next,
        double sum,
        double hours
    )
    {
        using var files = Saved("", start);
        using var later = Dated(Depot.Files(Depot.On("T", "power_mw", Daily)), next);

        var constraint = ResultFolder.Continue(files.Folder, later.Case()).Case!.Constraints[0];

        Assert.Equal((sum, hours), (constraint.SumBefore, constraint.HoursBefore));
    }

    // Periods begin at 0, 10, 20, 30, 40 and 50 h. The fourth is the first of its day, six hours into it.
    [Fact]
    public void Undated_days_keep_their_edges_when_a_period_crosses_one()
    {
        var @case = CaseReader
            .Parse(
                """
                {format: 1, periods: 6, step_h: 10, shortage_cost: 1, demand_mw: 1,
                 constraints: [{name: K, terms: [{item: system, quantity: shortage_mw}], over: day, max: 99}]}
                """,
                "case.yaml"
            )
            .GetCaseOrThrow();
        var schedule = new Schedule { Buses = [new("system", [1, 1, 1, 1, 1, 1])] };

        var rolled = RollingHorizon.Replan(@case, @case, schedule, 4);

        Assert.Equal([20, 10], Values(rolled.Case!, rolled.WarmStart!));
    }

    [Fact]
    public void A_horizon_is_the_next_case_s_own_and_a_ramp_starts_from_the_edited_tables()
    {
        var ramp = Depot.On("T", "power_mw", "\"ramp_up_per_h\": 9").Replace("\"K\"", "\"R\"");
        using var files = Saved($"{Depot.On("T", "power_mw", "\"over\": \"horizon\", \"max\": 600")}, {ramp}");
        files.Edit("thermal.csv", "4,T,1,10", "4,T,1,13");

        var next = ResultFolder.Continue(files.Folder, files.Case()).Case!;

        Assert.Equal(0, next.Constraints[0].SumBefore);
        Assert.Equal(13, next.Constraints[1].InitialValue);
    }

    [Theory]
    [InlineData(Daily)]
    [InlineData("\"over\": \"horizon\", \"max\": 600")]
    public void A_window_whose_beginning_is_not_known_is_refused(string keys)
    {
        using var files = Saved("");
        var noon = ResultFolder.Replan(files.Folder, files.Case(), 1);
        Depot.Write(files.Folder, noon.Case!, noon.WarmStart!);
        using var limited = Depot.Files(Depot.On("T", "power_mw", keys));

        var error = Assert.Single(ResultFolder.Replan(files.Folder, limited.Case(), 2).Errors);

        Assert.Contains("the first 6 h of the window", error.Message);
    }

    [Theory]
    [InlineData("\"energy_mwh\"", "\"energy\"")]
    [InlineData("\"component\":\"batteries\"", "\"component\":\"cells\"")]
    [InlineData("\"weights\":[1]", "\"weights\":[1,2]")]
    [InlineData("\"hours_before\":0", "\"hours_before\":-1")]
    public void A_damaged_start_is_refused(string old, string damaged)
    {
        using var files = Saved(Depot.On("T", "power_mw", Daily));
        files.Edit("start.json", old, damaged);

        var error = Assert.Single(ResultFolder.Continue(files.Folder, files.Case()).Errors);

        Assert.Equal(files["start.json"], error.File);
    }

    private static Scratch Saved(string constraints, string start = "")
    {
        var files = Dated(Depot.Files(constraints), start);
        Depot.Write(files.Folder, files.Case(), files.Schedule());
        return files;
    }

    private static Scratch Dated(Scratch files, string start)
    {
        if (start != "")
            files.Edit("case.json", "\"periods\"", $"\"start\": \"{start}\", \"periods\"");
        return files;
    }

    private static double[] Values(Case @case, Schedule schedule) =>
        Audit.Check(@case, schedule).Derived.Values.Single();
}
