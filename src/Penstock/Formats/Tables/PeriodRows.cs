using System.Globalization;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>The periods that series must fill.</summary>
/// <param name="Periods">How many; null if that is not known.</param>
/// <param name="Edges">As <see cref="Timeline.Of(Case)"/> gives them; empty without a start.</param>
/// <param name="Clock">The case's time zone.</param>
internal sealed record Horizon(int? Periods, DateTimeOffset[] Edges, Clock? Clock = null)
{
    /// <summary>
    /// Whether the case states a start that could not be used, so that dated tables need no error of their own.
    /// </summary>
    public bool IsSpoilt { get; init; }

    /// <summary>Whether a table with dates or periods may leave periods out, which then have no rows.</summary>
    public bool MayBePartial { get; init; }
}

/// <summary>The part of a period for which a row holds.</summary>
internal readonly record struct Share(Row Row, double Weight);

/// <summary>
/// Which rows of a table make up each period: by their dates, else by a column of periods, else by their order.
/// </summary>
internal sealed class PeriodRows
{
    /// <summary>As the name of the column of dates, this has the dates ignored.</summary>
    public const string NoColumn = "none";

    private const string PeriodColumn = "period";

    private readonly Table table;
    private readonly Horizon horizon;
    private readonly Warn warn;
    private List<RowTime> times = [];
    private Clock? clock;
    private int? dateColumn;

    /// <exception cref="MalformedFileException">The rows do not fit the periods.</exception>
    public PeriodRows(Table table, Dialect dialect, string? timeColumn, Horizon horizon, Warn warn)
    {
        this.table = table;
        this.horizon = horizon;
        this.warn = warn;
        table.RequireRows();
        if (table.Sheet.Separator == ',')
            table.RequireHeadings();
        var columns = timeColumn == NoColumn ? null : new TimeColumns(table, timeColumn);
        int? period = table.Has(PeriodColumn) ? table.Column(PeriodColumn) : null;
        if (columns?.Dated.Contains(period ?? -1) == true)
            period = null;
        Labels = [.. columns?.All ?? [], .. new[] { period }.OfType<int>(), .. table.Filtered];
        if (columns?.Unread is { } unread)
            ReportUnread(unread, isFault: horizon.Edges is not [] && period is null);
        Shares =
            columns?.Date is not null && horizon.IsSpoilt ? null
            : columns?.Date is not null && horizon.Edges is not [] ? ByDate(columns, dialect, period)
            : period is { } numbers ? ByPeriod(numbers)
            : ByOrder(columns);
    }

    /// <summary>The columns that say when, rather than how much.</summary>
    public HashSet<int> Labels { get; }

    /// <summary>The rows of each period; null if the case's start is at fault.</summary>
    public Share[][]? Shares { get; }

    public bool IsByOrder { get; private set; }

    private Stamping Stamping { get; set; }

    /// <summary>Whether the table says when each of its rows holds.</summary>
    /// <exception cref="MalformedFileException">Several columns hold dates.</exception>
    public static bool AreLabelled(Table table, string? timeColumn) =>
        table.Has(PeriodColumn)
        || (timeColumn != NoColumn && new TimeColumns(table, timeColumn) is { Date: not null } or { Unread: not null });

    /// <summary>A column of dates, hours or periods beside that of the values; null if the table has none.</summary>
    /// <inheritdoc cref="AreLabelled"/>
    public static int? LabelIn(Table table, string? timeColumn, int values) =>
        new TimeColumns(table, timeColumn)
            .All.Concat(
                table.Named.Where(column =>
                    Headings.Is(
                        table.Header[column].Text,
                        [.. Headings.Period, .. Headings.Hour, .. Headings.Date, "t", "step", "snapshot", "timestep"]
                    )
                )
            )
            .Where(column => column != values)
            .Cast<int?>()
            .FirstOrDefault();

