using Penstock.Tests;
using Penstock.Tests.Cli;
using Penstock.Tests.Docs;

namespace Penstock.Cluster.Tests;

/// <summary>Real workers and coordinators, each a process on loopback.</summary>
public sealed class ClusterTests : IDisposable
{
    private static readonly string DrySpell = Path.Combine(Repository.Root, "examples", "dry-spell.yaml");

    private readonly Scratch files = new();
    private readonly List<PenstockProcess> started = [];

    public void Dispose()
    {
        foreach (var process in started)
            process.Dispose();
        files.Dispose();
    }

    [Fact]
    public async Task A_worker_killed_in_mid_batch_leaves_the_result_exactly_that_of_one_process()
    {
        var (doomed, survivor) = (
            Start("worker", "--port", "0", "--threads", "1"),
            Start("worker", "--port", "0", "--threads", "1")
        );
        Assert.Equal(0, (await PenstockProcess.Run("solve", DrySpell, "--out", files.Folder)).Status);
        string[] simulate = ["simulate", DrySpell, files.Folder, "--samples", "2000000", "--seed", "7", "--json"];
        var lostAt = await Address(doomed);

        var coordinator = Start([.. simulate, "--workers", $"{lostAt},{await Address(survivor)}"]);
        await coordinator.WaitForErrorLine(line => line.Contains("to go"));
        doomed.Kill();
        var spread = await coordinator.Finish();

        Assert.Contains($"worker {lostAt} is lost", spread.Error);
        Assert.Equal(2_000_000, spread.Json.GetProperty("samples").GetInt32());
        Assert.Equal((await PenstockProcess.Run(simulate)).Output, spread.Output);
    }

    [Fact(Timeout = 300_000)]
    public async Task A_worker_stops_its_work_when_the_coordinator_is_killed_and_serves_the_next()
    {
        var worker = Start("worker", "--port", "0", "--threads", "1");
        var address = await Address(worker);
        string[] simulate =
        [
            "simulate",
            DrySpell,
            files.Folder,
            "--samples",
            "1",
            "--reschedule",
            "--workers",
            address,
        ];

        // One sample with so many generations would take days.
        var coordinator = Start([.. simulate, "--method", "genetic", "--generations", "2000000000"]);
        await worker.WaitForErrorLine(line => line.StartsWith("Took a job", StringComparison.Ordinal));
        await Task.Delay(TimeSpan.FromSeconds(3), TestContext.Current.CancellationToken);
        coordinator.Kill();

        await worker.WaitForErrorLine(line => line.Contains("Its work is stopped"));
        Assert.Equal(0, (await Start([.. simulate, "--method", "random-search", "--draws", "50"]).Finish()).Status);
    }

    [Fact]
    public async Task Only_a_client_with_a_trusted_certificate_is_served()
    {
        var (ours, theirs) = (new Authority(files, "ours"), new Authority(files, "theirs"));
        var address = await Address(Start(["worker", "--port", "0", .. ours.Issue("worker"), .. ours.Trust]));
        string[] simulate =
        [
            "simulate",
            DrySpell,
            files.Folder,
            "--samples",
            "3",
            "--reschedule",
            "--method",
            "random-search",
            "--draws",
            "50",
            "--json",
        ];
        Task<Outcome> Ask(string[] tls) => Start([.. simulate, "--workers", address, .. tls]).Finish();

        AssertUnserved(await Ask([]));
        AssertUnserved(await Ask([.. theirs.Issue("stranger"), .. ours.Trust]));
        AssertUnserved(await Ask([.. ours.Issue("wary"), .. theirs.Trust]));
        var served = await Ask([.. ours.Issue("client"), .. ours.Trust]);
        Assert.Equal("done", served["status"]);
        Assert.Equal((await PenstockProcess.Run(simulate)).Output, served.Output);
    }

    [Fact]
    public async Task A_worker_whose_certificate_names_another_host_gets_no_job()
    {
        var ours = new Authority(files, "ours");
        var address = await Address(
            Start(["worker", "--port", "0", .. ours.Issue("worker", "127.0.0.9"), .. ours.Trust])
        );
        AssertUnserved(
            await Start([
                    "simulate",
                    DrySpell,
                    files.Folder,
                    "--reschedule",
                    "--samples",
                    "1",
                    "--json",
                    "--workers",
                    address,
                    .. ours.Issue("client"),
                    .. ours.Trust,
                ])
                .Finish()
        );
    }

    [Fact]
    public async Task A_worker_solves_the_scenarios_of_bids()
    {
        // Water for one hour. The highest scenario sells it in period 1, so neither of the others may sell in period 2.
        var path = files.Write(
            "case.yaml",
            """
            format: 1
            periods: 2
            units: {volume: m3, flow: m3/h}
            markets: [{name: Spot, price: 0}]
            reservoirs: [{name: Lake, initial_volume: 10}]
            hydro_plants: [{name: Dam, reservoir: Lake, units: [{max_mw: 10, discharge: [0, 1]}]}]
            """
        );
        var prices = files.Write("prices.csv", "A,B,C\n10,5,30\n5,9,20");
        var address = await Address(Start("worker", "--port", "0"));

        var run = await Start("bids", path, "--prices", prices, "--out", files["bids"], "--workers", address).Finish();

        Assert.True(run.Status == 0, run.Error);
        Assert.Equal(
            "period,price,power_mw\n1,5,10\n1,10,10\n1,30,10\n2,5,0\n2,9,0\n2,20,0\n",
            files.Read("bids/bids.csv")
        );
    }

    [Fact]
    public Task The_commands_of_the_manual_run_in_their_order() =>
        Shell.AssertRuns(new Page("docs/cluster.md").Commands);

    // No machine has an address of the documentation range, so nothing could listen there even without the guard.
    [Theory]
    [InlineData("needs mutual TLS", "--listen", "192.0.2.1")]
    [InlineData("all three", "--trust", "ca.pem")]
    [InlineData("cannot be read", "--certificate", "absent.pem", "--key", "absent.key", "--trust", "absent.pem")]
    public async Task A_worker_does_not_start_without_the_protection_it_needs(string reason, params string[] flags)
    {
        var outcome = await Start(["worker", "--port", "0", .. flags]).Finish();
        Assert.Equal(2, outcome.Status);
        Assert.Contains(reason, outcome.Error);
    }

    private static void AssertUnserved(Outcome outcome)
    {
        Assert.Equal((4, 0), (outcome.Status, outcome.Json.GetProperty("samples").GetInt32()));
        Assert.Contains("no worker took the job", outcome.Error);
    }

    private static async Task<string> Address(PenstockProcess worker)
    {
        var address = "";
        await worker.WaitForErrorLine(line =>
            (address = line.Split(' ')[^1]).StartsWith("127.0.0.1:", StringComparison.Ordinal)
        );
        return address;
    }

    private PenstockProcess Start(params string[] arguments)
    {
        started.Add(new("Penstock.Cluster.dll", arguments));
        return started[^1];
    }
}
