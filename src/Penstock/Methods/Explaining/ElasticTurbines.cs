using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Physics;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// One group of hydro units in one period of an <see cref="ElasticModel"/>: n running units, with their flow Q and
/// power P
/// together. The other models merge a unit's limits with its curve into bands. Here each stands alone, so that it can
/// give way.
/// </summary>
internal sealed class ElasticTurbines
{
    private readonly Curves curves;
    private readonly Formulation model;
    private readonly Turbine turbine;
    private readonly HydroPlant plant;
    private readonly HydroUnitGroup group;
    private readonly int period;
    private readonly Linear count;
    private readonly Linear flow;
    private readonly Linear powerMW;

    private ElasticTurbines(Curves curves, Formulation model, Turbine turbine, int period)
    {
        this.curves = curves;
        this.model = model;
        this.turbine = turbine;
        this.period = period;
        plant = model.Case.HydroPlants[turbine.Plant];
        group = plant.Units[turbine.GroupPlace];
        count = Program.Integer(0, group.Count);
        flow = Program.Continuous(Interval.AtLeast(0), FlowUnit);
        powerMW = Program.Continuous(Interval.AtLeast(0), PowerUnit);
    }

    private LinearProgram Program => model.Program;

    private double FlowUnit => curves.Problem.Scaling.Flow(turbine.Reservoir);

    private double PowerUnit => curves.Problem.Scaling.SystemMW;

    /// <summary>Adds the units of one plant.</summary>
    public static void Add(Curves curves, SystemModel system, int p)
    {
        var model = system.Model;
        var timeline = new PlantTimeline(model.Case.HydroPlants[p]);
        foreach (var turbine in curves.GroupsOf(p))
        {
            foreach (var t in model.Periods)
            {
                var units = new ElasticTurbines(curves, model, turbine, t);
                var hasReserve = timeline.ReserveMW(t) + model.Case.ReserveMW[t] > 0;
                var headroomMW = hasReserve ? model.Program.Continuous(Interval.AtLeast(0), units.PowerUnit) : 0;
                var bigM = units.AddIdle(headroomMW);
                units.AddUnitLimits(headroomMW, timeline.Running(turbine.GroupPlace, t));
                system.Plants.Derate(turbine, t, units.count, units.powerMW + headroomMW);
                units.AddZones(bigM);
                units.AddCount(timeline);
                units.AddCurve();
                system.Plants.AddUnits(turbine, t, units.count, units.flow, units.powerMW, headroomMW);
            }
        }
    }

    private static double Steepness(IEnvelope whole) =>
        whole.Range.Width / whole.Domain.Width is > 0 and < double.PositiveInfinity and var slope ? slope : 1;

    private Limit OfGroup(LimitKind kind) => new(kind, turbine.Plant, period, turbine.GroupPlace);

    private Limit OfPlant(LimitKind kind) => new(kind, turbine.Plant, period);

    // Q ≤ M·n and P ≤ M·n: units that are off give nothing, whichever limits are left out. Returns the M of the power.
    private double AddIdle(Linear headroomMW)
    {
        var (mostFlow, mostMW) = curves.Reach(turbine.Plant, turbine.GroupPlace);
        var ratedMW = double.IsFinite(group.MaxMW) ? Math.Min(group.MaxMW, Problem.BigM) : 0;
        var bigMW = 2 * (curves.Problem.PeakMW + mostMW + ratedMW) + PowerUnit;
        var bigFlow = 10 * bigMW / Math.Max(PowerUnit, mostMW) * mostFlow + FlowUnit;
        if (double.IsFinite(bigFlow))
            Program.LimitLazily("dry", turbine.Plant, 1 / FlowUnit * (flow - bigFlow * count), Interval.AtMost(0));
        if (double.IsFinite(bigMW))
            Program.LimitLazily("idle", turbine.Plant, powerMW + headroomMW - bigMW * count, Interval.AtMost(0));
        return bigMW;
    }

    // min·n ≤ Q ≤ max·n, and the same for P. An amount is for each unit: of those that must run for a lower limit, and
    // of
    // those that may for an upper one.
    private void AddUnitLimits(Linear headroomMW, (int Least, int Most) running)
    {
        var few = Math.Max(1, running.Least);
        var many = Math.Max(1, running.Most);
        model.AtMost(OfGroup(Kinds.UnitMinFlow), group.MinFlow * count, flow, new() { Unit = FlowUnit, Effect = few });
        model.AtMost(OfGroup(Kinds.UnitMaxFlow), flow, group.MaxFlow * count, new() { Unit = FlowUnit, Effect = many });
        model.AtMost(OfGroup(Kinds.UnitMin), group.MinMW * count, powerMW, new() { Effect = few });
        model.AtMost(OfGroup(Kinds.UnitMax), powerMW + headroomMW, group.MaxMW * count, new() { Effect = many });
    }

