using System.Collections.Immutable;
using Penstock.Numerics;
using Penstock.Schedules;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// The cost of one more MWh, and what one more unit of water saves. At a kink the multipliers are not unique: the
/// first is then the greatest λ among them, and the second the least γ.
/// </summary>
/// <remarks>
/// With β a source's delivery factor, and ⁺ and ⁻ the slopes above and below its power, the multipliers are those with
/// <code>
/// F′⁻ ≤ β·λₜ ≤ F′⁺         γₜ·q′⁻ ≤ β·λₜ ≤ γₜ·q′⁺
/// γₜ ≥ γₜ₊₁ if the volume can rise, and ≤ if it can fall; after the last period γ = 0
/// γₜ ≥ 0 if the spill can rise, and ≤ if it can fall
/// </code>
/// A side is absent where the source is at that limit. Each inequality caps one multiplier by a rising function of
/// another. So one solution is the greatest in all of them, and passing the caps on until none falls finds it, as in
/// the Bellman-Ford algorithm. The least follows alike with every sign reversed.
/// </remarks>
internal sealed class MarginalValues
{
    // Within this share of its range, a power or a volume is at a limit or a kink. The iteration gets 100 times closer.
    private const double Near = 1e-8;

    // A multiplier that changes by less than this share has not changed: the dispatch is optimal only to rounding.
    private const double Unchanged = 1e-6;

    private readonly FixedHeadSystem system;
    private readonly Coordination at;
    private readonly Schedule schedule;

    // By period and then source.
    private readonly double[][] deliveryFactors;

    private MarginalValues(FixedHeadSystem system, Coordination at, Schedule schedule)
    {
        this.system = system;
        this.at = at;
        this.schedule = schedule;
        deliveryFactors =
        [
            .. at.PowerMW.Select(
                (powerMW, t) => PeriodModel.About(system, t, powerMW, 0, 0, double.NegativeInfinity).DeliveryFactor
            ),
        ];
    }

    private int Periods => system.DemandMW.Length;

    /// <summary>
    /// The schedule with these values. Where there can be no more, they are those of the last MWh or unit of water.
    /// </summary>
    public static Schedule In(Schedule schedule, FixedHeadSystem system, Coordination at)
    {
        var values = new MarginalValues(system, at, schedule);
        if (values.Extreme(1) is not { } greatest || values.Extreme(-1) is not { } least)
            return schedule;
        var bus = schedule.Buses[0];
        return schedule with
        {
            Buses = [bus with { Price = Chosen(greatest.Prices, least.Prices, bus.Price) }],
            Reservoirs =
            [
                .. schedule.Reservoirs.Select(
                    (lake, r) =>
                        lake with
                        {
                            WaterValue = Chosen(least.WaterValues[r], greatest.WaterValues[r], lake.WaterValue),
                        }
                ),
            ],
        };
    }

    // The iteration's own value has more digits, so it stays where the two agree.
    private static ImmutableArray<double> Chosen(
        double[] wanted,
        double[] otherSide,
        ImmutableArray<double> iterated
    ) =>
        [
            .. iterated.Select(
                (own, t) =>
                    (double.IsFinite(wanted[t]) ? wanted[t] : otherSide[t]) is var value
                    && double.IsFinite(value)
                    && Math.Abs(value - own) > Unchanged * Math.Abs(own)
                        ? value + 0.0
                        : own
            ),
        ];

    private static bool CanMove(double value, Interval limits, int direction, double near) =>
        direction > 0 ? value < limits.High - near : value > limits.Low + near;

