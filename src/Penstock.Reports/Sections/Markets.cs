using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>What is traded on each market, at what price, and what that earns.</summary>
internal static class Markets
{
    public static Section Of(Outcome outcome) =>
        new(
            "markets",
            "Markets",
            "",
            [
                .. outcome.Case.Markets.Select(
                    (market, m) =>
                    {
                        var bought = Own("bought_mw");
                        var sold = Own("sold_mw");
                        var buyPrice = Own("buy_price");
                        var sellPrice = Own("sell_price");
                        var canBuy = market.BuyPrice is not null;
                        var canSell = market.SellPrice is not null;
                        Trace[] trade =
                        [
                            .. canSell
                                ?
                                [
                                    new("Sold", Mark.Step, sold),
                                    new Trace("Most to sell", Mark.Limit, outcome.ByPeriod(market.SellLimitMW)),
                                ]
                                : Array.Empty<Trace>(),
                            .. canBuy
                                ?
                                [
                                    new("Bought", Mark.Step, bought) { Colour = Palette.Vermilion },
                                    new Trace("Most to buy", Mark.Limit, outcome.ByPeriod(market.BuyLimitMW)),
                                ]
                                : Array.Empty<Trace>(),
                        ];
                        Trace[] prices = buyPrice.SequenceEqual(sellPrice)
                            ? [new("Price", Mark.Step, buyPrice)]
                            :
                            [
                                new("To sell", Mark.Step, sellPrice),
                                new("To buy", Mark.Step, buyPrice) { Colour = Palette.Vermilion },
                            ];
                        var earned = outcome.ByPeriod(t =>
                            outcome.Case.StepH[t]
                            * (sold[t] * market.PricesAt(t).Sell - bought[t] * market.PricesAt(t).Buy)
                        );
                        return new View(
                            market.Name,
                            new Chart($"Trade on {market.Name}", "MW", Overview.Known(trade)),
                            new Chart($"Price on {market.Name}", "Per MWh", Overview.Known(prices)),
                            new Chart(
                                $"Sales less purchases on {market.Name}",
                                "In the case's currency",
                                [new("Earned so far", Mark.Line, Outcome.RunningTotal(earned))]
                            )
                        );

                        double[] Own(string column) => outcome.Column(ResultTable.Markets, column)[m];
                    }
                ),
            ]
        );
}
