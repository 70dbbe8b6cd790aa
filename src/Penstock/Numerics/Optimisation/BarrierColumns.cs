using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Penstock.Numerics.Sparse;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Penstock.Numerics.Optimisation;

/// <summary>
/// What an <see cref="InteriorPoint"/> method keeps for each column, in its notation, and its passes over the columns.
/// Chunks and lanes are the same on every machine, so that sums round alike on any number of threads.
/// </summary>
internal sealed class BarrierColumns
{
    private const int ColumnsInChunk = 8192;

    // A limit that is absent is put this far away, so that every column is treated alike.
    private const double Far = 1e30;

    // ρ keeps Θ finite for a column between its limits. It is a proximal term, so it does not move the optimum.
    private const double Regularisation = 1e-9;

    // A column counts as at a limit if it is this near, and nearer than the limit's dual is large.
    private const double NearLimit = 1e-3;

    // A corrector brings each product s·z to within this factor of the target.
    private const double Spread = 10;

    private readonly int count;
    private readonly Workers workers;
    private readonly double[] s;
    private readonly double[] t;
    private readonly double[] z;
    private readonly double[] w;
    private readonly double[] d;

    // Of the step that was last accepted, and of the one being tried.
    private Direction step;
    private Direction trial;

    public BarrierColumns(int count, Workers workers)
    {
        this.count = count;
        this.workers = workers;
        double[] Filled(double value)
        {
            var values = GC.AllocateUninitializedArray<double>((count + 3) / 4 * 4);
            Array.Fill(values, value);
            return values;
        }

        // The lanes past the last column are columns in no row, which are near their optimum throughout.
        (s, t, z, w) = (Filled(Far), Filled(Far), Filled(1 / Far), Filled(1 / Far));
        (d, Values, Theta, Pull) = (Filled(0), Filled(0), Filled(0), Filled(0));
        step = new(Filled(0), Filled(0), Filled(0), Filled(0));
        trial = new(Filled(0), Filled(0), Filled(0), Filled(0));
    }

    /// <summary>x.</summary>
    public double[] Values { get; }

    public double[] Theta { get; }

    /// <summary>Θ·h, for the targets last aimed at.</summary>
    public double[] Pull { get; }

    public int Pairs => 2 * s.Length;

    public BarrierColumn this[int j] => new(Values[j], z[j], w[j]);

    /// <param name="j">Which column.</param>
    /// <param name="limits">l and u.</param>
    /// <param name="start">Strictly between them, with positive duals.</param>
    /// <param name="reducedCost">At the first y.</param>
    public void Start(int j, Interval limits, BarrierColumn start, double reducedCost)
    {
        (Values[j], z[j], w[j]) = start;
        (s[j], t[j]) = Slacks(limits, start.Value);
        d[j] = reducedCost;
    }

    /// <summary>
    /// A column near a value, with each product of a slack and its dual at μ, or above it for the cost.
    /// </summary>
    /// <param name="limits">l and u, which differ.</param>
    /// <param name="value">The value.</param>
    /// <param name="margin">How far it is kept from its limits, if they leave room.</param>
    /// <param name="reducedCost">At the first y.</param>
    /// <param name="mu">μ.</param>
    public static BarrierColumn Centred(Interval limits, double value, double margin, double reducedCost, double mu)
    {
        margin = Math.Min(margin, limits.Width / 2);
        var x = Math.Max(limits.Low + margin, Math.Min(limits.High - margin, value));
        var (below, above) = Slacks(limits, x);
        return new(
            x,
            mu / below + (below <= 2 * margin ? Math.Max(0, reducedCost) : 0),
            mu / above + (above <= 2 * margin ? Math.Max(0, -reducedCost) : 0)
        );
    }

    /// <summary>s and t. They stay positive where a margin is lost in the rounding of a large value.</summary>
    public static (double Below, double Above) Slacks(Interval limits, double x) =>
        (Math.Clamp(x - limits.Low, 1e-14, Far), Math.Clamp(limits.High - x, 1e-14, Far));

