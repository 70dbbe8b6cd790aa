using Penstock.Cases.Limits;

namespace Penstock.Schedules.Auditing;

/// <summary>Markets, reversible pumps and output groups.</summary>
internal static class OperationRules
{
    private static readonly Rule Bought = new("market_limit", Measure.Power, "the purchase");
    private static readonly Rule Sold = new("market_limit", Measure.Power, "the sale");
    private static readonly Rule PumpWhileGenerating = new("pump_mode", Measure.Flow, "flow while its plant generates");
    private static readonly Rule PumpWhileOut = new("outage", Measure.Flow, "flow while its plant is out");
    private static readonly Rule PumpFlow = new("pump_flow", Measure.Flow, "flow while pumping");
    private static readonly Rule GroupPower = new("group_power", Measure.Power, "the group's power");

    public static void Check(Ledger ledger, Schedule schedule)
    {
        CheckMarkets(ledger, schedule);
        CheckPumps(ledger, schedule);
        if (ledger.Case.OutputGroups.IsEmpty)
            return;
        var powers = schedule.PowersByName();
        foreach (var group in ledger.Case.OutputGroups)
        {
            var members = group.Members.SelectMany(name => powers[name]).ToList();
            for (var t = 0; t < ledger.Case.Periods; t++)
            {
                var powerMW = members.Sum(power => power[t]);
                ledger.Within(GroupPower, group.Name, t, powerMW, group.MinMW[t], group.MaxMW[t]);
                ledger.Soft.Charge(Quantity.GroupPower, group.Name, t, powerMW);
            }
        }
    }

    private static void CheckMarkets(Ledger ledger, Schedule schedule)
    {
        foreach (var (market, trade) in ledger.Case.Markets.Zip(schedule.Markets))
        {
            var supply = ledger.SupplyAt(market.Bus);
            for (var t = 0; t < supply.Length; t++)
            {
                var bought = trade.BoughtMW[t];
                var sold = trade.SoldMW[t];
                var prices = market.PricesAt(t);
                var hours = ledger.IndexedCase.StepsH[t];
                ledger.Within(Bought, market.Name, t, bought, 0, market.BuyLimitMW(t));
                ledger.Within(Sold, market.Name, t, sold, 0, market.SellLimitMW(t));
                supply[t] += bought - sold;
                ledger.Purchases += hours * prices.Buy * bought;
                ledger.Sales += hours * prices.Sell * sold;
            }
        }
    }

    private static void CheckPumps(Ledger ledger, Schedule schedule)
    {
        foreach (var (plant, dispatch) in ledger.Case.HydroPlants.Zip(schedule.HydroPlants))
        {
            foreach (var pump in plant.Pumps)
            {
                foreach (var (t, flow) in schedule.Waterways.First(way => way.Name == pump.Waterway).Flow.Index())
                {
                    if (plant.IsOut(t))
                        ledger.Equal(PumpWhileOut, pump.Waterway, t, flow, 0);
                    else if (dispatch.Units.Any(unit => unit.On[t]))
                        ledger.Equal(PumpWhileGenerating, pump.Waterway, t, flow, 0);
                    else if (flow > Ledger.ToleranceAt(0))
                        ledger.AtLeast(PumpFlow, pump.Waterway, t, flow, pump.MinFlow);
                }
            }
        }
    }
}
