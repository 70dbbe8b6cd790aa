namespace Penstock.Solvers;

/// <summary>A constant plus a weighted sum of a program's columns. The default is zero.</summary>
internal readonly struct Linear(double constant, (int Column, double Weight)[]? terms)
{
    public double Constant { get; } = constant;

    public ReadOnlySpan<(int Column, double Weight)> Terms => terms;

    public bool IsConstant => Terms.IsEmpty;

    /// <summary>The constant and the weights together, each without its sign.</summary>
    public double Size
    {
        get
        {
            var size = Math.Abs(Constant);
            foreach (var (_, weight) in Terms)
                size += Math.Abs(weight);
            return size;
        }
    }

    public bool IsFinite => double.IsFinite(Size);

    public static implicit operator Linear(double constant) => new(constant, null);

    public static Linear operator +(Linear a, Linear b) => new(a.Constant + b.Constant, [.. a.Terms, .. b.Terms]);

    public static Linear operator -(Linear a, Linear b) => a + -1 * b;

    public static Linear operator *(double factor, Linear a)
    {
        if (a.IsConstant)
            return a.Constant == 0 ? 0 : factor * a.Constant;
        var scaled = a.Terms.ToArray();
        foreach (ref var term in scaled.AsSpan())
            term.Weight *= factor;
        return new(factor * a.Constant, scaled);
    }

    public static Linear Sum(IEnumerable<Linear> parts)
    {
        var sum = new LinearSum();
        foreach (var part in parts)
            sum.Add(part);
        return sum.Total;
    }

    /// <summary>The value for these values of the columns.</summary>
    public double At(double[] columns)
    {
        var value = Constant;
        foreach (var (column, weight) in Terms)
            value += weight * columns[column];
        return value;
    }
}

/// <summary>Builds a long <see cref="Linear"/> without copying it for each part.</summary>
internal sealed class LinearSum
{
    private readonly List<(int Column, double Weight)> terms = [];
    private double constant;

    public Linear Total => new(constant, [.. terms]);

    public void Add(Linear part, double factor = 1)
    {
        if (factor == 0)
            return;
        constant += factor * part.Constant;
        foreach (var (column, weight) in part.Terms)
            terms.Add((column, factor * weight));
    }
}
