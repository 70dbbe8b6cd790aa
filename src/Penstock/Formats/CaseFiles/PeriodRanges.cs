using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Tables;

namespace Penstock.Formats.CaseFiles;

/// <summary>Values that hold in some periods only, written as a series or as a list of ranges of periods.</summary>
internal sealed class PeriodRanges(int periods)
{
    // A count that is out of range has its own error.
    private readonly int periods = periods is >= 1 and <= CaseLimits.Periods ? periods : 0;
    private long filled;

    /// <summary>
    /// A series in which null, or a period outside every range, stands for <paramref name="elsewhere"/>.
    /// </summary>
    public Series Values(Value value, Section section, Kind<double> item, double elsewhere)
    {
        if (Ranges(value) is not { } ranges)
            return EachPeriod(value, item, elsewhere);
        var values = new double?[Fill(periods)];
        foreach (var range in ranges)
        {
            var f = range.Fields(section);
            var (number, span) = (f.Get<double>("value"), Span(f));
            if (double.IsNaN(number))
                continue;
            if (span.FirstOrDefault(t => values[t] is { } earlier && earlier != number, -1) is >= 0 and var clash)
                range.Refuse(
                    $"overlaps an earlier range in period {clash + 1}, with another value. Give each period one value."
                );
            foreach (var t in span)
                values[t] = number;
        }

        return [.. values.Select(number => number ?? elsewhere)];
    }

    /// <summary>1 in each period of an outage.</summary>
    public Series Outages(Value value, Section span, Kind<double> flag) =>
        Ranges(value) is { } ranges
            ? Marked(ranges.Select(range => Span(range.Fields(span))))
            : EachPeriod(value, flag, 0);

    /// <summary>How many of a group's units are out. The counts of ranges that overlap add up.</summary>
    public Series UnitsOut(Value value, Section span, int count)
    {
        if (Ranges(value) is not { } ranges)
            return EachPeriod(value, Kind.Number, 0);
        var values = new double[Fill(periods)];
        foreach (var f in ranges.Select(range => range.Fields(span)))
        {
            var units = f.Get<int?>("count") ?? count;
            if (units < 0 || units > count)
                f["count"]?.Refuse($"{units} must be from 0 to the group's count, {count}.");
            foreach (var t in Span(f))
                values[t] = Math.Max(0, Math.Min(count, values[t] + units));
        }

        return [.. values];
    }

    /// <summary>The outages of a whole plant, and those of the units that a range names.</summary>
    public (Series Whole, ImmutableArray<UnitOutage> Units) PlantOutages(
        Value value,
        Section section,
        Kind<double> flag
    )
    {
        if (Ranges(value) is not { } ranges)
            return (EachPeriod(value, flag, 0), []);
        var spans = ranges
            .Select(range => range.Fields(section))
            .Select(f =>
                (Periods: Span(f), Units: f["units"] is { } units ? UnitNumbers(units) : (ImmutableArray<int>?)null)
            )
            .ToList();
        var named = spans
            .SelectMany(span => span.Units ?? [], (span, unit) => (unit, Periods: Refilled(span.Periods)))
            .GroupBy(entry => entry.unit, entry => entry.Periods);
        return (
            Marked(spans.Where(span => span.Units is null).Select(span => span.Periods)),
            [.. named.Select(unit => new UnitOutage(unit.Key, Marked(unit)))]
        );
    }

    private static ImmutableArray<int> UnitNumbers(Value units)
    {
        var numbers = units.IsScalar ? [units.Integer()] : units.List(unit => unit.Integer());
        if (numbers.IsEmpty)
            units.Refuse("is empty. List the units that are out, or leave the key out for the whole plant.");
        return numbers;
    }

    // Null unless it is a list of ranges.
    private static ImmutableArray<Value>? Ranges(Value value) =>
        value.IsList && value.List(item => item) is var items && (items.IsEmpty || items[0].IsMap) ? items : null;

