using System.Text;
using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Formats.CaseFiles;
using Penstock.Formats.Results;
using Penstock.Formats.Trees;

namespace Penstock.Formats;

/// <summary>
/// Writes a case as one YAML or JSON file that names no other. What is written is first read back and compared with the
/// case, so nothing is lost in silence.
/// </summary>
public static class CaseWriter
{
    /// <summary>Writes a file, which appears whole or not at all. An existing one is replaced.</summary>
    /// <param name="path">A name that ends in <c>.yaml</c>, <c>.yml</c> or <c>.json</c>.</param>
    /// <param name="case">The case.</param>
    /// <exception cref="ArgumentException">The name has another ending, or the case is not valid.</exception>
    /// <exception cref="NotSupportedException">The format cannot state something in the case.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <exception cref="UnauthorizedAccessException">The file may not be written.</exception>
    public static void Write(string path, Case @case)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (!CanName(path))
            throw new ArgumentException("Give a name that ends in .yaml or .json.", nameof(path));
        var text = path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? ToJson(@case) : ToYaml(@case);
        DiskFile.WriteWhole(path, $"{path}.{Path.GetRandomFileName()}", replaces: true, file =>
            file.Write(Encoding.UTF8.GetBytes(text))
        );
    }

    /// <summary>The case as YAML.</summary>
    /// <exception cref="ArgumentException">The case is not valid.</exception>
    /// <exception cref="NotSupportedException">The format cannot state something in the case.</exception>
    public static string ToYaml(Case @case) => Text(@case, TreeText.Yaml, "case.yaml");

    /// <summary>The case as JSON.</summary>
    /// <inheritdoc cref="ToYaml"/>
    public static string ToJson(Case @case) => Text(@case, TreeText.Json, "case.json");

    /// <summary>A valid case as JSON that starts with this description. It is not read back.</summary>
    internal static string ToUncheckedJson(Case @case, string description)
    {
        @case = InReadOrder(@case) with { Description = "" };
        var map = SystemKeys.Top.Write(@case, @case);
        map.Insert(0, "description", description);
        return TreeText.Json(map);
    }

    internal static bool CanName(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".YAML" or ".YML" or ".JSON";

    private static string Text(Case @case, Func<JsonObject, string> format, string fileName)
    {
        CaseValidator.Require(@case);
        @case = InReadOrder(@case);
        var text = format(SystemKeys.Top.Write(@case, @case));
        var read = CaseReader.Parse(text, fileName);
        if (read.Case is null)
            throw new NotSupportedException($"The case cannot be written so that it reads back: {read.Errors[0]}");
        return CaseComparison.FirstDifference(@case, read.Case) is { } property
            ? throw new NotSupportedException($"The case format cannot state this case's {property}.")
            : text;
    }

    // As the reader gives them: water budgets after the reservoirs and in the order of their plants. A unit's outage
    // that lies outside the horizon says nothing.
    private static Case InReadOrder(Case @case)
    {
        var plants = @case.HydroPlants.Index().ToDictionary(plant => plant.Item.Name, plant => plant.Index);
        return @case with
        {
            Reservoirs =
            [
                .. @case.Reservoirs.OrderBy(reservoir =>
                    reservoir.IsBudget ? plants.GetValueOrDefault(reservoir.Name) : -1
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant =>
                    plant with
                    {
                        UnitOutages = plant.UnitOutages.RemoveAll(unit => unit.Outage.IsAll(0)),
                    }
                ),
            ],
        };
    }
}
