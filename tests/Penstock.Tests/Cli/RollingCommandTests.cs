using Penstock.Formats;
using Penstock.Methods;
using Penstock.Rolling;

namespace Penstock.Tests.Cli;

public class RollingCommandTests
{
    private static string Day(string demand) =>
        $$$"""
            format: 1
            periods: 2
            units: {volume: m3, flow: m3/h}
            demand_mw: {{{demand}}}
            shortage_cost: 1000
            thermal_units:
              - {name: Coal, min_mw: 10, max_mw: 50, cost: [0, 10], startup_cost: 7, min_up_h: 5, initial: {on: false}}
              - {name: Sun, max_mw: 10, cost: 0}
            reservoirs:
              - {name: Upper, initial_volume: 60, max_spill: 0, downstream: Lower, travel_h: 4.5}
              - {name: Lower, initial_volume: 0, max_spill: 0, final_water_value: 1}
            hydro_plants: [{name: Dam, reservoir: Upper, units: [{discharge: [0, 1]}]}]
            """.ReplaceLineEndings("\n");

    // All 60 in Upper are turbined in period 2 of the first run, and half reach Lower in the last hour of the third.
    // Coal starts then too, and must stay on for 5 h.
    [Fact]
    public async Task Water_and_spells_reach_over_two_runs_into_a_third_without_the_earlier_cases()
    {
        using var files = new Scratch();
        var path = files.Write("case.yaml", Day("[0, 120]"));
        Assert.Equal(507, Total(await Run("solve", path, "--out", files["1"])), 1e-3);

        files.Write("case.yaml", Day("10"));
        Assert.Equal(200, Total(await Run("solve", path, "--from", files["1"], "--out", files["2"])), 1e-3);
        Assert.Equal(200 - 30, Total(await Run("solve", path, "--from", files["2"], "--out", files["2"])), 1e-3);

        var check = await Run("check", path, files["2"]);
        Assert.Equal(170, Total(check), 1e-3);
        Assert.Contains("the run was rolled", check.Error);
        Assert.Equal("feasible", (await Run("report", path, files["2"]))["status"]);
        Assert.Equal(
            170,
            (await Run("simulate", path, files["2"], "--samples", "10"))
                .Json.GetProperty("cost")
                .GetProperty("mean")
                .GetDouble(),
            1e-3
        );
        Assert.Contains(
            "start from different states",
            (await PenstockProcess.Run("compare", path, files["1"], files["2"])).Error
        );
    }

    [Fact]
    public async Task A_replanned_run_is_checked_against_the_rest_of_its_case()
    {
        using var files = new Scratch();
        var path = files.Write("case.yaml", Day("[70, 0]") + "\nstart: 2026-03-01T00:00Z");
        await Run("solve", path, "--out", files["1"], "--no-report");
        files.Edit("case.yaml", "[70, 0]", "[70, 40]");
        files.Edit("case.yaml", "initial_volume: 60", "initial_volume: 1000");

        // Period 1 took all the water, whatever the case now says, so Coal has to start and give 30.
        var rest = await Run("solve", path, "--from", files["1"], "--replan", "2", "--out", files["2"], "--no-report");

        Assert.Equal(1, rest.Json.GetProperty("periods").GetInt32());
        Assert.Equal(307, Total(rest), 1e-3);
        files.Edit("2/start.json", "\"generator\": ", "\"generator\":");
        Assert.Equal(Total(rest), Total(await Run("check", path, files["2"])), 1e-6);

        files.Edit("2/start.json", "Coal", "Coke");
        Assert.Contains("rolled without 'Coal'", (await PenstockProcess.Run("check", path, files["2"])).Error);

        files.Edit("case.yaml", "03-01", "03-02");
        Assert.Contains(
            "rolled from a case with other periods, times or units",
            (await PenstockProcess.Run("check", path, files["2"])).Error
        );

        files.Edit("2/start.json", "\"step_h\": [1]", "\"step_h\": [\"one\"]");
        var damaged = await PenstockProcess.Run("check", path, files["2"]);
        Assert.Equal(2, damaged.Status);
        Assert.Contains("start.json: step_h[0]", damaged.Error);
    }

    // Period 1 takes all the water. Coal starts in period 2 and gives 30, and must stay on in the next run, at 10.
    [Fact]
    public async Task What_the_library_rolled_and_wrote_is_checked_and_rolled_by_the_command()
    {
        using var files = new Scratch();
        var (path, token) = (files.Write("case.yaml", Day("[70, 40]")), TestContext.Current.CancellationToken);
        var morning = CaseReader.Parse(Day("[70, 0]")).GetCaseOrThrow();
        var rest = RollingHorizon
            .Replan(
                CaseReader.Read(path).GetCaseOrThrow(),
                morning,
                Scheduler.Solve(morning, cancellation: token).Schedule!,
                1
            )
            .Case!;

        ResultFolder.Write(files["1"], rest, Scheduler.Solve(rest, cancellation: token));

        Assert.Equal(307, Total(await Run("check", path, files["1"])), 1e-3);
        Assert.Equal(
            200,
            Total(
                await Run(
                    "solve",
                    files.Write("next.yaml", Day("10")),
                    "--from",
                    files["1"],
                    "--out",
                    files["2"],
                    "--no-report"
                )
            ),
            1e-3
        );
    }

    [Theory]
    [InlineData("--at 2", "needs earlier results")]
    [InlineData("--from x --at 2 --replan 2", "Keep one")]
    [InlineData("--from x --replan 0", "the number of a period")]
    [InlineData("--from no-such-folder", "no such folder")]
    public async Task A_wrong_request_is_refused(string flags, string message)
    {
        using var files = new Scratch();

        var outcome = await PenstockProcess.Run([
            "solve",
            files.Write("case.yaml", Day("10")),
            "--out",
            files["out"],
            .. flags.Split(' '),
        ]);

        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
    }

    private static double Total(Outcome outcome) => outcome.Json.GetProperty("total_cost").GetDouble();

    private static async Task<Outcome> Run(params string[] arguments)
    {
        var outcome = await PenstockProcess.Run([.. arguments, "--json"]);
        Assert.True(outcome.Status == 0, outcome.Error);
        return outcome;
    }
}
