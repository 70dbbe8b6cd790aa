namespace Penstock.Bidding;

/// <summary>A power, with its cost for an hour.</summary>
/// <param name="PowerMW">The power.</param>
/// <param name="Cost">The cost.</param>
/// <param name="Setting">Where a hydro unit runs for it; null for one that is off, and for a whole plant.</param>
internal readonly record struct CostPoint(double PowerMW, double Cost, double? Setting = null)
{
    // Powers closer than this are one, since the slope between them would be rounding.
    private const double LeastStepMW = 1e-6;

    // Slopes within this share of each other are one step.
    private const double SlopeRounding = 1e-9;

    /// <summary>The corners of the lower convex hull by rising power, from Andrew's monotone chain.</summary>
    public static List<CostPoint> LowerHull(IEnumerable<CostPoint> points)
    {
        List<CostPoint> hull = [];
        foreach (var point in points.OrderBy(point => point.PowerMW))
        {
            if (hull is [.., var same] && point.PowerMW - same.PowerMW < LeastStepMW)
            {
                if (same.Cost <= point.Cost)
                    continue;
                hull.RemoveAt(hull.Count - 1);
            }

            while (hull is [.., var a, var b] && !Rises(a.SlopeTo(b), b.SlopeTo(point)))
                hull.RemoveAt(hull.Count - 1);
            hull.Add(point);
        }

        return hull;

        static bool Rises(double slope, double next) => next > slope + SlopeRounding * Math.Abs(slope);
    }

    /// <summary>The cost of each MWh from here to there.</summary>
    public double SlopeTo(CostPoint next) => (next.Cost - Cost) / (next.PowerMW - PowerMW);
}
