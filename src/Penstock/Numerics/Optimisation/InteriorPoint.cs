using Penstock.Numerics.Sparse;

namespace Penstock.Numerics.Optimisation;

/// <summary>
/// A primal-dual interior-point (barrier) method for min c·x with A·x = b and l ≤ x ≤ u: Mehrotra's predictor-corrector
/// (1992), with Gondzio's centrality correctors (1996).
/// </summary>
/// <remarks>
/// With the slacks s = x − l and t = u − x, their duals z and w, and the reduced costs d = c − Aᵀ·y, a Newton step
/// towards s·z = p and t·w = q solves
/// <code>
/// A·Θ·Aᵀ·Δy = b − A·x + A·Θ·h,    Δx = Θ·(Aᵀ·Δy − h),    where 1/Θ = z/s + w/t + ρ and h = d − p/s + q/t
/// </code>
/// </remarks>
internal sealed class InteriorPoint
{
    // A step goes at least this share of the way to the boundary, and nearly all of it when the way is clear.
    private const double LeastStepShare = 0.9;
    private const double MostStepShare = 0.995;

    // With many columns the predictor is short, and Mehrotra's rule would then hardly aim below the present μ.
    private const double MostCentring = 0.3;

    // In μ: the most that a product's second-order error counts for.
    private const double MostError = 10;

    // A step this long needs no corrector.
    private const double LongStep = 0.8;

    private const int Projections = 3;
    private const int RowsInChunk = 2048;

    private readonly NormalEquations equations;
    private readonly double[] right;
    private readonly Workers workers;
    private readonly BarrierColumns columns;
    private readonly double[] residual;
    private double[] dualStep;
    private double[] trialDualStep;

    /// <param name="equations">Holds A.</param>
    /// <param name="right">b.</param>
    /// <param name="columns">l and u, and the x and d to start from.</param>
    /// <param name="duals">The y to start from.</param>
    /// <param name="workers">Share the passes over the rows.</param>
    public InteriorPoint(
        NormalEquations equations,
        double[] right,
        BarrierColumns columns,
        double[] duals,
        Workers workers
    )
    {
        this.equations = equations;
        this.right = right;
        this.columns = columns;
        this.workers = workers;
        Duals = duals;
        residual = new double[right.Length];
        dualStep = new double[right.Length];
        trialDualStep = new double[right.Length];
        Measure();
    }

    public double[] Values => columns.Values;

    public BarrierColumns Columns => columns;

    public double[] Duals { get; }

    /// <summary>Σ s·z + t·w.</summary>
    public double Complementarity { get; private set; }

    /// <summary>The duality gap, with about what the residuals are worth.</summary>
    public double Gap { get; private set; }

    /// <summary>The largest entry of b − A·x.</summary>
    public double Miss { get; private set; }

    /// <summary>The mean product of a slack and its dual.</summary>
    public double Mu => Complementarity / Math.Max(1, columns.Pairs);

    // A corrector costs a solve, and saves a share of a factorisation.
    private int MaxCorrectors => equations.Operations > 50.0 * equations.Matrix.Entries ? 3 : 1;

    /// <param name="leastGap">It aims no lower, which would only spoil the factor while the rows are being met.</param>
    public void Step(double leastGap)
    {
        equations.Factorise(columns.Theta);
        var reach = TryDirection();
        Accept();

        // σ = (the predictor's complementarity ÷ the present one)³
        var centring = Math.Min(MostCentring, Math.Pow(columns.ComplementarityAfter(reach) / Complementarity, 3));
        var target = Math.Max(centring * Complementarity, Math.Min(Complementarity, leastGap)) / columns.Pairs;
        columns.AimAtCentre(target, MostError * Mu);
        reach = TryDirection();
        Accept();

        for (var k = 0; k < MaxCorrectors && Math.Min(reach.Primal, reach.Dual) < LongStep; k++)
        {
            columns.AimAtOutliers(target, new(Lengthened(reach.Primal), Lengthened(reach.Dual)));
            var farther = TryDirection();
            if (farther.Primal + farther.Dual < 1.01 * (reach.Primal + reach.Dual))
                break;
            reach = farther;
            Accept();
        }

        var share = Math.Clamp(Math.Min(reach.Primal, reach.Dual), LeastStepShare, MostStepShare);
        columns.Move(new(share * reach.Primal, share * reach.Dual));
        for (var i = 0; i < Duals.Length; i++)
            Duals[i] += share * reach.Dual * dualStep[i];
        Measure();

        static double Lengthened(double step) => Math.Min(1, 1.3 * step + 0.2);
    }

    /// <summary>
    /// x with the columns that are nearly at a limit put on it, and the others moved to meet the rows again by
    /// Δx = Θ·Aᵀ·(A·Θ·Aᵀ)⁻¹·(b − A·x).
    /// </summary>
    public (double[] Values, double Miss) OnItsLimits()
    {
        var x = Values.ToArray();
        var priced = new double[x.Length];
        equations.Factorise(columns.Theta);
        columns.Project(x, priced);
        for (var k = 0; k < Projections; k++)
        {
            FindResidual(x, trialDualStep);
            equations.Solve(trialDualStep);
            equations.Transposed.Multiply(trialDualStep, priced, 0, equations.Transposed.Rows);
            columns.Project(x, priced);
        }

        return (x, FindResidual(x, trialDualStep));
    }

    private void Measure()
    {
        (Complementarity, var dualMiss) = columns.Weigh();
        Miss = FindResidual(Values, residual);
        var primalMiss = 0.0;
        for (var i = 0; i < residual.Length; i++)
            primalMiss += residual[i] * Duals[i];
        Gap = Complementarity + dualMiss + Math.Abs(primalMiss);
    }

    private StepLengths TryDirection()
    {
        EachChunkOfRows(
            (from, to) =>
            {
                equations.Matrix.Multiply(columns.Pull, trialDualStep, from, to);
                for (var i = from; i < to; i++)
                    trialDualStep[i] += residual[i];
            }
        );
        equations.Solve(trialDualStep);
        return columns.Try(equations.Transposed, trialDualStep);
    }

    private void Accept()
    {
        (dualStep, trialDualStep) = (trialDualStep, dualStep);
        columns.Accept();
    }

    // Sets b − A·x, and returns its largest entry.
    private double FindResidual(double[] x, double[] misses)
    {
        EachChunkOfRows((from, to) => equations.Matrix.Multiply(x, misses, from, to));
        var largest = 0.0;
        for (var i = 0; i < misses.Length; i++)
        {
            misses[i] = right[i] - misses[i];
            largest = Math.Max(largest, Math.Abs(misses[i]));
        }

        return largest;
    }

    private void EachChunkOfRows(Action<int, int> pass) =>
        workers.For((residual.Length + RowsInChunk - 1) / RowsInChunk, k =>
            pass(k * RowsInChunk, Math.Min(residual.Length, (k + 1) * RowsInChunk))
        );
}

/// <summary>The shares of a Newton step that the primal and the dual variables take.</summary>
internal readonly record struct StepLengths(double Primal, double Dual);
