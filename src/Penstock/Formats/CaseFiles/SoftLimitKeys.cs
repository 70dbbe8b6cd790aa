using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Soft limits in a case file.</summary>
internal static class SoftLimitKeys
{
    public static SoftLimit Read(Value item, PeriodKeys byPeriod)
    {
        var f = item.Fields("name", "limit", "items", "penalty", "max_breach");
        return new()
        {
            Name = f.Name,
            Limit = f.Required("limit", "Give the key of the limit, such as min_volume.").Text(),
            Items = f["items"]?.OneOrList(name => name.Text()) ?? [],
            Penalty = f.Required("penalty", "Give the cost of a breach of one unit for one hour.").Series(),
            MaxBreach = byPeriod.Numbers(f["max_breach"], double.PositiveInfinity),
        };
    }
}
