using Penstock.Numerics;
using Penstock.Schedules;

namespace Penstock.Bidding;

/// <summary>Scenarios that share one schedule. Mostly there is just one.</summary>
/// <param name="Members">Their positions.</param>
/// <param name="Prices">The range of their prices, by period.</param>
internal sealed record ScenarioGroup(int[] Members, Interval[] Prices);

/// <summary>
/// Bid curves in the making: the schedules that lie on them so far. With p the price and x the net sale of a scenario,
/// p(s, t) ≤ p(s′, t) requires x(s, t) ≤ x(s′, t) in each period t of the auction.
/// </summary>
internal sealed class Curves(Auction auction)
{
    private readonly List<(ScenarioGroup Group, Candidate Candidate)> placed = [];

    public int Scenarios => placed.Sum(entry => entry.Group.Members.Length);

    /// <summary>Those that share a schedule because none of their own fitted.</summary>
    public IEnumerable<int[]> Shared => placed.Select(entry => entry.Group.Members).Where(x => x.Length > 1);

    public Candidate Of(int scenario) => placed.Single(entry => entry.Group.Members.Contains(scenario)).Candidate;

    public void Add(ScenarioGroup group, Candidate candidate) => placed.Add((group, candidate));

    public void Remove(ScenarioGroup group) => placed.RemoveAll(entry => entry.Group == group);

    /// <summary>The net sales with which these scenarios would lie on the curves, by period.</summary>
    public Interval[] LimitsMW(ScenarioGroup group)
    {
        var limits = Array.ConvertAll(group.Prices, _ => Interval.All);
        foreach (var t in auction.Periods)
        {
            foreach (var entry in placed)
                limits[t] = limits[t].Intersect(LimitsMW(group, entry, t));
        }

        return limits;
    }

    /// <summary>Those that would have to make way for this schedule.</summary>
    public List<ScenarioGroup> Conflicts(ScenarioGroup group, Candidate candidate, double toleranceMW) =>
        [
            .. placed
                .Where(entry =>
                    auction.Periods.Any(t =>
                        !LimitsMW(group, entry, t).Widened(toleranceMW).Contains(candidate.NetMW[t])
                    )
                )
                .Select(entry => entry.Group),
        ];

    /// <summary>
    /// By period: this schedule where it lies on the curves, and elsewhere the one that it misses most.
    /// </summary>
    public Schedule[] Sources(ScenarioGroup group, Candidate candidate)
    {
        var sources = Array.ConvertAll(group.Prices, _ => candidate.Schedule);
        foreach (var t in auction.Periods)
        {
            var misses = placed.Select(entry =>
                (
                    entry.Candidate.Schedule,
                    MW: Math.Abs(LimitsMW(group, entry, t).Clamp(candidate.NetMW[t]) - candidate.NetMW[t])
                )
            );
            sources[t] = misses
                .Prepend((candidate.Schedule, MW: Candidate.ToleranceMW))
                .MaxBy(miss => miss.MW)
                .Schedule;
        }

        return sources;
    }

    /// <summary>Once every scenario has its schedule: a point for each price that a period may have.</summary>
    public IEnumerable<BidPoint> Points()
    {
        var candidates = Array.ConvertAll(auction.All, Of);
        return auction.Periods.SelectMany(t =>
            candidates
                .Select((candidate, s) => new BidPoint(t, auction.Price(s, t), candidate.NetMW[t]))
                .DistinctBy(point => point.Price)
                .OrderBy(point => point.Price)
        );
    }

    private static Interval LimitsMW(ScenarioGroup group, (ScenarioGroup Group, Candidate Candidate) other, int t) =>
        new(
            group.Prices[t].High >= other.Group.Prices[t].Low ? other.Candidate.NetMW[t] : double.NegativeInfinity,
            group.Prices[t].Low <= other.Group.Prices[t].High ? other.Candidate.NetMW[t] : double.PositiveInfinity
        );
}
