using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Schedules.Auditing;

namespace Penstock.Bidding;

/// <summary>A case within the limits that the curves set.</summary>
/// <param name="Case">Its last constraint has those limits.</param>
/// <param name="WarmStart">Where to begin.</param>
/// <param name="Target">A total cost that would do.</param>
internal sealed record LimitedCase(Case Case, Schedule WarmStart, double Target);

/// <summary>Puts the scenarios on the curves one at a time, each within the limits that those before it set.</summary>
/// <remarks>
/// <list type="number">
/// <item>A known schedule that is within the limits and as good as the scenario's own is taken as it is.</item>
/// <item>
/// Otherwise the scenario is solved within them. If no known schedule keeps them, they are soft. The warm start is its
/// own schedule with the periods that break a limit taken from the schedule that sets it, or else one that keeps them.
/// </item>
/// <item>If it breaches them, the scenarios in its way are taken off the curves, and queue up again.</item>
/// <item>After too many of those, they share its schedule instead. That ends at the latest with one for all.</item>
/// </list>
/// Scenarios that are multiples of one price never reach step 3: the schedule of a neighbour always fits.
/// </remarks>
internal sealed class Insertion
{
    private const int EvictionsPerScenario = 3;

    // As a share of the gap. A solve within limits is mostly quick, so only a smaller loss is not worth one.
    private const double NegligibleLoss = 0.1;

    // In multiples of the highest price. Selling less is nearly always possible, so a surplus is the dearer breach:
    // conflicts then end with lower sales rather than go round.
    private const double ShortfallPenalty = 10;
    private const double SurplusPenalty = 100;

    private readonly Auction auction;
    private readonly ScenarioOutcome?[] alone;
    private readonly double gap;
    private readonly Queue<ScenarioGroup> queue;
    private readonly HashSet<int> known = [];
    private readonly Dictionary<int, double> totalsAlone = [];

    private bool isSecondAttempt;

    /// <param name="auction">The scenarios.</param>
    /// <param name="order">The order in which they take their turns.</param>
    /// <param name="alone">Each one solved alone; null until it has been.</param>
    /// <param name="gap">The loss, as a gap, at which a solve within limits has done enough.</param>
    public Insertion(Auction auction, int[] order, ScenarioOutcome?[] alone, double gap)
    {
        this.auction = auction;
        this.alone = alone;
        this.gap = gap;
        queue = new(order.Select(s => GroupOf([s])));
        EvictionsLeft = EvictionsPerScenario * order.Length;
        Curves = new(auction);
    }

    public Curves Curves { get; }

    /// <summary>How many more times a scenario may be taken off the curves.</summary>
    public int EvictionsLeft { get; set; }

    /// <summary>
    /// The schedules met so far. One solved alone counts from its turn, not from when it happened to end.
    /// </summary>
    public List<Candidate> Candidates { get; } = [];

    public int Waiting => queue.Count;

    /// <summary>Goes on as far as it can without a solve.</summary>
    /// <returns>The case to solve next; null at the end, or while a scenario has yet to be solved alone.</returns>
    public LimitedCase? Next()
    {
        while (queue.TryPeek(out var group) && Learn(group.Members) && (Candidates.Count > 0 || Learn(auction.All)))
        {
            if (Candidates.Count == 0)
            {
                queue.Clear();
                return null;
            }

            var limitsMW = Curves.LimitsMW(group);
            var best = Cheapest(group, Candidates);
            if (best is var (candidate, costs) && IsGoodEnough(group, costs))
                Curves.Add(queue.Dequeue(), candidate);
            else if (limitsMW.Any(limits => limits.IsEmpty))
                Accept(null);
            else
                return Request(group, limitsMW, best?.Candidate);
        }

        return null;
    }

