using Penstock.Physics;

namespace Penstock.Cases.Validation;

/// <summary>
/// Warns of a round trip of water that gives more power than it takes. Reservoirs are the nodes of a graph whose arcs
/// gain so many MW for a unit of flow: a river its best turbine's, and a waterway minus its pump's. Such a trip is a
/// cycle of positive gain, which the Bellman-Ford algorithm finds.
/// </summary>
internal static class PumpCycleChecks
{
    // A store without losses is often written with rounded numbers, such as 0.9 and 1.111.
    private const double RoundingAllowance = 1e-3;

    // A turbine is tried at tenths of its range. Nearer to zero flow, a fitted curve says little.
    private const int Samples = 10;

    /// <summary>For a valid case.</summary>
    public static void Run(Case @case, Findings findings)
    {
        if (@case.Waterways.All(way => way.To is null))
            return;
        var arcs = Arcs(@case);
        List<Finding> gaining = [];
        while (GainingCycle(arcs, @case.Reservoirs.Length) is { } cycle)
        {
            // A valid river has no loop, so a waterway is part of every cycle.
            var lift = cycle.Where(arc => arc.Waterway is not null).MinBy(arc => arc.GainMW)!;
            arcs.Remove(lift);

            // A waterway that draws no power is not a pump, and may stand for anything.
            if (lift.GainMW < 0)
                gaining.Add(Warning(@case, lift.Waterway!.Value, cycle));
        }

        findings.Warnings.AddRange(
            AlikeWarnings.SummedUp([.. gaining.OrderBy(finding => finding.Place.Parent!.Index)])
        );
    }

    private static Finding Warning(Case @case, int waterway, List<Arc> cycle)
    {
        var takenMW = -cycle.Where(arc => arc.Waterway is not null).Sum(arc => arc.GainMW);
        var givenMW = cycle.Where(arc => arc.Plant is not null).Sum(arc => arc.GainMW);
        var plants = Words.List([.. cycle.Select(arc => arc.Plant).OfType<string>().Select(Words.Quote)], most: 5);
        return new(
            Place.OfItem("waterways", waterway, @case.Waterways[waterway].Name)["mw_per_flow"],
            $"the round trip makes energy: pumping 1 {@case.Units.Flow} takes {Words.Number(takenMW, 4)} MW, "
                + $"and it gives {Words.Number(givenMW, 4)} MW on its way back through {plants}. "
                + "Give the MW that the pump draws for one unit of flow, not its efficiency: "
                + "for m3/s, 0.00981 × head / efficiency."
        );
    }

    private static List<Arc> Arcs(Case @case)
    {
        var index = @case
            .Reservoirs.Index()
            .ToDictionary(reservoir => reservoir.Item.Name, reservoir => reservoir.Index);
        var plantsOn = @case.HydroPlants.ToLookup(plant => plant.Reservoir);
        var typicalFlow = @case
            .Waterways.SelectMany(way => way.MaxFlow)
            .Where(flow => flow > 0 && double.IsFinite(flow))
            .DefaultIfEmpty(1)
            .Max();
        List<Arc> arcs = [];
        foreach (var (r, reservoir) in @case.Reservoirs.Index())
        {
            if (reservoir.Spillway?.To is { } spilledTo && index.TryGetValue(spilledTo, out var beside))
                arcs.Add(new(r, beside, 0));
            if (reservoir.Downstream is null || !index.TryGetValue(reservoir.Downstream, out var below))
                continue;
            arcs.Add(new(r, below, 0));
            foreach (var plant in plantsOn[reservoir.Name])
            {
                var gainMW = plant
                    .Units.SelectMany(group => MWPerFlow(group, reservoir, @case.Units, typicalFlow))
                    .DefaultIfEmpty()
                    .Max();
                arcs.Add(new(r, below, gainMW) { Plant = plant.Name });
            }
        }

        foreach (var (w, way) in @case.Waterways.Index())
        {
            if (way.To is not null && index.TryGetValue(way.To, out var to) && !way.MaxFlow.IsAll(0))
                arcs.Add(new(index[way.From], to, -way.MWPerFlow) { Waterway = w });
        }

        return arcs;
    }

    /// <summary>
    /// What one unit gives for a unit of flow, at the initial volume and at points within its limits.
    /// </summary>
    private static IEnumerable<double> MWPerFlow(
        HydroUnitGroup group,
        Reservoir reservoir,
        WaterUnits units,
        double typicalFlow
    )
    {
        var topFlow = double.IsFinite(group.MaxFlow) ? group.MaxFlow : Math.Max(group.MinFlow, typicalFlow);
        var topMW = double.IsFinite(group.MaxMW) ? group.MaxMW : Math.Max(group.MinMW, 1);
        for (var k = 1; k <= Samples; k++)
        {
            var flow = double.Lerp(group.MinFlow, topFlow, (double)k / Samples);
            var powerMW = double.Lerp(group.MinMW, topMW, (double)k / Samples);
            if (group.Production is DischargeCurve curve)
                flow = curve.Flow.At(powerMW);
            else if (group.Production is HeadModel turbine)
                powerMW = turbine
                    .At(flow * units.FlowInM3PerS, reservoir.GrossHeadM(reservoir.InitialVolume, flow, 0))
                    .PowerMW;
            else if (group.Production is ProductionSurface surface)
                powerMW = surface.PowerMW.At(reservoir.InitialVolume, flow);
            if (flow > 0 && double.IsFinite(powerMW))
                yield return powerMW / flow;
        }
    }

    /// <summary>The arcs of one cycle of positive gain, in the order of flow; null if there is none.</summary>
    private static List<Arc>? GainingCycle(List<Arc> arcs, int nodes)
    {
        var bestMW = new double[nodes];
        var reachedBy = new Arc[nodes];
        var lastRaised = -1;

        // Without such a cycle no best path has as many arcs as there are nodes, so the last pass raises nothing.
        for (var pass = 0; pass < nodes; pass++)
        {
            lastRaised = -1;
            foreach (var arc in arcs)
            {
                var gainMW = bestMW[arc.From] + arc.GainMW - RoundingAllowance * Math.Max(0, arc.GainMW);
                if (gainMW <= bestMW[arc.To])
                    continue;
                bestMW[arc.To] = gainMW;
                reachedBy[arc.To] = arc;
                lastRaised = arc.To;
            }

            if (lastRaised < 0)
                return null;
        }

        // That node may lie downstream of the cycle. So many steps back is within it.
        var start = lastRaised;
        for (var step = 0; step < nodes; step++)
            start = reachedBy[start].From;
        List<Arc> cycle = [reachedBy[start]];
        while (cycle[^1].From != start)
            cycle.Add(reachedBy[cycle[^1].From]);
        cycle.Reverse();
        return cycle;
    }

    private sealed record Arc(int From, int To, double GainMW)
    {
        public string? Plant { get; init; }

        public int? Waterway { get; init; }
    }
}
