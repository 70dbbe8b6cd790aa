using System.Collections.Immutable;
using Penstock.Grid;

namespace Penstock.Schedules.Auditing;

/// <summary>
/// The balance on an AC network: the load flow must exist, and ask of the reference bus what the schedule gives there.
/// </summary>
internal static class AcRules
{
    private static readonly Rule Balance = new(
        "power_balance",
        Measure.Power,
        "supply at the reference bus",
        "what the load flow needs there,"
    );

    public static ImmutableArray<PowerFlow> Check(Ledger ledger, Schedule schedule)
    {
        if (LoadFlow.Of(ledger.IndexedCase) is not { } loadFlow)
            return [];
        var (reference, bus) = ledger.Case.Buses.Index().First(bus => bus.Item.IsReference);
        var flows = new PowerFlow[ledger.Case.Periods];
        for (var t = 0; t < flows.Length; t++)
        {
            double[] supplyMW = [.. ledger.SupplyMW.Select((supply, b) => supply[t] + schedule.Buses[b].ShortageMW[t])];
            var flow = flows[t] = loadFlow.Solve(t, supplyMW, t > 0 ? flows[t - 1] : null);
            var rule = flow.Converged
                ? Balance
                : new("load_flow", Measure.Power, $"{flow.Failure} Supply at the reference bus");
            ledger.Equal(rule, bus.Name, t, supplyMW[reference], flow.InjectionMVA(reference).Real + bus.DemandMW[t]);
        }

        return [.. flows];
    }
}
