using System.Text.Json;
using Penstock.Cases;
using Penstock.Uncertainty;

namespace Penstock.Formats.Results;

/// <summary>
/// A simulation's report as JSON. Each estimate is a plain number, with its confidence interval under a key that ends
/// in <c>_interval</c>.
/// </summary>
internal static class SimulationJson
{
    public static void Write(Utf8JsonWriter json, SimulationReport report)
    {
        json.WriteNumber("samples", report.Samples);
        json.WriteNumber("samples_without_schedule", report.SamplesWithoutSchedule);
        if (report.Cost is not { } cost)
            return;
        json.WriteStartObject("cost");
        Write(json, "mean", cost.Mean);
        json.WriteNumberOrNull("sd", cost.Sd);
        foreach (var (level, quantile) in cost.Quantiles)
            Write(json, $"p{Words.Number(100 * level)}", quantile);
        foreach (var (level, cvar) in cost.Cvar)
            Write(json, $"cvar{Words.Number(100 * level)}", cvar);
        json.WriteEndObject();
        Write(json, "service_level_by_period", report.ServiceLevelByPeriod);
        json.WriteNumber("unserved_mwh", report.Buses.Sum(bus => bus.UnservedMWh));
        json.WriteNumber("spill_volume", report.Reservoirs.Sum(reservoir => reservoir.SpillVolume));

        json.WriteObjects("buses", report.Buses, bus =>
        {
            json.WriteString("name", bus.Name);
            json.WriteNumber("unserved_mwh", bus.UnservedMWh);
            Write(json, "service_level_by_period", bus.ServiceLevelByPeriod);
        });
        json.WriteObjects("reservoirs", report.Reservoirs, reservoir =>
        {
            json.WriteString("name", reservoir.Name);
            json.WriteNumber("spill_volume", reservoir.SpillVolume);
            Write(json, "break_chance", reservoir.BreakChance);
            Write(json, "below_min_chance", reservoir.BelowMinChance);
            Write(json, "above_max_chance", reservoir.AboveMaxChance);
            Write(json, "reliability_by_period", reservoir.ReliabilityByPeriod);
        });
    }

    private static void Write(Utf8JsonWriter json, string name, Estimate estimate)
    {
        json.WriteNumberOrNull(name, estimate.Value);
        json.WritePropertyName(name + "_interval");
        json.WriteRawValue(Interval(estimate));
    }

    // On one line each, since a line for every number would bury the rest.
    private static void Write(Utf8JsonWriter json, string name, IReadOnlyList<Estimate> estimates)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(List(estimates.Select(estimate => Number(estimate.Value))));
        json.WritePropertyName(name + "_interval");
        json.WriteRawValue(List(estimates.Select(Interval)));
    }

    private static string Interval(Estimate estimate) => List([Number(estimate.Low), Number(estimate.High)]);

    private static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    private static string Number(double value) => double.IsFinite(value) ? CsvFile.Text(value)! : "null";
}
