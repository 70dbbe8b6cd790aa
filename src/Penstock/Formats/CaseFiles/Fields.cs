using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Tables;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>The values of a mapping with fixed keys.</summary>
internal sealed class Fields
{
    private readonly Dictionary<string, Value> values = [];
    private readonly Place place;
    private readonly ReadLog log;
    private readonly ProbeNode? probe;

    public Fields(List<Entry> entries, string[] keys, Place place, ReadLog log, ProbeNode? probe)
    {
        (this.place, this.log, this.probe) = (place, log, probe);
        List<Entry> unknown = [];
        foreach (var entry in entries)
        {
            // YAML 1.1 tools read a bare "on" as true, and write it back so.
            var key = entry.Key is "true" or "True" && keys.Contains("on") ? "on" : entry.Key;
            if (!keys.Contains(key))
                unknown.Add(entry);
            else if (values.ContainsKey(key))
                log.Error(place[key], "is given both as on and as true. Keep one.", entry.Location);
            else
                Add(key, entry);
        }

        foreach (var entry in unknown)
        {
            // A misspelt key is read as the one meant, so that its absence causes no further errors.
            var meant = Spelling.Nearest(entry.Key, keys).FindAll(key => !values.ContainsKey(key));
            if (entry.IsSheet && meant.Count == 0)
                continue;
            var advice =
                entry.Location.Sheet is null && entry.Key.All(char.IsAsciiDigit)
                    ? "A comma separates keys: write numbers with a decimal point."
                    : Spelling.Advice(entry.Key, meant.Count > 0 ? meant : keys);
            if (entry.Location.Sheet is null)
                log.Error(place[entry.Key], $"unknown key. {advice}", entry.Location);
            else
                log.ErrorOnce(
                    place[entry.Key],
                    $"unknown key. {advice}{(meant.Count == 0 ? " A heading that starts with # is ignored." : "")}",
                    entry.Location,
                    entry.Key
                );
            if (meant is [var only])
                Add(only, entry);
        }

        // Null leaves a key out, as an empty cell does.
        void Add(string key, Entry entry)
        {
            if (entry.Value is not ScalarNode { IsAbsent: true } || key == "name")
                values[key] = Value.At(place[key], entry.Location, entry.Value, log);
        }
    }

    /// <summary>The value of a key; null if it is absent.</summary>
    public Value? this[string key] => values.GetValueOrDefault(key);

    /// <summary>The files that the case names.</summary>
    public FileCache Files => log.Files;

    /// <summary>The name of the item being read, which its place already holds.</summary>
    public string Name
    {
        get
        {
            Required("name").Text();
            return place.Name!;
        }
    }

    /// <summary>An item's name, even under a misspelt key; empty if it has none.</summary>
    public static string NameIn(Node item)
    {
        var entries = (item as MapNode)?.Entries ?? [];
        var name = entries.FirstOrDefault(entry => entry.Key == "name")
            ?? entries.FirstOrDefault(entry => Spelling.Nearest(entry.Key, ["name"]).Count > 0);
        return name?.Value is ScalarNode { IsNull: false } scalar ? scalar.Text : "";
    }

    public Value Required(string key, string remedy = "Add it.")
    {
        if (this[key] is { } value)
            return value;
        var missing = new Value((Node?)probe?.Miss(key) ?? new ScalarNode(0, "", isQuoted: false), place[key], log);
        missing.Refuse($"is missing. {remedy}");
        return missing;
    }

    /// <summary>Keeps the validator from asking for a key that was to follow from one that has been refused.</summary>
    public void Waive(string key) => log.Spoil(place[key]);

    public double Number(string key) => this[key]?.Number() ?? 0;

    public double Limit(string key) => this[key]?.Number(NumberKind.UpperLimit) ?? double.PositiveInfinity;

    public double Hours(string key, NumberKind kind = NumberKind.Duration) => this[key]?.Number(kind) ?? 0;

    public Series Series(string key) => this[key]?.Series() ?? 0;

    public Series LimitSeries(string key) => this[key]?.Series(NumberKind.UpperLimit) ?? double.PositiveInfinity;
}
