using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>Reports what has been read, but perhaps not as it was meant.</summary>
internal delegate void Warn(string message, SourceLocation location);

/// <summary>The time of a row.</summary>
/// <param name="Row">The row.</param>
/// <param name="Shown">The time as it is written.</param>
/// <param name="Moment">Null for a time that the clocks skip.</param>
/// <param name="Length">How long the row holds, if it is a numbered period.</param>
internal readonly record struct RowTime(Row Row, DateTime Shown, DateTimeOffset? Moment, TimeSpan? Length);

/// <summary>The moments that a dated table's rows mark.</summary>
internal sealed class RowTimes
{
    private const int MostHours = 25;

    /// <summary>Five minutes are the shortest part of an hour that markets number.</summary>
    private const int MostPartsOfHour = 12;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly Table table;
    private readonly List<Row> rows;
    private readonly TimeColumns columns;
    private readonly Dialect dialect;
    private readonly Horizon horizon;
    private readonly Warn warn;
    private readonly TableZones zones;
    private readonly HashSet<int> labels;
    private Dictionary<DateTime, TimeSpan>? periodLengths;
    private Stamping? stamping;
    private Clock? clock;

    /// <exception cref="MalformedFileException">A date or a time cannot be read, or is ambiguous.</exception>
    public RowTimes(Table table, TimeColumns columns, Dialect dialect, Horizon horizon, Warn warn)
    {
        this.table = table;
        this.columns = columns;
        this.dialect = dialect;
        this.horizon = horizon;
        this.warn = warn;
        rows = table.Body;
        labels = [.. columns.All];
        zones = new(table, columns, dialect.Clock, horizon, warn);
        (Stamps, Hours) = ReadCells();
    }

    /// <summary>Each row's date, with its time if that is in the same cell.</summary>
    public Stamp[] Stamps { get; }

    /// <summary>The table's clocks, once <see cref="Read"/> has found them.</summary>
    public Clock Clock => clock!;

    /// <summary>What the moments mark, once <see cref="Read"/> has found them.</summary>
    public Stamping Stamping => stamping ?? Stamping.Start;

    /// <summary>The text of each row's hour or time of day; null if there is none apart from the date.</summary>
    private List<string>? Hours { get; }

    /// <summary>The rows in the order of time.</summary>
    /// <exception cref="MalformedFileException">A time or a zone cannot be read, or is ambiguous.</exception>
    public List<RowTime> Read()
    {
        var areDays = Array.TrueForAll(Stamps, stamp => stamp.Shown.TimeOfDay == TimeSpan.Zero);
        var saysEnd =
            Headings.SaysEnd(columns.Heading(columns.Date))
            || (areDays && Headings.SaysEnd(columns.Heading(columns.Hour)))
            || (areDays && Hours?[0].StartsWith("HE", StringComparison.OrdinalIgnoreCase) == true);
        stamping = dialect.Stamping ?? (saysEnd ? Stamping.End : null);
        var stamps =
            !areDays ? OfClockTimes(Stamps)
            : columns.Period is { } period && (Hours is null || HoursRepeat()) ? OfPeriods(period)
            : Hours is null ? OfClockTimes(Stamps)
            : OfHours();
        return [.. Resolve(stamps).OrderBy(time => time.Moment)];
    }

    private MalformedFileException Fault(string message, Row row, int? column) =>
        new(message, table.Sheet.At(row, column));

