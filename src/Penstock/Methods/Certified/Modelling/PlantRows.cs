using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Hydro plants: the sums over their running units, which each model makes its own way, and the limits on those sums.
/// </summary>
internal sealed class PlantRows
{
    // Where max_flow may be eased, a pump's big-M is this many times that.
    private const double PumpRoom = 100;

    private readonly Formulation model;
    private readonly Problem problem;
    private readonly RiverRows rivers;
    private readonly ILookup<int, Turbine> byPlant;

    // By turbine and period.
    private readonly Sums[][] sums;
    private readonly Dictionary<(int Turbine, int Period), Linear> starts = [];

    private readonly Dictionary<(int Turbine, int Period), Row> startRows = [];

    public PlantRows(Formulation model, RiverRows rivers)
    {
        this.model = model;
        this.rivers = rivers;
        problem = model.Problem;
        byPlant = problem.Turbines.ToLookup(turbine => turbine.Plant);
        sums = Array.ConvertAll(problem.Turbines, _ => problem.EachPeriod(_ => new Sums()));
        Pumping = Array.ConvertAll(problem.Pumps, pump => problem.EachPeriod(t => AddPumpMode(pump, t)));
    }

    /// <summary>By reversible pump and period, whether it is in pumping mode.</summary>
    public Linear[][] Pumping { get; }

    private LinearProgram Program => model.Program;

    /// <summary>Adds running units of a turbine: how many, and their flow and power together.</summary>
    /// <remarks>Their headroom is given only where it is not their capacity less their power.</remarks>
    public void AddUnits(
        Turbine turbine,
        int period,
        Linear count,
        Linear flow,
        Linear powerMW,
        Linear? headroomMW = null
    )
    {
        var sum = sums[turbine.Index][period];
        sum.Count.Add(count);
        sum.Flow.Add(flow);
        sum.PowerMW.Add(powerMW);
        sum.HeadroomMW = headroomMW;
    }

    /// <summary>P ≤ available(t)·n, for these units of a turbine, which the solver may load as it likes.</summary>
    public void Derate(Turbine turbine, int period, Linear count, Linear powerMW)
    {
        var group = model.Case.HydroPlants[turbine.Plant].Units[turbine.GroupPlace];
        var limit = new Limit(Kinds.UnitAvailable, turbine.Plant, period, turbine.GroupPlace);
        var units = count.IsConstant ? count.Constant : Math.Max(1, turbine.GroupRunning[period].Most);
        if (group.AvailableMW[period] < group.MaxMW)
            model.AtMost(limit, powerMW, group.AvailableMW[period] * count, new() { Effect = units });
    }

    /// <summary>Σ capacity − power over the running units.</summary>
    public Linear HeadroomMW(IEnumerable<Turbine> turbines, int t, double wantedMW) =>
        Linear.Sum(
            turbines.Select(turbine =>
                sums[turbine.Index][t].HeadroomMW
                ?? Reserve.Headroom(
                    turbine.Group.CapacityMW(t),
                    Count(turbine, t),
                    sums[turbine.Index][t].PowerMW.Total,
                    wantedMW
                )
            )
        );

    /// <summary>The dual of the row that counts a rise in a turbine's running units as starts.</summary>
    public double StartDual(Turbine turbine, int period, double[] duals) =>
        startRows.GetValueOrDefault((turbine.Index, period), Row.None).Dual(duals);

    /// <summary>Adds the rows, once all units are known.</summary>
    /// <returns>The turbined flow, by reservoir and period.</returns>
    public Linear[][] Close()
    {
        // An elastic model has the limits on counts beside its curves, where they can give way.
        if (!model.IsElastic)
            AddCounts();
        foreach (var (p, plant) in model.Case.HydroPlants.Index())
        {
            var timeline = new PlantTimeline(plant);
            var powerMW = problem.EachPeriod(t => Total(byPlant[p], t, sum => sum.PowerMW));
            foreach (var t in model.Periods)
            {
                AddPowerLimits(p, t, powerMW[t]);
                AddReserve(p, t, timeline.ReserveMW(t));
            }

            model.Inject(plant.Bus, t => powerMW[t]);
            Publish(p, powerMW);
        }

        foreach (var (pump, modes) in problem.Pumps.Zip(Pumping))
        {
            foreach (var t in model.Periods)
                AddPumpLimits(pump, t, modes[t]);
        }

        return Array.ConvertAll(problem.TurbinesAt, turbines =>
            problem.EachPeriod(t => Total(turbines, t, sum => sum.Flow))
        );
    }

