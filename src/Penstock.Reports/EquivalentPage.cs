using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Methods.EquivalentThermal;
using Penstock.Reports.Pages;

namespace Penstock.Reports;

/// <summary><c>equivalent.html</c>: the cost curve, and how the units split each load.</summary>
internal static class EquivalentPage
{
    private const int Steps = 200;
    private const string Load = "Load, MW";

    private static readonly string[] Shades =
    [
        Palette.Hydro[0],
        Palette.Thermal[1],
        Palette.Renewable[1],
        Palette.Hydro[1],
        Palette.Thermal[0],
        Palette.Renewable[0],
        Palette.Purple,
    ];

    public static Page Of(Case @case, EquivalentPlant plant, double? atMW, IEnumerable<InputProblem> warnings)
    {
        // A fleet without an upper limit is drawn somewhat past its last bend, and past every load asked about.
        var peakMW = Enumerable.Range(0, @case.Periods).Max(t => @case.Buses.Sum(bus => bus.DemandMW[t]));
        var topMW = double.IsFinite(plant.MaxMW)
            ? plant.MaxMW
            : 1.2 * new[] { plant.Pieces[^1].FromMW, peakMW, atMW ?? 0, 1 }.Max();
        var bends = plant.Pieces.Length <= Steps ? plant.Pieces.Select(piece => piece.FromMW) : [];
        double[] loads =
        [
            .. Enumerable
                .Range(0, Steps + 1)
                .Select(k => double.Lerp(plant.MinMW, topMW, (double)k / Steps))
                .Union(bends)
                .Order(),
        ];
        var splits = Array.ConvertAll(loads, plant.Split);
        int[] largest = [.. Enumerable.Range(0, @case.ThermalUnits.Length).OrderByDescending(u => splits[^1][u])];
        var named = largest.Length > Shades.Length ? Shades.Length - 1 : largest.Length;
        List<Trace> layers = [.. largest[..named].Select((u, k) => Layer(@case.ThermalUnits[u].Name, [u], k))];
        if (named < largest.Length)
            layers.Add(Layer($"{largest.Length - named} others", largest[named..], named));

        var range =
            $"{Words.Number(plant.MinMW, 7)} {(double.IsFinite(plant.MaxMW) ? $"to {Words.Number(plant.MaxMW, 7)} MW" : "MW and up")}";
        List<Card> cards =
        [
            new(
                "Range",
                range,
                $"{Words.Count(largest.Length, "running unit")} make a curve of {Words.Count(plant.Pieces.Length, "piece")}.",
                []
            ),
        ];
        if (atMW is { } mw)
            cards.Add(
                new(
                    $"Cost per hour at {Words.Number(mw)} MW",
                    Figures.Money(plant.CostAt(mw)),
                    $"One more MWh costs {Words.Number(plant.MarginalCostAt(mw), 6)}.",
                    []
                )
            );
        return new(
            Headlines.Title(@case),
            "The one plant that costs what the thermal units cost when they share each load in the cheapest way.",
            [],
            [.. cards],
            Headlines.Sentences(warnings),
            [
                new(
                    "curve",
                    "Cost curve",
                    "",
                    [
                        new(
                            "Plant",
                            Curve("Cost", "Cost per hour", plant.CostAt),
                            Curve("Marginal cost", "Cost per MWh", plant.MarginalCostAt)
                        ),
                    ]
                ),
                new(
                    "split",
                    "Split",
                    "",
                    [new("Units", new Chart("Each unit's part of the load", "MW", [.. layers], Load))]
                ),
            ]
        );

        Trace Layer(string name, int[] units, int shade) =>
            new(name, Mark.Stack, [.. splits.Select(split => units.Sum(u => split[u]))], loads)
            {
                Colour = Shades[shade],
            };

        Chart Curve(string name, string unit, Func<double, double> at) =>
            new(
                name,
                unit,
                [
                    new(name, Mark.Line, [.. loads.Select(at)], loads),
                    .. atMW is { } asked
                        ? [new("Load asked about", Mark.Points, [at(asked)], [asked])]
                        : Array.Empty<Trace>(),
                ],
                Load
            );
    }
}
