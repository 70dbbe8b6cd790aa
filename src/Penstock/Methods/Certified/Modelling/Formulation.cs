using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>What a feature states its variables and rows to, once for every model.</summary>
/// <remarks>
/// A result is tagged by its item and column, and a limit by its key, item and period. From those tags follow shadow
/// prices, conflicts, the terms of users' constraints, result tables and the names in an exported model. So does the
/// penalty of a limit that a <see cref="Softenable"/> lets the case make soft.
/// </remarks>
internal class Formulation
{
    // As a share of what is asked: how far a plant may miss it in a model whose heads are only roughly right.
    private const double LeewayShare = 0.1;

    // In an elastic model a variable has no upper limit. Its big-M is this many times its usual one.
    private const double ElasticRoom = 10;

    private static readonly Column Mode = new("mode", "");

    private readonly Dictionary<ItemResult, (Func<int, Linear> At, double Unit)> results = [];
    private readonly LinearSum[][] injections;

    public Formulation(Problem problem, LimitRows limits)
    {
        Problem = problem;
        Limits = limits;
        injections = [.. problem.Case.Buses.Select(_ => problem.EachPeriod(_ => new LinearSum()))];
    }

    /// <summary>A model that keeps the limits, in a program of its own.</summary>
    public Formulation(Problem problem, LimitDuals? duals = null)
        : this(problem, new EnforcedLimits(problem.IndexedCase, problem.NewProgram(), duals)) { }

    public Problem Problem { get; }

    public LimitRows Limits { get; }

    public LinearProgram Program => Limits.Program;

    /// <summary>The case whose numbers are to be stated.</summary>
    public Case Case => Limits.Case;

    public bool IsElastic => Limits.IsElastic;

    public IEnumerable<int> Periods => Enumerable.Range(0, Problem.Periods);

    /// <summary>The commitment, if it is not for the solver to choose.</summary>
    public Dispatch? Given { get; init; }

    /// <summary>Whether it is solved for a bound, which any range that some cheapest schedule keeps can help.</summary>
    public bool IsRelaxation { get; init; }

    /// <summary>
    /// For a model whose heads are only roughly right: the price of a MWh by which plants miss what is asked.
    /// </summary>
    public double? LeewayPrice { get; init; }

    /// <summary>
    /// The variables by which a rough model may cheat at a price, each with what an honest solution needs of it.
    /// </summary>
    public List<(Linear Variable, double Needed)> Leeways { get; } = [];

    /// <summary>The pairs of variables of which only one may be positive.</summary>
    public List<ExclusivePair> ExclusivePairs { get; } = [];

    /// <summary>The shadow prices that are results, each with the rows that it is of.</summary>
    public List<ShadowPrice> ShadowPrices { get; } = [];

    public IReadOnlyCollection<ItemResult> Results => results.Keys;

    public double Hours(int period) => Problem.IndexedCase.StepsH[period];

    /// <summary>The solver's unit of a power, or an energy, of about this size.</summary>
    public virtual double PowerUnit(double sizeMW) => Problem.Scaling.PowerWithinSystem(sizeMW);

    /// <summary>A variable; a constant if it has only one value.</summary>
    /// <param name="domain">The values that it can have whatever the case's limits.</param>
    /// <param name="implied">A range that follows from those limits. A bound needs it to be finite.</param>
    /// <param name="unit">The solver's unit.</param>
    public Linear Variable(Interval domain, Interval implied, double unit)
    {
        var range = IsElastic ? domain : domain.Intersect(implied);
        return range.Width == 0 ? range.Low : Program.Continuous(range, unit);
    }

    /// <summary>
    /// A result that is a variable in each period, from zero up. Power goes to the item's bus as its column says.
    /// </summary>
    /// <param name="output">Which result.</param>
    /// <param name="most">By period, the most that the case's limits let it be.</param>
    public Linear[] Variables(ItemResult output, double[] most)
    {
        var unit = PowerUnit(most.Max());
        var variables = Problem.EachPeriod(t =>
        {
            Label(output, t);
            return Variable(Interval.AtLeast(0), Interval.AtMost(most[t]), unit);
        });
        Publish(output, variables, unit);
        if (output.Column.Injection != 0)
            Inject(output.Component.BusOf!(Case, output.Item), t => output.Column.Injection * variables[t]);
        return variables;
    }

    /// <summary>Makes a result known to other features. It is worked out only if one asks for it.</summary>
    public void Publish(ItemResult output, Func<int, Linear> at, double unit = 1) => results[output] = (at, unit);

    public void Publish(ItemResult output, Linear[] byPeriod, double unit = 1) =>
        Publish(output, t => byPeriod[t], unit);

    public bool Has(ItemResult output) => results.ContainsKey(output);

    /// <summary>A result of any item.</summary>
    public virtual Linear Read(ItemResult output, int period) => results[output].At(period);

    public virtual double UnitOf(ItemResult output) => results[output].Unit;

    /// <summary>Labels the columns and rows that follow with a result's tag.</summary>
    public void Label(ItemResult output, int period)
    {
        var name = Program.Names is null ? output.Component.List : output.Component.Names(Case).ElementAt(output.Item);
        Program.Label(output.Column.Name, name, period, output.Item);
    }

    public virtual Linear Inject(int bus, int period, Linear powerMW)
    {
        injections[bus][period].Add(powerMW);
        return powerMW;
    }

    public void Inject(string bus, Func<int, Linear> powerMW)
    {
        foreach (var t in Periods)
            Inject(Problem.IndexedCase.BusAt(bus), t, powerMW(t));
    }

    /// <summary>All power given to a bus so far, less all that is drawn from it.</summary>
    public Linear Injection(int bus, int period) => injections[bus][period].Total;

