using System.Text.Json.Nodes;
using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Markets in a case file.</summary>
internal static class MarketKeys
{
    public static Section<Market> Market { get; } =
        new Section<Market>()
            .Name(m => m.Name)
            .Bus(m => m.Bus)
            .Key("price", Kind.Series, "per MWh", "For buying and selling. It may be negative")
            .Key("buy_price", m => m.BuyPrice, Kind.Series, "per MWh", "Replaces price for buying")
            .Key("sell_price", m => m.SellPrice, Kind.Series, "per MWh", "Replaces price for selling")
            .Key("max_buy_mw", m => m.MaxBuyMW, ByPeriod.UpperLimit, "MW", "The most that can be bought")
            .Key("max_sell_mw", m => m.MaxSellMW, ByPeriod.UpperLimit, "MW", "The most that can be sold")
            .Key("accepted_mw", ByPeriod.FixedNumber, "MW", "The net sale that an auction has accepted")
            .Key("imbalance_cost", Kind.Series, "per MWh", "Lets it be missed, at this cost beyond the price")
            .Reading((f, market) => ReadObligation(f, ReadPrice(f, market)))
            .Writing(WritePrice);

    private static Market ReadPrice(Fields f, Market market)
    {
        var price = f.Get<Series>("price");
        if (market is { BuyPrice: not null, SellPrice: not null })
            f["price"]?.Refuse("has no effect beside both buy_price and sell_price. Remove it.");
        return market with { BuyPrice = market.BuyPrice ?? price, SellPrice = market.SellPrice ?? price };
    }

    private static Market ReadObligation(Fields f, Market market)
    {
        var cost = f.Get<Series>("imbalance_cost");
        if (f["accepted_mw"] is not { } accepted)
        {
            f["imbalance_cost"]?.Refuse("has no effect without accepted_mw. Give that, or remove it.");
            return market;
        }

        // An auction is for some periods of the horizon, and so is its table.
        var horizon = f.Files.Horizon;
        f.Files.Horizon = horizon with { MayBePartial = true };
        var acceptedMW = f.Get<Series>("accepted_mw")!;
        f.Files.Horizon = horizon;

        var periods = f.Draft.Case.Periods;
        if (acceptedMW.All(double.IsNaN))
            accepted.Refuse("has no value in any period. Give the volumes that were accepted, or remove it.");
        else if (cost?.All(amount => amount >= 0) == false)
            f["imbalance_cost"]!.Refuse("must not be negative. Give what a MWh off costs beyond the price.");
        else if (cost is { IsConstant: false } && cost.Count() != periods)
            f["imbalance_cost"]!.Refuse($"needs one number, or one for each of {Words.Count(periods, "period")}.");
        else
            f.Draft.Obligations.Add((market.Name, acceptedMW, cost));
        return market;
    }

    private static void WritePrice(Market market, JsonObject map, Case _)
    {
        if (!JsonNode.DeepEquals(map["buy_price"], map["sell_price"]))
            return;
        map["price"] = map["buy_price"]?.DeepClone();
        map.Remove("buy_price");
        map.Remove("sell_price");
    }
}
