using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>A producer's net output by plant under the price, or a system's generation against its demand.</summary>
internal static class Generation
{
    public static Section Of(Outcome outcome) => outcome.IsProducer ? OfProducer(outcome) : OfSystem(outcome);

    // What is sold is the sum of the layers, so it has none of its own.
    private static Section OfProducer(Outcome outcome)
    {
        var plants = Kinds(outcome).SelectMany(kind => kind.Plants).ToList();
        var named = plants.Count > Palette.Plants.Length ? Palette.Plants.Length - 1 : plants.Count;
        var largest = plants.OrderByDescending(plant => plant.MW.Sum()).Take(named).ToList();
        var others = plants.Except(largest).ToList();
        Trace[] layers =
        [
            .. plants
                .Intersect(largest)
                .Select((plant, k) => Layer(plant.Name, Mark.Stack, plant.MW, Palette.Plants[k])),
            Layer(
                $"{others.Count} other plants",
                Mark.Stack,
                outcome.Total([.. others.Select(x => x.MW)]),
                Palette.Silver
            ),
            .. Storage(outcome),
            Layer("Not served", Mark.Stack, Buses(outcome, "shortage_mw"), Palette.Red),
            Layer("Demand", Mark.Step, Buses(outcome, "demand_mw"), Palette.Slate),
        ];
        Trace price = new("Price", Mark.Step, outcome.TradePrice) { Colour = Palette.Ink, IsRight = true };
        Chart chart = new("Net output by plant, and the price", "MW", [.. Visible(layers), price])
        {
            RightTitle = "Price per MWh",
        };
        var note = chart.Traces.Any(trace => trace.Mark == Mark.Below) ? "Below zero is power that is drawn." : "";
        return new("generation", "Production", note, [new("Plants", Axes.WithCommonZero(chart))]);
    }

    private static Section OfSystem(Outcome outcome)
    {
        var demand = Buses(outcome, "demand_mw");
        var required = Buses(outcome, "required_mw");
        double[] Traded(string column) => outcome.Total(outcome.Column(ResultTable.Markets, column));
        List<Trace> traces =
        [
            .. Visible([
                .. Kinds(outcome).SelectMany(Layers),
                .. Storage(outcome),
                Layer("Bought", Mark.Stack, Traded("bought_mw"), Palette.Slate),
                Layer("Not served", Mark.Stack, Buses(outcome, "shortage_mw"), Palette.Red),
                Layer("Sold", Mark.Below, Traded("sold_mw"), Palette.Silver),
            ]),
            Layer("Demand", Mark.Step, demand, Palette.Ink),
        ];
        if (!required.SequenceEqual(demand))
            traces.Add(Layer("With the service margin", Mark.Step, required, Palette.Ink));
        if (outcome.LossesMW() is { } losses)
            traces.Add(Layer("With losses", Mark.Step, outcome.Total([required, losses]), Palette.Ink));
        var note = traces.Any(trace => trace.Mark == Mark.Below)
            ? "Below zero is what the power goes to besides the demand."
            : "";
        return new(
            "generation",
            "Generation",
            note,
            [new("System", new Chart("Generation against demand", "MW", [.. traces]))]
        );

        // More sources than shades could not be told apart, so they make one layer.
        IEnumerable<Trace> Layers(SourceKind kind) =>
            kind.Plants.Length > kind.Shades.Length
                ? [Layer(kind.Name, Mark.Stack, outcome.Total([.. kind.Plants.Select(x => x.MW)]), kind.Shades[0])]
                : kind.Plants.Select((plant, i) => Layer(plant.Name, Mark.Stack, plant.MW, kind.Shades[i]));
    }

    private static SourceKind[] Kinds(Outcome outcome)
    {
        return
        [
            Of(
                "Thermal",
                Palette.Thermal,
                outcome.Names(ResultTable.Thermal),
                outcome.Column(ResultTable.Thermal, "power_mw")
            ),
            Of("Hydro", Palette.Hydro, Components.HydroPlants.Names(outcome.Case), outcome.PlantsMW()),
            Of(
                "Renewables",
                Palette.Renewable,
                outcome.Names(ResultTable.Renewables),
                outcome.Column(ResultTable.Renewables, "power_mw")
            ),
        ];

        static SourceKind Of(string name, string[] shades, IEnumerable<string> names, double[][] powers) =>
            new(name, shades, [.. names.Zip(powers).Where(plant => Overview.IsVisible(plant.Second))]);
    }

    private static Trace[] Storage(Outcome outcome) =>
        [
            .. outcome.InjectionsMW(1).Select(given => Layer(given.Name, Mark.Stack, given.Values, Palette.Purple)),
            Layer(
                "Pumping",
                Mark.Below,
                outcome.Total([.. outcome.PumpsMW().Select(pump => pump.Values)]),
                Palette.Plum
            ),
            .. outcome.InjectionsMW(-1).Select(drawn => Layer(drawn.Name, Mark.Below, drawn.Values, Palette.Lilac)),
        ];

    private static double[] Buses(Outcome outcome, string column) =>
        outcome.Total(outcome.Column(ResultTable.Buses, column));

    private static Trace Layer(string name, Mark mark, double[] powerMW, string colour) =>
        new(name, mark, powerMW) { Colour = colour };

    private static IEnumerable<Trace> Visible(Trace[] traces) => traces.Where(trace => Overview.IsVisible(trace.Y));

    /// <summary>The plants of one kind that ever run.</summary>
    private sealed record SourceKind(string Name, string[] Shades, (string Name, double[] MW)[] Plants);
}