    /// <summary>An elastic model has no costs but those of easing its limits.</summary>
    public void AddCost(Linear quantity, double price = 1)
    {
        if (!IsElastic)
            Program.AddCost(quantity, price);
    }

    /// <summary>Keeps a quantity to the number that the case gives for a key.</summary>
    public Row Limit(LimitKind kind, int item, int period, Linear quantity, RowForm form = default) =>
        Limits.Hold(new(kind, item, period), kind.Side, quantity, Bound(kind, item, period), form);

    /// <summary>Keeps a quantity between the numbers that the case gives for two keys.</summary>
    public (Row Lower, Row Upper) Limit(
        LimitKind lower,
        LimitKind upper,
        int item,
        int period,
        Linear quantity,
        RowForm form = default
    ) =>
        Between(
            lower,
            upper,
            item,
            period,
            quantity,
            new(Bound(lower, item, period), Bound(upper, item, period)),
            form
        );

    /// <summary>The same for bounds that are worked out from those numbers.</summary>
    public (Row Lower, Row Upper) Between(
        LimitKind lower,
        LimitKind upper,
        int item,
        int period,
        Linear quantity,
        Interval bounds,
        RowForm form = default
    ) => Limits.Between(new(lower, item, period), new(upper, item, period), quantity, bounds, form);

    /// <summary>left ≤ right, for a limit whose number is one of the row's weights.</summary>
    public Row AtMost(Limit limit, Linear left, Linear right, RowForm form = default) =>
        Limits.Hold(limit, LimitKind.Upper, left - right, 0, form);

    /// <summary>Lets at most one of two results be positive in a period: a ≤ M·mode and b ≤ M·(1 − mode).</summary>
    /// <param name="first">The one result, with the most that the case's limits let it be.</param>
    /// <param name="second">The other.</param>
    /// <param name="period">When.</param>
    public void Exclusive((ItemResult Output, double Most) first, (ItemResult Output, double Most) second, int period)
    {
        var a = Read(first.Output, period);
        var b = Read(second.Output, period);
        if (a.IsConstant || b.IsConstant)
            return;
        Label(first.Output with { Column = Mode }, period);

        // With the commitment given, the pair is held only once a solution has both positive. An idle item can then go
        // either way.
        Linear mode = Given is null ? Program.Integer(0, 1) : 0;
        ExclusivePairs.Add(new(first.Output, second.Output, period, a, b, mode));
        if (Given is not null)
            return;
        double BigM(double most) => IsElastic ? ElasticRoom * (most + Problem.Scaling.SystemSizeMW) : most;
        Program.AtMost(a, BigM(first.Most) * mode);
        Program.AtMost(b, BigM(second.Most) * (1 - mode));
    }

    /// <summary>
    /// By how much the plants may miss an amount. One at the very end of their range may be out of reach at the model's
    /// heads.
    /// </summary>
    /// <param name="asked">The amount.</param>
    /// <param name="mwhEach">The energy that one unit of it stands for.</param>
    /// <param name="unit">The solver's unit of it.</param>
    public Linear Leeway(double asked, double mwhEach, double unit)
    {
        if (LeewayPrice is not { } price || asked == 0 || !double.IsFinite(asked))
            return 0;
        var over = Program.Continuous(new(0, LeewayShare * Math.Abs(asked)), unit);
        var under = Program.Continuous(new(0, LeewayShare * Math.Abs(asked)), unit);
        Program.AddCost(over + under, price * mwhEach);
        Leeways.AddRange((over, 0), (under, 0));
        return over - under;
    }

    // A lower limit of zero is no one's choice, but a lake's is: a conflict should name that rather than nothing.
    private double Bound(LimitKind kind, int item, int period) =>
        kind.Get(Case, item, 0)[period] is var number && (number != kind.Absent || kind == Kinds.MinVolume)
            ? number
            : kind.Side * double.PositiveInfinity;
}

/// <summary>Two results of which at most one is positive in a period.</summary>
/// <param name="First">The one that may be positive in mode 1.</param>
/// <param name="Second">The one that may be in mode 0.</param>
/// <param name="Period">When.</param>
/// <param name="FirstValue">The first in the program.</param>
/// <param name="SecondValue">The second.</param>
/// <param name="Mode">The binary variable that chooses between them, unless the commitment is given.</param>
internal sealed record ExclusivePair(
    ItemResult First,
    ItemResult Second,
    int Period,
    Linear FirstValue,
    Linear SecondValue,
    Linear Mode
)
{
    // In the solver's unit: ten times its tolerance.
    private const double Noise = 1e-6;

    public bool IsBroken(double[] columns) => IsPositive(FirstValue, columns) && IsPositive(SecondValue, columns);

    /// <summary>Positive where a dispatch uses the first, and negative where it uses the second.</summary>
    public double Leaning(Dispatch dispatch) => dispatch.ValueOf(First, Period) - dispatch.ValueOf(Second, Period);

    private static bool IsPositive(Linear value, double[] columns) => columns[value.Terms[0].Column] > Noise;
}

/// <summary>What easing a limit by one unit saves, as a result.</summary>
/// <param name="Output">Which result.</param>
/// <param name="Period">When.</param>
/// <param name="Lower">The row of the lower limit.</param>
/// <param name="Upper">That of the upper one, which may be the same.</param>
/// <param name="Per">What the saving is divided by, such as the period's hours.</param>
internal sealed record ShadowPrice(ItemResult Output, int Period, Row Lower, Row Upper, double Per)
{
    /// <summary>A value between the slopes on the two sides of a kink.</summary>
    public double At(double[] duals) => Math.Max(0, Math.Max(Lower.Dual(duals), -Upper.Dual(duals))) / Per;
}
