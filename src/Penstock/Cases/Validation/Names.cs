namespace Penstock.Cases.Validation;

/// <summary>The names in one list of a case: checked when this is made, and then the target of references.</summary>
internal sealed class Names
{
    /// <summary>
    /// Advice compares a name with every other, which for a whole list of wrong names would take quadratic time.
    /// </summary>
    public const int MostAdvice = 100;

    private readonly Dictionary<string, int> positions = [];
    private readonly List<Place> places = [];
    private readonly Findings findings;
    private readonly string list;
    private readonly string noun;
    private int advised;

    public Names(Findings findings, string list, string noun, IEnumerable<string> names)
    {
        this.findings = findings;
        this.list = list;
        this.noun = noun;
        foreach (var name in names)
        {
            var place = Place.OfItem(list, places.Count, name);
            if (string.IsNullOrWhiteSpace(name))
                findings.Error(place["name"], $"is empty. Give the {noun} a name.");
            else if (!positions.TryAdd(name, places.Count))
                findings.Error(
                    place["name"],
                    $"is a duplicate: {noun} #{positions[name] + 1} has the same name. Rename one of them."
                );
            else if (name.Any(char.IsControl))
                findings.Error(place["name"], "holds a line break, a tab or another control character. Remove it.");
            else if (name[0] is '=' or '+' or '-' or '@')
                findings.Warn(
                    place["name"],
                    $"starts with {name[0]}, like a formula, so the result tables may put an apostrophe before "
                        + $"it. Rename the {noun} if other programs must match it."
                );
            places.Add(place);
        }
    }

    public Place this[int index] => places[index];

    public int? Find(string? name) => name is not null && positions.TryGetValue(name, out var index) ? index : null;

    /// <summary>Checks a reference into this list, if there is one.</summary>
    public void Resolve(Place place, string? name)
    {
        if (name is null || positions.ContainsKey(name))
            return;
        var omitted = list == "buses" && name == Bus.DefaultName && findings.IsWritten(place) != true;
        var fault = omitted
            ? $"is missing. Name the bus: {Words.List(positions.Keys, "or", most: 8)}."
            : $"no {noun} is named {Words.Quote(name)}. "
                + $"{(++advised <= MostAdvice ? Spelling.Advice(name, positions.Keys) : "Correct the name.")}";
        findings.Error(place, fault, dependsOn: Place.Root[list]);
    }
}
