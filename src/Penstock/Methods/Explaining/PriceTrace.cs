using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Searching;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// Solves the polish's linear program around a schedule with a little more demand, and with twice that. The difference
/// is what moves, beyond any kink at the schedule itself, and the duals tell which limits bind.
/// </summary>
internal sealed class PriceTrace(Problem problem, int bus, int period, CancellationToken cancellation)
{
    // The step is small beside the trust region, so that the region does not steer it, and large beside the solver's
    // tolerance.
    private const double Radius = 0.005;
    private const double Step = 0.004;

    // As shares of the MW asked, and of its price.
    private const double LeastMove = 1e-3;
    private const double LargeMove = 0.05;
    private const double LeastShadowPrice = 1e-3;

    private Case Case => problem.Case;

    private double StepMW => Step * problem.Scaling.SystemMW;

    // About the flow and the volume of a MW.
    private double FlowPerMW =>
        problem.Turbines.Select(problem.Scaling.FlowPerMW).Where(flow => flow > 0).DefaultIfEmpty(1).Min();

    private double VolumePerMWh => FlowPerMW * problem.IndexedCase.VolumePerFlowHour;

    private double[] StepsH => problem.IndexedCase.StepsH;

    public PriceExplanation Of(Schedule schedule, Costs costs)
    {
        var centre = WarmStart.From(problem, schedule);
        var polished = Polish
            .Run(problem, centre, Polish.Tolerance(problem, gap: 1e-4), double.PositiveInfinity, cancellation)
            .Audited;
        var saving = costs.Total - polished?.Costs.Total is { } gain && gain > 1e-4 * costs.GapScale ? gain : 0;
        var traces = MarginalCommitment.Of(problem, polished?.Dispatch ?? centre).Select(Trace);
        return traces.MinBy(trace => trace.Price ?? double.PositiveInfinity)! with { Saving = saving };
    }

    private PriceExplanation Trace(Dispatch centre)
    {
        var limitDuals = new LimitDuals();
        var model = new DispatchModel(
            problem,
            centre,
            Radius,
            Polish.Penalty(problem),
            (bus, period),
            duals: limitDuals
        );
        model.System.Rivers.DiscourageSpill();
        using var solver = new LpSolver(model.Program, cancellation);
        LpOptimum? With(double extraMW)
        {
            solver.Limit(
                model.ExtraMW.Terms[0].Column,
                1 / model.ExtraMW.Terms[0].Weight * new Interval(extraMW, extraMW)
            );
            return model.System.Solve(solver, lossPrecision: null);
        }

        if (With(StepMW) is not { } near || With(2 * StepMW) is not { } far)
            return new();
        var before = model.Read(near.Columns);
        var after = model.Read(far.Columns);

        // The model counts the further demand against the shortage.
        before.ShortageMW[bus][period] = before.ShortageMW[bus][period] + StepMW;
        after.ShortageMW[bus][period] = after.ShortageMW[bus][period] + 2 * StepMW;
        double Change(Linear quantity) => (quantity.At(far.Columns) - quantity.At(near.Columns)) / StepMW;
        List<PriceMove> moves =
        [
            .. Power(model, before, after, far.Duals),
            .. Items(model, Change),
            .. Water(model, Change, far.Duals),
            .. Penalties(limitDuals, Change),
        ];

        // What the moves do not account for is power that the physics does not give.
        var price = moves.Sum(move => move.Cost);
        var charged =
            model.Program.Cost.Select((cost, j) => cost * (far.Columns[j] - near.Columns[j])).Sum()
            / StepMW
            / StepsH[period];
        if (model.Measure(far, after).WorstSlack > 0.1 && charged - price > 0.1 * (1 + Math.Abs(price)))
            return new();

        moves.RemoveAll(move =>
            Math.Abs(move.Change) < LeastMove * SizeOf(move.Unit) && Math.Abs(move.Cost) <= 1e-6 * Math.Abs(price)
        );
        var limits = limitDuals
            .ShadowPrices(model.Program, far)
            .Select(limit =>
                (Limit: limit.Key, Price: limit.Value, Worth: limit.Value * SizeOf(limit.Key.Kind.UnitIn(Case)))
            );
        var periods = moves
            .Where(move => move.Unit == "MW" && Math.Abs(move.Change) >= LargeMove)
            .Select(move => move.Period)
            .Append(period)
            .ToHashSet();
        var rivers = MovedReservoirs(model, Change);
        return new()
        {
            Price = price,
            Moves = [.. moves.OrderBy(move => move.Period).ThenByDescending(move => Math.Abs(move.Cost))],
            Limits =
            [
                .. from limit in limits
                let place = limit.Limit.PlaceIn(Case).Problem("")
                where
                    limit.Worth > LeastShadowPrice * (0.1 + Math.Abs(price)) * StepsH[period]
                    && Concerns(limit.Limit, place.Component, periods, rivers, moves)
                orderby limit.Worth descending
                select new BindingLimit(
                    place.Component,
                    place.Item,
                    place.Field!,
                    limit.Limit.Period,
                    limit.Price,
                    limit.Limit.Kind.UnitIn(Case)
                ),
            ],
        };
    }

