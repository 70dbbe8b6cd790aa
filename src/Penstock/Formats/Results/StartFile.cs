using System.Collections.Immutable;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Rolling;

namespace Penstock.Formats.Results;

/// <summary><c>start.json</c>: the state in which a run began.</summary>
internal static class StartFile
{
    private const int Format = 1;
    private const int MostMegabytes = 64;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static Attachment Of(RunStart start) =>
        new(ReportFile.Start, file => file.Write(Encoding.UTF8.GetBytes(Text(start))));

    /// <summary>One item to a line.</summary>
    public static string Text(RunStart start)
    {
        var entries = JsonSerializer
            .SerializeToNode(start, Options)!
            .AsObject()
            .Where(entry => entry is not { Key: "items" or "constraints", Value: JsonArray { Count: 0 } })
            .Select(entry =>
                $"\"{entry.Key}\": "
                + $"{(entry.Value is JsonArray and [JsonObject, ..] items ? $"[\n    {string.Join(",\n    ", items.Select(Line))}\n  ]" : Line(entry.Value))}"
            );
        return $"{{\n  {string.Join(",\n  ", [ReportFile.Start.Mark, $"\"format\": {Format}", .. entries])}\n}}\n";

        static string Line(JsonNode? value) => value?.ToJsonString(Options) ?? "null";
    }

    /// <summary>Null if the text is of another format, or contradicts itself.</summary>
    /// <exception cref="JsonException">It does not have the right shape.</exception>
    public static RunStart? Parse(string text)
    {
        var root = JsonElement.Parse(text);
        return
            root.Deserialize<RunStart>(Options) is { } start
            && root.TryGetProperty("format", out var format)
            && format.GetRawText() == $"{Format}"
            && IsSound(start)
            ? start
            : null;
    }

    public static string PathIn(string folder) => FolderSwap.CurrentPath(folder, ReportFile.Start.Name);

    /// <summary>Null if the folder has none, or if an error was added.</summary>
    public static RunStart? Read(string folder, List<InputProblem> errors)
    {
        var path = PathIn(folder);
        try
        {
            // Ours is known even after an editor has laid it out or encoded it anew: to overlook it would change the
            // state without a word.
            var text = File.Exists(path) ? TextFile.Read(path, MostMegabytes) : "";
            if (
                !text.Contains("\"Penstock\"", StringComparison.Ordinal)
                && !text.Contains("rolled_at_period", StringComparison.Ordinal)
            )
                return null;
            if (Parse(text) is { } start)
                return start;
            errors.Add(Damaged(null));
        }
        catch (JsonException fault)
        {
            errors.Add(Damaged(fault.Path?.TrimStart('$', '.')));
        }
        catch (MalformedFileException fault)
        {
            errors.Add(fault.In(path));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            errors.Add(new() { File = path, Message = $"the file cannot be read: {fault.Message}" });
        }

        return null;

        InputProblem Damaged(string? field) =>
            new()
            {
                File = path,
                Field = field,
                Message = "is not as this version of Penstock writes it. Restore the file, or solve that run again.",
            };
    }

    // What reading the tables and handing over rely on. The state itself is validated with the case that it goes into.
    private static bool IsSound(RunStart start)
    {
        if (!start.Items.All(IsKnown))
            return false;
        IEnumerable<IItemStart?>[] lists =
        [
            start.ThermalUnits,
            start.HydroPlants,
            start.Reservoirs,
            start.Waterways,
            start.FuelContracts,
            start.Constraints,
            .. ItemStart.Carried.Select(component => start.ItemsOf(component).Cast<IItemStart?>()),
        ];
        IEnumerable<string?>[] names =
        [
            .. lists.Select(items => items.Select(item => item?.Name)),
            start.Buses,
            start.Lines,
            start.Renewables,
            start.Markets,
        ];
        if (!names.All(list => list.All(name => name is not null) && list.Distinct().Count() == list.Count()))
            return false;

        var groups = start.HydroPlants.SelectMany(plant => plant.Units).ToList();
        return start.RolledAtPeriod is null or (>= 1 and <= CaseLimits.Periods)
            && start.StepH.Length <= CaseLimits.Periods
            && start
                .Reservoirs.Select(reservoir => reservoir.PastStepH)
                .Concat(start.Waterways.Select(way => way.PastStepH))
                .Append(start.StepH)
                .All(AreSteps)
            && start.Constraints.All(constraint => IsSound(constraint, start.StepH.Length))
            && groups.All(group => group is { Count: >= 1 and <= CaseLimits.UnitsInGroup })
            && (groups.Sum(group => (long)group.Count) + names.Sum(list => list.Count())) * start.StepH.Length
                <= 2 * CaseLimits.Rows;

        static bool AreSteps(ImmutableArray<double> stepsH) =>
            !stepsH.IsEmpty && stepsH.All(hours => hours is > 0 and <= CaseLimits.Magnitude);
    }

    private static bool IsKnown(ItemStart? item) =>
        item is not null
        && ItemStart.Carried.Any(component =>
            component.List == item.Component && component.States.All(state => item.State.ContainsKey(state.Column.Name))
        );

    // The validator does not see these, since no case file can state them.
    private static bool IsSound(ConstraintStart constraint, int periods) =>
        double.IsFinite(constraint.SumBefore)
        && constraint
            is { HoursBefore: >= 0 and <= CaseLimits.Magnitude, WindowDelayH: >= 0 and <= CaseLimits.Magnitude }
        && constraint.Terms.All(term =>
            term is not null
            && (term.Weights.Length == 1 || term.Weights.Length == periods)
            && term.Weights.All(double.IsFinite)
        );
}
