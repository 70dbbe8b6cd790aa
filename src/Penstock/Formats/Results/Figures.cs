using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary>Costs and gaps as people read them.</summary>
internal static class Figures
{
    public const string Market = "market";

    /// <summary>Whether an amount shows in two decimals.</summary>
    public static bool IsVisible(double amount) => Math.Abs(amount) >= 0.005;

    public static string Money(double? amount) => amount is { } value && double.IsFinite(value) ? $"{value:N2}" : "-";

    public static string Percent(double? gap) =>
        gap is { } value && double.IsFinite(value) ? $"{100 * Math.Max(0, value):0.000}%" : "-";

    public static (string Label, double Amount)[] CostParts(Costs costs) =>
        [.. OperatingParts(costs), ("future", costs.Future)];

    public static (string Label, double Amount)[] OperatingParts(Costs costs) =>
        [
            ("fuel", costs.Fuel),
            ("starts and stops", costs.Switching),
            ("hydro running", costs.HydroRunning),
            ("shortage", costs.Shortage),
            (Market, costs.Market),
            ("spill", costs.Spill),
            ("batteries", costs.Battery),
            ("penalties", costs.Penalty),
        ];

    /// <summary>The total, and its parts if there are several.</summary>
    public static IEnumerable<(string Label, string Figure)> CostRows(Costs costs)
    {
        var paid = CostParts(costs)
            .Where(part => IsVisible(part.Amount))
            .Select(part => ("  " + part.Label, Money(part.Amount)))
            .ToList();
        return [("total cost", Money(costs.Total)), .. paid.Count > 1 ? paid : []];
    }

    /// <summary>Rows of cells as lines. So many columns at the left hold words, and the rest figures.</summary>
    public static IEnumerable<string> Tabulated(IReadOnlyList<string[]> rows, int wordColumns)
    {
        int[] widths = [.. rows[0].Select((_, c) => rows.Max(row => row[c].Length))];
        string Padded(string cell, int c) => c < wordColumns ? cell.PadRight(widths[c]) : cell.PadLeft(widths[c]);
        return rows.Select(row => string.Join("  ", row.Select(Padded)).TrimEnd());
    }

    public static IEnumerable<string> Aligned(IReadOnlyList<(string Label, string Figure)> rows) =>
        rows.Select(row =>
            $"  {row.Label.PadRight(rows.Max(other => other.Label.Length))}  "
            + $"{row.Figure.PadLeft(rows.Max(other => other.Figure.Length))}"
        );
}
