using System.Reflection;
using System.Security.Cryptography;
using System.Text.Json;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Uncertainty;

/// <summary>All that decides a batch's result, in a form that can be sent to a worker. See <see cref="Experiment"/> for the parts.</summary>
internal sealed record Job(CaseSource Source, Schedule? Schedule, SolveOptions? Solve, long Samples, int Seed)
{
    /// <summary>Another version of Penstock may draw or schedule differently.</summary>
    public static string Version { get; } = typeof(Job).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>The same for two jobs only if their results can be mixed.</summary>
    public string Fingerprint() => Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(new { Version, Job = this })))[..32];
}