    /// <summary>
    /// Even outside the horizon, a value at a time that the clocks skip shows that the table is on other clocks.
    /// </summary>
    /// <exception cref="MalformedFileException">The column has one.</exception>
    public void RequireNoSkippedTime(int column)
    {
        foreach (var (row, shown, _, _) in times.TakeWhile(time => time.Moment is null))
        {
            if (!row[column].Text.Any(char.IsAsciiDigit))
                continue;
            var day = Dates.Text(shown);
            var isShort = clock!.StartOfDay(shown.AddDays(1)) - clock.StartOfDay(shown) < TimeSpan.FromDays(1);
            var when = isShort ? $", when the clocks of {clock.Id} go forward" : $" in {clock.Id}";
            throw Fault($"there is no such hour on {day}{when}. {ZoneAdvice(shown, column, isShort)}", row, dateColumn);
        }
    }

    // A fixed offset is wrong all summer for a table that follows the clocks of another zone. Such a table lacks an
    // hour of its own in spring, or repeats one in autumn.
    private string ZoneAdvice(DateTime day, int column, bool isShort)
    {
        var counts = times
            .Where(time => time.Row[column].Text.Any(char.IsAsciiDigit))
            .CountBy(time =>
                (Stamping == Stamping.End && time.Moment is not null ? time.Shown.AddSeconds(-1) : time.Shown).Date
            )
            .OrderBy(rows => rows.Key)
            .Select(rows => rows.Value)
            .ToList();
        var isEven = counts.Skip(1).SkipLast(1).Distinct().Count() <= 1;
        var local =
            "If the table is in the local time of another place, name that beside file, as in time_zone: "
            + "Europe/Berlin.";
        var standard = Zone.Text(clock!.StandardOffset(clock.StartOfDay(day)));
        return
            isShort && isEven && times.Select(time => time.Row[column]).All(cell => !cell.IsBlank) && !LacksAnHour(day)
            ? $"Remove the row. {local} Only if it has no summer time at all, say time_zone: {standard}."
            : $"Remove the row. {local}";
    }

    private bool LacksAnHour(DateTime day)
    {
        var shown = times.Where(time => time.Moment is not null && time.Shown.Date == day.Date).ToList();
        var steps = shown.Zip(shown.Skip(1), (earlier, later) => later.Moment - earlier.Moment);
        return steps.Distinct().Count() > 1;
    }

    private void ReportUnread(int column, bool isFault)
    {
        var row = table.Body.Find(row => !row[column].IsBlank)!;
        var message =
            $"{Words.Quote(row[column].Text)} looks like a date or a part of one, but cannot be read as a date "
            + "with a year. "
            + $"Write it as 2026-03-29 14:00, or have the dates ignored with time_column: {NoColumn}.";
        if (
            table.Body.Exists(other =>
                Dates.IsDate(other[column].Text) && table.Numerals.Read(other[column], null) is null
            )
        )
            message =
                $"{Words.Quote(table.Body[0][column].Text)} is not a date, as those below it are. Correct or "
                + $"remove its row, or have the dates ignored with time_column: {NoColumn}.";
        if (isFault)
            throw Fault(message, row, column);
        warn(message, table.Sheet.At(row, column));
    }

    // In a long table each time has a row for each area, site or product.
    private string DuplicateAdvice(Row earlier, Row later, string otherwise)
    {
        var differing = table
            .Named.Where(column => !Labels.Contains(column) && earlier[column] != later[column])
            .ToList();
        var key = differing.FirstOrDefault(column => table.Numerals.Read(later[column], null) is null, -1);
        if (key < 0 && differing.Count > 1)
            key = differing.MinBy(column => table.Body.DistinctBy(row => row[column]).Count());
        return key < 0
            ? otherwise
            : $"The rows differ under {Words.Quote(table.Header[key].Text)}. Choose among them beside file, as in "
                + $"where: {{{Words.Quote(table.Header[key].Text)}: {Words.Quote(later[key].Text)}}}.";
    }

    private string Told(DateTimeOffset moment) =>
        horizon.Clock!.Tell(moment).ToString("yyyy-MM-dd HH:mm zzz", CultureInfo.InvariantCulture);

