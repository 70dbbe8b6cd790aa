using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Comparing;

/// <summary>The figures of several results, and the table of them that the terminal and the page show.</summary>
internal sealed class FigureTable
{
    private const string Money = "";
    private const string Energy = "MWh";

    private readonly Digest[] results;
    private readonly List<Row> rows = [];

    public FigureTable(Digest[] results)
    {
        this.results = results;
        IsOfProducers = results.All(result => result.IsProducer);
        AddMoney();
        AddEnergy();
        AddWater();
    }

    public bool IsOfProducers { get; }

    /// <summary>
    /// The first is the profit, or the cost within the horizon. Volumes are in the first result's unit.
    /// </summary>
    public IEnumerable<ComparedFigure> All => rows.Select(row => row.Figure);

    public static string Signed(double? difference, int decimals) =>
        difference is not { } amount
            ? "-"
            : $"{(Math.Round(amount, decimals) > 0 ? "+" : "")}{Table.Number(amount, decimals)}";

    /// <summary>Of each quantity, at most so many items are shown: those that differ most.</summary>
    public Table ToTable(int mostItems)
    {
        var shown = rows.Where(row =>
                row.IsAlwaysShown || row.Figure.Values.Any(value => Math.Round(value ?? 0, row.Decimals) != 0)
            )
            .ToList();
        var kept = shown
            .GroupBy(row => (row.Figure.Quantity, row.Figure.Item is null))
            .SelectMany(alike => alike.OrderByDescending(row => row.LargestDifference).Take(mostItems));
        string[] status = ["status", .. Cells(k => ResultComparison.StatusOf(results[k]), _ => "")];
        return new(
            $"Each result against {results[0].Name}",
            ["", .. Cells(k => results[k].Name, _ => "difference")],
            [status, .. shown.Intersect(kept).Select(Line)]
        );

        string[] Line(Row row) =>
            [
                row.Label,
                .. Cells(
                    k => row.Figure.Values[k] is { } value ? Table.Number(value, row.Decimals) : "-",
                    k => row.Figure.Quantity == "gap_amount" ? "" : Signed(row.Figure.Differences[k], row.Decimals)
                ),
            ];

        IEnumerable<string> Cells(Func<int, string> value, Func<int, string> difference) =>
            results.SelectMany((_, k) => k == 0 ? new[] { value(k) } : [value(k), difference(k)]);
    }

    /// <summary>One of a result's volume units in those of the first.</summary>
    public double VolumeFactor(Digest result) => result.Units.VolumeInM3 / results[0].Units.VolumeInM3;

    private void AddMoney()
    {
        var hasFuture = results.Any(result => Figures.IsVisible(result.TotalCost - result.OperatingCost ?? 0));
        var sign = IsOfProducers ? -1 : 1;
        Add(
            IsOfProducers ? "profit" : "operating_cost",
            null,
            IsOfProducers ? "profit" : "cost within the horizon",
            Money,
            x => sign * x.OperatingCost
        );
        rows[0] = rows[0] with { IsAlwaysShown = true };
        var word = IsOfProducers ? "profit" : "cost";
        if (hasFuture)
            Add($"{word}_after_water", null, $"{word} after water", Money, x =>
                sign * (x.TotalCost - x.FutureCostAtStart)
            );
        Add("gap_amount", null, "proven gap", Money, x => x.TotalCost - x.Bound);
    }

    private void AddEnergy()
    {
        Add("generation_mwh", null, "generation, MWh", Energy, x => x.OverTime(x.GenerationMW));
        var plants = results.ToDictionary(result => result, result => result.Plants.ToDictionary());
        foreach (var name in results.SelectMany(result => result.Plants).Select(plant => plant.Name).Distinct())
            Add("generation_mwh", name, $"  {name}", Energy, x =>
                plants[x].TryGetValue(name, out var mw) ? x.OverTime(mw) : null
            );
        Add("pumping_mwh", null, "pumping, MWh", Energy, x => x.PumpingMW is { } mw ? x.OverTime(mw) : null);
        Add("sold_mwh", null, "sold, MWh", Energy, x => x.OverTime(x.SoldMW));
        Add("bought_mwh", null, "bought, MWh", Energy, x => x.OverTime(x.BoughtMW));
        Add("shortage_mwh", null, "not served, MWh", Energy, x => x.OverTime(x.ShortageMW));
    }

    private void AddWater()
    {
        var unit = results[0].Units.Volume;
        var reservoirs = results.ToDictionary(result => result, result => result.Reservoirs.ToDictionary(x => x.Name));
        string[] names = [.. results.SelectMany(result => result.Reservoirs).Select(x => x.Name).Distinct()];
        if (names.Length == 0)
            return;
        Add("spill", null, $"spill, {unit}", unit, x => x.Reservoirs.Sum(reservoir => Spilled(x, reservoir)));
        rows[^1] = rows[^1] with { IsAlwaysShown = true };
        AddEach("spill", name => $"  {name}", unit, Spilled);
        AddEach("final_level_m", name => $"final level of {name}, m", "m", (_, reservoir) => reservoir.LevelM[^1]);
        AddEach(
            "final_volume",
            name => $"final volume of {name}, {unit}",
            unit,
            (x, reservoir) => VolumeFactor(x) * reservoir.Volume[^1]
        );

        double Spilled(Digest x, ReservoirDigest reservoir) =>
            VolumeFactor(x) * x.Units.VolumePerFlowHour * x.OverTime(reservoir.Spill);

        void AddEach(
            string quantity,
            Func<string, string> label,
            string of,
            Func<Digest, ReservoirDigest, double> value
        )
        {
            foreach (var name in names)
                Add(quantity, name, label(name), of, x =>
                    reservoirs[x].TryGetValue(name, out var own) ? value(x, own) : null
                );
        }
    }

    private void Add(string quantity, string? item, string label, string unit, Func<Digest, double?> value)
    {
        var values = results
            .Select(value)
            .Select(number => double.IsFinite(number ?? 0) ? number + 0.0 : null)
            .ToList();
        if (rows.Count == 0 || values.Any(number => number is not null))
            rows.Add(
                new(
                    new(quantity, item, unit, [.. values]),
                    label,
                    unit switch
                    {
                        Money => 2,
                        Energy => 1,
                        _ => 3,
                    }
                )
            );
    }

    private sealed record Row(ComparedFigure Figure, string Label, int Decimals, bool IsAlwaysShown = false)
    {
        // An item that only some results have differs the most.
        public double LargestDifference => Figure.Differences.Max(x => Math.Abs(x ?? double.PositiveInfinity));
    }
}
