using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Everything in a case that is linear. The relaxation, the commitment model and the polish each add their own picture
/// of the two things that are not, fuel cost and turbine output, and then close it.
/// </summary>
internal sealed class SystemModel
{
    // Each round of tangents quarters the error of a loss formula, so this many reach any precision.
    private const int MaxLossRounds = 40;

    private readonly Problem problem;

    private readonly Linear[][] thermalMW;
    private readonly Linear[][] thermalHeadroomMW;
    private readonly LinearSum[][] running;
    private readonly LinearSum[][] turbineMW;
    private readonly LinearSum[][] turbined;
    private readonly Linear[][] pumping;
    private readonly SoftRows soft;

    public SystemModel(Problem problem, WaterRanges ranges)
    {
        this.problem = problem;
        Program = problem.NewProgram();
        soft = new(problem, Program);
        Rivers = new(problem, Program, ranges);
        Grid = new(problem, Program);
        Contracts = new(problem, Program);
        var units = problem.Fuels.Length;
        (ThermalOn, thermalMW, thermalHeadroomMW) = (new Linear[units][], new Linear[units][], new Linear[units][]);
        LinearSum[][] Sums(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => problem.EachPeriod(_ => new LinearSum()))];
        pumping = new Linear[problem.Pumps.Length][];
        (running, turbineMW, turbined) = (
            Sums(problem.Turbines.Length),
            Sums(problem.Turbines.Length),
            Sums(problem.Dams.Length)
        );
    }

    public LinearProgram Program { get; }

    /// <summary>By unit and period.</summary>
    public Linear[][] ThermalOn { get; }

    public RiverRows Rivers { get; }

    public GridRows Grid { get; }

    public ContractRows Contracts { get; }

    /// <summary>Once the model is closed, if the case has losses.</summary>
    public LossRows? Losses { get; private set; }

    /// <summary>Adds a thermal unit, and returns whether it is on in each period.</summary>
    /// <param name="index">Which unit.</param>
    /// <param name="power">
    /// From a period and the unit's state in it, makes its power, at least the minimum while on, and adds its cost and
    /// the fuel that it burns.
    /// </param>
    /// <param name="given">The states, if they are not for the solver to choose.</param>
    public Linear[] AddThermal(int index, Func<int, Linear, Linear> power, bool[]? given = null)
    {
        var commitment = new ThermalCommitment(
            Program,
            index,
            problem.Fuels[index],
            problem.Timelines[index],
            problem.Topology.StepsH,
            problem.Scaling.Thermal(index),
            given
        )
        {
            Marks = problem.Marks,
        };
        var whileOnMW = problem.EachPeriod(t =>
        {
            Program.Label("fuel", index, t);
            return power(t, commitment.On[t]);
        });
        var (stated, name) = (problem.Topology.Stated, problem.Fuels[index].Unit.Name);
        thermalHeadroomMW[index] = commitment.LimitPower(
            whileOnMW,
            problem.EachPeriod(t => Math.Max(stated.ReserveMW[t], stated.ThermalUnits[index].ReserveMW[t]))
        );

        // A unit that is off owes no reserve.
        for (var t = 0; t < problem.Periods && problem.Topology.Soft.Length > 0; t++)
            soft.Charge(
                Quantity.UnitHeadroom,
                name,
                t,
                thermalHeadroomMW[index][t] + stated.ThermalUnits[index].ReserveMW[t] * (1 - commitment.On[t]),
                problem.Scaling.Thermal(index)
            );
        thermalMW[index] = commitment.WithTrajectories(whileOnMW);
        var bus = problem.Topology.BusAt(problem.Fuels[index].Unit.Bus);
        for (var t = 0; t < problem.Periods; t++)
            Grid.Inject(bus, t, thermalMW[index][t]);
        return ThermalOn[index] = commitment.On;
    }

    /// <summary>Adds running units of a turbine: how many, and their flow and power together.</summary>
    public void AddUnits(Turbine turbine, int period, Linear count, Linear flow, Linear powerMW)
    {
        running[turbine.Index][period].Add(count);
        turbineMW[turbine.Index][period].Add(powerMW);
        turbined[turbine.Reservoir][period].Add(flow);
    }

    /// <summary>Keeps these units of a turbine, which the solver may load as it likes, within their derating.</summary>
    public void Derate(Turbine turbine, int period, Linear count, Linear powerMW)
    {
        if (turbine.Group.AvailableMW[period] is var mostMW && mostMW >= turbine.Group.MaxMW)
            return;
        var row = Program.Limit(powerMW - mostMW * count, Interval.AtMost(0));
        problem.Marks?.Add(
            new(Kinds.UnitAvailable, turbine.Plant, period, turbine.GroupPlace),
            1,
            powerMW,
            mostMW * count.Constant,
            row,
            count.Constant
        );
    }

    /// <summary>Adds a reversible pump, and returns whether it is in pumping mode in each period.</summary>
    /// <param name="index">Which pump.</param>
    /// <param name="given">Has the modes, if they are not for the solver to choose.</param>
    public Linear[] AddPump(int index, Dispatch? given = null) =>
        pumping[index] = problem.EachPeriod(t =>
        {
            Program.Label("pump", index, t);
            var pump = problem.Pumps[index];
            var flow = Rivers.Waterway[pump.Waterway][t];
            var on = given is not null
                ? (pump.IsOn(problem, t, given) ? 1 : 0)
                : Program.Integer(0, pump.CanRun(problem, t) ? 1 : 0);

            // least·on ≤ flow ≤ most·on
            Program.Limit(
                flow - Program.RangeOf(flow).High * on,
                Interval.AtMost(0),
                problem.Scaling.WaterwayFlow(pump.Waterway)
            );
            if (pump.MinFlow > 0)
                Program.Limit(
                    flow - pump.MinFlow * on,
                    Interval.AtLeast(0),
                    problem.Scaling.WaterwayFlow(pump.Waterway)
                );
            return on;
        });

    /// <param name="watched">The lines that get a row from the start.</param>
    /// <param name="penalty">If given, a contract may be missed at this price for the fuel of a MWh.</param>
    /// <param name="leewayPrice">
    /// If given, plants may miss a fixed output or a group's limit by a little, at this price.
    /// </param>
    public void Close(IEnumerable<(int Line, int Period)> watched, double? penalty = null, double? leewayPrice = null)
    {
        var byPlant = problem.Turbines.ToLookup(turbine => turbine.Plant);
        var splitGroups = problem
            .Turbines.GroupBy(turbine => (turbine.Plant, turbine.GroupPlace), (_, parts) => parts.ToArray())
            .Where(parts => parts.Length > 1)
            .ToList();
        for (var t = 0; t < problem.Periods; t++)
        {
            foreach (var turbine in problem.Turbines)
                AddCounting(turbine, t);
            foreach (var (p, plant) in problem.Case.HydroPlants.Index())
            {
                Program.Label("plant", p, t);
                var power = Grid.Inject(problem.Topology.BusAt(plant.Bus), t, PlantMW(p, t));
                var row = Program.Limit(power, Interval.AtMost(plant.CapacityMW(t)));
                problem.Marks?.Add(
                    new(plant.AvailableMW[t] < plant.MaxMW ? Kinds.PlantAvailable : Kinds.PlantMax, p, t),
                    1,
                    power,
                    plant.CapacityMW(t),
                    row
                );
                AddReserve(new(Kinds.PlantReserve, p, t), problem.PlantReservesMW[p][t], byPlant[p], []);
            }

            foreach (var parts in splitGroups)
                AddGroupCount(parts, t);
            foreach (var (k, pump) in problem.Pumps.Index())
                ExcludeGenerating(k, byPlant[pump.Plant], t);

            Program.Label("reserve", t);
            Program.Couple(
                AddReserve(new(Kinds.Reserve, 0, t), problem.Case.ReserveMW[t], problem.Turbines, thermalHeadroomMW)
            );
            foreach (var (w, way) in problem.Case.Waterways.Index().Where(way => way.Item.MWPerFlow != 0))
                Grid.Inject(problem.Topology.BusAt(way.Bus), t, -way.MWPerFlow * Rivers.Waterway[w][t]);
        }

        for (var t = 0; t < problem.Periods && problem.Topology.Soft.Length > 0; t++)
        {
            foreach (var (p, plant) in problem.Case.HydroPlants.Index())
                ChargeReserve(Quantity.PlantHeadroom, plant.Name, t, byPlant[p], []);
            ChargeReserve(Quantity.Headroom, Bus.DefaultName, t, problem.Turbines, thermalHeadroomMW);
        }

        new OutputRows(problem, Program, SupplyIn, leewayPrice).Add();
        if (problem.Losses is { } losses)
        {
            Losses = new(problem, Program, losses, SupplyIn);
            for (var t = 0; t < problem.Periods; t++)
            {
                Grid.Inject(0, t, -1 * Losses.LossMW[t]);
            }
        }

        Contracts.Close(penalty);
        Rivers.Close([.. turbined.Select(flow => flow.Select(sum => sum.Total).ToArray())]);
        Grid.Close(watched);

        Supply SupplyIn(int t) =>
            new(
                i => thermalMW[i][t],
                p => PlantMW(p, t),
                k => Grid.Renewable[k][t],
                w => Rivers.Waterway[w][t],
                b => Grid.Shortage[b][t],
                m => Grid.Trade[m][t]
            );

        Linear PlantMW(int p, int t) => Linear.Sum(byPlant[p].Select(turbine => turbineMW[turbine.Index][t].Total));
    }

    /// <summary>
    /// Solves until no line is overloaded and, if a precision is given, the losses are covered to that fraction of the
    /// supply.
    /// </summary>
    public LpOptimum? Solve(LpSolver solver, double? lossPrecision = 1e-5)
    {
        var optimum = solver.Solve();
        for (var lossRounds = 0; optimum is not null; optimum = solver.Solve())
        {
            // Each line is added once, so overloads come to an end.
            if (Grid.WatchOverloads(optimum.Columns))
                continue;
            if (Losses is null || lossPrecision is not { } precision || lossRounds++ == MaxLossRounds)
                break;
            if (!Losses.AddTangents(Losses.Understated(optimum.Columns, precision)))
                break;
        }

        return optimum;
    }

    /// <summary>The amount of which a gap is a fraction, if this were the schedule.</summary>
    public double GapScale(LpOptimum optimum)
    {
        var future = Rivers.FutureCostAt(optimum.Columns);
        return problem.GapScale(
            new()
            {
                Fuel = optimum.Cost - future,
                Future = future,
                FutureAtStart = problem.Topology.FutureCostAtStart,
            }
        );
    }

    /// <summary>
    /// The same, but no less than a twentieth of the money traded: where costs and sales cancel, the rounding of both
    /// remains.
    /// </summary>
    public double ResolvableScale(LpOptimum optimum) =>
        Math.Max(GapScale(optimum), 0.05 * Grid.MoneyTraded(optimum.Columns));

    /// <summary>
    /// A precision, as a share of each unit's cost or power, made finer by as much as the money traded exceeds the
    /// gap's scale.
    /// </summary>
    public double Sharpened(double precision, double[] columns) =>
        Grid.MoneyTraded(columns) is > 0 and var traded
            ? Math.Min(
                precision,
                Math.Max(1e-10, precision * GapScale(new(columns, [], Program.CostAt(columns))) / traded)
            )
            : precision;

    /// <summary>
    /// What a solution says, with the running hydro units at each reservoir and period as the caller reads them.
    /// </summary>
    public Dispatch Read(double[] solution, Func<int, int, Loading[]> loadings)
    {
        // The solver's tolerance may leave a column just outside its limits.
        double[] columns =
        [
            .. solution.Select((x, j) => Math.Max(Program.ColumnLow[j], Math.Min(Program.ColumnHigh[j], x))),
        ];
        double[][] Values(Linear[][] quantities) =>
            [.. quantities.Select(series => series.Select(quantity => quantity.At(columns) + 0.0).ToArray())];
        return new()
        {
            ThermalOn = [.. Values(ThermalOn).Select(series => series.Select(on => on > 0.5).ToArray())],
            ThermalMW = Values(thermalMW),
            Hydro = [.. problem.Dams.Select((_, r) => problem.EachPeriod(t => loadings(r, t)))],
            Volume = Values(Rivers.Volume),
            Spill = Values(Rivers.Spill),
            Waterway = Values(Rivers.Waterway),
            RenewableMW = Values(Grid.Renewable),
            ShortageMW = Values(Grid.Shortage),
            LineMW = Grid.LineFlows(columns),
            TradeMW = Values(Grid.Trade),
            Watched = Grid.Watched,
        };
    }

    // The lowest-numbered units run, so a group's starts are the rise in its count.
    private void AddCounting(Turbine turbine, int t)
    {
        Program.Label("count", turbine.Index, t);
        var (group, count) = (turbine.Group, running[turbine.Index][t].Total);
        var (least, most) = turbine.Running[t];
        if (Program.RangeOf(count) is var reach && (reach.Low < least || reach.High > most))
            Program.Limit(count, new(least, most));
        Program.AddCost(count, problem.Topology.StepsH[t] * group.RunningCost);
        if (group.StartupCost == 0 || (t == 0 && group.InitiallyOn is null))
            return;
        var rise = count - (t > 0 ? running[turbine.Index][t - 1].Total : group.InitiallyOn.GetValueOrDefault());
        var starts = rise.IsConstant ? Math.Max(0, rise.Constant) : Program.Continuous(new(0, group.Count));
        Program.AtMost(rise, starts);
        Program.AddCost(starts, group.StartupCost);
    }

    private void AddGroupCount(Turbine[] parts, int t)
    {
        Program.Label("group count", parts[0].Index, t);
        var (least, most) = parts[0].GroupRunning[t];
        if (least > 0 || most < parts.Sum(part => part.Running[t].Most))
            Program.Limit(Linear.Sum(parts.Select(part => running[part.Index][t].Total)), new(least, most));
    }

    // count ≤ most·(1 − pumping)
    private void ExcludeGenerating(int pump, IEnumerable<Turbine> turbines, int t)
    {
        if (pumping[pump][t] is { IsConstant: true, Constant: 0 })
            return;
        Program.Label("mode", pump, t);
        foreach (var turbine in turbines)
            Program.Limit(
                running[turbine.Index][t].Total - turbine.Running[t].Most * (1 - pumping[pump][t]),
                Interval.AtMost(0)
            );
    }

    private Row AddReserve(Limit limit, double wantedMW, IEnumerable<Turbine> turbines, Linear[][] thermal)
    {
        if (wantedMW <= 0)
            return Row.None;
        var lackMW = wantedMW - HeadroomMW(wantedMW, limit.Period, turbines, thermal);
        var row = Program.Within(lackMW, Interval.AtMost(0));
        problem.Marks?.Add(limit, 1, lackMW, 0, row);
        return row;
    }

    private void ChargeReserve(Quantity quantity, string item, int t, IEnumerable<Turbine> turbines, Linear[][] thermal)
    {
        if (soft.Least(quantity, item, t) is > 0 and var wantedMW)
            soft.Charge(quantity, item, t, HeadroomMW(wantedMW, t, turbines, thermal), problem.Scaling.Power(wantedMW));
    }

    private Linear HeadroomMW(double wantedMW, int t, IEnumerable<Turbine> turbines, Linear[][] thermal) =>
        Linear.Sum(
            turbines
                .Select(turbine =>
                    Reserve.Headroom(
                        turbine.Group.CapacityMW(t),
                        running[turbine.Index][t].Total,
                        turbineMW[turbine.Index][t].Total,
                        wantedMW
                    )
                )
                .Concat(thermal.Select(headroom => headroom[t]))
        );
}
