using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>What has been read of a case so far, for the keys whose meaning depends on earlier ones.</summary>
internal sealed class CaseDraft
{
    /// <summary>Its properties are set in the order of <see cref="SystemKeys.Top"/>.</summary>
    public Case Case { get; set; } = new() { Periods = 0, Buses = [] };

    public PeriodRanges Ranges => field ??= new(Case.Periods);

    /// <summary>The reservoirs that stand for plants' water budgets.</summary>
    public List<Reservoir> Budgets { get; } = [];

    /// <summary>The volumes accepted on markets, which become constraints.</summary>
    public List<(string Market, Series AcceptedMW, Series? ImbalanceCost)> Obligations { get; } = [];

    /// <summary>Those that the case lists. They come before the plants.</summary>
    public HashSet<string> ReservoirNames => field ??= [.. Case.Reservoirs.Select(reservoir => reservoir.Name)];
}
