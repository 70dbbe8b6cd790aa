using System.Numerics;

namespace Penstock.Numerics;

/// <summary>A polynomial in x and y.</summary>
internal sealed class BivariatePolynomial
    : IAdditionOperators<BivariatePolynomial, BivariatePolynomial, BivariatePolynomial>,
        IMultiplyOperators<BivariatePolynomial, BivariatePolynomial, BivariatePolynomial>,
        IAdditionOperators<BivariatePolynomial, double, BivariatePolynomial>,
        IMultiplyOperators<BivariatePolynomial, double, BivariatePolynomial>
{
    // An enclosure is widened by this share of its size, for the rounding of the change of basis.
    private const double RoundingMargin = 1e-12;

    // The coefficient of xⁱyʲ is at i·width + j.
    private readonly double[] coefficients;
    private readonly int height;
    private readonly int width;

    private BivariatePolynomial(IEnumerable<(int I, int J, double Value)> terms)
    {
        var kept = terms.Where(term => term.Value != 0).Append((I: 0, J: 0, Value: 0)).ToList();
        height = kept.Max(term => term.I) + 1;
        width = kept.Max(term => term.J) + 1;
        coefficients = new double[height * width];
        foreach (var (i, j, value) in kept)
            coefficients[i * width + j] += value;
    }

    public static BivariatePolynomial X { get; } = new([(1, 0, 1)]);

    public static BivariatePolynomial Y { get; } = new([(0, 1, 1)]);

    public BivariatePolynomial ByX => field ??= new(Terms.Select(term => (term.I - 1, term.J, term.I * term.Value)));

    public BivariatePolynomial ByY => field ??= new(Terms.Select(term => (term.I, term.J - 1, term.J * term.Value)));

    /// <summary>The coefficient of each xᴵyᴶ.</summary>
    public IEnumerable<(int I, int J, double Value)> Terms =>
        coefficients.Select((value, k) => (k / width, k % width, value));

    public static BivariatePolynomial operator +(BivariatePolynomial a, BivariatePolynomial b) =>
        new(a.Terms.Concat(b.Terms));

    public static BivariatePolynomial operator +(BivariatePolynomial a, double b) => new(a.Terms.Append((0, 0, b)));

    public static BivariatePolynomial operator *(BivariatePolynomial a, double b) =>
        new(a.Terms.Select(term => (term.I, term.J, term.Value * b)));

    public static BivariatePolynomial operator *(BivariatePolynomial a, BivariatePolynomial b) =>
        new(a.Terms.SelectMany(_ => b.Terms, (s, t) => (s.I + t.I, s.J + t.J, s.Value * t.Value)));

    public static BivariatePolynomial InX(Polynomial polynomial) =>
        new(polynomial.Coefficients.Select((value, i) => (i, 0, value)));

    public double At(double x, double y)
    {
        var value = 0.0;
        for (var i = height - 1; i >= 0; i--)
        {
            var row = 0.0;
            for (var j = width - 1; j >= 0; j--)
                row = row * y + coefficients[i * width + j];
            value = value * x + row;
        }

        return value;
    }

    /// <summary>The polynomial in y that is left at this x.</summary>
    public Polynomial AtX(double x)
    {
        Span<double> inY = stackalloc double[width];
        for (var i = height - 1; i >= 0; i--)
        {
            for (var j = 0; j < width; j++)
                inY[j] = inY[j] * x + coefficients[i * width + j];
        }

        return new(inY);
    }

    /// <summary>
    /// An interval that holds every value on the box: a polynomial lies between its least and greatest Bernstein
    /// coefficient.
    /// </summary>
    public Interval Enclosure(Interval x, Interval y)
    {
        Span<double> bernstein = stackalloc double[coefficients.Length];
        coefficients.CopyTo(bernstein);
        for (var i = 0; i < height; i++)
            ToBernstein(bernstein[(i * width)..], width, 1, y);
        for (var j = 0; j < width; j++)
            ToBernstein(bernstein[j..], height, width, x);
        var range = Interval.Empty;
        foreach (var value in bernstein)
            range = range.Including(value);
        return range.Widened(RoundingMargin * range.Magnitude);
    }

    private static void ToBernstein(Span<double> c, int count, int stride, Interval over)
    {
        var degree = count - 1;

        // Move the origin to the interval's start, and scale the interval to [0, 1].
        for (var i = 0; i < degree; i++)
        {
            for (var k = degree - 1; k >= i; k--)
                c[k * stride] += over.Low * c[(k + 1) * stride];
        }

        // bₖ = Σᵢ C(k, i)·aᵢ / C(n, i): divide first, then sum as in Pascal's triangle.
        var factor = 1.0;
        for (var i = 1; i <= degree; i++)
            c[i * stride] *= factor *= over.Width * i / (degree - i + 1);
        for (var i = 1; i <= degree; i++)
        {
            for (var k = degree; k >= i; k--)
                c[k * stride] += c[(k - 1) * stride];
        }
    }
}
