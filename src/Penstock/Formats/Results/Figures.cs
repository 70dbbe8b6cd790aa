using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary>Costs and gaps as people read them.</summary>
internal static class Figures
{
    public static string Money(double? amount) => amount is { } value && double.IsFinite(value) ? $"{value:N2}" : "-";

    public static string Percent(double? gap) =>
        gap is { } value && double.IsFinite(value) ? $"{100 * Math.Max(0, value):0.000}%" : "-";

    public static (string Label, double Amount)[] CostParts(Costs costs) =>
        [
            ("fuel", costs.Fuel),
            ("starts and stops", costs.Switching),
            ("hydro running", costs.HydroRunning),
            ("shortage", costs.Shortage),
            ("market", costs.Market),
            ("spill", costs.Spill),
            ("batteries", costs.Battery),
            ("penalties", costs.Penalty),
            ("future", costs.Future),
        ];

    /// <summary>The total, and its parts if there are several.</summary>
    public static IEnumerable<(string Label, string Figure)> CostRows(Costs costs)
    {
        var paid = CostParts(costs)
            .Where(part => Math.Abs(part.Amount) >= 0.005)
            .Select(part => ("  " + part.Label, Money(part.Amount)))
            .ToList();
        return [("total cost", Money(costs.Total)), .. paid.Count > 1 ? paid : []];
    }

    public static IEnumerable<string> Aligned(IReadOnlyList<(string Label, string Figure)> rows) =>
        rows.Select(row =>
            $"  {row.Label.PadRight(rows.Max(other => other.Label.Length))}  "
            + $"{row.Figure.PadLeft(rows.Max(other => other.Figure.Length))}"
        );
}
