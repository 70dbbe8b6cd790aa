using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// The sums X and Y over a number of units that each have their (x, y) inside an outline. A line y ≤ a + b·x that holds
/// for each unit gives Y ≤ a·count + b·X, however the units share the load.
/// </summary>
internal sealed class OutlineRows
{
    private readonly LinearProgram program;
    private readonly double yUnit;
    private readonly bool bothSides;
    private readonly bool isExact;

    private OutlineRows(
        LinearProgram program,
        Outline outline,
        Linear count,
        double xUnit,
        double yUnit,
        bool bothSides,
        bool limitX
    )
    {
        this.program = program;
        Outline = outline;
        Count = count;
        this.yUnit = yUnit;
        this.bothSides = bothSides;
        var envelope = outline.Envelope;
        var most = program.RangeOf(count).High;
        var domain = envelope.Domain;
        var rise = domain.Width > 0 && most > 0 ? program.Continuous(new(0, most * domain.Width), xUnit) : 0;
        if (limitX && !count.IsConstant)
            program.AtMost(rise, domain.Width * count, xUnit);
        X = domain.Low * count + rise;

        if (envelope is PiecewiseCurve { Pieces: [(_, { Degree: < 2 } line)] })
        {
            Y = line.At(0) * count + line.SlopeAt(0) * X;
            isExact = true;
            return;
        }

        Y = most > 0 ? program.Continuous((most * envelope.Range).Including(0), yUnit) : 0;
        if (outline.Below.Count == 0)
            outline.Below.AddRange((bothSides ? [domain.Middle] : domain.Steps(2)).Select(envelope.Below).Distinct());
        if (outline.Above.Count == 0 && bothSides)
            outline.Above.Add(envelope.Above(domain.Middle));
        foreach (var below in outline.Below)
            AddRow(below, outline.Below);
        foreach (var above in outline.Above)
            AddRow(above, outline.Above);
    }

    public Outline Outline { get; }

    public Linear Count { get; }

    public Linear X { get; }

    public Linear Y { get; }

    /// <summary>For a cost, which is only ever pushed down.</summary>
    public static OutlineRows Under(LinearProgram program, Outline outline, Linear count, double xUnit, bool limitX) =>
        new(program, outline, count, xUnit, CostUnit(outline), bothSides: false, limitX);

    // A cost must resolve the finest gap, so its unit is a smaller share of its size than a power's.
    private static double CostUnit(Outline outline) =>
        outline.Envelope.Range.Magnitude is > 0 and var most ? 1e-4 * most : 1;

    public static OutlineRows Around(
        LinearProgram program,
        Outline outline,
        Linear count,
        double xUnit,
        double yUnit
    ) => new(program, outline, count, xUnit, yUnit, bothSides: true, limitX: true);

    /// <summary>
    /// Adds the line that the solution crosses by more than this fraction of the greatest y, if there is one.
    /// </summary>
    public bool Separate(double[] columns, double precision)
    {
        var count = Count.At(columns);
        if (isExact || count < 1e-7)
            return false;
        var x = X.At(columns);
        var y = Y.At(columns);
        var envelope = Outline.Envelope;
        var tolerance = Math.Max(precision * Math.Abs(y) / count, 1e-6 * yUnit);
        if (envelope.Below(x / count) is var below && count * below.At(x / count) - y > tolerance)
            return Add(below, Outline.Below);
        return bothSides
            && envelope.Above(x / count) is var above
            && y - count * above.At(x / count) > tolerance
            && Add(above, Outline.Above);
    }

    private bool Add(StraightLine line, List<StraightLine> to)
    {
        if (to.Contains(line))
            return false;
        to.Add(line);
        AddRow(line, to);
        return true;
    }

    private void AddRow(StraightLine line, List<StraightLine> side) =>
        program.Within(
            Y - (line.Intercept * Count + line.Slope * X),
            side == Outline.Above ? Interval.AtMost(0) : Interval.AtLeast(0),
            yUnit
        );
}