    private MalformedFileException Fault(string message, Row row, int? column = null) =>
        new(message, table.Sheet.At(row, column));

    private Share[][] ByOrder(TimeColumns? columns)
    {
        if (columns is { IsInParts: true, Date: var year })
            warn(
                "the rows have dates, but the case has no start, so they are taken in their order. "
                    + $"Give it one, or confirm that with time_column: {NoColumn}.",
                table.Sheet.At(table.Header, year)
            );
        else if (columns?.Date is { } date)
            throw Fault(
                "the rows have dates, but the case has none to match them to. Give the case a start, or take "
                    + $"the rows in their order with time_column: {NoColumn}.",
                table.Header,
                date
            );
        if (
            columns?.Hour is { } hour
            && horizon.Edges is [var start, var next, ..]
            && Dates.TimeOfDay(table.Body[0][hour].Text) is { } time
            && time != start.TimeOfDay
            && time != next.TimeOfDay
        )
            throw Fault(
                $"the first row is for {Words.Quote(table.Body[0][hour].Text)}, but the case starts at "
                    + $"{Told(start)}. Give the rows dates, or take them in their order with time_column: {NoColumn}.",
                table.Body[0],
                hour
            );
        if (
            columns?.Hour is { } counter
            && table.Body is [var first, var second, ..]
            && table.Numerals.Read(second[counter], null) < table.Numerals.Read(first[counter], null)
        )
            throw Fault(
                "the hours fall from one row to the next. Put the earliest first, or give the rows dates or periods.",
                second,
                counter
            );
        IsByOrder = true;
        return [.. table.Body.Select(row => new Share[] { new(row, 1) })];
    }

    private Share[][] ByPeriod(int column)
    {
        Dictionary<double, Row> rows = [];
        foreach (var row in table.Body)
        {
            if (table.Numerals.Read(row[column], null) is not { } t || !double.IsInteger(t) || t < 1)
                throw Fault($"expected a period from 1 on, but found {Words.Quote(row[column].Text)}.", row, column);
            if (!rows.TryAdd(t, row))
                throw Fault(
                    $"period {Words.Number(t)} is a duplicate of row {rows[t].Line}. "
                        + DuplicateAdvice(rows[t], row, "Keep one row."),
                    row,
                    column
                );
        }

        if (horizon is { MayBePartial: true, Periods: { } periods })
        {
            if (rows.Keys.Max() is var last && last > periods)
                throw Fault($"the case has only {Words.Count(periods, "period")}. Remove the row.", rows[last], column);
            return
            [
                .. Enumerable
                    .Range(1, periods)
                    .Select(t => rows.TryGetValue(t, out var row) ? new Share[] { new(row, 1) } : []),
            ];
        }

        return
        [
            .. Enumerable
                .Range(1, rows.Count)
                .Select(t =>
                    new Share[]
                    {
                        new(
                            rows.GetValueOrDefault(t)
                                ?? throw Fault(
                                    $"expected period {t}, but no row has it. Give one row a period, from 1.",
                                    table.Body[t - 1],
                                    column
                                ),
                            1
                        ),
                    }
                ),
        ];
    }

