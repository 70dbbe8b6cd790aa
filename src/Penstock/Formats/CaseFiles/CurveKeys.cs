using System.Collections.Immutable;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>Levels and efficiencies that may be measured tables.</summary>
internal static class CurveKeys
{
    public static bool IsTable(Value value) => value.IsMap || value.HoldsPoints;

    /// <param name="value">Null if the key is absent.</param>
    /// <param name="over">What the level depends on.</param>
    public static LevelCurve ReadLevels(Value? value, string over) =>
        value is null ? new(0)
        : !IsTable(value) ? new(value.Numbers())
        : LevelCurve.FromPoints(
            Points(value, point => point.Numbers(2, $"[{over}, level]")).Select(point => (point[0], point[1]))
        );

    /// <param name="value">A table.</param>
    /// <param name="toM3PerS">The case's unit of flow.</param>
    /// <param name="headLoss">The unit's.</param>
    public static EfficiencyTable ReadEfficiencies(Value value, double toM3PerS, double headLoss)
    {
        int? length = null;
        var rows = Points(value, point =>
        {
            var numbers = point.Numbers();
            if (numbers.Length is 2 or 3 && numbers.Length == (length ??= numbers.Length))
                return numbers;
            point.Refuse(
                length is null
                    ? "expected [flow, efficiency] or [flow, head, efficiency]."
                    : $"expected [flow, {(length == 3 ? "head, " : "")}efficiency] like the points before."
            );
            return [double.NaN, double.NaN];
        });
        var whole = Percentages.Whole([.. rows.Select(row => row[^1])]);
        return new(
            rows.Select(row => new EfficiencyPoint(row[0] * toM3PerS, row.Length == 3 ? row[1] : 0, row[^1] / whole)),
            headLoss
        );
    }

    private static ImmutableArray<double[]> Points(Value table, Func<Value, double[]> read)
    {
        if (table.HoldsPoints)
            table.Refuse("has points where coefficients belong. Write {points: ...} around them.");
        var f = table.Fields("points");
        var points = f.Required("points", "List the measured points, or name a file and its columns.").List(read);
        if (points.Any(point => point.Any(double.IsNaN)))
            f.Waive("points");
        return points;
    }
}
