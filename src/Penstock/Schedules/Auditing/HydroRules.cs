using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Schedules.Auditing;

/// <summary>Hydro units and plants: limits, zones, the production equations and costs.</summary>
internal sealed class HydroRules
{
    private static readonly Rule MustRun = new("hydro_must_run", Measure.Number, "on", "must_run's");
    private static readonly Rule Flow = new("hydro_flow", Measure.Flow, "flow");
    private static readonly Rule Power = new("hydro_power", Measure.Power, "power");
    private static readonly Rule FlowWhileOff = new("hydro_off", Measure.Flow, "flow while off");
    private static readonly Rule PowerWhileOff = new("hydro_off", Measure.Power, "power while off");
    private static readonly Rule Zone = new("forbidden_zone", Measure.Power, "power", "the nearer end of its forbidden zone,");
    private static readonly Rule Head = new("net_head", Measure.Metres, "net head");
    private static readonly Rule Efficiency = new("efficiency", Measure.Number, "efficiency");
    private static readonly Rule Production = new("production", Measure.Power, "power", "what its water gives,");
    private static readonly Rule Discharge = new("discharge", Measure.Flow, "flow", "what its power takes,");
    private static readonly Rule PlantPower = new("plant_power", Measure.Power, "the plant's power");
    private static readonly Rule PlantReserve = new("plant_reserve", Measure.Power, "the plant's headroom", "its reserve of");

    private readonly Ledger ledger;
    private readonly ReservoirTrajectory stored;
    private readonly double flowInM3PerS;
    private readonly double[] grossHeadM;
    private readonly double[] powerMW;
    private readonly double[] headroomMW;

    private HydroRules(Ledger ledger, Reservoir reservoir, ReservoirTrajectory stored, double[] turbined)
    {
        (this.ledger, this.stored, flowInM3PerS) = (ledger, stored, ledger.Case.Units.FlowInM3PerS);
        grossHeadM = [.. turbined.Select((flow, t) => reservoir.GrossHeadM(stored.Volume[t], flow, stored.Spill[t]))];
        (powerMW, headroomMW) = (new double[turbined.Length], new double[turbined.Length]);
    }

    public static void Check(Ledger ledger, Schedule schedule, WaterFlows water)
    {
        foreach (var (plant, dispatch) in ledger.Case.HydroPlants.Zip(schedule.HydroPlants))
        {
            var r = ledger.Topology.ReservoirAt(plant.Reservoir);
            new HydroRules(ledger, ledger.Case.Reservoirs[r], schedule.Reservoirs[r], water.Turbined[r]).CheckPlant(plant, dispatch);
        }
    }

    private void CheckPlant(HydroPlant plant, HydroPlantDispatch dispatch)
    {
        foreach (var (u, (group, place)) in plant.EachUnit().Index())
            CheckUnit($"{plant.Name} unit {u + 1}", group, dispatch.Units[u], wasOn: place < (group.InitiallyOn ?? group.Count));

        var supply = ledger.SupplyAt(plant.Bus);
        for (var t = 0; t < supply.Length; t++)
        {
            ledger.Within(PlantPower, plant.Name, t, powerMW[t], 0, plant.MaxMW);
            supply[t] += powerMW[t];
            ledger.HeadroomMW[t] += headroomMW[t];
        }

        ledger.Reserve(PlantReserve, plant.Name, headroomMW, plant.ReserveMW);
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
                headroomMW[t] += group.MaxMW - power;
                ledger.HydroRunningCost += ledger.Topology.StepsH[t] * group.RunningCost;
                if (!wasOn) ledger.SwitchingCost += group.StartupCost;
            }
            else
            {
                if (group.MustRun) ledger.Add(MustRun, name, t, 0, 1);
                ledger.Equal(FlowWhileOff, name, t, flow, 0);
                ledger.Equal(PowerWhileOff, name, t, power, 0);
            }

            wasOn = unit.On[t];
        }
    }

    private void CheckLimits(string name, int t, HydroUnitGroup group, double flow, double power)
    {
        ledger.Within(Flow, name, t, flow, group.MinFlow, group.MaxFlow);
        ledger.Within(Power, name, t, power, group.MinMW, group.MaxMW);
        foreach (var (low, high) in group.ForbiddenZones)
        {
            if (!(power <= low + Ledger.ToleranceMW || power >= high - Ledger.ToleranceMW)) ledger.Add(Zone, name, t, power, power - low < high - power ? low : high);
        }
    }

    private void CheckProduction(string name, int t, ProductionModel model, double flow, double power)
    {
        switch (model)
        {
            case HillCurve hill:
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
