using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Uncertainty;

/// <summary>Sums over samples. Counts are kept as doubles too, which hold them exactly.</summary>
/// <param name="Short">The samples with demand unserved, by bus and then period.</param>
/// <param name="Low">The samples below the minimum volume, by reservoir and then period.</param>
/// <param name="EverLow">The samples below the minimum volume in any period, by reservoir.</param>
/// <param name="EverHigh">The same above the maximum volume.</param>
/// <param name="EverOutside">The same for either.</param>
/// <param name="Spilt">The volume spilled, by reservoir.</param>
/// <param name="UnservedMWh">The energy unserved, by bus.</param>
internal sealed record Counters(
    double[][] Short,
    double[][] Low,
    double[] EverLow,
    double[] EverHigh,
    double[] EverOutside,
    double[] Spilt,
    double[] UnservedMWh
)
{
    public static Counters For(Case @case)
    {
        var buses = @case.Buses.Length;
        var reservoirs = @case.Reservoirs.Length;
        return new(
            Jagged.Of<double>(buses, @case.Periods),
            Jagged.Of<double>(reservoirs, @case.Periods),
            new double[reservoirs],
            new double[reservoirs],
            new double[reservoirs],
            new double[reservoirs],
            new double[buses]
        );
    }

    public void Add(Counters other)
    {
        foreach (var (sum, part) in Rows().Zip(other.Rows()))
            Dense.AddScaled(sum, 1, part);
    }

    private double[][] Rows() => [.. Short, .. Low, EverLow, EverHigh, EverOutside, Spilt, UnservedMWh];
}
