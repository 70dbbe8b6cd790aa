using System.Text;
using Penstock.Cases;
using Penstock.Formats;

namespace Penstock.Tests.Formats.CaseFiles;

public class CaseSyntaxTests
{
    private const string Start = "format: 1\nperiods: 2\ndemand_mw: 5\n";

    [Theory]
    [InlineData("on: yes", true)]
    [InlineData("true: On", true)]
    [InlineData("'on': TRUE", true)]
    [InlineData("on: off", false)]
    [InlineData("true: no", false)]
    public void Booleans_are_read_as_in_both_versions_of_yaml(string state, bool on) =>
        Assert.Equal(
            on,
            Parse($"thermal_units: [{{name: T, cost: 1, initial: {{{state}}}}}]").ThermalUnits[0].Initial!.On
        );

    [Fact]
    public void Names_stay_as_written() =>
        Assert.Equal(
            ["007", "1e3", "no", "1.50"],
            Parse(
                "thermal_units: [{name: 007, cost: 1}, {name: 1e3, cost: 1}, {name: no, cost: 1}, {name: 1.50, cost: 1}]"
            )
                .ThermalUnits.Select(unit => unit.Name)
        );

    [Fact]
    public void Exponents_need_neither_point_nor_sign() =>
        Assert.Equal([1_000_000, 0.25], Parse("reserve_mw: [1e6, +.25]").ReserveMW);

    [Fact]
    public void Own_keys_win_over_merged_ones_and_earlier_sources_over_later()
    {
        var units = Parse(
            """
            thermal_units:
              - &a {name: A, cost: &cost [1, 2], min_mw: 1, max_mw: 10}
              - &b {name: B, cost: *cost, max_mw: 20, min_up_h: 4}
              - {<<: [*a, *b], name: C, min_mw: 3}
            """
        ).ThermalUnits;

        Assert.Equal(
            ("C", 3.0, 10.0, 4.0, 7.0),
            (units[2].Name, units[2].MinMW, units[2].MaxMW, units[2].MinUpH, units[1].Cost.PerHour(3))
        );
    }

    [Fact]
    public void The_only_bus_need_not_be_named() =>
        Assert.Equal(
            "Hub",
            CaseReader
                .Parse("{format: 1, periods: 1, buses: [{name: Hub}], renewables: [{name: W, available_mw: 1}]}")
                .GetCaseOrThrow()
                .Renewables[0]
                .Bus
        );

    [Fact]
    public void Top_level_demand_is_reported_at_the_top_level()
    {
        var error = Assert.Single(CaseReader.Parse("format: 1\nperiods: 2\ndemand_mw: [5]", "a.yaml").Errors);

        Assert.StartsWith("a.yaml:3: demand_mw: has 1 value for 2 periods.", error.ToString());
    }

    [Fact]
    public void A_bare_NaN_in_json_is_reported_with_its_field_among_the_other_errors()
    {
        var errors = CaseReader
            .Parse(
                "{\"format\": 1, \"name\": \"NaN\", \"periods\": 2,\n\"demand_mw\": [1,\nNaN],\n\"shortage_cost\": -Infinity, \"step_h\": 0}",
                "a.json"
            )
            .Errors;

        Assert.Equal(
            [(3, "demand_mw[2]"), (4, "shortage_cost"), (4, "step_h")],
            errors.Select(error => (error.Line!.Value, error.Field!))
        );
    }

    [Theory]
    [InlineData("a.json", "{\n\"format\": 1\n\"periods\": 2}", 3, "not valid JSON")]
    [InlineData("a.json", "{}\n{}", 2, "not valid JSON")]
    [InlineData("a.json", "[1]", 1, "not a case")]
    [InlineData("a.yaml", " \n", null, "empty")]
    [InlineData("a.yaml", "format: 1\nname: a: b\n", 2, "not valid YAML")]
    [InlineData("a.yaml", "format: 1\n---\nformat: 1\n", 2, "second YAML document")]
    [InlineData("a.yaml", "format: 1\nbuses: &a [*a]\n", 2, "needs an anchor")]
    [InlineData("a.yaml", "format: 1\nbuses: !include b.yaml\n", 2, "tag")]
    [InlineData("a.yaml", "format: 1\nbuses:\n\t- name: A\n", 3, "Use spaces")]
    [InlineData("a.yaml", "format: 1\n<<: 5\n", 2, "merge key")]
    public void A_file_that_does_not_parse_gives_one_error(string name, string text, int? line, string says)
    {
        var error = Assert.Single(CaseReader.Parse(text, name).Errors);

        Assert.Equal(line, error.Line);
        Assert.Contains(says, error.Message);
    }

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.yaml")]
    public void Deep_nesting_is_refused(string name) =>
        Assert.Contains(
            "32",
            Assert.Single(CaseReader.Parse(new string('[', 100_000) + new string(']', 100_000), name).Errors).Message
        );

    [Fact]
    public void Aliases_cannot_multiply_without_end()
    {
        var text =
            "a0: &a0 [1, 1]\n"
            + string.Concat(Enumerable.Range(1, 60).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n"));

        Assert.Contains("aliases stand for more than", Assert.Single(CaseReader.Parse(text).Errors).Message);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Unicode_is_decoded(string name, bool marked)
    {
        using var files = new Scratch();
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(
            files["a.yaml"],
            [
                .. marked ? encoding.GetPreamble() : [],
                .. encoding.GetBytes((Start + "name: São Simão\n").ReplaceLineEndings("\r\n")),
            ]
        );

        Assert.Equal("São Simão", CaseReader.Read(files["a.yaml"]).GetCaseOrThrow().Name);
    }

    [Fact]
    public void A_code_page_that_is_not_named_earns_a_warning_at_its_first_strange_byte()
    {
        using var files = new Scratch();
        File.WriteAllBytes(files["a.yaml"], Encoding.Latin1.GetBytes(Start + "name: São Simão\n"));

        var read = CaseReader.Read(files["a.yaml"]);

        Assert.Equal("São Simão", read.GetCaseOrThrow().Name);
        Assert.Contains(
            "a.yaml:4: the text is not UTF-8, so it was read as windows-1252, which gives 'São'.",
            Assert.Single(read.Warnings).ToString()
        );
    }

    [Fact]
    public void What_is_not_a_file_is_an_error()
    {
        using var files = new Scratch();

        Assert.Contains("no such file", Assert.Single(CaseReader.Read(files["absent.yaml"]).Errors).Message);
        Assert.Contains("is a folder", Assert.Single(CaseReader.Read(files.Folder).Errors).Message);
        Assert.Throws<InvalidDataException>(CaseReader.Read(files.Folder).GetCaseOrThrow);
    }

    private static Case Parse(string rest) => CaseReader.Parse(Start + rest).GetCaseOrThrow();
}
