namespace Penstock.Cases;

/// <summary>A place to buy and sell power at given prices, which the trade does not move.</summary>
public sealed record Market
{
    /// <summary>Unique among the markets.</summary>
    public required string Name { get; init; }

    /// <summary>The bus at which power is delivered.</summary>
    public string Bus { get; init; } = Cases.Bus.DefaultName;

    /// <summary>What a MWh bought costs, of either sign; null if nothing can be bought.</summary>
    public Series? BuyPrice { get; init; }

    /// <summary>What a MWh sold earns, of either sign; null if nothing can be sold.</summary>
    public Series? SellPrice { get; init; }

    /// <summary>The most that can be bought [MW].</summary>
    public Series MaxBuyMW { get; init; } = Series.Unlimited;

    /// <summary>The most that can be sold [MW].</summary>
    public Series MaxSellMW { get; init; } = Series.Unlimited;

    internal double BuyLimitMW(int period) => BuyPrice is null ? 0 : MaxBuyMW[period];

    internal double SellLimitMW(int period) => SellPrice is null ? 0 : MaxSellMW[period];

    internal (double Buy, double Sell) PricesAt(int period) => (BuyPrice?[period] ?? 0, SellPrice?[period] ?? 0);
}
