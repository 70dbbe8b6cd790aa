using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Schedules.Auditing;

namespace Penstock.Bidding;

/// <summary>An audited schedule. Scenarios differ in nothing but a price, so it is feasible in every one.</summary>
/// <param name="Schedule">The schedule.</param>
/// <param name="NetMW">What it sells less what it buys on the auction's market, by period.</param>
/// <param name="SolvedFor">The very case whose prices and water values it has.</param>
internal sealed record Candidate(Schedule Schedule, double[] NetMW, Case SolvedFor)
{
    /// <summary>
    /// A sale may be moved onto a curve by this much: a tenth of the audit's tolerance on the balance.
    /// </summary>
    public const double ToleranceMW = 1e-4;

    // To the watt, so that the solver's rounding makes no steps in a curve.
    private const int PowerDecimals = 6;

    /// <summary>Null if it fails the audit. The schedule may have one constraint more than the case.</summary>
    public static Candidate? Of(Schedule schedule, Case @case, int market)
    {
        schedule = schedule with { Items = [.. schedule.Items.Take(Components.ScheduledItems(@case).Count())] };
        var trade = schedule.Markets[market];
        var found = new Candidate(
            schedule,
            [.. trade.SoldMW.Zip(trade.BoughtMW, (sold, bought) => sold - bought)],
            @case
        );
        var audit = found.AuditIn(@case);

        // Power that is bought only to be sold back is dropped, unless the case's own constraints ask for it.
        var netted = found.Trading(market, [.. found.NetMW.Select(mw => Math.Round(mw, PowerDecimals))], _ => 0);
        var isNoWorse =
            netted.AuditIn(@case) is { Passed: true } check
            && check.Costs.Penalty <= audit.Costs.Penalty + Ledger.ToleranceAt(audit.Costs.Turnover);
        return isNoWorse ? netted
            : audit.Passed ? found
            : null;
    }

    public AuditReport AuditIn(Case @case) => Audit.Check(new IndexedCase(@case), Schedule);

    /// <summary>The same with its net sale moved into these limits; null if that is beyond the tolerance.</summary>
    public Candidate? Within(Interval[] limitsMW, int market)
    {
        double[] moved = [.. NetMW.Zip(limitsMW, (mw, limits) => limits.Clamp(mw))];
        if (moved.Where((mw, t) => limitsMW[t].IsEmpty || Math.Abs(mw - NetMW[t]) > ToleranceMW).Any())
            return null;
        var trade = Schedule.Markets[market];
        return moved.SequenceEqual(NetMW)
            ? this
            : Trading(market, moved, t => Math.Min(trade.BoughtMW[t], trade.SoldMW[t]));
    }

    /// <summary>The schedule for a case, without the prices and water values of any other.</summary>
    public Schedule For(Case @case) =>
        ReferenceEquals(@case, SolvedFor)
            ? Schedule
            : Schedule with
            {
                Reservoirs = [.. Schedule.Reservoirs.Select(reservoir => reservoir with { WaterValue = [] })],
                Buses = [.. Schedule.Buses.Select(bus => bus with { Price = [] })],
                Items =
                [
                    .. Schedule.Items.Select(item => item with { Columns = item.Columns.RemoveRange(PriceColumns) }),
                ],
                FuelShadowPrices = [],
            };

    private static IEnumerable<string> PriceColumns =>
        Components.Scheduled.SelectMany(component => component.Columns).Where(x => x.IsPrice).Select(x => x.Name);

    private Candidate Trading(int market, double[] netMW, Func<int, double> bothWaysMW)
    {
        var trade = Schedule.Markets[market] with
        {
            SoldMW = [.. netMW.Select((mw, t) => Math.Max(0, mw) + bothWaysMW(t))],
            BoughtMW = [.. netMW.Select((mw, t) => Math.Max(0, -mw) + bothWaysMW(t))],
        };
        return this with
        {
            Schedule = Schedule with { Markets = Schedule.Markets.SetItem(market, trade) },
            NetMW = netMW,
        };
    }
}
