using System.Collections;
using System.Collections.Immutable;
using System.Reflection;
using Penstock.Cases;

namespace Penstock.Rolling;

/// <summary>
/// Drops the first periods of a case. Its series are found by reflection, so that a new one cannot be forgotten.
/// </summary>
internal static class LaterPeriods
{
    /// <summary>The initial state is left as it is.</summary>
    public static Case Of(Case @case, int skipped) =>
        skipped == 0
            ? @case
            : (Case)Cut(@case, skipped)! with
            {
                Periods = @case.Periods - skipped,
                Start = @case.Start is { } start ? start with { Moment = Timeline.Of(@case)[skipped] } : null,
            };

    /// <summary>The same value if it holds no series with a value for each period.</summary>
    public static object? Cut(object? value, int skipped) =>
        value switch
        {
            Series series => series.IsConstant ? series : Series.FromValues([.. series.Skip(skipped)]),
            InflowDistribution inflow => new InflowDistribution(
                inflow.Family,
                [.. inflow.Series.Select(series => (Series)Cut(series, skipped)!)]
            ),
            IList list
                when value.GetType() is { GenericTypeArguments: [var item] } type
                    && type.GetGenericTypeDefinition() == typeof(ImmutableArray<>)
                    && CopierOf(item) is not null => CutEach(list, item, skipped),
            not null when CopierOf(value.GetType()) is { } copier => CutRecord(value, copier, skipped),
            _ => value,
        };

    // What a with-expression calls. Only records have it.
    private static MethodInfo? CopierOf(Type type) => type.GetMethod("<Clone>$");

    private static object CutRecord(object record, MethodInfo copier, int skipped)
    {
        object? copy = null;
        foreach (
            var field in record
                .GetType()
                .GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
        )
        {
            if (field.GetValue(record) is var whole && Cut(whole, skipped) is var cut && !ReferenceEquals(cut, whole))
                field.SetValue(copy ??= copier.Invoke(record, null), cut);
        }

        return copy ?? record;
    }

    private static object CutEach(IList list, Type item, int skipped)
    {
        var items = Array.CreateInstance(item, list.Count);
        for (var i = 0; i < items.Length; i++)
            items.SetValue(Cut(list[i], skipped), i);
        return typeof(LaterPeriods)
            .GetMethod(nameof(Freeze), BindingFlags.Static | BindingFlags.NonPublic)!
            .MakeGenericMethod(item)
            .Invoke(null, [items])!;
    }

    private static ImmutableArray<T> Freeze<T>(T[] items) => [.. items];
}