    private Share[][] ByDate(TimeColumns columns, Dialect dialect, int? period)
    {
        var edges = horizon.Edges;
        var rows = new RowTimes(table, columns, dialect, horizon, warn);
        if (
            period is { } numbers
            && columns.Hour is null
            && dialect.PeriodLength is null
            && NumberTheHorizon(rows.Stamps)
        )
        {
            if (table.Body.Count % 24 == 0 && edges[^1] != horizon.Clock!.StartOfDay(edges[0].DateTime.AddDays(1)))
                warn(
                    "these numbers are read as the case's periods, though they could fill their one day. "
                        + $"Confirm that with time_column: {NoColumn}, or give their length with period_h.",
                    table.Sheet.At(table.Header, numbers)
                );
            return ByPeriod(numbers);
        }

        times = rows.Read();
        clock = rows.Clock;
        Stamping = rows.Stamping;
        dateColumn = columns.Date;
        var stamping = Stamping;
        var known = times.FindAll(time => time.Moment is not null);
        var dated = known.ConvertAll(time => (time.Row, Moment: time.Moment!.Value));
        if (dated.Count == 0)
            throw Fault("the clocks skip the time of every row.", table.Body[0], dateColumn);
        var areNumbered = known[0].Length is not null;
        var spans = areNumbered
            ? known.ConvertAll(time => new Span(time.Row, time.Moment!.Value - time.Length!.Value, time.Moment.Value))
            : Spans(dated, stamping, clock);
        if (!Cover(spans[0].From, spans[^1].To))
        {
            var isLate = spans[0].From > edges[0];
            var hint =
                stamping == Stamping.Start && isLate && spans[0].From - (spans[0].To - spans[0].From) <= edges[0]
                    ? " If each time marks the end of its interval, say timestamps: end."
                    : " Add the rows that are missing, or check start and time_zone.";
            throw Fault(
                isLate
                    ? $"the rows begin at {Told(spans[0].From)}, after the case's start at {Told(edges[0])}.{hint}"
                    : $"the rows end at {Told(spans[^1].To)}, before the case's end at {Told(edges[^1])}.{hint}",
                spans[isLate ? 0 : ^1].Row,
                dateColumn
            );
        }

        var from = spans.Find(span => span.To > edges[0]).From;
        var to = spans.FindLast(span => span.From < edges[^1]).To;
        foreach (
            var (earlier, later) in dated
                .Zip(dated.Skip(1))
                .Where(pair =>
                    pair.First.Moment == pair.Second.Moment && pair.First.Moment >= from && pair.First.Moment <= to
                )
        )
            throw Fault(
                $"{Told(later.Moment)} is a duplicate of row {earlier.Row.Line}. "
                    + DuplicateAdvice(earlier.Row, later.Row, "Keep one row for each time."),
                later.Row,
                dateColumn
            );
        if (areNumbered)
            RequireEveryNumber(spans);
        else if (stamping != Stamping.Change)
            RequireNoGap(spans, dateColumn);
        return Average(spans);
    }

    // Whether rows over this time fill the horizon or, where that may do, some whole periods of it.
    private bool Cover(DateTimeOffset from, DateTimeOffset to)
    {
        var edges = horizon.Edges;
        return (from <= edges[0] || IsInnerEdge(from)) && (to >= edges[^1] || IsInnerEdge(to));

        bool IsInnerEdge(DateTimeOffset moment) => horizon.MayBePartial && edges.AsSpan(1..^1).Contains(moment);
    }

    // A row for each of the case's periods, all under the date of its start.
    private bool NumberTheHorizon(Stamp[] dates) =>
        dates.Length > 1
        && dates.Length == horizon.Periods
        && Array.TrueForAll(dates, date => date.Shown == horizon.Edges[0].DateTime);

    private void RequireEveryNumber(List<Span> spans)
    {
        foreach (var (earlier, later) in spans.Zip(spans.Skip(1)))
        {
            if (earlier.To < later.From && later.From > horizon.Edges[0] && earlier.To < horizon.Edges[^1])
                throw Fault(
                    $"rows are missing between {Told(earlier.To)} and {Told(later.From)}. Add them, or check "
                        + "time_zone.",
                    later.Row,
                    dateColumn
                );
        }
    }

