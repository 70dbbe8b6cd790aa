namespace Penstock.Numerics.Optimisation;

/// <summary>
/// Quasi-Newton sequential quadratic programming, as in section 4.4 and 5.1 of Finardi, da Silva and Sagastizábal. It
/// finds a local minimum.
/// </summary>
/// <remarks>
/// <code>
/// direction   p, ζ solve  min ∇f·p + ½·pᵀMp  subject to  c + ∇c·p = 0 or ≤ 0, and the limits
/// merit       φ = f + σ·‖c#‖∞ (Han), c# the violated part of c and σ above ‖ζ‖₁, so that Δ = ∇f·p − σ·‖c#‖∞ is negative
/// correction  if the full step fails: p̃ = −A⁻·c(x + p), A⁻ a right inverse of the active rows, against the Maratos effect
/// step        x + α·p + α²·p̃ with the first α in 1, ½, … for which φ falls by ω·α·Δ (Armijo)
/// update      BFGS on M, with the change in ∇L damped towards M·s where its curvature is too low (Powell)
/// stop        ‖∇L‖∞ + ‖c#‖∞ below 1e-8
/// </code>
/// One instance serves any program up to its size, one at a time, and allocates nothing.
/// </remarks>
internal sealed class Sqp(int maxVariables, int maxConstraints)
{
    public const double Tolerance = 1e-8;

    private const int MaxIterations = 300;
    private const int MaxEvaluations = 600;
    private const double Armijo = 1e-4;
    private const double MinCurvature = 0.2;

    // σ is kept this many times ‖ζ‖₁, since the direction is one of descent only above that.
    private const double PenaltyMargin = 1.1;

    // A step that would remove less than this share of the violation is not worth taking.
    private const double MinRelaxation = 0.01;

    // A rise in merit below this share of the merit's size is rounding.
    private const double MeritRounding = 1e-14;

    // The line search gives up below this α.
    private const double MinStepLength = 1e-10;

    private readonly ActiveSetQp qp = new(maxVariables, maxConstraints + 2 * maxVariables);
    private readonly double[] hessian = new double[maxVariables * maxVariables];
    private readonly double[] rows = new double[(maxConstraints + 2 * maxVariables) * maxVariables];
    private readonly double[] room = new double[maxConstraints + 2 * maxVariables];
    private readonly double[] multipliers = new double[maxConstraints + 2 * maxVariables];
    private readonly double[] direction = new double[maxVariables];
    private readonly double[] correction = new double[maxVariables];
    private Iterate current = new(maxVariables, maxConstraints);
    private Iterate trial = new(maxVariables, maxConstraints);
    private int n;
    private int m;
    private int evaluations;
    private int corrections;

    /// <summary>Improves x in place. It need not be feasible.</summary>
    public SqpOutcome Minimise(INonlinearProgram program, Span<double> x)
    {
        var limits = program.Limits;
        n = limits.Length;
        m = program.Constraints;
        evaluations = 0;
        corrections = 0;
        x.CopyTo(current.X);
        Evaluate(program, current);
        ResetHessian();
        rows.AsSpan(m * n, 2 * n * n).Clear();
        for (var i = 0; i < n; i++)
        {
            rows[(m + 2 * i) * n + i] = 1;
            rows[(m + 2 * i + 1) * n + i] = -1;
        }

        var penalty = 0.0;
        var iterations = 0;
        var converged = false;
        for (; iterations < MaxIterations && evaluations < MaxEvaluations; iterations++)
        {
            if (FindDirection(program) is not (> 0 and var removedShare))
                break;
            converged = Stationarity() + current.Violation < Tolerance;
            if (converged)
                break;

            var needed = 0.0;
            for (var i = 0; i < m; i++)
                needed += Math.Abs(multipliers[i]);
            penalty = Math.Max(PenaltyMargin * needed + Tolerance, (penalty + needed) / 2);
            if (
                !SearchArc(
                    program,
                    penalty,
                    Dense.Dot(direction.AsSpan(0, n), current.Gradient) - penalty * removedShare * current.Violation
                )
            )
                break;
            UpdateHessian();
            (current, trial) = (trial, current);
        }

        current.X.AsSpan(0, n).CopyTo(x);
        return new(current.Value, current.Violation, converged, iterations, corrections);
    }

    private void Evaluate(INonlinearProgram program, Iterate at)
    {
        var limits = program.Limits;
        for (var i = 0; i < n; i++)
            at.X[i] = limits[i].Clamp(at.X[i]);
        at.Value = program.Evaluate(
            at.X.AsSpan(0, n),
            at.Gradient.AsSpan(0, n),
            at.Constraints.AsSpan(0, m),
            at.Jacobian.AsSpan(0, m * n)
        );
        at.Violation = 0;
        for (var i = 0; i < m; i++)
            at.Violation = Math.Max(
                at.Violation,
                i < program.Equalities ? Math.Abs(at.Constraints[i]) : at.Constraints[i]
            );
        evaluations++;
    }

