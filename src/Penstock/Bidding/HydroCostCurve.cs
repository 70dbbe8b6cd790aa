using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Physics;
using Penstock.Schedules;
using Penstock.Schedules.Auditing;

namespace Penstock.Bidding;

/// <summary>A plant's reservoir in one period of a schedule.</summary>
/// <param name="Period">The period.</param>
/// <param name="Reservoir">The reservoir.</param>
/// <param name="Volume">Its volume.</param>
/// <param name="Turbined">The flow through all its plants.</param>
/// <param name="Spill">Its spill.</param>
/// <param name="CostOfFlow">What one more unit of turbined flow costs an hour.</param>
internal sealed record PlantPeriod(
    int Period,
    Reservoir Reservoir,
    double Volume,
    double Turbined,
    double Spill,
    double CostOfFlow
);

/// <summary>A hydro plant's cost over its power in one period.</summary>
/// <remarks>
/// Each unit's curve is sampled at the scheduled head, and the pieces of their convex hulls are taken in merit order.
/// Each loading on the way is then worked out again at the tailwater level of its own flow.
/// </remarks>
internal sealed class HydroCostCurve(HydroPlant plant, HydroPlantDispatch dispatch, PlantPeriod at, WaterUnits units)
{
    // The even steps across a unit's range, and the halvings that find where a limit or a zone begins.
    private const int Steps = 12;
    private const int Halvings = 30;

    private readonly double otherFlow = at.Turbined - dispatch.Units.Sum(unit => unit.Flow[at.Period]);
    private readonly double scheduledHeadM = at.Reservoir.GrossHeadM(at.Volume, at.Turbined, at.Spill);

    public List<CostPoint> Hull()
    {
        var timeline = new PlantTimeline(plant);
        List<(HydroUnitGroup Group, List<CostPoint> Hull)> available = [];
        foreach (var (g, group) in plant.Units.Index())
        {
            var (least, most) = timeline.Running(g, at.Period);
            var running = most > 0 ? Samples(group) : [];
            for (var k = 0; k < most && running.Count > 0; k++)
                available.Add((group, CostPoint.LowerHull(k < least ? running : running.Append(new(0, 0)))));
        }

        var meritOrder =
            from unit in available.Index()
            from piece in unit.Item.Hull.Zip(unit.Item.Hull.Skip(1))
            orderby piece.First.SlopeTo(piece.Second)
            select (Unit: unit.Index, piece.Second.Setting);
        var loading = available.ConvertAll(unit => (unit.Group, unit.Hull[0].Setting));
        List<CostPoint?> points = [PlantAt(loading)];
        foreach (var (unit, setting) in meritOrder)
        {
            loading[unit] = (loading[unit].Group, setting);
            points.Add(PlantAt(loading));
        }

        return CostPoint.LowerHull(points.OfType<CostPoint>());
    }

    private (double Flow, double PowerMW) UnitAt(HydroUnitGroup group, double setting, double headM) =>
        group.At(setting, at.Volume, headM, units);

    // Null if the release would be above its limit.
    private CostPoint? PlantAt(List<(HydroUnitGroup Group, double? Setting)> loading)
    {
        var running = loading.FindAll(unit => unit.Setting is not null);
        var turbined = otherFlow + running.Sum(unit => UnitAt(unit.Group, unit.Setting!.Value, scheduledHeadM).Flow);
        var mostFlow = Math.Max(at.Turbined, at.Reservoir.MaxRelease[at.Period]);
        if (turbined > mostFlow + Ledger.ToleranceAt(turbined))
            return null;

        // Water that has to be released anyway is spilled if it is not turbined, so it costs nothing more.
        var release = Math.Max(turbined, at.Reservoir.MinRelease[at.Period]);
        var spill = Math.Max(release, at.Spill > 0 ? at.Turbined + at.Spill : 0) - turbined;
        var headM = at.Reservoir.GrossHeadM(at.Volume, turbined, Math.Max(0, spill));
        return new(
            running.Sum(unit =>
                Math.Clamp(UnitAt(unit.Group, unit.Setting!.Value, headM).PowerMW, 0, unit.Group.CapacityMW(at.Period))
            ),
            at.CostOfFlow * release + running.Sum(unit => unit.Group.RunningCost)
        );
    }

    private List<CostPoint> Samples(HydroUnitGroup group)
    {
        var settings = Settings(group).Steps(Steps);
        var edges = settings
            .Zip(settings.Skip(1))
            .Where(pair => IsAllowed(group, pair.First) != IsAllowed(group, pair.Second))
            .Select(pair =>
                IsAllowed(group, pair.First)
                    ? Edge(group, pair.First, pair.Second)
                    : Edge(group, pair.Second, pair.First)
            );
        return [.. settings.Concat(edges).Where(setting => IsAllowed(group, setting)).Select(Priced)];

        CostPoint Priced(double setting)
        {
            var (flow, powerMW) = UnitAt(group, setting, scheduledHeadM);
            return new(powerMW, at.CostOfFlow * flow + group.RunningCost, setting);
        }
    }

    private Interval Settings(HydroUnitGroup group)
    {
        var isSetByPower = group.Production is DischargeCurve;
        var capacityMW = group.CapacityMW(at.Period);
        var own = isSetByPower ? new Interval(group.MinMW, capacityMW) : new(group.MinFlow, group.MaxFlow);
        if (double.IsFinite(own.High))
            return own;
        var scheduled = dispatch.Units.SelectMany(unit => isSetByPower ? unit.PowerMW : unit.Flow);
        var end = MarginalCosts.OpenEnd(scheduled.Append(own.Low));
        if (double.IsInfinity(isSetByPower ? group.MaxFlow : capacityMW))
            return own with { High = end };

        // The limit on the other of flow and power ends the range.
        bool IsBelowLimits(double setting) =>
            UnitAt(group, setting, scheduledHeadM) is var (flow, powerMW)
            && flow <= group.MaxFlow
            && powerMW > 0
            && powerMW <= capacityMW;
        for (var k = 0; k < Halvings && IsBelowLimits(end); k++)
            end *= 2;
        return own with { High = end };
    }

    private bool IsAllowed(HydroUnitGroup group, double setting)
    {
        var (flow, powerMW) = UnitAt(group, setting, scheduledHeadM);
        return new Interval(group.MinFlow, group.MaxFlow).Contains(flow)
            && new Interval(group.MinMW, group.CapacityMW(at.Period)).Contains(powerMW)
            && !group.ForbiddenZones.Any(zone => zone.LowMW < powerMW && powerMW < zone.HighMW);
    }

    private double Edge(HydroUnitGroup group, double allowed, double forbidden)
    {
        for (var k = 0; k < Halvings; k++)
        {
            var middle = (allowed + forbidden) / 2;
            if (IsAllowed(group, middle))
                allowed = middle;
            else
                forbidden = middle;
        }

        return allowed;
    }
}
