using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Rolling;
using Penstock.Schedules;

namespace Penstock.Reports.Comparing;

/// <summary>A reservoir in one result.</summary>
/// <param name="Name">The reservoir.</param>
/// <param name="Volume">At the periods' edges.</param>
/// <param name="LevelM">The same; NaN where it is not known.</param>
/// <param name="Spill">The flow in each period.</param>
internal sealed record ReservoirDigest(string Name, double[] Volume, double[] LevelM, double[] Spill);

/// <summary>
/// What a comparison needs of one result. Nearly all of it is in the result's own tables and summary.
/// </summary>
internal sealed class Digest
{
    private Digest(string name, RunStart start, Schedule schedule, ResultColumn column)
    {
        Name = name;
        StepsH = [.. start.StepH];
        Units = start.Units;
        IsProducer = Viewpoint.IsProducer(column);
        Price = IsProducer ? Viewpoint.TradePrice(column, Periods) : Viewpoint.DemandPrice(column, Periods);
        Plants = [.. schedule.PowersByName().Select(plant => (plant.Key, Total(plant)))];
        GenerationMW = Total(Plants.Select(plant => plant.MW));
        SoldMW = Total(schedule.Markets.Select(trade => trade.SoldMW));
        BoughtMW = Total(schedule.Markets.Select(trade => trade.BoughtMW));
        ShortageMW = Total(schedule.Buses.Select(bus => bus.ShortageMW));
        var levels = column(ResultTable.Reservoirs, "forebay_m");
        Reservoirs =
        [
            .. schedule.Reservoirs.Select(
                (stored, r) =>
                    new ReservoirDigest(
                        stored.Name,
                        [start.Reservoirs[r].Volume, .. stored.Volume],
                        [double.NaN, .. levels[r]],
                        [.. stored.Spill]
                    )
            ),
        ];
    }

    public string Name { get; }

    /// <summary>The audit's verdict; null if the result could not be audited.</summary>
    public bool? HasPassed { get; private init; }

    public double? OperatingCost { get; private init; }

    public double? TotalCost { get; private init; }

    public double? FutureCostAtStart { get; private init; }

    public double? Bound { get; private init; }

    public double? Gap { get; private init; }

    public StartTime? Start { get; private init; }

    public double[] StepsH { get; }

    public int Periods => StepsH.Length;

    public WaterUnits Units { get; }

    public bool IsProducer { get; }

    public double[] Price { get; }

    public (string Name, double[] MW)[] Plants { get; }

    public double[] GenerationMW { get; }

    public double[] SoldMW { get; }

    public double[] BoughtMW { get; }

    public double[] ShortageMW { get; }

    /// <summary>Null if it is not known: the tables have a pump's flow, but not its power.</summary>
    public double[]? PumpingMW { get; private init; }

    public ReservoirDigest[] Reservoirs { get; }

    public static Digest Of(string name, Outcome outcome)
    {
        var costs = outcome.Audit.Costs;
        Digest digest = new(name, RunStart.Of(outcome.Case), outcome.Schedule, outcome.Column)
        {
            HasPassed = outcome.Audit.Passed,
            OperatingCost = costs.Operating,
            TotalCost = costs.Total,
            FutureCostAtStart = costs.FutureAtStart,
            Bound = outcome.Gap is null ? null : outcome.Run.Bound,
            Gap = outcome.Gap,
            Start = outcome.Case.Start,
            PumpingMW = outcome.Total([.. outcome.PumpsMW().Select(pump => pump.Values)]),
        };
        foreach (var (reservoir, stored) in outcome.Case.Reservoirs.Zip(digest.Reservoirs))
            stored.LevelM[0] = double.IsFinite(stored.LevelM[1]) ? reservoir.ForebayM.At(stored.Volume[0]) : double.NaN;
        return digest;
    }

    /// <summary>
    /// From a folder without its case, as the tables and the summary state it. Null if errors were added.
    /// </summary>
    public static Digest? AsStated(string folder, char? decimalMark, List<InputProblem> errors) =>
        FolderVersion.ReadOneRun(folder, _ =>
        {
            errors.Clear();
            return Read(folder, decimalMark, errors);
        });

    public double OverTime(IEnumerable<double> rate) => rate.Zip(StepsH, (value, hours) => value * hours).Sum();

    private static Digest? Read(string folder, char? decimalMark, List<InputProblem> errors)
    {
        string PathOf(string file) => FolderSwap.CurrentPath(folder, file);
        if (StartFile.Read(folder, errors) is not { } start)
        {
            if (errors.Count == 0)
                errors.Add(new() { File = folder, Message = WhyNot(folder) });
            return null;
        }

        var outline = start.Outline();
        var schedule = ScheduleReader.Read(outline, PathOf, errors, decimalMark, start.NamesOf);
        if (errors.Count > 0)
            return null;
        var summary = SummaryFile.Numbers(PathOf(SummaryFile.Name));
        Dictionary<string, TableReader> tables = [];
        return new(folder, start, schedule, Column)
        {
            OperatingCost = Stated("operating_cost"),
            TotalCost = Stated("total_cost"),
            FutureCostAtStart = Stated("future_cost_at_start"),
            Bound = Stated("bound"),
            Gap = Stated("gap"),
            Start = start.Start is { } moment ? new(moment) : null,
            PumpingMW = start.Waterways.IsEmpty ? new double[outline.Periods] : null,
        };

        double? Stated(string key) => summary.TryGetValue(key, out var number) ? number : null;

        double[][] Column(ResultTable table, string name)
        {
            if (!tables.TryGetValue(table.File, out var reader))
                reader = tables[table.File] = new(table, PathOf(table.File), outline, [], decimalMark);
            double[] blank = [.. start.StepH.Select(_ => double.NaN)];
            return
            [
                .. table
                    .Items(outline)
                    .Select((_, i) => reader.SparseNumbers(i, name) is [_, ..] known ? [.. known] : blank),
            ];
        }
    }

    private static string WhyNot(string folder) =>
        !Directory.Exists(folder) ? "there is no such folder. Name one that holds results."
        : SummaryFile.IsOfBids(Path.Combine(folder, SummaryFile.Name))
            ? "it holds bids. Name the folders of their scenarios, such as scenarios/1."
        : new RunFiles(folder).HasTables ? "these tables come without their case. Name it before the folders."
        : "it holds no schedule. Name a folder in which solve has left one.";

    private double[] Total<T>(IEnumerable<T> series)
        where T : IReadOnlyList<double> =>
        [.. Enumerable.Range(0, Periods).Select(t => series.Sum(values => values[t]))];
}
