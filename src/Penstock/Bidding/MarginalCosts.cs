using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Schedules;

namespace Penstock.Bidding;

/// <summary>One step of a plant's marginal-cost curve in one period.</summary>
/// <param name="Period">The period, from 0.</param>
/// <param name="Component">The plant's list in a case file. A pump is in <c>waterways</c>.</param>
/// <param name="Plant">Its name.</param>
/// <param name="FromMW">Where the step begins. A pump's power is negative.</param>
/// <param name="ToMW">Where it ends.</param>
/// <param name="CostPerMWh">What each MWh between the two costs.</param>
/// <param name="ScheduledMW">The plant's power in the schedule.</param>
public sealed record MarginalCostStep(
    int Period,
    string Component,
    string Plant,
    double FromMW,
    double ToMW,
    double CostPerMWh,
    double ScheduledMW
);

/// <summary>
/// What it would cost each plant to give another power in one period, at a schedule's levels and water values. A curve
/// is the slope of the lower convex hull of cost over power, so it never falls. Starts and ramps are left out.
/// </summary>
public static class MarginalCosts
{
    // The steps on each polynomial piece of a thermal unit's cost.
    private const int ThermalSteps = 10;

    /// <summary>The steps by period, then by plant, then by rising power.</summary>
    /// <exception cref="ArgumentException">The case is not valid, or the schedule does not fit it.</exception>
    /// <remarks>Hydro plants and pumps are left out if the schedule has no water values.</remarks>
    public static ImmutableArray<MarginalCostStep> Of(Case @case, Schedule schedule)
    {
        ArgumentNullException.ThrowIfNull(schedule);
        CaseValidator.Require(@case);
        ScheduleShape.Require(@case, schedule);
        var indexedCase = new IndexedCase(@case);
        var hasWaterValues = schedule.Reservoirs.All(reservoir => !reservoir.WaterValue.IsEmpty);
        IEnumerable<MarginalCostStep> steps =
        [
            .. hasWaterValues ? OfWater(indexedCase, schedule) : [],
            .. @case
                .ThermalUnits.Zip(schedule.ThermalUnits)
                .SelectMany(x => OfThermal(indexedCase, schedule, x.First, x.Second)),
        ];
        return [.. steps.OrderBy(step => step.Period)];
    }

    /// <summary>Where the curve of a unit without any upper limit ends.</summary>
    internal static double OpenEnd(IEnumerable<double> scheduled) => Math.Max(1, 2 * scheduled.Max());

    private static IEnumerable<MarginalCostStep> OfWater(IndexedCase indexedCase, Schedule schedule)
    {
        var @case = indexedCase.Stated;
        var water = new WaterFlows(indexedCase, schedule);
        var costs = Array.ConvertAll(indexedCase.Reaches, reach => CostOfFlow(indexedCase, schedule, reach));
        foreach (var (plant, dispatch) in @case.HydroPlants.Zip(schedule.HydroPlants))
        {
            var r = indexedCase.ReservoirAt(plant.Reservoir);
            for (var t = 0; t < @case.Periods; t++)
            {
                if (plant.FixedMW.Given(t) is not null)
                    continue;
                var stored = schedule.Reservoirs[r];
                PlantPeriod at = new(
                    t,
                    @case.Reservoirs[r],
                    stored.Volume[t],
                    water.Turbined[r][t],
                    stored.Spill[t],
                    costs[r][t]
                );
                var hull = new HydroCostCurve(plant, dispatch, at, @case.Units).Hull();
                var scheduledMW = dispatch.Units.Sum(unit => unit.PowerMW[at.Period]);
                foreach (
                    var step in Steps(t, Components.HydroPlants, plant.Name, hull, plant.CapacityMW(t), scheduledMW)
                )
                    yield return step;
            }
        }

        foreach (var (reach, cost) in indexedCase.Reaches.Zip(costs))
        {
            if (reach.Carries != Carries.Waterway || @case.Waterways[reach.Item] is not { MWPerFlow: > 0 } pump)
                continue;
            var flow = schedule.Waterways[reach.Item].Flow;
            var plant = @case.HydroPlants.FirstOrDefault(plant => plant.Pumps.Any(own => own.Waterway == pump.Name));
            foreach (var t in Enumerable.Range(0, @case.Periods).Where(t => plant?.IsOut(t) != true))
            {
                double[] flows = [pump.MinFlow[t], double.IsFinite(pump.MaxFlow[t]) ? pump.MaxFlow[t] : OpenEnd(flow)];
                var hull = CostPoint.LowerHull(flows.Select(q => new CostPoint(-pump.MWPerFlow * q, cost[t] * q)));
                foreach (var step in Steps(t, Components.Waterways, pump.Name, hull, 0, -pump.MWPerFlow * flow[t]))
                    yield return step;
            }
        }
    }

