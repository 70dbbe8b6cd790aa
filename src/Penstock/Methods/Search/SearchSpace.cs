using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.Search;

/// <summary>
/// What the genes stand for. In each period the thermal units come first, then the hydro units, then the renewables.
/// </summary>
internal sealed class SearchSpace
{
    public SearchSpace(IndexedCase indexedCase)
    {
        var @case = indexedCase.Case;
        var periods = Enumerable.Range(0, @case.Periods).ToArray();
        IndexedCase = indexedCase;
        Thermal = [.. @case.ThermalUnits];
        RequiredMW = Array.ConvertAll(periods, t => @case.RequiredSupplyMW(@case.Buses[0], t));
        PeakMW = Math.Max(0, RequiredMW.Max());
        Hydro =
        [
            .. @case.HydroPlants.SelectMany(
                (plant, p) => plant.EachUnit().Select(unit => Describe(plant, p, unit.Group, unit.Place))
            ),
        ];
        Units = Thermal.Length + Hydro.Length + @case.Renewables.Length;
        Floors = [.. @case.Reservoirs.Select(Floor)];

        HydroUnit Describe(HydroPlant plant, int p, HydroUnitGroup group, int place)
        {
            var flow = ((DischargeCurve)group.Production).Flow;
            var limits = Finite(new(group.MinMW, Math.Min(group.MaxMW, plant.MaxMW)));
            var range = limits.IsEmpty
                ? limits
                : flow.Where(limits, new(group.MinFlow, group.MaxFlow))
                    .Aggregate(Interval.Empty, (hull, part) => hull.Hull(part));
            return new(
                group,
                flow,
                range,
                p,
                indexedCase.ReservoirAt(plant.Reservoir),
                place < (group.InitiallyOn ?? group.Count)
            );
        }

        // A reservoir that only its own inflow can fill must already hold what later limits need beyond that inflow.
        double[] Floor(Reservoir reservoir, int r)
        {
            var floor = Array.ConvertAll(periods, t => reservoir.MinVolume[t]);
            floor[^1] = Math.Max(floor[^1], reservoir.FinalVolumeLimits.Low);
            if (indexedCase.Reaches.Any(reach => reach.To == r))
                return floor;
            for (var t = floor.Length - 1; t > 0; t--)
            {
                var forced = Hydro
                    .Where(unit => unit.Reservoir == r && unit.Group.MustRun && !unit.RangeMW.IsEmpty)
                    .Sum(unit => unit.Flow.Range(unit.RangeMW).Low);
                floor[t - 1] = Math.Max(
                    floor[t - 1],
                    floor[t]
                        - indexedCase.VolumePerFlow(t)
                            * (reservoir.Inflow[t] - Math.Max(forced, reservoir.MinRelease[t]))
                );
            }

            return floor;
        }
    }

    public IndexedCase IndexedCase { get; }

    public ThermalUnit[] Thermal { get; }

    public HydroUnit[] Hydro { get; }

    /// <summary>Thermal units, hydro units and renewables.</summary>
    public int Units { get; }

    /// <summary>
    /// The genes of a period: one for each unit and, where demand may go unserved, a last one for the share that is
    /// given up.
    /// </summary>
    public int Genes => Units + (IndexedCase.Case.ShortageCost is null ? 0 : 1);

    public double[] RequiredMW { get; }

    /// <summary>The minimum volume, by reservoir and then period.</summary>
    public double[][] Floors { get; }

    private double PeakMW { get; }

    /// <summary>Ten bits need a finite range, and no unit need give more than the peak demand.</summary>
    public Interval Finite(Interval rangeMW) =>
        double.IsFinite(rangeMW.High) ? rangeMW : new(rangeMW.Low, Math.Max(rangeMW.Low, PeakMW));
}

/// <summary>
/// One unit of a group, with the powers that its flow limits allow, and the positions of its plant and reservoir.
/// </summary>
internal sealed record HydroUnit(
    HydroUnitGroup Group,
    Polynomial Flow,
    Interval RangeMW,
    int Plant,
    int Reservoir,
    bool IsInitiallyOn
);
