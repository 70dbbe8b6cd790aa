using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Everything in a case that is linear. The relaxation, the commitment model, the polish and the elastic model each add
/// their own picture of the two things that are not, fuel and turbine output, and then close it.
/// </summary>
internal sealed class SystemModel
{
    // Each round of tangents quarters the error of a loss formula, so this many reach any precision.
    private const int MaxLossRounds = 40;

    // Where costs and sales cancel, their rounding remains: this share of the money traded.
    private const double ResolvableShare = 0.05;

    private const double FinestPrecision = 1e-10;

    private readonly Problem problem;
    private readonly Linear[][] thermalHeadroomMW;
    private readonly HashSet<ExclusivePair> heldPairs = [];

    /// <param name="model">What the features are stated to.</param>
    /// <param name="ranges">The ranges of the volumes and flows.</param>
    /// <param name="byAngles">Whether the grid has a row for every line, rather than only for those that are seen to
    /// bind.</param>
    public SystemModel(Formulation model, WaterRanges ranges, bool byAngles = false)
    {
        Model = model;
        problem = model.Problem;
        Rivers = new(model, ranges);
        Plants = new(model, Rivers);
        Contracts = new(model);
        Grid = new(model, byAngles);
        ThermalOn = new Linear[problem.Fuels.Length][];
        thermalHeadroomMW = new Linear[problem.Fuels.Length][];
    }

    public Formulation Model { get; }

    public LinearProgram Program => Model.Program;

    /// <summary>By unit and period.</summary>
    public Linear[][] ThermalOn { get; }

    public RiverRows Rivers { get; }

    public PlantRows Plants { get; }

    public GridRows Grid { get; }

    public ContractRows Contracts { get; }

    /// <summary>Once the model is closed, if the case has losses.</summary>
    public LossRows? Losses { get; private set; }

    /// <summary>Adds a thermal unit.</summary>
    /// <param name="index">Which unit.</param>
    /// <param name="power">
    /// From a period and the unit's state in it, makes its power, at least the minimum while on, and adds its cost and
    /// the fuel that it burns.
    /// </param>
    public void AddThermal(int index, Func<int, Linear, Linear> power)
    {
        var unit = Model.Case.ThermalUnits[index];
        IThermalRows rows =
            Model.IsElastic || Model.Given is not null
                ? new ThermalRows(Model, index)
                : new TightThermalRows(Model, index);
        var whileOnMW = problem.EachPeriod(t =>
        {
            Program.Label("fuel", unit.Name, t);
            return power(t, rows.On[t]);
        });
        var wantedMW = problem.EachPeriod(t => Math.Max(Model.Case.ReserveMW[t], unit.ReserveMW[t]));
        var (powerMW, headroomMW) = rows.LimitPower(whileOnMW, wantedMW);
        foreach (var t in Model.Periods)
        {
            // reserve·u ≤ headroom, and P = fixed(t) where that is given
            if (unit.ReserveMW[t] > 0)
                Model.AtMost(new(Kinds.ThermalReserve, index, t), unit.ReserveMW[t] * rows.On[t], headroomMW[t]);
            if (unit.FixedMW.Given(t) is { } fixedMW)
                Model.Between(
                    Kinds.ThermalFixedLow,
                    Kinds.ThermalFixedHigh,
                    index,
                    t,
                    powerMW[t],
                    new(fixedMW, fixedMW)
                );
        }

        ThermalOn[index] = rows.On;
        thermalHeadroomMW[index] = headroomMW;
        Model.Inject(unit.Bus, t => powerMW[t]);
        Model.Publish(new(Components.ThermalUnits, index, Column.PowerMW), powerMW, problem.Scaling.Thermal(index));
        Model.Publish(new(Components.ThermalUnits, index, Column.On), rows.On);
        Model.Publish(new(Components.ThermalUnits, index, Column.Starts), rows.Starts);
    }

    /// <summary>Adds the rows of the plants and rivers, once every turbine is known.</summary>
    public void CloseRivers() => Rivers.Close(Plants.Close());

    /// <summary>Adds all remaining rows, once every unit is known.</summary>
    /// <param name="monitoredLines">The lines that get a row from the start.</param>
    /// <param name="penalty">If given, a contract may be missed at this price for the fuel of a MWh.</param>
    public void Close(IEnumerable<(int Line, int Period)> monitoredLines, double? penalty = null)
    {
        CloseRivers();
        Contracts.Close(penalty);
        foreach (var t in Model.Periods)
            AddReserve(t);
        OutputGroupRows.Add(Model);
        if (problem.Losses is { } losses)
            Losses = new(Model, losses);
        Grid.Close(monitoredLines);
        foreach (var add in Features.Rules)
            add(Model);
    }

