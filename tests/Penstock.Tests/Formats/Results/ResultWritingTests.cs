using System.Globalization;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Formats;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Formats.Results;

public sealed class ResultWritingTests : IDisposable
{
    private static readonly Case Small = new() { Periods = 2, Buses = [new()] };
    private static readonly Solution SmallSolution = new()
    {
        Status = SolveStatus.Feasible,
        Stop = StopReason.TimeLimit,
        Method = "auto",
        Schedule = new() { Buses = [new("system", [0, 0])] },
    };
    private static readonly Solution Infeasible = new()
    {
        Status = SolveStatus.Infeasible,
        Stop = StopReason.Finished,
        Method = "auto",
    };

    private readonly Scratch results = new();
    private readonly Case @case;
    private readonly Solution solution;

    public ResultWritingTests()
    {
        using var files = Scratch.EveryRule();
        var schedule = files.Schedule();
        @case = files.Case();
        solution = SmallSolution with
        {
            Schedule = schedule,
            Costs = Audit.Check(@case, schedule).Costs,
            Bound = 2520.3,
            Elapsed = TimeSpan.FromSeconds(1.5),
        };
    }

    public void Dispose() => results.Dispose();

    [Theory]
    [InlineData("thermal.csv", "period,unit,on,power_mw,cost_per_h", "1,Coal,1,60,166")]
    [InlineData(
        "hydro.csv",
        "period,plant,unit,on,flow,power_mw,net_head_m,efficiency",
        "1,Dam,1,1,20,17.48142,99,0.9"
    )]
    [InlineData(
        "reservoirs.csv",
        "period,reservoir,volume,spill,water_value,inflow,turbined,release,forebay_m,tailrace_m",
        "1,Upper,100,0,,20,20,20,110,7"
    )]
    [InlineData("buses.csv", "period,bus,demand_mw,shortage_mw,price,required_mw", "2,C,153,3,,153")]
    [InlineData("lines.csv", "period,line,flow_mw", "3,CB,-35")]
    [InlineData("waterways.csv", "period,waterway,flow", "3,Pump,5")]
    [InlineData("renewables.csv", "period,unit,power_mw,available_mw", "1,Wind,5.01858,30")]
    public void Each_table_has_its_columns(string file, string header, string row)
    {
        ResultFolder.Write(results.Folder, @case, solution);

        var lines = results.Read(file).Split('\n');
        Assert.Equal(header, lines[0]);
        Assert.Contains(row, lines);
    }

    [Fact]
    public void The_summary_states_costs_bound_and_gap()
    {
        ResultFolder.Write(results.Folder, @case, solution);

        // The gap's scale is the operating cost, 1969, and the bound is 196.9 below the total.
        var summary = JsonElement
            .Parse(results.Read("summary.json"))
            .EnumerateObject()
            .Take(9)
            .Select(key =>
                FormattableString.Invariant(
                    $"{key.Name} {(key.Value.ValueKind == JsonValueKind.Number ? Math.Round(key.Value.GetDouble(), 9) : key.Value)}"
                )
            );
        Assert.Equal(
            [
                "status feasible",
                "method auto",
                "total_cost 2717.2",
                "operating_cost 1969",
                "future_cost 748.2",
                "bound 2520.3",
                "gap 0.1",
                "seconds 1.5",
                "stop time_limit",
            ],
            summary
        );
    }

    [Theory]
    [InlineData("Três Marias, \"new\"")]
    [InlineData(" padded ")]
    [InlineData("=1+1")]
    [InlineData("'=1+1")]
    [InlineData(" @sum")]
    [InlineData("-7")]
    [InlineData("007")]
    public void Numbers_and_names_come_back_exactly_in_any_culture(string name)
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = culture;
        var named = Small with { Buses = [new() { Name = name }] };
        var bus = new BusBalance(name, [0.1 + 0.2, 5e-324]) { Price = [-1.0 / 3, 60_620_388_219.880005] };

        ResultFolder.Write(results.Folder, named, SmallSolution with { Schedule = new() { Buses = [bus] } });

