using System.Reflection;
using System.Security.Cryptography;
using System.Text.Json;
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

    /// <summary>For a rolled run, the text of its <see cref="StartFile"/>.</summary>
    public string? RolledFrom { get; init; }

    /// <exception cref="InvalidDataException">The case is not valid.</exception>
    public Case ReadCase()
    {
        var @case = CaseReader.Parse(Source).GetCaseOrThrow();
        return RolledFrom is null
            ? @case
            : StartFile.Parse(RolledFrom)?.ApplyTo(@case, out _)
                ?? throw new InvalidDataException("The start of the rolled run does not fit its case.");
    }

    /// <summary>The same for two jobs only if their results can be mixed.</summary>
    public string Fingerprint() =>
        Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(new { Version, Job = this })))[
            ..32
        ];
}
