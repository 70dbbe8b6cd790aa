using Penstock.Cases;

namespace Penstock.Bidding;

/// <summary>One course that a market's price may take.</summary>
/// <param name="Name">What results call it.</param>
/// <param name="Price">The price of a sale or, on a market that takes none, of a purchase.</param>
public sealed record PriceScenario(string Name, Series Price)
{
    // Keeps 0.9 × 78.16 from being bid as 70.34400000000001.
    private const int PriceDecimals = 10;

    /// <summary>Its probability is this share of all the weights.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>
    /// On a market that also takes sales: the price of a purchase. With null it keeps its distance from the sale price.
    /// </summary>
    public Series? BuyPrice { get; init; }

    /// <summary>The market's own prices times a factor.</summary>
    public static PriceScenario Scaled(Market market, double factor)
    {
        ArgumentNullException.ThrowIfNull(market);
        Series? Times(Series? price) => price?.Map(amount => Math.Round(factor * amount, PriceDecimals));
        return new($"× {Words.Number(factor)}", Times(market.SellPrice ?? market.BuyPrice) ?? 0)
        {
            BuyPrice = Times(market.BuyPrice),
        };
    }

    internal bool Fits(int periods) => new[] { Price, BuyPrice ?? 0 }.All(x => x.IsConstant || x.Count() == periods);

    internal Market ApplyTo(Market market, int periods) =>
        market switch
        {
            { SellPrice: null } => market with { BuyPrice = Price },
            { BuyPrice: { } buy, SellPrice: { } sell } => market with
            {
                SellPrice = Price,
                BuyPrice = BuyPrice ?? [.. Enumerable.Range(0, periods).Select(t => Price[t] + (buy[t] - sell[t]))],
            },
            _ => market with { SellPrice = Price },
        };
}
