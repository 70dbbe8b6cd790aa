using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Methods.Explaining;

/// <summary>Why a case has no schedule, and what would give it one.</summary>
public sealed record Infeasibility
{
    /// <summary>Sets of limits that cannot hold together. No two share a limit.</summary>
    public ImmutableArray<Conflict> Conflicts { get; init; } = [];

    /// <summary>Changes that together end all conflicts; empty if none was found.</summary>
    public ImmutableArray<LimitChange> Remedy { get; init; } = [];

    /// <summary>
    /// The case with the remedy, if a schedule for it has passed the audit. Otherwise null, and the remedy may fall
    /// short.
    /// </summary>
    public Case? Remedied { get; init; }
}

/// <summary>Limits that no schedule can all keep.</summary>
/// <param name="Limits">
/// Each with the change by which it alone would end this conflict, as far as that is known.
/// </param>
/// <param name="Cause">What makes them conflict.</param>
/// <param name="IsIrreducible">Whether each was shown to be needed. If not, the work ran out first.</param>
public sealed record Conflict(ImmutableArray<LimitChange> Limits, ConflictCause Cause, bool IsIrreducible);

/// <summary>What a conflict rests on, beside the balances of water and power.</summary>
public enum ConflictCause
{
    /// <summary>The limits alone.</summary>
    Limits,

    /// <summary>That a unit is wholly on or off.</summary>
    WholeUnits,

    /// <summary>
    /// The true curves of the turbines, the fuel or the losses. Such a conflict is not traced to periods.
    /// </summary>
    Curves,
}

/// <summary>A limit of a case, and a change to it.</summary>
public sealed record LimitChange
{
    /// <summary>The list that holds the item, such as <c>reservoirs</c>; null for a key at the top level.</summary>
    public string? Component { get; init; }

    /// <summary>The item's name.</summary>
    public string? Item { get; init; }

    /// <summary>The key, such as <c>units[1].min_flow</c>.</summary>
    public required string Field { get; init; }

    /// <summary>From 0. Empty for a change to a key that has one value for all periods.</summary>
    public ImmutableArray<int> Periods { get; init; } = [];

    /// <summary>What to do with it.</summary>
    public required LimitAction Action { get; init; }

    /// <summary>
    /// By how much to lower or raise it: one for each of the periods, or one for all. Empty if that is not known, or
    /// has no meaning.
    /// </summary>
    public ImmutableArray<double> Amounts { get; init; } = [];

    /// <summary>
    /// What the case gives: one for each of the periods, or one for all. Empty for a key that is not a number.
    /// </summary>
    public ImmutableArray<double> Values { get; init; } = [];

    /// <summary>That of the values and the amounts.</summary>
    public string Unit { get; init; } = "";
}

/// <summary>How a limit gives way.</summary>
public enum LimitAction
{
    /// <summary>It cannot: it is a curve.</summary>
    None,

    /// <summary>By a smaller number.</summary>
    Lower,

    /// <summary>By a larger number.</summary>
    Raise,

    /// <summary>Only by being left out.</summary>
    Remove,
}
