namespace Penstock.Cases.Validation;

/// <summary>Markets.</summary>
internal static class MarketChecks
{
    public static void Run(Case @case, Findings findings, Names buses)
    {
        var names = new Names(findings, "markets", "market", @case.Markets.Select(market => market.Name));
        var buyers = @case.Markets.Where(BuysWithoutLimit).Take(2).ToList();
        var sellers = @case.Markets.Where(SellsWithoutLimit).Take(2).ToList();
        var sink =
            @case.ServiceLevel is not null ? "supply may exceed demand under a service level"
            : @case.AcNetwork is not null ? "the losses of an AC network have no ceiling"
            : @case.Waterways.FirstOrDefault(way => way.MWPerFlow > 0 && way.MaxFlow.Any(double.IsPositiveInfinity))
                is { } pump
                ? $"the pump {Words.Quote(pump.Name)} has no max_flow"
            : null;
        var source = @case.ThermalUnits.FirstOrDefault(unit => double.IsPositiveInfinity(unit.MaxMW)) is { } open
            ? $"the thermal unit {Words.Quote(open.Name)} has no max_mw"
            : null;
        foreach (var (i, market) in @case.Markets.Index())
        {
            var place = names[i];
            buses.Resolve(place["bus"], market.Bus);
            CheckPrices(findings, place, market);
            if (BuysWithoutLimit(market) && (sink ?? Other(sellers, "takes")) is { } why)
                findings.Error(
                    place["max_buy_mw"],
                    $"is needed in every period, since {why}. Give the most that can be bought."
                );
            if (SellsWithoutLimit(market) && (source ?? Other(buyers, "gives")) is { } reason)
                findings.Error(
                    place["max_sell_mw"],
                    $"is needed in every period, since {reason}. Give the most that can be sold."
                );

            string? Other(List<Market> markets, string verb) =>
                markets.Find(other => !ReferenceEquals(other, market)) is { } other
                    ? $"the market {Words.Quote(other.Name)} {verb} any amount"
                    : null;
        }
    }

    private static bool BuysWithoutLimit(Market market) =>
        market.BuyPrice is not null && market.MaxBuyMW.Any(double.IsPositiveInfinity);

    private static bool SellsWithoutLimit(Market market) =>
        market.SellPrice is not null && market.MaxSellMW.Any(double.IsPositiveInfinity);

    private static void CheckPrices(Findings findings, Place place, Market market)
    {
        if (market is { BuyPrice: null, SellPrice: null })
            findings.Error(place["price"], "is missing. Give price, or buy_price, sell_price or both.");

        // One series that stands for both prices is checked once.
        var isOnePrice = ReferenceEquals(market.BuyPrice, market.SellPrice);
        var isSound =
            CheckSide("buy", market.BuyPrice, market.MaxBuyMW) & CheckSide("sell", market.SellPrice, market.MaxSellMW);
        if (!isSound)
            return;
        findings.CheckPeriods(place["sell_price"], t =>
            market.PricesAt(t) is var (buy, sell) && sell > buy && market.BuyLimitMW(t) > 0 && market.SellLimitMW(t) > 0
                ? $"{Words.Number(sell)} is above the price of buying, {Words.Number(buy)}, in period {t + 1}, "
                    + "so power would be bought only to be sold back. Swap the two, or make them two markets."
                : null
        );

        bool CheckSide(string side, Series? price, Series limitMW)
        {
            var (key, limit) = ($"{side}_price", place[$"max_{side}_mw"]);
            if (price is null && limitMW.Any(mw => mw > 0 && double.IsFinite(mw)))
                findings.Warn(limit, $"has no effect without price or {key}.");
            var hasLimit = findings.Check(limit, limitMW, Allowed.UpperLimit);
            if (price is null)
                return hasLimit;
            return !(isOnePrice && side == "sell")
                && findings.Check(place[findings.IsWritten(place[key]) == false ? "price" : key], price, Allowed.Any)
                && hasLimit;
        }
    }
}
