using Penstock.Cases;

namespace Penstock.Tests.Methods.Planted;

/// <summary>One way to state a planted case. Its costs are <see cref="Money"/> times the base's.</summary>
/// <param name="Size">The factor on every power, flow and volume. Heads and times stay as they are.</param>
/// <param name="VolumeUnit">The case's unit of volume.</param>
/// <param name="FlowUnit">The case's unit of flow.</param>
/// <param name="Currency">The factor on every price.</param>
internal sealed record Variant(double Size, string VolumeUnit, string FlowUnit, double Currency)
{
    private const double CubicFootM3 = 0.3048 * 0.3048 * 0.3048;

    private static readonly Dictionary<string, double> M3 = new()
    {
        ["hm3"] = 1e6,
        ["m3"] = 1,
        ["acre-ft"] = 43_560 * CubicFootM3,
    };

    private static readonly Dictionary<string, double> M3PerS = new()
    {
        ["m3/s"] = 1,
        ["cfs"] = CubicFootM3,
        ["m3/h"] = 1.0 / 3600,
        ["hm3/h"] = 1e6 / 3600,
    };

    public WaterUnits Units => new(VolumeUnit, FlowUnit);

    /// <summary>What one MW of the base case becomes.</summary>
    public double MW => Size;

    /// <summary>What one m³/s becomes.</summary>
    public double Flow => Size / FlowUnitM3PerS;

    /// <summary>What one hm³ becomes.</summary>
    public double Volume => Size * 1e6 / M3[VolumeUnit];

    /// <summary>What one unit of money becomes.</summary>
    public double Money => Size * Currency;

    public double FlowUnitM3PerS => M3PerS[FlowUnit];

    public double VolumePerFlowHour => 3600 * FlowUnitM3PerS / M3[VolumeUnit];

    /// <summary>The same, for an item that is this many times the usual size.</summary>
    public Variant Times(double factor) => this with { Size = Size * factor };

    public override string ToString() => $"size {Size:G3} in {VolumeUnit} and {FlowUnit}, currency {Currency:G3}";
}
