using Penstock.Formats.Results;

namespace Penstock.Reports;

/// <summary>
/// A column of a result table by item and then period, with NaN for an empty cell. Empty if there is none.
/// </summary>
internal delegate double[][] ResultColumn(ResultTable table, string name);

/// <summary>Whose results they are, and the price that matters to them. It needs the result tables alone.</summary>
internal static class Viewpoint
{
    /// <summary>
    /// A producer can sell, and has no demand or sells more than that. Anyone else operates a system.
    /// </summary>
    public static bool IsProducer(ResultColumn column)
    {
        double Sum(ResultTable table, string name) => column(table, name).Sum(item => item.Sum());
        var canSell = column(ResultTable.Markets, "sell_price").Any(prices => prices.Any(double.IsFinite));
        return canSell && Sum(ResultTable.Markets, "sold_mw") >= Sum(ResultTable.Buses, "demand_mw");
    }

    /// <summary>
    /// The mean price of each period's trades, weighted by their power. Without any, it is the first market's.
    /// </summary>
    public static double[] TradePrice(ResultColumn column, int periods)
    {
        var sides = Side("sold_mw", "sell_price").Concat(Side("bought_mw", "buy_price")).ToList();
        return Mean(sides, periods);

        IEnumerable<(double[] MW, double[] Price)> Side(string power, string price) =>
            column(ResultTable.Markets, power).Zip(column(ResultTable.Markets, price));
    }

    /// <summary>The mean of the buses' prices in each period, weighted by their demand.</summary>
    public static double[] DemandPrice(ResultColumn column, int periods) =>
        Mean([.. column(ResultTable.Buses, "demand_mw").Zip(column(ResultTable.Buses, "price"))], periods);

    private static double[] Mean(List<(double[] MW, double[] Price)> items, int periods) =>
        [
            .. Enumerable
                .Range(0, periods)
                .Select(t =>
                {
                    var priced = items.FindAll(item => double.IsFinite(item.Price[t]));
                    var weightMW = priced.Sum(item => Math.Max(0, item.MW[t]));
                    return weightMW > 0 ? priced.Sum(item => Math.Max(0, item.MW[t]) * item.Price[t]) / weightMW
                        : priced.Count > 0 ? priced[0].Price[t]
                        : double.NaN;
                }),
        ];
}
