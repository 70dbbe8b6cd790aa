using Penstock.Cases;

namespace Penstock.Schedules.Auditing;

/// <summary>What the families of rules add up between them: violations, costs, and the power at each bus.</summary>
internal sealed class Ledger(IndexedCase indexedCase)
{
    public const double ToleranceMW = 1e-3;

    public const double RelativeTolerance = 1e-6;

    public IndexedCase IndexedCase => indexedCase;

    public Case Case => indexedCase.Case;

    public List<Violation> Violations { get; } = [];

    public SoftRules Soft { get; } = new(indexedCase);

    /// <summary>Generation and imports less pumping and exports [MW], by bus and then period.</summary>
    public double[][] SupplyMW { get; } = [.. indexedCase.Case.Buses.Select(_ => new double[indexedCase.Periods])];

    /// <summary>Σ most power − power over the running units [MW], by period.</summary>
    public double[] HeadroomMW { get; } = new double[indexedCase.Periods];

    /// <summary>The same for each hydro plant.</summary>
    public List<double[]> PlantHeadroomMW { get; } = [];

    public double FuelCost { get; set; }

    public double SwitchingCost { get; set; }

    public double HydroRunningCost { get; set; }

    public double ShortageCost { get; set; }

    public double Purchases { get; set; }

    public double Sales { get; set; }

    public double SpillCost { get; set; }

    public double BatteryCost { get; set; }

    public double FutureCost { get; set; }

    /// <summary>The columns of result tables that follow from the rest of the schedule.</summary>
    public Dictionary<ItemResult, double[]> Derived { get; } = [];

    /// <summary>The tolerance on anything but power, for a quantity of this size.</summary>
    public static double ToleranceAt(double size) => RelativeTolerance * Math.Max(1, Math.Abs(size));

    /// <summary>The tolerance on stored energy: that on power for one hour, or more in a very large store.</summary>
    public static double ToleranceMWhAt(double size) => Math.Max(ToleranceMW, ToleranceAt(size));

    /// <summary>The tolerance on a result of this size, by its unit.</summary>
    public static double ToleranceOf(Column column, double size) =>
        column.Unit switch
        {
            "MW" => ToleranceMW,
            "MWh" => ToleranceMWhAt(size),
            _ => ToleranceAt(size),
        };

    public double[] SupplyAt(string bus) => SupplyMW[indexedCase.BusAt(bus)];

    /// <summary>Requires low ≤ value ≤ high. Written so that NaN and infinity fail.</summary>
    public void Within(
        Rule rule,
        string item,
        int period,
        double value,
        double low,
        double high,
        double? tolerance = null
    )
    {
        var slack = tolerance ?? (rule.Measure == Measure.Power ? ToleranceMW : ToleranceAt(value));
        if (!(double.IsFinite(value) && value >= low - slack && value <= high + slack))
            Add(rule, item, period, value, value > high ? high : low);
    }

    public void Equal(Rule rule, string item, int period, double value, double expected, double? tolerance = null) =>
        Within(rule, item, period, value, expected, expected, tolerance);

    /// <summary>
    /// Requires value ≥ low of a quantity that is rightly infinite at times: headroom, or a spell with no known start.
    /// </summary>
    public void AtLeast(Rule rule, string item, int period, double value, double low)
    {
        if (!double.IsPositiveInfinity(value))
            Within(rule, item, period, value, low, double.PositiveInfinity);
    }

    /// <summary>Requires a reserve, if one is set.</summary>
    public void Reserve(Rule rule, string item, double[] headroomMW, Series reserveMW)
    {
        if (reserveMW.IsConstant && reserveMW[0] == 0)
            return;
        for (var t = 0; t < headroomMW.Length; t++)
            AtLeast(rule, item, t, headroomMW[t], reserveMW[t]);
    }

    public void Add(Rule rule, string item, int period, double value, double limit) =>
        Violations.Add(
            new(
                rule,
                item,
                period,
                value,
                limit,
                rule.Measure switch
                {
                    Measure.Power => "MW",
                    Measure.Energy => "MWh",
                    Measure.Flow => Case.Units.Flow,
                    Measure.Volume => Case.Units.Volume,
                    Measure.Hours => "h",
                    Measure.Metres => "m",
                    _ => "",
                }
            )
        );
}
