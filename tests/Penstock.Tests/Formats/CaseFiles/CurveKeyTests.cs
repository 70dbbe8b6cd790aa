using Penstock.Cases;
using Penstock.Formats;
using Penstock.Physics;

namespace Penstock.Tests.Formats.CaseFiles;

/// <summary>Levels and efficiencies as tables in a case file.</summary>
public class CurveKeyTests
{
    private const string Levels = "{points: [[0, 100], [10, 110], [30, 114]]}";
    private const string Grid = "{points: [[20, 100, 0.8], [60, 100, 0.9], [20, 120, 0.7], [60, 120, 0.94]]}";

    [Theory]
    [InlineData(-2, 98)]
    [InlineData(4, 104)]
    [InlineData(10, 110)]
    [InlineData(25, 113)]
    [InlineData(40, 116)]
    public void Levels_follow_straight_lines_through_points_in_any_order(double volume, double level) =>
        Assert.Equal(
            level,
            Read(forebay: "{points: [[30, 114], [0, 100], [10, 110], [0, 100]]}")
                .GetCaseOrThrow()
                .Reservoirs[0]
                .ForebayM.At(volume),
            1e-12
        );

    // At 30 m³/s the two heads give 0.825 and 0.76.
    [Theory]
    [InlineData(Grid, 30, 105, 0.80875)]
    [InlineData(Grid, 30, 90, 0.825)]
    [InlineData(Grid, 70, 110, 0.92)]
    [InlineData(Grid, 5, 130, 0.7)]
    [InlineData("{points: [[60, 120, 94], [20, 100, 80], [20, 120, 70], [60, 100, 90]]}", 30, 105, 0.80875)]
    [InlineData(
        "{points: [[20, 100, 0.8], [60, 100, 0.9], [20, 120, 0.7], [40, 120, 0.9], [50, 120, 0.8]]}",
        55,
        110,
        0.84375
    )]
    [InlineData("{points: [[0, 0], [20, 80], [60, 90]]}", 30, 7, 0.825)]
    public void Efficiencies_are_interpolated_and_held_at_the_edges(
        string efficiency,
        double flow,
        double head,
        double expected
    ) => Assert.Equal(expected, Model(Read(efficiency: efficiency)).At(flow, head).Efficiency, 1e-12);

    // h = 114 − 0.01·30² = 105 m, so P = 0.00981 · 0.80875 · 105 · 30.
    [Fact]
    public void The_table_is_entered_with_the_net_head() =>
        Assert.Equal(24.991588125, Model(Read(efficiency: $"{Grid}, head_loss: 0.01")).At(30, 114).PowerMW, 1e-9);

    [Fact]
    public void Flows_are_in_the_unit_of_the_case()
    {
        var read = Read(top: "units: {flow: cfs}");

        Assert.Empty(read.Warnings);
        Assert.Equal(0.825, Model(read).At(30 * 0.028316846592, 100).Efficiency, 1e-12);
    }

    [Fact]
    public void Tables_come_from_files_as_they_are_saved()
    {
        using var files = new Scratch();
        files.Write("levels.csv", "Survey\n\nLevel;Volume\nm;hm3\n114,5;30\n110;10\n100;0\n");
        files.Write("hill.csv", "head\tflow\teta\n100\t20\t80%\n100\t60\t90%\n120\t20\t70%\n120\t60\t94%\n");

        var read = CaseReader.Read(
            files.Write(
                "case.yaml",
                Text(
                    "{points: {file: levels.csv, columns: [volume, level]}}",
                    "0",
                    "{points: {file: hill.csv, columns: [flow, head, eta]}}",
                    ""
                )
            )
        );

        Assert.Equal(112.25, read.GetCaseOrThrow().Reservoirs[0].ForebayM.At(20), 1e-12);
        Assert.Equal(0.80875, Model(read).At(30, 105).Efficiency, 1e-12);
    }

    [Fact]
    public void A_bad_point_in_a_file_is_located_at_its_row()
    {
        using var files = new Scratch();
        files.Write("levels.csv", "volume,level\n0,100\n10,110\n30,104\n");

        var error = Assert.Single(
            CaseReader
                .Read(
                    files.Write(
                        "case.yaml",
                        Text("{points: {file: levels.csv, columns: [volume, level]}}", "0", Grid, "")
                    )
                )
                .Errors
        );

        Assert.Equal((files["levels.csv"], 4, "forebay_m.points[3]"), (error.File, error.Line, error.Field));
    }

