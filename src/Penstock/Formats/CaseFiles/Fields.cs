using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Trees;

namespace Penstock.Formats.CaseFiles;

/// <summary>The values of a mapping with fixed keys.</summary>
internal sealed class Fields
{
    private readonly Dictionary<string, Value> values = [];
    private readonly Place place;
    private readonly ReadLog log;

    public Fields(List<Entry> entries, string[] keys, Place place, ReadLog log)
    {
        (this.place, this.log) = (place, log);
        List<Entry> unknown = [];
        foreach (var entry in entries)
        {
            // YAML 1.1 tools read a bare "on" as true, and write it back so.
            var key = entry.Key is "true" or "True" && keys.Contains("on") ? "on" : entry.Key;
            if (!keys.Contains(key)) unknown.Add(entry);
            else if (values.ContainsKey(key)) log.Error(place[key], "is given both as on and as true. Keep one.", entry.Line);
            else Add(key, entry);
        }

        foreach (var entry in unknown)
        {
            // A misspelt key is read as the one meant, so that its absence causes no further errors.
            var meant = Spelling.Nearest(entry.Key, keys).FindAll(key => !values.ContainsKey(key));
            var advice = entry.Key.All(char.IsAsciiDigit) ? "A comma separates keys: write numbers with a decimal point." : Spelling.Advice(entry.Key, meant.Count > 0 ? meant : keys);
            log.Error(place[entry.Key], $"unknown key. {advice}", entry.Line);
            if (meant is [var only]) Add(only, entry);
        }

        void Add(string key, Entry entry) => values[key] = Value.At(place[key], entry.Line, entry.Value, log);
    }

    /// <summary>The value of a key; null if it is absent.</summary>
    public Value? this[string key] => values.GetValueOrDefault(key);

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
        var name = entries.FirstOrDefault(entry => entry.Key == "name") ?? entries.FirstOrDefault(entry => Spelling.Nearest(entry.Key, ["name"]).Count > 0);
        return name?.Value is ScalarNode { IsNull: false } scalar ? scalar.Text : "";
    }

    public Value Required(string key, string remedy = "Add it.")
    {
        if (this[key] is { } value) return value;
        var missing = new Value(new ScalarNode(0, "", isQuoted: false), place[key], log);
        missing.Refuse($"is missing. {remedy}");
        return missing;
    }

    public double Number(string key) => this[key]?.Number() ?? 0;

    public double Limit(string key) => this[key]?.Number() ?? double.PositiveInfinity;

    public Series Series(string key, double absent = 0) => this[key]?.Series() ?? absent;

    public Series LimitSeries(string key) => Series(key, absent: double.PositiveInfinity);
}
