using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>Levels and efficiencies, which may be coefficients or measured tables.</summary>
internal static class CurveKeys
{
    /// <summary>Every decimal number with this many digits survives its way through a double.</summary>
    private const int SafeDigits = 15;

    private static readonly Section EfficiencyPoints = PointsOf(
        Kind.Coefficients,
        "Points [flow, efficiency] or [flow, net head, efficiency]"
    );

    private static readonly Kind<Quadric> Hill = Surface(
        "a number, six coefficients of 1, q, h, qh, q^2, h^2, or {points: ...}"
    );

    /// <summary>A unit's efficiency, without its head loss.</summary>
    public static Kind<HeadModel> Efficiency { get; } =
        new([Form.Number, .. Hill.Forms, new Form.Map(EfficiencyPoints)], ReadEfficiency, WriteEfficiency);

    /// <param name="over">What the level depends on.</param>
    public static Kind<LevelCurve> Levels(string over)
    {
        var point = Kind.Tuple(2, $"[{over}, level]").As(pair => (pair[0], pair[1]), pair => [pair.Item1, pair.Item2]);
        var table = PointsOf(point, $"Points [{over}, level]");
        return new(
            [.. Kind.Polynomial.Forms, new Form.Map(table)],
            value =>
                IsTable(value)
                    ? LevelCurve.FromPoints(
                        Points(value, table, point.Read, pair => double.IsNaN(pair.Item1 + pair.Item2))
                    )
                    : new(value.Numbers()),
            (levels, @case) =>
                levels.Polynomial is { } polynomial
                    ? Kind.Polynomial.Write(polynomial, @case)
                    : new JsonObject { ["points"] = point.WriteEach(levels.Points, @case) }
        );
    }

    /// <summary>Six coefficients, which <paramref name="shape"/> describes for the error.</summary>
    public static Kind<Quadric> Surface(string shape) =>
        Kind.Tuple(6, shape)
            .As(c => new Quadric(c[0], c[1], c[2], c[3], c[4], c[5]), q => [q.C0, q.C1, q.C2, q.C3, q.C4, q.C5]);

    private static bool IsTable(Value value) => value.IsMap || value.HoldsPoints;

    private static Section PointsOf<T>(Kind<T> point, string description) =>
        new(
            new Key(
                "points",
                Kind.List(point).Required("List the measured points, or name a file and its columns."),
                "",
                description
            )
        );

    private static ImmutableArray<T> Points<T>(
        Value table,
        Section section,
        Func<Value, T> read,
        Func<T, bool> isSpoilt
    )
    {
        if (table.HoldsPoints)
            table.Refuse("has points where coefficients belong. Write {points: ...} around them.");
        var f = table.Fields(section);
        var points = f.ValueOf(section["points"])!.List(read);
        if (points.Any(isSpoilt))
            f.Waive("points");
        return points;
    }

    private static HeadModel ReadEfficiency(Value value)
    {
        if (!IsTable(value))
            return new HillCurve(value.IsScalar ? new(value.Number()) : Hill.Read(value));
        int? length = null;
        var rows = Points(value, EfficiencyPoints, ReadPoint, point => point.Any(double.IsNaN));
        var whole = Percentages.Whole([.. rows.Select(row => row[^1])]);
        var toM3PerS = CurveChecks.FlowInM3PerS(value.Draft.Case.Units);
        return new EfficiencyTable(
            rows.Select(row => new EfficiencyPoint(row[0] * toM3PerS, row.Length == 3 ? row[1] : 0, row[^1] / whole))
        );

        double[] ReadPoint(Value point)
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
        }
    }

    private static JsonNode? WriteEfficiency(HeadModel model, Case @case)
    {
        if (model is HillCurve { Efficiency: var hill })
            return hill == new Quadric(hill.C0) ? hill.C0 : Hill.Write(hill, @case);
        var points = ((EfficiencyTable)model).Points;
        var hasHeads = points.Any(point => point.NetHeadM != 0);
        var rows = points.Select(
            ImmutableArray<double> (point) =>
                hasHeads ? [Flow(point), point.NetHeadM, point.Efficiency] : [Flow(point), point.Efficiency]
        );
        return new JsonObject { ["points"] = Kind.Coefficients.WriteEach(rows, @case) };

        // In the case's unit, as it was written if rounding gives that back.
        double Flow(EfficiencyPoint point)
        {
            var flow = point.FlowM3PerS / @case.Units.FlowInM3PerS;
            var rounded = double.Parse(Words.Number(flow, SafeDigits), CultureInfo.InvariantCulture);
            return rounded * @case.Units.FlowInM3PerS == point.FlowM3PerS ? rounded : flow;
        }
    }
}
