using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Supply and demand in each island, markets, exchanges, and the limits of those lines that have been seen to bind.
/// </summary>
internal sealed class GridRows
{
    // In the solver's unit: a hundred times its tolerance, and a hundredth of the audit's.
    private const double Overload = 1e-5;

    private readonly Problem problem;
    private readonly LinearProgram program;
    private readonly LinearSum[][] parts;
    private readonly bool[] hasPlant;
    private readonly Linear[][] injection;
    private readonly Linear[][] exchange;
    private readonly Row[][] balance;
    private readonly List<((int Line, int Period) Watch, Row Row)> lineRows = [];
    private readonly Dictionary<(int Line, int Period), (Softened Limit, Linear Slack)[]> lineSlacks = [];

    public GridRows(Problem problem, LinearProgram program)
    {
        (this.problem, this.program) = (problem, program);
        var (@case, topology) = (problem.Case, problem.Topology);
        parts = [.. @case.Buses.Select(_ => problem.EachPeriod(_ => new LinearSum()))];
        (injection, hasPlant) = (new Linear[parts.Length][], new bool[parts.Length]);
        balance = new Row[Islands.Count][];
        program.Label("supply");
        Linear UpTo(double most) =>
            most > 0 ? program.Continuous(new(0, most), problem.Scaling.PowerWithinSystem(most)) : 0;
        Renewable =
        [
            .. @case.Renewables.Select(unit =>
                problem.EachPeriod(t =>
                    Inject(topology.BusAt(unit.Bus), t, unit.MinMW[t] + UpTo(unit.AvailableMW[t] - unit.MinMW[t]))
                )
            ),
        ];
        Shortage =
        [
            .. @case.Buses.Select((bus, b) => problem.EachPeriod(t => Inject(b, t, UpTo(@case.MaxShortageMW(bus, t))))),
        ];

        // Without a mesh to relieve, power never gains by going round, so no exchange needs to carry more than all
        // supply.
        var usefulMW = default(Interval).Widened(
            topology.Soft.Length == 0 || problem.Network.Lines.Length > 0
                ? double.PositiveInfinity
                : problem.Ceilings.SupplyMW + UnitMW
        );
        exchange =
        [
            .. @case.Lines.Select(line =>
                line.ReactancePu is not null
                    ? []
                    : problem.EachPeriod(t =>
                    {
                        var flow = program.Continuous(
                            IsSoft(line) ? line.FlowLimitsMW(t).Intersect(usefulMW) : line.FlowLimitsMW(t),
                            problem.Scaling.PowerWithinSystem(line.FlowLimitsMW(t).Magnitude)
                        );
                        Inject(topology.BusAt(line.From), t, -1 * flow);
                        return Inject(topology.BusAt(line.To), t, flow);
                    })
            ),
        ];

        var maxSurplusMW = @case.ServiceLevel is null
            ? 0
            : problem.Ceilings.SupplyMW + problem.Ceilings.LossMW + UnitMW;
        foreach (var (b, bus) in @case.Buses.Index())
        {
            for (var t = 0; t < problem.Periods; t++)
            {
                Inject(b, t, -@case.RequiredSupplyMW(bus, t) - UpTo(maxSurplusMW));
                program.AddCost(Shortage[b][t], topology.StepsH[t] * @case.ShortageCost.GetValueOrDefault());
            }
        }

        Trade =
        [
            .. @case.Markets.Select(
                (market, m) => problem.EachPeriod(t => Inject(topology.BusAt(market.Bus), t, AddTrade(m, t)))
            ),
        ];
        Array.Clear(hasPlant);
        if (problem.Marks is { } marks)
            Mark(marks);
    }

    public Linear[][] Renewable { get; }

    public Linear[][] Shortage { get; }

    /// <summary>By market and period, what is bought less what is sold.</summary>
    public Linear[][] Trade { get; }

    /// <summary>The lines and periods that have a row, in the order of the rows.</summary>
    public (int Line, int Period)[] Watched => [.. lineRows.Select(row => row.Watch).Distinct()];

