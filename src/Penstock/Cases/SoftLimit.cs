using System.Collections.Immutable;

namespace Penstock.Cases;

/// <summary>Lets a limit of some items be breached, at a price.</summary>
public sealed record SoftLimit
{
    /// <summary>Unique among the soft limits.</summary>
    public required string Name { get; init; }

    /// <summary>The limit's key in a case file, such as <c>min_volume</c>.</summary>
    public required string Limit { get; init; }

    /// <summary>
    /// The items whose limit it is. If empty, every item with that key that no other soft limit names; for
    /// <c>reserve_mw</c>, the system.
    /// </summary>
    public ImmutableArray<string> Items { get; init; } = [];

    /// <summary>
    /// The cost of a breach of one unit for one hour, in the limit's own unit. A final volume is charged once.
    /// </summary>
    public required Series Penalty { get; init; }

    /// <summary>The largest breach, which is a hard limit.</summary>
    public Series MaxBreach { get; init; } = Series.Unlimited;
}
