using System.Collections;
using System.Collections.Concurrent;
using System.Numerics;
using System.Reflection;
using Penstock.Cases;

namespace Penstock.Formats;

/// <summary>
/// Compares two cases by all that they hold, internal state included. It finds that by reflection, so that a new
/// property counts without a word here. Records cannot do it themselves: they compare lists by reference.
/// </summary>
internal static class CaseComparison
{
    /// <summary>
    /// A flow in other units, or a voltage as magnitude and angle, comes back with this relative error.
    /// </summary>
    private const double Rounding = 1e-12;

    private const BindingFlags Own =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<Type, MemberInfo[]> States = [];

    /// <summary>A path such as ThermalUnits[2].MinMW; null if they are equal.</summary>
    public static string? FirstDifference(Case first, Case second) => Difference(first, second)?.TrimStart('.');

    private static string? Difference(object? a, object? b)
    {
        if (ReferenceEquals(a, b))
            return null;
        return (a, b) switch
        {
            (null, _) or (_, null) => "",
            (double x, double y) => Unless(x.Equals(y) || Math.Abs(x - y) < Rounding * Math.Abs(x)),
            (Complex x, Complex y) => Unless((x - y).Magnitude <= Rounding * x.Magnitude),
            (Series x, Series y) => Unless(AreEqual(x, y)),
            (string or Enum or DateTimeOffset or TimeSpan, _) => Unless(a.Equals(b)),
            (IDictionary x, IDictionary y) => Unless(
                x.Count == y.Count
                    && x.Keys.Cast<object>().All(key => y.Contains(key) && Difference(x[key], y[key]) is null)
            ),
            (IEnumerable x, IEnumerable y) => OfItems([.. x.Cast<object?>()], [.. y.Cast<object?>()]),
            _ when a.GetType() != b.GetType() => "",
            _ when a.GetType().IsPrimitive => Unless(a.Equals(b)),
            _ => OfMembers(a, b),
        };

        static string? Unless(bool areEqual) => areEqual ? null : "";
    }

    // One number for all periods equals a list of that number.
    private static bool AreEqual(Series a, Series b) =>
        a.IsConstant ? b.IsAll(a[0])
        : b.IsConstant ? a.IsAll(b[0])
        : a.SequenceEqual(b);

    private static string? OfItems(List<object?> a, List<object?> b)
    {
        for (var i = 0; i < Math.Min(a.Count, b.Count); i++)
        {
            if (Difference(a[i], b[i]) is { } path)
                return $"[{i}]{path}";
        }

        return a.Count == b.Count ? null : $"[{Math.Min(a.Count, b.Count)}]";
    }

    private static string? OfMembers(object a, object b)
    {
        foreach (var member in States.GetOrAdd(a.GetType(), type => [.. StateOf(type)]))
        {
            if (Difference(ValueOf(member, a), ValueOf(member, b)) is { } path)
                return $".{member.Name}{path}";
        }

        return null;

        static object? ValueOf(MemberInfo member, object owner) =>
            member is PropertyInfo property ? property.GetValue(owner) : ((FieldInfo)member).GetValue(owner);
    }

    // What can be set, and what a constructor sets for good. Caches are neither, or are lazy.
    private static IEnumerable<MemberInfo> StateOf(Type type)
    {
        var settable = type.GetProperties(Own)
            .Where(property => property.CanWrite && property.GetIndexParameters() is [])
            .ToList();
        var fixedFields = type.GetFields(Own)
            .Where(field => field.IsInitOnly || type.IsValueType)
            .Where(field => field.FieldType.Name != typeof(Lazy<>).Name)
            .Where(field =>
                !settable.Exists(property => field.Name.StartsWith($"<{property.Name}>", StringComparison.Ordinal))
            );
        return [.. settable, .. fixedFields, .. type.BaseType is { } parent ? StateOf(parent) : []];
    }
}
