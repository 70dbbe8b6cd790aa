namespace Penstock.Numerics;

/// <summary>The least concave function above a set of points: the upper side of their convex hull.</summary>
internal sealed class ConcaveChain
{
    private readonly List<(double X, double Y)> corners = [];

    public ConcaveChain(IEnumerable<(double X, double Y)> points)
    {
        var sorted = points.ToArray();
        Array.Sort(sorted);
        foreach (var point in sorted)
        {
            if (corners.Count > 0 && corners[^1].X == point.X)
                corners.RemoveAt(corners.Count - 1);
            while (corners.Count > 1 && Slope(corners[^2], corners[^1]) <= Slope(corners[^1], point))
                corners.RemoveAt(corners.Count - 1);
            corners.Add(point);
        }
    }

    public IReadOnlyList<(double X, double Y)> Corners => corners;

    public Interval Domain => corners.Count == 0 ? Interval.Empty : new(corners[0].X, corners[^1].X);

    /// <summary>The value at x; beyond the ends, that of the nearer end.</summary>
    public double At(double x)
    {
        if (corners.Count == 1)
            return corners[0].Y;
        var (left, right) = EdgeAt(x);
        return double.Lerp(left.Y, right.Y, Math.Clamp((x - left.X) / (right.X - left.X), 0, 1));
    }

    /// <summary>The slope of the edge over x; beyond the ends, of the nearest edge.</summary>
    public double SlopeAt(double x) => corners.Count > 1 && EdgeAt(x) is var (left, right) ? Slope(left, right) : 0;

    /// <summary>A few of its corners, whose chords lie no more than this far under it.</summary>
    public List<(double X, double Y)> Thinned(double tolerance)
    {
        List<(double X, double Y)> kept = [.. corners.Take(1)];
        if (corners.Count > 1)
            KeepUpTo(0, corners.Count - 1);
        return kept;

        // The corner farthest above a chord is the one at which the slope passes the chord's.
        void KeepUpTo(int from, int to)
        {
            var slope = Slope(corners[from], corners[to]);
            var top = from + 1;
            while (top < to && Slope(corners[top], corners[top + 1]) > slope)
                top++;
            if (top < to && corners[top].Y - corners[from].Y - slope * (corners[top].X - corners[from].X) > tolerance)
            {
                KeepUpTo(from, top);
                KeepUpTo(top, to);
            }
            else
            {
                kept.Add(corners[to]);
            }
        }
    }

    /// <summary>The lowest line of this slope above every point.</summary>
    public StraightLine Support(double slope)
    {
        var intercept = double.NegativeInfinity;
        foreach (var (x, y) in corners)
            intercept = Math.Max(intercept, y - slope * x);
        return new(intercept, slope);
    }

    /// <summary>
    /// The corners of the chain above every sum of one point from this set and <paramref name="times"/> points from the
    /// other.
    /// </summary>
    public IEnumerable<(double X, double Y)> Plus(ConcaveChain other, int times)
    {
        // The edges of a Minkowski sum are those of its parts, steepest first.
        var (a, b) = (corners, other.corners);
        var (i, j) = (0, 0);
        while (true)
        {
            yield return (a[i].X + times * b[j].X, a[i].Y + times * b[j].Y);
            var moreA = i + 1 < a.Count;
            var moreB = times > 0 && j + 1 < b.Count;
            if (!moreA && !moreB)
                yield break;
            if (moreA && (!moreB || Slope(a[i], a[i + 1]) >= Slope(b[j], b[j + 1])))
                i++;
            else
                j++;
        }
    }

    private ((double X, double Y) Left, (double X, double Y) Right) EdgeAt(double x)
    {
        var found = corners.BinarySearch((x, double.NegativeInfinity));
        var right = Math.Clamp(found < 0 ? ~found : found, 1, corners.Count - 1);
        return (corners[right - 1], corners[right]);
    }

    private static double Slope((double X, double Y) from, (double X, double Y) to) =>
        (to.Y - from.Y) / (to.X - from.X);
}