    // About what a MW is in this unit.
    private double SizeOf(string unit) =>
        unit == Case.Units.Volume ? VolumePerMWh
        : unit.StartsWith(Case.Units.Flow, StringComparison.Ordinal) ? FlowPerMW
        : 1;

    // A ramp down into a later period holds a unit back as much as one up into this.
    private bool Concerns(
        Limit limit,
        string? component,
        HashSet<int> periods,
        HashSet<int> reservoirs,
        List<PriceMove> moves
    ) =>
        component switch
        {
            "reservoirs" => reservoirs.Contains(limit.Item)
                || (limit.Period == period && limit.Kind.Dimension != Dimension.Volume),
            "waterways" => reservoirs.Contains(problem.IndexedCase.ReservoirAt(Case.Waterways[limit.Item].From)),
            "constraints" when Case.Constraints[limit.Item].Over != ConstraintWindow.Period => Case.Constraints[
                    limit.Item
                ]
                .Terms.Any(term => moves.Exists(move => move.Item == term.Item)),
            "fuel_contracts" => moves.Exists(move =>
                Case.ThermalUnits.Any(unit =>
                    unit.Name == move.Item && unit.Fuel?.Contract == Case.FuelContracts[limit.Item].Name
                )
            ),
            _ when limit.Kind == Kinds.BudgetUsed || limit.Kind == Kinds.BudgetNotExceeded => reservoirs.Contains(
                limit.Item
            ),
            _ => periods.Contains(limit.Period)
                || (limit.Kind.Dimension == Dimension.PowerPerHour && periods.Contains(limit.Period - 1)),
        };

    private HashSet<int> MovedReservoirs(DispatchModel model, Func<Linear, double> change) =>
        [
            .. problem
                .Sites.Where(site =>
                    Math.Abs(change(model.System.Rivers.Volume[site.Reservoir][site.Period])) > LargeMove * VolumePerMWh
                    || Math.Abs(change(model.System.Rivers.Release[site.Reservoir][site.Period]))
                        > LargeMove * FlowPerMW
                )
                .Select(site => site.Reservoir),
        ];

    private PriceMove Move(
        string? component,
        string? item,
        string quantity,
        int t,
        double change,
        string unit,
        double marginalCost,
        double hours
    ) =>
        new()
        {
            Component = component,
            Item = item,
            Quantity = quantity,
            Period = t,
            Change = change,
            Unit = unit,
            MarginalCost = marginalCost + 0.0,
            Cost = change * marginalCost * hours / StepsH[period] + 0.0,
        };