    /// <summary>Takes the schedule of the case that <see cref="Next"/> gave; null if none was found.</summary>
    public void Accept(Schedule? schedule)
    {
        var group = queue.Peek();

        // Its prices and water values are those of the limits, which are no part of the scenario's case.
        var limited = auction.AtMeanPrice(group.Members) with { Description = "within limits" };
        var found = schedule is null ? null : Candidate.Of(schedule, limited, auction.Market);
        if (found is not null)
            Candidates.Add(found);
        var fitting = Cheapest(group, Candidates)?.Candidate;
        isSecondAttempt = found is null && fitting is not null && !isSecondAttempt;
        if (isSecondAttempt)
            return;
        queue.Dequeue();
        if (fitting is not null)
        {
            Curves.Add(group, fitting);
            return;
        }

        var intruder = found ?? Candidates.MinBy(x => Curves.Conflicts(group, x, Candidate.ToleranceMW).Count)!;
        List<ScenarioGroup> evicted = [];
        foreach (var toleranceMW in (double[])[Candidate.ToleranceMW, 0])
        {
            if (Cheapest(group, [intruder]) is not null)
                break;
            evicted.AddRange(Curves.Conflicts(group, intruder, toleranceMW));
            evicted.ForEach(Curves.Remove);
        }

        EvictionsLeft -= evicted.Count;
        if (EvictionsLeft < 0)
        {
            queue.Enqueue(GroupOf([.. evicted.Append(group).SelectMany(other => other.Members).Order()]));
            return;
        }

        Curves.Add(group, Cheapest(group, [intruder])!.Value.Candidate);
        evicted.ForEach(queue.Enqueue);
    }

    private ScenarioGroup GroupOf(int[] members) => new(members, auction.PriceRanges(members));

    // False if one of them has not been solved alone yet.
    private bool Learn(int[] scenarios)
    {
        if (scenarios.Any(s => alone[s] is null))
            return false;
        foreach (var s in scenarios.Where(known.Add))
        {
            if (
                alone[s]!.Schedule is { } schedule
                && Candidate.Of(schedule, auction.Cases[s], auction.Market) is { } own
            )
            {
                Candidates.Add(own);
                totalsAlone[s] = own.AuditIn(auction.Cases[s]).Costs.Total;
            }
        }

        return true;
    }

    // Of those that lie on the curves. Between equals, the scenario's own wins, since it has its water values.
    private (Candidate Candidate, Costs Costs)? Cheapest(ScenarioGroup group, IEnumerable<Candidate> candidates)
    {
        var @case = auction.AtMeanPrice(group.Members);
        var limitsMW = Curves.LimitsMW(group);
        var fitting =
            from candidate in candidates
            let moved = candidate.Within(limitsMW, auction.Market)
            where moved is not null
            let audit = moved.AuditIn(@case)
            where audit.Passed
            let handicap = ReferenceEquals(moved.SolvedFor, @case) ? 0 : Rounding(audit.Costs)
            orderby audit.Costs.Total + handicap
            select ((Candidate, Costs)?)(moved, audit.Costs);
        return fitting.FirstOrDefault();
    }

    private static double Rounding(Costs costs) => Ledger.ToleranceAt(costs.Turnover);

    // Within limits a scenario will hardly do better than it did alone.
    private bool IsGoodEnough(ScenarioGroup group, Costs costs)
    {
        var total = auction.Mean(group.Members, s => totalsAlone.GetValueOrDefault(s, double.NegativeInfinity));
        return costs.Total <= total + NegligibleLoss * gap * costs.GapScale + Rounding(costs);
    }

    private Case Limited(ScenarioGroup group, Interval[] limitsMW, bool isSoft)
    {
        var @case = auction.AtMeanPrice(group.Members);
        var name = "bid curves";
        while (@case.Constraints.Any(x => x.Name == name) || @case.SoftLimits.Any(x => x.Name.Contains(name)))
            name += "'";
        var limited = NetSale.Limited(
            @case,
            auction.MarketName,
            name,
            [.. limitsMW.Select(limits => limits.Low)],
            [.. limitsMW.Select(limits => limits.High)]
        );

        // A soft limit of the case's own that names no item would soften this constraint too.
        string[] keys = [Constraints.Min.Key, Constraints.Max.Key];
        if (!isSoft && !@case.SoftLimits.Any(soft => soft.Items.IsEmpty && keys.Contains(soft.Limit)))
            return limited;
        var price = Math.Max(1, auction.PriceRanges(auction.All).Max(range => range.Magnitude));
        return NetSale.Softened(limited, name, ShortfallPenalty * price, SurplusPenalty * price);
    }

    private LimitedCase Request(ScenarioGroup group, Interval[] limitsMW, Candidate? fitting)
    {
        var @case = auction.AtMeanPrice(group.Members);
        var (free, costs) = Candidates.Select(x => (Candidate: x, x.AuditIn(@case).Costs)).MinBy(x => x.Costs.Total);
        var start = isSecondAttempt ? fitting! : free;
        return new(
            Limited(group, limitsMW, isSoft: fitting is null),
            SplicedSchedule.Of(start.Schedule, Curves.Sources(group, start)),
            isSecondAttempt ? double.PositiveInfinity : costs.Total + gap * costs.GapScale
        );
    }
}
