using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// The grid: what is connected to it beside the units, the balance of power, and the limits of its lines.
/// </summary>
/// <remarks>
/// The DC flows come from power transfer distribution factors (PTDFs), with one balance for each island and a row only
/// for
/// the lines that have been seen to bind. Where every line needs its row at once, <see cref="AngleRows"/> gives them
/// instead.
/// </remarks>
internal sealed class GridRows
{
    // In the solver's unit: a hundred times its tolerance, and a hundredth of the audit's.
    private const double Overload = 1e-5;

    // As shares of a line's limit.
    private const double WellLoaded = 0.9;
    private const double NearlyFull = 0.97;

    private readonly Formulation model;
    private readonly Problem problem;
    private readonly bool byAngles;
    private readonly Linear[][] shortage;

    // By line and period; for a line with a reactance, only by angles.
    private readonly Linear[]?[] flows;

    // By bus: the terms of its injection before any unit was added.
    private readonly int[] ownTerms;
    private readonly Linear[][] injection;
    private readonly Row[][] balance;
    private readonly List<((int Line, int Period) Monitor, Row Row)> lineRows = [];

    // The DC flows that constraints name, each with the row that defines it.
    private readonly Dictionary<(int Line, int Period), (Linear FlowMW, Row Row)> namedFlows = [];

    public GridRows(Formulation model, bool byAngles = false)
    {
        this.model = model;
        this.byAngles = byAngles;
        problem = model.Problem;
        foreach (var add in Features.Devices)
            add(model);
        MarketRows.Add(model);
        shortage = [.. model.Case.Buses.Select(AddShortage)];
        flows = [.. model.Case.Lines.Select((line, l) => line.ReactancePu is null ? AddExchange(line, l) : null)];
        ownTerms = [.. model.Case.Buses.Select((_, b) => TermsAt(b))];
        injection = new Linear[ownTerms.Length][];
        balance = new Row[Islands.Count][];
    }

    /// <summary>The lines and periods that have a row, in the order of the rows.</summary>
    public (int Line, int Period)[] MonitoredLines => [.. lineRows.Select(row => row.Monitor).Distinct()];

    private LinearProgram Program => model.Program;

    private LineScreening Screening => problem.LineScreening;

    // An AC network has no lines and one balance, which its losses enter as a load.
    private List<int[]> Islands =>
        problem.Case.AcNetwork is null
            ? problem.Network.Islands
            :
            [
                [.. Enumerable.Range(0, ownTerms.Length)],
            ];

    // The rows that have a line's shift factors.
    private IEnumerable<((int Line, int Period) Flow, Row Row)> FlowRows =>
        lineRows.Concat(namedFlows.Select(named => (named.Key, named.Value.Row)));

    private double UnitMW => problem.Scaling.SystemMW;

    /// <summary>
    /// Adds a column of further demand, which may go unserved like the rest. It counts against the shortage, so that
    /// the losses see it too.
    /// </summary>
    public Linear AddDemand(int bus, int period)
    {
        Program.Label("more demand");
        var extraMW = Program.Continuous(new(0, UnitMW), UnitMW);
        var unservedMW = problem.Case.ShortageCost is null ? 0 : Program.Continuous(new(0, UnitMW), UnitMW);
        Program.AtMost(unservedMW, extraMW);
        Program.AddCost(unservedMW, model.Hours(period) * problem.Case.ShortageCost.GetValueOrDefault());
        shortage[bus][period] += model.Inject(bus, period, unservedMW - extraMW);
        return extraMW;
    }

    /// <summary>Adds the rows, once every injection is known.</summary>
    public void Close(IEnumerable<(int Line, int Period)> monitoredLines)
    {
        if (byAngles)
            CloseByAngles();
        else
            CloseByShiftFactors(monitoredLines);
        for (var l = 0; l < flows.Length; l++)
        {
            var line = l;
            model.Publish(
                new(Components.Lines, l, Column.FlowMW),
                t => flows[line]?[t] ?? NamedFlowMW(line, t),
                UnitMW
            );
        }
    }

    /// <summary>Adds a row for the lines most overloaded in each period, and says whether there were any.</summary>
    public bool MonitorOverloadedLines(double[] columns) => MonitorOverloads(DcFlows(columns));