    /// <summary>
    /// Solves until no line is overloaded, no exclusive pair of a given commitment is broken and, if a precision is
    /// given,
    /// the losses are covered to that fraction of the supply.
    /// </summary>
    public LpOptimum? Solve(IWholeSolver solver, double? lossPrecision = 1e-5)
    {
        var optimum = solver.Solve();
        for (var lossRounds = 0; optimum is not null; optimum = solver.Solve())
        {
            // Each line and each pair is added once, so those come to an end.
            var mayOverload = solver is not BarrierSolver { IsExact: false };
            if ((mayOverload && Grid.MonitorOverloadedLines(optimum.Columns)) | HoldBrokenPairs(optimum.Columns))
                continue;
            if (Losses is null || lossPrecision is not { } precision || lossRounds++ == MaxLossRounds)
                break;
            if (!Losses.AddTangents(Losses.Understated(optimum.Columns, precision)))
                break;
        }

        return optimum;
    }

    /// <summary>A barrier method for it, which ends at this share of the gap's scale.</summary>
    public BarrierSolver Barrier(
        double precision,
        bool isExact,
        NeededParts? needed,
        WorkMeter meter,
        CancellationToken cancellation
    ) =>
        new(Program, problem.Workers, cancellation, needed)
        {
            Meter = meter,
            Scale = ResolvableScale,
            Precision = precision,
            IsExact = isExact,
            Separate = Grid.MonitorWithForesight,
        };

    /// <summary>The amount of which a gap is a fraction, if this were the schedule.</summary>
    public double GapScale(LpOptimum optimum)
    {
        var future = Rivers.Future.CostAt(optimum.Columns);
        return problem.GapScale(
            new()
            {
                Fuel = optimum.Cost - future,
                Future = future,
                FutureAtStart = problem.IndexedCase.FutureCostAtStart,
            }
        );
    }

    /// <summary>The same, but no less than the rounding of the money traded allows.</summary>
    public double ResolvableScale(LpOptimum optimum) =>
        Math.Max(GapScale(optimum), ResolvableShare * MarketRows.MoneyTraded(Model, optimum.Columns));

    /// <summary>
    /// A precision, as a share of each unit's cost or power, made finer by as much as the money traded exceeds the
    /// gap's scale.
    /// </summary>
    public double Sharpened(double precision, double[] columns)
    {
        var traded = MarketRows.MoneyTraded(Model, columns);
        if (traded == 0)
            return precision;
        var scale = GapScale(new(columns, [], Program.CostAt(columns)));
        return Math.Min(precision, Math.Max(FinestPrecision, precision * scale / traded));
    }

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
        double[] Series(ItemResult output) => problem.EachPeriod(t => Model.Read(output, t).At(columns) + 0.0);
        double[][] Each(Component component, Column column) =>
            [.. component.Names(problem.Case).Select((_, item) => Series(new(component, item, column)))];
        var lineMW = Grid.LineFlows(columns);
        var scheduled =
            from item in Components.ScheduledItems(problem.Case)
            from column in item.Component.Columns
            where !column.IsPrice
            select new ItemResult(item.Component, item.Item, column);
        var washed =
            from m in Enumerable.Range(0, problem.Case.Markets.Length)
            where problem.Survey.WantsWashTrades(m)
            from column in Components.Markets.Columns
            select new ItemResult(Components.Markets, m, column);
        return new()
        {
            ThermalOn = Array.ConvertAll(Each(Components.ThermalUnits, Column.On), unit =>
                Array.ConvertAll(unit, on => on > 0.5)
            ),
            ThermalMW = Each(Components.ThermalUnits, Column.PowerMW),
            Hydro = [.. problem.HeadFunctions.Select((_, r) => problem.EachPeriod(t => loadings(r, t)))],
            Volume = Each(Components.Reservoirs, Column.Volume),
            Spill = Each(Components.Reservoirs, Column.Spill),
            Waterway = Each(Components.Waterways, Column.Flow),
            RenewableMW = Each(Components.Renewables, Column.PowerMW),
            ShortageMW = Each(Components.Buses, Column.ShortageMW),
            LineMW = lineMW,
            TradeMW = Each(Components.Markets, MarketRows.Net),
            Others = scheduled.Concat(washed).ToDictionary(output => output, Series),
            MonitoredLines = Grid.LinesWorthKeeping(lineMW),
        };
    }

    // reserve(t) ≤ Σ headroom over all running units
    private void AddReserve(int t)
    {
        if (Model.Case.ReserveMW[t] is not (> 0 and var reserveMW))
            return;
        var headroomMW =
            Plants.HeadroomMW(problem.Turbines, t, reserveMW) + Linear.Sum(thermalHeadroomMW.Select(unit => unit[t]));
        Model.AtMost(new(Kinds.Reserve, 0, t), reserveMW, headroomMW, new() { Couples = true });
    }

    // The side that the given dispatch does not use is held at zero. Where it uses neither, the smaller is.
    private bool HoldBrokenPairs(double[] columns)
    {
        if (Model.Given is not { } given)
            return false;
        var broken = Model.ExclusivePairs.FindAll(pair => pair.IsBroken(columns) && heldPairs.Add(pair));
        foreach (var pair in broken)
        {
            var leaning = pair.Leaning(given) is not 0 and var used
                ? used
                : (pair.FirstValue - pair.SecondValue).At(columns);
            Program.Within(leaning > 0 ? pair.SecondValue : pair.FirstValue, Interval.AtMost(0));
        }

        return broken.Count > 0;
    }
}