    /// <summary>When each row holds. The one at the open end lasts as long as its neighbour.</summary>
    private List<Span> Spans(List<(Row Row, DateTimeOffset Moment)> rows, Stamping stamping, Clock clock)
    {
        var moments = rows.ConvertAll(row => row.Moment);
        var edges = horizon.Edges;
        if (stamping == Stamping.End)
            moments.Insert(0, Beyond(moments[0], moments.Find(moment => moment != moments[0]), -1));
        else
            moments.Add(
                stamping == Stamping.Change
                    ? DateTimeOffset.MaxValue
                    : Beyond(moments[^1], moments.FindLast(moment => moment != moments[^1]), 1)
            );
        return [.. rows.Select((row, i) => new Span(row.Row, moments[i], moments[i + 1]))];

        DateTimeOffset Beyond(DateTimeOffset moment, DateTimeOffset neighbour, int way)
        {
            // Rows that follow the case's own periods do so to the end. Days and months follow the calendar.
            var at = Array.IndexOf(edges, moment);
            var shown = clock.Tell(moment).DateTime;
            var isEdge = at >= 0 && at + way >= 0 && at + way < edges.Length;
            if (isEdge && neighbour != default && edges.ElementAtOrDefault(at - way) == neighbour)
                return edges[at + way];
            var step = neighbour == default ? TimeSpan.FromDays(1) : (moment - neighbour).Duration();
            if (moment != clock.StartOfDay(shown) || step.TotalHours < 23)
                return neighbour != default ? moment + way * Shorter(step)
                    : isEdge ? edges[at + way]
                    : moment;
            return clock.StartOfDay(
                step.TotalDays is > 27.9 and < 31.1
                    ? shown.AddMonths(way)
                    : shown.AddDays(way * Math.Round(Shorter(step).TotalDays))
            );
        }

        static TimeSpan Shorter(TimeSpan step) => TimeSpan.FromTicks(Math.Min(step.Ticks, 366 * TimeSpan.TicksPerDay));
    }

    // A row that lasts longer than those around it stands for rows that are missing, unless it is one of the case's
    // periods or the table has changed its step.
    private void RequireNoGap(List<Span> spans, int? column)
    {
        var edges = horizon.Edges;
        var first = spans.FindIndex(span => span.To > edges[0]);
        var last = spans.FindLastIndex(span => span.From < edges[^1]);
        var near = spans[Math.Max(0, first - 2)..Math.Min(spans.Count, last + 3)];
        var step = near.Where(span => span.Hours > 0).Select(span => span.Hours).DefaultIfEmpty().Min();
        for (var i = first; i <= last && i >= 0; i++)
        {
            var span = spans[i];
            if (
                Alike(span.Hours, step)
                || (
                    Array.BinarySearch(edges, span.From) is >= 0 and var t && edges.ElementAtOrDefault(t + 1) == span.To
                )
            )
                continue;
            if (
                Enumerable
                    .Range(i - 2, 3)
                    .Any(from =>
                        from >= 0
                        && from + 3 < spans.Count
                        && Enumerable.Range(from, 3).All(k => Alike(spans[k].Hours, span.Hours))
                    )
            )
                continue;
            throw Fault(
                $"rows are missing between {Told(span.From)} and {Told(span.To)}. Add them or, if each value "
                    + "holds until the next, say timestamps: change.",
                span.Row,
                column
            );
        }

        // Days differ by the clocks' change, and months by three days more.
        static bool Alike(double a, double b) =>
            Math.Abs(a - b)
            <= Math.Min(a, b) switch
            {
                >= 27 * 24 => 74,
                >= 23 => 2,
                _ => 2.0 / 3600,
            };
    }

    private Share[][] Average(List<Span> spans)
    {
        var edges = horizon.Edges;
        var shares = new Share[horizon.Edges.Length - 1][];
        var next = 0;
        for (var t = 0; t < shares.Length; t++)
        {
            var (from, to) = (edges[t], edges[t + 1]);
            if (to <= spans[0].From || from >= spans[^1].To)
            {
                shares[t] = [];
                continue;
            }

            while (next < spans.Count - 1 && spans[next].To <= from)
                next++;
            List<Share> parts = [];
            for (var i = next; i < spans.Count && spans[i].From < to; i++)
                parts.Add(
                    new(
                        spans[i].Row,
                        ((spans[i].To < to ? spans[i].To : to) - (spans[i].From > from ? spans[i].From : from))
                            / (to - from)
                    )
                );
            shares[t] = parts.Count > 1 ? [.. parts] : [new(spans[next].Row, 1)];
        }

        return shares;
    }

    private readonly record struct Span(Row Row, DateTimeOffset From, DateTimeOffset To)
    {
        public double Hours => (To - From).TotalHours;
    }
}