    /// <summary>
    /// The same for a solver that pays dearly for each round. If any line is overloaded, those that are nearly full get
    /// a row too.
    /// </summary>
    public bool MonitorWithForesight(double[] columns)
    {
        var flowsMW = DcFlows(columns);
        if (!MonitorOverloads(flowsMW))
            return false;

        Monitor(flowsMW, (t, _) => Screening.Pick(Screening.Beyond(NearlyFull, 0, t, flowsMW[t])));
        return true;
    }

    /// <summary>Adds a row for each line that is at its limit without one.</summary>
    public void MonitorLinesAtTheirLimits(double[] columns)
    {
        var flowsMW = DcFlows(columns);
        Monitor(flowsMW, (t, _) => Screening.Beyond(1, -Overload * UnitMW, t, flowsMW[t]).Select(line => line.Place));
    }

    /// <summary>
    /// The rows that a model near this solution needs. The barrier method pays for each, binding or not.
    /// </summary>
    /// <param name="lineMW">From <see cref="LineFlows"/>.</param>
    public (int Line, int Period)[] LinesWorthKeeping(double[][] lineMW) =>
        Array.FindAll(MonitoredLines, kept =>
            !problem.UsesBarrier
            || model.Given is not null
            || !(WellLoaded * model.Case.Lines[kept.Line].FlowLimitsMW(kept.Period)).Contains(
                lineMW[kept.Line][kept.Period]
            )
        );

    /// <summary>By line and period.</summary>
    public double[][] LineFlows(double[] columns)
    {
        var flowsMW = Array.ConvertAll(flows, line => problem.EachPeriod(t => line?[t].At(columns) ?? 0));
        foreach (var (t, byPlace) in DcFlows(columns).Index())
        {
            foreach (var (line, flowMW) in problem.Network.Lines.Zip(byPlace))
                flowsMW[line][t] = flowMW;
        }

        return flowsMW;
    }

    /// <summary>
    /// By bus and then period: how one more MW of demand moves the limits of the rows that bind. That is the island's
    /// by the share
    /// that losses leave, and each line's by its shift factor.
    /// </summary>
    public (Row Row, double Amount)[][] DemandShifts(LossRows? losses, Func<Row, bool> binds)
    {
        var shifts = new List<(Row, double)>[ownTerms.Length * problem.Periods];
        for (var k = 0; k < shifts.Length; k++)
        {
            var (b, t) = Math.DivRem(k, problem.Periods);
            shifts[k] = [(BalanceOf(b, t), losses?.DeliveryFactor(b, t) ?? 1)];
        }

        foreach (var ((line, t), row) in FlowRows.Where(line => binds(line.Row)))
        {
            foreach (var (bus, factor) in problem.Network.ShiftFactors(line))
                shifts[bus * problem.Periods + t].Add((row, factor));
        }

        return Array.ConvertAll(shifts, shift => shift.ToArray());
    }

    /// <summary>The cost of one more MWh by these duals, by bus and period.</summary>
    public double[][] Prices(double[] duals, LossRows? losses = null)
    {
        double[][] prices =
        [
            .. ownTerms.Select(
                (_, b) => problem.EachPeriod(t => (losses?.DeliveryFactor(b, t) ?? 1) * BalanceOf(b, t).Dual(duals))
            ),
        ];
        foreach (var ((line, t), row) in FlowRows.Where(line => line.Row.Dual(duals) != 0))
        {
            var dual = row.Dual(duals);
            foreach (var (bus, factor) in problem.Network.ShiftFactors(line))
                prices[bus][t] += factor * dual;
        }

        // More demand can always go unserved at the shortage cost, even where all of it already is.
        var ceiling = problem.Case.ShortageCost ?? double.PositiveInfinity;
        return Array.ConvertAll(prices, bus =>
            problem.EachPeriod(t => Math.Min(ceiling, bus[t] / model.Hours(t)) + 0.0)
        );
    }

    private int TermsAt(int bus) => model.Periods.Sum(t => model.Injection(bus, t).Terms.Length);

