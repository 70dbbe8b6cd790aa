using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Generation stacked against demand.</summary>
internal static class Generation
{
    public static Section Of(Outcome outcome)
    {
        var @case = outcome.Case;
        var demand = Buses("demand_mw");
        var required = Buses("required_mw");
        var shortage = Buses("shortage_mw");
        List<Trace> traces =
        [
            .. Layers(
                "Thermal",
                Palette.Thermal,
                outcome.Names(ResultTable.Thermal),
                outcome.Column(ResultTable.Thermal, "power_mw")
            ),
            .. Layers("Hydro", Palette.Hydro, [.. @case.HydroPlants.Select(plant => plant.Name)], outcome.PlantsMW()),
            .. Layers(
                "Renewables",
                Palette.Renewable,
                outcome.Names(ResultTable.Renewables),
                outcome.Column(ResultTable.Renewables, "power_mw")
            ),
        ];
        foreach (var (name, powerMW) in outcome.InjectionsMW(1))
            AddIfAny(name, Mark.Stack, powerMW, Palette.Purple);
        AddIfAny("Bought", Mark.Stack, outcome.Total(outcome.Column(ResultTable.Markets, "bought_mw")), Palette.Slate);
        AddIfAny("Not served", Mark.Stack, shortage, Palette.Red);
        AddIfAny(
            "Pumping",
            Mark.Below,
            outcome.Total([.. outcome.PumpsMW().Select(pump => pump.Values)]),
            Palette.Plum
        );
        foreach (var (name, powerMW) in outcome.InjectionsMW(-1))
            AddIfAny(name, Mark.Below, powerMW, Palette.Lilac);
        AddIfAny("Sold", Mark.Below, outcome.Total(outcome.Column(ResultTable.Markets, "sold_mw")), Palette.Silver);
        var hasDemand = @case.Markets.IsEmpty || demand.Any(mw => mw != 0);
        if (hasDemand)
            traces.Add(new("Demand", Mark.Step, demand) { Colour = Palette.Ink });
        if (!required.SequenceEqual(demand))
            traces.Add(new("With the service margin", Mark.Step, required) { Colour = Palette.Ink });
        if (outcome.LossesMW() is { } losses)
            traces.Add(new("With losses", Mark.Step, outcome.Total([required, losses])) { Colour = Palette.Ink });
        var note = traces.Any(trace => trace.Mark == Mark.Below)
            ? $"Below zero is what the power goes to{(hasDemand ? " besides the demand" : "")}."
            : "";
        return new(
            "generation",
            "Generation",
            note,
            [
                new(
                    "System",
                    new Chart(hasDemand ? "Generation against demand" : "Generation and its use", "MW", [.. traces])
                ),
            ]
        );

        void AddIfAny(string name, Mark mark, double[] powerMW, string colour)
        {
            if (powerMW.Max() > Overview.VisibleMW)
                traces.Add(new(name, mark, powerMW) { Colour = colour });
        }

        double[] Buses(string column) => outcome.Total(outcome.Column(ResultTable.Buses, column));

        // More sources than shades could not be told apart, so they make one layer.
        IEnumerable<Trace> Layers(string kind, string[] shades, string[] names, double[][] powers) =>
            names.Length > shades.Length
                ? [new(kind, Mark.Stack, outcome.Total(powers)) { Colour = shades[0] }]
                : names.Select((name, i) => new Trace(name, Mark.Stack, powers[i]) { Colour = shades[i] });
    }
}
