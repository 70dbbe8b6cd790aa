using System.Globalization;
using Penstock.Formats;

namespace Penstock.Tests.Formats.Tables;

/// <summary>
/// Synthetic tables in the layouts of markets and agencies. Each interval's value is its count from the table's start,
/// and its labels come from offsets and dates of change that are written out here.
/// </summary>
public sealed class ExportTests : IDisposable
{
    private static readonly Place Europe = new(
        "Europe/Berlin",
        1,
        new(2025, 3, 30, 1, 0, 0),
        new(2025, 10, 26, 1, 0, 0)
    );
    private static readonly Place Britain = Europe with { Id = "Europe/London", Hours = 0 };
    private static readonly Place Texas = new(
        "America/Chicago",
        -6,
        new(2025, 3, 9, 8, 0, 0),
        new(2025, 11, 2, 7, 0, 0)
    );

    private static readonly Dictionary<string, Layout> Layouts = new()
    {
        ["ENTSO-E"] = new(
            Europe,
            15,
            "\"MTU (CET/CEST)\",\"Area\",\"v\"",
            i =>
                $"\"{i.From:dd/MM/yyyy HH:mm:ss}{i.Label(i.Start)} - {i.To:dd/MM/yyyy HH:mm:ss}{i.Label(i.End)}\",\"BZN|FI\",\"{i.Value}\"",
            StatesZone: true
        ),
        ["ENTSO-E, older"] = new(
            Europe,
            60,
            "\"MTU (CET)\",\"v\",\"Currency\",\"BZN|FI\"",
            i =>
                $"{(i.Start == Europe.Spring ? "\"30.03.2025 02:00 - 30.03.2025 03:00\",\"\",\"EUR\"\n" : "")}\"{i.From:dd.MM.yyyy HH:mm} - {i.ToByClock:dd.MM.yyyy HH:mm}\",\"{i.Value}\",\"EUR\"",
            StatesZone: true
        ),
        ["ENTSO-E, older generation"] = new(
            Europe,
            60,
            "Area,MTU,v",
            i => $"Norway (NO),{i.From:dd.MM.yyyy HH:mm} - {i.ToByClock:dd.MM.yyyy HH:mm} (CET/CEST),{i.Value}",
            StatesZone: true
        ),
        ["Nord Pool"] = new(
            Europe,
            60,
            "Delivery Start (CET);Delivery End (CET);v",
            i => $"{i.From:dd.MM.yyyy HH:mm:ss};{i.To:dd.MM.yyyy HH:mm:ss};{i.Value}",
            StatesZone: true
        ),
        ["Nord Pool, older"] = new(
            Europe,
            60,
            "Prices\nAll hours are in Central European Time\nLast updated 31-12-2025 12:45 UTC\n;Hours;v",
            i => $"{i.From:dd-MM-yyyy};{i.From:HH}\u00A0-\u00A0{i.ToByClock:HH};{i.Value}",
            StatesZone: true
        ),
        ["OTE"] = new(Europe, 60, "Den;Hodina;v", i => $"{i.From:dd.MM.yyyy};{i.Passed};{i.Value}"),
        ["OTE, quarters"] = new(Europe, 15, "Den;Perioda;v", i => $"{i.From:d.M.yyyy};{i.Passed};{i.Value}"),
        ["GME"] = new(Europe, 60, "Data;Ora;v", i => $"{i.From:yyyyMMdd};{i.Passed};{i.Value}"),
        ["Energinet"] = new(
            Europe,
            60,
            "HourUTC;HourDK;v",
            i => $"{i.Start:yyyy-MM-dd HH:mm};{i.From:yyyy-MM-dd HH:mm};{i.Value}",
            StatesZone: true
        ),
        ["German hours"] = new(
            Europe,
            60,
            "Datum;bis;von;Zeitzone;v",
            i => $"{i.From:dd.MM.yyyy};{i.ToByClock:HH:mm};{i.From:HH:mm};{(i.IsSummer ? "MESZ" : "MEZ")};{i.Value}",
            StatesZone: true
        ),
        ["tight spans"] = new(Europe, 60, "time,v", i => $"{i.From:yyyy-MM-dd HH:mm}-{i.ToByClock:HH:mm},{i.Value}"),
        ["one date a day"] = new(Europe, 60, "date,hour,v", i =>
            $"{(i.Passed == 1 ? $"{i.From:yyyy-MM-dd}" : "")},{i.From.Hour},{i.Value}"
        ),
        ["NESO"] = new(Britain, 30, "SETTLEMENT_DATE,SETTLEMENT_PERIOD,v", i =>
            $"{i.From:dd-MMM-yyyy},{i.Passed},{i.Value}"
        ),
        ["Elexon"] = new(
            Britain,
            30,
            "PublishTime,StartTime,SettlementDate,SettlementPeriod,v",
            i => $"{i.End:s}Z,{i.Start:s}Z,{i.From:yyyy-MM-dd},{i.Passed},{i.Value}",
            StatesZone: true
        ),
        ["ERCOT"] = new(
            Texas,
            60,
            "DeliveryDate,HourEnding,v,DSTFlag",
            i => $"{i.From:MM/dd/yyyy},{i.HourEnding:00}:00,{i.Value},{(i.IsRepeat ? 'Y' : 'N')}",
            MayBeShuffled: true
        ),
        ["ERCOT, real time"] = new(
            Texas,
            15,
            "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,v",
            i => $"{i.From:MM/dd/yyyy},{i.HourEnding},{i.From.Minute / 15 + 1},{(i.IsRepeat ? 'Y' : 'N')},{i.Value}",
            MayBeShuffled: true
        ),
        ["ERCOT, load"] = new(Texas, 60, "Hour Ending,v", i =>
            $"{i.From:MM/dd/yyyy} {i.HourEnding:00}:00{(i.IsRepeat ? " DST" : "")},{i.Value}"
        ),
        ["a flag for summer"] = new(
            Texas,
            60,
            "time,is_dst,v",
            i => $"{i.From:s},{i.IsSummer},{i.Value}",
            MayBeShuffled: true
        ),
        ["AESO"] = new(
            Texas,
            60,
            "Pool Price\n\nDate (HE),v",
            i =>
                $"{i.From:MM/dd/yyyy} {(i.End == Texas.Spring ? 3 : i.HourEnding):00}{(i.IsRepeat ? "*" : "")},{i.Value}",
            MayBeShuffled: true
        ),
        ["ISO New England"] = new(
            Texas,
            60,
            "Date,Hr_End,v",
            i => $"{i.From:yyyy-MM-dd},{i.HourEnding:00}{(i.IsRepeat ? "X" : "")},{i.Value}",
            MayBeShuffled: true
        ),
        ["HE 2*"] = new(
            Texas,
            60,
            "Date,Hour,v",
            i => $"{i.From:yyyy-MM-dd},HE {i.HourEnding}{(i.IsRepeat ? "*" : "")},{i.Value}",
            MayBeShuffled: true
        ),
        ["hour 2 twice"] = new(Texas, 60, "Date,HE,v", i => $"{i.From:yyyy-MM-dd},{i.HourEnding},{i.Value}"),
        ["hour 25 in its place"] = new(Texas, 60, "OPR_DT,OPR_HR,v", i =>
            $"{i.From:yyyy-MM-dd},{(i.IsRepeat ? 25 : i.HourEnding)},{i.Value}"
        ),
        ["CAISO"] = new(
            Texas,
            60,
            "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL,v",
            i =>
                $"{i.Start:s}-00:00,{i.End:s}-00:00,{i.From:yyyy-MM-dd},{(i.IsRepeat ? 25 : i.HourEnding)},0,{i.Value}",
            StatesZone: true,
            MayBeShuffled: true
        ),
        ["PJM"] = new(
            Texas,
            60,
            "datetime_beginning_utc,datetime_beginning_ept,v",
            i => $"{i.Start:M/d/yyyy h:mm:ss tt},{i.From:M/d/yyyy h:mm:ss tt},{i.Value}",
            StatesZone: true,
            MayBeShuffled: true
        ),
        ["SPP"] = new(
            Texas,
            60,
            "Interval,GMTIntervalEnd,v",
            i => $"{i.To:MM/dd/yyyy HH:mm:ss},{i.End:MM/dd/yyyy HH:mm:ss},{i.Value}",
            StatesZone: true
        ),
        ["local ends"] = new(Texas, 60, "interval end,v", i => $"{i.To:s},{i.Value}"),
        ["NYISO"] = new(
            Texas,
            60,
            "Time Stamp,Time Zone,Name,v",
            i => $"{i.From:MM/dd/yyyy HH:mm:ss},{(i.IsSummer ? "CDT" : "CST")},WEST,{i.Value}",
            MayBeShuffled: true
        ),
        ["USGS"] = new(
            Texas,
            15,
            string.Concat(Enumerable.Repeat("# \"WEST FORK, near a town\t(v)\n", 70))
                + "# retrieved: 2025-12-01 08:00:00 -05:00\n#\nagency_cd\tsite_no\tdatetime\ttz_cd\tv\tv_cd\n5s\t15s\t20d\t6s\t14n\t10s",
            i => $"USGS\t01\t{i.From:yyyy-MM-dd HH:mm}\t{(i.IsSummer ? "CDT" : "CST")}\t{i.Value}\tP",
            StatesZone: true
        ),
        ["year, month, day"] = new(Texas, 5, "Year,Month,Day,Period,v", i => $"{i.From:yyyy,M,d},{i.Passed},{i.Value}"),
        ["with minutes"] = new(Texas, 30, "Year,Month,Day,Hour,Minute,v", i => $"{i.From:yyyy,M,d,H,m},{i.Value}"),
        ["Unix time"] = new(
            Texas,
            60,
            "timestamp,v",
            i => $"{(i.Start - DateTime.UnixEpoch).TotalMilliseconds},{i.Value}",
            StatesZone: true
        ),
    };

    private readonly Scratch files = new();

    public static TheoryData<string> Names => [.. Layouts.Keys];

    public void Dispose() => files.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void Three_days_around_each_change_of_the_clocks_and_in_summer_are_read_in_their_order(string name)
    {
        var layout = Layouts[name];
        var place = layout.Place;
        foreach (var day in new[] { place.Spring.Date, new(2025, 7, 20), place.Autumn.Date })
        {
            var (start, end) = (place.Midnight(day.AddDays(-1)), place.Midnight(day.AddDays(2)));
            var step = TimeSpan.FromMinutes(layout.Minutes);
            var count = (int)((end - start) / step);
            var rows = Enumerable
                .Range(0, count)
                .Select(k => layout.Row(new(place, start + k * step, step, k)).ToString(CultureInfo.InvariantCulture))
                .ToArray();
            if (layout.MayBeShuffled)
                new Random(1).Shuffle(rows);
            files.Write("d.csv", $"{layout.Header}\n{string.Join('\n', rows)}\n");

            var read = CaseReader.Read(
                files.Write(
                    "a.yaml",
                    $$"""
                    format: 1
                    start: {{start:s}}Z
                    end: {{end:s}}Z
                    step_h: {{layout.Minutes}}min
                    time_zone: {{(layout.StatesZone ? "Europe/Helsinki" : place.Id)}}
                    demand_mw: {file: d.csv, column: v, {{(place == Texas ? "date_order: mdy" : "")}}}
                    """
                )
            );

            Assert.Equal(Enumerable.Range(0, count).Select(k => (double)k), read.GetCaseOrThrow().Buses[0].DemandMW);
            Assert.All(read.Warnings.Where(warning => warning.File == files["d.csv"]), warning =>
                Assert.StartsWith("'CET' is read as local time", warning.Message)
            );
        }
    }

    private sealed record Layout(
        Place Place,
        int Minutes,
        string Header,
        Func<Interval, FormattableString> Row,
        bool StatesZone = false,
        bool MayBeShuffled = false
    );

    /// <summary>A zone's standard offset, and when its summer time begins and ends in UTC.</summary>
    private sealed record Place(string Id, int Hours, DateTime Spring, DateTime Autumn)
    {
        public bool IsSummer(DateTime utc) => utc >= Spring && utc < Autumn;

        public DateTime Shown(DateTime utc) => utc.AddHours(Hours + (IsSummer(utc) ? 1 : 0));

        public DateTime Midnight(DateTime day) => day.AddHours(-Hours - (IsSummer(day.AddHours(-Hours)) ? 1 : 0));
    }

    private sealed record Interval(Place Place, DateTime Start, TimeSpan Length, int Value)
    {
        public DateTime End => Start + Length;

        public DateTime From => Place.Shown(Start);

        public DateTime To => Place.Shown(End);

        public DateTime ToByClock => From + Length;

        public bool IsSummer => Place.IsSummer(Start);

        public bool IsRepeat => Start >= Place.Autumn && Start < Place.Autumn.AddHours(1);

        public int HourEnding => From.Hour + 1;

        public int Passed => (int)((End - Place.Midnight(From.Date)) / Length);

        public string Label(DateTime utc) =>
            (utc - Place.Autumn).Duration().TotalHours > 1 && utc != Place.Spring ? ""
            : Place.IsSummer(utc) ? " (CEST)"
            : " (CET)";
    }
}
