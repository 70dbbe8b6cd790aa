using System.Text.Json;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary><c>summary.json</c>.</summary>
internal static class SummaryFile
{
    public const string Name = "summary.json";

    public const int Format = 1;

    private const int MostMegabytes = 16;

    public static string Text(Case @case, Solution solution) =>
        JsonText.Object(json =>
        {
            json.WriteString("status", Word(solution.Status));
            json.WriteString("method", solution.Method);
            WriteTotals(json, solution.Costs);
            json.WriteNumberOrNull("bound", solution.Bound);
            json.WriteNumberOrNull("gap", solution.Gap);
            if (!@case.Markets.IsEmpty)
                json.WriteNumberOrNull("gap_amount", solution.Costs?.Total - solution.Bound);
            json.WriteNumber("seconds", Math.Round(solution.Elapsed.TotalSeconds, 3));
            json.WriteString("stop", Word(solution.Stop));
            json.WriteNumberOrNull("iterations", solution.Iterations);
            json.WriteProblems("reasons", solution.Reasons);
            json.WriteProblems("warnings", solution.Warnings);
            if (solution.Infeasibility is { } why)
                InfeasibilityJson.Write(json, why);
            WriteParts(json, solution.Costs);
            SupplyFigures.Of(@case, solution.Schedule)?.Write(json);
            json.WriteString("case", @case.Name);
            json.WriteNumber("periods", @case.Periods);
            json.WriteString("volume_unit", @case.Units.Volume);
            json.WriteString("flow_unit", @case.Units.Flow);
            json.WriteNumber("format", Format);
        });

    public static void WriteTotals(Utf8JsonWriter json, Costs? costs)
    {
        json.WriteNumberOrNull("total_cost", costs?.Total);
        json.WriteNumberOrNull("operating_cost", costs?.Operating);
        json.WriteNumberOrNull("future_cost", costs?.Future);
    }

    public static void WriteParts(Utf8JsonWriter json, Costs? costs)
    {
        json.WriteNumberOrNull("fuel_cost", costs?.Fuel);
        json.WriteNumberOrNull("switching_cost", costs?.Switching);
        json.WriteNumberOrNull("hydro_running_cost", costs?.HydroRunning);
        json.WriteNumberOrNull("shortage_cost", costs?.Shortage);
        json.WriteNumberOrNull("market_cost", costs?.Market);
        json.WriteNumberOrNull("spill_cost", costs?.Spill);
        json.WriteNumberOrNull("battery_cost", costs?.Battery);
        json.WriteNumberOrNull("penalty_cost", costs?.Penalty);
        json.WriteNumberOrNull("future_cost_at_start", costs?.FutureAtStart);
    }

    /// <summary>Whether the file is a summary, or empty, rather than something else of the same name.</summary>
    public static bool IsAt(string path) =>
        new FileInfo(path) is { Exists: true, Length: 0 }
        || (
            Read(path) is { } root && (root.TryGetProperty("status", out _) || root.TryGetProperty("total_cost", out _))
        );

    /// <summary>Whether the file is the summary of bids, rather than of one schedule.</summary>
    public static bool IsOfBids(string path) =>
        Read(path) is { } root && root.TryGetProperty("status", out _) && root.TryGetProperty("scenarios", out _);

    /// <summary>The numbers that a summary states, by their keys; none if it cannot be read.</summary>
    public static Dictionary<string, double> Numbers(string path) =>
        Read(path) is { } root
            ? root.EnumerateObject()
                .Where(entry => entry.Value.ValueKind == JsonValueKind.Number)
                .DistinctBy(entry => entry.Name)
                .ToDictionary(entry => entry.Name, entry => entry.Value.GetDouble())
            : [];

    /// <summary>What a summary claims, as far as it can be read.</summary>
    public static (double? TotalCost, double? Bound, string? Method, double? Seconds) Claims(string path)
    {
        return Read(path) is { } root ? (Number("total_cost"), Number("bound"), Method(), Number("seconds")) : default;

        string? Method() =>
            root.TryGetProperty("method", out var value) && value.ValueKind == JsonValueKind.String
                ? value.GetString()
                : null;

        double? Number(string key) =>
            root.TryGetProperty(key, out var value)
            && value.ValueKind == JsonValueKind.Number
            && value.TryGetDouble(out var number)
                ? number
                : null;
    }

    public static string Word(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    private static JsonElement? Read(string path)
    {
        try
        {
            return JsonElement.Parse(TextFile.Read(path, MostMegabytes)) is { ValueKind: JsonValueKind.Object } root
                ? root
                : null;
        }
        catch (Exception fault) when (fault is MalformedFileException or JsonException)
        {
            return null;
        }
    }
}
