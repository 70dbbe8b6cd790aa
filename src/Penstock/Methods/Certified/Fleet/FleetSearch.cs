using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Certified.Fleet;

/// <summary>
/// Schedules a system without rivers by prices. The auction's value is the bound. A dive then fixes the units that the
/// master splits, some at a time, and further dives start from the best schedule with a part of it set free.
/// </summary>
/// <param name="problem">A case that it <see cref="Suits"/>.</param>
/// <param name="options">The gap sets how far each auction goes.</param>
/// <param name="prove">Told of each better bound.</param>
/// <param name="found">Told of each better commitment.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class FleetSearch(
    Problem problem,
    SolveOptions options,
    Action<double> prove,
    Action<Dispatch> found,
    CancellationToken cancellation
)
{
    // In units × periods. A smaller fleet is quickly searched whole.
    private const int LeastSize = 400;

    private const int StepsBetweenLeaps = 4;
    private const int MostFailedLeaps = 4;

    private readonly Auction auction = new(problem, options, cancellation);
    private readonly Random random = new(options.Seed);
    private readonly double gap = Math.Clamp(options.Gap, 1e-5, 1e-2);
    private (Stage Stage, bool[][] On, double Cost)? best;

    private Bidder[] Bidders => auction.Bidders;

    // A smaller saving is not worth a dive.
    private double Cutoff => best is { Cost: var cost } ? cost - 0.02 * gap * Math.Abs(cost) : double.PositiveInfinity;

    // Dives in a row that may gain nothing. A small fleet is soon better left to branching, and a large one has no
    // other hope.
    private int Patience =>
        best is null ? 3
        : problem.IsLarge && options.TimeLimit is not null ? int.MaxValue
        : Math.Min(24, problem.Size / 150);

    /// <summary>
    /// Whether only demand, lines and reserve tie the units together, and there are enough of them for prices to say
    /// much.
    /// </summary>
    public static bool Suits(Problem problem) =>
        problem.Size > LeastSize
        && FleetSupport.Known.Covers(problem.Case)
        && problem.Fuels.All(fuel => fuel.Unit.MaxMW < Reserve.UnlimitedMW)
        && !problem.Topology.Soft.Any(soft => soft.Key.Quantity == Quantity.UnitHeadroom);

    public void Run(Func<bool> isEnough)
    {
        // Without reservoirs the future cost is a constant, which the auction leaves out.
        var future = problem.Topology.FutureCostAtStart;
        if (auction.Clear(0.01 * gap, double.PositiveInfinity, value => prove(value + future)) is not { } cost)
            return;
        var (root, bound) = (auction.Save(), auction.Value);
        Dive(cost, isRandom: false, enough: bound + 0.2 * gap * Math.Abs(bound));
        for (var (turn, failures, known) = (0, 0, double.PositiveInfinity); ; turn++)
        {
            failures = best?.Cost < known ? 0 : failures + 1;
            if (failures == 0 && best is var (stage, on, lower))
            {
                found(Dispatch(stage, on));
                known = lower;
            }

            if (isEnough() || failures > Patience)
                return;
            Release(root, inWindow: turn % 2 == 0);
            Dive(Clear(), isRandom: true, enough: double.NegativeInfinity);
        }
    }

    private double? Clear() => auction.Clear(0.05 * gap, Cutoff);

    // Holds the best schedule but for a stretch of time, or but for most units.
    private void Release(Stage root, bool inWindow)
    {
        auction.Restore(root);
        if (best is not var (stage, on, _))
            return;
        var length = (int)Math.Ceiling(problem.Periods * (0.2 + 0.4 * random.NextDouble()));
        var from = random.Next(-length / 2, problem.Periods - length / 2);
        foreach (var (i, bidder) in Bidders.Index())
        {
            // Unless some units that the root runs otherwise are held, the dive would only repeat the first.
            var isFree =
                random.NextDouble() < (bidder.IsSplit || !bidder.Heaviest.On.AsSpan().SequenceEqual(on[i]) ? 0.5 : 0.8);
            bidder.Hold(t => (inWindow ? t >= from && t < from + length : isFree) ? null : on[i][t]);
            bidder.Recall(stage.Offers[i]);
        }
    }

    // Large units first, since small ones can make up for them.
    private void Dive(double? cost, bool isRandom, double enough)
    {
        for (var (step, failedLeaps) = (1, 0); cost < Cutoff && !(best?.Cost <= enough); step++)
        {
            var split = Bidders
                .Where(bidder => bidder.IsSplit)
                .OrderByDescending(bidder => bidder.Fuel.PowerMW.High * (isRandom ? 1 + random.NextDouble() : 1))
                .ToList();
            if (split.Count == 0)
            {
                Keep(cost.Value);
                return;
            }

            if (step % StepsBetweenLeaps == 0)
                failedLeaps = Leap() ? 0 : failedLeaps + 1;
            if (failedLeaps >= MostFailedLeaps && best is not null)
                return;
            foreach (var bidder in split.Take((split.Count + 3) / 4))
            {
                var on = isRandom ? Draw(bidder).On : bidder.Favourite;
                bidder.Hold(t => on[t]);
            }

            cost = Clear();
        }
    }

    private Plan Draw(Bidder bidder)
    {
        var left = random.NextDouble();
        return bidder.Plans.Find(plan => (left -= plan.Weight) < 0) ?? bidder.Heaviest;
    }

    // Rounding the marginal unit down only makes the next one marginal. So try starting every unit that is partly on,
    // with all others held.
    private bool Leap()
    {
        var (stage, before) = (auction.Save(), Cutoff);
        foreach (var bidder in Bidders)
        {
            var on = bidder.Heaviest.On;
            if (bidder.IsSplit)
                bidder.RoundUp(auction.Centre);
            else
                bidder.Hold(t => on[t]);
        }

        if (Clear() is { } cost)
            Keep(cost);
        auction.Restore(stage);
        return Cutoff < before;
    }

    private void Keep(double cost)
    {
        if (cost < Cutoff)
            best = (auction.Save(), Array.ConvertAll(Bidders, bidder => bidder.Heaviest.On), cost);
    }

    private Dispatch Dispatch(Stage stage, bool[][] on) =>
        new()
        {
            ThermalOn = on,
            ThermalMW =
            [
                .. stage.Offers.Select(offer =>
                    problem.EachPeriod(t => offer.Plans.Sum(plan => plan.Weight * plan.PowerMW[t]))
                ),
            ],
            Hydro = [],
            Volume = [],
            Spill = [],
            Waterway = [],
            RenewableMW = [],
            ShortageMW = [],
            LineMW = [],
            Watched = auction.Watched,
        };
}
