using Penstock.Formats;
using Penstock.Schedules;

namespace Penstock.Tests.Cli;

/// <summary>
/// Writes that the system really refuses. A limit on file size stands in for a full disk, since it needs no privilege.
/// </summary>
public sealed class FailedWriteTests : IDisposable
{
    // The runtime maps its code through a file, which the limit would refuse too. Beyond the limit, a write raises
    // SIGXFSZ.
    private const string Killing = "export DOTNET_EnableWriteXorExecute=0; ulimit -c 0; ulimit -f 4";
    private const string Refusing = $"trap '' XFSZ; {Killing}";

    private readonly Scratch files = Scratch.EveryRule();

    public static TheoryData<string> Writers =>
        [
            "solve case.json --out .",
            "report case.json .",
            "simulate case.json . --samples 10 --report",
            "init mine.xlsx --force",
        ];

    public void Dispose() => files.Dispose();

    [Theory]
    [MemberData(nameof(Writers))]
    public async Task A_refused_write_is_reported_and_changes_nothing(string command)
    {
        var earlier = Earlier();

        var outcome = await Run(Refusing, command);

        Assert.Equal(2, outcome.Status);
        Assert.Contains("cannot be written", outcome.Error);
        Assert.Equal(earlier.Keys, files.Entries);
        Assert.All(earlier, file => Assert.Equal(file.Value, files.Read(file.Key)));
    }

    [Theory]
    [MemberData(nameof(Writers))]
    public async Task A_kill_in_mid_write_leaves_the_earlier_files_whole(string command)
    {
        var earlier = Earlier();

        var outcome = await Run(Killing, command);

        Assert.Equal(128 + 25, outcome.Status);
        Assert.All(earlier, file => Assert.Equal(file.Value, files.Read(file.Key)));
    }

    [Fact]
    public async Task A_full_disk_is_found_before_the_solve()
    {
        var outcome = await Run($"{Refusing}; ulimit -f 0", "solve case.json --out .");

        Assert.Equal(2, outcome.Status);
        Assert.DoesNotContain("bound", outcome.Error);
    }

    [Fact]
    public async Task A_log_that_cannot_be_written_does_not_cost_the_run()
    {
        var outcome = await Run("exec 2>/dev/full", "simulate case.json . --samples 10 --json");

        Assert.Equal((0, "done"), (outcome.Status, outcome["status"]));
    }

    [Fact]
    public async Task An_answer_that_cannot_be_written_is_an_error_and_the_results_stand()
    {
        var outcome = await Run("exec >/dev/full", "solve case.json --out new --no-report --json");

        Assert.Equal(2, outcome.Status);
        Assert.Contains("standard output cannot be written", outcome.Error);
        Assert.True(Audit.Check(files.Case(), ResultFolder.Read(files["new"], files.Case()).Schedule!).Passed);
    }

    private Dictionary<string, string> Earlier()
    {
        files.Write("mine.xlsx", "mine");
        foreach (var page in new[] { "report.html", "simulation.html" })
            files.Write(page, Penstock.Formats.Results.ReportFile.PageMark);
        return files.Entries.ToDictionary(name => name, files.Read);
    }

    private async Task<Outcome> Run(string setup, string command)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs ulimit and /dev/full.");
        using var run = new PenstockProcess("Penstock.Cli.dll", command.Split(' '), $"cd '{files.Folder}'; {setup}");
        return await run.Finish();
    }
}