    private (Stamp[] Stamps, List<string>? Hours) ReadCells()
    {
        var texts = rows.ConvertAll(row => columns.DateIn(row, dialect.DecimalMark));
        var hours = columns.Hour is { } hour ? rows.ConvertAll(row => row[hour].Text) : null;
        if (hours is null && Dates.SplitHour(texts[0]) is not null)
        {
            var parts = texts.ConvertAll(text => Dates.SplitHour(text) ?? (Date: text, Hour: ""));
            texts = parts.ConvertAll(part => part.Date);
            hours = parts.ConvertAll(part => part.Hour);
        }

        // A date may be written in the first row of its day alone.
        for (var i = 1; i < texts.Count && (columns.Hour ?? columns.Period) is { } within; i++)
        {
            if (texts[i] == "" && !rows[i][within].IsBlank)
                texts[i] = texts[i - 1];
        }

        // ENTSO-E, whose heading is "MTU", writes the day first.
        var order = columns.IsInParts
            ? DateOrder.Ymd
            : dialect.DateOrder
                ?? (Headings.Says(columns.Heading(columns.Date), "mtu") ? DateOrder.Dmy : (DateOrder?)null);
        var cells = Dates.WithSpansApart(texts).Select((text, i) => (text, table.Sheet.At(rows[i], columns.Date)));
        return (Dates.Read([.. cells], order), hours);
    }

    // Most hours have several rows, which is more than a change of the clocks explains.
    private bool HoursRepeat() =>
        Hours!.TrueForAll(text => NumberedTimes.Read(text) is not null)
        && columns.Minute is null
        && 2 * Stamps.Zip(Hours).Distinct().Count() <= rows.Count + 1
        && rows.DistinctBy(row => row[columns.Period!.Value].Text).Count() > 1;

    private Stamp?[] OfHours()
    {
        var numbers = Hours!.ConvertAll(NumberedTimes.Read);
        if (!numbers.TrueForAll(hour => hour?.Number <= MostHours))
            return OfTimesOfDay();
        var hours = numbers.ConvertAll(hour => hour!.Value);
        if (columns.Minute is not null && hours.Exists(hour => hour.Number >= 24))
            throw Fault(
                "hours that count from 1 cannot stand beside minutes. Write the time of day in one column, as 14:30.",
                table.Header,
                columns.Minute
            );
        if (columns.Minute is not null || !CountFromOne(hours) || hours.Exists(hour => hour.Number == 0))
        {
            return OfClockTimes([
                .. Stamps.Select(
                    (date, i) =>
                        date with
                        {
                            Shown = date.Shown + hours[i].Number * Hour + TimeSpan.FromMinutes(MinuteOf(rows[i])),
                            IsRepeat = hours[i].IsRepeat,
                        }
                ),
            ]);
        }

        return OfSlots(Slots(hours), _ => Hour);

        int MinuteOf(Row row) =>
            columns.Minute is not { } column ? 0
            : NumberedTimes.Read(row[column].Text) is { Number: < 60 and var minute } ? minute
            : throw Fault($"{Words.Quote(row[column].Text)} is not a minute from 0 to 59.", row, column);
    }

    private Stamp?[] OfTimesOfDay()
    {
        var texts = Hours!.Select((text, i) => $"{Dates.Text(Stamps[i].Shown)} {Dates.AsTimeOfDay(text)}");
        var stamps = Dates
            .WithSpansApart([.. texts], isSpanUsual: true)
            .Select(
                (text, i) =>
                    Hours![i] != "" && Dates.InAnyOrder(text) is { } stamp
                        ? stamp with
                        {
                            Offset = stamp.Offset ?? Stamps[i].Offset,
                            Zone = stamp.Zone ?? Stamps[i].Zone,
                        }
                        : throw Fault(
                            $"{Words.Quote(Hours[i])} is not an hour or a time of day. Write it as 14 or 14:00.",
                            rows[i],
                            columns.Hour
                        )
            );
        return OfClockTimes([.. stamps]);
    }

