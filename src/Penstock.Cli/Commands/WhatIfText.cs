using System.Text.Json;
using Penstock.Formats.Results;
using Penstock.Reports;

namespace Penstock.Cli.Commands;

/// <summary>A comparison of results of different cases, as lines and as JSON.</summary>
internal static class WhatIfText
{
    private const int MostItems = 8;

    public static IEnumerable<string> Lines(ResultComparison comparison)
    {
        var table = comparison.Table!.ToTable(MostItems);
        var lines = Figures.Tabulated([table.Head, .. table.Rows], wordColumns: 1);
        return comparison
            .Figures.CountBy(figure => (figure.Quantity, figure.Item is null))
            .Any(x => x.Value > MostItems)
            ? lines.Append(
                $"Of the plants and reservoirs, only the {MostItems} that differ most are shown. --json has all."
            )
            : lines;
    }

    public static void Write(Utf8JsonWriter json, ResultComparison comparison)
    {
        var reference = comparison.Results[0];
        var figures = comparison.Figures;
        json.WriteString("reference", reference.Name);
        json.WriteObjects("results", comparison.Results.Index(), item =>
        {
            var (k, result) = item;
            json.WriteString("name", result.Name);
            json.WriteString("status", ResultComparison.StatusOf(result));
            json.WriteNumberOrNull("total_cost", result.TotalCost);
            json.WriteNumberOrNull("operating_cost", result.OperatingCost);
            json.WriteNumberOrNull("future_cost", result.TotalCost - result.OperatingCost);
            json.WriteNumberOrNull("profit", -result.OperatingCost);
            json.WriteNumberOrNull("above_reference", result.TotalCost - reference.TotalCost);
            json.WriteNumberOrNull("bound", result.Bound);
            json.WriteNumberOrNull("gap", result.Gap);
            json.WriteObjects("figures", figures, figure =>
            {
                json.WriteString("quantity", figure.Quantity);
                json.WriteString("item", figure.Item);
                json.WriteString("unit", figure.Unit);
                json.WriteNumberOrNull("value", figure.Values[k]);
                json.WriteNumberOrNull("difference", figure.Differences[k]);
            });
        });
    }
}
