using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Soft limits in a case file.</summary>
internal static class SoftLimitKeys
{
    public static Section<SoftLimit> Limit { get; } =
        new Section<SoftLimit>()
            .Name(s => s.Name)
            .Key(
                "limit",
                s => s.Limit,
                Kind.Text.Required("Give the key of the limit, such as min_volume."),
                "",
                "The key of the limit that may be breached"
            )
            .Key("items", s => s.Items, Kind.Names, "", "Default: every item with that key that no other entry names")
            .Key(
                "penalty",
                s => s.Penalty,
                Kind.Series.Required("Give the cost of a breach of one unit for one hour."),
                "per unit and h",
                "The cost of a breach"
            )
            .Key("max_breach", s => s.MaxBreach, ByPeriod.UpperLimit, "the limit's", "The largest breach");
}
