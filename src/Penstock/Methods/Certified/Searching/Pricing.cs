using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Schedules;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// A schedule's marginal values with its commitment fixed: the cost of one more MWh (the locational marginal price),
/// and
/// what one more unit of water or of fuel saves. At a kink the duals of the polish may be anywhere between the slopes
/// on
/// its two sides, so each value is worked out as a one-sided derivative.
/// </summary>
internal sealed class Pricing
{
    // The work allowed for each kind of value. It is enough for every value of a small case.
    private const double MaxWork = 0.25;

    // Any smaller trust region would be lost in the solver's tolerance.
    private const double LeastRadius = 1e-5;

    private readonly Problem problem;
    private readonly SystemModel model;
    private readonly Sensitivity sensitivity;

    private Pricing(Problem problem, SystemModel model, Sensitivity sensitivity)
    {
        this.problem = problem;
        this.model = model;
        this.sensitivity = sensitivity;
    }

    /// <summary>The incumbent's schedule with these values; as it is, if the solver fails.</summary>
    public static Schedule Of(Problem problem, Incumbent incumbent, CancellationToken cancellation)
    {
        var dispatch = MarginalCommitment.Of(problem, incumbent.Dispatch);
        var model = new DispatchModel(
            problem,
            dispatch,
            Math.Max(incumbent.Radius, LeastRadius),
            incumbent.Penalty
        ).System;
        using var solver = new LpSolver(model.Program, cancellation, incumbent.Basis);
        if (model.Solve(solver, lossPrecision: null) is not { } optimum)
            return incumbent.Schedule;
        var basis = solver.Basis();
        model.Grid.MonitorLinesAtTheirLimits(optimum.Columns);
        using var sensitivity = new Sensitivity(model.Program, optimum, basis, cancellation);
        return new Pricing(problem, model, sensitivity).Reprice(incumbent);
    }

    /// <summary>A dispatch with these values for a model's shadow prices. A period without one has NaN.</summary>
    public static Dispatch WithShadowPrices(
        Problem problem,
        Dispatch dispatch,
        List<ShadowPrice> prices,
        double[] values
    )
    {
        var results = new Dictionary<ItemResult, double[]>(dispatch.Others);
        foreach (var alike in prices.Zip(values).GroupBy(entry => entry.First.Output))
        {
            var series = results[alike.Key] = problem.EachPeriod(_ => double.NaN);
            foreach (var (price, value) in alike)
                series[price.Period] = value + 0.0;
        }

        return dispatch with
        {
            Others = results,
        };
    }

    private Schedule Reprice(Incumbent incumbent)
    {
        var schedule = incumbent.Schedule;
        var prices = Prices(schedule);
        var waterValues = Savings([
            .. problem.Sites.Select(site => (model.Rivers.Balance(site.Reservoir, site.Period), 1.0)),
        ]);
        var fuelPrices = Savings([.. model.Contracts.Balances.Select(row => (row, -1.0))]);
        ImmutableArray<double> ByPeriod(double?[] values, int item, ImmutableArray<double> known) =>
            [.. known.Select((value, t) => values[item * problem.Periods + t] ?? value)];
        return schedule with
        {
            Buses = [.. schedule.Buses.Select((bus, b) => bus with { Price = ByPeriod(prices, b, bus.Price) })],
            Reservoirs =
            [
                .. schedule.Reservoirs.Select(
                    (reservoir, r) => reservoir with { WaterValue = ByPeriod(waterValues, r, reservoir.WaterValue) }
                ),
            ],
            Items = schedule.Items.IsEmpty
                ? []
                : WithShadowPrices(problem, incumbent.Dispatch, model.Model.ShadowPrices, ShadowPrices())
                    .ToSchedule(problem)
                    .Items,
            FuelShadowPrices = [.. schedule.FuelShadowPrices.Select((known, c) => fuelPrices[c] ?? known)],
        };
    }

    // By bus and then period. More demand can always go unserved at the shortage cost.
    private double?[] Prices(Schedule schedule)
    {
        var shifts = model.Grid.DemandShifts(model.Losses, sensitivity.Binds);
        var shortageCost = problem.Case.ShortageCost;
        var costs = shortageCost is null ? Slopes(shifts) : sensitivity.Derivatives(shifts, MaxWork);
        var prices = new double?[schedule.Buses.Length * problem.Periods];
        for (var k = 0; k < prices.Length; k++)
        {
            var hasSupplier = shifts[k][0].Row.Index >= 0;
            var price = hasSupplier ? costs[k] / problem.IndexedCase.StepsH[k % problem.Periods] + 0.0 : null;
            prices[k] = price <= shortageCost || shortageCost is null ? price : shortageCost;
        }

        return prices;
    }

    // What easing each limit saves. That of a side which does not bind is nothing.
    private double[] ShadowPrices()
    {
        var prices = model.Model.ShadowPrices;
        var lowered = sensitivity.Derivatives(prices.ConvertAll(price => new[] { (price.Lower, -1.0) }), MaxWork);
        var raised = sensitivity.Derivatives(prices.ConvertAll(price => new[] { (price.Upper, 1.0) }), MaxWork);
        return [.. prices.Select((price, k) => Math.Max(0, -Math.Min(lowered[k] ?? 0, raised[k] ?? 0)) / price.Per)];
    }

    private double?[] Savings((Row Row, double Amount)[] gifts) =>
        Array.ConvertAll(Slopes(Array.ConvertAll(gifts, gift => new[] { gift })), slope => 0 - slope);

    // The slope on the far side of each shift. Where the schedule cannot go that way, the slope on the near side.
    private double?[] Slopes((Row Row, double Amount)[][] shifts)
    {
        var slopes = sensitivity.Derivatives(shifts, MaxWork);
        int[] blocked = [.. Enumerable.Range(0, slopes.Length).Where(k => slopes[k] is null)];
        var reversed = Array.ConvertAll(blocked, k => Array.ConvertAll(shifts[k], part => (part.Row, -part.Amount)));
        foreach (var (k, slope) in blocked.Zip(sensitivity.Derivatives(reversed, MaxWork)))
            slopes[k] = -slope;
        return slopes;
    }
}