    // least ≤ n ≤ most, under the key that says so
    private void AddCount(PlantTimeline timeline)
    {
        var (least, most) = timeline.Running(turbine.GroupPlace, period);
        var isFixed = group.FixedOn.Given(period) is not null;
        model.AtMost(OfGroup(isFixed ? Kinds.UnitFixedOn : Kinds.UnitMustRun), least, count);
        if (most == group.Count)
            return;

        // A limit in MW that stops the units lets them run again once it reaches their least power.
        var lackMW = group.MinMW - (group.IsOut(period) ? group.AvailableMW[period] : 0);
        var byPower = new RowForm { Effect = group.Count / Math.Max(PowerUnit, lackMW) };
        if (plant.FixedMW[period] == 0)
            model.AtMost(OfPlant(Kinds.PlantFixedHigh), count, 0, byPower);
        else if (isFixed)
            model.AtMost(OfGroup(Kinds.UnitFixedOn), count, most);
        else if (plant.AvailableMW[period] == 0)
            model.AtMost(OfPlant(Kinds.PlantAvailable), count, 0, byPower);
        else if (group.IsOut(period))
            model.AtMost(OfGroup(Kinds.UnitAvailable), count, 0, byPower);
        else
            AddOutages(timeline, most);
    }

    private void AddOutages(PlantTimeline timeline, int most)
    {
        var isNamed = Enumerable.Range(0, group.Count).Any(place => timeline.IsOut(turbine.GroupPlace, place, period));
        var isAlsoCounted = isNamed && plant.Outage[period] == 0 && group.UnitsOut[period] > 0;
        var form = new RowForm { Also = isAlsoCounted ? (OfGroup(Kinds.UnitOutage), 1, 1) : null };
        model.AtMost(isNamed ? OfPlant(Kinds.PlantOutage) : OfGroup(Kinds.UnitOutage), count, most, form);
    }

    // Lines around the curve from a setting of zero, and one more that holds only from the least setting on.
    private void AddCurve()
    {
        var limit = OfGroup(
            group.Production switch
            {
                DischargeCurve => Kinds.Discharge,
                ProductionSurface => Kinds.Production,
                _ => Kinds.Efficiency,
            }
        );
        if (!model.Limits.Includes(limit) || curves.Of(turbine.Plant, turbine.GroupPlace, period) is not { } curve)
            return;
        var effect = group.Count * Steepness(curve.Whole);
        if (group.Production is DischargeCurve)
        {
            Curves.Enclose(model, limit, curve.Whole, count, powerMW, flow, FlowUnit);
            if (curve.AboveLeast?.Above(group.MinMW) is { } most)
                model.AtMost(
                    limit,
                    flow,
                    most.Intercept * count + most.Slope * powerMW,
                    new() { Unit = FlowUnit, Also = (OfGroup(Kinds.UnitMin), null, effect) }
                );
            return;
        }

        var hopedMW = 1 / (1 - curves.Margin) * powerMW;
        Curves.Enclose(model, limit, curve.Whole, count, flow, hopedMW, PowerUnit);
        if (curve.AboveLeast?.Below(group.MinFlow) is { } least)
            model.AtMost(
                limit,
                least.Intercept * count + least.Slope * flow,
                hopedMW,
                new() { Unit = PowerUnit, Also = (OfGroup(Kinds.UnitMinFlow), FlowUnit, effect) }
            );
    }

    // Each unit runs in one of the gaps between the forbidden zones.
    private void AddZones(double bigMW)
    {
        var limit = OfGroup(Kinds.Zones);
        if (group.ForbiddenZones.IsEmpty || !model.Limits.Includes(limit) || !double.IsFinite(bigMW))
            return;
        var units = new LinearSum();
        var lowMW = new LinearSum();
        var highMW = new LinearSum();
        var from = 0.0;
        var zones = group.ForbiddenZones.Where(zone => zone.LowMW < zone.HighMW).OrderBy(zone => zone.LowMW);
        foreach (var (to, next) in zones.Append(new(bigMW, bigMW)))
        {
            if (from <= to)
            {
                var inGap = Program.Integer(0, group.Count);
                units.Add(inGap);
                lowMW.Add(inGap, from);
                highMW.Add(inGap, to);
            }

            from = Math.Max(from, next);
        }

        Program.Equal(units.Total, count);
        model.AtMost(limit, lowMW.Total, powerMW, new() { Unit = PowerUnit });
        model.AtMost(limit, powerMW, highMW.Total, new() { Unit = PowerUnit });
    }
}
