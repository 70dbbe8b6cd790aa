using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// What the <see cref="Features"/> do to the rest of a case, read off their own statement: the power that they can give
/// and draw, and the results of other items that they limit. The ranges that a bound rests on take both into account.
/// </summary>
internal sealed class Survey : Formulation
{
    // A stand-in for each result of another item, and for a market one more for power both bought and sold.
    private readonly Dictionary<(ItemResult, int Period), Linear> standIns = [];
    private readonly HashSet<ItemResult> named = [];
    private readonly HashSet<ItemResult> wanted = [];
    private readonly bool isStatingRules;

    public Survey(Problem problem)
        : base(problem, new EnforcedLimits(problem.IndexedCase, new()))
    {
        SupplyMW = new double[problem.Periods];
        LoadMW = new double[problem.Periods];
        foreach (var add in Features.Devices)
            add(this);
        isStatingRules = true;
        foreach (var add in Features.Rules)
            add(this);
        FindWanted();
        NamesAnyLine = named.Any(output => output.Component == Components.Lines);
    }

    /// <summary>By period, the most that the features give.</summary>
    public double[] SupplyMW { get; }

    /// <summary>By period, the most that they draw.</summary>
    public double[] LoadMW { get; }

    public bool NamesAnyLine { get; }

    /// <summary>Whether some feature reads this result.</summary>
    public bool IsNamed(ItemResult output) => named.Contains(output);

    /// <summary>Whether some feature reads a result of this item.</summary>
    public bool IsNamed(Component component, int item) =>
        component.Columns.Any(column => IsNamed(new ItemResult(component, item, column)));

    /// <summary>
    /// Whether more of a result can help to keep some feature's limit, so that less of it may break one.
    /// </summary>
    public bool WantsMore(ItemResult output) => wanted.Contains(output);

    /// <summary>Whether buying and selling at once on a market can.</summary>
    public bool WantsWashTrades(int market) => WantsMore(new(Components.Markets, market, MarketRows.Net));

    public override double PowerUnit(double sizeMW) => 1;

    public override double UnitOf(ItemResult output) => 1;

    public override Linear Read(ItemResult output, int period)
    {
        if (isStatingRules)
            named.Add(output);
        if (Has(output))
            return base.Read(output, period);
        var wash =
            output.Component == Components.Markets ? StandIn(output with { Column = MarketRows.Net }, period) : 0;
        return StandIn(output, period) + wash;
    }

    public override Linear Inject(int bus, int period, Linear powerMW)
    {
        var range = Program.RangeOf(powerMW);
        SupplyMW[period] += Math.Max(0, range.High);
        LoadMW[period] += Math.Max(0, -range.Low);
        return powerMW;
    }

    private Linear StandIn(ItemResult output, int period) =>
        standIns.TryGetValue((output, period), out var known)
            ? known
            : standIns[(output, period)] = Program.Continuous(Interval.All);

    // More of a column helps where it has a floor of its own, or its weight points away from a row's limit.
    private void FindWanted()
    {
        var helps = Program.ColumnLow.Select((low, j) => double.IsFinite(low) || Program.Cost[j] < 0).ToArray();
        for (var i = 0; i < Program.Rows; i++)
        {
            foreach (var (column, weight) in Program.RowAsLinear(i).Terms)
                helps[column] |= double.IsFinite(weight > 0 ? Program.RowLow[i] : Program.RowHigh[i]);
        }

        foreach (var ((output, _), _) in standIns.Where(entry => helps[entry.Value.Terms[0].Column]))
            wanted.Add(output);
    }
}
