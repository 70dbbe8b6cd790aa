using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Physics;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// A hydro plant in a <see cref="LimitModel"/>. The units of a group are counted, with their flow and power together.
/// </summary>
internal sealed class HydroLimits
{
    private readonly Curves curves;
    private readonly LimitProgram rows;
    private readonly int index;
    private readonly HydroPlant plant;
    private readonly PlantTimeline timeline;
    private readonly double peakMW;

    public HydroLimits(Curves curves, LimitProgram rows, Case @case, int index, Linear[][] waterways)
    {
        (this.curves, this.rows, this.index, plant, peakMW) = (
            curves,
            rows,
            index,
            @case.HydroPlants[index],
            Curves.PeakMW(@case)
        );
        var periods = @case.Periods;
        (timeline, rows.Reservoir) = (new(plant), curves.Problem.Topology.ReservoirAt(plant.Reservoir));
        (Flow, PowerMW, HeadroomMW) = (new Linear[periods], new Linear[periods], new Linear[periods]);
        for (var t = 0; t < periods; t++)
        {
            var reserveMW = timeline.ReserveMW(t);
            Linear[] counts =
            [
                .. plant.Units.Select((_, g) => AddGroup(g, t, hasReserve: reserveMW + @case.ReserveMW[t] > 0)),
            ];
            rows.Hold(new(Kinds.PlantMax, index, t), PowerMW[t] - plant.MaxMW);
            if (plant.AvailableMW[t] < plant.MaxMW)
                rows.Hold(new(Kinds.PlantAvailable, index, t), PowerMW[t] - plant.AvailableMW[t]);
            if (reserveMW > 0)
                rows.Hold(new(Kinds.PlantReserve, index, t), reserveMW - HeadroomMW[t]);
            if (plant.FixedMW.Given(t) is { } mw)
            {
                rows.Hold(new(Kinds.PlantFixedHigh, index, t), PowerMW[t] - mw);
                if (mw > 0)
                    rows.Hold(new(Kinds.PlantFixedLow, index, t), mw - PowerMW[t]);
            }

            foreach (var pump in curves.Problem.Pumps.Where(pump => pump.Plant == index))
                AddPump(pump.MinFlow, pump.Waterway, @case, waterways[pump.Waterway][t], counts, t);
        }
    }

    public Linear[] Flow { get; }

    public Linear[] PowerMW { get; }

    public Linear[] HeadroomMW { get; }

    private LinearProgram Program => rows.Program;

    private double FlowUnit => curves.Problem.Scaling.Flow(curves.Problem.Topology.ReservoirAt(plant.Reservoir));

    private Linear AddGroup(int g, int t, bool hasReserve)
    {
        var (group, (least, most)) = (plant.Units[g], timeline.Running(g, t));
        var (count, flow, power) = (
            Program.Integer(0, group.Count),
            Program.Continuous(Interval.AtLeast(0), FlowUnit),
            Program.Continuous(Interval.AtLeast(0))
        );
        var headroom = hasReserve ? Program.Continuous(Interval.AtLeast(0)) : 0;
        (Flow[t], PowerMW[t], HeadroomMW[t]) = (Flow[t] + flow, PowerMW[t] + power, HeadroomMW[t] + headroom);
        Limit Of(LimitKind kind) => new(kind, index, t, g);

        // Units that are off give nothing, whichever limits are left out.
        var (mostFlow, mostMW) = curves.Reach(index, g);
        var vastMW = 2 * (peakMW + mostMW + (double.IsFinite(group.MaxMW) ? Math.Min(group.MaxMW, 1e7) : 0)) + 1;
        var vastFlow = 10 * vastMW / Math.Max(1, mostMW) * mostFlow + FlowUnit;
        if (double.IsFinite(vastFlow))
            Program.LimitLazily("dry", index, 1 / FlowUnit * (flow - vastFlow * count), Interval.AtMost(0));
        if (double.IsFinite(vastMW))
            Program.LimitLazily("idle", index, power + headroom - vastMW * count, Interval.AtMost(0));

        // An amount is for each unit: of those that must run for a lower limit, and of those that may for an upper one.
        var (few, many) = (Math.Max(1, least), Math.Max(1, most));
        if (group.MinFlow > 0)
            rows.Hold(Of(Kinds.UnitMinFlow), group.MinFlow * count - flow, FlowUnit, few);
        rows.Hold(Of(Kinds.UnitMaxFlow), flow - group.MaxFlow * count, FlowUnit, many);
        if (group.MinMW > 0)
            rows.Hold(Of(Kinds.UnitMin), group.MinMW * count - power, effect: few);
        rows.Hold(Of(Kinds.UnitMax), power + headroom - group.MaxMW * count, effect: many);
        if (group.AvailableMW[t] < group.MaxMW)
            rows.Hold(Of(Kinds.UnitAvailable), power + headroom - group.AvailableMW[t] * count, effect: many);
        if (!group.ForbiddenZones.IsEmpty)
            AddZones(Of(Kinds.Zones), group, count, power, vastMW);
        AddCount(g, t, count);
        AddCurve(g, t, count, flow, power);
        return count;
    }