    private Row BalanceOf(int bus, int t) =>
        balance[problem.Case.AcNetwork is null ? problem.Network.IslandOf[bus] : 0][t];

    // 0 ≤ shortage ≤ demand, at the shortage cost
    private Linear[] AddShortage(Bus bus, int b)
    {
        var output = new ItemResult(Components.Buses, b, Column.ShortageMW);
        var unitMW = model.PowerUnit(bus.DemandMW.Max(Math.Abs));
        var shortageMW = problem.EachPeriod(t =>
        {
            model.Label(output, t);
            var unservedMW = model.Variable(new(0, model.Case.MaxShortageMW(bus, t)), Interval.All, unitMW);
            model.AddCost(unservedMW, model.Hours(t) * model.Case.ShortageCost.GetValueOrDefault());

            // A line's row has an entry for every bus with a load, and few of them ever go short.
            if (!unservedMW.IsConstant && problem.Network.Islands[problem.Network.IslandOf[b]].Length > 1)
                Program.LazyColumns.Add(unservedMW.Terms[0].Column);
            return model.Inject(b, t, unservedMW);
        });
        model.Publish(output, shortageMW, unitMW);
        model.Publish(output with { Column = Column.DemandMW }, t => bus.DemandMW[t], unitMW);
        return shortageMW;
    }

    private Linear[] AddExchange(Line line, int l)
    {
        var isCapped = IsSoft(l) || (model.IsRelaxation && problem.UsesBarrier);
        var usefulMW = isCapped ? default(Interval).Widened(problem.UsefulExchangeMW) : Interval.All;
        var flowMW = problem.EachPeriod(t =>
        {
            model.Label(new(Components.Lines, l, Column.FlowMW), t);
            var implied = problem.Case.Lines[l].FlowLimitsMW(t).Intersect(usefulMW);
            var flow = model.Variable(Interval.All, implied, model.PowerUnit(implied.Magnitude));
            LimitFlow(l, t, flow, new() { Couples = true });
            return flow;
        });
        model.Inject(line.From, t => -1 * flowMW[t]);
        model.Inject(line.To, t => flowMW[t]);
        return flowMW;
    }

    // −reverse_limit(t) ≤ flow(t) ≤ limit(t)
    private (Row Lower, Row Upper) LimitFlow(int l, int t, Linear flowMW, RowForm form) =>
        model.Between(
            Kinds.Backwards(model.Case.Lines[l]),
            Kinds.LineForward,
            l,
            t,
            flowMW,
            model.Case.Lines[l].FlowLimitsMW(t),
            form
        );

    private bool IsSoft(int l) => problem.IndexedCase.SoftOn(Quantity.LineFlow, problem.Case.Lines[l].Name).Length > 0;

    private void CloseByAngles()
    {
        foreach (var (l, flowMW) in AngleRows.Add(model))
        {
            flows[l] = flowMW;
            foreach (var t in model.Periods)
                LimitFlow(l, t, flowMW[t], default);
        }
    }

    // Σ injection − demand − surplus = 0 over each island, with a surplus only under a service level
    private void CloseByShiftFactors(IEnumerable<(int Line, int Period)> monitoredLines)
    {
        var maxSurplusMW = model.Case.ServiceLevel is null
            ? 0
            : problem.Ceilings.SupplyMW + problem.Ceilings.LossMW + UnitMW;
        foreach (var (b, bus) in model.Case.Buses.Index())
        {
            var hasOwnColumn =
                problem.Network.Islands[problem.Network.IslandOf[b]].Length > 1 && TermsAt(b) > ownTerms[b];
            injection[b] = problem.EachPeriod(t =>
            {
                Program.Label("injection", bus.Name, t);
                var surplusMW = model.Variable(new(0, maxSurplusMW), Interval.All, UnitMW);
                var netMW = model.Injection(b, t) - model.Case.RequiredSupplyMW(bus, t) - surplusMW;
                return hasOwnColumn ? AsColumn(netMW) : netMW;
            });
        }

        foreach (var (k, island) in Islands.Index())
        {
            balance[k] = problem.EachPeriod(t =>
            {
                Program.Label("island", t, k);
                return Program.Couple(Program.Equal(Linear.Sum(island.Select(bus => injection[bus][t])), 0));
            });
        }

        PrepareSoftLines();
        foreach (var monitored in monitoredLines)
            Monitor(monitored);
    }

