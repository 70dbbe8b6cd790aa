namespace Penstock.Methods.EquivalentThermal;

/// <summary>
/// A marginal cost that is piecewise linear in power and never falls: the derivative of a convex, piecewise-quadratic
/// cost.
/// </summary>
/// <param name="minMW">The minimum power.</param>
/// <param name="segments">
/// End to end from the minimum power, each of some width. There are none if the power is fixed.
/// </param>
internal sealed class MarginalCurve(double minMW, Segment[] segments)
{
    public double MinMW => minMW;

    public double MaxMW => segments.Length == 0 ? minMW : segments[^1].ToMW;

    public ReadOnlySpan<Segment> Segments => segments;

    /// <summary>Whether the cost is linear somewhere.</summary>
    public bool HasFlat => Array.Exists(segments, segment => segment.IsFlat);

    /// <summary>
    /// The place of the segment that holds this power; at a break, of the one above. −1 if there are none.
    /// </summary>
    public int IndexAt(double mw)
    {
        var (low, high) = (0, segments.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = segments[middle].ToMW <= mw ? (middle + 1, high) : (low, middle);
        }

        return high;
    }

    public double MarginalAt(double mw) => IndexAt(mw) is >= 0 and var k ? segments[k].MarginalAt(mw) : 0;

    /// <summary>
    /// The power at which the marginal cost is this price. Where a whole stretch has that price, its top or its bottom.
    /// </summary>
    public double PowerAt(double price, bool top)
    {
        var k = FirstNotBelow(price, top);
        if (k == segments.Length)
            return MaxMW;
        var segment = segments[k];
        return price <= segment.Start ? segment.FromMW
            : price >= segment.End ? segment.ToMW
            : segment.FromMW + (price - segment.Start) / segment.Curvature;
    }

    /// <summary>dP/dλ just above this price: zero at a limit or a kink.</summary>
    public double ResponseAt(double price) =>
        FirstNotBelow(price, strictly: true) is var k && k < segments.Length && segments[k].Start <= price
            ? 1 / segments[k].Curvature
            : 0;

    /// <summary>
    /// The curve of scale·F(P) + weight·(P − centre)²/2 over the power share·P. This curve must have an end.
    /// </summary>
    public MarginalCurve Reshaped(double scale, double weight, double centreMW, double share)
    {
        var reshaped = new Segment[segments.Length];
        var count = 0;
        foreach (var s in segments)
        {
            if (share * s.FromMW < share * s.ToMW)
                reshaped[count++] = Segment.Between(
                    share * s.FromMW,
                    share * s.ToMW,
                    Marginal(s.FromMW, s.Start),
                    Marginal(s.ToMW, s.End)
                );
        }

        return new(share * minMW, count == reshaped.Length ? reshaped : reshaped[..count]);

        double Marginal(double mw, double marginal) => (scale * marginal + weight * (mw - centreMW)) / share;
    }

    private int FirstNotBelow(double price, bool strictly)
    {
        var (low, high) = (0, segments.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) =
                segments[middle].End < price || (strictly && segments[middle].End == price)
                    ? (middle + 1, high)
                    : (low, middle);
        }

        return low;
    }
}
