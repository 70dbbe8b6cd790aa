using CSparse.Complex.Factorization;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace Penstock.Grid;

/// <summary>
/// Proves how far the losses of any load flow V can lie under their tangent at a given one, V₀. All flows of a period
/// have the same given quantities, so in <see cref="LossForm"/> only Σ β·P differs between them. For any y whose M(y)
/// has a Cholesky factor,
/// <code>
/// Σ β·(P − P₀) = Vᴴ·M·V − V₀ᴴ·M·V₀ ≥ −V₀ᴴ·M·V₀,
/// </code>
/// and the left side is the loss less its tangent. The load flow's own multipliers make M·V₀ zero, so where they serve,
/// the tangent itself is proven.
/// Otherwise the least margin is a semidefinite program in y, which a barrier method solves roughly: it takes Newton
/// steps on V₀ᴴ·M·V₀/τ − ln det M for falling τ. The search only picks y; the factor is the proof.
/// </summary>
internal static class LossCertificate
{
    // The barrier's steps are dense.
    private const int MaxBusesSearched = 300;
    private const int MaxSteps = 60;

    // The search ends within about this share of the losses of the least margin.
    private const double Precision = 0.01;

    // Added to the multipliers of held voltages, it turns a semidefinite M into a definite one.
    private const double DefiniteMargin = 1e-8;

    // The search for a definite M raises the multipliers by this, and then by four times as much each time.
    private const double FirstLift = 0.01;

    // Beyond this lift, the margin would be too large to be of use.
    private const int MaxLift = 10;

    // The barrier's first duality gap, n·τ, as a share of the margin at the start.
    private const double FirstBarrierShare = 0.3;

    // A step is taken only if M is still definite this many times as far along.
    private const double Overshoot = 1.4;

    // Otherwise the step is cut by this factor.
    private const double Backtrack = 0.6;

    // A shorter step makes no progress.
    private const double MinStepLength = 1e-6;

    /// <summary>
    /// The largest amount by which the losses can undercut the tangent [MW]; null if nothing is proven. For a network
    /// with one reference bus.
    /// </summary>
    public static double? MarginMW(LoadFlow solver, PowerFlow flow)
    {
        // At a reactive limit a bus trades its held voltage for a given Q, and the argument needs one or the other
        // throughout.
        if (solver.Network.ReactiveLimits)
            return null;
        var form = new LossForm(solver, flow);
        var baseMVA = solver.Network.BaseMVA;
        var y = Stationary(form, flow);
        var proof =
            form.Factor(y) is not null ? y
            : form.Size <= MaxBusesSearched ? Search(form, flow.Voltages, y, Precision * flow.ConsumedMW / baseMVA)
            : null;

        // The second term covers rounding and the load flow's own tolerance.
        return proof is null
            ? null
            : baseMVA
                * (
                    form.At(proof, flow.Voltages)
                    + 10 * proof.Sum(multiplier => 1 + Math.Abs(multiplier)) * solver.TolerancePu
                );
    }

    // −∂P_ref/∂Q where Q is given, and where |V| is held what then makes M·V₀ zero, plus a small margin that makes M
    // definite.
    private static double[] Stationary(LossForm form, PowerFlow flow)
    {
        var y = Array.ConvertAll(flow.Weights, weight => weight.Imaginary);
        var residual = new Complex[form.Size];
        form.Matrix(y).Multiply(flow.Voltages, residual);
        return
        [
            .. y.Select(
                (value, b) => form.Holds(b) ? value + DefiniteMargin - (residual[b] / flow.Voltages[b]).Real : value
            ),
        ];
    }

    private static double[]? Search(LossForm form, Complex[] voltages, double[] near, double precision)
    {
        // Large multipliers make M definite: Q then grows with the square of any difference in voltage, as |V|² does
        // with the voltage itself.
        var y = near;
        var factor = default(SparseCholesky);
        for (var lift = FirstLift; factor is null; lift *= 4)
        {
            if (lift > MaxLift)
                return null;
            y = [.. near.Select((value, b) => value + (form.Holds(b) ? 10 * lift : lift))];
            factor = form.Factor(y);
        }

        var given = Vector<double>.Build.DenseOfEnumerable(
            form.Given(voltages).Zip(voltages, (r, v) => (Complex.Conjugate(v) * r).Real)
        );
        var tau = FirstBarrierShare * form.At(y, voltages) / form.Size;
        for (var step = 0; step < MaxSteps; step++)
        {
            var (slope, curvature) = LogDeterminant(form, factor);
            var downhill = slope - given / tau;
            var newton = curvature.Solve(downhill);
            double[] Moved(double length) => [.. y.Select((value, b) => value + length * newton[b])];

            // Keep well inside: a point near the boundary takes many steps to leave.
            var length = 1.0;
            while (length > MinStepLength && form.Factor(Moved(Overshoot * length)) is null)
                length *= Backtrack;
            if (form.Factor(Moved(length)) is not { } next)
                break;
            y = Moved(length);
            factor = next;
            if (length < 1)
                continue;
            if (form.Size * tau <= precision)
                break;
            tau /= 4;
        }

        return y;
    }

    // With X = M⁻¹, the gradient of ln det M is Re (R·X)ᵢᵢ, and minus its Hessian ½·Re[(R·X)ᵢⱼ·(R·X)ⱼᵢ +
    // Xⱼᵢ·(R·X·Rᴴ)ᵢⱼ].
    private static (Vector<double> Slope, Matrix<double> Curvature) LogDeterminant(LossForm form, SparseCholesky factor)
    {
        var n = form.Size;
        var unit = new Complex[form.Size];
        var x = new Complex[n][];
        for (var j = 0; j < n; unit[j++] = 0)
        {
            unit[j] = 1;
            factor.Solve(unit, x[j] = new Complex[n]);
        }

        // Each is stored by columns.
        var rx = Array.ConvertAll(x, form.Given);
        var rxr = Enumerable
            .Range(0, n)
            .Select(j => form.Given(Array.ConvertAll(rx, column => Complex.Conjugate(column[j]))))
            .ToArray();
        return (
            Vector<double>.Build.Dense(n, i => rx[i][i].Real),
            Matrix<double>.Build.Dense(n, n, (i, j) => (rx[j][i] * rx[i][j] + x[i][j] * rxr[j][i]).Real / 2)
        );
    }
}
