using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;

namespace Penstock.Tests.Methods.FixedHead;

internal static class Newton
{
    public static Solution Solve(Case @case) =>
        Scheduler.Solve(
            @case,
            new() { Method = SolveMethod.Newton },
            cancellation: TestContext.Current.CancellationToken
        );

    /// <summary>A case in which a flow of one moves a volume of one in an hour.</summary>
    public static Case Read(string yaml) =>
        CaseReader.Parse($"format: 1\nunits: {{volume: acre-ft, flow: acre-ft/h}}\n{yaml}").GetCaseOrThrow();
}
