using System.Text;
using Penstock.Formats;

namespace Penstock.Tests.Formats.Tables;

public sealed class SeriesTableTests : IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("period,demand\n1,980.5\n2,1234\n3,-7\n")]
    [InlineData("period,demand\n,[MW]\n1,980.5\n2,1234\n3,-7\n")]
    [InlineData("demand\n980.5\n1234\n-7")]
    [InlineData("demand\r980,5\r1234\r-7\r")]
    [InlineData("\uFEFFDemand\r\n\r\nExported;today\r\n Period ; DEMAND \r\n1; 980,5\r\n;\r\n2;1.234,0\r\n3;-7\r\n")]
    [InlineData("North, by hour, in MW\nperiod\tdemand\tother, too\n3\t\u22127\t1\n1\t980,5\t1\n2\t1\u00A0234\t1\n")]
    [InlineData("sep=|\nperiod|demand\n1|9.805e2\n2|1'234\n3|-700%\n")]
    [InlineData("period,demand,sd\n1,980.5,0.5\n2,\"1,234\",0.5\n3, \"-7\",0.5\n")]
    [InlineData(",demand,longer\n0,980.5,1\n1,1234,1\n2,-7,1\n3,,1\n")]
    public void A_table_may_be_saved_in_many_ways(string table) => Assert.Equal([980.5, 1234, -7], Demand(Read(table)));

    [Theory]
    [InlineData("period;demand\n1;1,234\n2;5\n3;6\n", "decimal_mark: comma", 1.234)]
    [InlineData("period;demand\n1;1,234\n2;5\n3;6\n", "decimal_mark: point", 1234)]
    [InlineData("period;demand\n1;1.234\n2;5\n3;6\n", "decimal_mark: comma", 1234)]
    [InlineData("period,demand\n1,\"1,234\"\n2,5\n3,6\n", "decimal_mark: point", 1234)]
    [InlineData("period,demand\n1,1.234\n2,\"5,5\"\n3,6\n", "decimal_mark: point", double.NaN)]
    public void An_ambiguous_number_needs_the_setting_that_its_error_names(string table, string setting, double first)
    {
        var error = Assert.Single(Read(table).Errors);

        Assert.Equal((files["d.csv"], 2, "B2", "demand_mw[1]"), (error.File, error.Line, error.Cell, error.Field));
        Assert.Contains("ambiguous", error.Message);
        Assert.Contains(setting, error.Message);
        if (double.IsNaN(first))
            Assert.Contains("contradicts", Assert.Single(Read(table, top: setting).Errors).Message);
        else
            Assert.Equal(
                [first, first],
                [Demand(Read(table, top: setting))[0], Demand(Read(table, beside: setting))[0]]
            );
    }

    [Theory]
    [InlineData("period,load\n1,1\n", 1, "no column 'demand'. Choose from period or load")]
    [InlineData("demand,Demand,demand\n1,1,1\n", 1, "two columns")]
    [InlineData("period,demand\n1,1\n2,2\n", 1, "2 rows for 3 periods")]
    [InlineData("period,demand\n1,1\n2,\n3,3\n", 3, "is empty")]
    [InlineData("period,demand\n1,1\n2,2,5\n3,3\n", 3, "without a name")]
    [InlineData("period,demand\n1,1\n2,2 MW\n3,3\n", 3, "not a number")]
    [InlineData("period,demand\n1,1\n1,2\n3,3\n", 3, "duplicate of row 2")]
    [InlineData("period,demand\n1,1\n2,1e30\n3,3\n", 3, "too large")]
    [InlineData("demand,note\n1,\n2,\n3,\"oh\n4,\n", 4, "never closed")]
    [InlineData("date,demand\n2026-01-03,1\n2026-01-02,2\n2026-01-01,3\n", 1, "Give the case a start")]
    public void A_fault_gets_one_error_at_its_row(string table, int line, string message)
    {
        var error = Assert.Single(Read(table).Errors);

        Assert.Equal((files["d.csv"], line), (error.File, error.Line));
        Assert.StartsWith("demand_mw", error.Field);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void A_missing_file_is_reported_once_where_it_is_named()
    {
        var error = Assert.Single(
            CaseReader
                .Read(
                    files.Write(
                        "a.yaml",
                        "format: 1\nperiods: 3\ndemand_mw: {file: x.csv, column: a}\nreserve_mw: {file: x.csv, column: b}"
                    )
                )
                .Errors
        );

        Assert.Equal($"{files["a.yaml"]}:3: demand_mw: {files["x.csv"]}: there is no such file.", error.ToString());
    }

    [Theory]
    [InlineData("utf-16", "S\u00E3o", "", 0)]
    [InlineData("utf-8", "Sa\u0303o", "", 0)]
    [InlineData("windows-1252", "S\u00E3o", "", 1)]
    [InlineData("windows-1252", "S\u00E3o", "encoding: cp1252", 0)]
    public void Accents_match_in_any_encoding(string encoding, string heading, string setting, int warnings)
    {
        Directory.CreateDirectory(files["dados"]);
        File.WriteAllBytes(
            files["dados/vaza\u0303o.csv"],
            TextFile.CodePage(encoding)!.GetBytes($"period;{heading}\n1;1,5\n")
        );

        var read = CaseReader.Read(
            files.Write(
                "a.yaml",
                $"format: 1\nperiods: 1\n{setting}\ndemand_mw: {{file: dados\\vaz\u00E3o.csv, column: S\u00C3O}}"
            )
        );

        Assert.Equal([1.5], Demand(read));
        Assert.Equal(
            warnings,
            read.Warnings.Count(warning =>
                warning.Message.Contains("'S\u00E3o'") && warning.Message.Contains("encoding:")
            )
        );
        Assert.Equal([1.5], Demand(CaseReader.Parse(read.Source!)));
    }

    [Fact]
    public void A_stray_byte_in_utf8_is_not_taken_for_a_code_page()
    {
        File.WriteAllBytes(files["a.yaml"], [.. "format: 1\nname: S\u00E3o Sim\u00E3o\ndescription: "u8, 0xE9]);

        Assert.EndsWith(
            "a.yaml:3: the text is not valid UTF-8. Save the file as UTF-8.",
            Assert.Single(CaseReader.Read(files["a.yaml"]).Errors).ToString()
        );
    }

    [Fact]
    public void A_case_may_state_its_own_code_page()
    {
        File.WriteAllBytes(
            files["a.yaml"],
            [
                .. Encoding.ASCII.GetBytes(
                    "format: 1\nperiods: 1\ndemand_mw: 1\nthermal_units: [{name: G, cost: 1}]\nencoding: windows-1250\nname: W"
                ),
                0xB3,
                .. Encoding.ASCII.GetBytes("oc"),
                0xB3,
                .. Encoding.ASCII.GetBytes("awek"),
            ]
        );

        var read = CaseReader.Read(files["a.yaml"]);

        Assert.Equal("W\u0142oc\u0142awek", read.GetCaseOrThrow().Name);
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void The_parameters_of_a_distribution_may_be_columns()
    {
        files.Write("d.csv", "mean,sd\n4,1\n6,2\n");

        var @case = CaseReader
            .Read(
                files.Write(
                    "a.yaml",
                    """
                    format: 1
                    periods: 2
                    reservoirs:
                      - {name: A, initial_volume: 1, inflow: {file: d.csv, column: sd}, past_release: {file: d.csv, column: mean}, downstream: B}
                      - {name: B, initial_volume: 1, inflow: {distribution: normal, mean: {file: d.csv, column: mean}, sd: 1}}
                      - {name: C, initial_volume: 1, inflow: {ensemble: {file: d.csv}}}
                    """
                )
            )
            .GetCaseOrThrow();

        Assert.Equal(
            [
                [1, 2],
                [4, 6],
                [2.5, 4],
            ],
            @case.Reservoirs.Select(reservoir => reservoir.Inflow.ToArray())
        );
        Assert.Equal([4.0, 6], @case.Reservoirs[0].PastRelease);
    }

    private static double[] Demand(CaseReadResult read) => [.. read.GetCaseOrThrow().Buses[0].DemandMW];

    private CaseReadResult Read(string table, string top = "", string beside = "")
    {
        files.Write("d.csv", table);
        return CaseReader.Read(
            files.Write("a.yaml", $"format: 1\nperiods: 3\n{top}\ndemand_mw: {{file: d.csv, column: demand, {beside}}}")
        );
    }
}
