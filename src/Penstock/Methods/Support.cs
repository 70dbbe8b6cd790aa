using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;
using Penstock.Cases;
using Penstock.Cases.Validation;

namespace Penstock.Methods;

/// <summary>
/// The properties of a case that a method or a shortcut knows. Any other must have its default value, so a feature that
/// is added
/// to the case is refused until someone lists it.
/// </summary>
/// <param name="known">For each kind of record, the names of its properties that are known. A record of any other kind
/// is taken whole.</param>
internal sealed class Support(Dictionary<Type, string[]> known)
{
    private readonly ConcurrentDictionary<Type, Members> members = [];

    /// <summary>The same without some properties of one kind of record.</summary>
    public Support Without<T>(params string[] properties) =>
        new(new(known) { [typeof(T)] = [.. known[typeof(T)].Except(properties)] });

    public bool Covers(Case @case) => !Unknown(@case, Place.Root).Any();

    /// <summary>Each property that a record, or one within it, uses and that is not known.</summary>
    public IEnumerable<(Place Place, string Key)> Unknown(object record, Place place)
    {
        var own = MembersOf(record.GetType());
        foreach (
            var (property, _) in own.Unknown.Where(entry => !AreAlike(entry.Property.GetValue(record), entry.Default))
        )
            yield return (place[KeyOf(property)], KeyOf(property));
        foreach (var property in own.Holding)
        {
            foreach (var (part, at) in Parts(property.GetValue(record), place, KeyOf(property)))
            {
                foreach (var found in Unknown(part, at))
                    yield return found;
            }
        }
    }

    private static string KeyOf(PropertyInfo property) =>
        JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name.Replace("MWh", "Mwh", StringComparison.Ordinal));

    private static bool AreAlike(object? value, object? absent) =>
        (value, absent) switch
        {
            (Series series, Series constant) => series.IsAll(constant[0]),
            (IEnumerable items, IEnumerable usual) => items.Cast<object>().SequenceEqual(usual.Cast<object>()),
            _ => Equals(value, absent),
        };

    private static IEnumerable<(object Part, Place Place)> Parts(object? value, Place place, string key) =>
        value switch
        {
            null => [],
            IEnumerable items => items
                .Cast<object>()
                .Select(
                    (item, i) =>
                        (
                            item,
                            place == Place.Root && item.GetType().GetProperty("Name")?.GetValue(item) is string name
                                ? Place.OfItem(key, i, name)
                                : place[key][i]
                        )
                ),
            _ => [(value, place[key])],
        };

    // A record with nothing set but what its constructor needs.
    private static object Plain(Type type)
    {
        var constructor = type.GetConstructors().MinBy(candidate => candidate.GetParameters().Length)!;
        return constructor.Invoke([
            .. constructor
                .GetParameters()
                .Select(parameter => parameter.HasDefaultValue ? parameter.DefaultValue : null),
        ]);
    }

    private Members MembersOf(Type type) => members.GetOrAdd(type, Inspect);

    // Most kinds of record have no unknown property, and then none of them needs to be looked at.
    private Members Inspect(Type type)
    {
        var properties = type.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .Where(property => property.SetMethod is not null)
            .ToLookup(property => known[type].Contains(property.Name));
        bool MayHoldUnknown(PropertyInfo property) =>
            property.PropertyType.GenericTypeArguments.FirstOrDefault(property.PropertyType) is var part
            && known.ContainsKey(part)
            && MembersOf(part) is not ([], []);
        return new(
            [.. properties[false].Select(property => (property, property.GetValue(Plain(type))))],
            [.. properties[true].Where(MayHoldUnknown)]
        );
    }

    private sealed record Members((PropertyInfo Property, object? Default)[] Unknown, PropertyInfo[] Holding);
}