    private void AddCount(int g, int t, Linear count)
    {
        var (group, (least, most)) = (plant.Units[g], timeline.Running(g, t));
        Limit OfPlant(LimitKind kind) => new(kind, index, t);
        Limit OfGroup(LimitKind kind) => new(kind, index, t, g);
        if (least > 0)
            rows.Hold(OfGroup(group.FixedOn.Given(t) is null ? Kinds.UnitMustRun : Kinds.UnitFixedOn), least - count);
        if (most == group.Count)
            return;

        // A limit in MW that stops the units lets them run again once it reaches their least power.
        var (isNamed, perMW) = (
            Enumerable.Range(0, group.Count).Any(place => timeline.IsOut(g, place, t)),
            group.Count / Math.Max(1, group.MinMW - (group.IsOut(t) ? group.AvailableMW[t] : 0))
        );
        if (plant.FixedMW[t] == 0)
            rows.Hold(OfPlant(Kinds.PlantFixedHigh), count, effect: perMW);
        else if (group.FixedOn.Given(t) is not null)
            rows.Hold(OfGroup(Kinds.UnitFixedOn), count - most);
        else if (plant.AvailableMW[t] == 0)
            rows.Hold(OfPlant(Kinds.PlantAvailable), count, effect: perMW);
        else if (group.IsOut(t))
            rows.Hold(OfGroup(Kinds.UnitAvailable), count, effect: perMW);
        else
            rows.Hold(
                isNamed ? OfPlant(Kinds.PlantOutage) : OfGroup(Kinds.UnitOutage),
                count - most,
                also: isNamed && plant.Outage[t] == 0 && group.UnitsOut[t] > 0
                    ? (OfGroup(Kinds.UnitOutage), 1, 1)
                    : null
            );
    }

    private void AddCurve(int g, int t, Linear count, Linear flow, Linear powerMW)
    {
        var group = plant.Units[g];
        var limit = new Limit(
            group.Production switch
            {
                DischargeCurve => Kinds.Discharge,
                ProductionSurface => Kinds.Production,
                _ => Kinds.Efficiency,
            },
            index,
            t,
            g
        );
        if (!rows.Includes(limit) || curves.Of(index, g, t) is not { } curve)
            return;
        if (group.Production is DischargeCurve)
        {
            Curves.Enclose(rows, limit, curve.Whole, count, powerMW, flow, FlowUnit);
            if (curve.AboveLeast?.Above(group.MinMW) is { } most)
                rows.Hold(
                    limit,
                    flow - (most.Intercept * count + most.Slope * powerMW),
                    FlowUnit,
                    also: (limit with { Kind = Kinds.UnitMin }, 1, group.Count * Steepness(curve.Whole))
                );
            return;
        }

        Curves.Enclose(rows, limit, curve.Whole, count, flow, 1 / (1 - curves.Margin) * powerMW, 1);
        if (curve.AboveLeast?.Below(group.MinFlow) is { } least)
            rows.Hold(
                limit,
                least.Intercept * count + least.Slope * flow - 1 / (1 - curves.Margin) * powerMW,
                also: (limit with { Kind = Kinds.UnitMinFlow }, FlowUnit, group.Count * Steepness(curve.Whole))
            );

        static double Steepness(IEnvelope whole) =>
            Math.Max(1e-9, whole.Range.Width / Math.Max(whole.Domain.Width, 1e-9));
    }

    // Each unit runs in one of the gaps between the zones.
    private void AddZones(Limit limit, HydroUnitGroup group, Linear count, Linear powerMW, double vastMW)
    {
        if (!rows.Includes(limit) || !double.IsFinite(vastMW))
            return;
        var (from, units, low, high) = (0.0, new LinearSum(), new LinearSum(), new LinearSum());
        foreach (
            var (to, next) in group
                .ForbiddenZones.Where(zone => zone.LowMW < zone.HighMW)
                .OrderBy(zone => zone.LowMW)
                .Append(new(vastMW, vastMW))
        )
        {
            if (from <= to)
            {
                var inGap = Program.Integer(0, group.Count);
                units.Add(inGap);
                low.Add(inGap, from);
                high.Add(inGap, to);
            }

            from = Math.Max(from, next);
        }

        Program.Equal(units.Total, count);
        rows.Hold(limit, low.Total - powerMW);
        rows.Hold(limit, powerMW - high.Total);
    }

    private void AddPump(double leastFlow, int waterway, Case @case, Linear flow, Linear[] counts, int t)
    {
        var (limit, on, mostFlow) = (
            new Limit(Kinds.Pumps, index, t),
            Program.Integer(0, 1),
            @case.Waterways[waterway].MaxFlow[t]
        );
        if (plant.IsOut(t))
            rows.Hold(
                new(plant.Outage[t] > 0 ? Kinds.PlantOutage : Kinds.PlantAvailable, index, t),
                1 / FlowUnit * flow
            );
        rows.Hold(
            limit,
            1 / FlowUnit * (flow - mostFlow * on),
            also: (new(Kinds.WayMax, waterway, t), FlowUnit, 1 / FlowUnit)
        );
        rows.Hold(limit, 1 / FlowUnit * (flow - (100 * mostFlow + FlowUnit) * on));
        if (leastFlow > 0)
            rows.Hold(limit, 1 / FlowUnit * (leastFlow * on - flow));
        foreach (var (group, count) in plant.Units.Zip(counts))
            rows.Hold(limit, count - group.Count * (1 - on));
    }
}
