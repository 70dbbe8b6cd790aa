using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Physics;

namespace Penstock.Schedules.Auditing;

/// <summary>Hydro units and plants: limits, zones, the production equations and costs.</summary>
internal sealed class HydroRules
{
    private static readonly Rule MustRun = new("hydro_must_run", Measure.Number, "on", "must_run's");
    private static readonly Rule Outage = new("outage", Measure.Number, "on", "its outage's");
    private static readonly Rule Available = new("outage", Measure.Number, "the number running", "what outages leave,");
    private static readonly Rule AllAvailable = new(
        "hydro_must_run",
        Measure.Number,
        "the number running",
        "what outages leave,"
    );
    private static readonly Rule FixedOn = new("fixed_on", Measure.Number, "the number running", "the fixed");
    private static readonly Rule FixedPower = new("fixed_power", Measure.Power, "the plant's power", "the fixed");
    private static readonly Rule Flow = new("hydro_flow", Measure.Flow, "flow");
    private static readonly Rule Power = new("hydro_power", Measure.Power, "power");
    private static readonly Rule FlowWhileOff = new("hydro_off", Measure.Flow, "flow while off");
    private static readonly Rule PowerWhileOff = new("hydro_off", Measure.Power, "power while off");
    private static readonly Rule Zone = new(
        "forbidden_zone",
        Measure.Power,
        "power",
        "the nearer end of its forbidden zone,"
    );
    private static readonly Rule Head = new("net_head", Measure.Metres, "net head");
    private static readonly Rule Efficiency = new("efficiency", Measure.Number, "efficiency");
    private static readonly Rule Production = new("production", Measure.Power, "power", "what its water gives,");
    private static readonly Rule Discharge = new("discharge", Measure.Flow, "flow", "what its power takes,");
    private static readonly Rule PlantPower = new("plant_power", Measure.Power, "the plant's power");
    private static readonly Rule PlantReserve = new(
        "plant_reserve",
        Measure.Power,
        "the plant's headroom",
        "its reserve of"
    );

    private readonly Ledger ledger;
    private readonly ReservoirTrajectory stored;
    private readonly double flowInM3PerS;
    private readonly double[] grossHeadM;
    private readonly double[] powerMW;
    private readonly double[] headroomMW;

    private HydroRules(Ledger ledger, Reservoir reservoir, ReservoirTrajectory stored, double[] turbined)
    {
        this.ledger = ledger;
        this.stored = stored;
        flowInM3PerS = ledger.Case.Units.FlowInM3PerS;
        grossHeadM = [.. turbined.Select((flow, t) => reservoir.GrossHeadM(stored.Volume[t], flow, stored.Spill[t]))];
        powerMW = new double[turbined.Length];
        headroomMW = new double[turbined.Length];
    }

    public static void Check(Ledger ledger, Schedule schedule, WaterFlows water)
    {
        foreach (var (plant, dispatch) in ledger.Case.HydroPlants.Zip(schedule.HydroPlants))
        {
            var r = ledger.IndexedCase.ReservoirAt(plant.Reservoir);
            new HydroRules(ledger, ledger.Case.Reservoirs[r], schedule.Reservoirs[r], water.Turbined[r]).CheckPlant(
                plant,
                dispatch
            );
        }
    }

    private void CheckPlant(HydroPlant plant, HydroPlantDispatch dispatch)
    {
        var timeline = new PlantTimeline(plant);
        for (var (g, first) = (0, 0); g < plant.Units.Length; first += plant.Units[g++].Count)
            CheckRunning(plant, timeline, g, first, dispatch);
        foreach (var (u, (group, place)) in plant.EachUnit().Index())
            CheckUnit(
                $"{plant.Name} unit {u + 1}",
                group,
                dispatch.Units[u],
                wasOn: place < (group.InitiallyOn ?? group.Count)
            );

        var supply = ledger.SupplyAt(plant.Bus);
        for (var t = 0; t < supply.Length; t++)
        {
            ledger.Within(PlantPower, plant.Name, t, powerMW[t], 0, plant.CapacityMW(t));
            if (plant.FixedMW.Given(t) is { } fixedMW)
                ledger.Equal(FixedPower, plant.Name, t, powerMW[t], fixedMW);
            supply[t] += powerMW[t];
            ledger.HeadroomMW[t] += headroomMW[t];
            ledger.Soft.Charge(Quantity.PlantHeadroom, plant.Name, t, headroomMW[t]);
        }

        ledger.PlantHeadroomMW.Add(headroomMW);
        if (!plant.ReserveMW.IsAll(0))
            ledger.Reserve(
                PlantReserve,
                plant.Name,
                headroomMW,
                [.. headroomMW.Select((_, t) => timeline.ReserveMW(t))]
            );
    }

