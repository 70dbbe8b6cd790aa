namespace Penstock.Numerics.Optimisation;

/// <summary>
/// The ellipsoid method: holds the maximiser of a concave function of a few variables, and shrinks with each
/// supergradient at its centre.
/// </summary>
internal sealed class Ellipsoid(int maxDimensions)
{
    private readonly double[] centre = new double[maxDimensions];
    private readonly double[] shape = new double[maxDimensions * maxDimensions];
    private readonly double[] axis = new double[maxDimensions];
    private int n;

    public ReadOnlySpan<double> Centre => centre.AsSpan(0, n);

    /// <summary>Starts as the unit ball.</summary>
    public void Reset(int dimensions)
    {
        n = dimensions;
        Array.Clear(centre);
        Array.Clear(shape);
        for (var i = 0; i < n; i++)
            shape[i * n + i] = 1;
    }

    /// <summary>
    /// Keeps the half that the supergradient points into. Returns the largest amount by which the function can exceed
    /// its value at the old centre.
    /// </summary>
    public double Cut(ReadOnlySpan<double> supergradient)
    {
        for (var i = 0; i < n; i++)
            axis[i] = Dense.Dot(shape.AsSpan(i * n, n), supergradient);
        var squared = Dense.Dot(axis.AsSpan(0, n), supergradient);
        if (!(squared > 0))
            return 0;
        var rise = Math.Sqrt(squared);
        Dense.AddScaled(centre.AsSpan(0, n), 1 / (rise * (n + 1)), axis);
        var (growth, loss) = n == 1 ? (1, 0.75) : (n * n / (n * n - 1.0), 2.0 / (n + 1));
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < n; j++)
                shape[i * n + j] = growth * (shape[i * n + j] - loss * axis[i] * axis[j] / squared);
        }

        return rise;
    }
}
