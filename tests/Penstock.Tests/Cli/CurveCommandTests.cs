using System.Globalization;
using Penstock.Formats;
using Penstock.Physics;

namespace Penstock.Tests.Cli;

/// <summary><c>penstock fit</c>, and the other commands on a case with measured tables.</summary>
public class CurveCommandTests
{
    // The grid of HillFitTests: 0.8, with 0.89 at its centre.
    private static readonly (double Q, double H, double Eta)[] Bump =
    [
        .. Enumerable.Range(0, 9).Select(k => (30.0 + 10 * (k % 3), 50.0 + 5 * (k / 3), k == 4 ? 0.89 : 0.8)),
    ];

    [Fact]
    public async Task Fit_reports_its_errors_and_its_range()
    {
        using var files = new Scratch();

        var json = (
            await PenstockProcess.Run(
                "fit",
                files.Write("points.csv", Rows("flow,head,efficiency", p => $"{p.Q},{p.H},{p.Eta}")),
                "--json"
            )
        ).Json;

        double[] expected = [9, 30, 50, 50, 60, 0.02, 0.04, 0.00981 * 0.04 * 40 * 55];
        Assert.Equal(
            expected,
            "points min_flow max_flow min_head_m max_head_m rms_error max_error max_error_mw"
                .Split(' ')
                .Select(key => json.GetProperty(key).GetDouble()),
            (a, b) => Math.Abs(a - b) < 1e-6
        );
        Assert.Equal(6, json.GetProperty("worst").GetProperty("line").GetInt32());
    }

    [Fact]
    public async Task The_first_line_goes_into_a_case()
    {
        using var files = new Scratch();
        var outcome = await PenstockProcess.Run(
            "fit",
            files.Write("points.csv", Rows("Q,H,P", p => $"{p.Q},{p.H},{0.00981 * p.Eta * p.Q * p.H}"))
        );

        var @case = CaseReader
            .Parse(
                $$"""
                format: 1
                periods: 1
                reservoirs: [{name: R, initial_volume: 1, forebay_m: 55}]
                hydro_plants: [{name: H, reservoir: R, units: [{ {{outcome.Output.Split('\n')[0].Trim()}} }]}]
                """
            )
            .GetCaseOrThrow();

        Assert.Equal(0.85, ((HillCurve)@case.HydroPlants[0].Units[0].Production).At(40.0, 55.0).Efficiency, 1e-8);
    }

    [Theory]
    [InlineData("Index test;2019;unit 2;synthetic\n\nNet head (m);Discharge [m³/s];Efficiency (%)", null)]
    [InlineData("net_head_m;flow_m3s;eta\nm;m3/s;%", null)]
    [InlineData("Fallhöhe;Durchfluss;Wirkungsgrad", "Durchfluss")]
    public void Points_are_read_as_they_are_saved(string header, string? flow)
    {
        using var files = new Scratch();
        var path = files.Write("points.csv", Rows(header, p => $"{p.H};{p.Q};{100 * p.Eta:F1}").Replace('.', ','));

        var file = new HillPointsFile(
            path,
            flow is null ? new() : new(Flow: flow, Head: "fallhöhe", Efficiency: "Wirkungsgrad")
        );

        Assert.Empty(file.Errors);
        Assert.Equal(Bump.Select(p => new EfficiencyPoint(p.Q, p.H, p.Eta)), file.Points.Select(row => row.Point));
    }

    [Theory]
    [InlineData("flow,gross head,efficiency\n30,50,0.9", "Name it with --head")]
    [InlineData("flow,head\n30,50", "--efficiency or --power")]
    [InlineData("flow (cfs),head,efficiency\n30,50,0.9", "the flow is in cfs")]
    [InlineData("flow,head,power\n30,50,13000", "would be an efficiency of 883.5")]
    [InlineData("flow,head,efficiency\n30,50,0.9\n40,50,91", "91 is above 1")]
    [InlineData("flow,head,efficiency\n30,,0.9", "the cell is empty")]
    [InlineData("flow;head;efficiency\n1,234;50;90", "--decimal-mark")]
    public void A_bad_file_of_points_gives_one_error(string text, string message)
    {
        using var files = new Scratch();

        Assert.Contains(
            message,
            Assert.Single(new HillPointsFile(files.Write("points.csv", text), new()).Errors).Message
        );
    }

    [Fact]
    public async Task Too_few_points_are_bad_input()
    {
        using var files = new Scratch();

        var outcome = await PenstockProcess.Run(
            "fit",
            files.Write("points.csv", "flow,head,efficiency\n30,50,0.9\n"),
            "--json"
        );

        Assert.Equal((2, "invalid"), (outcome.Status, outcome.Json.GetProperty("status").GetString()));
        Assert.Contains("at least six different points, but there is 1", outcome.Error);
    }

    [Fact]
    public async Task The_example_is_solved_drawn_replayed_and_planned_again()
    {
        using var files = new Scratch();
        var example = Path.Combine(Repository.Root, "examples", "measured-curves", "case.yaml");

        var solved = await PenstockProcess.Run("solve", example, "--out", files["day"], "--json");
        var replayed = await PenstockProcess.Run("simulate", example, files["day"], "--samples", "2", "--json");
        var later = await PenstockProcess.Run(
            "solve",
            example,
            "--from",
            files["day"],
            "--replan",
            "9",
            "--out",
            files["evening"],
            "--json"
        );

        Assert.Equal((0, 0, 0), (solved.Status, replayed.Status, later.Status));
        Assert.Equal("optimal", solved.Json.GetProperty("status").GetString());
        Assert.Contains("hill curve", files.Read("day/report.html"));

        // Nothing is random, so the replay costs what the schedule does.
        Assert.Equal(
            solved.Json.GetProperty("total_cost").GetDouble(),
            replayed.Json.GetProperty("cost").GetProperty("mean").GetDouble(),
            1.0
        );
    }

    private static string Rows(string header, Func<(double Q, double H, double Eta), FormattableString> row) =>
        string.Join('\n', Bump.Select(point => row(point).ToString(CultureInfo.InvariantCulture)).Prepend(header));
}
