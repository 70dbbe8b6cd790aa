using MathNet.Numerics.LinearAlgebra;
using Penstock.Methods.EquivalentThermal;
using Penstock.Numerics;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// Newton's method on W(γ) = V. The residual W − V is the gradient of the dual function, which is concave, so a step
/// is safeguarded by stopping near the dual's maximum along it. Water that is to spare has its value held just above zero.
/// </summary>
internal sealed class WaterValueIteration
{
    private const double Tolerance = 1e-10;
    private const int MostSteps = 200;
    private const int MostTrials = 60;

    // One step changes a water value by this factor at most.
    private const double Stride = 10;

    // Water values relative to the start: one that counts as zero, and one that no budget that can be met would reach.
    private const double Worthless = 1e-10;
    private const double Priceless = 1e8;

    private readonly FixedHeadSystem system;
    private readonly CancellationToken cancellation;
    private readonly double[] size;

    public WaterValueIteration(FixedHeadSystem system, CancellationToken cancellation)
    {
        (this.system, this.cancellation) = (system, cancellation);

        // Steps 1 and 2 of the paper: all units share the mean demand equally, λ is the thermal marginal cost there, and γ = λ/q′.
        var (stepsH, thermal) = (system.Topology.StepsH, new MeritOrder([.. system.Sources.Skip(system.Hydro.Length).Select(source => source.Curve)]).Total);
        var shareMW = stepsH.Zip(system.DemandMW, (stepH, mw) => stepH * mw).Sum() / stepsH.Sum() / Math.Max(1, system.Thermal.Length + system.Hydro.Length);
        StartPrice = FirstPositive(thermal.MarginalAt(Math.Clamp(shareMW * system.Thermal.Length, thermal.MinMW, thermal.MaxMW)), thermal.MarginalAt(thermal.MaxMW));
        (Start, size) = ([.. system.Budgets.Select(_ => 1.0)], [.. system.Budgets.Select(budget => Math.Abs(budget.High))]);
        foreach (var (j, unit) in system.Hydro.Index())
        {
            var (curve, r) = (unit.Fit.Curve, unit.Reservoir!.Value);
            var mw = Math.Clamp(shareMW, curve.MinMW, curve.MaxMW);
            Start[r] = StartPrice / FirstPositive(system.MarginalUseAt(j, mw), system.MarginalUseAt(j, curve.MaxMW));
            size[r] = Math.Max(size[r], 1e-3 * stepsH.Sum() * system.UseAt(j, mw));
        }

        static double FirstPositive(double first, double second) => first > 0 ? first : second > 0 ? second : 1;
    }

    public double StartPrice { get; }

    public double[] Start { get; }

    /// <summary>The steps taken in all.</summary>
    public int Steps { get; private set; }

    /// <summary>Whether more water in a reservoir would save nothing.</summary>
    public bool IsWorthless(Coordination at, int r) => at.WaterValues[r] <= 2 * Worthless * Start[r];

    /// <summary>Whether some reservoir is short of water at any price.</summary>
    public bool HasDiverged(Coordination at) => at.WaterValues.Index().Any(value => value.Item > Priceless * Start[value.Index]);

    public Coordination Solve(double[] from, PeriodModel[]? models)
    {
        var at = new Coordination(system, from, models, cancellation);
        for (var step = 0; step < MostSteps && !HasDiverged(at); step++)
        {
            var residual = Residual(at);
            int[] free = [.. Enumerable.Range(0, residual.Length).Where(r => size[r] > 0 && !(IsWorthless(at, r) && residual[r] <= 0))];
            if (free.All(r => Math.Abs(residual[r]) <= Tolerance * size[r])) break;
            var next = Search(at, Direction(at, residual, free), models);
            if (next.WaterValues.SequenceEqual(at.WaterValues)) break;
            (at, Steps) = (next, Steps + 1);
        }

        return at;
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private double[] Residual(Coordination at) => [.. at.WaterUsed.Zip(system.Budgets, (used, budget) => used - budget.High)];

    // Solves (H + D)·δ = W − V. The diagonal D = damping·|W − V|/γ moves a plant that is at its limits throughout, and fades as the
    // residual does. A value that would leave its stride is held at the edge, and the rest are solved again.
    private double[] Direction(Coordination at, double[] residual, int[] free)
    {
        var (gamma, sensitivity) = (at.WaterValues, at.Sensitivity());
        for (var damping = 0.01; ; damping *= 10)
        {
            var (step, left) = (new double[gamma.Length], free);
            for (var before = int.MaxValue; left.Length > 0 && left.Length < before;)
            {
                var matrix = Matrix<double>.Build.Dense(left.Length, left.Length, (i, k) => sensitivity[left[i], left[k]] + (i == k ? Damped(left[i]) : 0));
                var held = sensitivity * Vector<double>.Build.Dense(step);
                var solved = matrix.LU().Solve(Vector<double>.Build.Dense(left.Length, i => residual[left[i]] - held[left[i]]));
                var inside = left.Where((r, i) => Room(r).Contains(solved[i])).ToArray();
                foreach (var (i, r) in left.Index())
                {
                    if (inside.Length == left.Length || !Room(r).Contains(solved[i])) step[r] = Room(r).Clamp(solved[i]);
                }

                (before, left) = (left.Length, inside);
            }

            if (Dot(step, residual) > 0) return step;
            if (damping > 1e12) return new double[gamma.Length];

            double Damped(int r) => damping * (Math.Abs(residual[r]) + Tolerance * size[r]) / gamma[r];
        }

        Interval Room(int r) => new Interval(Math.Max(gamma[r] / Stride, Worthless * Start[r]), gamma[r] * Stride) + -gamma[r];
    }

    // The dual's slope along the step falls from a positive value. Take the whole step unless the slope has turned well below zero;
    // then close in on its root, by secant and bisection in turn.
    private Coordination Search(Coordination from, double[] step, PeriodModel[]? models)
    {
        var first = Dot(step, Residual(from));
        (double Length, double Slope) low = (0, first), high = (1, 0);
        var best = from;
        for (var (trial, length) = (0, 1.0); trial < MostTrials; trial++)
        {
            var at = new Coordination(system, [.. from.WaterValues.Zip(step, (gamma, delta) => gamma + length * delta)], models, cancellation);
            var slope = Dot(step, Residual(at));
            if (slope >= -first / 10 && (trial == 0 || slope <= first / 10)) return at;
            if (slope > 0) (low, best) = ((length, slope), at);
            else high = (length, slope);
            length = low.Length + (high.Length - low.Length) * (trial % 2 == 0 ? low.Slope / (low.Slope - high.Slope) : 0.5);
        }

        return best;
    }
}
