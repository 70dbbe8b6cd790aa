using System.Runtime.CompilerServices;

namespace Penstock.Numerics;

/// <summary>
/// Arithmetic on vectors of a few entries, summed in order so that every processor gives the same bits. The first
/// operand sets the length.
/// </summary>
internal static class Dense
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>The product with those entries of b that the indices name.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<int> indices)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
            sum += a[i] * b[indices[i]];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> part)
    {
        for (var i = 0; i < sum.Length; i++)
            sum[i] += factor * part[i];
    }
}
