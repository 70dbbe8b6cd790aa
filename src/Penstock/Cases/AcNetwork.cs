using System.Collections.Immutable;

namespace Penstock.Cases;

/// <summary>
/// The branches that join a case's buses under the AC equations. Loads, shunts and voltages are stated at each
/// <see cref="Bus"/>.
/// </summary>
public sealed record AcNetwork
{
    /// <summary>The power on which per-unit values are based [MVA].</summary>
    public double BaseMVA { get; init; } = 100;

    /// <summary>The lines and transformers in service.</summary>
    public required ImmutableArray<Branch> Branches { get; init; }

    /// <summary>
    /// Whether a bus lets go of its voltage once its reactive power reaches a limit. A reference bus never does.
    /// </summary>
    public bool ReactiveLimits { get; init; }
}

/// <summary>A line or transformer: a π section behind an ideal transformer at its first bus.</summary>
public sealed record Branch
{
    /// <summary>Unique among the branches.</summary>
    public required string Name { get; init; }

    /// <summary>The bus on the side of the tap.</summary>
    public required string From { get; init; }

    /// <summary>The bus on the side of the impedance.</summary>
    public required string To { get; init; }

    /// <summary>The series resistance [pu].</summary>
    public double ResistancePu { get; init; }

    /// <summary>The series reactance [pu].</summary>
    public required double ReactancePu { get; init; }

    /// <summary>The charging susceptance of both ends together [pu].</summary>
    public double ChargingPu { get; init; }

    /// <summary>The off-nominal turns ratio.</summary>
    public double Tap { get; init; } = 1;

    /// <summary>The phase shift [degrees]; a positive one is a delay.</summary>
    public double ShiftDeg { get; init; }

    /// <summary>The power of which the loading is a fraction [MVA]. It is reported, not enforced.</summary>
    public double RatingMVA { get; init; } = double.PositiveInfinity;
}
