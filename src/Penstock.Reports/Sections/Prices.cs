using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>What one more MWh would cost, and what more water would save.</summary>
internal static class Prices
{
    public static Section OfPower(Outcome outcome)
    {
        var buses = Overview.Known(outcome.Names(ResultTable.Buses), outcome.Column(ResultTable.Buses, "price"));
        View[] views =
            buses.Length <= Overview.MostLines
                ? Overview.Together("Price", buses, Chart)
                :
                [
                    new(
                        "All buses",
                        Chart(
                            "Price over all buses",
                            [
                                new("Highest", Mark.Step, outcome.ByPeriod(t => buses.Max(bus => bus.Y[t]))),
                                new("Lowest", Mark.Step, outcome.ByPeriod(t => buses.Min(bus => bus.Y[t]))),
                            ]
                        )
                    ),
                    .. buses.Select(bus => new View(bus.Name, Chart($"Price at {bus.Name}", [bus]))),
                ];
        return new("prices", "Prices", "The cost of one more MWh.", views, IsHalf: true);

        static Chart Chart(string title, Trace[] traces) => new(title, "Cost per MWh", traces);
    }

    public static Section OfWater(Outcome outcome)
    {
        var reservoirs = Overview.Known(
            outcome.Names(ResultTable.Reservoirs),
            outcome.Column(ResultTable.Reservoirs, "water_value")
        );
        var each =
            reservoirs.Length > Overview.MostLines
                ? reservoirs.Select(reservoir => new View(
                    reservoir.Name,
                    Chart($"Water value of {reservoir.Name}", [reservoir])
                ))
                : [];
        return new(
            "water-values",
            "Water values",
            $"What one more {outcome.Case.Units.Volume} in a reservoir would save.",
            [.. Overview.Together("Water value", reservoirs, Chart), .. each],
            IsHalf: true
        );

        Chart Chart(string title, Trace[] traces) => new(title, $"Cost per {outcome.Case.Units.Volume}", traces);
    }
}
