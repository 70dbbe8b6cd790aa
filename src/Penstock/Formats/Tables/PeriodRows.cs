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

    /// <exception cref="MalformedFileException">The rows do not fit the periods.</exception>
    public PeriodRows(Table table, Dialect dialect, string? timeColumn, Horizon horizon)
    {
        (this.table, this.horizon) = (table, horizon);
        if (table.Body.Count == 0)
            throw new MalformedFileException("there are no rows below the header.", table.Sheet.At(table.Header));
        if (table.Sheet.Separator == ',')
            table.RequireHeadings();
        var times = timeColumn == NoColumn ? null : new TimeColumns(table, timeColumn);
        int? period = table.Has(PeriodColumn) ? table.Column(PeriodColumn) : null;
        if (times?.Dated.Contains(period ?? -1) == true)
            period = null;
        Labels = [.. times?.Dated ?? [], .. new[] { period, times?.Hour }.OfType<int>()];
        Shares =
            times?.Date is not null && horizon.IsSpoilt ? null
            : times?.Date is not null && horizon.Edges is not [] ? ByDate(times, dialect, period)
            : period is { } numbers ? ByPeriod(numbers)
            : ByOrder(times);
    }

    /// <summary>The columns that say when, rather than how much.</summary>
    public HashSet<int> Labels { get; }

    /// <summary>The rows of each period; null if the case's start is at fault.</summary>
    public Share[][]? Shares { get; }

    public bool IsByOrder { get; private set; }

    /// <summary>Whether the table says when each of its rows holds.</summary>
    /// <exception cref="MalformedFileException">Several columns hold dates.</exception>
    public static bool AreLabelled(Table table, string? timeColumn) =>
        table.Has(PeriodColumn) || (timeColumn != NoColumn && new TimeColumns(table, timeColumn).Date is not null);

    private string Told(DateTimeOffset moment) =>
        horizon.Clock!.Tell(moment).ToString("yyyy-MM-dd HH:mm zzz", CultureInfo.InvariantCulture);

    private MalformedFileException Fault(string message, Row row, int? column = null) =>
        new(message, table.Sheet.At(row, column));

    private Share[][] ByOrder(TimeColumns? times)
    {
        if (times?.Date is { } date)
            throw Fault(
                $"the rows have dates, but the case has none to match them to. Give the case a start, or take the rows in their order with time_column: {NoColumn}.",
                table.Header,
                date
            );
        if (
            times?.Hour is { } hour
            && horizon.Edges is [var start, var next, ..]
            && Dates.TimeOfDay(table.Body[0][hour].Text) is { } time
            && time != start.TimeOfDay
            && time != next.TimeOfDay
        )
            throw Fault(
                $"the first row is for {Words.Quote(table.Body[0][hour].Text)}, but the case starts at {Told(start)}. Give the rows dates, or take them in their order with time_column: {NoColumn}.",
                table.Body[0],
                hour
            );
        if (
            times?.Hour is { } counter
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
                    $"period {Words.Number(t)} is a duplicate of row {rows[t].Line}. Keep one row.",
                    row,
                    column
                );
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

    private Share[][] ByDate(TimeColumns times, Dialect dialect, int? period)
    {
        var (stamps, edges, clock) = (
            times.ReadDates(dialect),
            horizon.Edges,
            dialect.Clock ?? times.Clock ?? horizon.Clock!
        );
        if (
            period is { } numbers
            && stamps.Length > 1
            && times.Hour is null
            && Array.TrueForAll(stamps, stamp => stamp.Shown == edges[0].DateTime)
        )
            return ByPeriod(numbers);

        var (marks, stamping) = times.Moments(stamps, dialect, clock);

        // Even outside the horizon, such a row shows that the table is an hour out all summer.
        foreach (var (row, shown, _) in marks.Where(mark => mark.Moment is null))
        {
            if (row.Cells.Where((cell, column) => !cell.IsBlank && !Labels.Contains(column)).Any())
                throw Fault(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"there is no such hour on {shown:yyyy-MM-dd}, when the clocks go forward. Remove the row or, if the table ignores summer time, give it a time_zone such as UTC+01:00."
                    ),
                    row,
                    times.Date
                );
        }

        var dated = marks
            .Where(mark => mark.Moment is not null)
            .Select(mark => (mark.Row, Moment: mark.Moment!.Value))
            .ToList();
        if (dated.Count == 0)
            throw Fault("the clocks skip the time of every row.", table.Body[0], times.Date);
        var spans = Spans(dated, stamping, clock);
        if (spans[0].From > edges[0] || spans[^1].To < edges[^1])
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
                times.Date
            );
        }

        var (from, to) = (
            spans.Find(span => span.To > edges[0]).From,
            spans.FindLast(span => span.From < edges[^1]).To
        );
        foreach (
            var (earlier, later) in dated
                .Zip(dated.Skip(1))
                .Where(pair =>
                    pair.First.Moment == pair.Second.Moment && pair.First.Moment >= from && pair.First.Moment <= to
                )
        )
            throw Fault(
                $"{Told(later.Moment)} is a duplicate of row {earlier.Row.Line}. Keep one row for each time.",
                later.Row,
                times.Date
            );
        if (stamping != Stamping.Change)
            RequireNoGap(spans, times.Date);
        return Average(spans);
    }

    /// <summary>When each row holds. The one at the open end lasts as long as its neighbour.</summary>
    private List<Span> Spans(List<(Row Row, DateTimeOffset Moment)> rows, Stamping stamping, Clock clock)
    {
        var (moments, edges) = (rows.ConvertAll(row => row.Moment), horizon.Edges);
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
            var (at, shown) = (Array.IndexOf(edges, moment), clock.Tell(moment).DateTime);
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
        var (first, last) = (
            spans.FindIndex(span => span.To > edges[0]),
            spans.FindLastIndex(span => span.From < edges[^1])
        );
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
                $"rows are missing between {Told(span.From)} and {Told(span.To)}. Add them or, if each value holds until the next, say timestamps: change.",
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
        var (edges, shares, next) = (horizon.Edges, new Share[horizon.Edges.Length - 1][], 0);
        for (var t = 0; t < shares.Length; t++)
        {
            var (from, to) = (edges[t], edges[t + 1]);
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
