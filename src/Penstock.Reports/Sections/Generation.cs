using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Generation stacked against demand.</summary>
internal static class Generation
{
    private const double VisibleMW = 1e-3;

    public static Section Of(Outcome outcome)
    {
        var @case = outcome.Case;
        var (demand, required, shortage) = (Buses("demand_mw"), Buses("required_mw"), Buses("shortage_mw"));
        var losses = outcome.LossesMW();
        var drawn = outcome.ByPeriod(t => (losses?[t] ?? 0) + @case.Waterways.Select((way, w) => way.MWPerFlow * outcome.Schedule.Waterways[w].Flow[t]).Sum());
        List<Trace> traces =
        [
            .. Layers("Thermal", Palette.Thermal, outcome.Names(ResultTable.Thermal), outcome.Column(ResultTable.Thermal, "power_mw")),
            .. Layers("Hydro", Palette.Hydro, [.. @case.HydroPlants.Select(plant => plant.Name)], outcome.PlantsMW()),
            .. Layers("Renewables", Palette.Renewable, outcome.Names(ResultTable.Renewables), outcome.Column(ResultTable.Renewables, "power_mw")),
        ];
        var (bought, sold) = (outcome.Total(outcome.Column(ResultTable.Markets, "bought_mw")), outcome.Total(outcome.Column(ResultTable.Markets, "sold_mw")));
        if (bought.Max() > VisibleMW) traces.Add(new("Bought", Mark.Stack, bought) { Colour = Palette.Vermilion });
        if (shortage.Max() > VisibleMW) traces.Add(new("Not served", Mark.Stack, shortage) { Colour = Palette.Purple });
        traces.Add(new("Demand", Mark.Step, demand) { Colour = Palette.Ink });
        if (!required.SequenceEqual(demand)) traces.Add(new("With the service margin", Mark.Step, required) { Colour = Palette.Ink });
        if (drawn.Max() > VisibleMW) traces.Add(new(losses is null ? "With pumping" : "With losses and any pumping", Mark.Step, outcome.Total([required, drawn])) { Colour = Palette.Ink });
        if (sold.Max() > VisibleMW) traces.Add(new("With sales too", Mark.Step, outcome.Total([required, drawn, sold])) { Colour = Palette.Ink });
        return new("generation", "Generation", "", [new("System", new Chart("Generation against demand", "MW", [.. traces]))]);

        double[] Buses(string column) => outcome.Total(outcome.Column(ResultTable.Buses, column));

        // More sources than shades could not be told apart, so they make one layer.
        IEnumerable<Trace> Layers(string kind, string[] shades, string[] names, double[][] powers) => names.Length > shades.Length
            ? [new(kind, Mark.Stack, outcome.Total(powers)) { Colour = shades[0] }]
            : names.Select((name, i) => new Trace(name, Mark.Stack, powers[i]) { Colour = shades[i] });
    }
}
