using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Cases.Validation;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Schedules.Auditing;

namespace Penstock.Uncertainty;

/// <summary>
/// One schedule under many scenarios, on one thread. Nothing is dispatched anew: thermal units, renewables, batteries
/// and lines hold their power, and water follows <see cref="RiverReplay"/>. Demand beyond what then reaches a bus is
/// unserved; a surplus is lost.
/// </summary>
internal sealed class Replay
{
    private readonly IndexedCase indexedCase;
    private readonly Schedule schedule;
    private readonly RiverReplay river;
    private readonly PlantReplay[] plants;
    private readonly (int Waterway, int Reservoir, int Bus)[] pumps;
    private readonly double[][] scheduledMW,
        sourcesMW,
        costSensitivity;
    private readonly double[] supplyMW,
        changedSourcesMW,
        finalVolumes;
    private readonly double certainCost;

    /// <summary>The indexedCase must hold the case's own minimum volumes, not those raised for reliability.</summary>
    public Replay(IndexedCase indexedCase, Schedule schedule)
    {
        var @case = indexedCase.Case;
        var audit = Audit.Check(indexedCase, schedule);
        this.indexedCase = indexedCase;
        this.schedule = schedule;
        river = new(indexedCase, schedule);
        scheduledMW = audit.SupplyMW;
        certainCost =
            audit.Costs.Operating
            - audit.Costs.Shortage
            - audit.Costs.Spill
            - audit
                .Breaches.Where(breach => breach.Component is "reservoirs" or "waterways")
                .Sum(breach => breach.Cost);
        plants =
        [
            .. @case.HydroPlants.Zip(schedule.HydroPlants, (plant, dispatch) =>
                new PlantReplay(indexedCase, plant, dispatch, river)
            ),
        ];
        pumps =
        [
            .. @case
                .Waterways.Index()
                .Where(way => way.Item.MWPerFlow != 0)
                .Select(way => (way.Index, indexedCase.ReservoirAt(way.Item.From), indexedCase.BusAt(way.Item.Bus))),
        ];
        sourcesMW = TransmissionLosses.SourcesMW(@case, schedule);
        supplyMW = new double[@case.Buses.Length];
        changedSourcesMW = new double[sourcesMW[0].Length];
        finalVolumes = new double[@case.Reservoirs.Length];

        // Cost is linear in its coefficients: the k-th weighs Σ Δ(t)·P(t)ᵏ over the periods on.
        costSensitivity =
        [
            .. @case.ThermalUnits.Zip(schedule.ThermalUnits, (unit, dispatch) =>
                unit
                    .CostSd.Select(
                        (_, k) =>
                            indexedCase
                                .StepsH.Select(
                                    (stepH, t) => dispatch.On[t] ? stepH * Math.Pow(dispatch.PowerMW[t], k) : 0
                                )
                                .Sum()
                    )
                    .ToArray()
            ),
        ];
    }

    /// <summary>
    /// A soft constraint costs what it does in the schedule, which is wrong if a scenario changes one of its terms.
    /// </summary>
    public static IEnumerable<InputProblem> Refusals(Case @case)
    {
        var index = new TermIndex(@case);
        var soft = Softened.Of(@case).Where(limit => limit.Key.Kind.List == Constraints.Component.List);
        foreach (var c in soft.Select(limit => limit.Item).Distinct().Order())
        {
            var constraint = @case.Constraints[c];
            if (constraint.Terms.FirstOrDefault(term => !IsHeld(index.Matches(term).Single())) is { } changing)
                yield return Place
                    .OfItem("constraints", c, constraint.Name)
                    .Problem(
                        $"a simulation cannot charge a soft limit on the {changing.Quantity} of "
                            + $"{Words.Quote(changing.Item)}, which differs between samples. Make the constraint hard."
                    );
        }

        static bool IsHeld(ItemResult output) =>
            output.Component.HasItemSchedules
            || output.Component.List is "thermal_units" or "renewables" or "lines" or "markets"
            || output.Column == Column.On
            || output.Column == Column.Starts;
    }

    /// <summary>Adds the scenario to the counters, and gives its total cost.</summary>
    public double Run(Scenario scenario, Counters counters)
    {
        river.Run(scenario.Inflow, counters);
        var unservedMWh = 0.0;
        for (var t = 0; t < indexedCase.Periods; t++)
        {
            FindSupply(t);
            for (var b = 0; b < supplyMW.Length; b++)
            {
                if (scenario.DemandMW[b][t] - supplyMW[b] is not (> Ledger.ToleranceMW and var missingMW))
                    continue;
                counters.Short[b][t]++;
                counters.UnservedMWh[b] += indexedCase.StepsH[t] * missingMW;
                unservedMWh += indexedCase.StepsH[t] * missingMW;
            }
        }

        var cost = certainCost + unservedMWh * (indexedCase.Case.ShortageCost ?? 0);
        for (var u = 0; u < costSensitivity.Length; u++)
            cost += Dense.Dot(costSensitivity[u], scenario.CostShift[u]);
        for (var r = 0; r < finalVolumes.Length; r++)
            finalVolumes[r] = river.Volume[r][^1];
        return cost + river.SpillCost + river.Penalty + indexedCase.FutureCost(finalVolumes, river.OnReaches);
    }

    private void FindSupply(int t)
    {
        for (var b = 0; b < supplyMW.Length; b++)
            supplyMW[b] = scheduledMW[b][t];
        foreach (var (w, r, b) in pumps)
            supplyMW[b] +=
                (1 - river.Share[r][t]) * indexedCase.Case.Waterways[w].MWPerFlow * schedule.Waterways[w].Flow[t];
        var losses = indexedCase.Case.Losses;
        if (losses is not null)
            sourcesMW[t].CopyTo(changedSourcesMW, 0);
        foreach (var plant in plants)
        {
            var gainMW = plant.GainMW(t);
            supplyMW[plant.Bus] += gainMW;
            if (plant.LossRow >= 0)
                changedSourcesMW[plant.LossRow] += gainMW;
        }

        if (losses is not null)
            supplyMW[0] -= losses.LossMW(changedSourcesMW);
    }
}
