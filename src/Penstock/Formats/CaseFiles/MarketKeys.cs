using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Markets in a case file.</summary>
internal static class MarketKeys
{
    public static Market Read(Value item, string defaultBus, PeriodKeys byPeriod)
    {
        var f = item.Fields("name", "bus", "price", "buy_price", "sell_price", "max_buy_mw", "max_sell_mw");
        var price = f["price"]?.Series();
        if (f["buy_price"] is not null && f["sell_price"] is not null)
            f["price"]?.Refuse("has no effect beside both buy_price and sell_price. Remove it.");
        return new()
        {
            Name = f.Name,
            Bus = f["bus"]?.Text() ?? defaultBus,
            BuyPrice = f["buy_price"]?.Series() ?? price,
            SellPrice = f["sell_price"]?.Series() ?? price,
            MaxBuyMW = byPeriod.Numbers(f["max_buy_mw"], double.PositiveInfinity),
            MaxSellMW = byPeriod.Numbers(f["max_sell_mw"], double.PositiveInfinity),
        };
    }
}
