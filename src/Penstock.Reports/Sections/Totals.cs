using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>The totals by plant and by day, as tables. A quantity that nothing has takes no column.</summary>
internal static class Totals
{
    public static Section Of(Outcome outcome)
    {
        var totals = outcome.Totals;
        var shown = Array.FindAll(totals.Quantities, quantity => quantity.Amounts.Any(Overview.IsVisible));
        int[] plants = [.. Enumerable.Range(0, totals.Plants.Length)];
        string[] days = [.. totals.Days.Select((_, d) => totals.DayName(d))];
        string[] headings = [.. shown.Select(quantity => quantity.Heading)];

        string Cell(TotalQuantity quantity, int[] of, (int, int) periods) =>
            Table.Number(of.Sum(plant => quantity.Sum(plant, periods)), quantity.Decimals);

        Table ByPlant(string title, string[] columns, Func<int[], IEnumerable<string>> cells) =>
            new(title, ["Plant", .. columns], [.. plants.Select(p => (string[])[totals.Plants[p], .. cells([p])])])
            {
                Total = plants.Length > 1 ? ["All", .. cells(plants)] : null,
            };

        var whole = ByPlant("Over the horizon", headings, of => shown.Select(x => Cell(x, of, totals.Horizon)));
        Table byDay = new(
            "All plants, by day",
            ["Day", .. headings],
            [.. days.Zip(totals.Days, (name, day) => (string[])[name, .. shown.Select(x => Cell(x, plants, day))])]
        );
        var each = shown.Select(quantity => new View($"{quantity.Heading}, by plant and day")
        {
            Tables =
            [
                ByPlant(quantity.Heading, [.. days, "All"], of =>
                    totals.Days.Append(totals.Horizon).Select(day => Cell(quantity, of, day))
                ),
            ],
        });
        View[] views =
            shown.Length == 0 ? []
            : days.Length == 1 ? [new("By plant") { Tables = [whole] }]
            : [new("By plant, and by day") { Tables = [whole, byDay] }, .. each];
        return new("totals", "Totals", shown.Contains(totals.Revenue) ? totals.Note : "", views);
    }
}
