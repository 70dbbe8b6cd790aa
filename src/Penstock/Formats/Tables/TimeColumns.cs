using System.Text.RegularExpressions;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>
/// The columns that date a table's rows: one of dates, and perhaps another with the time of day or the hour's number.
/// </summary>
internal sealed partial class TimeColumns
{
    private static readonly string[] DateHeadings =
    [
        "timestamp",
        "datetime",
        "date_time",
        "date",
        "time",
        "day",
        "start",
        "end",
        "data",
        "datum",
        "dato",
        "fecha",
        "zeit",
        "tid",
    ];
    private static readonly string[] HourHeadings =
    [
        "hour",
        "hr",
        "he",
        "hour_ending",
        "hour_beginning",
        "hora",
        "heure",
        "stunde",
        "ora",
        "time",
    ];
    private static readonly string[] StartWords = ["start", "from", "begin", "beginning", "von"];
    private static readonly string[] EndWords = ["end", "ending", "he"];

    private readonly Table table;

    /// <param name="table">The table.</param>
    /// <param name="named">The heading of its dates, if the user has named it.</param>
    /// <exception cref="MalformedFileException">Several columns hold dates.</exception>
    public TimeColumns(Table table, string? named)
    {
        this.table = table;
        if (table.Body is not [var first, ..])
            return;
        var all = Enumerable.Range(0, first.Cells.Length).ToList();
        Dated = named is null ? all.FindAll(HoldsDates) : [table.Column(named)];
        var starts = Dated.FindAll(column => Says(column, StartWords));
        Date =
            Dated is [var only] ? only
            : starts is [var start] ? start
            : Dated.Count == 0 ? null
            : throw new MalformedFileException(
                $"the columns {Words.List([.. Dated.Select(column => Words.Quote(table.Header[column].Text))], most: 4)} all hold dates. Choose one with time_column.",
                table.Sheet.At(table.Header)
            );
        Hour = all.Except(Dated)
            .Where(column =>
                (first[column].Text.Contains(':') && Dates.TimeOfDay(first[column].Text) is not null)
                || HourHeadings.Contains(Heading(column))
            )
            .Cast<int?>()
            .FirstOrDefault();

        // A plain number is a date only under a heading that says so.
        bool HoldsDates(int column) =>
            first[column] is var cell && table.Numerals.Read(cell, null) is { } number
                ? Says(column, DateHeadings) && (Dates.FromSerial(number, null) is not null || Dates.IsDate(cell.Text))
                : Dates.IsDate(cell.Text)
                    || (
                        DateHeadings.Contains(Heading(column))
                        && cell.Text.Any(char.IsAsciiDigit)
                        && Dates.TimeOfDay(cell.Text) is null
                    );
    }

    /// <summary>Every column that holds dates.</summary>
    public List<int> Dated { get; } = [];

    public int? Date { get; }

    public int? Hour { get; }

    /// <summary>The zone that a heading such as "Time (UTC)" or "GMT+1" states; null if none does.</summary>
    public Clock? Clock =>
        Zone().Match($"{table.Header[Date ?? -1].Text} {table.Header[Hour ?? -1].Text}")
            is { Success: true, Groups: var parts }
            ? Clock.Named(
                parts["hours"].Success
                    ? $"UTC{parts["sign"]}{parts["hours"].Value.PadLeft(2, '0')}{parts["minutes"]}"
                    : "UTC"
            )
            : null;

    /// <summary>Each row's date, with its time if that is in the same column.</summary>
    /// <exception cref="MalformedFileException">One is not a date, or is ambiguous.</exception>
    public Stamp[] ReadDates(Dialect dialect) =>
        Dates.Read(
            table.Body.ConvertAll(row => (Spelt(row[Date!.Value], dialect), table.Sheet.At(row, Date))),
            dialect.DateOrder
        );

