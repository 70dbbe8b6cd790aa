using System.Text.Json;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary>
/// The part of a summary that tells of the markets, the AC network, the fuel contracts and the soft limits.
/// </summary>
internal sealed class SupplyFigures(Case @case, Schedule schedule, AuditReport report)
{
    /// <summary>Null if there is no schedule, or the case has none of them.</summary>
    public static SupplyFigures? Of(Case @case, Schedule? schedule) =>
        schedule is null
        || (@case.AcNetwork is null && @case.FuelContracts.IsEmpty && @case.Markets.IsEmpty && @case.SoftLimits.IsEmpty)
            ? null
            : new(@case, schedule, Audit.Check(new IndexedCase(@case), schedule));

    /// <summary>The figures that are known, for people.</summary>
    public IEnumerable<(string Label, string Figure)> Rows => TradeRows.Concat(NetworkAndFuel);

    public IEnumerable<string> Breaches => BreachFigures.Lines(report.Breaches);

    public IEnumerable<(string Label, string Figure)> TradeRows =>
        Trade.Where(figure => figure.IsShown).Select(figure => (figure.Label, Figures.Money(figure.Value)));

    public (string Name, string Label, double Value, bool IsShown)[] Trade =>
        @case.Markets.IsEmpty || report.Costs is not { } costs
            ? []
            :
            [
                ("sales", "sales", costs.Sales, true),
                ("purchases", "purchases", costs.Purchases, true),
                ("profit", "profit", costs.Profit, true),
                (
                    "profit_after_water",
                    "profit after water used",
                    costs.ProfitAfterWater,
                    costs.Future != costs.FutureAtStart
                ),
                ("sold_mwh", "sold, MWh", EnergyMWh(trade => trade.SoldMW), true),
                ("bought_mwh", "bought, MWh", EnergyMWh(trade => trade.BoughtMW), true),
            ];

    public IEnumerable<(string Label, string Figure)> NetworkAndFuel =>
        FlowFigures
            .OfHorizon(@case, report)
            .Select(figure => (figure.Label, figure.Value))
            .Concat(
                report.FuelAccounts.SelectMany(
                    (account, c) =>
                        new (string Label, double? Value)[]
                        {
                            ($"{account.Contract.Name} burnt", account.Used),
                            (
                                $"{account.Contract.Name} paid for, not burnt",
                                account.Contract.TakeOrPay > 0 ? account.Unburnt : null
                            ),
                            ($"{account.Contract.Name} shadow price", ShadowPrice(c)),
                        }
                )
            )
            .Where(row => double.IsFinite(row.Value ?? double.NaN))
            .Select(row => (row.Label, $"{row.Value:N3}"));

    public void Write(Utf8JsonWriter json)
    {
        foreach (var figure in Trade)
            json.WriteNumberOrNull(figure.Name, figure.Value);
        foreach (var (name, _, value) in FlowFigures.OfHorizon(@case, report))
            json.WriteNumberOrNull(name, value);
        if (!@case.SoftLimits.IsEmpty)
            BreachFigures.Write(json, report.Breaches);
        if (report.FuelAccounts.IsEmpty)
            return;
        json.WriteObjects("fuel_contracts", report.FuelAccounts.Index(), item =>
        {
            var (c, account) = item;
            json.WriteString("name", account.Contract.Name);
            json.WriteNumberOrNull("used", account.Used);
            json.WriteNumberOrNull("unburnt", account.Unburnt);
            json.WriteNumberOrNull("cost", account.Cost);
            json.WriteNumberOrNull("shadow_price", ShadowPrice(c));
        });
    }

    private double EnergyMWh(Func<MarketTrade, IEnumerable<double>> powerMW) =>
        schedule.Markets.Sum(trade => powerMW(trade).Select((mw, t) => mw * @case.StepH[t]).Sum());

    private double? ShadowPrice(int contract) =>
        contract < schedule.FuelShadowPrices.Length ? schedule.FuelShadowPrices[contract] : null;
}
