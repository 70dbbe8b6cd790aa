using System.Collections.Immutable;
using System.Reflection;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Formats.Batches;

/// <summary>
/// All that decides a batch's result, in a form that can be sent to a worker. See <see cref="Experiment"/> for the
/// parts.
/// </summary>
internal sealed record Job(CaseSource Source, Schedule? Schedule, SolveOptions? Solve, long Samples, int Seed)
{
    /// <summary>Another version of Penstock may draw or schedule differently.</summary>
    public static string Version { get; } =
        typeof(Job).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>How a job is written and read. A price is NaN in a period that has none.</summary>
    public static JsonSerializerOptions Json { get; } =
        new()
        {
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            Converters = { new SortedColumns() },
        };

    /// <summary>For a rolled run, the text of its <see cref="StartFile"/>.</summary>
    public string? RolledFrom { get; init; }

    /// <exception cref="InvalidDataException">The case is not valid.</exception>
    public Case ReadCase() => Rolled(CaseReader.Parse(Source).GetCaseOrThrow(), RolledFrom);

    /// <summary>The case in the state that the text of a <see cref="StartFile"/> gives, if there is one.</summary>
    /// <exception cref="InvalidDataException">The two do not fit.</exception>
    public static Case Rolled(Case @case, string? start) =>
        start is null
            ? @case
            : StartFile.Parse(start)?.ApplyTo(@case, out _)
                ?? throw new InvalidDataException("The start of the rolled run does not fit its case.");

    /// <summary>The same for two jobs only if their results can be mixed.</summary>
    public string Fingerprint() =>
        Convert.ToHexStringLower(
            SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(new { Version, Job = this }, Json))
        )[..32];

    /// <summary>A hashed dictionary has another order in each process, and would so change the fingerprint.</summary>
    private sealed class SortedColumns : JsonConverter<ImmutableDictionary<string, ImmutableArray<double>>>
    {
        public override ImmutableDictionary<string, ImmutableArray<double>>? Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) =>
            JsonSerializer
                .Deserialize<Dictionary<string, ImmutableArray<double>>>(ref reader, options)
                ?.ToImmutableDictionary();

        public override void Write(
            Utf8JsonWriter writer,
            ImmutableDictionary<string, ImmutableArray<double>> value,
            JsonSerializerOptions options
        ) => JsonSerializer.Serialize(writer, value.ToImmutableSortedDictionary(StringComparer.Ordinal), options);
    }
}
