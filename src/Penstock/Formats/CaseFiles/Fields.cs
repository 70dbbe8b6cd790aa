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
    private readonly IReadOnlyCollection<string> keys;

    public Fields(List<Entry> entries, IReadOnlyCollection<string> keys, Place place, ReadLog log)
    {
        this.place = place;
        this.log = log;
        this.keys = keys;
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
    /// <exception cref="ArgumentException">The key has not been declared.</exception>
    public Value? this[string key] =>
        values.GetValueOrDefault(key)
        ?? (keys.Contains(key) ? null : throw new ArgumentException($"{key} is not declared.", nameof(key)));

    /// <summary>What declares the keys; null in another tool's format.</summary>
    public Section? Section { get; init; }

    public CaseDraft Draft => log.Draft;

    /// <summary>The files that the case names.</summary>
    public FileCache Files => log.Files;

    /// <summary>An item's name, even under a misspelt key; empty if it has none.</summary>
    public static string NameIn(Node item)
    {
        var entries = (item as MapNode)?.Entries ?? [];
        var name = entries.FirstOrDefault(entry => entry.Key == "name")
            ?? entries.FirstOrDefault(entry => Spelling.Nearest(entry.Key, ["name"]).Count > 0);
        return name?.Value is ScalarNode { IsNull: false } scalar ? scalar.Text : "";
    }

    /// <summary>The value of a declared key. For a required one that is missing, it is a refused stand-in.</summary>
    public Value? ValueOf(Key key) =>
        key.Kind.Remedy is { } remedy ? Required(key.Name, remedy) : values.GetValueOrDefault(key.Name);

    /// <summary>A key's value, read as its declaration says; the type's default if it is absent.</summary>
    public T? Get<T>(string name) =>
        Section![name] is var key && ValueOf(key) is { } value ? (T?)key.Kind.ReadObject(value) : default;

    /// <summary>The value of a key that is required here, as it may be only beside or without another.</summary>
    public Value Required(string key, string remedy = "Add it.")
    {
        if (this[key] is { } value)
            return value;
        var missing = new Value(new ScalarNode(0, "", isQuoted: false), place[key], log);
        missing.Refuse($"is missing. {remedy}");
        return missing;
    }

    /// <summary>Keeps the validator from asking for a key that was to follow from one that has been refused.</summary>
    public void Waive(string key) => log.Spoil(place[key]);
}
