using System.Collections.Immutable;

namespace Penstock.Numerics;

/// <summary>A polynomial in one variable.</summary>
public sealed class Polynomial
{
    private readonly double[] coefficients;

    /// <summary>Makes a polynomial from its coefficients, constant first.</summary>
    public Polynomial(params ReadOnlySpan<double> coefficients)
    {
        var length = coefficients.Length;
        while (length > 1 && coefficients[length - 1] == 0)
            length--;
        this.coefficients = length == 0 ? [0] : coefficients[..length].ToArray();
    }

    /// <summary>The coefficients, constant first, without trailing zeros.</summary>
    public ImmutableArray<double> Coefficients =>
        System.Runtime.InteropServices.ImmutableCollectionsMarshal.AsImmutableArray(coefficients);

    internal int Degree => coefficients.Length - 1;

    /// <summary>The value at <paramref name="x"/>.</summary>
    public double At(double x)
    {
        var value = coefficients[^1];
        for (var i = coefficients.Length - 2; i >= 0; i--)
            value = value * x + coefficients[i];
        return value;
    }

    internal double SlopeAt(double x)
    {
        var slope = 0.0;
        for (var i = Degree; i >= 1; i--)
            slope = slope * x + i * coefficients[i];
        return slope;
    }

    internal Polynomial Derivative() => new([.. coefficients.Skip(1).Select((c, i) => c * (i + 1))]);

    /// <summary>This polynomial plus constant + slope·x.</summary>
    internal Polynomial Plus(double constant, double slope = 0)
    {
        var sum = new double[Math.Max(2, coefficients.Length)];
        coefficients.CopyTo(sum, 0);
        sum[0] += constant;
        sum[1] += slope;
        return new(sum);
    }

    /// <summary>
    /// The points strictly between the limits, in order, where the sign changes. Either limit may be infinite.
    /// </summary>
    internal List<double> SignChanges(double low, double high)
    {
        if (Degree == 0)
            return [];

        // Cauchy: no root lies farther out than this.
        var radius = 2 + coefficients.Take(Degree).Max(Math.Abs) / Math.Abs(coefficients[^1]);
        low = Math.Max(low, -radius);
        high = Math.Min(high, radius);
        if (!(low < high))
            return [];

        // Between the turning points the polynomial is monotone, so each stretch holds one root at most.
        List<double> roots = [];
        var left = low;
        var leftSign = Math.Sign(At(low));
        foreach (var right in Derivative().SignChanges(low, high).Append(high))
        {
            var sign = Math.Sign(At(right));
            if (sign == 0)
                continue;
            if (sign * leftSign < 0)
                roots.Add(Bisect(left, right, leftSign));
            left = right;
            leftSign = sign;
        }

        return roots;
    }

    /// <summary>The least and greatest value over a finite interval.</summary>
    internal Interval Range(Interval over)
    {
        var range = Interval.Between(At(over.Low), At(over.High));
        foreach (var turn in Derivative().SignChanges(over.Low, over.High))
            range = range.Including(At(turn));
        return range;
    }

    /// <summary>
    /// The stretches of an interval, which may be unbounded above, on which the value is within limits. One of its ends
    /// may be a stretch by itself.
    /// </summary>
    internal IEnumerable<Interval> Where(Interval over, Interval limits)
    {
        var crossings = new[] { limits.Low, limits.High }
            .Where(double.IsFinite)
            .SelectMany(limit => Plus(-limit).SignChanges(over.Low, over.High));
        double[] ends = [over.Low, .. crossings.Order(), over.High];
        var stretches = ends.Zip(ends.Skip(1), (low, high) => new Interval(low, high))
            .Where(stretch => limits.Contains(At(double.IsFinite(stretch.High) ? stretch.Middle : 2 * stretch.Low + 1)))
            .ToList();
        foreach (var end in (double[])[over.Low, over.High])
        {
            if (double.IsFinite(end) && limits.Contains(At(end)) && !stretches.Exists(stretch => stretch.Contains(end)))
                stretches.Add(new(end, end));
        }

        return stretches.OrderBy(stretch => stretch.Low);
    }

    private double Bisect(double low, double high, int lowSign)
    {
        for (var middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2)
        {
            var sign = Math.Sign(At(middle));
            if (sign == 0)
                return middle;
            (low, high) = sign == lowSign ? (middle, high) : (low, middle);
        }

        return low;
    }
}
