namespace Penstock.Numerics.Optimisation;

/// <summary>
/// min ½·pᵀMp + g·p subject to aᵢ·p = bᵢ for the first rows and aᵢ·p ≤ bᵢ for the rest, with M small, dense and
/// positive definite.
/// </summary>
/// <remarks>
/// The dual active-set method of Goldfarb and Idnani. With M = LLᵀ and w = Lᵀp the problem is to project −L⁻¹g on a
/// polyhedron with normals L⁻¹aᵢ. From that free minimum, the most violated row is made active, and any row whose
/// multiplier reaches zero on the way is dropped. The active normals are kept as QR by Gram-Schmidt. Nothing is
/// allocated after construction.
/// </remarks>
internal sealed class ActiveSetQp(int maxVariables, int maxRows)
{
    private const double Violation = 1e-13;
    private const double Dependent = 1e-20;

    // A pivot below this share of its diagonal entry is rounding, so M is not positive definite.
    private const double MinPivotShare = 1e-14;

    // The violation allowed to a row that the active rows already imply.
    private const double DependentRowViolation = 1e-9;

    private readonly double[] lower = new double[maxVariables * maxVariables];
    private readonly double[] normals = new double[maxRows * maxVariables];
    private readonly double[] basis = new double[(maxVariables + 1) * maxVariables];
    private readonly double[] triangle = new double[(maxVariables + 1) * maxVariables];
    private readonly double[] point = new double[maxVariables];
    private readonly double[] shares = new double[maxVariables];
    private readonly int[] active = new int[maxVariables];
    private int n;
    private int activeCount;

    /// <summary>Sets M, given row by row. False if it is not positive definite.</summary>
    public bool Factor(ReadOnlySpan<double> matrix, int variables)
    {
        n = variables;
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = matrix[i * n + j] - Dense.Dot(lower.AsSpan(i * n, j), lower.AsSpan(j * n, j));
                if (i == j && !(rest > MinPivotShare * matrix[i * n + i]))
                    return false;
                lower[i * n + j] = i == j ? Math.Sqrt(rest) : rest / lower[j * n + j];
            }
        }

        return true;
    }

    /// <summary>Finds p, and multipliers with Mp + g + Σ ζᵢ·aᵢ = 0. False if the rows contradict each other.</summary>
    public bool Solve(
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> rows,
        ReadOnlySpan<double> limits,
        int equalities,
        Span<double> step,
        Span<double> multipliers
    )
    {
        var w = point.AsSpan(0, n);
        Forward(gradient, w);
        foreach (ref var value in w)
            value = -value;
        multipliers.Clear();
        activeCount = 0;
        for (var pass = 0; pass < 10 * (limits.Length + 1); pass++)
        {
            Backward(w, step);
            var row = -1;
            var worst = Violation;
            for (var i = 0; i < limits.Length; i++)
            {
                var excess = Dense.Dot(rows.Slice(i * n, n), step) - limits[i];
                if (i < equalities)
                    excess = Math.Abs(excess);
                if (excess > worst && !active.AsSpan(0, activeCount).Contains(i))
                {
                    row = i;
                    worst = excess;
                }
            }

            if (row < 0)
                return true;
            Forward(rows.Slice(row * n, n), Normal(row));

            // A row that depends on the active ones may be off by their rounding alone.
            if (!Activate(row, limits[row], equalities, multipliers))
                return worst < DependentRowViolation;
        }

        return false;
    }

    /// <summary>
    /// The shortest step, in the norm of M, that changes each row active in the last solution by the given amount.
    /// </summary>
    public void Restore(ReadOnlySpan<double> changes, Span<double> step)
    {
        var w = point.AsSpan(0, n);
        w.Clear();
        for (var k = 0; k < activeCount; k++)
        {
            shares[k] = (changes[active[k]] - Dense.Dot(triangle.AsSpan(k * n, k), shares)) / triangle[k * n + k];
            Dense.AddScaled(w, shares[k], basis.AsSpan(k * n, n));
        }

        Backward(w, step);
    }

    private Span<double> Normal(int row) => normals.AsSpan(row * n, n);

    private bool Activate(int row, double limit, int equalities, Span<double> multipliers)
    {
        var w = point.AsSpan(0, n);
        var normal = Normal(row);
        var sign = Dense.Dot(normal, w) > limit ? 1 : -1;
        while (true)
        {
            // normal = free part + Σ share·active normal
            var freeSquared = Orthogonalise(normal, activeCount);
            var partial = double.PositiveInfinity;
            var blocking = -1;
            for (var k = activeCount - 1; k >= 0; k--)
            {
                var share = triangle[activeCount * n + k];
                for (var j = k + 1; j < activeCount; j++)
                    share -= triangle[j * n + k] * shares[j];
                shares[k] = share /= triangle[k * n + k];
                if (
                    active[k] >= equalities
                    && sign * share > 0
                    && multipliers[active[k]] / (sign * share) is var reach
                    && reach < partial
                )
                {
                    partial = reach;
                    blocking = k;
                }
            }

            var isFree = activeCount < n && freeSquared > Dependent * Dense.Dot(normal, normal);
            var full = isFree ? sign * (Dense.Dot(normal, w) - limit) / freeSquared : double.PositiveInfinity;
            var length = sign * Math.Min(full, partial);
            if (!double.IsFinite(length))
                return false;
            if (isFree)
                Dense.AddScaled(w, -length, basis.AsSpan(activeCount * n, n));
            for (var k = 0; k < activeCount; k++)
                multipliers[active[k]] -= length * shares[k];
            multipliers[row] += length;
            if (full <= partial)
            {
                Normalise(activeCount, freeSquared);
                active[activeCount++] = row;
                return true;
            }

            multipliers[active[blocking]] = 0;
            activeCount--;
            for (var k = blocking; k < activeCount; k++)
                Normalise(k, Orthogonalise(Normal(active[k] = active[k + 1]), k));
        }
    }

    // Leaves in this place of the basis what the places before it cannot express, and returns its squared length.
    private double Orthogonalise(ReadOnlySpan<double> normal, int place)
    {
        var free = basis.AsSpan(place * n, n);
        normal.CopyTo(free);
        for (var k = 0; k < place; k++)
            Dense.AddScaled(
                free,
                -(triangle[place * n + k] = Dense.Dot(free, basis.AsSpan(k * n, n))),
                basis.AsSpan(k * n, n)
            );
        return Dense.Dot(free, free);
    }

    private void Normalise(int place, double squared)
    {
        var length = triangle[place * n + place] = Math.Sqrt(squared);
        foreach (ref var value in basis.AsSpan(place * n, n))
            value /= length;
    }

    private void Forward(ReadOnlySpan<double> right, Span<double> result)
    {
        for (var i = 0; i < n; i++)
            result[i] = (right[i] - Dense.Dot(lower.AsSpan(i * n, i), result)) / lower[i * n + i];
    }

    private void Backward(ReadOnlySpan<double> right, Span<double> result)
    {
        for (var i = n - 1; i >= 0; i--)
        {
            var rest = right[i];
            for (var j = i + 1; j < n; j++)
                rest -= lower[j * n + i] * result[j];
            result[i] = rest / lower[i * n + i];
        }
    }
}
