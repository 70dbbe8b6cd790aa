using System.Globalization;
using System.Text.RegularExpressions;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>The hour or period of a day that has this number, from 1.</summary>
/// <param name="Day">The day's date.</param>
/// <param name="Number">Its number.</param>
/// <param name="IsRepeat">Whether it is marked as the second of two with that number.</param>
/// <param name="HasValues">Whether its row holds any number besides.</param>
internal readonly record struct Slot(DateTime Day, int Number, bool? IsRepeat, bool HasValues);

/// <summary>
/// The ends of a day's numbered hours or periods. When the clocks change, publishers number them in one of three ways:
/// as they pass, to 23 or 25 (OTE, OMIE, and NESO's 46 or 50 half hours); by the clock, with one number left out or
/// given twice (ERCOT, AESO, ISO New England); or by the clock, with 25 for the repeated hour (CAISO).
/// </summary>
internal static partial class NumberedTimes
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    private static readonly TimeSpan PlainDay = TimeSpan.FromDays(1);
    private static readonly TimeSpan[] UsualLengths =
    [
        .. new[] { 60, 30, 15, 10, 5 }.Select(minutes => TimeSpan.FromMinutes(minutes)),
    ];

    /// <summary>The number in 2, 02*, HE 2 or 2B, and whether it marks the repeated hour; null if it is none.</summary>
    public static (int Number, bool? IsRepeat)? Read(string text) =>
        Numbered().Match(text) is { Success: true, Groups: var parts }
            ? (int.Parse(parts["number"].Value, CultureInfo.InvariantCulture), Dates.IsRepeat(parts["repeat"].Value))
        : double.TryParse(
            text,
            NumberStyles.AllowExponent | NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var number
        )
        && number is >= 0 and < 10_000
        && double.IsInteger(number)
            ? ((int)number, null)
        : null;

    /// <summary>The length of each day's periods, from how many fill a day; null if no day shows it.</summary>
    public static Dictionary<DateTime, TimeSpan>? Lengths(IReadOnlyList<Slot> slots, Clock clock)
    {
        var days = slots
            .GroupBy(slot => slot.Day)
            .OrderBy(day => day.Key)
            .Select(day => (Date: day.Key, Length: Filling(day.Key, day.Max(slot => slot.Number))))
            .ToList();
        if (days.Find(day => day.Length is not null).Length is not { } length)
            return null;

        // Markets have gone from hours to quarters, never back: a later day with fewer periods lacks some.
        Dictionary<DateTime, TimeSpan> lengths = [];
        foreach (var day in days)
            lengths[day.Date] = length = day.Length < length ? day.Length.Value : length;
        return lengths;

        TimeSpan? Filling(DateTime day, int count) =>
            UsualLengths
                .Where(length => count * length == PlainDay || count * length == LengthOf(day, clock))
                .Cast<TimeSpan?>()
                .FirstOrDefault();
    }

    /// <summary>When each of one day's slots ends; null for one beyond the day's end.</summary>
    /// <param name="slots">In the order of their rows.</param>
    /// <param name="length">That of a slot.</param>
    /// <param name="clock">The table's.</param>
    public static Stamp?[] Ends(Slot[] slots, TimeSpan length, Clock clock)
    {
        var day = slots[0].Day;
        var (start, dayLength) = (clock.StartOfDay(day), LengthOf(day, clock));
        if (dayLength > PlainDay && HasExtraHourInPlace(slots, length))
            return [.. slots.Select(slot => (Stamp?)WithExtraHour(slot))];
        if (
            dayLength > PlainDay
                ? RepeatsANumber(slots, length)
                : dayLength < PlainDay && SkipsANumber(slots, length, clock)
        )
            return [.. slots.Select(slot => (Stamp?)ByClock(slot, length))];
        return
        [
            .. slots.Select(slot => slot.Number * length > dayLength ? null : (Stamp?)At(start + slot.Number * length)),
        ];

        Stamp WithExtraHour(Slot slot)
        {
            if (slot.Number * length <= PlainDay)
                return ByClock(slot with { IsRepeat = false }, length);
            return At(clock.ChangeAfter(start) + (slot.Number * length - PlainDay));
        }

        Stamp At(DateTimeOffset moment) => new(clock.Tell(moment).DateTime, clock.Tell(moment).Offset);
    }

    /// <summary>The end of a slot as the clocks show it.</summary>
    public static Stamp ByClock(Slot slot, TimeSpan length) =>
        new(slot.Day + slot.Number * length, null) { IsRepeat = slot.IsRepeat };

    /// <summary>Whether the clocks go back on this day, and its numbers do not show which hour is which.</summary>
    /// <param name="slots">The day's.</param>
    /// <param name="length">That of a slot.</param>
    /// <param name="clock">The table's.</param>
    /// <param name="mayPutExtraHourLast">Whether its publisher may give the repeated hour the number 25.</param>
    public static bool AreInDoubt(Slot[] slots, TimeSpan length, Clock clock, bool mayPutExtraHourLast)
    {
        if (LengthOf(slots[0].Day, clock) <= PlainDay || RepeatsANumber(slots, length))
            return false;
        var last = slots.Max(slot => slot.Number) * length;
        return last == PlainDay || (last > PlainDay && mayPutExtraHourLast && !HasExtraHourInPlace(slots, length));
    }

    private static TimeSpan LengthOf(DateTime day, Clock clock) =>
        clock.StartOfDay(day.AddDays(1)) - clock.StartOfDay(day);

    private static bool RepeatsANumber(Slot[] slots, TimeSpan length) =>
        slots.All(slot => slot.Number * length <= PlainDay || !slot.HasValues)
        && (slots.Any(slot => slot.IsRepeat == true) || slots.DistinctBy(slot => slot.Number).Count() < slots.Length);

    // The rows run 1, 2, 25, 3, 4 and so on.
    private static bool HasExtraHourInPlace(Slot[] slots, TimeSpan length)
    {
        var plain = Array.FindAll(slots, slot => slot.Number * length <= PlainDay);
        return plain.Length > 1
            && plain.Length < slots.Length
            && slots[0] == plain[0]
            && slots[^1] == plain[^1]
            && plain.Zip(plain.Skip(1)).All(pair => pair.Second.Number == pair.First.Number + 1);
    }

    // The hour left out is the one that the clocks skip or, at AESO, the one that ends as they jump.
    private static bool SkipsANumber(Slot[] slots, TimeSpan length, Clock clock)
    {
        var start = clock.StartOfDay(slots[0].Day);
        var jump = clock.ChangeAfter(start) - start;
        var ends = slots.Where(slot => slot.HasValues).Select(slot => slot.Number * length).ToHashSet();
        var runsOver = ends.Any(end => end > LengthOf(slots[0].Day, clock));
        return (runsOver && ends.Count > 1)
            || (ends.Contains(jump) && !ends.Contains(jump + Hour) && ends.Contains(jump + Hour + length))
            || (ends.Contains(jump - Hour) && !ends.Contains(jump) && ends.Contains(jump + Hour));
    }

    [GeneratedRegex(
        @"^((he|hb|h|hour|sp)\s*)?(?<number>[0-9]{1,4})([.,]0+)?\s*(?<repeat>[*xab]|dst)?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant
    )]
    private static partial Regex Numbered();
}
