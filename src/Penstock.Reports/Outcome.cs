using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Reports;

/// <summary>What is known of the run that made a schedule; nothing, for tables from elsewhere.</summary>
internal sealed record RunFacts(string? Method, double? Bound, double? Seconds)
{
    public IReadOnlyList<SolveProgress> History { get; init; } = [];
}

/// <summary>
/// An audited schedule, with the numbers of its result tables, so that no report can disagree with them.
/// </summary>
internal sealed class Outcome
{
    private readonly ScheduleWriter tables;
    private readonly Dictionary<(string, string), double[][]> columns = [];

    public Outcome(Case @case, Schedule schedule, RunFacts run, IEnumerable<InputProblem> warnings)
    {
        IndexedCase = new(@case);
        Schedule = schedule;
        Run = run;
        tables = new(@case, schedule);
        Audit = Schedules.Audit.Check(IndexedCase, schedule);
        Warnings = Headlines.Sentences(warnings);
        Hours = RunningTotal(IndexedCase.StepsH);
        Times = Timeline.Of(@case);
        IsProducer = Viewpoint.IsProducer(Column);
    }

    public IndexedCase IndexedCase { get; }

    /// <summary>With each soft limit where the user put it.</summary>
    public Case Case => IndexedCase.Stated;

    public Schedule Schedule { get; }

    public RunFacts Run { get; }

    public AuditReport Audit { get; }

    public string[] Warnings { get; }

    /// <summary>The edges of the periods.</summary>
    public double[] Hours { get; }

    /// <summary>The same as moments; empty in a case without dates.</summary>
    public DateTimeOffset[] Times { get; }

    /// <inheritdoc cref="Viewpoint.IsProducer"/>
    public bool IsProducer { get; }

    /// <inheritdoc cref="Viewpoint.TradePrice"/>
    public double[] TradePrice => field ??= Viewpoint.TradePrice(Column, Case.Periods);

    public PlantTotals Totals => field ??= new(this);

    /// <summary>A schedule that breaks a limit has no gap.</summary>
    public double? Gap => Audit.Passed && Run.Bound is { } bound ? Audit.Costs.GapTo(bound) : null;

    /// <summary>Zero, and then the sum up to each value.</summary>
    public static double[] RunningTotal(IEnumerable<double> values)
    {
        var sum = 0.0;
        return [0, .. values.Select(value => sum += value)];
    }

    public static string Title(Component component, Column column) =>
        Words.Capitalised($"{component.Noun} {column.Label}");

    public string[] Names(ResultTable table) => [.. table.Items(Case).Select(keys => string.Join(" unit ", keys))];

    public static string PeriodName(DateTimeOffset[] times, int period) =>
        $"Period {period + 1}{(times.Length == 0 ? "" : $", {times[period]:ddd d MMM HH:mm}")}";

    public string PeriodStart(int period) => Times.Length == 0 ? $"period {period + 1}" : $"{Times[period]:ddd HH:mm}";

    /// <summary>A total cost as the figure that the schedule optimises: the profit, or the cost, after water.</summary>
    public double AfterWater(double total) => (IsProducer ? -1 : 1) * (total - Audit.Costs.FutureAtStart);

    /// <summary>By item and then period, with NaN for an empty cell. Empty if the table has no such column.</summary>
    public double[][] Column(ResultTable table, string name)
    {
        if (columns.TryGetValue((table.File, name), out var known))
            return known;
        var cell = Array.Find(tables.ColumnsOf(table), column => column.Name == name).Cell;
        return columns[(table.File, name)] = cell is null
            ? []
            : [.. table.Items(Case).Select((_, i) => ByPeriod(t => cell(i, t) ?? double.NaN))];
    }

    public double[] ByPeriod(Func<int, double> value)
    {
        var values = new double[Case.Periods];
        for (var t = 0; t < values.Length; t++)
            values[t] = value(t);
        return values;
    }

    public double[] Total(IReadOnlyList<IReadOnlyList<double>> series) =>
        ByPeriod(t => series.Sum(values => values[t]));

    /// <summary>The integral over the horizon: MWh from MW.</summary>
    public double OverTime(IEnumerable<double> rate) =>
        rate.Zip(IndexedCase.StepsH, (value, hours) => value * hours).Sum();

    /// <summary>Each hydro plant's power [MW].</summary>
    public double[][] PlantsMW() =>
        [.. Schedule.HydroPlants.Select(plant => ByPeriod(t => plant.Units.Sum(unit => unit.PowerMW[t])))];

    /// <summary>The power that each pump draws [MW].</summary>
    public (string Name, double[] Values)[] PumpsMW() =>
        [
            .. Case
                .Waterways.Zip(Schedule.Waterways)
                .Where(way => way.First.MWPerFlow > 0)
                .Select(way => (way.First.Name, ByPeriod(t => way.First.MWPerFlow * way.Second.Flow[t]))),
        ];

    /// <summary>
    /// Each declared column that gives power to the grid (1) or draws it (−1), summed over its items [MW].
    /// </summary>
    public IEnumerable<(string Name, double[] Values)> InjectionsMW(int direction) =>
        from component in Components.Scheduled
        from column in component.Columns
        where column.Injection == direction
        select (Title(component, column), Total(Column(ResultTable.Of(component), column.Name)));

    /// <summary>What final_water_value makes the water left worth: the future cost without its cuts, negated.</summary>
    public double WaterLeftValue() =>
        Case.Reservoirs.All(reservoir => reservoir.FinalWaterValue == 0)
            ? 0
            : -new IndexedCase(Case with { FutureCostCuts = [] }).FutureCost(
                [.. Schedule.Reservoirs.Select(reservoir => reservoir.Volume[^1])],
                new WaterFlows(IndexedCase, Schedule).OnReaches
            );

    /// <summary>The soft limits that are breached, the dearest first, each with an amount for every period.</summary>
    public IEnumerable<(string Name, Breach Breach, double[] Amounts)> Breaches() =>
        Audit
            .Breaches.OrderByDescending(breach => breach.Cost)
            .Select(breach =>
            {
                var amounts = breach.Periods.Zip(breach.Amounts).ToDictionary();
                return (
                    $"{breach.Field} of {breach.Item ?? "the system"}",
                    breach,
                    ByPeriod(amounts.GetValueOrDefault)
                );
            });

    /// <summary>The transmission losses [MW]; null in a case that has none.</summary>
    public double[]? LossesMW() =>
        Case.AcNetwork is not null
            ? Total(Column(ResultTable.Branches, "loss_mw"))
            : Column(ResultTable.Buses, "loss_mw").FirstOrDefault();
}
