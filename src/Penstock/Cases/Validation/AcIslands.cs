namespace Penstock.Cases.Validation;

/// <summary>Finds the parts of an AC network that no reference bus reaches.</summary>
internal static class AcIslands
{
    /// <summary>A sentence for each such island, naming its buses.</summary>
    public static IEnumerable<string> Faults(IReadOnlyList<Bus> buses, AcNetwork network)
    {
        var references = buses.Where(bus => bus.IsReference).Select(bus => bus.Name).ToHashSet();
        foreach (var island in Of(buses, network).Where(island => !references.Overlaps(island)))
            yield return $"the island of {(island.Count == 1 ? "bus" : "buses")} "
                + $"{Words.List(island, most: 20)} has no reference bus. "
                + "Join it to one by a branch in service, or remove it.";
    }

    /// <summary>The names of the buses of each island.</summary>
    public static IEnumerable<List<string>> Of(IReadOnlyList<Bus> buses, AcNetwork network)
    {
        var neighbours = network
            .Branches.SelectMany(branch => new[] { (branch.From, branch.To), (branch.To, branch.From) })
            .ToLookup(ends => ends.Item1, ends => ends.Item2);
        HashSet<string> seen = [];
        foreach (var bus in buses.Where(bus => seen.Add(bus.Name)))
        {
            List<string> island = [bus.Name];
            for (var k = 0; k < island.Count; k++)
                island.AddRange(neighbours[island[k]].Where(seen.Add));
            yield return island;
        }
    }
}
