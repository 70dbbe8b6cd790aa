using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Schedules;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// Carries a commitment to its cheapest nearby dispatch on the true physics, by linear programs in a shrinking trust
/// region.
/// </summary>
internal static class Polish
{
    /// <summary>By how much the penalty is raised when it does not bring a commitment back to the physics.</summary>
    public const double PenaltyRaise = 50;

    private const int MaxPenaltyRaises = 2;
    private const int MaxSteps = 60;

    // The barrier's region shrinks in long strides, but must stay wide enough to mend what the last step has missed:
    // by this much for a miss of the audit's tolerance. If it proves too narrow, it is widened at once.
    private const double RadiusPerMiss = 3e-5;

    // As a share of the audit's tolerance.
    private const double NoSlack = 0.02;
    private const double FirstRadius = 0.25;

    /// <param name="problem">The case.</param>
    /// <param name="start">The commitment and a first guess.</param>
    /// <param name="tolerance">A saving too small to pursue, as a fraction of the cost.</param>
    /// <param name="toBeat">Give up once the cost will clearly stay above this.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="meter">Counts it.</param>
    /// <param name="needed">The lazy columns that a model with about the same prices needed.</param>
    public static Polished Run(
        Problem problem,
        Dispatch start,
        double tolerance,
        double toBeat,
        CancellationToken cancellation,
        WorkMeter? meter = null,
        NeededParts? needed = null
    )
    {
        var centre = WithoutDrownedUnits(problem, start);
        // Each of the barrier's programs is dear, and from a smaller first step the misses die away one program sooner.
        var firstRadius = problem.PolishesByBarrier ? FirstRadius / 2 : FirstRadius;
        var radius = firstRadius;
        var merit = double.PositiveInfinity;
        var penalty = Penalty(problem);
        var solvers = new PolishSolvers(problem, needed, meter ?? new(), cancellation);
        var raises = 0;
        var wasFeasible = true;
        HashSet<(int, int, int)>? wasting = null;
        for (var step = 0; step < MaxSteps; step++)
        {
            var model = new DispatchModel(problem, centre, radius, penalty, wasting: wasting);
            var tieBreak = model.System.Rivers.DiscourageSpill();
            if (
                solvers.Solve(model, tolerance, mayBeLast: step > 0 || problem.IsLinearOnceCommitted) is not { } optimum
            )
            {
                // The start may be farther from the linear limits than the region reaches.
                if (radius > 100 || model.Program.IsContradictory)
                    return new(null, step == 0 ? null : centre);
                radius *= 8;
                continue;
            }

            centre = model.Read(optimum.Columns);
            wasting = model.Wasting(optimum);
            var mismatch = model.Measure(optimum, centre);
            var promised = merit - optimum.Cost;
            var gained = merit - (optimum.Cost + mismatch.Money);
            merit = optimum.Cost + mismatch.Money;
            var settled = Math.Abs(promised) <= tolerance * model.System.ResolvableScale(optimum);
            // Where each step takes seconds, the first schedule does not wait for the last saving.
            settled |= problem.PolishesByBarrier && double.IsInfinity(toBeat) && step > 0 && mismatch.WorstSlack < 1;
            if (problem.IsLinearOnceCommitted)
                return new(mismatch.Worst > 1 ? null : Audited(problem, model, optimum, centre, solvers), centre);

            var trueCost = Math.Min(merit, optimum.Cost) - tieBreak.At(optimum.Columns);
            if (step >= 2 && mismatch.WorstSlack < 1 && trueCost - 3 * Math.Abs(promised) > toBeat)
                return new(null, centre) { IsTooDear = true };

            // A long straight step hides a saving that a shorter one would show.
            if (
                settled
                && radius * radius <= 16 * tolerance
                && (mismatch.Worst < (problem.PolishesByBarrier ? 0.5 : 0.02) || radius < 1e-7)
            )
                return new(mismatch.Worst > 1 ? null : Audited(problem, model, optimum, centre, solvers), centre);
            // A slack within the audit's tolerance would pass, but what it saves is not the case's to save.
            var mayRaise = raises < (problem.IsLarge ? 0 : MaxPenaltyRaises);
            if (
                settled
                && mismatch.WorstSlack > (mayRaise ? NoSlack : 1)
                && mismatch.Worst < 1.01 * mismatch.WorstSlack
            )
            {
                raises++;
                if (!mayRaise)
                    return new(null, centre) { SlackPeriods = mismatch.SlackPeriods };

                // A MW can cost far more than any price says, as when only a whole lake's level can make it.
                penalty *= PenaltyRaise;
                radius = firstRadius;
                merit = double.PositiveInfinity;
                step = -1;
                continue;
            }

            var kept = step == 0 || step > MaxSteps / 2 || promised < 0 ? 0 : gained / promised;
            var isFeasible = mismatch.WorstSlack <= 1;

            if (!problem.PolishesByBarrier)
                radius *= settled ? 0.1 : RadiusFactor(radius, kept, isFeasible);
            else if (isFeasible && (settled || !wasFeasible))
                radius = Math.Clamp(RadiusPerMiss * mismatch.Worst, 0.05 * radius, 0.35 * radius);
            else if (!isFeasible && (wasFeasible || step == 0))
                radius *=
                    step == 0 ? 1
                    : radius < firstRadius / 4 ? 3
                    : 0.8;
            else
                radius *= RadiusFactor(radius, kept, isFeasible);
            wasFeasible = isFeasible;
        }

        return new(null, centre);
    }

