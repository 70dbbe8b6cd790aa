using System.CommandLine;
using System.Text.RegularExpressions;
using Penstock.Cli;

namespace Penstock.Tests.Docs;

/// <summary>
/// The manual's commands, samples and links. Those of the cluster, the packages and the benchmarks belong to their own
/// projects.
/// </summary>
public class ManualTests
{
    // What the manual's fragments name, and the places where one may stand.
    private const string Host = """
        format: 1
        demand_mw: 200
        renewables: [{name: Wind, available_mw: 50}]
        thermal_units: [{name: Coal, min_mw: 60, max_mw: 300, cost: [0, 20]}, {name: Gas, max_mw: 200, cost: [0, 50]}]
        reservoirs: [{name: Gorge, initial_volume: 50, max_volume: 90, forebay_m: 100}, {name: Basin, initial_volume: 50, max_volume: 90}]
        waterways: [{name: Pump 1, from: Basin, to: Gorge, max_flow: 40, mw_per_flow: 1.2}, {name: Pump 2, from: Basin, to: Gorge, max_flow: 40, mw_per_flow: 1.2}]
        hydro_plants: [{name: Gorge, reservoir: Gorge, units: [{max_flow: 90, efficiency: 0.9}]}]
        """;

    private const string WithLine = """
        periods: 24
        demand_mw: ~
        buses: [{name: A}, {name: B, demand_mw: 200}]
        lines: [{name: AB, from: A, to: B, limit_mw: 300}]
        renewables: []
        thermal_units: []
        waterways: []
        hydro_plants: []
        reservoirs: [{name: Gorge, min_release: 5}, {name: Upper, initial_volume: 5, final_volume: 5}, {name: Lower, initial_volume: 5, final_volume: 5}]
        """;

    private static readonly string[] Settings = ["periods: 3", "periods: 6", "periods: 24", WithLine];
    private static readonly string[] Places =
    [
        "",
        "thermal_units:\n- name: Coal",
        "hydro_plants:\n- name: Gorge",
        "reservoirs:\n- name: Gorge",
        "hydro_plants:\n- name: Gorge\n  units:\n  - count: 1",
    ];

    private static readonly Command[] Commands = [.. Program.Commands(new(isJson: false), new())];

    public static TheoryData<string> Pages => [.. Page.Names];

    public static TheoryData<string> PagesWithCommands =>
        [
            .. Page.Names.Where(name =>
                name is not ("docs/cluster.md" or "docs/install.md")
                && new Page(name).Commands.Any(block => block.Any(sample => !sample.IsSynopsis))
            ),
        ];

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public Task The_commands_of_a_page_run_in_their_order(string name) => Shell.AssertRuns(new Page(name).Commands);

    [Fact]
    public void A_synopsis_has_only_options_that_exist()
    {
        var synopses = Page
            .Names.SelectMany(name => new Page(name).Commands)
            .SelectMany(block => block)
            .Where(sample => sample.IsSynopsis && sample.Command.StartsWith("penstock ", StringComparison.Ordinal))
            .ToList();
        Assert.NotEmpty(synopses);
        Assert.All(synopses, sample =>
            Assert.Subset(
                Commands
                    .Single(command => command.Name == sample.Command.Split(' ')[1])
                    .Options.Select(option => option.Name)
                    .ToHashSet(),
                Regex.Matches(sample.Command, "--[a-z-]+").Select(match => match.Value).ToHashSet()
            )
        );
    }

    [Fact]
    public void Every_command_and_option_is_in_the_manual()
    {
        var manual = string.Concat(Page.Names.Select(name => new Page(name).Text));
        Assert.All(Commands, command =>
            Assert.Contains($"\n## {command.Name}\n", new Page("docs/command-line.md").Text)
        );
        Assert.All(Commands.SelectMany(command => command.Options), option =>
            Assert.Matches($"{option.Name}(?![a-z-])", manual)
        );
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_sample_of_a_case_is_valid_or_is_part_of_the_example_that_it_names(string name) =>
        Assert.All(new Page(name).Blocks.Where(block => block.Language is "yaml" or "csv"), block =>
        {
            if (block.Lines[0].StartsWith("# examples/", StringComparison.Ordinal))
            {
                Assert.Contains(
                    string.Join('\n', block.Lines[1..]),
                    File.ReadAllText(Path.Combine(Repository.Root, block.Lines[0][2..]))
                );
                return;
            }

            var laid = Places
                .SelectMany(place =>
                    Settings.Select(setting => Overlay.Read([Host, setting, Within(place, block.Lines)]))
                )
                .Append(Overlay.Read(["format: 1", Within("", block.Lines)]))
                .ToList();
            Assert.True(
                laid.Exists(read => read.Case is not null),
                string.Join('\n', laid.MinBy(read => read.Errors.Length)!.Errors)
            );
        });

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_sample_of_code_is_in_a_test(string name)
    {
        var source = Unindented(
            File.ReadAllLines(Path.Combine(Repository.Root, "tests", "Penstock.Tests", "Docs", "LibrarySampleTests.cs"))
        );
        Assert.All(new Page(name).Blocks.Where(block => block.Language == "csharp"), block =>
            Assert.Contains(Unindented(block.Lines), source)
        );
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_somewhere(string name) =>
        Assert.All(Regex.Matches(new Page(name).Prose, @"\]\((?!https?:)([^)#]*)#?([^)]*)\)"), link =>
        {
            var path =
                link.Groups[1].Length == 0 ? name : Path.Combine(Path.GetDirectoryName(name)!, link.Groups[1].Value);
            Assert.True(Path.Exists(Path.Combine(Repository.Root, path)), $"There is no {path}.");
            if (link.Groups[2].Length > 0)
                Assert.Contains(link.Groups[2].Value, Anchors(new(path)));
        });

    [Fact]
    public void The_readme_lists_every_page() =>
        Assert.All(Page.Names.Skip(1), name => Assert.Contains($"]({name})", new Page("README.md").Text));

    private static string Within(string place, string[] lines) =>
        place
        + "\n"
        + string.Join(
            '\n',
            lines.Select(line => new string(' ', place.Length == 0 ? 0 : place.Split('\n')[^1].IndexOf('-') + 2) + line)
        );

    private static IEnumerable<string> Anchors(Page page) =>
        Regex
            .Matches(page.Prose, "(?m)^#+ (.*)")
            .Select(heading =>
                Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
            );

    private static string Unindented(string[] lines) =>
        string.Join('\n', lines.Select(line => line.Trim()).Where(line => line != ""));
}
