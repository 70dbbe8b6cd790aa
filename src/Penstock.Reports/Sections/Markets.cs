using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>What is traded on each market, at what price, and what that earns.</summary>
internal static class Markets
{
    public static Section Of(Outcome outcome) =>
        new("markets", "Markets", "", [.. outcome.Case.Markets.Select((market, m) => ViewOf(outcome, market, m))]);

    private static View ViewOf(Outcome outcome, Market market, int m)
    {
        double[] Own(string column) => outcome.Column(ResultTable.Markets, column)[m];
        var (bought, sold) = (Own("bought_mw"), Own("sold_mw"));
        var (buyPrice, sellPrice) = (Own("buy_price"), Own("sell_price"));
        Trace[] sales =
        [
            new("Sold", Mark.Stack, sold) { Colour = Palette.Hydro[0] },
            new("Maximum sale", Mark.Limit, outcome.ByPeriod(market.SellLimitMW)),
        ];
        Trace[] purchases =
        [
            new("Bought", Mark.Below, bought) { Colour = Palette.Plum },
            new("Maximum purchase", Mark.Limit, outcome.ByPeriod(t => -market.BuyLimitMW(t))),
        ];
        Trace[] prices = buyPrice.SequenceEqual(sellPrice)
            ? [new("Price", Mark.Step, buyPrice)]
            : [new("To sell", Mark.Step, sellPrice), new("To buy", Mark.Step, buyPrice) { Colour = Palette.Vermilion }];
        var earned = outcome.ByPeriod(t =>
            outcome.Case.StepH[t] * (sold[t] * market.PricesAt(t).Sell - bought[t] * market.PricesAt(t).Buy)
        );
        List<Chart> charts =
        [
            new(
                $"Trade on {market.Name}",
                "MW",
                Overview.Known([.. market.SellPrice is null ? [] : sales, .. market.BuyPrice is null ? [] : purchases])
            ),
            new(
                $"Sales less purchases on {market.Name}",
                "In the case's currency",
                [new("Earned so far", Mark.Line, Outcome.RunningTotal(earned))]
            ),
        ];

        // A producer's first chart has its one price already.
        if (!outcome.IsProducer || outcome.Case.Markets.Length > 1 || Overview.Known(prices).Length > 1)
            charts.Insert(1, new($"Price on {market.Name}", "Per MWh", Overview.Known(prices)));
        return new(market.Name, [.. charts]);
    }
}
