using Penstock.Cases;
using Penstock.Cases.Limits;

namespace Penstock.Schedules.Auditing;

/// <summary>
/// Charges for what passes a soft limit. The other rules see only the limit moved out by its largest breach.
/// </summary>
internal sealed class SoftRules(IndexedCase indexedCase)
{
    // Every excess is charged, so that the cost has no jump. One that is only rounding is not listed.
    private const double NoCost = 0.005;

    private readonly Dictionary<Softened, List<(int Period, double Excess)>> listed = [];

    public double Cost { get; private set; }

    public IEnumerable<Breach> Breaches =>
        from soft in indexedCase.Soft
        where listed.ContainsKey(soft)
        let place = soft.Key.Kind.PlaceIn(indexedCase.Case, soft.Item, 0).Problem("")
        select new Breach
        {
            SoftLimit = soft.Source.Name,
            Component = place.Component,
            Item = place.Item,
            Field = soft.Key.Kind.Key,
            Periods = [.. listed[soft].Select(breach => breach.Period)],
            Amounts =
            [
                .. listed[soft].Select(breach => breach.Excess / soft.Key.PerUnit(indexedCase.Case, breach.Period)),
            ],
            Unit = soft.Key.Kind.UnitIn(indexedCase.Case),
            Cost = listed[soft].Sum(breach => soft.Price[breach.Period] * breach.Excess),
        };

    public void Charge(Quantity quantity, string item, int period, double value, double tolerance = Ledger.ToleranceMW)
    {
        foreach (var soft in indexedCase.SoftOn(quantity, item))
            Charge(soft, period, value, tolerance);
    }

    /// <summary>For one limit of an item, if it is soft.</summary>
    public void Charge(LimitKind kind, int item, int period, double value, double tolerance)
    {
        if (indexedCase.SoftOn(kind, item) is { } soft)
            Charge(soft, period, value, tolerance);
    }

    private void Charge(Softened soft, int period, double value, double tolerance)
    {
        var excess = soft.Excess(period, value);
        Cost += soft.Price[period] * excess;
        if (!double.IsFinite(excess) || (excess <= tolerance && soft.Price[period] * excess < NoCost))
            return;
        listed.TryAdd(soft, []);
        listed[soft].Add((period, excess));
    }
}