    [Theory]
    [InlineData("{points: []}", "forebay_m.points", "two or more volumes")]
    [InlineData("{points: [[1, 100], [1, 100]]}", "forebay_m.points", "two or more volumes")]
    [InlineData(
        "{points: [[0, 100], [9, 101], [9, 102]]}",
        "forebay_m.points[3]",
        "the volume 9 has two levels, 101 m and 102 m"
    )]
    [InlineData("{points: [[0, 100], [9, 99]]}", "forebay_m.points[2]", "falls from 100 m to 99 m")]
    [InlineData("{points: [[0, 100], [9]]}", "forebay_m.points[2]", "expected [volume, level]")]
    [InlineData("{points: [[0, 100], [9, high]]}", "forebay_m.points[2][2]", "not a number")]
    [InlineData("{}", "forebay_m.points", "is missing")]
    [InlineData("[[0, 100], [30, 110]]", "forebay_m", "{points: ")]
    public void A_bad_table_of_levels_gives_one_error(string forebay, string field, string message) =>
        AssertOne(Read(forebay: forebay).Errors, field, message);

    [Theory]
    [InlineData("{points: [[20, 0.9]]}", "", "two or more flows")]
    [InlineData("{points: [[20, 0.8], [60, 90]]}", "[2]", "90 is above 1")]
    [InlineData("{points: [[20, 12], [60, 31]]}", "[1]", "12 is above 1")]
    [InlineData("{points: [[20, 0], [60, 0]]}", "", "every efficiency is 0")]
    [InlineData("{points: [[20, 0.8], [60, -0.9]]}", "[2]", "must not be negative")]
    [InlineData("{points: [[20, 80], [60, 90], [70, high]]}", "[3][2]", "not a number")]
    [InlineData("{points: [[20, 0.8], [60, 0.9], [20, 0.7]]}", "[3]", "the flow 20 has two efficiencies, 0.8 and 0.7")]
    [InlineData("{points: [[20, 0.8], [60, 100, 0.9]]}", "[2]", "like the points before")]
    [InlineData("{points: [[20, 100, 0.8], [60, 100, 0.9], [40, 107, 0.9]]}", "[3]", "penstock fit")]
    public void A_bad_table_of_efficiencies_gives_one_error(string efficiency, string position, string message) =>
        AssertOne(Read(efficiency: efficiency).Errors, $"units[1].efficiency.points{position}", message);

    [Theory]
    [InlineData("{points: [[0, 100], [20, 110]]}", "0", Grid, "forebay_m", "the reservoir may hold 30")]
    [InlineData(Levels, "{points: [[0, 0], [50, 1]]}", Grid, "tailrace_m", "the units may take 60")]
    [InlineData(Levels, "0", "{points: [[30, 0.8], [60, 0.9]]}", "units[1].efficiency", "has flows from 30 to 60 m3/s")]
    [InlineData(Levels, "70", Grid, "forebay_m", "a head of 40 m")]
    public void A_table_that_ends_too_soon_gives_a_warning(
        string forebay,
        string tailrace,
        string efficiency,
        string field,
        string message
    ) => AssertOne(Read(forebay, tailrace, efficiency).Warnings, field, message);

    private static void AssertOne(IEnumerable<InputProblem> problems, string field, string message)
    {
        var problem = Assert.Single(problems);
        Assert.Equal(field, problem.Field);
        Assert.Contains(message, problem.Message);
    }

    private static HeadModel Model(CaseReadResult read) =>
        (HeadModel)read.GetCaseOrThrow().HydroPlants[0].Units[0].Production;

    private static CaseReadResult Read(
        string forebay = Levels,
        string tailrace = "0",
        string efficiency = Grid,
        string top = ""
    ) => CaseReader.Parse(Text(forebay, tailrace, efficiency, top));

    private static string Text(string forebay, string tailrace, string efficiency, string top) =>
        $$"""
            format: 1
            periods: 1
            demand_mw: 10
            {{top}}
            reservoirs: [{name: R, initial_volume: 10, max_volume: 30, forebay_m: {{forebay}}, tailrace_m: {{tailrace}} }]
            hydro_plants: [{name: H, reservoir: R, units: [{min_flow: 20, max_flow: 60, efficiency: {{efficiency}} }]}]
            """;
}
