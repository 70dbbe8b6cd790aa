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
    private const int MaxSteps = 60;
    private const double FirstRadius = 0.25;

    // As a fraction of the penalty: about a millionth of what the water would earn in a turbine.
    private const double SpillTieBreak = 5e-9;

    /// <param name="problem">The case.</param>
    /// <param name="start">The commitment and a first guess.</param>
    /// <param name="tolerance">A saving too small to pursue, as a fraction of the cost.</param>
    /// <param name="toBeat">Give up once the cost will clearly stay above this.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The audited result if there is one, and the last point reached if there is any.</returns>
    public static (Incumbent? Audited, Dispatch? Last) Run(
        Problem problem,
        Dispatch start,
        double tolerance,
        double toBeat,
        CancellationToken cancellation
    )
    {
        var (centre, radius, merit, penalty) = (
            WithoutDrownedUnits(problem, start),
            FirstRadius,
            double.PositiveInfinity,
            Penalty(problem)
        );
        var (basis, tieBreak) = (default(Basis), SpillPrice(problem));
        for (var step = 0; step < MaxSteps; step++)
        {
            var model = new DispatchModel(problem, centre, radius, penalty);
            model.System.Rivers.DiscourageSpill(tieBreak);
            using var solver = new LpSolver(model.Program, cancellation, basis);
            if (model.System.Solve(solver, lossPrecision: null) is not { } optimum)
            {
                // The start may be farther from the linear limits than the region reaches.
                if (radius > 100)
                    return (null, step == 0 ? null : centre);
                radius *= 8;
                continue;
            }

            (basis, centre) = (solver.Basis(), model.Read(optimum.Columns));
            var mismatch = model.Measure(optimum, centre);
            var (promised, gained) = (merit - optimum.Cost, merit - (optimum.Cost + mismatch.Money));
            merit = optimum.Cost + mismatch.Money;
            var settled = Math.Abs(promised) <= tolerance * model.System.ResolvableScale(optimum);
            if (step >= 2 && mismatch.WorstSlack < 1 && Math.Min(merit, optimum.Cost) - 3 * Math.Abs(promised) > toBeat)
                return (null, centre);

            // A long straight step hides a saving that a shorter one would show.
            if (settled && radius * radius <= 16 * tolerance && (mismatch.Worst < 0.02 || radius < 1e-7))
                return (Audited(problem, model, optimum, centre), centre);
            if (settled && mismatch.WorstSlack > 1 && mismatch.Worst < 1.01 * mismatch.WorstSlack)
                return (null, centre);

            // A step that keeps its promise may be followed by another as long.
            radius *=
                settled ? 0.1
                : step == 0 || step > MaxSteps / 2 || promised < 0 || gained < 0.5 * promised ? 0.35
                : gained > 0.9 * promised && radius < FirstRadius ? 2
                : 0.8;
        }

        return (null, centre);
    }

    /// <summary>A small case can afford to be polished until its prices are exact too.</summary>
    public static double Tolerance(Problem problem, double gap) =>
        Math.Clamp(Math.Min(gap / 200, 4e-12 * problem.Size * problem.Size), 1e-10, 2e-5);

    public static double SpillPrice(Problem problem) => SpillTieBreak * HardPenalty(problem);

    // Their water goes over the spillway instead.
    private static Dispatch WithoutDrownedUnits(Problem problem, Dispatch start)
    {
        var runnable = start with
        {
            Hydro =
            [
                .. problem.Dams.Select(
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
        var (topology, bands) = (problem.Topology, problem.BandsAt.SelectMany(bands => bands));
        var flowPerMW =
            topology.Soft.Length == 0
                ? 0
                : bands.Select(band => band.Flows.High / Math.Max(band.Powers.High, 1)).DefaultIfEmpty().Max();
        return topology
            .Soft.Select(soft =>
                20
                * soft.Key.Kind.Dimension switch
                {
                    Dimension.Power => soft.Source.Penalty.Max(),
                    Dimension.Volume => (soft.Key.IsFinal ? soft.Price[^1] : soft.Price.Sum())
                        * topology.VolumePerFlowHour
                        * flowPerMW,
                    _ => soft.Price.Max() / topology.StepsH.Min() * flowPerMW,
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
        var contracts = problem.Case.FuelContracts.Select((contract, c) => contract.Price * problem.FuelUnit(c));
        var markets = problem.Case.Markets.SelectMany(market => (market.BuyPrice ?? 0).Concat(market.SellPrice ?? 0));
        var water =
            from price in problem.Topology.FutureSlopes.Concat(
                problem.Case.Reservoirs.Select((reservoir, r) => (Reservoir: r, Slope: reservoir.SpillCost.Max()))
            )
            from band in problem.BandsAt[price.Reservoir]
            select price.Slope * problem.Topology.VolumePerFlowHour * band.Flows.High / Math.Max(band.Powers.High, 1);
        return Math.Max(
            20 * (problem.Case.ShortageCost ?? 0),
            200 * fuel.Concat(contracts).Concat(markets).Concat(water).Append(1).Max(Math.Abs)
        );
    }

    private static Incumbent? Audited(Problem problem, DispatchModel model, LpOptimum optimum, Dispatch dispatch)
    {
        double[][] waterValues =
        [
            .. problem.Dams.Select(
                (_, r) => problem.EachPeriod(t => model.System.Rivers.WaterValue(r, t, optimum.Duals))
            ),
        ];
        var schedule = dispatch.ToSchedule(
            problem,
            model.System.Grid.Prices(optimum.Duals, model.System.Losses),
            waterValues
        ) with
        {
            FuelShadowPrices = [.. model.System.Contracts.ShadowPrices(optimum.Duals)],
        };
        var report = Audit.Check(problem.Topology, schedule);
        return report.Passed ? new(dispatch, schedule, report.Costs) : null;
    }
}

/// <summary>A schedule that has passed the audit.</summary>
internal sealed record Incumbent(Dispatch Dispatch, Schedule Schedule, Costs Costs);
