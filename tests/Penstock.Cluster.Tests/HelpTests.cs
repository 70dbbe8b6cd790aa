using Penstock.Tests.Cli;

namespace Penstock.Cluster.Tests;

public class HelpTests
{
    [Fact]
    public async Task Every_command_has_an_example()
    {
        var commands = (await Help())
            .SkipWhile(line => line != "Commands:")
            .Skip(1)
            .TakeWhile(line => line != "")
            .Select(line => line.Split(' ')[0])
            .ToList();

        Assert.Contains("worker", commands);
        foreach (var command in commands)
            Assert.StartsWith(
                $"penstock-cluster {command} ",
                (await Help(command)).SkipWhile(line => line is not ("Example:" or "Examples:")).ElementAt(1)
            );
    }

    private static async Task<string[]> Help(params string[] command)
    {
        using var process = new PenstockProcess("Penstock.Cluster.dll", [.. command, "--help"]);
        return (await process.Finish()).Output.Split('\n', StringSplitOptions.TrimEntries);
    }
}
