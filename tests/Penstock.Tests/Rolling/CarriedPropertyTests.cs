using System.Collections;
using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;
using Penstock.Cases;
using Penstock.Rolling;
using Penstock.Schedules;

namespace Penstock.Tests.Rolling;

/// <summary>These fail when a case or a schedule gains something that rolling does not carry.</summary>
public class CarriedPropertyTests
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    [Fact]
    public void Every_series_that_a_case_can_hold_loses_its_first_periods()
    {
        var whole = Filled(typeof(Case), []);

        var rest = LaterPeriods.Cut(whole, 1);

        Assert.InRange(SeriesIn(whole, "").Count(), 35, int.MaxValue);
        Assert.All(SeriesIn(whole, "Case"), found => Assert.Equal([1, 2, 3], found.Series));
        Assert.Equal(
            SeriesIn(whole, "Case").Select(found => $"{found.Path}: 2 3").Where(IsStated),
            SeriesIn(rest, "Case").Select(found => $"{found.Path}: {string.Join(' ', found.Series)}")
        );

        // A distribution works its mean out when it is first asked.
        static bool IsStated(string path) => !path.Contains("<Mean>", StringComparison.Ordinal);
    }

    [Fact]
    public void Every_initial_and_past_value_is_handed_over()
    {
        var state = typeof(Case)
            .Assembly.GetExportedTypes()
            .Where(type => type.Namespace == typeof(Case).Namespace)
            .SelectMany(type => type.GetProperties(), (type, property) => $"{type.Name}.{property.Name}")
            .Where(name =>
                name.Contains(".Initial", StringComparison.Ordinal) || name.Contains(".Past", StringComparison.Ordinal)
            );

        string[] handedOver =
        [
            "Battery.InitialEnergyMWh",
            "HydroUnitGroup.InitiallyOn",
            "LinearConstraint.InitialValue",
            "Reservoir.InitialVolume",
            "Reservoir.PastRelease",
            "Reservoir.PastStepH",
            "Spillway.PastFlow",
            "ThermalUnit.Initial",
            "Waterway.PastFlow",
            "Waterway.PastStepH",
        ];
        Assert.Equal(handedOver, state.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void The_warm_start_has_every_list_of_a_schedule()
    {
        string[] shifted =
        [
            "Buses",
            "HydroPlants",
            "Items",
            "Lines",
            "Markets",
            "Renewables",
            "Reservoirs",
            "ThermalUnits",
            "Waterways",
        ];

        Assert.Equal(
            shifted,
            typeof(Schedule)
                .GetProperties()
                .Select(property => property.Name)
                .Except([nameof(Schedule.FuelShadowPrices)])
                .Order(StringComparer.Ordinal)
        );
    }

    // One of everything that the type's fields can hold, with 1, 2, 3 in each series.
    private static object? Filled(Type type, ImmutableHashSet<Type> within)
    {
        if (type == typeof(Series))
            return Series.FromValues([1, 2, 3]);
        if (type.IsArray)
        {
            var items = Array.CreateInstanceFromArrayType(type, [.. Enumerable.Repeat(1, type.GetArrayRank())]);
            items.SetValue(Filled(type.GetElementType()!, within), new int[items.Rank]);
            return items;
        }

        if (Nullable.GetUnderlyingType(type) is { } plain)
            return Filled(plain, within);
        var isList = type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ImmutableArray<>);
        if (
            !isList
            && (type.Assembly != typeof(Case).Assembly || type.IsAbstract || type.IsEnum || within.Contains(type))
        )
        {
            Assert.DoesNotContain(type.GenericTypeArguments, argument => SeriesIn(Filled(argument, within), "").Any());
            return type.IsValueType ? Activator.CreateInstance(type) : null;
        }

        var value = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var field in type.GetFields(Instance))
            field.SetValue(value, Filled(field.FieldType, within.Add(type)));
        return value;
    }

    private static IEnumerable<(string Path, Series Series)> SeriesIn(object? value, string path) =>
        value switch
        {
            Series series => [(path, series)],
            IList list => list.Cast<object?>().SelectMany(item => SeriesIn(item, path)),
            not null when value.GetType().Assembly == typeof(Case).Assembly => value
                .GetType()
                .GetFields(Instance)
                .SelectMany(field => SeriesIn(field.GetValue(value), $"{path}.{field.Name}")),
            _ => [],
        };
}
