using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Schedules;
using Penstock.Solvers;
using Shift = (Penstock.Solvers.Row Row, double Amount)[];

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// A schedule's marginal values with its commitment fixed: the cost of one more MWh (the locational marginal price),
/// and what one more unit of water or of fuel saves. At a kink the duals of the polish may be anywhere between the
/// slopes on its two sides, so each value is worked out as a one-sided derivative.
/// </summary>
/// <param name="problem">The case.</param>
/// <param name="commitments">The dispatch at each <see cref="MarginalCommitment"/>. The cheapest slope counts.</param>
internal sealed class Pricing(Problem problem, List<(SystemModel Model, Sensitivity Sensitivity)> commitments)
{
    // The work allowed for each kind of value. It is enough for every value of a small case.
    private const double MaxWork = 0.25;

    // Any smaller trust region would be lost in the solver's tolerance.
    private const double LeastRadius = 1e-5;

    // As a share of the cost. A commitment that is dearer by more than this has moved away from the schedule.
    private const double SameCost = 1e-7;

    /// <summary>The incumbent's schedule with these values; as it is, if the solver fails.</summary>
    public static Schedule Of(Problem problem, Incumbent incumbent, CancellationToken cancellation)
    {
        if (incumbent.Basis is null && problem.IsLarge && problem.PolishesByBarrier)
            return ByBarrier(problem, incumbent, cancellation);

        List<(SystemModel Model, Sensitivity Sensitivity)> commitments = [];
        try
        {
            var radius = Math.Max(incumbent.Radius, LeastRadius);
            var mostCost = double.PositiveInfinity;
            foreach (var dispatch in MarginalCommitment.Of(problem, incumbent.Dispatch))
            {
                var model = new DispatchModel(problem, dispatch, radius, incumbent.Penalty).System;
                using var solver = new LpSolver(model.Program, cancellation, incumbent.Basis);
                if (model.Solve(solver, lossPrecision: null) is not { } optimum || optimum.Cost > mostCost)
                    continue;
                mostCost = optimum.Cost + SameCost * model.GapScale(optimum);
                var basis = solver.Basis();
                model.Grid.MonitorLinesAtTheirLimits(optimum.Columns);
                commitments.Add((model, new(model.Program, optimum, basis, cancellation)));
            }

            return commitments.Count == 0 ? incumbent.Schedule : new Pricing(problem, commitments).Reprice(incumbent);
        }
        finally
        {
            commitments.ForEach(commitment => commitment.Sensitivity.Dispose());
        }
    }

    /// <summary>A dispatch as a schedule, with a model's duals for its marginal values.</summary>
    public static Schedule ByDuals(Problem problem, SystemModel model, double[] duals, Dispatch dispatch)
    {
        double[][] waterValues =
        [
            .. problem.HeadFunctions.Select((_, r) => problem.EachPeriod(t => model.Rivers.WaterValue(r, t, duals))),
        ];
        var shadowPrices = model.Model.ShadowPrices;
        var priced = WithShadowPrices(
            problem,
            dispatch,
            shadowPrices,
            [.. shadowPrices.Select(price => price.At(duals))]
        );
        return priced.ToSchedule(problem, model.Grid.Prices(duals, model.Losses), waterValues) with
        {
            FuelShadowPrices = [.. model.Contracts.ShadowPrices(duals)],
        };
    }

    // A basis of so large a program would take longer than the whole search. The values stay between the two slopes.
    private static Schedule ByBarrier(Problem problem, Incumbent incumbent, CancellationToken cancellation)
    {
        var dispatch = MarginalCommitment.Of(problem, incumbent.Dispatch)[0];
        if (dispatch.Fingerprint() == incumbent.Dispatch.Fingerprint())
            return incumbent.Schedule;

        var model = new DispatchModel(problem, dispatch, Math.Max(incumbent.Radius, LeastRadius), incumbent.Penalty);
        return
            new PolishSolvers(problem, incumbent.Needed, new(), cancellation).Solve(
                model,
                10 * SameCost,
                mayBeLast: true
            )
                is { } optimum
            ? ByDuals(problem, model.System, optimum.Duals, incumbent.Dispatch)
            : incumbent.Schedule;
    }

