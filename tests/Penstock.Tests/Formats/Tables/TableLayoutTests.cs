using Penstock.Formats;

namespace Penstock.Tests.Formats.Tables;

/// <summary>Zones, numbered periods and long tables. The case's two hours are 09:00 to 11:00 UTC on a day in July.</summary>
public sealed class TableLayoutTests : IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("time", 12)]
    [InlineData("Local time", 12)]
    [InlineData("Date et heure", 12)]
    [InlineData("MTU (CET/CEST)", 11)]
    [InlineData("cet_cest_time", 11)]
    [InlineData("Zeit [MESZ]", 11)]
    [InlineData("time Europe/Lisbon", 10)]
    [InlineData("time_america_new_york", 5)]
    [InlineData("Oslo time", 11)]
    [InlineData("datetime_ept", 5)]
    [InlineData("Time (ET)", 5)]
    [InlineData("Time (Pacific Daylight Time)", 2)]
    [InlineData("TimeUTC", 9)]
    [InlineData("datetimeutc", 9)]
    [InlineData("time (GMT)", 9)]
    [InlineData("time (BST)", 10)]
    [InlineData("time (UTC+0100)", 10)]
    [InlineData("time (UTC\u221203:00)", 6)]
    [InlineData("time (+02:00)", 11)]
    [InlineData("time (Etc/GMT+2)", 7)]
    public void A_heading_may_name_the_zone(string heading, int hour)
    {
        var read = Read($"{heading},v\n{Hours("@ #:00,#")}");

        Assert.Equal([hour, hour + 1], Values(read));
        Assert.Empty(Warnings(read));
    }

    [Theory]
    [InlineData("time,v", "@ #:00 CEST,#", 11)]
    [InlineData("time,v", "@ #:00:00 (EDT),#", 5)]
    [InlineData("time,v", "@ #:00 EST,#", 4)]
    [InlineData("time,v", "@T#:00 Europe/London,#", 10)]
    [InlineData("time,v", "@T#:00+01:00[Europe/London],#", 10)]
    [InlineData("time,v", "@ #:00-03:00,#", 6)]
    [InlineData("date,time,v", "@,#:00 UTC,#", 9)]
    [InlineData("date,time,v", "@,#:00-03:00,#", 6)]
    [InlineData("date,Hour (UTC),v", "@,#,#", 9)]
    [InlineData("time,tz_cd,v", "@ #:00,EST,#", 4)]
    [InlineData("time,zone,v", "@ #:00,Europe/Paris,#", 11)]
    [InlineData("time,utc_offset,v", "@ #:00,-4,#", 5)]
    [InlineData("time,offset,v", "@ #:00,+01:00,#", 10)]
    [InlineData("time,country,v", "@ #:00,EST,#", 12)]
    [InlineData("time,zone,v", "@ #:00,WEST,#", 12)]
    [InlineData("time,v\nUTC,MW", "@ #:00,#", 9)]
    [InlineData("time,v,Load (WEST)", "@ #:00,#,1", 12)]
    [InlineData("Time (CET/CEST),Day-ahead Total Load Forecast [MW],Volume at end,v", "@ #:00,45000,46000,#", 11)]
    [InlineData("# Time zone: UTC\ntime,v", "@ #:00,#", 9)]
    [InlineData("latitude,timezone\n52.5,GMT\n\ntime,v", "@ #:00,#", 9)]
    [InlineData("# Download time: 2026-07-20 10:00 UTC\ntime,v", "@ #:00,#", 12)]
    public void So_may_a_time_a_column_or_a_title(string header, string row, int hour)
    {
        var read = Read($"{header}\n{Hours(row)}");

        Assert.Equal([hour, hour + 1], Values(read));
        Assert.Empty(Warnings(read));
    }

    [Theory]
    [InlineData("time (CET),v", "@ #:00,#", 11, "UTC+01:00", 10)]
    [InlineData("time (EST),v", "@ #:00,#", 4, "America/New_York", 5)]
    [InlineData("time,v", "@ #:00 CET,#", 10, "Europe/Brussels", 11)]
    public void A_name_of_winter_time_in_summer_earns_a_warning_with_the_other_reading(
        string header,
        string row,
        int hour,
        string other,
        int otherHour
    )
    {
        var table = $"{header}\n{Hours(row)}";
        var (read, settled) = (Read(table), Read(table, $"time_zone: {other}"));

        Assert.Equal([hour, otherHour], [Values(read)[0], Values(settled)[0]]);
        Assert.Contains(other, Assert.Single(Warnings(read)));
        Assert.Empty(Warnings(settled));
    }

    [Theory]
    [InlineData("time (XYZT),v", "@ #:00,#", "not a time zone that Penstock knows", "time_zone: UTC")]
    [InlineData("time (standard time),v", "@ #:00,#", "not a time zone that Penstock knows", "time_zone: UTC")]
    [InlineData("time,v", "@ #:00 QRS,#", "not a time zone that Penstock knows", "time_zone: UTC")]
    [InlineData("time (CST),v", "@ #:00,#", "America/Chicago or Asia/Shanghai", "time_zone: UTC")]
    [InlineData("issued_utc,valid,v", "@ #:00,@ #:00,#", "Choose one with time_column", "time_column: issued_utc")]
    public void A_zone_that_cannot_be_told_is_refused_with_its_remedy(
        string header,
        string row,
        string says,
        string remedy
    )
    {
        var table = $"{header}\n{Hours(row)}";

        Assert.Contains(says, Assert.Single(Read(table).Errors).Message);
        Assert.Equal([9, 10], Values(Read(table, remedy)));
    }

    // Helsinki skips 03:00 on 29 March 2026, and Berlin 02:00.
    [Theory]
    [InlineData(-1, true)]
    [InlineData(2, false)]
    public void A_fixed_offset_is_advised_only_for_a_table_without_summer_time(int skipped, bool isAdvised)
    {
        var spring = Enumerable.Range(0, 24).Where(hour => hour != skipped).Select(hour => $"2026-03-29 {hour}:00,1\n");

        var error = Assert.Single(Read($"time,v\n{string.Concat(spring)}{Hours("@ #:00,#")}").Errors);

        Assert.Contains("local time of another place", error.Message);
        Assert.Equal(isAdvised, error.Message.Contains("UTC+02:00"));
    }

    [Theory]
    [InlineData("14 Jul 12:00", "14 Jul 13:00")]
    [InlineData("14.07. 12:00", "14.07. 13:00")]
    [InlineData("Tue Jul 14 12:00:00 EEST 2026", "Tue Jul 14 13:00:00 EEST 2026")]
    [InlineData("2026\u5E747\u670814\u65E5", "2026\u5E747\u670815\u65E5")]
    [InlineData("2026-W29", "2026-W30")]
    [InlineData("2026071412", "2026071413")]
    public void Text_that_looks_like_dates_is_not_passed_over(string first, string second)
    {
        var table = $"when,v\n{first},1\n{second},2";

        Assert.Contains("looks like a date", Assert.Single(Read(table).Errors).Message);
        Assert.Equal([1, 2], Values(Read(table, "time_column: none")));
    }

    [Theory]
    [InlineData("date,period,v\n@,25,1\n@,26,3\n@,27,5\n@,28,7", "period_h: 30min")]
    [InlineData("date,settlement period,v\n@,25,1\n@,26,3\n@,27,5\n@,28,7", "time_zone: Europe/Helsinki")]
    [InlineData("date,hodina,v\n@,1.3E+01,2\n@,14.0,6", "")]
    [InlineData("date,hodina,v\n@,13,2\n@,14,6", "")]
    [InlineData("rok,měsíc,den,hodina,v\n2026,7,14,13,2\n2026,7,14,14,6", "")]
    public void A_part_of_a_day_is_enough_if_its_numbering_is_known(string table, string beside) =>
        Assert.Equal([2, 6], Values(Read(table, beside)));

    [Theory]
    [InlineData("date,period,v\n@,25,1\n@,26,3\n@,27,5", "", "period_h: 30min")]
    [InlineData("date,period,v\n@,25,1\n@,27,5\n@,28,7", "period_h: 0.5", "rows are missing")]
    [InlineData("date,period,v\n@,1,1\n@,2,1\n2026-07-15,3,1", "", "run on from one day to the next")]
    [InlineData("date,hour,v\n@,12,1\n@,13,1\n@,23,1", "", "from 0 or from 1")]
    [InlineData("month,day,v\n7,14,1\n7,15,2", "", "looks like a date")]
    [InlineData("when,v\n-,x\n@ 12:00,1\n@ 13:00,2", "", "'-' is not a date, as those below it are")]
    [InlineData("when,v\n46217.5,1\n46217.5417,2\n46217.5833,3", "", "looks like a date")]
    [InlineData("time,v", "", "no rows below the header")]
    public void Numbers_that_do_not_tell_the_time_are_refused(string table, string beside, string says) =>
        Assert.Contains(says, Assert.Single(Read(table, beside).Errors).Message);

    [Theory]
    [InlineData("2026-03-29", "no such hour on 2026-03-29")]
    [InlineData("2026-10-25", "do not show which hour is repeated")]
    public void Twenty_four_hours_on_a_day_of_change_need_a_fixed_offset(string day, string says)
    {
        var table =
            "Year,Month,Day,Period,v\n"
            + string.Concat(Enumerable.Range(1, 24).Select(h => $"{day.Replace('-', ',')},{h},{h}\n"));

        Assert.Contains(says, Assert.Single(Read(table, start: $"{day} 12:00").Errors).Message);
        Assert.Equal(
            day == "2026-03-29" ? [12, 13] : [13, 14],
            Values(Read(table, "time_zone: UTC+02:00", $"{day} 12:00"))
        );
    }

    [Fact]
    public void A_zone_in_the_heading_of_a_quantity_counts_with_a_warning()
    {
        var read = Read($"time,v,Price (UTC)\n{Hours("@ #:00,#,1")}");

        Assert.Equal([9, 10], Values(read));
        Assert.Contains("'UTC' in this heading", Assert.Single(Warnings(read)));
    }

    [Fact]
    public void An_omie_file_has_no_header_and_spanish_time()
    {
        var rows = Enumerable.Range(1, 96).Select(period => $"2026;07;14;{period};0.5;{period}.5;\r\n");

        // 11:00 in Madrid begins quarter 45.
        Assert.Equal([47, 51], Values(Read($"MARGINALPDBC;\r\n{string.Concat(rows)}*\r\n", column: "MarginalES")));
    }

    [Fact]
    public void Times_that_run_to_24_00_are_ends()
    {
        var read = Read("date,time,v\n" + string.Concat(Enumerable.Range(1, 24).Select(h => $"@,{h}:00,{h}\n")));

        Assert.Equal([13, 14], Values(read));
        Assert.Contains("timestamps: end", Assert.Single(Warnings(read)));
    }

    [Fact]
    public void Each_site_of_an_rdb_file_has_its_own_header()
    {
        var table =
            $"# one\ndatetime\tu\n20d\t14n\n{Hours("@ #:00\t1")}# two\ndatetime\tv\n20d\t14n\n{Hours("@ #:00\t#.125")}";

        Assert.Equal([1, 1], Values(Read(table, column: "u")));
        Assert.Equal([12.125, 13.125], Values(Read(table)));
    }

    [Theory]
    [InlineData("where: {area: SE, run: 2}", 12)]
    [InlineData("where: {Area: se, run: 02}", 12)]
    [InlineData("where: {area: SE, run: 1}", 7)]
    [InlineData("where: {area: N}, scale: 0.5", -6)]
    [InlineData("where: {area: N}, scale: -2, offset: 3", 27)]
    [InlineData("where: {area: N}, offset: 3", -9)]
    public void A_long_table_is_read_through_where(string beside, double first) =>
        Assert.Equal(first, Values(Read(LongTable, beside))[0]);

    [Theory]
    [InlineData("", "where: {'area': 'SE'}")]
    [InlineData("where: {area: SE}", "differ under 'run'")]
    [InlineData("where: {area: South}", "no row has 'South' under 'area'. Choose from N or SE")]
    [InlineData("where: {region: N}", "no column 'region'")]
    [InlineData("where: {area: N}, scale: half", "not a number")]
    public void A_long_table_says_how_to_choose_its_rows(string beside, string says) =>
        Assert.Contains(says, Assert.Single(Read(LongTable, beside).Errors).Message);

    private static string LongTable => "area;run;time;v\n" + Hours("N;1;@ #:00;-#\nSE;1;@ #:00;7\nSE;2;@ #:00;#");

    private static string Hours(string row) =>
        string.Concat(Enumerable.Range(0, 24).Select(hour => row.Replace("#", $"{hour}") + "\n"));

    private static double[] Values(CaseReadResult read) => [.. read.GetCaseOrThrow().Buses[0].DemandMW];

    private string[] Warnings(CaseReadResult read) =>
        [.. read.Warnings.Where(warning => warning.File == files["d.csv"]).Select(warning => warning.Message)];

    private CaseReadResult Read(
        string table,
        string beside = "",
        string start = "2026-07-14 12:00",
        string column = "v"
    )
    {
        files.Write("d.csv", table.Replace("@", "2026-07-14"));
        return CaseReader.Read(
            files.Write(
                "a.yaml",
                $"format: 1\ntime_zone: Europe/Helsinki\nstart: {start}\nperiods: 2\ndemand_mw: {{file: d.csv, column: {column}, {beside}}}"
            )
        );
    }
}
