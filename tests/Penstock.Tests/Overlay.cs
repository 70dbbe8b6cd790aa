using Penstock.Formats;
using YamlDotNet.Serialization;

namespace Penstock.Tests;

/// <summary>
/// Reads a case from layers of YAML. Items are matched by name, unit groups by place, and <c>~</c> removes a key.
/// </summary>
internal static class Overlay
{
    public static CaseReadResult Read(IEnumerable<string> layers) =>
        CaseReader.Parse(
            new SerializerBuilder()
                .DisableAliases()
                .Build()
                .Serialize(layers.Select(new Deserializer().Deserialize<object?>).Aggregate(Lay))
        );

    private static object? Lay(object? under, object? over)
    {
        if ((under, over) is (Dictionary<object, object?> keys, Dictionary<object, object?> changed))
        {
            return keys
                .Keys.Union(changed.Keys)
                .Select(key =>
                    (key, changed.TryGetValue(key, out var value) ? Lay(keys.GetValueOrDefault(key), value) : keys[key])
                )
                .Where(entry => entry.Item2 is not null)
                .ToDictionary();
        }

        if ((under, over) is not (List<object?> items, List<object?> others and [Dictionary<object, object?>, ..]))
            return over;
        static object? Name(object? item) => ((Dictionary<object, object?>)item!).GetValueOrDefault("name");
        return items.Concat(others).GroupBy(Name, (_, alike) => alike.Aggregate(Lay)).ToList();
    }
}
