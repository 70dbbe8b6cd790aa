using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;
using Penstock.Reports.Sections;

namespace Penstock.Reports.Comparing;

/// <summary><c>comparison.html</c>: several results laid over each other.</summary>
internal sealed class ComparisonPage(Digest[] results, FigureTable figures)
{
    private const int MostItems = 50;

    private readonly CommonTime time = new(results);

    public Page With(IEnumerable<InputProblem> warnings)
    {
        var title = figures.IsOfProducers ? "Net sale" : "Generation";
        Chart[] system =
        [
            Steps(title, "MW", x =>
                figures.IsOfProducers ? [.. x.SoldMW.Zip(x.BoughtMW, (a, b) => a - b)] : x.GenerationMW
            ),
            Steps(figures.IsOfProducers ? "Price" : "Price, as the mean over the demand", "Per MWh", x => x.Price),
        ];
        var reservoirs = MostDifferentFirst("final_volume");
        var levels = reservoirs
            .Chunk(Overview.MostLines)
            .Select(names => new View(Words.List(names), [.. names.Select(Level)]));
        var spills = reservoirs.Select(Spill).Where(view => view.Charts[0].Traces.Any(x => Overview.IsVisible(x.Y)));
        var plants = MostDifferentFirst("generation_mwh")
            .Select(Plant)
            .Where(view => view.Charts[0].Traces.Any(x => Overview.IsVisible(x.Y)));
        Section[] sections =
        [
            new("output", "Output", "", [new("All", [.. system.Where(chart => chart.Traces.Length > 0)])]),
            new("levels", "Levels", "", [.. levels]),
            new("spill", "Spill", "", [.. spills]),
            new("plants", "Plants", "Those whose energy differs most come first.", [.. plants]),
            new(
                "figures",
                "Figures",
                "A difference that is smaller than the proven gaps may come from the solver.",
                [new("All") { Tables = [figures.ToTable(MostItems)] }]
            ),
        ];
        return new(
            $"{Words.List([.. results.Skip(1).Select(result => result.Name)], most: 4)} against {results[0].Name}",
            "Each result is judged by its own case.",
            time.Hours,
            [.. results.Select(Card)],
            Headlines.Sentences(warnings),
            sections
        )
        {
            Clock = time.Clock,
        };
    }

    private Card Card(Digest result, int k)
    {
        var first = figures.All.First();
        var what = figures.IsOfProducers ? "Profit" : "Cost within the horizon";
        var text =
            k == 0 ? $"{what}." : $"{what}: {FigureTable.Signed(first.Differences[k], 2)} against {results[0].Name}.";
        var rows =
            from figure in figures.All
            where figure.Quantity.EndsWith("_after_water", StringComparison.Ordinal)
            select (
                "after water",
                k == 0 ? Figures.Money(figure.Values[k]) : FigureTable.Signed(figure.Differences[k], 2)
            );
        var failed = result.HasPassed == false;
        return new(
            result.Name,
            Figures.Money(first.Values[k]),
            failed ? $"{text} It fails the audit." : text,
            Headlines.Rows(rows),
            IsAlarm: failed
        );
    }

    private string[] MostDifferentFirst(string quantity) =>
        [
            .. from figure in figures.All
            where figure.Quantity == quantity && figure.Item is not null
            orderby figure.Differences.Max(difference => Math.Abs(difference ?? 0)) descending
            select figure.Item,
        ];

    private static ReservoirDigest? Find(Digest result, string name) =>
        Array.Find(result.Reservoirs, x => x.Name == name);

    // In metres if every result has a level, and one of them moves.
    private Chart Level(string name)
    {
        var levels = results
            .Select(result => Find(result, name)?.LevelM.Where(double.IsFinite).Distinct().Count())
            .ToList();
        var isInMetres = !levels.Contains(0) && levels.Max() > 1;
        var traces = Traces(Mark.Line, result =>
            Find(result, name) is { } own
                ? time.Line(
                    result,
                    isInMetres ? own.LevelM : [.. own.Volume.Select(x => figures.VolumeFactor(result) * x)]
                )
                : null
        );
        return Axes.FittedToLines(
            new($"{(isInMetres ? "Level" : "Volume")} of {name}", isInMetres ? "m" : results[0].Units.Volume, traces)
        );
    }

    private View Spill(string name) =>
        new(
            name,
            Steps($"Spill of {name}", results[0].Units.Flow, result =>
                Find(result, name)
                    ?.Spill.Select(flow => flow * result.Units.FlowInM3PerS / results[0].Units.FlowInM3PerS)
                    .ToArray()
            )
        );

    private View Plant(string name) =>
        new(name, Steps($"Power of {name}", "MW", result => Array.Find(result.Plants, plant => plant.Name == name).MW));

    private Chart Steps(string title, string unit, Func<Digest, double[]?> values) =>
        new(title, unit, Traces(Mark.Step, result => values(result) is { } own ? time.Steps(result, own) : null))
        {
            IsWide = true,
        };

    private Trace[] Traces(Mark mark, Func<Digest, double[]?> values) =>
        Overview.Known(
            results.Select(
                (result, k) => new Trace(result.Name, mark, values(result) ?? []) { Colour = Palette.Line(k) }
            )
        );
}
