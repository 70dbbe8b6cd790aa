namespace Penstock.Numerics;

/// <summary>Polynomial pieces on adjoining closed intervals. Where two meet, both values belong to the curve.</summary>
internal sealed class PiecewiseCurve : IEnvelope
{
    // Ranges and lines are moved outwards by this share of the values' size, so that rounding cannot cut the curve.
    private const double RoundingMargin = 1e-12;

    // A line within this share of the values' size touches the curve.
    private const double TouchTolerance = 1e-10;

    // The search only tightens a line that is already valid, so it may stop at any step.
    private const int MaxChordSteps = 40;

    // Over less than this share of the domain, a chord's slope is mostly rounding.
    private const double MinChordWidth = 1e-7;

    public PiecewiseCurve(IEnumerable<(Interval Over, Polynomial Value)> pieces)
    {
        Pieces = [.. pieces];
        Domain = new(Pieces[0].Over.Low, Pieces[^1].Over.High);
        var range = Pieces.Aggregate(Interval.Empty, (hull, piece) => hull.Hull(piece.Value.Range(piece.Over)));
        Range = range.Widened(RoundingMargin * range.Magnitude);
    }

    public (Interval Over, Polynomial Value)[] Pieces { get; }

    public Interval Domain { get; }

    public Interval Range { get; }

    public bool HasStraightPieces => Pieces.All(piece => piece.Value.Degree <= 1);

    /// <summary>The value at x; at a joint, that of the later piece.</summary>
    public double At(double x) => PieceAt(x).At(x);

    public double SlopeAt(double x) => PieceAt(x).SlopeAt(x);

    public StraightLine Above(double x) => -Lowest(-1, x);

    public StraightLine Below(double x) => Lowest(1, x);

    /// <summary>
    /// The parts on either side of an x inside the domain. Cut at a joint, each keeps only its own value there.
    /// </summary>
    public PiecewiseCurve[] SplitAt(double x) =>
        [
            new(
                Pieces
                    .Where(piece => piece.Over.Low < x)
                    .Select(piece => (piece.Over with { High = Math.Min(piece.Over.High, x) }, piece.Value))
            ),
            new(
                Pieces
                    .Where(piece => piece.Over.High > x || piece.Over.Low >= x)
                    .Select(piece => (piece.Over with { Low = Math.Max(piece.Over.Low, x) }, piece.Value))
            ),
        ];

    private Polynomial PieceAt(double x)
    {
        var k = Pieces.Length - 1;
        while (k > 0 && Pieces[k].Over.Low > x)
            k--;
        return Pieces[k].Value;
    }

    // The line under sign·curve that is highest at x. Any slope gives a valid line; the search only makes it a close
    // one.
    private StraightLine Lowest(int sign, double x)
    {
        x = Domain.Clamp(x);
        var close = TouchTolerance * Range.Magnitude;
        var (best, _) = Support(sign, sign * SlopeAt(x));
        var left = (X: Domain.Low, Y: sign * Pieces[0].Value.At(Domain.Low));
        var right = (X: Domain.High, Y: sign * At(Domain.High));
        for (
            var step = 0;
            step < MaxChordSteps
                && best.At(x) < sign * At(x) - close
                && right.X - left.X > MinChordWidth * Domain.Width;
            step++
        )
        {
            // The point farthest below the chord replaces the chord's end on its side of x.
            var (line, touch) = Support(sign, (right.Y - left.Y) / (right.X - left.X));
            if (line.At(x) > best.At(x))
                best = line;
            if (line.At(left.X) >= left.Y - close)
                break;
            if (touch < x || touch == left.X)
                left = (touch, line.At(touch));
            else
                right = (touch, line.At(touch));
        }

        return best with
        {
            Intercept = best.Intercept - RoundingMargin * (Range.Magnitude + Math.Abs(best.Slope) * Domain.Magnitude),
        };
    }

    // The least of sign·curve − slope·x is at the end of a piece or where the derivative changes sign.
    private (StraightLine Line, double Touch) Support(int sign, double slope)
    {
        var least = double.PositiveInfinity;
        var touch = 0.0;
        foreach (var (over, value) in Pieces)
        {
            var candidates =
                value.Degree < 2 ? [] : value.Derivative().Plus(-sign * slope).SignChanges(over.Low, over.High);
            candidates.AddRange(over.Low, over.High);
            foreach (var x in candidates)
            {
                if (sign * value.At(x) - slope * x is var intercept && intercept < least)
                {
                    least = intercept;
                    touch = x;
                }
            }
        }

        return (new(least, slope), touch);
    }
}
