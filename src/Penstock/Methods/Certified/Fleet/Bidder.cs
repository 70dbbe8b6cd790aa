using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Thermal;

namespace Penstock.Methods.Certified.Fleet;

/// <summary>
/// A thermal unit that answers prices with its best plan, and keeps the plans that the master has lately used.
/// </summary>
internal sealed class Bidder
{
    private const double Share = 1e-7;

    private readonly UnitProgram program;
    private readonly double[] gridMW;
    private readonly double[] fuelCosts;
    private readonly double[] stepsH;
    private readonly bool hasReserve;
    private int offered;

    public Bidder(Problem problem, FuelCurve fuel, int place, double precision)
    {
        // Corners that hardly bend are left out, and the cost is lowered by more than that can have raised it.
        var floor = new FuelFloor(fuel, precision);
        var corners = Enumerable
            .Range(0, floor.Costs.Length)
            .Where(k =>
                k == 0 || k == floor.Costs.Length - 1 || Math.Abs(Slope(k) - Slope(k + 1)) > 1e-9 * Math.Abs(Slope(k))
            )
            .ToArray();
        double Slope(int k) => (floor.Costs[k] - floor.Costs[k - 1]) / (floor.PowersMW[k] - floor.PowersMW[k - 1]);
        (gridMW, fuelCosts, stepsH) = (
            [.. corners.Select(k => floor.PowersMW[k])],
            [.. corners.Select(k => floor.Costs[k] - 1e-8 * floor.Costs.Max(Math.Abs))],
            problem.Topology.StepsH
        );
        (program, Place, Fuel, hasReserve) = (
            new(fuel, gridMW, stepsH),
            place,
            fuel,
            problem.Topology.Stated.ReserveMW.Any(mw => mw > 0)
        );
    }

    public FuelCurve Fuel { get; }

    /// <summary>The row of <see cref="FleetPrices.Power"/> that it is paid by.</summary>
    public int Place { get; }

    public List<Plan> Plans { get; } = [];

    public Plan Heaviest => Plans.MaxBy(plan => plan.Weight)!;

    /// <summary>Whether the master mixes plans that differ in when the unit runs.</summary>
    public bool IsSplit =>
        Plans.Count > 1
        && Heaviest.On is var on
        && Plans.Exists(plan => plan.Weight > Share && !plan.On.AsSpan().SequenceEqual(on));

    /// <summary>The periods on to which the master gives the most weight.</summary>
    public bool[] Favourite =>
        Plans
            .MaxBy(plan => Plans.Where(other => other.On.AsSpan().SequenceEqual(plan.On)).Sum(other => other.Weight))!
            .On;

    /// <summary>Adds the best plan at these prices, if it is better than those already there.</summary>
    /// <returns>The least net cost of any plan; infinite if there is none.</returns>
    public double Bid(FleetPrices prices)
    {
        var (power, reserve) = (prices.Power[Place], prices.Reserve);
        for (var t = 0; t < stepsH.Length; t++)
        {
            // headroom = reach − power
            program.ReachPrice[t] = reserve[t];
            for (var k = 0; k < gridMW.Length; k++)
                program.PeriodCosts[t][k] = stepsH[t] * fuelCosts[k] + (reserve[t] - power[t]) * gridMW[k];
        }

        var least = program.Solve();
        if (
            double.IsInfinity(least)
            || Plans.Exists(plan => plan.NetCost(power, reserve) <= least + 1e-9 * Math.Abs(least))
        )
            return least;
        var free = new Plan(
            offered++,
            [.. program.On],
            [.. program.PowerMW],
            hasReserve ? [.. program.ReachMW.Zip(program.PowerMW, (reach, mw) => reach - mw)] : [],
            0
        );
        Plans.Add(free with { Cost = least - free.NetCost(power, reserve) });
        return least;
    }

    /// <summary>
    /// Fixes its state in the periods that have one, frees it in the others, and drops the plans that do not fit.
    /// </summary>
    public void Hold(Func<int, bool?> on)
    {
        for (var t = 0; t < stepsH.Length; t++)
            program.Held[t] = on(t);
        Plans.RemoveAll(plan => !Fits(plan));
    }

    /// <summary>
    /// Fixes it to run at least where a plan with a share does, and at these prices nowhere else that it need not.
    /// </summary>
    public void RoundUp(FleetPrices prices)
    {
        var used = Plans.FindAll(plan => plan.Weight > Share);
        Hold(t => used.Exists(plan => plan.On[t]) ? true : program.Held[t]);
        if (double.IsFinite(Bid(prices)))
            Hold(t => program.On[t]);
    }

    public Offer Save() => new([.. Plans.Select(plan => plan with { })], [.. program.Held]);

    public void Restore(Offer offer)
    {
        Plans.Clear();
        offer.Held.CopyTo(program.Held, 0);
        Recall(offer);
    }

    /// <summary>Takes up earlier plans again, as far as they fit.</summary>
    public void Recall(Offer offer) =>
        Plans.AddRange([
            .. offer
                .Plans.Where(plan => Fits(plan) && !Plans.Exists(known => known.Number == plan.Number))
                .Select(plan => plan with { }),
        ]);

    private bool Fits(Plan plan)
    {
        for (var t = 0; t < stepsH.Length; t++)
        {
            if (program.Held[t] == !plan.On[t])
                return false;
        }

        return true;
    }
}

/// <summary>A bidder's plans and fixed states at one moment.</summary>
internal sealed record Offer(Plan[] Plans, bool?[] Held);