    // An AC network has no lines and one balance, which its losses enter as a load.
    private List<int[]> Islands =>
        problem.Case.AcNetwork is null
            ? problem.Network.Islands
            :
            [
                [.. Enumerable.Range(0, parts.Length)],
            ];

    private double UnitMW => problem.Scaling.SystemMW;

    public Linear Inject(int bus, int period, Linear powerMW)
    {
        parts[bus][period].Add(powerMW);
        hasPlant[bus] = true;
        return powerMW;
    }

    /// <summary>
    /// Adds a column of further demand, which may go unserved like the rest. It counts against the shortage, so that
    /// the losses see it too.
    /// </summary>
    public Linear AddDemand(int bus, int period)
    {
        program.Label("more demand");
        var (extraMW, unservedMW) = (
            program.Continuous(new(0, UnitMW), UnitMW),
            problem.Case.ShortageCost is null ? 0 : program.Continuous(new(0, UnitMW), UnitMW)
        );
        program.AtMost(unservedMW, extraMW);
        program.AddCost(unservedMW, problem.Topology.StepsH[period] * problem.Case.ShortageCost.GetValueOrDefault());
        Shortage[bus][period] += Inject(bus, period, unservedMW - extraMW);
        return extraMW;
    }

    /// <summary>Adds the rows, once every injection is known.</summary>
    public void Close(IEnumerable<(int Line, int Period)> watched)
    {
        for (var b = 0; b < parts.Length; b++)
        {
            injection[b] = [.. parts[b].Select(sum => sum.Total)];
            if (problem.Network.Islands[problem.Network.IslandOf[b]].Length == 1 || !hasPlant[b])
                continue;

            // A column of its own keeps each line's row short.
            for (var t = 0; t < problem.Periods; t++)
            {
                program.Label("bus", b, t);
                var net = program.Continuous(program.RangeOf(injection[b][t]).Widened(UnitMW), UnitMW);
                program.Couple(program.Equal(net, injection[b][t]));
                injection[b][t] = net;
            }
        }

        foreach (var (k, island) in Islands.Index())
        {
            balance[k] = problem.EachPeriod(t =>
            {
                program.Label("island", k, t);
                return program.Couple(program.Equal(Linear.Sum(island.Select(bus => injection[bus][t])), 0));
            });
        }

        AddPenalties();
        foreach (var watch in watched)
            Watch(watch);
    }

    /// <summary>Adds a row for the lines most overloaded in each period, and says whether there were any.</summary>
    public bool WatchOverloads(double[] columns)
    {
        if (problem.Network.Lines.Length == 0)
            return false;
        var (known, before) = (Watched.ToHashSet(), lineRows.Count);
        for (var t = 0; t < problem.Periods; t++)
        {
            var overloads = problem
                .Network.Lines.Zip(AcFlows(t, columns))
                .Select(line =>
                    (
                        Line: line.First,
                        Excess: Math.Abs(
                            line.Second - problem.Topology.Stated.Lines[line.First].FlowLimitsMW(t).Clamp(line.Second)
                        )
                    )
                )
                .Where(line => line.Excess > Overload * UnitMW && !known.Contains((line.Line, t)));
            foreach (var (line, _) in overloads.OrderByDescending(line => line.Excess).Take(5))
                Watch((line, t));
        }

        return lineRows.Count > before;
    }

    /// <summary>Adds a row for each line that is at its limit without one.</summary>
    public void MonitorLinesAtTheirLimits(double[] columns)
    {
        var known = Watched.ToHashSet();
        for (var t = 0; t < problem.Periods && problem.Network.Lines.Length > 0; t++)
        {
            foreach (var (l, flowMW) in problem.Network.Lines.Zip(AcFlows(t, columns)))
            {
                var inside = problem.Topology.Stated.Lines[l].FlowLimitsMW(t).Widened(-Overload * UnitMW);
                if (!inside.Contains(flowMW) && !known.Contains((l, t)))
                    Watch((l, t));
            }
        }
    }

