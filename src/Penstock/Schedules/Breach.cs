using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Schedules;

/// <summary>The use that a schedule makes of one item's soft limit.</summary>
public sealed record Breach
{
    /// <summary>The name of the <see cref="Cases.SoftLimit"/>.</summary>
    public required string SoftLimit { get; init; }

    /// <summary>The list that holds the item, such as <c>reservoirs</c>; null for the system's reserve.</summary>
    public string? Component { get; init; }

    /// <summary>The item's name; null for the system's reserve.</summary>
    public string? Item { get; init; }

    /// <summary>The limit's key.</summary>
    public required string Field { get; init; }

    /// <summary>From 0.</summary>
    public required ImmutableArray<int> Periods { get; init; }

    /// <summary>How far the limit is passed in each of them.</summary>
    public required ImmutableArray<double> Amounts { get; init; }

    /// <summary>That of the limit and the amounts.</summary>
    public required string Unit { get; init; }

    /// <summary>What it costs in all.</summary>
    public required double Cost { get; init; }

    /// <summary>A sentence that says all this, with periods counted from 1.</summary>
    public override string ToString() =>
        new InputProblem
        {
            Component = Component,
            Item = Item,
            Field = Field,
            Message = FormattableString.Invariant($"breached by {Amount} in {When}, at a penalty of {Cost:N2}"),
        }.ToString();

    private string When => Words.Periods(Periods);

    private string Amount => $"{(Periods.Length > 1 ? "up to " : "")}{Words.Number(Amounts.Max(), 6)} {Unit}".TrimEnd();
}
