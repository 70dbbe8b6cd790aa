using System.Text.Json;
using Penstock.Cases;
using Penstock.Methods.Explaining;

namespace Penstock.Formats.Results;

/// <summary>A <see cref="PriceExplanation"/> for people and for programs.</summary>
internal static class PriceFigures
{
    private const int MostShown = 15;

    public static IEnumerable<string> Lines(PriceExplanation why, string bus, int period)
    {
        var asked = $"One more MW at {Words.Quote(bus)} in period {period + 1}";
        if (why.Price is not { } price)
            return
            [
                $"{asked} cannot be served by the units that are running. It would take another commitment, or "
                    + "a shortage_cost.",
            ];

        // A unit at the end of its range is the plainest reason for a price, and the least likely to be asked about.
        var limits = why
            .Limits.GroupBy(limit => (limit.Component, limit.Item, limit.Field))
            .OrderBy(alike =>
                alike.Key.Component is "thermal_units" or "hydro_plants" or "renewables"
                && alike.Key.Field.Split('.')[^1] is "min_mw" or "max_mw" or "min_flow" or "max_flow" or "available_mw"
            )
            .ToList();
        var shown = why
            .Moves.OrderByDescending(move => Math.Abs(move.Cost + move.Change * move.WaterValue.GetValueOrDefault()))
            .Take(MostShown)
            .ToHashSet();
        var rest = why.Moves.Where(move => !shown.Contains(move)).ToList();
        return
        [
            $"{asked} costs {Figures.Money(price)} per MWh, with the same units running.",
            .. why.Saving > 0
                ?
                [
                    $"This is for their cheapest dispatch, which costs {Figures.Money(why.Saving)} less than "
                        + "the schedule.",
                ]
                : Array.Empty<string>(),
            "What moves, and its part of the price:",
            .. Figures.Aligned([
                .. why.Moves.Where(shown.Contains).Select(move => (Text(move), Figures.Money(move.Cost))),
                .. rest.Count > 0
                    ?
                    [
                        (
                            $"{Words.Count(rest.Count, "smaller move")}; --json lists all",
                            Figures.Money(rest.Sum(move => move.Cost))
                        ),
                    ]
                    : Array.Empty<(string, string)>(),
            ]),
            why.Limits.IsEmpty
                ? "No limit binds there."
                : "Limits that bind, and what easing each for one period would save:",
            .. limits.Take(MostShown).Select(Text),
            .. limits.Count > MostShown
                ? [$"  and {limits.Count - MostShown} more; --json lists all"]
                : Array.Empty<string>(),
        ];
    }

    public static void Write(Utf8JsonWriter json, PriceExplanation why, string bus, int period)
    {
        json.WriteString("status", why.Price is null ? "cannot_be_served" : "explained");
        json.WriteString("bus", bus);
        json.WriteNumber("period", period + 1);
        json.WriteNumberOrNull("price", why.Price);
        json.WriteNumberOrNull("saving", why.Saving);
        json.WriteObjects("moves", why.Moves, move =>
        {
            json.WriteString("component", move.Component);
            json.WriteString("item", move.Item);
            json.WriteString("quantity", move.Quantity);
            json.WriteNumber("period", move.Period + 1);
            json.WriteNumberOrNull("change", move.Change);
            json.WriteString("unit", move.Unit);
            json.WriteNumberOrNull("marginal_cost", move.MarginalCost);
            json.WriteNumberOrNull("water_value", move.WaterValue);
            json.WriteNumberOrNull("cost", move.Cost);
        });
        json.WriteObjects("limits", why.Limits, limit =>
        {
            json.WriteString("component", limit.Component);
            json.WriteString("item", limit.Item);
            json.WriteString("field", limit.Field);
            json.WriteNumber("period", limit.Period + 1);
            json.WriteNumberOrNull("shadow_price", limit.ShadowPrice);
            json.WriteString("unit", limit.Unit);
        });
    }

    private static string Text(PriceMove move) =>
        $"{Words.Key(move.Component, move.Item, move.Quantity)} in period {move.Period + 1}: "
        + $"{(move.Change > 0 ? "+" : "")}{Words.Number(move.Change, 4)} {move.Unit}"
        + (
            move.WaterValue is { } value ? $", with water worth {Figures.Money(value)} per MWh"
            : move.MarginalCost != 0 ? $" at {Figures.Money(move.MarginalCost)}"
            : ""
        );

    private static string Text(IEnumerable<BindingLimit> alike)
    {
        var first = alike.First();
        var least = Figures.Money(alike.Min(limit => limit.ShadowPrice));
        var most = Figures.Money(alike.Max(limit => limit.ShadowPrice));
        return $"  {Words.Key(first.Component, first.Item, first.Field)} in {Words.Periods([.. alike.Select(limit => limit.Period).Distinct().Order()])}: "
            + $"{(least == most ? least : $"{least} to {most}")} per {(first.Unit == "" ? "unit" : first.Unit)}";
    }
}
