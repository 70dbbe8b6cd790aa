using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Tests.Cli;

namespace Penstock.Tests.Bidding;

/// <summary>The files and the command. Water is worth 40 a MWh.</summary>
public sealed class BidFolderTests : IDisposable
{
    private static readonly string Text = Lake.Text(2, "initial_volume: 90, final_water_value: 40", "price: [30, 60]");

    private readonly Scratch files = new();
    private readonly Case @case = CaseReader.Parse(Text).GetCaseOrThrow();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => files.Dispose();

    [Fact]
    public async Task The_command_bids_on_the_columns_of_a_price_file_from_measured_volumes()
    {
        ResultFolder.Write(files["monday"], @case, Scheduler.Solve(@case, cancellation: Token));
        var path = files.Write("case.yaml", Text.Replace("initial_volume: 90", "initial_volume: 85"));
        var prices = files.Write("prices.csv", "period;Area;Low;High\n1;N;10,5;50\n1;S;0;0\n2;N;45;90\n2;S;0;0");

        var run = await PenstockProcess.Run(
            "bids",
            path,
            "--prices",
            prices,
            "--where",
            "Area=N",
            "--weights",
            "3,1",
            "--from",
            files["monday"],
            "--keep-volumes",
            "--out",
            files["bids"],
            "--json"
        );

        Assert.Equal((0, "optimal"), (run.Status, run["status"]));
        Assert.Equal((3 * 450 + 1400) / 4.0, run.Json.GetProperty("expected_profit").GetDouble(), 1e-3);
        Assert.Equal("period,price,power_mw\n1,10.5,0\n1,50,10\n2,45,10\n2,90,10\n", files.Read("bids/bids.csv"));
        Assert.Contains("\n1,hydro_plants,Dam,0,10,40", files.Read("bids/marginal_costs.csv"));
        Assert.Contains("'Lake' at 85 m3 (planned: 80)", run.Error);
        Assert.Contains("2 of 2 scenarios solved alone, 2 on the curves", run.Error);
        var second = SavedRun.Read(
            files["bids/scenarios/2"],
            CaseReader.Read(files["bids/scenarios/2/case.json"]).GetCaseOrThrow()
        );
        Assert.Equal(
            (true, 1400, 65),
            (
                second.Audit!.Passed,
                Math.Round(second.Audit.Costs.Profit),
                Math.Round(second.Schedule!.Reservoirs[0].Volume[1])
            )
        );
    }

    [Fact]
    public async Task The_command_reports_every_fault_of_its_input_and_writes_nothing()
    {
        var prices = files.Write("prices.csv", "period,Low,High\n1,10,high\n2,45,90");

        var run = await PenstockProcess.Run(
            "bids",
            files.Write("case.yaml", Text),
            "--market",
            "Spott",
            "--prices",
            prices,
            "--out",
            files["bids"]
        );

        Assert.Equal(2, run.Status);
        Assert.Contains("Did you mean 'Spot'?", run.Error);
        Assert.Matches(@"prices\.csv:2: High.*'high'", run.Error);
        Assert.Equal(["case.yaml", "prices.csv"], files.Entries);
    }

    [Fact]
    public void Fewer_scenarios_leave_none_of_the_earlier_ones_but_all_of_the_users_files()
    {
        BidFolder.Write(files.Folder, Bids(1, 2, 3));
        files.Write("scenarios/2/notes.txt", "mine");

        BidFolder.Write(files.Folder, Bids(1));

        Assert.Equal(["bids.csv", "marginal_costs.csv", "scenarios", "summary.json"], files.Entries);
        Assert.Equal(["notes.txt"], Directory.GetFiles(files["scenarios/2"]).Select(Path.GetFileName));
        Assert.False(Directory.Exists(files["scenarios/3"]));
    }

    [Fact]
    public void Neither_a_schedule_nor_bids_nor_a_users_case_are_overwritten_by_the_other()
    {
        var bids = Bids(1);
        BidFolder.Write(files["bids"], bids);
        ResultFolder.Write(files["plan"], @case, bids.Scenarios[0].Solution);
        files.Write("mine/scenarios/1/case.json", "{}");

        Assert.Throws<IOException>(() => ResultFolder.Prepare(files["bids"], @case));
        Assert.Throws<IOException>(() => BidFolder.Write(files["plan"], bids));
        Assert.Throws<IOException>(() => BidFolder.Write(files["mine"], bids));
        Assert.Equal(
            ["case.json"],
            Directory.GetFiles(files["mine"], "*", SearchOption.AllDirectories).Select(Path.GetFileName)
        );
    }

    private Bids Bids(params double[] factors) =>
        Bidder.Solve(
            @case,
            "Spot",
            [.. factors.Select(factor => PriceScenario.Scaled(@case.Markets[0], factor))],
            cancellation: Token
        );
}
