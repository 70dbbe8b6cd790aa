using System.Globalization;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>
/// The columns that say when a table's rows hold: the date, in one column or in three, and perhaps the time of day,
/// the number of the hour or period, the time zone, and a flag on the hour that the clocks repeat.
/// </summary>
internal sealed class TimeColumns
{
    /// <summary>The rows that are enough to show what a column holds.</summary>
    private const int SampleRows = 200;

    /// <summary>
    /// Two clocks differ by one amount in winter, another in summer, and a third between their changes.
    /// </summary>
    private const int MostClockDifferences = 3;

    // These head the hour whatever stands below them. Others do only if the dates need an hour.
    private static readonly string[] PlainHourHeadings =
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
        "hodina",
        "time",
    ];

    private readonly Table table;
    private readonly List<Row> sample;

    /// <param name="table">The table.</param>
    /// <param name="named">The heading of its dates, if the user has named it.</param>
    /// <exception cref="MalformedFileException">Several columns hold dates.</exception>
    public TimeColumns(Table table, string? named)
    {
        this.table = table;
        sample = [.. table.Body.Take(SampleRows)];
        if (sample is not [var first, ..])
            return;
        var all = Enumerable.Range(0, Math.Max(first.Cells.Length, table.Header.Cells.Length)).ToList();
        Dated = named is null ? DateColumns(all) : [table.Column(named)];
        var (year, month, day) = (Headed(all, Headings.Year), Headed(all, Headings.Month), DayColumn(all));
        if (year is { } y && month is { } m && Dated.TrueForAll(column => column == day || column == y || column == m))
        {
            if (day is not { } d || !Dates.IsDate(first[d].Text))
                (Dated, IsInParts) = ([y, m, .. new[] { day }.OfType<int>()], true);
        }

        Date = IsInParts ? Dated[0] : Choose();
        var others = all.Except(Dated).ToList();
        Hour = Earliest(others.FindAll(column => HoldsTimes(column) || PlainHourHeadings.Contains(Folded(column))));
        if (Date is null)
        {
            Unread = month is not null && day is not null ? month : First(all, LooksLikeDates);
            return;
        }

        if (DatesRepeat())
        {
            Hour ??= Earliest(
                others.FindAll(column =>
                    Headings.Is(Heading(column), Headings.Hour) || Dates.IsHourSpan(first[column].Text)
                )
            );
            Period = Headed(others.FindAll(column => column != Hour), Headings.Period);
        }

        Minute = Hour is null ? null : Headed(others, Headings.Minute);
        Zone = First(others, HoldsZones);
        Flag = First(others, column => Headings.Says(Heading(column), "dst", "dstflag", "isdst", "repeated"));
    }

    /// <summary>
    /// Every column that holds dates or, if <see cref="IsInParts"/>, the year, month and perhaps day.
    /// </summary>
    public List<int> Dated { get; } = [];

    public bool IsInParts { get; }

    public int? Date { get; }

    /// <summary>The time of day, or the number of the hour.</summary>
    public int? Hour { get; }

    public int? Minute { get; }

    /// <summary>The number of the period within its day or hour.</summary>
    public int? Period { get; }

    public int? Zone { get; }

    /// <summary>Marks summer time, or the second of two hours that the clocks show alike.</summary>
    public int? Flag { get; }

    /// <summary>In a table without dates that can be read, a column that looks like dates.</summary>
    public int? Unread { get; }

    public IEnumerable<int> All => Dated.Concat(new[] { Hour, Minute, Period, Zone, Flag, Unread }.OfType<int>());

    /// <summary>A column's heading, with what the row of units adds. It is empty for no column.</summary>
    public string Heading(int? column) =>
        table.Units?[column ?? -1] is { IsBlank: false } unit
            ? $"{table.Header[column ?? -1].Text} ({unit.Text.Trim('(', ')', '[', ']')})"
            : table.Header[column ?? -1].Text;

    /// <summary>The text of a row's date, with its time if that is in the same cell.</summary>
    public string DateIn(Row row, char? decimalMark)
    {
        if (IsInParts)
        {
            var parts = Dated.ConvertAll(column =>
                table.Numerals.Read(row[column], decimalMark)?.ToString(CultureInfo.InvariantCulture)
                ?? row[column].Text
            );
            return parts.TrueForAll(part => part == "")
                ? ""
                : $"{parts[0]}-{parts[1]}-{parts.ElementAtOrDefault(2) ?? "1"}";
        }

        var cell = row[Date!.Value];
        if (table.Numerals.Read(cell, decimalMark) is not { } number)
            return cell.Text;
        return Dates.FromSerial(number, table.Sheet.Workbook)
            ?? (Dates.IsDate(cell.Text) ? cell.Text : Dates.FromUnixTime(number) ?? cell.Text);
    }

    private static int? First(List<int> columns, Predicate<int> fits) =>
        columns.FindIndex(fits) is >= 0 and var at ? columns[at] : null;

    private int? Headed(List<int> columns, string[] words) =>
        First(columns, column => Headings.Is(Heading(column), words) && sample.Exists(row => !row[column].IsBlank));

    // "Day" may stand beside "hour" or "period" too, and "Day of week" is no part of a date.
    private int? DayColumn(List<int> columns) =>
        First(columns, column =>
            Headings.Says(Heading(column), Headings.Day) && Headings.Is(Heading(column), [.. Headings.Day, "month"])
        );

    private int? Earliest(List<int> columns) =>
        First(columns, column => Headings.SaysStart(Heading(column))) ?? First(columns, _ => true);

    private string Folded(int column) => Table.Fold(table.Header[column].Text);

    // Beside dates that are written out, 45000 under "Volume at end" is a quantity.
    private List<int> DateColumns(List<int> all)
    {
        var found = all.FindAll(HoldsDates);
        var written = found.FindAll(column => table.Numerals.Read(sample[0][column], null) is null);
        return found.FindAll(column =>
            written.Count == 0 || written.Contains(column) || Headings.Is(Heading(column), Headings.Date)
        );
    }

    // A plain number is a date only under a heading that says so.
    private bool HoldsDates(int column)
    {
        var cell = sample[0][column];
        if (table.Numerals.Read(cell, null) is { } number)
        {
            return Headings.Says(Heading(column), Headings.Date)
                && !Headings.Says(Heading(column), "ahead", "mw", "mwh")
                && (
                    Dates.FromSerial(number, null) is not null
                    || Dates.IsDate(cell.Text)
                    || Dates.FromUnixTime(number) is not null
                );
        }

        return Dates.IsDate(cell.Text)
            || Dates.SplitHour(cell.Text) is not null
            || (
                Headings.Date.Append("date_time").Contains(Folded(column))
                && Folded(column) != "dt"
                && cell.Text.Any(char.IsAsciiDigit)
                && !HoldsTimes(column)
                && Dates.TimeOfDay(cell.Text) is null
                && !Dates.IsHourSpan(cell.Text)
            );
    }

    private bool HoldsTimes(int column) =>
        sample[0][column].Text is var text && text.Contains(':') && Dates.IsTime(text);

    private bool HoldsZones(int column) =>
        Headings.SaysZone(Heading(column))
        || (!Headings.SaysPlace(Heading(column)) && sample.TrueForAll(row => Tables.Zone.IsName(row[column].Text)));

    private bool LooksLikeDates(int column)
    {
        if (Table.IsRemark(table.Header[column].Text))
            return false;
        var numbers = sample.Count(row => table.Numerals.Read(row[column], null) is not null);
        return numbers == sample.Count
            ? sample.TrueForAll(row => Dates.IsDate(row[column].Text)) || CountsDays(column)
            : 2 * sample.Count(row => Dates.LooksLikeDate(row[column].Text)) >= sample.Count;
    }

    // A spreadsheet's dates that have lost their format rise by one step, of a day or less.
    private bool CountsDays(int column)
    {
        var numbers = sample.ConvertAll(row => table.Numerals.Read(row[column], null));
        if (numbers.Count < 3 || numbers.Exists(number => Dates.FromSerial(number, null) is null))
            return false;
        var minutes = numbers.Zip(numbers.Skip(1), (earlier, later) => Math.Round(24 * 60 * (later - earlier)!.Value));
        return minutes.Distinct().ToList() is [> 0 and <= 24 * 60];
    }

    // A date may be written in the first row of its day alone.
    private bool DatesRepeat()
    {
        HashSet<string> seen = [];
        return table.Body.Exists(row => DateIn(row, null) is var date && (date == "" || !seen.Add(date)));
    }

    // Of a start and an end it is the start. Of one time on several clocks it is the one that never changes.
    private int? Choose()
    {
        var starts = Dated.FindAll(column => Headings.SaysStart(Heading(column)));
        var rivals = starts.Count > 0 ? starts : Dated;
        if (rivals.Count <= 1)
            return First(rivals, _ => true);
        if (
            !rivals.Exists(column => Headings.SaysIssue(Heading(column)))
            && First(rivals, IsAbsolute) is { } absolute
            && rivals.TrueForAll(column => RunsWith(absolute, column))
        )
            return absolute;
        var headings = Dated.ConvertAll(column => Words.Quote(table.Header[column].Text));
        throw new MalformedFileException(
            $"the columns {Words.List(headings, most: 4)} all hold dates. Choose one with time_column.",
            table.Sheet.At(table.Header)
        );
    }

    private bool IsAbsolute(int column) =>
        Headings.Says(Heading(column), "utc", "gmt") || Dates.InAnyOrder(sample[0][column].Text)?.Offset is not null;

    private bool RunsWith(int column, int other)
    {
        var times = sample.ConvertAll(row => (Own: TimeIn(row[column]), Other: TimeIn(row[other])));
        var differences = times.Select(pair =>
            (pair.Own - pair.Other + TimeSpan.FromDays(1))?.Ticks % TimeSpan.TicksPerDay
        );
        return times.TrueForAll(pair => pair.Other == TimeSpan.Zero)
            || differences.Distinct().Count() <= Math.Min(MostClockDifferences, (sample.Count + 1) / 2);

        static TimeSpan? TimeIn(Cell cell) => Dates.InAnyOrder(cell.Text)?.Shown.TimeOfDay;
    }
}
