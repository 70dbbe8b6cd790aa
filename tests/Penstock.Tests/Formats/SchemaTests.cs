using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Penstock.Formats;
using Penstock.Formats.Trees;

namespace Penstock.Tests.Formats;

public class SchemaTests
{
    private static readonly string Text = CaseSchema.Text();
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    public static TheoryData<string> Cases =>
        [
            .. Directory
                .GetFiles(Path.Combine(Repository.Root, "examples"), "*.yaml", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Repository.Root, path)),
            "src/Penstock.Cli/starter.yaml",
            "tests/Penstock.Tests/Fixtures/every-rule/case.json",
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_example_fits(string path) =>
        Assert.Empty(Faults(File.ReadAllText(Path.Combine(Repository.Root, path))));

    [Theory]
    [InlineData(
        "thermal_units: [{name: 7, cost: {pieces: [{from_mw: 0, cost: [1, 2]}]}, must_run: yes, initial: {true: 0}}]",
        true
    )]
    [InlineData(
        "reservoirs: [{name: R, initial_volume: 1, downstream: null, inflow: {distribution: gamma, shape: [1], scale: 2}}]",
        true
    )]
    [InlineData(
        "thermal_units: [{name: G, max_mw: 9, cost: 1, outages: [{from: 1}], fixed_on: [null], available_mw: [{to: 1, value: 3}]}]",
        true
    )]
    [InlineData(
        "start: 2026-01-01T00:00Z\nthermal_units: [{name: G, cost: 1, outages: [{from: 2026-01-01, to: 2026-01-02}]}]",
        true
    )]
    [InlineData("lines: null", true)]
    [InlineData("step_h: 5min\nthermal_units: [{name: G, cost: 1, min_mw: null, max_mw: inf}]", true)]
    [InlineData("thermal_units: [{name: G, cost: 1, min_mw: inf}]", false)]
    [InlineData("step_h: soon", false)]
    [InlineData("units: {volume: litres}", false)]
    [InlineData("demand: 5", false)]
    [InlineData("demand_mw: high", false)]
    [InlineData("demand_mw: {file: a.csv, colum: a}", false)]
    [InlineData("thermal_units: [{cost: 1}]", false)]
    [InlineData("thermal_units: [{name: G, cost: 1, must_run: perhaps}]", false)]
    [InlineData("thermal_units: [{name: G, cost: {points: [[1, 2, 3]]}}]", false)]
    [InlineData("thermal_units: [{name: G, cost: {pieces: [{cost: 1}]}}]", false)]
    [InlineData("reservoirs: [{name: R}]", false)]
    [InlineData("reservoirs: [{name: R, initial_volume: 1, inflow: {distribution: flat}}]", false)]
    [InlineData(
        "hydro_plants: [{name: H, water_budget: {volume: 1}, units: [{count: 1.5, discharge: [0, 1]}]}]",
        false
    )]
    public void The_schema_and_the_reader_agree(string keys, bool isValid)
    {
        var text = $"format: 1\nperiods: 1\n{keys}";

        Assert.Equal((isValid, isValid), (CaseReader.Parse(text).Errors.IsEmpty, Faults(text).Count == 0));
    }

    [Fact]
    public void Keys_are_described_with_their_units()
    {
        var unit = JsonNode.Parse(Text)!["properties"]!["thermal_units"]!["anyOf"]![0]!["items"]!["properties"]!;

        Assert.EndsWith("[MW/h]", (string?)unit["ramp_down_mw_per_h"]!["description"]);
    }

    internal static List<string> Faults(string yaml) =>
        Schema.Evaluate(AsJson(YamlTree.Parse(yaml)), new() { OutputFormat = OutputFormat.List })
            is { IsValid: false } result
            ?
            [
                .. result
                    .Details.Where(detail => detail.HasErrors)
                    .Select(detail => $"{detail.InstanceLocation}: {detail.Errors!.First().Value}")
                    .OrderByDescending(fault => fault.IndexOf(':')),
            ]
            : [];

    // As an editor reads YAML 1.2.
    private static JsonNode? AsJson(Node node) =>
        node switch
        {
            MapNode map => new JsonObject(
                map.Entries.Select(entry => KeyValuePair.Create(entry.Key, AsJson(entry.Value)))
            ),
            ListNode list => new JsonArray([.. list.Items.Select(AsJson)]),
            ScalarNode { IsNull: true } => null,
            ScalarNode { IsQuoted: false, Text: "true" or "false" } flag => flag.Text == "true",
            ScalarNode { IsQuoted: false } plain when double.TryParse(plain.Text, out var number) =>
                JsonSerializer.SerializeToNode(number),
            _ => ((ScalarNode)node).Text,
        };
}