    private IEnumerable<PriceMove> Power(DispatchModel model, Dispatch before, Dispatch after, double[] duals)
    {
        var fuelPrices = model.System.Contracts.ShadowPrices(duals);
        for (var t = 0; t < problem.Periods; t++)
        {
            PriceMove Of(
                string component,
                string item,
                string quantity,
                Func<Dispatch, double> mw,
                Func<double, double> marginalCost
            ) =>
                Move(
                    component,
                    item,
                    quantity,
                    t,
                    (mw(after) - mw(before)) / StepMW,
                    "MW",
                    marginalCost((mw(after) + mw(before)) / 2),
                    StepsH[t]
                );

            foreach (var (i, fuel) in problem.Fuels.Index().Where(fuel => after.ThermalOn[fuel.Index][t]))
                yield return Of(
                    "thermal_units",
                    fuel.Unit.Name,
                    "power",
                    at => at.ThermalMW[i][t],
                    mw =>
                        fuel.StretchAt(mw).SlopeAt(mw)
                        + (fuel.Burn is { } burn ? fuelPrices[problem.ContractOf[i]] * burn.SlopeAt(mw) : 0)
                );
            foreach (var (k, unit) in Case.Renewables.Index())
                yield return Of("renewables", unit.Name, "power", at => at.RenewableMW[k][t], _ => 0);
            foreach (var (m, market) in Case.Markets.Index())
                yield return Of(
                    "markets",
                    market.Name,
                    "purchase",
                    at => at.TradeMW[m][t],
                    mw => mw > 0 ? market.PricesAt(t).Buy : market.PricesAt(t).Sell
                );
            foreach (var (b, node) in Case.Buses.Index())
                yield return Of("buses", node.Name, "shortage", at => at.ShortageMW[b][t], _ => Case.ShortageCost ?? 0);
            foreach (var (p, plant) in Case.HydroPlants.Index())
            {
                var r = problem.IndexedCase.ReservoirAt(plant.Reservoir);
                double Sum(Dispatch at, Func<Loading, double> each) =>
                    at.Hydro[r][t]
                        .Where(loading => loading.Band.Turbine.Plant == p)
                        .Sum(loading => loading.Count * each(loading));
                var move = Of("hydro_plants", plant.Name, "power", at => Sum(at, loading => loading.PowerMW), _ => 0);
                var flow = (Sum(after, loading => loading.Flow) - Sum(before, loading => loading.Flow)) / StepMW;
                yield return Math.Abs(flow) < LeastMove * FlowPerMW || Math.Abs(move.Change) < LeastMove
                    ? move
                    : move with
                    {
                        WaterValue =
                            model.System.Rivers.ValueOfTurbining(r, t, duals)
                                * problem.IndexedCase.VolumePerFlowHour
                                * flow
                                / move.Change
                            + 0.0,
                    };
            }
        }
    }

    // The powers of the items that a schedule keeps by column, each at the cost that its feature gave it.
    private IEnumerable<PriceMove> Items(DispatchModel model, Func<Linear, double> change) =>
        from item in Components.ScheduledItems(Case)
        from column in item.Component.Columns
        where column.Injection != 0
        from t in model.System.Model.Periods
        let powerMW = model.System.Model.Read(new(item.Component, item.Item, column), t)
        where !powerMW.IsConstant
        let costPerMWh = model.Program.Cost[powerMW.Terms[0].Column] / powerMW.Terms[0].Weight / StepsH[t]
        select Move(item.Component.List, item.Name, column.Name, t, change(powerMW), "MW", costPerMWh, StepsH[t]);

    private IEnumerable<PriceMove> Water(DispatchModel model, Func<Linear, double> change, double[] duals)
    {
        var rivers = model.System.Rivers;
        var units = Case.Units;
        var last = problem.Periods - 1;
        foreach (var (r, t) in problem.Sites)
            yield return Move(
                "reservoirs",
                Case.Reservoirs[r].Name,
                "spill",
                t,
                problem.IndexedCase.VolumePerFlow(t) * change(rivers.Spill[r][t]),
                units.Volume,
                Case.Reservoirs[r].SpillCost[t],
                1
            );
        foreach (var (r, reservoir) in Case.Reservoirs.Index())
            yield return Move(
                "reservoirs",
                reservoir.Name,
                "water_left",
                last,
                change(rivers.Future.Left[r]),
                units.Volume,
                rivers.Future.Slope(r, duals),
                1
            );
        foreach (var (way, flows) in Case.Waterways.Zip(rivers.Waterway))
        {
            for (var t = 0; t < flows.Length; t++)
                yield return Move("waterways", way.Name, "flow", t, change(flows[t]), units.Flow, 0, 1);
        }
    }

    private IEnumerable<PriceMove> Penalties(LimitDuals limitDuals, Func<Linear, double> change) =>
        from breach in limitDuals.Breaches
        let soft = breach.Limit
        let place = soft.Key.Kind.PlaceIn(Case, soft.Item, 0).Problem("")
        select Move(
            place.Component,
            place.Item,
            soft.Key.Kind.Key,
            breach.Period,
            change(breach.Breach) / soft.Key.PerUnit(Case, breach.Period),
            soft.Key.Kind.UnitIn(Case),
            soft.Source.Penalty[breach.Period],
            soft.Key.ChargedH(Case, soft.Item, breach.Period)
        );
}