    // The greatest multipliers for the sign 1, and the least for −1. Null if some power falls as its input rises.
    private (double[] Prices, double[][] WaterValues)? Extreme(int sign)
    {
        var none = sign * double.PositiveInfinity;
        var prices = Enumerable.Repeat(none, Periods).ToArray();
        var waterValues = Array.ConvertAll(system.Budgets, _ => Enumerable.Repeat(none, Periods).ToArray());
        var (along, against) = (Slopes(sign), Slopes(-sign));
        var hydro = system.Hydro.Length;
        if (
            deliveryFactors.Any(factors => factors.Any(factor => factor <= 0))
            || along.Concat(against).Any(slopes => slopes.Take(hydro).Any(slope => slope <= 0))
        )
            return null;

        // A chain of caps has each multiplier at most once.
        var hasChanged = true;
        for (var pass = 0; hasChanged && pass <= Periods * (1 + waterValues.Length); pass++)
        {
            hasChanged = false;
            for (var t = 0; t < Periods; t++)
            {
                for (var j = 0; j < system.Sources.Length; j++)
                {
                    if (along[t][j] is { } slope)
                        Cap(ref prices[t], j < hydro ? slope * waterValues[ReservoirOf(j)][t] : slope);
                }

                for (var j = 0; j < hydro; j++)
                {
                    if (against[t][j] is { } slope)
                        Cap(ref waterValues[ReservoirOf(j)][t], prices[t] / slope);
                }
            }

            for (var r = 0; r < waterValues.Length; r++)
                CapThroughStorage(r, waterValues[r]);
        }

        return (prices, waterValues);

        void Cap(ref double value, double cap)
        {
            if (!(sign * (value - cap) > Unchanged * Math.Abs(cap)))
                return;
            value = cap;
            hasChanged = true;
        }

        void CapThroughStorage(int r, double[] values)
        {
            var (reservoir, lake) = (system.IndexedCase.Case.Reservoirs[r], schedule.Reservoirs[r]);
            var near = Near * MostUse(r);
            Interval Limits(int t) =>
                new Interval(reservoir.MinVolume[t], reservoir.MaxVolume[t]).Intersect(
                    t == Periods - 1 ? reservoir.FinalVolumeLimits : Interval.All
                );
            for (var t = Periods - 1; t >= 0; t--)
            {
                if (
                    CanMove(
                        lake.Spill[t],
                        new(0, reservoir.MaxSpill[t]),
                        -sign,
                        near / system.IndexedCase.VolumePerFlow(t)
                    )
                )
                    Cap(ref values[t], 0);
                if (CanMove(lake.Volume[t], Limits(t), -sign, near))
                    Cap(ref values[t], t + 1 < Periods ? values[t + 1] : 0);
            }

            for (var t = 0; t + 1 < Periods; t++)
            {
                if (CanMove(lake.Volume[t], Limits(t), sign, near))
                    Cap(ref values[t + 1], values[t]);
            }
        }
    }

    private int ReservoirOf(int unit) => system.Hydro[unit].Reservoir!.Value;

    // The volume that a reservoir's turbines would use at full power throughout.
    private double MostUse(int r) =>
        system.IndexedCase.StepsH.Sum()
        * Enumerable
            .Range(0, system.Hydro.Length)
            .Where(j => ReservoirOf(j) == r)
            .Sum(j => system.UseAt(j, system.Sources[j].Curve.MaxMW));

    // By period and then source: the cost or volume per MWh delivered, in this direction. Null at the limit.
    private double?[][] Slopes(int direction) =>
        [
            .. at.PowerMW.Select(
                (powers, t) => powers.Select((mw, j) => Slope(j, mw, direction) / deliveryFactors[t][j]).ToArray()
            ),
        ];

    private double? Slope(int source, double powerMW, int direction)
    {
        var curve = system.Sources[source].Curve;
        var near = Near * Math.Min(curve.MaxMW, system.PeakMW);
        if (!CanMove(powerMW, new(curve.MinMW, curve.MaxMW), direction, near))
            return null;
        var slope = curve.Segments[curve.IndexAt(powerMW + direction * near)].MarginalAt(powerMW);
        return source < system.Hydro.Length ? system.IndexedCase.VolumePerFlowHour * slope : slope;
    }
}
