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

    // In each period and round. Many lines overload together, and a few rows relieve them all.
    private const int MaxNewLines = 5;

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

    // An AC network has no lines and one balance, which its losses enter as a load.
    private List<int[]> Islands =>
        problem.Case.AcNetwork is null
            ? problem.Network.Islands
            :
            [
                [.. Enumerable.Range(0, ownTerms.Length)],
            ];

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
            model.Publish(new(Components.Lines, l, Column.FlowMW), t => FlowMW(line, t), UnitMW);
        }
    }

    /// <summary>Adds a row for the lines most overloaded in each period, and says whether there were any.</summary>
    public bool MonitorOverloadedLines(double[] columns) => Monitor(columns, Overload * UnitMW, MaxNewLines);

    /// <summary>Adds a row for each line that is at its limit without one.</summary>
    public void MonitorLinesAtTheirLimits(double[] columns) => Monitor(columns, -Overload * UnitMW, int.MaxValue);

    /// <summary>By line and period.</summary>
    public double[][] LineFlows(double[] columns)
    {
        var flowsMW = Array.ConvertAll(flows, line => problem.EachPeriod(t => line?[t].At(columns) ?? 0));
        foreach (var t in byAngles ? [] : model.Periods)
        {
            foreach (var (line, flowMW) in problem.Network.Lines.Zip(DcFlows(t, columns)))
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

        foreach (var ((line, t), row) in lineRows.Where(line => binds(line.Row)))
        {
            foreach (var (bus, factor) in problem.Network.ShiftFactors(line))
                shifts[bus * problem.Periods + t].Add((row, factor));
        }

        return Array.ConvertAll(shifts, shift => shift.ToArray());
    }

    /// <summary>The cost of one more MWh by these duals, by bus and period.</summary>
    public double[][] Prices(double[] duals, LossRows? losses = null)
    {
        var shifts = DemandShifts(losses, row => row.Dual(duals) != 0);

        // More demand can always go unserved at the shortage cost, even where all of it already is.
        var ceiling = problem.Case.ShortageCost ?? double.PositiveInfinity;
        double Price(int b, int t) =>
            shifts[b * problem.Periods + t].Sum(part => part.Amount * part.Row.Dual(duals)) / model.Hours(t);
        return [.. ownTerms.Select((_, b) => problem.EachPeriod(t => Math.Min(ceiling, Price(b, t)) + 0.0))];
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
            return model.Inject(b, t, unservedMW);
        });
        model.Publish(output, shortageMW, unitMW);
        model.Publish(output with { Column = Column.DemandMW }, t => bus.DemandMW[t], unitMW);
        return shortageMW;
    }

    private Linear[] AddExchange(Line line, int l)
    {
        // Without a mesh to relieve or a constraint to meet, power never gains by going round, so no exchange needs to
        // carry more
        // than all supply.
        var isCapped = IsSoft(l) && problem.Network.Lines.Length == 0 && !problem.Survey.NamesAnyLine;
        var usefulMW = isCapped ? default(Interval).Widened(problem.Ceilings.SupplyMW + UnitMW) : Interval.All;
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
            var factors = problem.Network.ShiftFactors(l).ToArray();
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

    // flow = Σ shift factor × injection
    private Linear FlowMW(int line, int t)
    {
        if (flows[line] is { } known)
            return known[t];
        var flowMW = new LinearSum();
        foreach (var (bus, factor) in problem.Network.ShiftFactors(line))
            flowMW.Add(injection[bus][t], factor);
        return flowMW.Total;
    }

    private double[] DcFlows(int t, double[] columns) =>
        problem.Network.Flows([.. injection.Select(bus => bus[t].At(columns))]);

    // In each period, the lines that pass their limits by more than a margin, the worst first.
    private bool Monitor(double[] columns, double marginMW, int most)
    {
        if (problem.Network.Lines.Length == 0 || byAngles)
            return false;
        var known = MonitoredLines.ToHashSet();
        var before = lineRows.Count;
        foreach (var t in model.Periods)
        {
            var overloads =
                from line in problem.Network.Lines.Zip(DcFlows(t, columns), (index, mw) => (Index: index, FlowMW: mw))
                let limits = model.Case.Lines[line.Index].FlowLimitsMW(t)
                let excessMW = Math.Max(line.FlowMW - limits.High, limits.Low - line.FlowMW)
                where excessMW > marginMW && !known.Contains((line.Index, t))
                orderby excessMW descending
                select line.Index;
            foreach (var line in overloads.Take(most))
                Monitor((line, t));
        }

        return lineRows.Count > before;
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
