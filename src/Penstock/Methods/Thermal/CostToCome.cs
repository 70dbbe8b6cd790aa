using Penstock.Numerics;

namespace Penstock.Methods.Thermal;

/// <summary>
/// The least cost of a spell so far, over the power in its latest period. It is convex and piecewise linear, and is
/// kept exactly, by its corners.
/// </summary>
internal sealed class CostToCome
{
    private const double RoundingMW = 1e-9;

    private (double MW, double Cost)[] corners = new (double, double)[16];
    private int count;
    private int cheapest;

    /// <summary>The power at which the cost is least.</summary>
    public double CheapestMW => corners[cheapest].MW;

    public void Start(double powerMW, double cost) => (corners[0], count, cheapest) = ((powerMW, cost), 1, 0);

    /// <summary>
    /// Becomes another's cost less price × min(power + rise, ceiling), which is what the next period's reach earns.
    /// </summary>
    public void Reward(CostToCome other, double price, double riseMW, double ceilingMW)
    {
        Clear(other.count + 1);
        var kink = ceilingMW - riseMW;
        for (var k = 0; k < other.count; k++)
        {
            var (power, cost) = other.corners[k];
            if (k > 0 && other.corners[k - 1].MW < kink && kink < power)
                Add(kink, Between(other.corners[k - 1], other.corners[k], kink) - price * ceilingMW);
            Add(power, cost - price * Math.Min(power + riseMW, ceilingMW));
        }
    }

    /// <summary>
    /// Becomes another's cost with one more period. False if no power within its limits can be reached.
    /// </summary>
    /// <param name="other">The cost so far.</param>
    /// <param name="ramp">The change of power allowed on entering the period.</param>
    /// <param name="limits">Its limits, which the grid spans.</param>
    /// <param name="gridMW">The corners of its own cost.</param>
    /// <param name="costs">That cost at each.</param>
    public bool Extend(CostToCome other, Interval ramp, Interval limits, double[] gridMW, double[] costs)
    {
        // The cheapest way to a power comes from as near the cheapest corner as the ramp allows, so the two flanks move
        // apart.
        Span<(double MW, double Cost)> before =
            other.count < 256 ? stackalloc (double, double)[other.count + 1] : new (double, double)[other.count + 1];
        for (var k = 0; k <= other.cheapest; k++)
            before[k] = (other.corners[k].MW + ramp.Low, other.corners[k].Cost);
        for (var k = other.cheapest; k < other.count; k++)
            before[k + 1] = (other.corners[k].MW + ramp.High, other.corners[k].Cost);
        var power = Math.Max(limits.Low, before[0].MW);
        var last = Math.Min(limits.High, before[^1].MW);
        if (power > last + RoundingMW || ramp.Low > ramp.High + RoundingMW)
            return false;

        Clear(before.Length + gridMW.Length + 2);
        for (var (i, j) = (0, 0); ; )
        {
            while (i < before.Length - 1 && before[i].MW <= power + RoundingMW)
                i++;
            while (j < gridMW.Length - 1 && gridMW[j] <= power + RoundingMW)
                j++;
            var (h, g) = (Math.Max(i - 1, 0), Math.Max(j - 1, 0));
            Add(
                power,
                Between(before[h], before[i], power) + Between((gridMW[g], costs[g]), (gridMW[j], costs[j]), power)
            );
            if (power >= last - RoundingMW)
                return true;
            power = Math.Min(last, Math.Min(before[i].MW, gridMW[j]));
        }
    }

    /// <summary>The least cost at no more than this power; infinite if there is none.</summary>
    public double CheapestUpTo(double mostMW)
    {
        if (mostMW >= CheapestMW)
            return corners[cheapest].Cost;
        if (mostMW < corners[0].MW - RoundingMW)
            return double.PositiveInfinity;
        var k = 0;
        while (corners[k].MW < mostMW)
            k++;
        return Between(corners[Math.Max(k - 1, 0)], corners[k], mostMW);
    }

    /// <summary>
    /// Whether it reaches every power that the other does, at no more cost. Being convex, it need only do so at the
    /// other's corners.
    /// </summary>
    public bool Covers(CostToCome other)
    {
        if (corners[cheapest].Cost > other.corners[other.cheapest].Cost)
            return false;
        if (
            corners[0].MW > other.corners[0].MW + RoundingMW
            || corners[count - 1].MW < other.corners[other.count - 1].MW - RoundingMW
        )
            return false;
        for (var (k, i) = (0, 0); k < other.count; k++)
        {
            while (i < count - 1 && corners[i].MW < other.corners[k].MW)
                i++;
            if (Between(corners[Math.Max(i - 1, 0)], corners[i], other.corners[k].MW) > other.corners[k].Cost)
                return false;
        }

        return true;
    }

    private static double Between((double MW, double Cost) a, (double MW, double Cost) b, double powerMW) =>
        b.MW > a.MW + RoundingMW
            ? a.Cost + (b.Cost - a.Cost) * (powerMW - a.MW) / (b.MW - a.MW)
            : Math.Min(a.Cost, b.Cost);

    private void Clear(int room)
    {
        if (corners.Length < room)
            corners = new (double, double)[2 * room];
        (count, cheapest) = (0, 0);
    }

    private void Add(double powerMW, double cost)
    {
        corners[count] = (powerMW, cost);
        if (cost < corners[cheapest].Cost)
            cheapest = count;
        count++;
    }
}
