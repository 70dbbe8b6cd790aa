using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Markets: 0 ≤ bought ≤ max_buy and 0 ≤ sold ≤ max_sell, at a cost of Δ·(buy_price·bought − sell_price·sold).
/// </summary>
internal static class MarketRows
{
    /// <summary>What is bought less what is sold.</summary>
    public static readonly Column Net = new("net_purchase_mw", "MW");

    public static void Add(Formulation model)
    {
        foreach (var (m, market) in model.Case.Markets.Index())
        {
            ItemResult Result(Column column) => new(Components.Markets, m, column);
            var isNamed = model.Problem.Survey.IsNamed(Components.Markets, m);
            var trades = model.Problem.EachPeriod(t => AddTrade(model, m, t, isNamed));
            var netMW = Array.ConvertAll(trades, trade => trade.BoughtMW - trade.SoldMW);
            var unitMW = model.PowerUnit(model.Problem.TradesMW[m].Max(range => range.Magnitude));
            model.Inject(market.Bus, t => netMW[t]);
            model.Publish(Result(Net), netMW, unitMW);
            if (!isNamed)
                continue;
            model.Publish(Result(Column.BoughtMW), t => trades[t].BoughtMW, unitMW);
            model.Publish(Result(Column.SoldMW), t => trades[t].SoldMW, unitMW);
        }
    }

    public static double MoneyTraded(Formulation model, double[] columns)
    {
        var money = 0.0;
        foreach (var (m, market) in model.Case.Markets.Index())
        {
            foreach (var t in model.Periods)
            {
                var netMW = model.Read(new(Components.Markets, m, Net), t).At(columns);
                var (buy, sell) = market.PricesAt(t);
                money += model.Hours(t) * Math.Abs(netMW * (netMW > 0 ? buy : sell));
            }
        }

        return money;
    }

    // At one price a single variable of either sign serves, unless a constraint tells purchase and sale apart.
    private static (Linear BoughtMW, Linear SoldMW) AddTrade(Formulation model, int m, int t, bool isNamed)
    {
        var market = model.Case.Markets[m];
        model.Program.Label("market", market.Name, t);
        var (buy, sell) = market.PricesAt(t);
        var domain = new Interval(
            market.SellPrice is null ? 0 : double.NegativeInfinity,
            market.BuyPrice is null ? 0 : double.PositiveInfinity
        );
        var implied = model.Problem.TradesMW[m][t];
        implied = new(
            double.IsFinite(implied.Low) ? implied.Low : -Problem.BigM,
            double.IsFinite(implied.High) ? implied.High : Problem.BigM
        );
        Linear Variable(Interval within) =>
            model.Variable(within, implied, model.PowerUnit(within.Intersect(implied).Magnitude));
        var isNet = buy == sell && !isNamed;
        var boughtMW = Variable(isNet ? domain : domain with { Low = 0 });
        var soldMW = isNet ? 0 : -1 * Variable(domain with { High = 0 });
        model.AddCost(buy * boughtMW - sell * soldMW, model.Hours(t));
        if (market.BuyPrice is not null)
            model.Limit(Kinds.MaxBuy, m, t, boughtMW);
        if (market.SellPrice is not null)
            model.Limit(Kinds.MaxSell, m, t, isNet ? -1 * boughtMW : soldMW);
        return (boughtMW, soldMW);
    }
}
