using System.CommandLine;
using Penstock.Cli;

namespace Penstock.Tests.Cli;

/// <summary><c>--help</c>, <c>--version</c>, and an installation without its solver.</summary>
public class HelpTests
{
    public static TheoryData<string> Commands => ["", .. Root().Subcommands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public async Task Help_ends_with_examples_that_parse(string command)
    {
        var run = await PenstockProcess.Run(command == "" ? ["--help"] : [command, "--help"]);

        var examples = run
            .Output.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .SkipWhile(line => line is not ("Example:" or "Examples:"))
            .Skip(1)
            .ToList();
        Assert.Equal((0, ""), (run.Status, run.Error));
        Assert.True(examples.Count > 0, $"Give 'penstock {command}' an example in HelpWithExamples.cs.");
        Assert.All(examples, example => Assert.StartsWith($"penstock {command}", example));
        Assert.All(examples, example => Assert.Empty(Root().Parse(example.Split(" > ")[0].Split(' ')[1..]).Errors));
    }

    [Fact]
    public async Task The_version_names_the_solvers_too()
    {
        var run = await PenstockProcess.Run("--version");

        Assert.Equal(0, run.Status);
        Assert.Matches(@"^penstock \d+\.\d+\.\d+\S*\r?\nHiGHS 1\.\d+\.\d+\r?\n$", run.Output);
    }

    [Theory]
    [InlineData(false, "is missing")]
    [InlineData(true, "cannot be loaded")]
    public async Task A_solver_that_is_missing_or_damaged_gets_one_sentence(bool isDamaged, string complaint)
    {
        using var files = Scratch.EveryRule();
        foreach (
            var file in new DirectoryInfo(AppContext.BaseDirectory)
                .GetFiles()
                .Where(file => file.Extension is ".dll" or ".json" && !file.Name.Contains("highs"))
        )
            file.CopyTo(files[file.Name]);
        var solver = Directory
            .GetFiles(Path.Combine(AppContext.BaseDirectory, "runtimes"), "*highs*", SearchOption.AllDirectories)
            .Single();
        if (isDamaged)
            files.Write(Path.GetRelativePath(AppContext.BaseDirectory, solver), "half a download");

        foreach (
            var arguments in (string[][])
                [
                    ["--version"],
                    ["solve", files["case.json"], "--out", files["results"]],
                ]
        )
        {
            using var process = new PenstockProcess(files["Penstock.Cli.dll"], arguments);
            var run = await process.Finish();

            Assert.Equal(1, run.Status);
            Assert.Matches(
                $"^error: The solver HiGHS .*{complaint}.*nstall Penstock again",
                run.Error.TrimEnd().Split('\n')[^1]
            );
            Assert.DoesNotContain("Exception", run.Error);
        }
    }

    private static Command Root()
    {
        var root = new Command("penstock");
        foreach (var command in Program.Commands(new(isJson: false), new()))
            root.Add(command);
        return root;
    }
}