    private Stamp?[] OfClockTimes(Stamp[] stamps)
    {
        stamps = [.. stamps];
        if (stamps[0].IsSpan)
            stamping = dialect.Stamping;
        if (stamping is null && RunToMidnight(stamps))
        {
            stamping = Stamping.End;
            warn(
                "the times run to 24:00, so each is read as the end of its interval. "
                    + "Confirm or correct that with timestamps: end or start.",
                table.Sheet.At(rows[^1], columns.Hour ?? columns.Date)
            );
        }

        // The last interval of a day may end at 00:00 under that day's date.
        var isRising =
            stamps.Length > 2 && stamps[0].Shown < stamps[1].Shown && stamps[0].Shown.TimeOfDay > TimeSpan.Zero;
        for (var i = 2; i < stamps.Length && isRising && stamping == Stamping.End; i++)
        {
            var (before, last) = (stamps[i - 2].Shown, stamps[i - 1].Shown);
            if (stamps[i].Shown == last.Date && last + (last - before) == last.Date.AddDays(1))
                stamps[i] = stamps[i] with { Shown = last.Date.AddDays(1) };
        }

        clock = zones.ClockOf(stamps);
        return [.. stamps.Select(stamp => (Stamp?)stamp)];

        static bool RunToMidnight(Stamp[] stamps) =>
            stamps is [var first, var second, .., { IsEndOfDay: true }]
            && first.Shown.TimeOfDay == second.Shown - first.Shown;
    }

    private bool CountFromOne(List<(int Number, bool? IsRepeat)> hours)
    {
        if (stamping is not null)
            return stamping == Stamping.End;
        var heading = columns.Heading(columns.Hour);
        if (hours.Exists(hour => hour.Number == 0))
            return false;

        // The Czech market's Hodina always counts from 1. A day of 23 hours ends with hour 23.
        var local = zones.ClockOf(Stamps);
        if (
            Headings.Says(heading, "hodina")
            || hours.Index().Any(hour => Ends(Stamps[hour.Index].Shown, hour.Item.Number))
        )
            return true;
        return Headings.SaysStart(heading)
            ? false
            : throw Fault(
                "these hours may count from 0 or from 1. "
                    + "Settle it with timestamps: start if hour 1 begins at 01:00, or timestamps: end if it ends then.",
                table.Header,
                columns.Hour ?? columns.Date
            );

        bool Ends(DateTime day, int hour) =>
            hour >= 24 || (hour == 23 && local.StartOfDay(day) + hour * Hour == local.StartOfDay(day.AddDays(1)));
    }

    private Stamp?[] OfPeriods(int column)
    {
        var numbers = rows.ConvertAll(row =>
            NumberedTimes.Read(row[column].Text)
            ?? throw Fault($"{Words.Quote(row[column].Text)} is not the number of a period.", row, column)
        );
        if (numbers.Exists(period => period.Number == 0))
            numbers = numbers.ConvertAll(period => (period.Number + 1, period.IsRepeat));
        if (Hours is not null && numbers.Max(period => period.Number) is <= MostPartsOfHour and var parts)
            return OfPartsOfHours(numbers, parts);

        var slots = Slots(numbers);
        var days = slots.GroupBy(slot => slot.Day).OrderBy(day => day.Key).ToList();
        if (
            days is [var first, var second, ..]
            && second.Min(slot => slot.Number) == first.Max(slot => slot.Number) + 1
        )
            throw Fault(
                "these numbers run on from one day to the next, so they do not tell the time of day. "
                    + $"If they are the case's periods, head them period and say time_column: {PeriodRows.NoColumn}.",
                table.Header,
                column
            );

        // Britain's settlement periods are half hours of its own days.
        var isBritish = Table.Fold(columns.Heading(column)).Replace("_", "") == "settlementperiod";
        var local = zones.ClockOf(Stamps);
        var stated = dialect.PeriodLength
            ?? (isBritish && days.Count == 1 && slots.Max(slot => slot.Number) <= 2 * MostHours ? Hour / 2 : null);
        periodLengths = stated is { } length
            ? days.ToDictionary(day => day.Key, _ => length)
            : NumberedTimes.Lengths(slots, local)
                ?? throw Fault(
                    "no day is complete, so the length of these periods cannot be told. "
                        + "Give it beside file, as in period_h: 30min.",
                    table.Header,
                    column
                );
        var start = horizon.Edges[0];
        if (
            isBritish
            && dialect.Clock is null
            && local.Tell(start).Offset != Clock.Named("Europe/London")!.Tell(start).Offset
        )
            warn(
                $"the periods are counted from midnight in {local.Id}. Confirm or correct that with time_zone "
                    + "beside file: Britain's settlement periods need Europe/London.",
                table.Sheet.At(table.Header, column)
            );
        return OfSlots(slots, day => periodLengths[day]);
    }