    private Linear Total(IEnumerable<Turbine> turbines, int t, Func<Sums, LinearSum> of) =>
        Linear.Sum(turbines.Select(turbine => of(sums[turbine.Index][t]).Total));

    private Linear Count(Turbine turbine, int t) => sums[turbine.Index][t].Count.Total;

    // An elastic model keeps a group whole, and gives all its units to the group's first turbine.
    private HydroUnitGroup GroupOf(Turbine turbine) =>
        model.IsElastic ? model.Case.HydroPlants[turbine.Plant].Units[turbine.GroupPlace] : turbine.Group;

    private IEnumerable<Turbine> Counted(int plant) =>
        model.IsElastic ? byPlant[plant].DistinctBy(turbine => turbine.GroupPlace) : byPlant[plant];

    private void Publish(int p, Linear[] powerMW)
    {
        ItemResult Result(Column column) => new(Components.HydroPlants, p, column);
        model.Publish(Result(Column.PowerMW), powerMW, byPlant[p].Max(problem.Scaling.Power));
        model.Publish(
            Result(Column.Flow),
            t => Total(byPlant[p], t, sum => sum.Flow),
            byPlant[p].Max(problem.Scaling.Flow)
        );
        model.Publish(Result(Column.On), t => Total(byPlant[p], t, sum => sum.Count));
        model.Publish(Result(Column.Starts), t => Linear.Sum(Counted(p).Select(turbine => Starts(turbine, t))));
    }

    // least(t) ≤ n(t) ≤ most(t), for each turbine and for each group that outages have split into several
    private void AddCounts()
    {
        var groups = problem.Turbines.GroupBy(
            turbine => (turbine.Plant, turbine.GroupPlace),
            (_, parts) => parts.ToArray()
        );
        foreach (var parts in groups)
        {
            foreach (var t in model.Periods)
            {
                foreach (var turbine in parts)
                {
                    Program.Label("count", model.Case.HydroPlants[turbine.Plant].Name, t, turbine.Index);
                    LimitCount(Count(turbine, t), turbine.Running[t]);
                    Program.AddCost(Count(turbine, t), model.Hours(t) * turbine.Group.RunningCost);
                    if (turbine.Group.StartupCost > 0)
                        Program.AddCost(Starts(turbine, t), turbine.Group.StartupCost);
                }

                if (parts.Length > 1)
                    LimitCount(Total(parts, t, sum => sum.Count), parts[0].GroupRunning[t]);
            }
        }
    }

    private void LimitCount(Linear count, (int Least, int Most) running)
    {
        if (Program.RangeOf(count) is var reach && (reach.Low < running.Least || reach.High > running.Most))
            Program.Limit(count, new(running.Least, running.Most));
    }

    // s(t) ≥ n(t) − n(t−1). The lowest-numbered units run, so a group's starts are the rise in its count.
    private Linear Starts(Turbine turbine, int t)
    {
        var group = GroupOf(turbine);
        if (t == 0 && group.InitiallyOn is null)
            return 0;
        if (starts.TryGetValue((turbine.Index, t), out var known))
            return known;
        using var label = Program.LabelForAMoment(
            "starts",
            model.Case.HydroPlants[turbine.Plant].Name,
            t,
            turbine.Index
        );
        var before = t > 0 ? Count(turbine, t - 1) : group.InitiallyOn.GetValueOrDefault();
        var rise = Count(turbine, t) - before;
        var started =
            rise.IsConstant && model.Given is not null
                ? Math.Max(0, rise.Constant)
                : Program.Continuous(new(0, group.Count));
        startRows[(turbine.Index, t)] = Program.AtMost(rise, started);
        if (!started.IsConstant && problem.Survey.WantsMore(new(Components.HydroPlants, turbine.Plant, Column.Starts)))
            LimitStarts(started, Count(turbine, t), before, group.Count);
        return starts[(turbine.Index, t)] = started;
    }

