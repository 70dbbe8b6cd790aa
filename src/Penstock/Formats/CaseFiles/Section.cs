using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>The declaration of a key.</summary>
/// <param name="Name">As a case writes it.</param>
/// <param name="Kind">Its kind of value, and whether it is required.</param>
/// <param name="Unit">As the manual gives it; empty for none.</param>
/// <param name="Description">For the schema, and so for editors.</param>
internal sealed record Key(string Name, Kind Kind, string Unit, string Description)
{
    /// <summary>The property that it sets; null if its section's own code reads and writes it.</summary>
    public PropertyInfo? Property { get; init; }

    /// <summary>
    /// Its value where it is absent, if that depends on the case. Otherwise the property's default holds.
    /// </summary>
    public Func<Case, object>? Default { get; init; }

    /// <summary>The unit with the timing, as in "MW, series".</summary>
    public string Measure => string.Join(", ", new[] { Unit, Kind.Timing }.Where(part => part != ""));
}

/// <summary>The keys that a mapping may have. Any other is an error.</summary>
internal class Section
{
    private readonly OrderedDictionary<string, Key> keys = [];

    public Section(params IEnumerable<Key> keys)
    {
        foreach (var key in keys)
            Add(key);
    }

    /// <summary>In the order in which they are read and written.</summary>
    public IReadOnlyList<Key> Keys => keys.Values;

    public IReadOnlyCollection<string> Names => keys.Keys;

    /// <exception cref="KeyNotFoundException">It has not been declared.</exception>
    public Key this[string name] => keys[name];

    protected void Add(Key key) => keys.Add(key.Name, key);
}

/// <summary>
/// The keys of a record. Reading, writing, the schema and the errors for missing and unknown keys all follow from them.
/// A key that is absent leaves its property at the record's own default, and a property at its default is not written.
/// </summary>
/// <param name="blank">Makes the record with its defaults, if it has no constructor without parameters.</param>
internal sealed class Section<T>(Func<T>? blank = null) : Section
    where T : class
{
    private readonly Func<T> blank = blank ?? Activator.CreateInstance<T>;
    private Func<Fields, T, T>? finishReading;
    private Action<T, JsonObject, Case>? finishWriting;

    /// <summary>Declares a key, and the property that holds its value, written as <c>x =&gt; x.Property</c>.</summary>
    public Section<T> Key<TValue>(
        string name,
        Func<T, TValue?> property,
        Kind<TValue> kind,
        string unit,
        string description,
        [CallerArgumentExpression(nameof(property))] string code = ""
    ) => With(new Key(name, kind, unit, description) { Property = PropertyIn(property, code) });

    /// <summary>The same for a number that is null where the key is absent.</summary>
    public Section<T> Key<TValue>(
        string name,
        Func<T, TValue?> property,
        Kind<TValue> kind,
        string unit,
        string description,
        [CallerArgumentExpression(nameof(property))] string code = ""
    )
        where TValue : struct => With(new Key(name, kind, unit, description) { Property = PropertyIn(property, code) });

    /// <summary>
    /// Declares a key without a property of its own, for <see cref="Reading"/> and <see cref="Writing"/>.
    /// </summary>
    public Section<T> Key(string name, Kind kind, string unit, string description) =>
        With(new Key(name, kind, unit, description));

    /// <summary>Declares the name of a component.</summary>
    public Section<T> Name(Func<T, string?> property, [CallerArgumentExpression(nameof(property))] string code = "") =>
        Key(
            "name",
            property,
            Kind.Text.Required() with
            {
                Read = value => value.ItemName(),
            },
            "",
            "Unique in its list",
            code
        );

    /// <summary>Declares the bus of a component.</summary>
    public Section<T> Bus(Func<T, string?> property, [CallerArgumentExpression(nameof(property))] string code = "") =>
        With(
            new Key("bus", Kind.Text, "", "Its bus, unless the case has only one")
            {
                Property = PropertyIn(property, code),
                Default = @case => @case.Buses is [var only] ? only.Name : Cases.Bus.DefaultName,
            }
        );

    public Section<T> With(params IEnumerable<Key> keys)
    {
        foreach (var key in keys)
            Add(key);
        return this;
    }

    /// <summary>What finishes the record once its properties are read: other keys, and rules between keys.</summary>
    public Section<T> Reading(Func<Fields, T, T> finish)
    {
        finishReading = finish;
        return this;
    }

    /// <summary>What finishes the mapping once the properties are written.</summary>
    public Section<T> Writing(Action<T, JsonObject, Case> finish)
    {
        finishWriting = finish;
        return this;
    }

    public T Read(Fields fields) => Read(fields, blank());

    /// <summary>Sets the properties of a record that nothing else holds yet.</summary>
    public T Read(Fields fields, T record)
    {
        foreach (var key in Keys)
        {
            if (key.Property is null)
                continue;
            if (fields.ValueOf(key) is { } value)
                key.Property.SetValue(record, key.Kind.ReadObject(value));
            else if (key.Default is not null)
                key.Property.SetValue(record, key.Default(fields.Draft.Case));
        }

        return finishReading is null ? record : finishReading(fields, record);
    }

    public JsonObject Write(T record, Case @case)
    {
        var (map, defaults) = (new JsonObject(), blank());
        foreach (var key in Keys)
        {
            if (key.Property?.GetValue(record) is not { } value)
                continue;
            var written = key.Kind.WriteObject(value, @case);
            var usual = key.Kind.Remedy is null ? key.Default?.Invoke(@case) ?? key.Property.GetValue(defaults) : null;
            if (
                written is not null
                && (usual is null || !JsonNode.DeepEquals(written, key.Kind.WriteObject(usual, @case)))
            )
                map[key.Name] = written;
        }

        if (finishWriting is null)
            return map;
        finishWriting(record, map, @case);
        var entries = map.Where(entry => entry.Value is not null).ToList();
        var order = Names.ToList();
        map.Clear();
        return new(entries.OrderBy(entry => order.IndexOf(entry.Key)));
    }

    // The compiler checks the lambda's type, and its text names the property. Expression trees would do the same, but
    // building one for each key slows every start of the program.
    private static PropertyInfo PropertyIn(Delegate getter, string code) =>
        typeof(T).GetProperty(code[(code.IndexOf('.') + 1)..]) is { CanWrite: true } property
        && property.PropertyType == getter.Method.ReturnType
            ? property
            : throw new ArgumentException($"{code} is not a settable property of the key's own type.", nameof(getter));
}