    /// <summary>Puts the columns that are nearly at a limit on it, and moves each other by Θ times its entry.</summary>
    public void Project(double[] x, double[] priced)
    {
        for (var j = 0; j < count; j++)
        {
            x[j] =
                s[j] < Math.Min(NearLimit, z[j]) && s[j] <= t[j] ? Values[j] - s[j]
                : t[j] < Math.Min(NearLimit, w[j]) ? Values[j] + t[j]
                : Math.Clamp(x[j] + Theta[j] * priced[j], Values[j] - s[j], Values[j] + t[j]);
        }
    }

    /// <summary>Sets Θ, and aims at p = q = 0.</summary>
    /// <returns>Σ s·z + t·w, and about what the misses of d = z − w are worth.</returns>
    public (double Complementarity, double DualMiss) Weigh()
    {
        var sums = EachChunk(Weigh);
        return (sums.Sum(sum => sum.Complementarity), sums.Sum(sum => sum.DualMiss));
    }

    /// <summary>Finds the step that goes with Δy, and how much of it keeps all slacks and duals positive.</summary>
    public StepLengths Try(SparseRows transposed, double[] dualStep)
    {
        var rates = EachChunk(
            (from, to) =>
            {
                transposed.Multiply(dualStep, trial.Priced, Math.Min(from, count), Math.Min(to, count));
                return Try(from, to);
            }
        );
        return rates.Length == 0
            ? new(1, 1)
            : new(1 / rates.Max(rate => rate.Primal), 1 / rates.Max(rate => rate.Dual));
    }

    public void Accept() => (step, trial) = (trial, step);

    public double ComplementarityAfter(StepLengths lengths) =>
        EachChunk((from, to) => ComplementarityAfter(lengths, from, to)).Sum();

    /// <summary>Aims at μ, less the second-order error of the predictor: p = μ − Δs·Δz.</summary>
    /// <remarks>A predictor may be far longer than any step can be, so no error counts for more than a given
    /// amount.</remarks>
    public void AimAtCentre(double mu, double mostError) =>
        EachChunk((from, to) => AimAtCentre(mu, mostError, from, to));

    /// <summary>Moves the targets of the products that a longer step would leave far from μ.</summary>
    public void AimAtOutliers(double mu, StepLengths lengths) =>
        EachChunk((from, to) => AimAtOutliers(mu, lengths, from, to));

