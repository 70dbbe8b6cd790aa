namespace Penstock.Cases.Validation;

/// <summary>
/// The thermal units, hydro plants and renewables, which a loss formula or an output group names without saying their
/// kind.
/// </summary>
internal sealed class SourceNames(Case @case, Findings findings)
{
    private readonly Dictionary<string, int> kinds = @case
        .ThermalUnits.Select(x => x.Name)
        .Distinct()
        .Concat(@case.HydroPlants.Select(x => x.Name).Distinct())
        .Concat(@case.Renewables.Select(x => x.Name).Distinct())
        .CountBy(name => name)
        .ToDictionary();

    /// <summary>Checks one name in a list, and adds it to those seen there.</summary>
    public void Resolve(Place place, string name, HashSet<string> seen)
    {
        var isFirst = seen.Add(name);
        if (!kinds.TryGetValue(name, out var count))
            findings.Error(
                place,
                $"no thermal unit, hydro plant or renewable is named {Words.Quote(name)}. {Spelling.Advice(name, kinds.Keys)}"
            );
        else if (count > 1 && isFirst)
            findings.Error(
                place,
                $"{Words.Quote(name)} is the name of sources of different kinds. Rename one of them."
            );
        else if (count == 1 && !isFirst)
            findings.Error(place, $"{Words.Quote(name)} is listed twice. Keep one.");
    }
}