    // Where a constraint asks for starts, twins may make more than the rise by handing over: s ≤ n(t), s ≤ N − n(t−1).
    // A bound must allow that. A search must not count on it, since its schedules run the lowest numbers.
    private void LimitStarts(Linear started, Linear count, Linear before, int units)
    {
        Program.AtMost(started, count);
        Program.AtMost(started, units - before);
        if (model.LeewayPrice is null || units == 1)
            return;
        var rises = Program.Integer(0, 1);
        Program.AtMost(started, units * rises);
        Program.AtMost(started, count - before + units * (1 - rises));
    }

    // P ≤ min(max, available(t)), and P = fixed(t) where that is given
    private void AddPowerLimits(int p, int t, Linear powerMW)
    {
        var plant = model.Case.HydroPlants[p];
        if (plant.AvailableMW[t] < plant.MaxMW)
            model.Limit(Kinds.PlantAvailable, p, t, powerMW);
        model.Limit(Kinds.PlantMax, p, t, powerMW);
        if (plant.FixedMW.Given(t) is not { } fixedMW)
            return;
        Program.Label("fixed_output", plant.Name, t);
        var missMW = model.Leeway(fixedMW, model.Hours(t), model.PowerUnit(fixedMW));
        model.Between(Kinds.PlantFixedLow, Kinds.PlantFixedHigh, p, t, powerMW + missMW, new(fixedMW, fixedMW));
    }

    private void AddReserve(int p, int t, double reserveMW)
    {
        if (reserveMW > 0)
            model.AtMost(new(Kinds.PlantReserve, p, t), reserveMW, HeadroomMW(byPlant[p], t, reserveMW));
    }

    private Linear AddPumpMode(Pump pump, int t)
    {
        if (model.Given is { } given)
            return pump.IsOn(problem, t, given) ? 1 : 0;
        Program.Label("pumping", model.Case.Waterways[pump.Waterway].Name, t);
        return Program.Integer(0, model.IsElastic || pump.CanRun(problem, t) ? 1 : 0);
    }

    // With y = 1 while pumping:  min_flow·y ≤ flow ≤ max_flow·y,   n ≤ N·(1 − y)
    private void AddPumpLimits(Pump pump, int t, Linear on)
    {
        var plant = model.Case.HydroPlants[pump.Plant];
        var flow = rivers.Waterway[pump.Waterway][t];
        var limit = new Limit(Kinds.Pumps, pump.Plant, t);
        var unit = problem.Scaling.WaterwayFlow(pump.Waterway);
        var maxFlow = model.Case.Waterways[pump.Waterway].MaxFlow[t];
        var bigM = model.IsElastic ? PumpRoom * maxFlow + unit : Program.RangeOf(flow).High;
        if (plant.IsOut(t))
            model.AtMost(
                limit with
                {
                    Kind = plant.Outage[t] > 0 ? Kinds.PlantOutage : Kinds.PlantAvailable,
                },
                1 / unit * flow,
                0
            );
        model.AtMost(limit, 1 / unit * flow, bigM / unit * on);
        model.AtMost(
            limit,
            1 / unit * flow,
            maxFlow / unit * on,
            new() { Also = (new(Kinds.WayMax, pump.Waterway, t), unit, 1 / unit) }
        );
        if (pump.MinFlow > 0)
            model.AtMost(limit, pump.MinFlow / unit * on, 1 / unit * flow);
        foreach (var turbine in on is { IsConstant: true, Constant: 0 } ? [] : Counted(pump.Plant))
            model.AtMost(
                limit,
                Count(turbine, t),
                (model.IsElastic ? GroupOf(turbine).Count : turbine.Running[t].Most) * (1 - on)
            );
    }

    private sealed class Sums
    {
        public LinearSum Count { get; } = new();

        public LinearSum Flow { get; } = new();

        public LinearSum PowerMW { get; } = new();

        public Linear? HeadroomMW { get; set; }
    }
}
