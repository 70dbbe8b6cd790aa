namespace Penstock.Methods.EquivalentThermal;

/// <summary>
/// The cheapest way for convex units to share any load (Bayón, Grau, Ruiz and Suárez, theorems 5 and 9).
/// <code>
/// Ψ(ξ) = min Σ Fᵢ(Pᵢ)  subject to  Σ Pᵢ = ξ and each unit's limits.
/// </code>
/// At the minimum every unit that is at neither a limit nor a kink has the same marginal cost λ = Ψ′(ξ), so ξ(λ) = Σ
/// Pᵢ(λ).
/// Each Pᵢ(λ) is piecewise linear. One sweep over the sorted ends of all segments therefore gives ξ(λ), in O(n log n):
/// between two ends it rises by Σ 1/curvature over the open segments, and at a linear cost it jumps by that segment's
/// width.
/// Between two breaks of Ψ, each unit's power is linear in the load.
/// </summary>
internal sealed class MeritOrder
{
    // The number of units without an upper limit whose linear cost is the last marginal cost of the total. They share
    // any further load equally.
    private int unboundedTies;

    public MeritOrder(IReadOnlyList<MarginalCurve> units)
    {
        Units = units;
        var minMW = units.Sum(unit => unit.MinMW);
        var maxMW = units.Sum(unit => unit.MaxMW);
        var segments = Sweep(minMW);

        // Rounding must not move the upper limit.
        while (segments.Count > 0 && segments[^1].FromMW >= maxMW)
            segments.RemoveAt(segments.Count - 1);
        if (segments is [.., { IsUnbounded: false } last])
            segments[^1] = Segment.Between(last.FromMW, maxMW, last.Start, last.End);
        Total = new(minMW, [.. segments]);
    }

    public IReadOnlyList<MarginalCurve> Units { get; }

    /// <summary>Ψ′ over the load.</summary>
    public MarginalCurve Total { get; }

    /// <summary>Each unit's power at a load within the limits.</summary>
    public double[] Split(double loadMW)
    {
        var split = new double[Units.Count];
        var k = Total.IndexAt(loadMW);
        for (var i = 0; i < split.Length; i++)
            split[i] = k < 0 ? Units[i].MinMW : PowerOf(i, Total.Segments[k], loadMW);
        return split;
    }

    /// <summary>
    /// A unit's power at a load within one segment of the total. Tied units fill in proportion to their room.
    /// </summary>
    public double PowerOf(int unit, Segment piece, double loadMW)
    {
        var curve = Units[unit];
        var aboveMW = loadMW - piece.FromMW;
        var from = curve.PowerAt(piece.Start, top: !piece.IsFlat);
        var to = curve.PowerAt(piece.End, top: piece.IsFlat);
        if (!piece.IsUnbounded)
            return Math.Min(to, from + (to - from) * (aboveMW / piece.WidthMW));
        if (double.IsFinite(to))
            return from;
        return from + aboveMW * (piece.IsFlat ? 1.0 / unboundedTies : piece.Curvature * curve.ResponseAt(piece.Start));
    }

    private List<Segment> Sweep(double mw)
    {
        var (prices, changes) = SortedChanges();
        var segments = new List<Segment>(prices.Length);
        var response = default(CompensatedSum);
        var open = 0;
        for (var k = 0; k < prices.Length; )
        {
            var price = prices[k];
            var tiedMW = 0.0;
            for (; k < prices.Length && prices[k] == price; k++)
            {
                var change = changes[k];
                if (double.IsPositiveInfinity(change.TiedMW))
                    unboundedTies++;
                tiedMW += change.TiedMW;
                open += Math.Sign(change.Response);
                response = open == 0 ? default : response.Plus(change.Response);
            }

            if (unboundedTies > 0)
                return [.. segments, Segment.Unbounded(mw, price, 0)];
            Rise(tiedMW, price, price);
            if (k < prices.Length)
                Rise(response.Value * (prices[k] - price), price, prices[k]);
            else if (open > 0)
                segments.Add(Segment.Unbounded(mw, price, 1 / response.Value));
        }

        return segments;

        void Rise(double byMW, double start, double end)
        {
            if (mw + byMW > mw)
                segments.Add(Segment.Between(mw, mw += byMW, start, end));
        }
    }

    private (double[] Prices, Change[] Changes) SortedChanges()
    {
        var most = 2 * Units.Sum(unit => unit.Segments.Length);
        var prices = new double[most];
        var changes = new Change[most];
        var count = 0;
        foreach (var unit in Units)
        {
            foreach (var segment in unit.Segments)
            {
                prices[count] = segment.Start;
                changes[count++] = segment.IsFlat ? new(0, segment.WidthMW) : new(1 / segment.Curvature, 0);
                if (!segment.IsFlat && !segment.IsUnbounded)
                {
                    prices[count] = segment.End;
                    changes[count++] = new(-1 / segment.Curvature, 0);
                }
            }
        }

        Array.Sort(prices, changes, 0, count);
        return (count == most ? prices : prices[..count], changes);
    }

    /// <summary>What happens at one price: dξ/dλ changes by the response, and ξ jumps by the tied power.</summary>
    private readonly record struct Change(double Response, double TiedMW);

    /// <summary>
    /// Neumaier's sum. A nearly linear cost adds a huge response and later takes it away, which would wipe out the
    /// others.
    /// </summary>
    private readonly record struct CompensatedSum(double Sum, double Lost)
    {
        public double Value => Sum + Lost;

        public CompensatedSum Plus(double term)
        {
            var sum = Sum + term;
            return new(sum, Lost + (Math.Abs(Sum) >= Math.Abs(term) ? Sum - sum + term : term - sum + Sum));
        }
    }
}
