using System.Text.Json;
using Penstock.Methods.Explaining;

namespace Penstock.Formats.Results;

/// <summary>The part of a summary that tells why a case is infeasible.</summary>
internal static class InfeasibilityJson
{
    public static void Write(Utf8JsonWriter json, Infeasibility why)
    {
        json.WriteObjects("conflicts", why.Conflicts, conflict =>
        {
            json.WriteString("cause", SummaryFile.Word(conflict.Cause));
            json.WriteBoolean("irreducible", conflict.IsIrreducible);
            json.WriteObjects("limits", conflict.Limits, limit => Write(json, limit));
        });
        json.WriteObjects("remedy", why.Remedy, change => Write(json, change));
        json.WriteBoolean("remedy_checked", why.Remedied is not null);
    }

    private static void Write(Utf8JsonWriter json, LimitChange change)
    {
        json.WriteString("component", change.Component);
        json.WriteString("item", change.Item);
        json.WriteString("field", change.Field);
        json.WriteNumbers("periods", change.Periods.Select(t => t + 1.0));
        json.WriteNumbers("values", change.Values);
        json.WriteString("action", SummaryFile.Word(change.Action));
        json.WriteNumbers("amounts", change.Amounts);
        json.WriteString("unit", change.Unit);
    }
}
