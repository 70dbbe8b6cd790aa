using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>What one more MWh would cost, and what more water would save.</summary>
internal static class Prices
{
    private const string Unit = "Cost per MWh";

    // A period's highest price is a spike if it is this many times their median. The highest of all is always named.
    private const double SpikeRatio = 1.5;

    // Names in the chart lie at least this share of the horizon apart, so that they do not cover each other.
    private const double CalloutSpacing = 0.3;

    public static Section OfPower(Outcome outcome)
    {
        var buses = Overview.Known(outcome.Names(ResultTable.Buses), outcome.Column(ResultTable.Buses, "price"));
        Section section = new("prices", "Prices", "The cost of one more MWh.", [], IsHalf: true);

        // A producer's first chart has the market's price already.
        if (outcome.IsProducer && AreAll(outcome.TradePrice))
            return section;
        if (buses.Length > 1 && AreAll(buses[0].Y))
            buses = [buses[0] with { Name = "Every bus" }];
        if (buses.Length <= Overview.MostLines)
            return section with
            {
                Views = Overview.Together("Price", buses, (title, traces) => new(title, Unit, traces)),
            };

        // Many buses may share the price of a shortage. Those that have it themselves come first.
        var unservedMWh = outcome
            .Names(ResultTable.Buses)
            .Zip(outcome.Column(ResultTable.Buses, "shortage_mw").Select(outcome.OverTime))
            .ToDictionary();
        Trace[] ranked =
        [
            .. buses
                .OrderByDescending(bus => Math.Round(bus.Y.Max(), 2))
                .ThenByDescending(bus => unservedMWh[bus.Name]),
        ];
        var listed = Overview.Listed(outcome, ranked);
        var rows = ranked
            .Take(Overview.MostRanked)
            .Select(bus =>
                (string[])
                    [
                        bus.Name,
                        Figures.Money(bus.Y.Max()),
                        outcome.PeriodStart(Array.IndexOf(bus.Y, bus.Y.Max())),
                        Table.Number(unservedMWh[bus.Name], 1),
                    ]
            );
        string[] headings = ["Bus", "Price", "When", "Unserved, MWh"];
        var columns = headings.Length - (Overview.IsVisible([.. unservedMWh.Values]) ? 0 : 1);
        return section with
        {
            Note =
                section.Note
                + Overview.ListNote(listed.Length, ranked.Length, "buses with the highest prices", ResultTable.Buses),
            IsHalf = false,
            Ranking = new("The highest prices", headings[..columns], [.. rows.Select(row => row[..columns])]),
            Views =
            [
                new("All buses", Spread(outcome, ranked)),
                .. listed.Select(bus => new View(bus.Name, new Chart($"Price at {bus.Name}", Unit, [bus]))),
            ],
        };

        bool AreAll(double[] price) => buses.All(bus => !Overview.IsVisible([.. bus.Y.Zip(price, (a, b) => a - b)]));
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
            $"What one more {outcome.Case.Units.Volume} in a reservoir would {(outcome.IsProducer ? "earn" : "save")}.",
            [.. Overview.Together("Water value", reservoirs, Chart), .. each],
            IsHalf: true
        );

        Chart Chart(string title, Trace[] traces) => new(title, $"Per {outcome.Case.Units.Volume}", traces);
    }

    private static Chart Spread(Outcome outcome, Trace[] buses)
    {
        var periods = Enumerable.Range(0, outcome.Case.Periods).ToArray();
        var highest = Extreme("Highest", t => buses.MaxBy(bus => Math.Round(bus.Y[t], 2))!, Palette.Vermilion);
        var lowest = Extreme("Lowest", t => buses.MinBy(bus => bus.Y[t])!, Palette.Blue);
        var mean = Viewpoint.DemandPrice(outcome.Column, periods.Length);
        List<Callout> spikes = [];
        var usual = Math.Abs(highest.Y.Order().ElementAt(periods.Length / 2));
        var byPrice = periods
            .Where(t => Figures.IsVisible(highest.Y[t] - lowest.Y[t]))
            .OrderByDescending(t => highest.Y[t]);
        foreach (var t in byPrice.Where((t, rank) => rank == 0 || highest.Y[t] > SpikeRatio * usual))
        {
            var hour = (outcome.Hours[t] + outcome.Hours[t + 1]) / 2;
            if (spikes.All(spike => Math.Abs(spike.X - hour) > CalloutSpacing * outcome.Hours[^1]))
                spikes.Add(new(hour, highest.Y[t], $"Bus {highest.Labels![t]}"));
        }

        Trace weighted = new("Mean over the demand", Mark.Step, mean) { Colour = Palette.Ink };
        return new("Price over all buses", Unit, [highest, weighted, lowest]) { Callouts = [.. spikes] };

        Trace Extreme(string name, Func<int, Trace> busAt, string colour)
        {
            var found = Array.ConvertAll(periods, t => busAt(t));
            return new(name, Mark.Step, [.. found.Select((bus, t) => bus.Y[t])])
            {
                Colour = colour,
                Labels = [.. found.Select(bus => bus.Name)],
            };
        }
    }
}