    // A column for all units of a bus keeps each line's row short.
    private Linear AsColumn(Linear netMW)
    {
        var column = Program.Continuous(Program.RangeOf(netMW).Widened(UnitMW), UnitMW);
        Program.Couple(Program.Equal(column, netMW));
        return column;
    }

    // A solver takes no new columns, so a soft line has its breach before it has a row.
    private void PrepareSoftLines()
    {
        int[] soft = [.. problem.Network.Lines.Where(IsSoft)];
        var injectionMW =
            soft.Length == 0
                ? []
                : Array.ConvertAll(injection, bus => Array.ConvertAll(bus, mw => Program.RangeOf(mw).Magnitude));
        foreach (var l in soft)
        {
            var line = model.Case.Lines[l];
            var factors = problem.Network.ShiftFactors(l);
            foreach (var t in model.Periods)
            {
                var mostMW = factors.Sum(shift => Math.Abs(shift.Factor) * injectionMW[shift.Bus][t]);
                model.Limits.Prepare(
                    new(Kinds.LineForward, l, t),
                    LimitKind.Upper,
                    mostMW - line.FlowLimitsMW(t).High,
                    UnitMW
                );
                model.Limits.Prepare(
                    new(Kinds.Backwards(line), l, t),
                    LimitKind.Lower,
                    mostMW + line.FlowLimitsMW(t).Low,
                    UnitMW
                );
            }
        }
    }

    // A column with a row of its own, whose dual tells the buses' prices what the constraints on the flow cost.
    private Linear NamedFlowMW(int line, int t)
    {
        if (namedFlows.TryGetValue((line, t), out var known))
            return known.FlowMW;

        using var label = Program.LabelForAMoment("named_flow", model.Case.Lines[line].Name, t);
        var sumMW = FlowMW(line, t);
        var flowMW = Program.Continuous(Program.RangeOf(sumMW).Widened(UnitMW), UnitMW);
        namedFlows[(line, t)] = (flowMW, Program.Couple(Program.Equal(sumMW, flowMW)));
        return flowMW;
    }

    // flow = Σ shift factor × injection
    private Linear FlowMW(int line, int t)
    {
        var flowMW = new LinearSum();
        foreach (var (bus, factor) in problem.Network.ShiftFactors(line))
            flowMW.Add(injection[bus][t], factor);
        return flowMW.Total;
    }

    // By period and the line's place in the network; none where the lines have their flows by angles.
    private double[][] DcFlows(double[] columns) =>
        problem.Workers.Map(byAngles || problem.Network.Lines.Length == 0 ? 0 : problem.Periods, t =>
            problem.Network.Flows(Array.ConvertAll(injection, bus => bus[t].At(columns)))
        );

    private bool MonitorOverloads(double[][] flowsMW) =>
        Monitor(flowsMW, (t, isNew) =>
            Screening.Pick(Screening.Beyond(1, Overload * UnitMW, t, flowsMW[t]).FindAll(line => isNew(line.Place)))
        );

    // Adds the rows that are picked for each period, by their places in the network, unless they are there already.
    private bool Monitor(double[][] flowsMW, Func<int, Func<int, bool>, IEnumerable<int>> pick)
    {
        var lines = problem.Network.Lines;
        var known = MonitoredLines.ToHashSet();
        var picked = problem.Workers.Map(flowsMW.Length, t =>
        {
            bool IsNew(int place) => !known.Contains((lines[place], t));
            return pick(t, IsNew).Where(IsNew).ToList();
        });
        foreach (var (t, places) in picked.Index())
            places.ForEach(place => Monitor((lines[place], t)));
        return picked.Any(places => places.Count > 0);
    }

    private void Monitor((int Line, int Period) monitored)
    {
        var (lower, upper) = LimitFlow(
            monitored.Line,
            monitored.Period,
            FlowMW(monitored.Line, monitored.Period),
            new() { Couples = true, NeedsRow = true }
        );
        lineRows.Add((monitored, upper));
        if (lower != upper)
            lineRows.Add((monitored, lower));
    }
}
