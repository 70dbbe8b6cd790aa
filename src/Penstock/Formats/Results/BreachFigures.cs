using System.Text.Json;
using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary>The part of a summary that tells of the soft limits that a schedule breaches.</summary>
internal static class BreachFigures
{
    private const int MostShown = 20;

    /// <summary>The dearest first.</summary>
    public static IEnumerable<string> Lines(IReadOnlyList<Breach> breaches) =>
        breaches.Count == 0
            ? []
            :
            [
                breaches.Count > MostShown
                    ? $"{breaches.Count} soft limits are used. These cost most, and --json lists all:"
                    : "Soft limits used:",
                .. breaches.OrderByDescending(breach => breach.Cost).Take(MostShown).Select(breach => $"  {breach}"),
            ];

    public static void Write(Utf8JsonWriter json, IEnumerable<Breach> breaches) =>
        json.WriteObjects("breaches", breaches, breach =>
        {
            json.WriteString("soft_limit", breach.SoftLimit);
            json.WriteString("component", breach.Component);
            json.WriteString("item", breach.Item);
            json.WriteString("field", breach.Field);
            json.WriteNumbers("periods", breach.Periods.Select(t => t + 1.0));
            json.WriteNumbers("amounts", breach.Amounts);
            json.WriteString("unit", breach.Unit);
            json.WriteNumberOrNull("cost", breach.Cost);
        });
}