    // Which units of a group run, and how many. Its first unit has this place in the plant.
    private void CheckRunning(HydroPlant plant, PlantTimeline timeline, int g, int first, HydroPlantDispatch dispatch)
    {
        var group = plant.Units[g];
        for (var t = 0; t < powerMW.Length; t++)
        {
            var isFixed = group.FixedOn.Given(t) is not null || plant.FixedMW[t] == 0;
            var isCounted = group.UnitsOut[t] > 0;
            var running = 0;
            for (var place = 0; place < group.Count; place++)
            {
                var on = dispatch.Units[first + place].On[t];
                var isOut = timeline.IsOut(g, place, t);
                if (on && isOut)
                    ledger.Add(Outage, $"{plant.Name} unit {first + place + 1}", t, 1, 0);
                else if (on)
                    running++;
                else if (group.MustRun && !(isOut || isFixed || isCounted))
                    ledger.Add(MustRun, $"{plant.Name} unit {first + place + 1}", t, 0, 1);
            }

            if (!isFixed && !isCounted)
                continue;
            var (least, most) = timeline.Running(g, t);
            var name =
                group.Count == 1
                    ? $"{plant.Name} unit {first + 1}"
                    : $"{plant.Name} units {first + 1} to {first + group.Count}";
            ledger.Within(
                isFixed ? FixedOn
                    : running > most ? Available
                    : AllAvailable,
                name,
                t,
                running,
                least,
                most
            );
        }
    }

    private void CheckUnit(string name, HydroUnitGroup group, HydroUnitDispatch unit, bool wasOn)
    {
        for (var t = 0; t < powerMW.Length; t++)
        {
            var (flow, power) = (unit.Flow[t], unit.PowerMW[t]);
            powerMW[t] += power;
            if (unit.On[t])
            {
                CheckLimits(name, t, group, flow, power);
                CheckProduction(name, t, group.Production, flow, power);
                headroomMW[t] += group.CapacityMW(t) - power;
                ledger.HydroRunningCost += ledger.IndexedCase.StepsH[t] * group.RunningCost;
                if (!wasOn)
                    ledger.SwitchingCost += group.StartupCost;
            }
            else
            {
                ledger.Equal(FlowWhileOff, name, t, flow, 0);
                ledger.Equal(PowerWhileOff, name, t, power, 0);
            }

            wasOn = unit.On[t];
        }
    }

    private void CheckLimits(string name, int t, HydroUnitGroup group, double flow, double power)
    {
        ledger.Within(Flow, name, t, flow, group.MinFlow, group.MaxFlow);
        ledger.Within(Power, name, t, power, group.MinMW, group.CapacityMW(t));
        foreach (var (low, high) in group.ForbiddenZones)
        {
            if (!(power <= low + Ledger.ToleranceMW || power >= high - Ledger.ToleranceMW))
                ledger.Add(Zone, name, t, power, power - low < high - power ? low : high);
        }
    }

    private void CheckProduction(string name, int t, ProductionModel model, double flow, double power)
    {
        switch (model)
        {
            case HeadModel hill:
                // A negative head times a negative efficiency would also be positive power.
                var point = hill.At(flow * flowInM3PerS, grossHeadM[t]);
                ledger.Within(Head, name, t, point.NetHeadM, 0, double.PositiveInfinity);
                ledger.Within(Efficiency, name, t, point.Efficiency, 0, double.PositiveInfinity);
                ledger.Equal(Production, name, t, power, point.PowerMW);
                break;
            case DischargeCurve curve:
                ledger.Equal(Discharge, name, t, flow, curve.Flow.At(power));
                break;
            case ProductionSurface surface:
                ledger.Equal(Production, name, t, power, surface.PowerMW.At(stored.Volume[t], flow));
                break;
            default:
                throw new NotSupportedException($"The audit has no rule for {model.GetType().Name}.");
        }
    }
}