    // ERCOT's hour 1, interval 2 is 00:15 to 00:30.
    private Stamp?[] OfPartsOfHours(List<(int Number, bool? IsRepeat)> numbers, int most)
    {
        var hours = Hours!.ConvertAll(text => NumberedTimes.Read(text)!.Value);
        var isWhole = most is 4 or MostPartsOfHour || (hours.Distinct().Count() > 1 && 60 % most == 0);
        var length = dialect.PeriodLength
            ?? (
                isWhole
                    ? Hour / most
                    : throw Fault(
                        "no hour is complete, so the length of these periods cannot be told. "
                            + "Give it beside file, as in period_h: 15min.",
                        table.Header,
                        columns.Period
                    )
            );

        // ERCOT's delivery hours end at their numbers.
        var isEnding =
            stamping is null
            && Headings.Says(columns.Heading(columns.Hour), "delivery")
            && hours.TrueForAll(hour => hour.Number > 0);
        var firstHour = isEnding || CountFromOne(hours) ? 1 : 0;
        var parts = (int)(Hour / length);
        var slots = Slots([
            .. hours.Zip(numbers, (hour, part) => ((hour.Number - firstHour) * parts + part.Number, hour.IsRepeat)),
        ]);
        periodLengths = slots.DistinctBy(slot => slot.Day).ToDictionary(slot => slot.Day, _ => length);
        return OfSlots(slots, _ => length);
    }

    private Slot[] Slots(List<(int Number, bool? IsRepeat)> numbers) =>
        [
            .. numbers.Select(
                (slot, i) =>
                    new Slot(
                        Stamps[i].Shown,
                        slot.Number,
                        slot.IsRepeat,
                        HasValues: rows[i]
                            .Cells.Where((_, column) => !labels.Contains(column))
                            .Any(cell => cell.Text.Any(char.IsAsciiDigit))
                    )
            ),
        ];

    private Stamp?[] OfSlots(Slot[] slots, Func<DateTime, TimeSpan> lengthOn)
    {
        (clock, stamping) = (zones.ClockOf(Stamps), Stamping.End);
        var ends = new Stamp?[slots.Length];
        var isCaiso = Headings.Says(columns.Heading(columns.Hour), "opr");
        foreach (var day in slots.Index().GroupBy(slot => slot.Item.Day))
        {
            var own = day.Select(slot => slot.Item).ToArray();
            var length = lengthOn(day.Key);
            var (first, local) = (day.First().Index, clock);

            // Rows that change from EDT to EST are numbered by the clock.
            var named = day.Select(slot => zones.ClockOf(rows[slot.Index], Stamps[slot.Index])).ToList();
            var changesName = named.DistinctBy(clock => clock?.Id).Count() > 1;
            local = named[0] ?? local;
            if (
                !changesName
                && NumberedTimes.AreInDoubt(own, length, local, isCaiso)
                && IsUsedAfterChange(day.Key, local)
            )
                throw Fault(
                    $"the clocks go back on {Dates.Text(day.Key)}, and the numbers do not show which hour is "
                        + "repeated. Give that hour a second row with the same number or, if the table ignores "
                        + "summer time, give it a time_zone with a fixed offset.",
                    rows[first],
                    columns.Hour ?? columns.Period
                );
            var found = changesName
                ? Array.ConvertAll(own, slot => (Stamp?)NumberedTimes.ByClock(slot, length))
                : NumberedTimes.Ends(own, length, local);
            foreach (var (slot, end) in day.Zip(found))
                ends[slot.Index] = end;
        }

        return ends;
    }