        var back = ResultFolder.Read(results.Folder, named).Schedule!.Buses[0];
        Assert.Equal([.. bus.ShortageMW, .. bus.Price], back.ShortageMW.Concat(back.Price));
    }

    [Fact]
    public void Stale_tables_go_and_other_files_stay()
    {
        ResultFolder.Write(results.Folder, @case, solution);
        results.Write("notes.txt", "mine");
        results.Write("lines.csv", "name,from,to\n");

        ResultFolder.Write(results.Folder, Small, SmallSolution);

        Assert.Equal(
            ["buses.csv", "lines.csv", "notes.txt", "solved-case.json", "start.json", "summary.json"],
            results.Entries
        );
        Assert.Equal(("mine", "name,from,to\n"), (results.Read("notes.txt"), results.Read("lines.csv")));
    }

    [Theory]
    [InlineData("reservoirs.csv", "name,initial_volume\n")]
    [InlineData("start.json", "{\"holiday\": true}")]
    [InlineData("summary.json", "{\"holiday\": true}")]
    public void Another_file_with_a_needed_name_is_not_overwritten(string name, string text)
    {
        results.Write(name, text);

        Assert.Contains(name, Assert.Throws<IOException>(() => ResultFolder.Prepare(results.Folder, @case)).Message);
        Assert.Throws<IOException>(() => ResultFolder.Write(results.Folder, @case, solution));
        Assert.Equal([name], results.Entries);
        Assert.Equal(text, results.Read(name));
    }

    [Fact]
    public void A_run_without_a_schedule_writes_a_summary_alone()
    {
        Assert.True(ResultFolder.Write(results.Folder, @case, Infeasible));

        Assert.Equal(["summary.json"], results.Entries);
        var summary = JsonElement.Parse(results.Read("summary.json"));
        Assert.Equal(
            ("infeasible", JsonValueKind.Null),
            (summary.GetProperty("status").GetString(), summary.GetProperty("total_cost").ValueKind)
        );
    }

    [Fact]
    public void A_run_without_a_schedule_keeps_an_earlier_one()
    {
        var earlier = WriteEarlier();

        Assert.False(ResultFolder.Write(results.Folder, @case, Infeasible));

        Assert.Equal(earlier, Contents());
    }

    [Fact]
    public void A_failure_while_writing_leaves_the_earlier_results_whole()
    {
        var earlier = WriteEarlier();

        using (var swap = new FolderSwap(results.Folder, "summary.json"))
        {
            swap.Stage("thermal.csv", text => text.Write("new"));
            swap.StageRemoval("lines.csv");
            Assert.Throws<IOException>(() => swap.Stage("hydro.csv", _ => throw new IOException("The disk is full.")));
        }

        Assert.Equal(earlier, Contents());
    }

    [Fact]
    public void What_a_kill_left_half_written_is_discarded()
    {
        var earlier = WriteEarlier();
        results.Write(".penstock-staging/thermal.csv", "period,unit,on,po");
        results.Write(".penstock-lock", "");

        ResultFolder.Prepare(results.Folder, @case);

        Assert.Equal(earlier, Contents());
    }

    [Fact]
    public void What_a_kill_left_half_moved_is_read_whole_and_then_completed()
    {
        WriteEarlier();
        results.Write(".penstock-ready/waterways.csv", "period,waterway,flow\n1,Pump,1\n2,Pump,2\n3,Pump,3\n");
        results.Write(".penstock-ready/summary.json", "{\"status\": \"optimal\"}");

        Assert.Equal([1.0, 2, 3], ResultFolder.Read(results.Folder, @case).Schedule!.Waterways[0].Flow);
        ResultFolder.Prepare(results.Folder, @case);

        Assert.DoesNotContain(results.Entries, name => name.StartsWith('.'));
        Assert.Contains("3,Pump,3", results.Read("waterways.csv"));
        Assert.Contains("optimal", results.Read("summary.json"));
    }

    [Fact]
    public void Writers_take_turns()
    {
        Parallel.For(0, 8, i =>
            ResultFolder.Write(results.Folder, i % 2 == 0 ? @case : Small, i % 2 == 0 ? solution : SmallSolution)
        );

        Assert.Equal(results.Read("summary.json").Contains("every-rule") ? 10 : 4, results.Entries.Length);
    }

    [Fact]
    public void A_reading_is_repeated_until_no_writer_spoils_it()
    {
        WriteEarlier();
        var readings = 0;

        FolderVersion.ReadOneRun(results.Folder, _ =>
        {
            // The same results again: neither the names nor the lengths of the files tell.
            if (++readings <= 2)
                ResultFolder.Write(results.Folder, @case, solution);
            else
                Assert.True(FolderLock.IsHeld(results.Folder));
            return readings;
        });

        Assert.Equal(3, readings);
    }

    [Fact]
    public async Task A_reader_beside_a_writer_sees_one_run_or_the_other()
    {
        // Each run is feasible, and any mix of their tables is not.
        var text =
            "periods: 200\ndemand_mw: 9\nrenewables: [{name: W, available_mw: 9}]\nthermal_units: [{name: T, max_mw: 9, cost: [0, 1]}]";
        var either = Methods.SmallCases.Parse(text);
        Solution[] runs =
        [
            Methods.SmallCases.Optimum(either),
            Methods.SmallCases.Optimum(
                Methods.SmallCases.Parse(text.Replace("available_mw: 9", "available_mw: 2"))
            ) with
            {
                Bound = null,
            },
        ];
        ResultFolder.Write(results.Folder, either, runs[0]);

        var writer = Task.Run(
            () =>
            {
                for (var k = 1; k <= 100; k++)
                    ResultFolder.Write(results.Folder, either, runs[k % 2]);
            },
            TestContext.Current.CancellationToken
        );
        do
        {
            var saved = SavedRun.Read(results.Folder, either);
            Assert.Empty(saved.Errors.Concat(saved.Warnings));
            Assert.True(saved.Audit!.Passed);
        } while (!writer.IsCompleted);
        await writer;
    }

    [Fact]
    public void A_report_is_not_put_beside_the_tables_of_a_later_run()
    {
        WriteEarlier();
        var earlier = SavedRun.Read(results.Folder, @case);
        Attachment[] page = [new(ReportFile.Page, file => file.Write("page"u8))];

        ResultFolder.Write(results.Folder, @case, solution);

        Assert.False(ResultFolder.Attach(earlier, page));
        Assert.DoesNotContain("report.html", results.Entries);
        Assert.True(ResultFolder.Attach(SavedRun.Read(results.Folder, @case), page));
    }

    private string[] WriteEarlier()
    {
        ResultFolder.Write(results.Folder, @case, solution);
        return Contents();
    }

    private string[] Contents() => [.. results.Entries.Select(name => name + results.Read(name))];
}
