using Penstock.Formats.Results;

namespace Penstock.Tests.Cli;

/// <summary>Too little memory or time, and a folder that is in use.</summary>
public sealed class MachineFaultTests : IDisposable
{
    // Ten million rows of results.
    private const string Huge = """
        format: 1
        periods: 10000
        markets: [{name: Spot, price: 40}]
        reservoirs: [{name: Lake, initial_volume: 80}]
        hydro_plants: [{name: Dam, reservoir: Lake, units: [{count: 990, min_flow: 1, max_flow: 3, discharge: [0, 1]}]}]
        """;

    private readonly Scratch files = Scratch.EveryRule();

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task Running_out_of_memory_has_a_message_and_a_status_and_changes_nothing()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a shell.");
        files.Write("huge.yaml", Huge);
        var earlier = files.Entries.ToDictionary(name => name, files.Read);

        using var run = new PenstockProcess(
            "Penstock.Cli.dll",
            ["solve", files["huge.yaml"], "--out", files.Folder, "--json"],
            "export DOTNET_GCHeapHardLimit=1000000"
        );
        var outcome = await run.Finish();

        Assert.Equal((5, "out_of_memory"), (outcome.Status, outcome["status"]));
        Assert.Contains("error: there is not enough memory", outcome.Error);
        Assert.DoesNotContain("Exception", outcome.Error);
        Assert.Equal(earlier, files.Entries.ToDictionary(name => name, files.Read));
    }

    // Which allocation meets a real limit first is a matter of chance, so the solver is made to fail its own.
    [Fact]
    public async Task A_bad_alloc_in_the_solver_ends_the_same_way()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && File.Exists("/usr/bin/g++"), "It needs Linux and g++.");
        var source = files.Write(
            "full.cpp",
            """
            #include <cstdlib>
            #include <cstring>
            #include <dlfcn.h>
            #include <new>
            void* operator new(std::size_t size) {
              Dl_info caller;
              if (dladdr(__builtin_return_address(0), &caller) && std::strstr(caller.dli_fname, "libhighs") && size > 4000)
                throw std::bad_alloc();
              return std::malloc(size);
            }
            """
        );
        var setup = $"g++ -shared -fPIC '{source}' -o '{files["full.so"]}'; export LD_PRELOAD='{files["full.so"]}'";

        using var run = new PenstockProcess(
            "Penstock.Cli.dll",
            ["solve", files["case.json"], "--out", files["new"], "--json"],
            setup
        );
        var outcome = await run.Finish();

        Assert.Equal((5, "out_of_memory"), (outcome.Status, outcome["status"]));
        Assert.DoesNotContain("terminate", outcome.Error);
    }

    [Fact]
    public async Task A_time_limit_that_writing_would_use_up_is_explained()
    {
        var outcome = await PenstockProcess.Run(
            "solve",
            files.Write("huge.yaml", Huge),
            "--out",
            files["new"],
            "--time-limit",
            "8",
            "--json"
        );

        Assert.Equal(4, outcome.Status);
        var reason = Assert.Single(outcome.Json.GetProperty("reasons").EnumerateArray());
        Assert.Equal("--time-limit", reason.GetProperty("field").GetString());
        Assert.Contains("kept for writing 9,930,000 rows", outcome.Error);
    }

    [Fact]
    public async Task A_second_writer_says_that_it_waits_and_then_takes_its_turn()
    {
        using var turn = FolderLock.Take(files.Folder);
        using var run = new PenstockProcess("report", files["case.json"], files.Folder);

        await run.WaitForErrorLine(line => line.StartsWith("Waiting for another run", StringComparison.Ordinal));
        Assert.DoesNotContain("report.html", files.Entries);
        turn.Dispose();

        Assert.Equal(0, (await run.Finish()).Status);
        Assert.Contains("report.html", files.Entries);
    }
}
