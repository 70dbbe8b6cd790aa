using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Methods.Explaining;

/// <summary>What one more MW at a bus and in a period would cost with the same units running, and why.</summary>
public sealed record PriceExplanation
{
    /// <summary>Per MWh: the sum of the moves' costs. Null if the running units cannot serve more there.</summary>
    public double? Price { get; init; }

    /// <summary>What changes, for each MW asked.</summary>
    public ImmutableArray<PriceMove> Moves { get; init; } = [];

    /// <summary>
    /// The limits that bind in the periods of the moves, and on the water that moves; the dearest first.
    /// </summary>
    public ImmutableArray<BindingLimit> Limits { get; init; } = [];

    /// <summary>
    /// By how much the same units could be dispatched more cheaply than in the schedule. It is that cheaper dispatch
    /// which is explained.
    /// </summary>
    public double Saving { get; init; }

    /// <summary>Traces a price of a schedule.</summary>
    /// <param name="case">The system and its horizon.</param>
    /// <param name="schedule">A schedule of it, by any method.</param>
    /// <param name="bus">The bus's name.</param>
    /// <param name="period">From 0.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// The case is not valid or has no such bus or period, or the schedule does not pass the audit.
    /// </exception>
    public static PriceExplanation Of(
        Case @case,
        Schedule schedule,
        string bus,
        int period,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(@case);
        var report = Audit.Check(@case, schedule);
        if (!report.Passed)
            throw new ArgumentException($"The schedule is not feasible: {report.Violations[0]}", nameof(schedule));
        if (@case.Buses.All(known => known.Name != bus))
            throw new ArgumentException($"No bus is named {Words.Quote(bus)}.", nameof(bus));
        ArgumentOutOfRangeException.ThrowIfNegative(period);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(period, @case.Periods);
        var indexedCase = new IndexedCase(@case);
        return new PriceTrace(new(indexedCase), indexedCase.BusAt(bus), period, cancellation).Of(
            schedule,
            report.Costs
        );
    }
}

/// <summary>One change that serving one more MW brings.</summary>
public sealed record PriceMove
{
    /// <summary>The list that holds the item, such as <c>thermal_units</c>; null for the system.</summary>
    public string? Component { get; init; }

    /// <summary>The item's name.</summary>
    public string? Item { get; init; }

    /// <summary>
    /// <c>power</c>, <c>purchase</c> (less sale), <c>shortage</c>, <c>flow</c>, <c>spill</c>, <c>water_left</c>, or the
    /// key of a soft limit that is breached.
    /// </summary>
    public required string Quantity { get; init; }

    /// <summary>From 0.</summary>
    public required int Period { get; init; }

    /// <summary>For each MW asked.</summary>
    public required double Change { get; init; }

    /// <summary>That of the change.</summary>
    public required string Unit { get; init; }

    /// <summary>What a unit of the change costs: for a power, per MWh.</summary>
    public double MarginalCost { get; init; }

    /// <summary>For a hydro plant: what the water of one more MWh is worth. It is paid in the other moves.</summary>
    public double? WaterValue { get; init; }

    /// <summary>Its part of the price.</summary>
    public double Cost { get; init; }
}

/// <summary>A limit that binds.</summary>
/// <param name="Component">The list that holds the item; null for a key at the top level.</param>
/// <param name="Item">The item's name.</param>
/// <param name="Field">The key.</param>
/// <param name="Period">From 0.</param>
/// <param name="ShadowPrice">What easing it by one unit, in that period alone, would save.</param>
/// <param name="Unit">That of the limit.</param>
public sealed record BindingLimit(
    string? Component,
    string? Item,
    string Field,
    int Period,
    double ShadowPrice,
    string Unit
);
