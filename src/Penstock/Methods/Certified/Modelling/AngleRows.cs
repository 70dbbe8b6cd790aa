using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>The DC flows by bus angles, which leaves every bus a balance of its own.</summary>
internal static class AngleRows
{
    /// <returns>The flow on each line that has a reactance, by period.</returns>
    public static Dictionary<int, Linear[]> Add(Formulation model)
    {
        var @case = model.Case;
        var network = model.Problem.Network;
        var indexedCase = model.Problem.IndexedCase;
        var flows = network.Lines.ToDictionary(l => l, _ => new Linear[@case.Periods]);
        foreach (var t in model.Periods)
        {
            // flow = (θ_from − θ_to) / x, with θ = 0 at each island's first bus
            Linear[] angles =
            [
                .. @case.Buses.Select(
                    (bus, b) => network.Islands[network.IslandOf[b]][0] == b ? 0 : Free(model, "angle", bus.Name, t)
                ),
            ];
            foreach (var l in network.Lines)
            {
                var from = indexedCase.BusAt(@case.Lines[l].From);
                var to = indexedCase.BusAt(@case.Lines[l].To);
                flows[l][t] = 1 / @case.Lines[l].ReactancePu!.Value * (angles[from] - angles[to]);
                Carry(model, from, to, t, flows[l][t]);
            }

            // An AC network carries any power.
            for (var b = 1; b < angles.Length && @case.AcNetwork is not null; b++)
                Carry(model, 0, b, t, Free(model, "transfer", @case.Buses[b].Name, t));
            for (var b = 0; b < angles.Length; b++)
                AddBalance(model, b, t);
        }

        return flows;
    }

    private static Linear Free(Formulation model, string kind, string bus, int t)
    {
        model.Program.Label(kind, bus, t);
        return model.Program.Continuous(Interval.All, model.Problem.Scaling.SystemMW);
    }

    private static void Carry(Formulation model, int from, int to, int t, Linear flowMW)
    {
        model.Inject(from, t, -1 * flowMW);
        model.Inject(to, t, flowMW);
    }

    // injection = demand, or ≥ under a service level. At a bus that never has a demand, that is no limit of the case.
    private static void AddBalance(Formulation model, int b, int t)
    {
        var bus = model.Case.Buses[b];
        var requiredMW = model.Case.RequiredSupplyMW(bus, t);
        var bounds = new Interval(requiredMW, model.Case.ServiceLevel is null ? requiredMW : double.PositiveInfinity);
        model.Program.Label("power_balance", bus.Name, t);
        if (model.Case.Buses.Length > 1 && bus.DemandMW.IsAll(0) && bus.DemandSdMW.IsAll(0))
            model.Program.Within(model.Injection(b, t), bounds);
        else
            model.Between(
                Kinds.DemandServed,
                Kinds.DemandNotExceeded,
                b,
                t,
                model.Injection(b, t),
                bounds,
                new() { NeedsRow = true }
            );
    }
}
