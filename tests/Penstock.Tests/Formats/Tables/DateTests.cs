using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;

namespace Penstock.Tests.Formats.Tables;

// In 2026 Oslo's clocks go from 02:00 to 03:00 on 29 March, and from 03:00 back to 02:00 on 25 October.
public sealed class DateTests : IDisposable
{
    private const string Noon = "start: 2026-04-13 12:00\nperiods: 2";

    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("2026-04-13 12:00", "2026-04-13 13:00")]
    [InlineData("2026-04-13T10:00:00Z", "2026-04-13T08:00:00.000-03:00")]
    [InlineData("2026/4/13 12:00:00", "2026/4/13 13:00:00")]
    [InlineData("13/04/2026 12:00", "13/04/2026 13:00")]
    [InlineData("4/13/26 12:00 PM", "4/13/26 1:00 PM")]
    [InlineData("13.04.2026 12.00", "13.04.2026 13.00")]
    [InlineData("13-Apr-26 12:00", "13-abr-26 13h")]
    [InlineData("Monday, April 13, 2026 12 pm", "Mon 13 April 2026 13:00")]
    [InlineData("20260413T1200", "202604131300")]
    [InlineData("46125.5", "46125.54166667")]
    [InlineData("13.04.2026 12:00 - 13.04.2026 13:00", "13.04.2026 13:00 - 13.04.2026 14:00")]
    public void A_time_may_be_spelt_in_the_usual_ways(string first, string second) =>
        Assert.Equal([1, 2], Demand(Noon, $"time;mw\n{second};2\n{first};1"));

    [Theory]
    [InlineData(
        "time,mw\n@12:00,10\n@12:15,20\n@12:30,30\n@12:45,60\n@13:00,5\n@13:15,5\n@13:30,5\n@13:45,5",
        "",
        30,
        5
    )]
    [InlineData("time,mw\n@11:30,10\n@12:30,20\n@13:30,40", "", 15, 30)]
    [InlineData("time,mw\n@13:00,1\n@14:00,2", "timestamps: end", 1, 2)]
    [InlineData("time,mw\n@00:00,8\n@13:15,4", "timestamps: change", 8, 5)]
    [InlineData("time,mw\n@10:00,1\n@11:00,2\n@12:00,3", "time_zone: UTC", 1, 2)]
    [InlineData("Time (UTC),mw\n@10:00,1\n@11:00,2\n@12:00,3", "", 1, 2)]
    [InlineData("time GMT+1,mw\n@10:00,1\n@11:00,2\n@12:00,3", "", 2, 3)]
    [InlineData("start,end,mw\n@12:00,@13:00,1\n@13:00,@14:00,2", "", 1, 2)]
    [InlineData("date,mw\n2026-04-12,1\n2026-04-13,2", "", 2, 2)]
    [InlineData("month,mw\n2026-02-01,1\n2026-03-01,2\n2026-04-01,3", "", 3, 3)]
    [InlineData("date,time,mw\n2026-04-13,12:00,1\n2026-04-13,13:00,2", "", 1, 2)]
    [InlineData("date,hour ending,mw\n2026-04-13,13,1\n2026-04-13,14,2", "", 1, 2)]
    [InlineData("date,mw\n2020-01-01,1\n2020-01-02,2", "time_column: none", 1, 2)]
    public void Rows_are_averaged_onto_the_periods(string table, string beside, double first, double second) =>
        Assert.Equal([first, second], Demand(Noon, table.Replace("@", "2026-04-13 "), beside));

    [Fact]
    public void Periods_of_unlike_length_weigh_each_row_by_its_time_in_them() =>
        Assert.Equal(
            [10, 17.5],
            Demand(
                "start: 2026-04-13 12:00\nend: 2026-04-13 14:30\nstep_h: [0.5, 2]",
                "time,mw\n2026-04-13 12:00,10\n2026-04-13 13:00,10\n2026-04-13 14:00,40"
            )
        );

    [Fact]
    public void A_series_that_may_have_blanks_is_matched_by_its_dates_too()
    {
        const string Unit =
            Noon
            + "\nthermal_units: [{name: G, max_mw: 9, cost: 1, fixed_on: {file: d.csv, column: on}, available_mw: {file: d.csv, column: mw}}]";
        var table = "time,mw,on\n@13:30,2,\n@13:00,4,\n@12:30,8,yes\n@12:00,6,yes".Replace("@", "2026-04-13 ");

        var unit = Read(Unit, table).GetCaseOrThrow().ThermalUnits[0];

        Assert.Equal(
            [
                [7, 3],
                [1, Series.Free],
            ],
            [unit.AvailableMW.ToArray(), unit.FixedOn.ToArray()]
        );
        Assert.Contains(
            "changes within a period",
            Assert.Single(Read(Unit, table.Replace("8,yes", "8,no")).Errors).Message
        );
    }

    [Fact]
    public void The_short_day_has_23_hours() =>
        Assert.Equal(
            [0, 1, .. Enumerable.Range(3, 21).Select(h => (double)h)],
            Demand(
                "start: 2026-03-29\nend: 2026-03-30",
                Rows(Enumerable.Range(0, 24).Select(h => $"2026-03-29 {h}:00,{(h == 2 ? "" : h)}"))
            )
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_long_day_has_25_hours_and_the_second_row_of_a_time_is_the_later(bool isLatestFirst)
    {
        var rows = Enumerable.Range(0, 25).Select(t => $"2026-10-25 {(t < 3 ? t : t - 1)}:00,{t}");

        Assert.Equal(
            Enumerable.Range(0, 25).Select(t => (double)t),
            Demand("start: 2026-10-25\nend: 2026-10-26", Rows(isLatestFirst ? rows.Reverse() : rows))
        );
    }

    [Fact]
    public void Hours_that_count_from_one_run_to_25() =>
        Assert.Equal(
            Enumerable.Range(1, 25).Select(t => (double)t),
            Demand(
                "start: 2026-10-25\nend: 2026-10-26",
                "date,hour,mw\n" + string.Join('\n', Enumerable.Range(1, 25).Select(h => $"25/10/2026,{h},{h}"))
            )
        );

    [Theory]
    [InlineData("time,mw\n@13:00,1\n@14:00,2", "timestamps: end")]
    [InlineData("time,mw\n@11:00,1\n@12:00,2", "the rows end at 2026-04-13 13:00 +02:00")]
    [InlineData(
        "time,mw\n@11:00,1\n@12:00,2\n@14:00,3\n@15:00,4",
        "missing between 2026-04-13 12:00 +02:00 and 2026-04-13 14:00"
    )]
    [InlineData("time,mw\n@12:00,1\n@13:00,2\n@13:00,3\n@14:00,4", "duplicate of row 3")]
    [InlineData("time,mw\n@12:00,1\nTotal,2", "'Total' is not a date")]
    [InlineData("time,mw\n13/04/2026 12:00,1\n04/13/2026 13:00,2", "one order")]
    [InlineData("issued,valid,mw\n@06:00,@12:00,1\n@06:00,@13:00,2", "time_column")]
    [InlineData("date,hour,mw\n2026-04-13,12,1\n2026-04-13,13,2", "from 0 or from 1")]
    [InlineData("time,mw\n2026-03-29 02:00,0\n@12:00,1\n@13:00,2", "no such hour on 2026-03-29")]
    [InlineData("date,hour,mw\n2026-03-29,24,0\n2026-04-13,13,1\n2026-04-13,14,2", "no such hour on 2026-03-29")]
    [InlineData("hour,mw\n2,1\n1,2", "the hours fall")]
    [InlineData("time,mw\n00:00,1\n01:00,2", "the case starts at")]
    public void Rows_that_do_not_fit_are_refused(string table, string message) =>
        Assert.Contains(message, Assert.Single(Read(Noon, table.Replace("@", "2026-04-13 ")).Errors).Message);

    [Fact]
    public void An_ambiguous_date_needs_the_setting_that_its_error_names()
    {
        const string Horizon = "start: 2026-04-03\nperiods: 1",
            Table = "date,mw\n03/04/2026,7";

        Assert.EndsWith(
            "d.csv:2: demand_mw: '03/04/2026' is ambiguous: it may be 3 April 2026 or 4 March 2026. Settle it with date_order: dmy, mdy or ymd.",
            Assert.Single(Read(Horizon, Table).Errors).ToString()
        );
        Assert.Equal([7], Demand(Horizon, Table, "date_order: dmy"));
        Assert.Contains(
            "the rows end at 2026-03-05",
            Assert.Single(Read(Horizon, Table, "date_order: mdy").Errors).Message
        );
    }

    [Theory]
    [InlineData("start: 2026-03-29 02:30\ntime_zone: Europe/Oslo\nperiods: 1", "start", "skip")]
    [InlineData(
        "start: 2026-10-25 02:30\ntime_zone: Europe/Oslo\nperiods: 1",
        "start",
        "2026-10-25T02:30:00+01:00 for the second"
    )]
    [InlineData("start: 2026-10-25\nperiods: 1", "start", "no time zone")]
    [InlineData("start: 2026-10-25\ntime_zone: Sao Paulo\nperiods: 1", "time_zone", "America/Sao_Paulo")]
    [InlineData("start: 2026-10-25\ntime_zone: Europe/Oslo\nend: 2026-10-26\nperiods: 24", "periods", "give 25")]
    [InlineData("start: 2026-10-25\ntime_zone: Europe/Oslo\nend: 2026-10-26\nstep_h: 2", "end", "25 h")]
    [InlineData("start: 2026-10-25\ntime_zone: UTC\nend: 2036-10-26", "end", "the most is 10000")]
    [InlineData("end: 2026-10-26", "start", "missing")]
    public void A_bad_horizon_gets_one_error(string horizon, string field, string message)
    {
        var error = Assert.Single(CaseReader.Parse($"format: 1\n{horizon}").Errors);

        Assert.Equal(field, error.Field);
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("start: 2026-10-25 01:00\ntime_zone: W. Europe Standard Time", "2026-10-25T02:00:00+01:00")]
    [InlineData("start: 2026-10-25 01:00\ntime_zone: UTC-03:00", "2026-10-25T03:00:00-03:00")]
    [InlineData("start: 2026-10-25T01:00+02:00", "2026-10-25T03:00:00+02:00")]
    [InlineData("start: 2026-09-06\ntime_zone: America/Santiago", "2026-09-06T03:00:00-03:00")]
    public void Two_hours_after_the_start_is_told_in_the_zone(string horizon, string end) =>
        Assert.Equal(
            end,
            Timeline.Text(Timeline.Of(CaseReader.Parse($"format: 1\nperiods: 2\n{horizon}").GetCaseOrThrow())[2])
        );

    [Fact]
    public void Results_end_with_each_periods_start_and_end()
    {
        var @case = CaseReader
            .Parse(
                "format: 1\nstart: 2026-10-25T02:00+02:00\ntime_zone: Europe/Oslo\nperiods: 1\ndemand_mw: 5\nthermal_units: [{name: Gas, max_mw: 9, cost: [0, 2]}]"
            )
            .GetCaseOrThrow();

        ResultFolder.Write(
            files.Folder,
            @case,
            Scheduler.Solve(@case, cancellation: TestContext.Current.CancellationToken)
        );

        Assert.Matches(
            @"^period,unit,on,power_mw,.*,start,end\n1,Gas,1,5,.*,2026-10-25T02:00:00\+02:00,2026-10-25T02:00:00\+01:00\n$",
            files.Read("thermal.csv")
        );
        Assert.Empty(ResultFolder.Read(files.Folder, @case).Errors);
    }

    private static string Rows(IEnumerable<string> rows) => "time,mw\n" + string.Join('\n', rows);

    private double[] Demand(string horizon, string table, string beside = "") =>
        [.. Read(horizon, table, beside).GetCaseOrThrow().Buses[0].DemandMW];

    private CaseReadResult Read(string horizon, string table, string beside = "")
    {
        files.Write("d.csv", table);
        return CaseReader.Read(
            files.Write(
                "a.yaml",
                $"format: 1\ntime_zone: Europe/Oslo\n{horizon}\ndemand_mw: {{file: d.csv, column: mw, {beside}}}"
            )
        );
    }
}