    private bool IsUsedAfterChange(DateTime day, Clock local) =>
        horizon.Edges[^1] > local.ChangeAfter(local.StartOfDay(day))
        && horizon.Edges[0] < local.StartOfDay(day.AddDays(1));

    private IEnumerable<RowTime> Resolve(Stamp?[] stamps)
    {
        var areDays =
            periodLengths is null
            && Hours is null
            && Array.TrueForAll(Stamps, date => date.Shown.TimeOfDay == TimeSpan.Zero);
        var candidates = stamps
            .Select((stamp, i) => stamp is { } known ? Candidates(rows[i], known, areDays) : [])
            .ToList();
        var flagsRepeat = FlagMarksRepeat(candidates);
        var order = Enumerable.Range(0, rows.Count);
        HashSet<DateTimeOffset> taken = [];
        foreach (var i in stamps[0]?.Shown > stamps[^1]?.Shown ? order.Reverse() : order)
        {
            // Of two rows with a time that the clocks repeat, the second is the later unless they are marked.
            var isRepeat = stamps[i]?.IsRepeat ?? (FlagOf(rows[i]) is { } flag ? flag == flagsRepeat : null);
            var moments = candidates[i];
            DateTimeOffset? moment =
                moments is [] ? null
                : isRepeat == true && IsRepeated(stamps[i]!.Value) ? moments[^1]
                : moments.FirstOrDefault(moment => !taken.Contains(moment), moments[^1]);

            // The hour that ends as the clocks jump may be named 02:00 or 03:00, but not both.
            if (moment is { } end && !taken.Add(end) && Stamping == Stamping.End && EndsSkippedHour(stamps[i]!.Value))
                moment = null;
            yield return new(
                rows[i],
                moment is null ? Stamps[i].Shown : stamps[i]!.Value.Shown,
                moment,
                periodLengths?[Stamps[i].Shown]
            );
        }

        bool EndsSkippedHour(Stamp stamp) =>
            !areDays && stamp.Offset is null && Clock.Moments(stamp.Shown - Second) is [];

        bool IsRepeated(Stamp stamp) => Stamping != Stamping.End || Clock.Moments(stamp.Shown - Second).Length == 2;
    }

    // The moments that a row may mark, in rising order. An interval may end at the time from which the clocks jump.
    private DateTimeOffset[] Candidates(Row row, Stamp stamp, bool areDays)
    {
        if (stamp.Offset is { } offset)
            return [new(stamp.Shown, offset)];
        var local = zones.ClockOf(row, stamp) ?? Clock;
        if (areDays)
            return [local.StartOfDay(stamp.Shown)];
        var moments = local.Moments(stamp.Shown);
        return Stamping == Stamping.End
            ? [.. local.Moments(stamp.Shown - Second).Select(moment => moment + Second).Union(moments).Order()]
            : moments;
    }

    private bool? FlagOf(Row row) =>
        row[columns.Flag ?? -1].Text.ToUpperInvariant() switch
        {
            "Y" => true,
            "N" => false,
            var word => Cell.Truth(word),
        };

    // ERCOT's DSTFlag is set in the repeated hour alone. Elsewhere such a flag is set all summer.
    private bool FlagMarksRepeat(List<DateTimeOffset[]> candidates)
    {
        if (columns.Flag is null)
            return false;
        var summer = candidates.FindIndex(moments =>
            moments is [var only] && Clock.IsSummer(only - Second) && Clock.IsSummer(only)
        );
        return summer >= 0
            ? FlagOf(rows[summer]) != true
            : Headings.Says(columns.Heading(columns.Flag), "repeated", "flag", "dstflag");
    }
}
