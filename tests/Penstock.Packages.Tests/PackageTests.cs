using System.IO.Compression;
using System.Text.Json;

namespace Penstock.Packages.Tests;

/// <summary>The steps of docs/install.md, outside the checkout.</summary>
public class PackageTests
{
    private static readonly string[] Solvers =
    [
        "runtimes/linux-arm64/native/libhighs.so.1",
        "runtimes/linux-x64/native/libhighs.so.1",
        "runtimes/osx-arm64/native/libhighs.1.dylib",
        "runtimes/osx-x64/native/libhighs.1.dylib",
        "runtimes/win-x64/native/highs.dll",
    ];

    [Fact]
    public async Task Sources_without_git_give_a_tool_and_a_library_that_work()
    {
        using var stranger = new Stranger();

        await stranger.Pack("sources", "Penstock.Cli", "Penstock", "Penstock.Reports");

        var library = Path.GetFileName(
            Directory
                .GetFiles(stranger.Files["feed"], "Penstock.*-dev.nupkg")
                .Single(file => !file.Contains("Penstock.Cli") && !file.Contains("Penstock.Reports"))
        );
        var version = library["Penstock.".Length..^".nupkg".Length];
        HoldsWhatItShould(stranger, $"Penstock.{version}", "lib/net10.0/", "");
        HoldsWhatItShould(stranger, $"Penstock.Cli.{version}", "tools/net10.0/any/", "tools/net10.0/any/");
        await ToolSolvesAnExample(stranger, version);
        await LibrarySolvesACase(stranger, version);
    }

    [Fact]
    public async Task A_clone_of_a_git_url_gives_a_tool_with_the_version_of_its_tag()
    {
        using var stranger = new Stranger();
        string[][] history =
        [
            ["init"],
            ["add", "."],
            ["commit", "-m", "Release"],
            ["tag", "v9.8.7"],
            ["commit", "--allow-empty", "-m", "Go on"],
        ];
        foreach (var step in history)
            await stranger.Git("sources", step);
        var url = new Uri(stranger.Files["sources"]).AbsoluteUri;
        await stranger.Git("", "clone", url, "clone");
        await stranger.Git("", "clone", "--depth", "1", "--no-tags", url, "shallow");

        await stranger.Pack("clone", "Penstock.Cli");

        await ToolSolvesAnExample(stranger, "9.8.8-alpha.0.1");
        Assert.Matches(
            @"^\d+\.\d+\.0-alpha\.0\s*$",
            await stranger.Run(
                "shallow",
                [
                    "dotnet",
                    "msbuild",
                    "src/Penstock",
                    "-restore",
                    "-warnaserror",
                    "-p:Packing=true",
                    "-t:MinVer",
                    "-getProperty:PackageVersion",
                ]
            )
        );
    }

    private static void HoldsWhatItShould(Stranger stranger, string package, string managed, string native)
    {
        var (entries, symbols) = (Entries("nupkg"), Entries("snupkg"));
        Assert.Equal(
            Solvers.Select(solver => native + solver),
            entries.Where(entry => entry.Contains("runtimes/") || entry.Contains("highs")).Order(StringComparer.Ordinal)
        );
        Assert.Subset(
            entries.ToHashSet(),
            new HashSet<string>
            {
                "README.md",
                "LICENSE",
                "THIRD-PARTY-NOTICES.md",
                managed + "Penstock.dll",
                managed + "Penstock.xml",
            }
        );
        Assert.Contains(managed + "Penstock.pdb", symbols);

        var notices = stranger.Files.Read("sources/THIRD-PARTY-NOTICES.md").Replace(" ", "").Replace(".NET", "Net");
        var others = entries.Where(entry =>
            entry.StartsWith(managed, StringComparison.Ordinal)
            && entry.EndsWith(".dll", StringComparison.Ordinal)
            && !entry.Contains("/Penstock")
        );
        Assert.All(others, entry =>
            Assert.Contains("[" + Path.GetFileName(entry).Split('.')[0], notices, StringComparison.OrdinalIgnoreCase)
        );

        List<string> Entries(string extension)
        {
            using var zip = ZipFile.OpenRead(stranger.Files[$"feed/{package}.{extension}"]);
            return [.. zip.Entries.Select(entry => entry.FullName)];
        }
    }

    private static async Task ToolSolvesAnExample(Stranger stranger, string version)
    {
        await stranger.DotnetAtHome(
            "tool",
            "install",
            "Penstock.Cli",
            "--tool-path",
            "tools",
            "--source",
            stranger.Files["feed"],
            "--prerelease"
        );
        var (tool, example) = (
            stranger.Files["home/tools/penstock"],
            stranger.Files["sources/examples/three-plant-river.yaml"]
        );

        var solved = JsonElement.Parse(
            await stranger.Run("home", [tool, "solve", example, "--out", "results", "--gap", "0.05", "--json"])
        );

        Assert.InRange(solved.GetProperty("gap").GetDouble(), 0, 0.05);
        Assert.Equal(
            "feasible",
            JsonElement
                .Parse(await stranger.Run("home", [tool, "check", example, "results", "--json"]))
                .GetProperty("status")
                .GetString()
        );
        Assert.Contains("plotly.js", stranger.Files.Read("home/results/report.html"));
        Assert.StartsWith($"penstock {version}", await stranger.Run("home", [tool, "--version"]));
    }

    // 100 MW of coal at 10 and 50 MW of gas at 30 cost 2,500.
    private static async Task LibrarySolvesACase(Stranger stranger, string version)
    {
        stranger.Files.Write(
            "home/app/app.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><PackageReference Include="Penstock" Version="{version}" /></ItemGroup>
              <ItemGroup><PackageReference Include="Penstock.Reports" Version="{version}" /></ItemGroup>
            </Project>
            """
        );
        stranger.Files.Write(
            "home/app/Program.cs",
            """
            var @case = Penstock.Formats.CaseReader.Read(args[0]).GetCaseOrThrow();
            var solution = Penstock.Methods.Scheduler.Solve(@case);
            var report = Penstock.Reports.ScheduleReport.Of(@case, solution);
            using (var page = System.IO.File.Create("page.html"))
                report.WriteHtml(page);
            using (var workbook = System.IO.File.Create("book.xlsx"))
                report.WriteWorkbook(workbook);
            System.Console.WriteLine($"{solution.Costs.Total:0} {solution.Schedule.Buses[0].Price[0]:0}");
            """
        );
        stranger.Files.Write(
            "home/case.yaml",
            "{format: 1, periods: 1, demand_mw: 150, thermal_units: [{name: Coal, max_mw: 100, cost: [0, 10]}, {name: Gas, max_mw: 100, cost: [0, 30]}]}"
        );

        Assert.Equal("2500 30", (await stranger.DotnetAtHome("run", "--project", "app", "--", "case.yaml")).Trim());
        Assert.Contains("2,500.00", stranger.Files.Read("home/page.html"));
        Assert.Contains("plotly.js", stranger.Files.Read("home/page.html"));
        using var workbook = ZipFile.OpenRead(stranger.Files["home/book.xlsx"]);
        Assert.NotNull(workbook.GetEntry("xl/workbook.xml"));
        Assert.Contains(
            $"id=\"Penstock\" version=\"[{version}]\"",
            stranger.Files.Read($"packages/penstock.reports/{version}/penstock.reports.nuspec")
        );
    }
}
