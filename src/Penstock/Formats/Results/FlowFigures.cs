using System.Text.Json;
using Penstock.Cases;
using Penstock.Grid;
using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary>What is reported of load flows, under the same names in tables and in JSON.</summary>
internal static class FlowFigures
{
    public static (string Name, Func<PowerFlow, int, double?> Of)[] OfBus { get; } =
    [
        ("voltage_pu", (flow, b) => flow.VoltagePu(b).Magnitude),
        ("angle_deg", (flow, b) => double.RadiansToDegrees(flow.VoltagePu(b).Phase)),
        ("injection_mw", (flow, b) => flow.InjectionMVA(b).Real),
        ("injection_mvar", (flow, b) => flow.InjectionMVA(b).Imaginary),
        ("penalty_factor", (flow, b) => flow.PenaltyFactor(b)),
    ];

    public static (string Name, Func<PowerFlow, int, double?> Of)[] OfBranch { get; } =
    [
        ("from_mw", (flow, k) => flow.FlowMVA(k).From.Real),
        ("from_mvar", (flow, k) => flow.FlowMVA(k).From.Imaginary),
        ("to_mw", (flow, k) => flow.FlowMVA(k).To.Real),
        ("to_mvar", (flow, k) => flow.FlowMVA(k).To.Imaginary),
        ("loss_mw", (flow, k) => flow.FlowMVA(k).From.Real + flow.FlowMVA(k).To.Real),
        ("loading", (flow, k) => flow.Loading(k)),
    ];

    /// <summary>Over the whole horizon; none without an AC network.</summary>
    public static (string Name, string Label, double? Value)[] OfHorizon(Case @case, AuditReport report) =>
        @case.AcNetwork is not { } network
            ? []
            :
            [
                (
                    "losses_mwh",
                    "losses, MWh",
                    report.PowerFlows.Select((flow, t) => @case.StepH[t] * flow.LossesMW).Sum()
                ),
                ("min_voltage_pu", "lowest voltage, pu", report.PowerFlows.Min(flow => flow.MinVoltagePu)),
                (
                    "max_loading",
                    "highest loading",
                    report.PowerFlows.Max(flow => network.Branches.Select((_, k) => flow.Loading(k)).Max())
                ),
            ];

    /// <summary>The answer of <c>penstock powerflow</c>.</summary>
    public static string Json(PowerFlow flow, IEnumerable<InputProblem> errors, IEnumerable<InputProblem> warnings) =>
        JsonText.Object(json =>
        {
            json.WriteBoolean("converged", flow.Converged);
            json.WriteNumber("iterations", flow.Iterations);
            json.WriteNumberOrNull("losses_mw", flow.LossesMW);
            json.WriteNumberOrNull("min_voltage_pu", flow.MinVoltagePu);
            WriteItems(json, "buses", flow, OfBus, flow.Buses.Select(bus => new[] { ("bus", bus.Name) }));
            WriteItems(
                json,
                "branches",
                flow,
                OfBranch,
                flow.Branches.Select(branch =>
                    new[] { ("branch", branch.Name), ("from", branch.From), ("to", branch.To) }
                )
            );
            json.WriteProblems("errors", errors);
            json.WriteProblems("warnings", warnings);
        });

    private static void WriteItems(
        Utf8JsonWriter json,
        string list,
        PowerFlow flow,
        (string Name, Func<PowerFlow, int, double?> Of)[] figures,
        IEnumerable<(string Key, string Text)[]> items
    )
    {
        json.WriteObjects(list, flow.Converged ? items.Index() : [], item =>
        {
            var (i, names) = item;
            foreach (var (key, text) in names)
                json.WriteString(key, text);
            foreach (var (name, of) in figures)
                json.WriteNumberOrNull(name, of(flow, i));
        });
    }
}