    private Series EachPeriod(Value value, Kind<double> item, double elsewhere)
    {
        if (value is { IsMap: true, IsList: false })
            return value.Series(expected: "a series, or a list of ranges in [ ]");
        if (value.IsScalar)
            return item.Read(value);
        var items = value.List(each => each);
        if (items.Length == periods || periods == 0)
            return [.. items.Select(each => each.IsMissing ? elsewhere : item.Read(each))];
        value.Refuse(
            $"has {Words.Count(items.Length, "value")} for {Words.Count(periods, "period")}. "
                + "Give one value a period, or a list of ranges with from and to."
        );
        return elsewhere;
    }

    private Series Marked(IEnumerable<IEnumerable<int>> spans)
    {
        var values = new double[Fill(periods)];
        foreach (var t in spans.SelectMany(span => span))
            values[t] = 1;
        return [.. values];
    }

    // Both ends count, from 1. A range may reach beyond the horizon.
    private IEnumerable<int> Span(Fields f)
    {
        if (f["from"]?.IsDate == true || f["to"]?.IsDate == true)
            return DatedSpan(f["from"], f["to"], f.Files);
        if (
            f.Files.Horizon.Edges is not []
            && f["from"] is { WrittenNumber: > CaseLimits.Periods and var serial } first
        )
        {
            first.Refuse(
                $"{Words.Number(serial, 12)} is no period, but may be a spreadsheet's count of days. Format "
                    + "the cell as a date, or write it as 2026-03-29 14:00."
            );
            return [];
        }

        var from = f["from"]?.Integer() ?? 1;
        var to = f["to"]?.Integer() ?? int.MaxValue;
        if (from < 1)
            f["from"]!.Refuse($"{from} is not a period. Periods count from 1.");
        else if (to < from)
            f["to"]!.Refuse(
                $"{to} is before the first period of the range, {from}. Give the last period that it holds in."
            );
        else if (from <= periods)
            return Enumerable.Range(from - 1, Fill(Math.Min(to, periods) - from + 1));
        else if (periods > 0)
            f["from"]!.Warn($"{from} is after the last period, {periods}, so the range has no effect.");
        return [];
    }

    // Every period that the time between two moments touches. A calendar of outages serves many days, so one outside
    // the horizon earns no warning.
    private IEnumerable<int> DatedSpan(Value? from, Value? to, FileCache files)
    {
        var edges = files.Horizon.Edges;
        if (edges is [] && !files.Horizon.IsSpoilt)
            (from ?? to)!.Refuse(
                "a range of dates needs a case with a start. Give it one, or give the numbers of periods."
            );
        if (
            edges is []
            || (Moment(from, DateTimeOffset.MinValue), Moment(to, DateTimeOffset.MaxValue))
                is not
                ({ } begins, { } ends)
        )
            return [];
        if (ends <= begins)
            to!.Refuse(
                "must be after from. It is the moment at which the range ends, and a date alone means its 00:00."
            );
        var first = Array.BinarySearch(edges, begins);
        var last = Array.BinarySearch(edges, ends);
        first = Math.Max(0, first < 0 ? ~first - 1 : first);
        last = Math.Min(periods, last < 0 ? ~last : last);
        return Enumerable.Range(first, Fill(Math.Max(0, last - first)));

        DateTimeOffset? Moment(Value? value, DateTimeOffset absent) =>
            value is null ? absent : FileKeys.ReadMoment(value, files.Dialect.DateOrder, files.Horizon.Clock);
    }

    private IEnumerable<int> Refilled(IEnumerable<int> span) => span.Take(Fill(span.Count()));

    // A range of a few characters stands for up to every period, and is written out before the case's size is checked.
    private int Fill(int count) =>
        (filled += count) <= FileLimits.RangeValues
            ? count
            : throw new MalformedFileException(
                $"the ranges of periods stand for more than {FileLimits.RangeValues} values, the most that can "
                    + "be read. Use fewer, longer periods."
            );
}
