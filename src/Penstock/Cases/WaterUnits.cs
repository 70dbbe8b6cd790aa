namespace Penstock.Cases;

/// <summary>The units in which a case states, and gets back, its volumes and flows.</summary>
/// <param name="Volume">One of <see cref="VolumeNames"/>.</param>
/// <param name="Flow">One of <see cref="FlowNames"/>.</param>
public sealed record WaterUnits(string Volume = "hm3", string Flow = "m3/s")
{
    private const double SecondsPerHour = 3600;
    private const double M3PerFt3 = 0.028316846592;

    private static readonly (string Name, double M3)[] Volumes =
    [
        ("hm3", 1e6),
        ("m3", 1),
        ("1e4m3", 1e4),
        ("Mft3", 1e6 * M3PerFt3),
        ("acre-ft", 43_560 * M3PerFt3),
    ];

    private static readonly (string Name, double M3PerS)[] Flows =
    [
        ("m3/s", 1),
        ("cfs", M3PerFt3),
        .. Volumes.Select(unit => (unit.Name + "/h", unit.M3 / SecondsPerHour)),
    ];

    /// <summary>The volume units that a case may use.</summary>
    public static IReadOnlyList<string> VolumeNames { get; } = [.. Volumes.Select(unit => unit.Name)];

    /// <summary>The flow units that a case may use.</summary>
    public static IReadOnlyList<string> FlowNames { get; } = [.. Flows.Select(unit => unit.Name)];

    /// <summary>One flow unit in m³/s.</summary>
    internal double FlowInM3PerS => Flows.First(unit => unit.Name == Flow).M3PerS;

    /// <summary>One volume unit in m³.</summary>
    internal double VolumeInM3 => Volumes.First(unit => unit.Name == Volume).M3;

    /// <summary>The volume that one flow unit moves in an hour.</summary>
    internal double VolumePerFlowHour => FlowInM3PerS * SecondsPerHour / VolumeInM3;
}
