using System.Diagnostics;
using Penstock.Cli;
using Penstock.Cli.Flags;
using Penstock.Formats;
using Penstock.Tests.Cli;

namespace Penstock.Tests.Formats;

/// <summary>Which files a case may read.</summary>
public sealed class FileAccessTests : IDisposable
{
    private const string NeedsUnix = "Pipes and links are made here as on Unix.";

    private readonly Scratch files = new();

    public FileAccessTests()
    {
        files.Write("in/data/d.csv", "mw\n1");
        files.Write("inner/d.csv", "mw\n2");
    }

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("demand_mw: {file: ../inner/d.csv, column: mw}")]
    [InlineData("demand_mw: {file: data\\..\\..\\inner\\d.csv, column: mw}")]
    [InlineData("demand_mw: {file: '@/inner/d.csv', column: mw}")]
    [InlineData("demand_mw: {file: ../absent.csv, column: mw}")]
    [InlineData("demand_mw: {file: to-file.csv, column: mw}")]
    [InlineData("demand_mw: {file: to-folder/d.csv, column: mw}")]
    [InlineData("demand_mw: {file: through.csv, column: mw}")]
    [InlineData("demand_mw: {file: \u00E9.csv, column: mw}")]
    [InlineData("buses: {file: buses.csv}")]
    [InlineData("reservoirs: [{name: R, initial_volume: 1, inflow: {ensemble: ../inner/d.csv}}]")]
    [InlineData("ac_network: {matpower: ../inner/d.csv}")]
    public void A_confined_case_reads_nothing_outside_its_folder(string keys)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), NeedsUnix);
        files.Write("in/buses.csv", "name,demand_mw.file,demand_mw.column\nB,../inner/d.csv,mw");
        File.CreateSymbolicLink(files["in/to-file.csv"], "../inner/d.csv");
        File.CreateSymbolicLink(files["in/e\u0301.csv"], "../inner/d.csv");
        Directory.CreateSymbolicLink(files["in/to-folder"], files["inner"]);
        File.CreateSymbolicLink(files["in/through.csv"], "to-folder/../inner/d.csv");

        var path = Case(keys.Replace("@", files.Folder));

        Assert.Contains("outside the folder", Assert.Single(Confined(path).Errors).Message);
        Assert.DoesNotContain(CaseReader.Read(path).Errors, error => error.Message.Contains("outside the folder"));
    }

    [Theory]
    [InlineData("data/d.csv")]
    [InlineData("../in/data/d.csv")]
    [InlineData("@/alias/data/d.csv")]
    [InlineData("link.csv")]
    public void Within_it_any_path_will_do(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), NeedsUnix);
        File.CreateSymbolicLink(files["in/link.csv"], "data/d.csv");
        Directory.CreateSymbolicLink(files["alias"], "in");

        var read = Confined(Case($"demand_mw: {{file: '{name.Replace("@", files.Folder)}', column: mw}}"), "alias/");

        Assert.Equal([1], read.GetCaseOrThrow().Buses[0].DemandMW);
    }

    [Fact]
    public void The_case_itself_may_be_elsewhere_but_no_link_out_of_the_folder()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), NeedsUnix);
        var outside = files.Write("b.yaml", "format: 1\nperiods: 1");
        File.CreateSymbolicLink(files["in/b.yaml"], outside);
        File.CreateSymbolicLink(files["in/loop"], "loop");

        Assert.Empty(Confined(outside).Errors);
        Assert.Contains("outside the folder", Assert.Single(Confined(files["in/b.yaml"]).Errors).Message);
        Assert.Contains("loop", Assert.Single(Confined(files["in/loop"]).Errors).Message);
        Assert.Contains("no folder", Assert.Single(Confined(outside, "absent").Errors).Message);
    }

    [Fact]
    public async Task Every_command_that_reads_a_case_can_confine_it()
    {
        var path = Case("demand_mw: {file: ../inner/d.csv, column: mw}");
        var commands = Program
            .Commands(new(isJson: false), new())
            .Where(command => command.Arguments.Contains(CommonArguments.Case));

        Assert.All(commands, command => Assert.Contains(CommonArguments.Confine, command.Options));
        var run = await PenstockProcess.Run("check", path, files.Folder, "--confine", files["in"]);
        Assert.Equal(2, run.Status);
        Assert.Contains("outside the folder", run.Error);
    }

    [Fact]
    public async Task A_pipe_that_nothing_writes_to_is_refused()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), NeedsUnix);
        using (var mkfifo = Process.Start("mkfifo", [files["in/pipe"]]))
            await mkfifo.WaitForExitAsync(TestContext.Current.CancellationToken);
        File.CreateSymbolicLink(files["in/link.csv"], "pipe");

        var asCase = await PenstockProcess.Run("validate", files["in/pipe"]);

        Assert.Equal(2, asCase.Status);
        Assert.Contains("a pipe or a device", asCase.Error);
        foreach (
            var keys in new[]
            {
                "demand_mw: {file: pipe, column: mw}",
                "buses: {file: link.csv}",
                "ac_network: {matpower: pipe}",
            }
        )
            Assert.Contains("a pipe or a device", Assert.Single(CaseReader.Read(Case(keys)).Errors).Message);
    }

    private string Case(string keys) => files.Write("in/a.yaml", $"format: 1\nperiods: 1\n{keys}");

    private CaseReadResult Confined(string path, string folder = "in") =>
        CaseReader.Read(path, new() { ConfineTo = files[folder] });
}