    // What one unit of flow on a reach costs an hour, by period: the water's value where it leaves, less its value
    // where and when it arrives. With w the water values and V(t) the volume of a unit flow in period t,
    // cost(t)·Δ(t) = V(t)·w(from, t) − Σ over τ of share(t → τ)·V(τ)·w(to, τ) − the value of what is still on its way.
    private static double[] CostOfFlow(IndexedCase indexedCase, Schedule schedule, Reach reach)
    {
        double[] cost =
        [
            .. schedule.Reservoirs[reach.From].WaterValue.Select((w, t) => w * indexedCase.VolumePerFlow(t)),
        ];
        if (reach.To is { } to)
        {
            for (var arrival = 0; arrival < cost.Length; arrival++)
            {
                foreach (var (t, share) in reach.Delay.Sources(arrival))
                    cost[t] -= share * indexedCase.VolumePerFlow(arrival) * schedule.Reservoirs[to].WaterValue[arrival];
            }

            double[] final = [.. schedule.Reservoirs.Select(reservoir => reservoir.Volume[^1])];
            foreach (var (t, hours) in indexedCase.Case.CountsWaterOnItsWay ? reach.Delay.Unarrived : [])
            {
                double[] more = [.. final];
                more[to] += hours * indexedCase.VolumePerFlowHour;
                cost[t] -= indexedCase.FutureCost(final) - indexedCase.FutureCost(more);
            }
        }

        return [.. cost.Zip(indexedCase.StepsH, (amount, hours) => amount / hours)];
    }

    // Fuel under a contract counts at its shadow price.
    private static IEnumerable<MarginalCostStep> OfThermal(
        IndexedCase indexedCase,
        Schedule schedule,
        ThermalUnit unit,
        ThermalDispatch dispatch
    )
    {
        var timeline = new ThermalTimeline(unit, indexedCase.StepsH);
        var fuelPrice =
            unit.Fuel is { } fuel && indexedCase.ContractAt(fuel.Contract) is var c
                ? (
                    c < schedule.FuelShadowPrices.Length
                        ? schedule.FuelShadowPrices[c]
                        : indexedCase.Case.FuelContracts[c].Price
                )
                : 0;
        for (var t = 0; t < indexedCase.Periods; t++)
        {
            if (timeline.Required(t) == false || unit.FixedMW.Given(t) is not null)
                continue;
            var mostMW = double.IsFinite(unit.CapacityMW(t))
                ? unit.CapacityMW(t)
                : OpenEnd(dispatch.PowerMW.Append(unit.MinMW));
            var running =
                from stretch in unit.Cost.Stretches(new Interval(unit.MinMW, mostMW))
                from mw in stretch.Over.Steps(ThermalSteps)
                select new CostPoint(mw, stretch.Cost.At(mw) + fuelPrice * (unit.Fuel?.PerHour.At(mw) ?? 0));
            var hull = CostPoint.LowerHull(timeline.Required(t) == true ? running : running.Append(new(0, 0)));
            foreach (var step in Steps(t, Components.ThermalUnits, unit.Name, hull, mostMW, dispatch.PowerMW[t]))
                yield return step;
        }
    }

    private static IEnumerable<MarginalCostStep> Steps(
        int t,
        Component component,
        string name,
        List<CostPoint> hull,
        double mostMW,
        double scheduledMW
    ) =>
        hull.Zip(hull.Skip(1), (from, to) =>
                new MarginalCostStep(
                    t,
                    component.List,
                    name,
                    from.PowerMW,
                    Math.Min(to.PowerMW, mostMW),
                    from.SlopeTo(to),
                    scheduledMW
                )
            )
            .Where(step => step.FromMW < step.ToMW);
}
