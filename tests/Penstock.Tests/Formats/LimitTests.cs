using System.Text;
using Penstock.Formats;
using Penstock.Formats.Matpower;

namespace Penstock.Tests.Formats;

public class LimitTests
{
    [Fact]
    public void Too_many_components_get_one_error() =>
        Assert.Equal(
            "a.json:1: buses: has 100001 items; the most is 100000.",
            Assert
                .Single(
                    CaseReader
                        .Parse($$"""{"format": 1, "periods": 1, "buses": [{{Repeat("{},", 100_001)}}]}""", "a.json")
                        .Errors
                )
                .ToString()
        );

    [Fact]
    public void A_table_of_too_many_cells_is_refused_unread() =>
        Assert.Contains(
            "more than 10000000 cells",
            Assert.Single(Read("demand_mw: {file: t.csv, column: a}", new string(',', 10_000_001)).Errors).Message
        );

    [Fact]
    public void A_cell_cannot_hold_aliases() =>
        Assert.Contains(
            "aliases",
            Assert.Single(Read("thermal_units: {file: t.csv}", "name;cost\nA;[&a 1, *a]").Errors).Message
        );

    [Fact]
    public void An_alias_counts_a_long_text_by_its_length() =>
        Assert.Contains(
            "aliases stand for more",
            Assert
                .Single(CaseReader.Parse($"name: &a {Repeat("1", 640_000)}\ndemand_mw: [{Repeat("*a, ", 600)}]").Errors)
                .Message
        );

    [Fact]
    public void Ranges_of_periods_cannot_stand_for_a_vast_case() =>
        Assert.Contains(
            "ranges of periods stand for more",
            Assert
                .Single(
                    CaseReader
                        .Parse(
                            $$"""{"format": 1, "periods": 10000, "thermal_units": [{"name": "G", "cost": 1, "outages": [{{Repeat("{},", 5001)}}]}]}""",
                            "a.json"
                        )
                        .Errors
                )
                .Message
        );

    [Fact]
    public void Subscripts_cannot_multiply_a_matpower_table_without_end() =>
        Assert.Contains(
            "computes more than",
            new MatpowerFile("a.m", () => $"a = [{Repeat("1 ", 20_000)}];\nb = a(a, a);").Errors[0].Message
        );

    private static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));

    private static CaseReadResult Read(string keys, string table) =>
        CaseReader.Parse(
            new CaseSource(
                "a.yaml",
                Encoding.UTF8.GetBytes($"format: 1\nperiods: 1\n{keys}"),
                new Dictionary<string, byte[]> { ["t.csv"] = Encoding.UTF8.GetBytes(table) }
            )
        );
}
