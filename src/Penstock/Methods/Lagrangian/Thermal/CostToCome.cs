using Penstock.Numerics;
using static System.Runtime.InteropServices.CollectionsMarshal;

namespace Penstock.Methods.Lagrangian.Thermal;

/// <summary>The least cost of a spell so far, over the power in its latest period. It is convex and piecewise linear, and is kept exactly, by its corners.</summary>
internal sealed class CostToCome
{
    private const double RoundingMW = 1e-9;

    private readonly List<(double MW, double Cost)> corners = [];
    private readonly List<(double MW, double Cost)> reachable = [];
    private int cheapest;

    /// <summary>The power at which the cost is least.</summary>
    public double CheapestMW => corners[cheapest].MW;

    public void Start(double powerMW, double cost)
    {
        corners.Clear();
        corners.Add((powerMW, cost));
        cheapest = 0;
    }

    /// <summary>Adds a period. False if no power within its limits can be reached.</summary>
    /// <param name="ramp">The change of power allowed on entering it.</param>
    /// <param name="limits">Its limits, which the grid spans.</param>
    /// <param name="gridMW">The corners of its own cost.</param>
    /// <param name="costs">That cost at each.</param>
    public bool Extend(Interval ramp, Interval limits, ReadOnlySpan<double> gridMW, ReadOnlySpan<double> costs)
    {
        // The cheapest way to a power comes from as near the cheapest corner as the ramp allows, so the two flanks move apart.
        reachable.Clear();
        for (var k = 0; k <= cheapest; k++) reachable.Add((corners[k].MW + ramp.Low, corners[k].Cost));
        for (var k = cheapest; k < corners.Count; k++) reachable.Add((corners[k].MW + ramp.High, corners[k].Cost));
        var before = AsSpan(reachable);
        var (power, last) = limits.Intersect(new(before[0].MW, before[^1].MW));
        if (power > last + RoundingMW) return false;

        corners.Clear();
        cheapest = 0;
        for (var (i, j) = (0, 0); ;)
        {
            while (i < before.Length - 1 && before[i].MW <= power) i++;
            while (j < gridMW.Length - 1 && gridMW[j] <= power) j++;
            var (h, g) = (Math.Max(i - 1, 0), Math.Max(j - 1, 0));
            corners.Add((power, Between(before[h], before[i], power) + Between((gridMW[g], costs[g]), (gridMW[j], costs[j]), power)));
            if (corners[^1].Cost < corners[cheapest].Cost) cheapest = corners.Count - 1;
            if (power >= last) return true;
            power = Math.Min(last, Math.Min(before[i].MW, gridMW[j]));
        }
    }

    /// <summary>The least cost at no more than this power; infinite if there is none.</summary>
    public double CheapestUpTo(double mostMW)
    {
        if (mostMW >= CheapestMW) return corners[cheapest].Cost;
        if (mostMW < corners[0].MW - RoundingMW) return double.PositiveInfinity;
        var k = 0;
        while (corners[k].MW < mostMW) k++;
        return Between(corners[Math.Max(k - 1, 0)], corners[k], mostMW);
    }

    private static double Between((double MW, double Cost) a, (double MW, double Cost) b, double powerMW) =>
        b.MW > a.MW ? a.Cost + (b.Cost - a.Cost) * (powerMW - a.MW) / (b.MW - a.MW) : a.Cost;
}
