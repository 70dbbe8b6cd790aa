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
            .Reading(ReadPrice)
            .Writing(WritePrice);

    private static Market ReadPrice(Fields f, Market market)
    {
        var price = f.Get<Series>("price");
        if (market is { BuyPrice: not null, SellPrice: not null })
            f["price"]?.Refuse("has no effect beside both buy_price and sell_price. Remove it.");
        return market with { BuyPrice = market.BuyPrice ?? price, SellPrice = market.SellPrice ?? price };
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
