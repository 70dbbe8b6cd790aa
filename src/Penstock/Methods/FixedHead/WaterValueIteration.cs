using Penstock.Methods.EquivalentThermal;
using Penstock.Numerics;
using Penstock.Numerics.Optimisation;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// Newton's method on W(γ) = V. The residual W − V is the gradient of the dual function, which is concave, so a step
/// is safeguarded by stopping near the dual's maximum along it. A reservoir with water to spare has its water value
/// held just above zero.
/// </summary>
internal sealed class WaterValueIteration
{
    private const double Tolerance = 1e-10;
    private const double Damping = 0.01;
    private const int MaxSteps = 200;
    private const int MaxTrials = 60;

    // One step changes a water value by this factor at most.
    private const double MaxStepFactor = 10;

    // As multiples of the starting water value: below the first it counts as zero, and above the second the iteration
    // has diverged, since the budget is too small for the demand.
    private const double ZeroValueRatio = 1e-12;
    private const double DivergenceRatio = 1e8;

    // A residual is judged against the budget or, for one near zero, against this share of a typical use of water.
    private const double MinBudgetShare = 1e-3;

    private readonly FixedHeadSystem system;
    private readonly CancellationToken cancellation;
    private readonly double[] size;

    public WaterValueIteration(FixedHeadSystem system, CancellationToken cancellation)
    {
        this.system = system;
        this.cancellation = cancellation;

        // Steps 1 and 2 of the paper: all units share the mean demand equally, λ is the thermal marginal cost there,
        // and γ = λ/q′.
        var stepsH = system.IndexedCase.StepsH;
        var thermal = new MeritOrder([
            .. system.Sources.Skip(system.Hydro.Length).Select(source => source.Curve),
        ]).Total;
        var shareMW =
            stepsH.Zip(system.DemandMW, (stepH, mw) => stepH * mw).Sum()
            / stepsH.Sum()
            / Math.Max(1, system.Thermal.Length + system.Hydro.Length);
        StartPrice = FirstPositive(
            thermal.MarginalAt(Math.Clamp(shareMW * system.Thermal.Length, thermal.MinMW, thermal.MaxMW)),
            thermal.MarginalAt(thermal.MaxMW)
        );
        Start = [.. system.Budgets.Select(_ => 1.0)];
        size = [.. system.Budgets.Select(budget => Math.Abs(budget.High))];
        foreach (var (j, unit) in system.Hydro.Index())
        {
            var curve = unit.Fit.Curve;
            var r = unit.Reservoir!.Value;
            var mw = Math.Clamp(shareMW, curve.MinMW, curve.MaxMW);
            Start[r] = StartPrice / FirstPositive(system.MarginalUseAt(j, mw), system.MarginalUseAt(j, curve.MaxMW));
            size[r] = Math.Max(size[r], MinBudgetShare * stepsH.Sum() * system.UseAt(j, mw));
        }

        static double FirstPositive(double first, double second) =>
            first > 0 ? first
            : second > 0 ? second
            : 1;
    }

    public double StartPrice { get; }

    public double[] Start { get; }

    /// <summary>The steps taken in all.</summary>
    public int Steps { get; private set; }

    /// <summary>Whether more water in a reservoir would save nothing.</summary>
    public bool HasZeroWaterValue(Coordination at, int r) => at.WaterValues[r] <= 2 * ZeroValueRatio * Start[r];

    /// <summary>Whether some reservoir is short of water at any price.</summary>
    public bool HasDiverged(Coordination at) =>
        at.WaterValues.Index().Any(value => value.Item > DivergenceRatio * Start[value.Index]);

    public Coordination Solve(double[] from, PeriodModel[]? models)
    {
        var at = new Coordination(system, from, models, cancellation);
        for (var step = 0; step < MaxSteps && !HasDiverged(at); step++)
        {
            var residual = Residual(at);
            if (
                residual
                    .Index()
                    .All(r => (HasZeroWaterValue(at, r.Index) ? r.Item : Math.Abs(r.Item)) <= Tolerance * size[r.Index])
            )
                break;
            var next = LineSearch(at, Direction(at, residual), models);
            if (next.WaterValues.SequenceEqual(at.WaterValues))
                break;
            at = next;
            Steps++;
        }

        return at;
    }

    private double[] Residual(Coordination at) =>
        [.. at.WaterUsed.Zip(system.Budgets, (used, budget) => used - budget.High)];

    // The damped Newton step (H + D)·δ = W − V, within the limits on a step. H is singular if a plant is at its limits
    // in every period. The diagonal D then still gives a step, and it vanishes with the residual.
    private double[] Direction(Coordination at, double[] residual)
    {
        var gamma = at.WaterValues;
        var matrix = at.Sensitivity();
        for (var r = 0; r < gamma.Length; r++)
            matrix[r, r] += Damping * (Math.Abs(residual[r]) + Tolerance * (size[r] > 0 ? size[r] : 1)) / gamma[r];
        return BoxQuadratic.Minimise(
            matrix,
            residual,
            [
                .. gamma.Select(
                    (value, r) =>
                        new Interval(
                            Math.Clamp(ZeroValueRatio * Start[r], value / MaxStepFactor, value),
                            value * MaxStepFactor
                        ) + -value
                ),
            ]
        );
    }

    // The dual's slope along the step falls from a positive value. Take the whole step unless the slope has turned well
    // below zero; then close in on its root, by secant and bisection in turn.
    private Coordination LineSearch(Coordination from, double[] step, PeriodModel[]? models)
    {
        var first = Dense.Dot(step, Residual(from));
        (double Length, double Slope) low = (0, first),
            high = (1, 0);
        var best = from;
        for (var (trial, length) = (0, 1.0); trial < MaxTrials; trial++)
        {
            var at = new Coordination(
                system,
                [.. from.WaterValues.Zip(step, (gamma, delta) => gamma + length * delta)],
                models,
                cancellation
            );
            var slope = Dense.Dot(step, Residual(at));
            if (slope >= -first / 10 && (trial == 0 || slope <= first / 10))
                return at;
            if (slope > 0)
                (low, best) = ((length, slope), at);
            else
                high = (length, slope);
            length =
                low.Length + (high.Length - low.Length) * (trial % 2 == 0 ? low.Slope / (low.Slope - high.Slope) : 0.5);
        }

        return best;
    }
}