    public void Move(StepLengths lengths) => EachChunk((from, to) => Move(lengths, from, to));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes At(double[] values, int j) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (nuint)j);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Set(double[] values, int j, Lanes lanes) =>
        lanes.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (nuint)j);

    private static double Sum(Lanes lanes) => lanes[0] + lanes[1] + (lanes[2] + lanes[3]);

    private static double Max(Lanes lanes) => Math.Max(Math.Max(lanes[0], lanes[1]), Math.Max(lanes[2], lanes[3]));

    private T[] EachChunk<T>(Func<int, int, T> pass) =>
        workers.Map((s.Length + ColumnsInChunk - 1) / ColumnsInChunk, k =>
            pass(k * ColumnsInChunk, Math.Min(s.Length, (k + 1) * ColumnsInChunk))
        );

    private void EachChunk(Action<int, int> pass) =>
        EachChunk(
            (from, to) =>
            {
                pass(from, to);
                return true;
            }
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Aim(int j, Lanes p, Lanes q)
    {
        // The trial holds Δz and Δw as they would be for Δx = 0, until Δx is known.
        var (pOverS, qOverT) = (p / At(s, j), q / At(t, j));
        Set(trial.Z, j, pOverS - At(z, j));
        Set(trial.W, j, qOverT - At(w, j));
        Set(Pull, j, At(Theta, j) * (At(d, j) - pOverS + qOverT));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Complementarity, double DualMiss) Weigh(int from, int to)
    {
        var (products, misses) = (Lanes.Zero, Lanes.Zero);
        for (var j = from; j < to; j += 4)
        {
            var theta = Lanes.One / (At(z, j) / At(s, j) + At(w, j) / At(t, j) + Vector256.Create(Regularisation));
            Set(Theta, j, theta);
            Set(Pull, j, theta * At(d, j));
            Set(trial.Z, j, -At(z, j));
            Set(trial.W, j, -At(w, j));
            products += At(s, j) * At(z, j) + At(t, j) * At(w, j);
            misses += Vector256.Abs(At(d, j) - At(z, j) + At(w, j)) * (Vector256.Abs(At(Values, j)) + Lanes.One);
        }

        return (Sum(products), Sum(misses));
    }

    // Δz = p/s − z − z·Δx/s and Δw = q/t − w + w·Δx/t. Returns the inverses of the longest steps, which are at least 1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private StepLengths Try(int from, int to)
    {
        var (primal, dual) = (Lanes.One, Lanes.One);
        for (var j = from; j < to; j += 4)
        {
            var dx = At(Theta, j) * At(trial.Priced, j) - At(Pull, j);
            var (ofS, ofT) = (dx / At(s, j), dx / At(t, j));
            var dz = At(trial.Z, j) - At(z, j) * ofS;
            var dw = At(trial.W, j) + At(w, j) * ofT;
            Set(trial.X, j, dx);
            Set(trial.Z, j, dz);
            Set(trial.W, j, dw);
            primal = Vector256.MaxNative(primal, Vector256.MaxNative(-ofS, ofT));
            dual = Vector256.MaxNative(dual, -Vector256.MinNative(dz / At(z, j), dw / At(w, j)));
        }

        return new(Max(primal), Max(dual));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Lanes Lower, Lanes Upper) ProductsAfter(StepLengths lengths, int j) =>
        (
            (At(s, j) + lengths.Primal * At(step.X, j)) * (At(z, j) + lengths.Dual * At(step.Z, j)),
            (At(t, j) - lengths.Primal * At(step.X, j)) * (At(w, j) + lengths.Dual * At(step.W, j))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ComplementarityAfter(StepLengths lengths, int from, int to)
    {
        var sum = Lanes.Zero;
        for (var j = from; j < to; j += 4)
        {
            var (lower, upper) = ProductsAfter(lengths, j);
            sum += lower + upper;
        }

        return Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AimAtCentre(double mu, double mostError, int from, int to)
    {
        var (target, most) = (Vector256.Create(mu), Vector256.Create(mostError));
        for (var j = from; j < to; j += 4)
        {
            Aim(
                j,
                target - Vector256.ClampNative(At(step.X, j) * At(step.Z, j), -most, most),
                target + Vector256.ClampNative(At(step.X, j) * At(step.W, j), -most, most)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AimAtOutliers(double mu, StepLengths lengths, int from, int to)
    {
        var (least, most) = (Vector256.Create(mu / Spread), Vector256.Create(mu * Spread));
        for (var j = from; j < to; j += 4)
        {
            // The accepted step aimed at p = s·z + s·Δz + z·Δs.
            var p = At(s, j) * (At(z, j) + At(step.Z, j)) + At(z, j) * At(step.X, j);
            var q = At(t, j) * (At(w, j) + At(step.W, j)) - At(w, j) * At(step.X, j);
            var (lower, upper) = ProductsAfter(lengths, j);
            Aim(
                j,
                p + Vector256.MaxNative(Vector256.ClampNative(lower, least, most) - lower, -most),
                q + Vector256.MaxNative(Vector256.ClampNative(upper, least, most) - upper, -most)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(StepLengths lengths, int from, int to)
    {
        for (var j = from; j < to; j += 4)
        {
            var dx = lengths.Primal * At(step.X, j);
            Set(Values, j, At(Values, j) + dx);
            Set(s, j, At(s, j) + dx);
            Set(t, j, At(t, j) - dx);
            Set(z, j, At(z, j) + lengths.Dual * At(step.Z, j));
            Set(w, j, At(w, j) + lengths.Dual * At(step.W, j));
            Set(d, j, At(d, j) - lengths.Dual * At(step.Priced, j));
        }
    }

    // Δx, Δz, Δw and Aᵀ·Δy.
    private readonly record struct Direction(double[] X, double[] Z, double[] W, double[] Priced);
}

/// <summary>A column's x, and the duals z and w of its lower and upper limits.</summary>
internal readonly record struct BarrierColumn(double Value, double LowerDual, double UpperDual);