    /// <summary>
    /// By bus and then period: how one more MW of demand moves the limits of the island's row, and of the lines' rows
    /// that bind.
    /// </summary>
    public (Row Row, double Amount)[][] DemandShifts(LossRows? losses, Func<Row, bool> binds)
    {
        var shifts = new List<(Row, double)>[parts.Length * problem.Periods];
        for (var k = 0; k < shifts.Length; k++)
        {
            var (b, t) = Math.DivRem(k, problem.Periods);
            shifts[k] = [(BalanceOf(b, t), losses?.DeliveryFactor(b, t) ?? 1)];
        }

        foreach (var ((line, t), row) in lineRows.Where(line => binds(line.Row)))
        {
            foreach (var (bus, factor) in problem.Network.ShiftFactors(line))
                shifts[bus * problem.Periods + t].Add((row, factor));
        }

        return Array.ConvertAll(shifts, shift => shift.ToArray());
    }

    /// <summary>Purchases and sales together, each without its sign.</summary>
    public double MoneyTraded(double[] columns) =>
        problem
            .Case.Markets.Zip(Trade, (market, trades) => trades
                    .Select(
                        (trade, t) =>
                        {
                            var (mw, (buy, sell)) = (trade.At(columns), market.PricesAt(t));
                            return problem.Topology.StepsH[t] * Math.Abs(mw * (mw > 0 ? buy : sell));
                        }
                    )
                    .Sum())
            .Sum();

    /// <summary>By line and period.</summary>
    public double[][] LineFlows(double[] columns)
    {
        var flows = exchange
            .Select(line => line.Length == 0 ? new double[problem.Periods] : [.. line.Select(flow => flow.At(columns))])
            .ToArray();
        for (var t = 0; t < problem.Periods; t++)
        {
            foreach (var (line, flow) in problem.Network.Lines.Zip(AcFlows(t, columns)))
                flows[line][t] = flow;
        }

        return flows;
    }

    /// <summary>
    /// The cost of one more MWh, by bus and period: the island's dual by the share that losses leave, plus each binding
    /// line's by its shift factor.
    /// </summary>
    public double[][] Prices(double[] duals, LossRows? losses = null)
    {
        var prices = parts
            .Select(
                (_, b) => problem.EachPeriod(t => BalanceOf(b, t).Dual(duals) * (losses?.DeliveryFactor(b, t) ?? 1))
            )
            .ToArray();
        foreach (var ((line, t), row) in lineRows.Where(row => row.Row.Dual(duals) != 0))
        {
            foreach (var (bus, factor) in problem.Network.ShiftFactors(line))
                prices[bus][t] += factor * row.Dual(duals);
        }

        // More demand can always go unserved at the shortage cost, even where all of it already is.
        var ceiling = problem.Case.ShortageCost ?? double.PositiveInfinity;
        return
        [
            .. prices.Select(bus =>
                problem.EachPeriod(t => Math.Min(ceiling, bus[t] / problem.Topology.StepsH[t]) + 0.0)
            ),
        ];
    }

    private Row BalanceOf(int bus, int t) =>
        balance[problem.Case.AcNetwork is null ? problem.Network.IslandOf[bus] : 0][t];

    private Linear AddTrade(int m, int t)
    {
        program.Label("market", m, t);
        var (range, (buy, sell), hours) = (
            problem.TradesMW[m][t],
            problem.Case.Markets[m].PricesAt(t),
            problem.Topology.StepsH[t]
        );
        range = new(
            double.IsFinite(range.Low) ? range.Low : -Problem.BigM,
            double.IsFinite(range.High) ? range.High : Problem.BigM
        );
        return buy == sell
            ? Priced(range, buy)
            : Priced(range with { Low = 0 }, buy) + Priced(range with { High = 0 }, sell);

        Linear Priced(Interval limits, double price)
        {
            var powerMW =
                limits.Width > 0 ? program.Continuous(limits, problem.Scaling.PowerWithinSystem(limits.Magnitude)) : 0;
            program.AddCost(powerMW, hours * price);
            return powerMW;
        }
    }