    private void ResetHessian()
    {
        hessian.AsSpan(0, n * n).Clear();
        for (var i = 0; i < n; i++)
            hessian[i * n + i] = 1;
    }

    // Where the linearised constraints cannot all be met, a step removes only a share of each violation. Returns that
    // share.
    private double FindDirection(INonlinearProgram program)
    {
        if (!qp.Factor(hessian, n))
        {
            ResetHessian();
            qp.Factor(hessian, n);
        }

        var limits = program.Limits;
        current.Jacobian.AsSpan(0, m * n).CopyTo(rows);
        for (var i = 0; i < n; i++)
        {
            room[m + 2 * i] = limits[i].High - current.X[i];
            room[m + 2 * i + 1] = current.X[i] - limits[i].Low;
        }
        for (var share = 1.0; share > MinRelaxation; share /= 4)
        {
            for (var i = 0; i < m; i++)
                room[i] = -current.Constraints[i] * (i < program.Equalities || current.Constraints[i] > 0 ? share : 1);
            if (qp.Solve(current.Gradient, rows, room.AsSpan(0, m + 2 * n), program.Equalities, direction, multipliers))
                return share;
        }

        return 0;
    }

    // ‖∇L‖∞, the limits' multipliers included.
    private double Stationarity()
    {
        var worst = 0.0;
        for (var i = 0; i < n; i++)
            worst = Math.Max(
                worst,
                Math.Abs(LagrangianSlope(current, i) + multipliers[m + 2 * i] - multipliers[m + 2 * i + 1])
            );
        return worst;
    }

    private double LagrangianSlope(Iterate at, int variable)
    {
        var slope = at.Gradient[variable];
        for (var i = 0; i < m; i++)
            slope += multipliers[i] * at.Jacobian[i * n + variable];
        return slope;
    }

    private bool SearchArc(INonlinearProgram program, double penalty, double descent)
    {
        // Close to a solution the fall in merit is lost in its rounding.
        var merit =
            current.Value + penalty * current.Violation + MeritRounding * (1 + Math.Abs(current.Value) + penalty);
        Array.Clear(correction);
        var mayCorrect = m > 0;
        for (var length = 1.0; length > MinStepLength && evaluations < MaxEvaluations; )
        {
            for (var i = 0; i < n; i++)
                trial.X[i] = current.X[i] + length * (direction[i] + length * correction[i]);
            Evaluate(program, trial);
            if (trial.Value + penalty * trial.Violation <= merit + Armijo * length * descent)
                return true;
            if (!(mayCorrect && Correct()))
                length /= 2;
            mayCorrect = false;
        }

        return false;
    }

    // A correction longer than the direction is not of second order, and is left out.
    private bool Correct()
    {
        Array.Clear(room);
        for (var i = 0; i < m; i++)
            room[i] = -trial.Constraints[i];
        qp.Restore(room, correction);
        if (
            Dense.Dot(correction.AsSpan(0, n), correction) is > 0 and var size
            && size < Dense.Dot(direction.AsSpan(0, n), direction)
        )
        {
            corrections++;
            return true;
        }

        Array.Clear(correction);
        return false;
    }

    private void UpdateHessian()
    {
        Span<double> step = direction.AsSpan(0, n),
            change = correction.AsSpan(0, n),
            expected = room.AsSpan(0, n);
        for (var i = 0; i < n; i++)
        {
            step[i] = trial.X[i] - current.X[i];
            change[i] = LagrangianSlope(trial, i) - LagrangianSlope(current, i);
        }
        for (var i = 0; i < n; i++)
            expected[i] = Dense.Dot(step, hessian.AsSpan(i * n));
        var assumed = Dense.Dot(step, expected);
        var found = Dense.Dot(step, change);
        if (!(assumed > 0))
            return;
        if (found < MinCurvature * assumed)
        {
            var damping = (1 - MinCurvature) * assumed / (assumed - found);
            for (var i = 0; i < n; i++)
                change[i] = double.Lerp(expected[i], change[i], damping);
            found = MinCurvature * assumed;
        }

        for (var i = 0; i < n; i++)
        {
            Dense.AddScaled(hessian.AsSpan(i * n, n), change[i] / found, change);
            Dense.AddScaled(hessian.AsSpan(i * n, n), -expected[i] / assumed, expected);
        }
    }

    private sealed class Iterate(int variables, int constraints)
    {
        public double[] X { get; } = new double[variables];

        public double[] Gradient { get; } = new double[variables];

        public double[] Constraints { get; } = new double[constraints];

        public double[] Jacobian { get; } = new double[constraints * variables];

        public double Value { get; set; }

        public double Violation { get; set; }
    }
}

/// <param name="Value">The objective at the last point.</param>
/// <param name="Violation">The largest amount by which that point breaks a constraint.</param>
/// <param name="Converged">Whether it passed the stopping test.</param>
/// <param name="Iterations">The steps taken.</param>
/// <param name="Corrections">How many of them had a second-order correction.</param>
internal readonly record struct SqpOutcome(
    double Value,
    double Violation,
    bool Converged,
    int Iterations,
    int Corrections
);
