using System.Text.Json;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Formats.Results;

/// <summary>The part of a summary that tells of the AC network and the fuel contracts.</summary>
internal sealed class SupplyFigures(Case @case, Schedule schedule, AuditReport report)
{
    /// <summary>Null if there is no schedule, or the case has neither.</summary>
    public static SupplyFigures? Of(Case @case, Schedule? schedule) =>
        schedule is null || (@case.AcNetwork is null && @case.FuelContracts.IsEmpty) ? null : new(@case, schedule, Audit.Check(new Topology(@case), schedule));

    /// <summary>The figures that are known, for people.</summary>
    public IEnumerable<(string Label, string Figure)> Rows => FlowFigures.OfHorizon(@case, report).Select(figure => (figure.Label, figure.Value))
        .Concat(report.FuelAccounts.SelectMany((account, c) => new (string Label, double? Value)[]
        {
            ($"{account.Contract.Name} burnt", account.Used),
            ($"{account.Contract.Name} paid for, not burnt", account.Contract.TakeOrPay > 0 ? account.Unburnt : null),
            ($"{account.Contract.Name} shadow price", ShadowPrice(c)),
        }))
        .Where(row => double.IsFinite(row.Value ?? double.NaN)).Select(row => (row.Label, $"{row.Value:N3}"));

    public void Write(Utf8JsonWriter json)
    {
        foreach (var (name, _, value) in FlowFigures.OfHorizon(@case, report)) json.WriteNumberOrNull(name, value);
        if (report.FuelAccounts.IsEmpty) return;
        json.WriteStartArray("fuel_contracts");
        foreach (var (c, account) in report.FuelAccounts.Index())
        {
            json.WriteStartObject();
            json.WriteString("name", account.Contract.Name);
            json.WriteNumberOrNull("used", account.Used);
            json.WriteNumberOrNull("unburnt", account.Unburnt);
            json.WriteNumberOrNull("cost", account.Cost);
            json.WriteNumberOrNull("shadow_price", ShadowPrice(c));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private double? ShadowPrice(int contract) => contract < schedule.FuelShadowPrices.Length ? schedule.FuelShadowPrices[contract] : null;
}