    // The limits that are bounds of columns.
    private void Mark(Marks marks)
    {
        for (var t = 0; t < problem.Periods; t++)
        {
            foreach (var (k, unit) in problem.Case.Renewables.Index())
                marks.Add(
                    Kinds.RenewableMin,
                    Kinds.RenewableAvailable,
                    k,
                    t,
                    Renewable[k][t],
                    new(unit.MinMW[t], unit.AvailableMW[t])
                );
            foreach (var (l, line) in problem.Case.Lines.Index().Where(line => line.Item.ReactancePu is null))
                marks.Add(Kinds.Backwards(line), Kinds.LineForward, l, t, exchange[l][t], line.FlowLimitsMW(t));
            foreach (
                var (m, market) in problem.Case.Markets.Index().Where(market => !Trade[market.Index][t].IsConstant)
            )
            {
                // With two prices, the purchase and the sale are a column each.
                var (trade, columns) = (Trade[m][t], Trade[m][t].Terms.ToArray());
                if (market.BuyPrice is not null)
                    marks.Add(new(Kinds.MaxBuy, m, t), 1, trade, market.MaxBuyMW[t], columns: new(0, columns[..1]));
                if (market.SellPrice is not null)
                    marks.Add(
                        new(Kinds.MaxSell, m, t),
                        -1,
                        trade,
                        -market.MaxSellMW[t],
                        columns: new(0, columns[^1..])
                    );
            }
        }
    }

    private bool IsSoft(Line line) => problem.Topology.SoftOn(Quantity.LineFlow, line.Name).Length > 0;

    // A solver takes no new columns, so a line has its slacks before it has a row.
    private void AddPenalties()
    {
        var soft = new SoftRows(problem, program);
        var injectionMW =
            problem.Topology.Soft.Length == 0
                ? []
                : Array.ConvertAll(injection, bus => Array.ConvertAll(bus, mw => program.RangeOf(mw).Magnitude));
        foreach (var (l, line) in problem.Case.Lines.Index().Where(line => IsSoft(line.Item)))
        {
            var factors = line.ReactancePu is null ? null : problem.Network.ShiftFactors(l).ToArray();
            for (var t = 0; t < problem.Periods; t++)
            {
                if (factors is null)
                    soft.Charge(Quantity.LineFlow, line.Name, t, exchange[l][t], UnitMW);
                else
                    lineSlacks[(l, t)] =
                    [
                        .. problem
                            .Topology.SoftOn(Quantity.LineFlow, line.Name)
                            .Select(limit => (limit, soft.Slack(limit, t, Reach(t), UnitMW))),
                    ];
            }

            Interval Reach(int t) =>
                default(Interval)
                    .Widened(factors.Sum(shift => Math.Abs(shift.Factor) * injectionMW[shift.Bus][t]))
                    .Intersect(line.FlowLimitsMW(t));
        }
    }

    private double[] AcFlows(int t, double[] columns) =>
        problem.Network.Flows([.. injection.Select(bus => bus[t].At(columns))]);

    private void Watch((int Line, int Period) watch)
    {
        var flow = new LinearSum();
        foreach (var (bus, factor) in problem.Network.ShiftFactors(watch.Line))
            flow.Add(injection[bus][watch.Period], factor);
        program.Label("line", watch.Line, watch.Period);
        var (line, flowMW) = (problem.Case.Lines[watch.Line], flow.Total);
        lineRows.Add((watch, program.Couple(program.Within(flowMW, line.FlowLimitsMW(watch.Period)))));
        problem.Marks?.Add(
            Kinds.Backwards(line),
            Kinds.LineForward,
            watch.Line,
            watch.Period,
            flowMW,
            line.FlowLimitsMW(watch.Period),
            lineRows[^1].Row
        );
        foreach (var (limit, slack) in lineSlacks.GetValueOrDefault(watch, []))
            lineRows.Add(
                (
                    watch,
                    program.Couple(new SoftRows(problem, program).Keep(limit, watch.Period, flowMW + slack, UnitMW))
                )
            );
    }
}