    // A dispatch with these values for a model's shadow prices. A period without one has NaN.
    private static Dispatch WithShadowPrices(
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
        var waterValues = Savings(model =>
            problem.Sites.Select(site => (model.Rivers.Balance(site.Reservoir, site.Period), 1.0))
        );
        var fuelPrices = Savings(model => model.Contracts.Balances.Select(row => (row, -1.0)));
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
                : WithShadowPrices(problem, incumbent.Dispatch, commitments[0].Model.Model.ShadowPrices, ShadowPrices())
                    .ToSchedule(problem)
                    .Items,
            FuelShadowPrices = [.. schedule.FuelShadowPrices.Select((known, c) => fuelPrices[c] ?? known)],
        };
    }

    // By bus and then period. More demand can always go unserved at the shortage cost.
    private double?[] Prices(Schedule schedule)
    {
        var demands = commitments.ToDictionary(
            commitment => commitment.Model,
            commitment => commitment.Model.Grid.DemandShifts(commitment.Model.Losses, commitment.Sensitivity.Binds)
        );
        var shortageCost = problem.Case.ShortageCost;
        var costs = shortageCost is null ? Slopes(model => demands[model]) : LeastDerivatives(model => demands[model]);
        var prices = new double?[schedule.Buses.Length * problem.Periods];
        for (var k = 0; k < prices.Length; k++)
        {
            var hasSupplier = demands.Values.Any(shifts => shifts[k][0].Row.Index >= 0);
            var price = hasSupplier ? costs[k] / problem.IndexedCase.StepsH[k % problem.Periods] + 0.0 : null;
            prices[k] = price <= shortageCost || shortageCost is null ? price : shortageCost;
        }

        return prices;
    }

    // What easing each limit saves. That of a side which does not bind is nothing.
    private double[] ShadowPrices()
    {
        var prices = commitments[0].Model.Model.ShadowPrices;
        var lowered = LeastDerivatives(model => Each(model.Model.ShadowPrices.Select(price => (price.Lower, -1.0))));
        var raised = LeastDerivatives(model => Each(model.Model.ShadowPrices.Select(price => (price.Upper, 1.0))));
        return [.. prices.Select((price, k) => Math.Max(0, -Math.Min(lowered[k] ?? 0, raised[k] ?? 0)) / price.Per)];
    }

    private static Shift[] Each(IEnumerable<(Row Row, double Amount)> parts) =>
        [.. parts.Select(part => new[] { part })];

    private double?[] Savings(Func<SystemModel, IEnumerable<(Row Row, double Amount)>> gifts) =>
        Array.ConvertAll(Slopes(model => Each(gifts(model))), slope => 0 - slope);

    // The slope on the far side of each shift. Where the schedule cannot go that way, the slope on the near side.
    private double?[] Slopes(Func<SystemModel, Shift[]> shiftsOf)
    {
        var slopes = LeastDerivatives(shiftsOf);
        int[] blocked = [.. Enumerable.Range(0, slopes.Length).Where(k => slopes[k] is null)];
        Shift[] Reversed(Shift[] shifts) =>
            Array.ConvertAll(blocked, k => Array.ConvertAll(shifts[k], part => (part.Row, -part.Amount)));
        foreach (var (k, slope) in blocked.Zip(LeastDerivatives(model => Reversed(shiftsOf(model)))))
            slopes[k] = -slope;
        return slopes;
    }

    // Null where no commitment can follow the shift. One without the row has nothing to say about it.
    private double?[] LeastDerivatives(Func<SystemModel, Shift[]> shiftsOf)
    {
        var all = commitments.ConvertAll(commitment =>
        {
            var shifts = shiftsOf(commitment.Model);
            var slopes = commitment.Sensitivity.Derivatives(shifts, MaxWork);
            return (Slopes: slopes, HasRow: Array.ConvertAll(shifts, shift => shift[0].Row.Index >= 0));
        });
        return
        [
            .. all[0]
                .Slopes.Select(
                    (first, k) =>
                        all.Exists(one => one.HasRow[k])
                            ? all.Where(one => one.HasRow[k]).Min(one => one.Slopes[k])
                            : first
                ),
        ];
    }
}
