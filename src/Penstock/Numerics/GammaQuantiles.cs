using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Penstock.Numerics;

/// <summary>
/// The inverse transform of the gamma distribution of shape a and scale 1, as y(z) = ln F⁻¹(Φ(z)) over the normal score
/// z.
/// Inverting F takes microseconds, and y is smooth, so y is tabulated with its slope
/// y′ = φ(z) / exp(a·y − eʸ − ln Γ(a)) and read by cubic Hermite interpolation.
/// </summary>
internal sealed class GammaQuantiles
{
    // A score beyond this has a chance of 2e-17.
    private const double MaxScore = 8.5;
    private const int StepsPerScore = 32;
    private const int Steps = (int)(2 * MaxScore * StepsPerScore);

    // Below this y, F(x) = xᵃ / Γ(a + 1) to 11 digits.
    private const double SmallLog = -25;

    // Above this shape, Wilson and Hilferty's cube is better than the incomplete gamma function's rounding.
    private const double LargeShape = 1e5;

    // The accuracy of ln x at a node, well below the error of interpolating between nodes.
    private const double LogTolerance = 1e-12;

    private readonly (double Value, double Slope)[] nodes;

    public GammaQuantiles(double shape) =>
        nodes = [.. Enumerable.Range(0, Steps + 1).Select(i => Node(shape, (double)i / StepsPerScore - MaxScore))];

    public double LogAt(double score)
    {
        var position = (Math.Clamp(score, -MaxScore, MaxScore) + MaxScore) * StepsPerScore;
        var i = Math.Min((int)position, Steps - 1);
        var left = nodes[i];
        var right = nodes[i + 1];
        var u = position - i;
        var rise = right.Value - left.Value;
        var a = left.Slope / StepsPerScore;
        var b = right.Slope / StepsPerScore;
        return left.Value + u * (a + u * (3 * rise - 2 * a - b + u * (a + b - 2 * rise)));
    }

    private static (double Value, double Slope) Node(double a, double z)
    {
        if (a > LargeShape)
        {
            var root = 1 - 1 / (9 * a) + z / (3 * Math.Sqrt(a));
            return (Math.Log(a) + 3 * Math.Log(root), 1 / (Math.Sqrt(a) * root));
        }

        var y = (Math.Log(Normal.CDF(0, 1, z)) + SpecialFunctions.GammaLn(a + 1)) / a;
        if (y > SmallLog)
            y = Invert(a, z);
        return (y, Math.Exp(Normal.PDFLn(0, 1, z) - a * y + Math.Exp(y) + SpecialFunctions.GammaLn(a)));
    }

    // Bisection on the nearer tail, whose probability keeps its digits.
    private static double Invert(double a, double z)
    {
        var tail = Normal.CDF(0, 1, -Math.Abs(z));
        var low = SmallLog;
        var high = Math.Log(a + 20 * Math.Sqrt(a) + 60);
        while (high - low > LogTolerance)
        {
            var middle = (low + high) / 2;
            var x = Math.Exp(middle);
            if (
                z < 0
                    ? SpecialFunctions.GammaLowerRegularized(a, x) < tail
                    : SpecialFunctions.GammaUpperRegularized(a, x) > tail
            )
                low = middle;
            else
                high = middle;
        }

        return (low + high) / 2;
    }
}