    /// <summary>
    /// The moments that the rows mark, in rising order, and what they mark. A row at a time that the clocks skip has
    /// none.
    /// </summary>
    /// <exception cref="MalformedFileException">A date or an hour cannot be read.</exception>
    public (List<(Row Row, DateTime Shown, DateTimeOffset? Moment)> Rows, Stamping Stamping) Moments(
        Stamp[] stamps,
        Dialect dialect,
        Clock clock
    )
    {
        var stamping = dialect.Stamping
            ?? (Says(Date!.Value, EndWords) || (Hour is { } column && Says(column, EndWords)) ? Stamping.End : null);
        if (Hour is { } hour && Array.TrueForAll(stamps, stamp => stamp.Shown.TimeOfDay == TimeSpan.Zero))
        {
            var times = table.Body.ConvertAll(row =>
                row[hour].Text is var text && int.TryParse(text, out var number) && number is >= 0 and <= 25
                    ? (Time: TimeSpan.FromHours(number), IsNumber: true)
                    : (
                        Time: Dates.TimeOfDay(text)
                            ?? throw new MalformedFileException(
                                $"{Words.Quote(text)} is not an hour or a time of day. Write it as 14 or 14:00.",
                                table.Sheet.At(row, hour)
                            ),
                        IsNumber: false
                    )
            );
            if (times.TrueForAll(time => time.IsNumber) && CountFromOne(times.ConvertAll(time => time.Time), stamping))
            {
                // Hour 1 is the first of its day, and a long day has an hour 25.
                var ends = table.Body.Select(
                    (row, i) => (Row: row, stamps[i].Shown, Moment: EndOfHour(stamps[i].Shown, times[i].Time))
                );
                return ([.. ends.OrderBy(end => end.Moment)], Stamping.End);
            }

            stamps = [.. stamps.Zip(times, (stamp, time) => stamp with { Shown = stamp.Shown + time.Time })];
        }

        var (rows, seen) = (table.Body.Zip(stamps).ToList(), new HashSet<DateTime>());
        var areDays = Array.TrueForAll(stamps, stamp => stamp.Shown.TimeOfDay == TimeSpan.Zero);
        if (stamps[0].Shown > stamps[^1].Shown)
            rows.Reverse();
        var moments = rows.ConvertAll(row =>
            (
                Row: row.First,
                row.Second.Shown,
                Moment: row.Second.Offset is { } offset
                    ? new DateTimeOffset(row.Second.Shown, offset)
                    : Resolve(row.Second.Shown)
            )
        );
        return ([.. moments.OrderBy(row => row.Moment)], stamping ?? Stamping.Start);

        DateTimeOffset? EndOfHour(DateTime day, TimeSpan hours) =>
            clock.StartOfDay(day) + hours is var end && end <= clock.StartOfDay(day.AddDays(1)) ? end : null;

        // The second row with a repeated time is the later. An interval may end at the time from which the clocks jump.
        DateTimeOffset? Resolve(DateTime shown)
        {
            var second = TimeSpan.FromSeconds(1);
            var found =
                stamping == Stamping.End && clock.Moments(shown - second) is [_, ..] before
                    ? Array.ConvertAll(before, moment => moment + second)
                    : clock.Moments(shown);
            return areDays ? clock.StartOfDay(shown)
                : found is [] ? null
                : seen.Add(shown) ? found[0]
                : found[^1];
        }
    }

    [GeneratedRegex(
        @"(?<![a-z])(utc|gmt)(?![a-z])(\s?(?<sign>[-+])\s?(?<hours>[0-9]{1,2})(?<minutes>:[0-9]{2})?)?",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Zone();

    private bool CountFromOne(List<TimeSpan> hours, Stamping? stamping) =>
        stamping is not null
            ? stamping == Stamping.End
            : !hours.Contains(TimeSpan.Zero)
                && (
                    hours.Max().TotalHours >= 23
                        ? true
                        : throw new MalformedFileException(
                            "these hours may count from 0 or from 1. Settle it with timestamps: start if hour 1 begins at 01:00, or timestamps: end if it ends then.",
                            table.Sheet.At(table.Header, Hour)
                        )
                );

    private string Spelt(Cell cell, Dialect dialect) =>
        Dates.FromSerial(table.Numerals.Read(cell, dialect.DecimalMark), table.Sheet.Workbook) ?? cell.Text;

    private string Heading(int column) => Table.Fold(table.Header[column].Text);

    private bool Says(int column, string[] words) => Heading(column).Split('_', '(', ')', '-', '/').Any(words.Contains);
}
