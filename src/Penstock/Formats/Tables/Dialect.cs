using System.Text;
using Penstock.Cases;

namespace Penstock.Formats.Tables;

/// <summary>The order of day, month and year in a date.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>What a row's timestamp marks.</summary>
internal enum Stamping
{
    /// <summary>The start of one of a run of intervals.</summary>
    Start,

    /// <summary>The end of one.</summary>
    End,

    /// <summary>A change, which holds until the next however far off that is.</summary>
    Change,
}

/// <summary>
/// What the case says of how a table is written. Whatever is null is worked out from the table, or refused if it cannot
/// be.
/// </summary>
internal sealed record Dialect(
    Encoding? CodePage = null,
    char? DecimalMark = null,
    DateOrder? DateOrder = null,
    Clock? Clock = null,
    Stamping? Stamping = null,
    TimeSpan? PeriodLength = null
);