    /// <summary>A small case can afford to be polished until its prices are exact too.</summary>
    public static double Tolerance(Problem problem, double gap) =>
        problem.PolishesByBarrier
            ? Math.Clamp(gap / 10, 1e-7, 5e-4)
            : Math.Clamp(Math.Min(gap / 200, 4e-12 * problem.Size * problem.Size), 1e-10, 2e-5);

    // From the share of its promise that a step kept. While the model needs slack, the way back to the physics may be
    // long,
    // so any fair step is followed by a longer one.
    private static double RadiusFactor(double radius, double kept, bool isFeasible)
    {
        var (poor, good) = isFeasible ? (0.5, 0.9) : (0.2, 0.5);
        return kept < poor ? 0.35
            : kept > good && radius < FirstRadius ? 2
            : 0.8;
    }

    // Their water goes over the spillway instead.
    private static Dispatch WithoutDrownedUnits(Problem problem, Dispatch start)
    {
        var runnable = start with
        {
            Hydro =
            [
                .. problem.HeadFunctions.Select(
                    (_, r) =>
                        problem.EachPeriod(t =>
                            start.Hydro[r][t].Any(loading => problem.MustRun(loading.Band.Turbine, t))
                                ? start.Hydro[r][t]
                                : start.Runnable(problem, r, t)
                        )
                ),
            ],
        };
        return runnable with
        {
            Spill =
            [
                .. start.Spill.Select(
                    (spill, r) => problem.EachPeriod(t => spill[t] + start.Turbined(r, t) - runnable.Turbined(r, t))
                ),
            ],
        };
    }

    /// <summary>Far above what a MWh can cost or save, soft limits included.</summary>
    public static double Penalty(Problem problem)
    {
        var indexedCase = problem.IndexedCase;
        var flowPerMW = problem.Turbines.Select(problem.Scaling.FlowPerMW).DefaultIfEmpty().Max();
        return indexedCase
            .Soft.Select(soft =>
                20
                * soft.Key.Kind.Dimension switch
                {
                    Dimension.Power or Dimension.Own or Dimension.OwnPerHour => soft.Source.Penalty.Max(),
                    Dimension.Energy => soft.Price.Sum(),
                    Dimension.Volume => (soft.Key.IsFinal ? soft.Price[^1] : soft.Price.Sum())
                        * indexedCase.VolumePerFlowHour
                        * flowPerMW,
                    _ => soft.Price.Max() / indexedCase.StepsH.Min() * flowPerMW,
                }
            )
            .Append(HardPenalty(problem))
            .Max();
    }

    // Far above what a MWh costs from any fuel, any stored or spilled water, any market, or unserved.
    private static double HardPenalty(Problem problem)
    {
        var fuel = problem
            .Fuels.SelectMany(fuel => fuel.Stretches)
            .SelectMany(curve => curve.Domain.Steps(1).Select(curve.SlopeAt));
        var contracts = problem.Case.FuelContracts.Select((contract, c) => contract.Price * problem.FuelPerMWh(c));
        var markets = problem.Case.Markets.SelectMany(market => (market.BuyPrice ?? 0).Concat(market.SellPrice ?? 0));
        var water =
            from price in problem.IndexedCase.FutureSlopes.Concat(
                problem.Case.Reservoirs.Select((reservoir, r) => (Reservoir: r, Slope: reservoir.SpillCost.Max()))
            )
            from turbine in problem.TurbinesAt[price.Reservoir]
            select price.Slope * problem.IndexedCase.VolumePerFlowHour * problem.Scaling.FlowPerMW(turbine);
        return Math.Max(
            20 * (problem.Case.ShortageCost ?? 0),
            200
                * fuel.Concat(contracts)
                    .Concat(markets)
                    .Concat(water)
                    .Append(problem.Scaling.TypicalPrice)
                    .Max(Math.Abs)
        );
    }

    private static Incumbent? Audited(
        Problem problem,
        DispatchModel model,
        LpOptimum optimum,
        Dispatch dispatch,
        PolishSolvers solvers
    )
    {
        var schedule = Pricing.ByDuals(problem, model.System, optimum.Duals, dispatch);
        var report = Audit.Check(problem.IndexedCase, schedule);
        return report.Passed
            ? new(problem, dispatch, schedule, report.Costs, model.Radius, model.Penalty, solvers.Basis)
            {
                Needed = solvers.Needed,
            }
            : null;
    }
}

/// <param name="Audited">The result, if there is one.</param>
/// <param name="Last">The last point reached, if there is any.</param>
internal sealed record Polished(Incumbent? Audited, Dispatch? Last)
{
    /// <summary>Whether the polish was given up because it could not win, rather than failed.</summary>
    public bool IsTooDear { get; init; }

    /// <summary>The periods in which it settled off the physics.</summary>
    public IReadOnlyCollection<int> SlackPeriods { get; init; } = [];
}

/// <summary>
/// A schedule that has passed the audit, with the trust region, the penalty and the basis at which its polish ended.
/// </summary>
internal sealed record Incumbent(
    Problem Problem,
    Dispatch Dispatch,
    Schedule Schedule,
    Costs Costs,
    double Radius,
    double Penalty,
    Basis? Basis
)
{
    /// <summary>The lazy columns of its polish, if the barrier method did that.</summary>
    public NeededParts? Needed { get; init; }

    public Schedule Priced(CancellationToken cancellation) => Pricing.Of(Problem, this, cancellation);

    public BestKnown Into(BestKnown bestKnown) =>
        bestKnown with
        {
            Schedule = Schedule,
            Costs = Costs,
            Pricing = Priced,
        };
}
