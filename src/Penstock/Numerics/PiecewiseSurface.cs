namespace Penstock.Numerics;

/// <summary>
/// Polynomial patches over x ≥ 0 and any y. They meet at some values of x, and at some values of u = y − droop·x².
/// A single polynomial is the case without joints.
/// </summary>
internal sealed class PiecewiseSurface
{
    private readonly double[] xJoints;
    private readonly double[] uJoints;
    private readonly double droop;
    private readonly Func<int, int, BivariatePolynomial> make;

    // Each is made when first needed.
    private readonly BivariatePolynomial?[,] patches;

    public PiecewiseSurface(BivariatePolynomial whole)
        : this([], [], 0, (_, _) => whole) { }

    /// <param name="xJoints">Strictly rising.</param>
    /// <param name="uJoints">Strictly rising.</param>
    /// <param name="droop">Not negative.</param>
    /// <param name="make">The patch that has so many joints of each kind before it.</param>
    public PiecewiseSurface(double[] xJoints, double[] uJoints, double droop, Func<int, int, BivariatePolynomial> make)
    {
        this.xJoints = xJoints;
        this.uJoints = uJoints;
        this.droop = droop;
        this.make = make;
        patches = new BivariatePolynomial?[xJoints.Length + 1, uJoints.Length + 1];
    }

    /// <summary>The derivative within each patch. It knows nothing of the kinks between them.</summary>
    public PiecewiseSurface ByX => field ??= new(xJoints, uJoints, droop, (i, j) => Patch(i, j).ByX);

    /// <inheritdoc cref="ByX"/>
    public PiecewiseSurface ByY => field ??= new(xJoints, uJoints, droop, (i, j) => Patch(i, j).ByY);

    /// <summary>The polynomial of a surface without joints.</summary>
    public BivariatePolynomial Whole =>
        patches.Length == 1 ? Patch(0, 0) : throw new InvalidOperationException("The surface is not one polynomial.");

    // On the jth joint in u, patch j of this is the jump in ∂/∂y.
    private PiecewiseSurface Jumps =>
        field ??= new(xJoints, uJoints, droop, (i, j) => Patch(i, j + 1).ByY + Patch(i, j).ByY * -1);

    /// <summary>The value; at a joint, that of the later patch.</summary>
    public double At(double x, double y) =>
        (patches.Length == 1 ? Patch(0, 0) : Patch(xJoints.CountUpTo(x), uJoints.CountUpTo(y - droop * x * x))).At(
            x,
            y
        );

    /// <summary>An interval that holds every value on the box.</summary>
    public Interval Enclosure(Interval xs, Interval ys)
    {
        if (patches.Length == 1)
            return Patch(0, 0).Enclosure(xs, ys);
        var range = Interval.Empty;
        var columns = xJoints.Inside(xs);
        for (var i = columns.Start.Value; i <= columns.End.Value; i++)
        {
            var x = Part(xs, Between(xJoints, i));
            var rows = uJoints.Inside(ys - Drop(x));
            for (var j = rows.Start.Value; j <= rows.End.Value; j++)
                range = range.Hull(Patch(i, j).Enclosure(x, Part(ys, Between(uJoints, j) + Drop(x))));
        }

        return range;
    }

    /// <summary>The least and greatest value at one x.</summary>
    public Interval RangeAt(double x, Interval ys)
    {
        var range = Interval.Empty;
        var i = xJoints.CountUpTo(x);
        var drop = droop * x * x;
        var rows = uJoints.Inside(ys + -drop);
        for (var j = rows.Start.Value; j <= rows.End.Value; j++)
            range = range.Hull(Patch(i, j).AtX(x).Range(Part(ys, Between(uJoints, j) + drop)));
        return range;
    }

    /// <summary>Equal steps, divided again at each joint in x.</summary>
    public double[] Steps(Interval xs, int count) =>
        xJoints[xJoints.Inside(xs)] is [_, ..] joints ? [.. xs.Steps(count).Union(joints).Order()] : xs.Steps(count);

    /// <summary>The same at one y, where the joints in u have their x too. No step then holds a kink.</summary>
    public double[] StepsAt(double y, Interval xs, int count) =>
        uJoints[uJoints.Inside(new Interval(y, y) - Drop(xs))] is [_, ..] joints
            ? [.. Steps(xs, count).Union(joints.Select(u => xs.Clamp(Math.Sqrt((y - u) / droop)))).Order()]
            : Steps(xs, count);

    /// <summary>The kinks met along y at any one x of the box.</summary>
    public Kinks KinksByY(Interval xs, Interval ys)
    {
        var rows = uJoints.Inside(ys - Drop(xs));
        var columns = xJoints.Inside(xs);
        var places = uJoints.AsMemory(rows);
        if (places.IsEmpty)
            return default;
        var jumps = new Interval[places.Length];
        for (var i = columns.Start.Value; i <= columns.End.Value; i++)
        {
            var x = Part(xs, Between(xJoints, i));
            for (var k = 0; k < jumps.Length; k++)
                jumps[k] = jumps[k].Hull(Jumps.Patch(i, rows.Start.Value + k).Enclosure(x, Drop(x) + places.Span[k]));
        }

        return new(places, jumps);
    }

    /// <summary>
    /// Holds their share of chord − f on a step of some width between the joints in x, at any one y. It moves u by at
    /// most 2·droop·x·width.
    /// </summary>
    public Func<double, Interval> KinkSagByX(Interval xs, Interval ys)
    {
        var kinks = droop == 0 ? default : KinksByY(xs, ys);
        return width => kinks.Sag(2 * droop * xs.High * width);
    }

    private static Interval Between(double[] joints, int k) =>
        new(k == 0 ? double.NegativeInfinity : joints[k - 1], k == joints.Length ? double.PositiveInfinity : joints[k]);

    // Never empty, whatever the rounding.
    private static Interval Part(Interval of, Interval within) => new(of.Clamp(within.Low), of.Clamp(within.High));

    private Interval Drop(Interval xs) => new(droop * xs.Low * xs.Low, droop * xs.High * xs.High);

    private BivariatePolynomial Patch(int i, int j) => patches[i, j] ??= make(i, j);
}
