using System.Collections.Immutable;

namespace Penstock.Cases;

/// <summary>Limits on the summed power of some thermal units, hydro plants and renewables.</summary>
public sealed record OutputGroup
{
    /// <summary>Unique among the output groups.</summary>
    public required string Name { get; init; }

    /// <summary>The names of the thermal units, hydro plants and renewables in it.</summary>
    public required ImmutableArray<string> Members { get; init; }

    /// <summary>The least that they give together [MW].</summary>
    public Series MinMW { get; init; } = 0;

    /// <summary>The most that they give together [MW].</summary>
    public Series MaxMW { get; init; } = Series.Unlimited;
}
