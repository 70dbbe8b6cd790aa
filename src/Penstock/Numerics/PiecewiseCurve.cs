namespace Penstock.Numerics;

/// <summary>Polynomial pieces on adjoining closed intervals. Where two meet, both values belong to the curve.</summary>
internal sealed class PiecewiseCurve : IEnvelope
{
    public PiecewiseCurve(IEnumerable<(Interval Over, Polynomial Value)> pieces)
    {
        Pieces = [.. pieces];
        Domain = new(Pieces[0].Over.Low, Pieces[^1].Over.High);
        var range = Pieces.Aggregate(Interval.Empty, (hull, piece) => hull.Hull(piece.Value.Range(piece.Over)));
        Range = range.Widened(1e-12 * range.Magnitude);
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
        var close = 1e-10 * Range.Magnitude;
        var (best, _) = Support(sign, sign * SlopeAt(x));
        var (left, right) = (
            (X: Domain.Low, Y: sign * Pieces[0].Value.At(Domain.Low)),
            (X: Domain.High, Y: sign * At(Domain.High))
        );
        for (
            var step = 0;
            step < 40 && best.At(x) < sign * At(x) - close && right.X - left.X > 1e-7 * Domain.Width;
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
            Intercept = best.Intercept - 1e-12 * (Range.Magnitude + Math.Abs(best.Slope) * Domain.Magnitude),
        };
    }

    // The least of sign·curve − slope·x is at the end of a piece or where the derivative changes sign.
    private (StraightLine Line, double Touch) Support(int sign, double slope)
    {
        var (least, touch) = (double.PositiveInfinity, 0.0);
        foreach (var (over, value) in Pieces)
        {
            var candidates =
                value.Degree < 2 ? [] : value.Derivative().Plus(-sign * slope).SignChanges(over.Low, over.High);
            candidates.AddRange(over.Low, over.High);
            foreach (var x in candidates)
            {
                if (sign * value.At(x) - slope * x is var intercept && intercept < least)
                    (least, touch) = (intercept, x);
            }
        }

        return (new(least, slope), touch);
    }
}
