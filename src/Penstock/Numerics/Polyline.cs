namespace Penstock.Numerics;

/// <summary>Straight lines through at least two points, continued beyond both ends.</summary>
internal sealed class Polyline
{
    private readonly double[] xs;
    private readonly double[] ys;
    private readonly double[] slopes;
    private readonly double[] joints;
    private readonly Interval[] jumps;

    /// <param name="points">In any order. Of several at one x, the first counts.</param>
    public Polyline(IEnumerable<(double X, double Y)> points)
    {
        var sorted = points.DistinctBy(point => point.X).OrderBy(point => point.X).ToArray();
        xs = Array.ConvertAll(sorted, point => point.X);
        ys = Array.ConvertAll(sorted, point => point.Y);
        slopes = [.. sorted.Zip(sorted.Skip(1), (a, b) => (b.Y - a.Y) / (b.X - a.X))];
        joints = xs[1..^1];
        jumps = [.. slopes.Zip(slopes.Skip(1), (before, after) => new Interval(after - before, after - before))];
    }

    /// <summary>From the first point to the last.</summary>
    public Interval Domain => new(xs[0], xs[^1]);

    public double At(double x) =>
        joints.CountUpTo(x) is var k && slopes[k] == 0 ? ys[k] : ys[k] + slopes[k] * (x - xs[k]);

    /// <summary>At a joint, the slope to its right.</summary>
    public double SlopeAt(double x) => slopes[joints.CountUpTo(x)];

    public Interval Range(Interval over)
    {
        var range = Interval.Between(At(over.Low), At(over.High));
        foreach (var y in ys.AsSpan(1)[joints.Inside(over)])
            range = range.Including(y);
        return range;
    }

    public Interval Slopes(Interval over)
    {
        var range = Interval.Empty;
        var inside = joints.Inside(over);
        for (var k = inside.Start.Value; k <= inside.End.Value; k++)
            range = range.Including(slopes[k]);
        return range;
    }

    public Kinks KinksIn(Interval over) =>
        new(joints.AsMemory(joints.Inside(over)), jumps.AsMemory(joints.Inside(over)));

    /// <summary>The exact range of f − chord on a step, and where f is farthest from the chord.</summary>
    public (Interval Excess, double Farthest) OffChord(Interval step)
    {
        var excess = default(Interval);
        var farthest = step.Middle;
        var start = At(step.Low);
        var end = At(step.High);
        foreach (var x in joints.AsSpan(joints.Inside(step)))
        {
            var off = At(x) - double.Lerp(start, end, (x - step.Low) / step.Width);
            if (Math.Abs(off) > excess.Magnitude)
                farthest = x;
            excess = excess.Including(off);
        }

        return (excess, farthest);
    }

    /// <summary>For lines that never fall and that end above this y: the x beyond which they are above it.</summary>
    public double LastUpTo(double y)
    {
        var k = Math.Clamp(Array.FindLastIndex(ys, level => level <= y), 0, slopes.Length - 1);
        return slopes[k] > 0 ? xs[k] + (y - ys[k]) / slopes[k] : double.NegativeInfinity;
    }
}
