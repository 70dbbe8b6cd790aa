using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Cases.Validation;

/// <summary>
/// Levels and efficiencies that may be measured tables. Each check says whether the curve can be evaluated.
/// </summary>
internal static class CurveChecks
{
    private const int MostErrors = 5;

    /// <param name="findings">Gets the errors.</param>
    /// <param name="place">The curve's key.</param>
    /// <param name="curve">The curve.</param>
    /// <param name="over">What the level depends on: "volume" or "release".</param>
    public static bool CheckLevels(Findings findings, Place place, LevelCurve curve, string over)
    {
        if (curve.Polynomial is { } polynomial)
            return findings.CheckPolynomial(place, polynomial);
        var (list, points) = (place["points"], curve.Points);
        if (
            !IsFewEnough(findings, list, points.Length)
            || !(
                findings.CheckEach(list, [.. points.Select(point => point.At)], Allowed.Any)
                && findings.CheckEach(list, [.. points.Select(point => point.LevelM)], Allowed.Any)
            )
        )
            return false;
        if (points.DistinctBy(point => point.At).Count() < 2)
            return Refuse(
                findings,
                list,
                $"needs levels at two or more {over}s. For a constant level, give one number in place of the table."
            );

        var before = findings.Errors.Count;
        var sorted = points.Index().OrderBy(point => point.Item.At).ToArray();
        foreach (
            var ((_, a), (k, b)) in sorted
                .Zip(sorted.Skip(1))
                .Where(pair =>
                    pair.First.Item.At == pair.Second.Item.At
                        ? pair.First.Item != pair.Second.Item
                        : pair.Second.Item.LevelM < pair.First.Item.LevelM
                )
                .Take(MostErrors)
        )
        {
            findings.Error(
                list[k],
                a.At == b.At
                    ? $"the {over} {Words.Number(b.At)} has two levels, {Words.Number(a.LevelM)} m and {Words.Number(b.LevelM)} m. Keep one."
                    : $"the level falls from {Words.Number(a.LevelM)} m to {Words.Number(b.LevelM)} m as the {over} rises from {Words.Number(a.At)} to {Words.Number(b.At)}. Correct one of the two points."
            );
        }

        return findings.Errors.Count == before;
    }

    /// <summary>Flows in messages are in the case's unit, of which one is <paramref name="toM3PerS"/> m³/s.</summary>
    public static bool CheckEfficiencies(Findings findings, Place place, EfficiencyTable table, double toM3PerS)
    {
        var (list, points) = (place["points"], table.Points);
        bool Each(Func<EfficiencyPoint, double> value) =>
            findings.CheckEach(list, [.. points.Select(value)], Allowed.NonNegative);
        if (
            !IsFewEnough(findings, list, points.Length)
            || !(
                Each(point => point.FlowM3PerS / toM3PerS)
                && Each(point => point.NetHeadM)
                && Each(point => point.Efficiency)
            )
        )
            return false;
        if (
            points.Index().FirstOrDefault(point => point.Item.Efficiency > 1) is
            (var at, { Efficiency: > 1 and var large })
        )
            return Refuse(
                findings,
                list[at],
                $"the efficiency {Words.Number(large)} is above 1. It comes last in a point; write all as fractions, or all as percentages."
            );

        var curves = points.Index().GroupBy(point => point.Item.NetHeadM).ToArray();
        var flows = points.DistinctBy(point => point.FlowM3PerS).Count();
        if (flows < 2)
            return Refuse(
                findings,
                list,
                "needs efficiencies at two or more flows. For a constant efficiency, give one number in place of the table."
            );
        if (curves.FirstOrDefault(curve => curve.DistinctBy(point => point.Item.FlowM3PerS).Count() < 2) is { } lone)
            return Refuse(
                findings,
                list[lone.First().Index],
                $"the head {Words.Number(lone.Key)} m has only one flow. Give two or more at each head, or fit a hill curve to scattered points with penstock fit."
            );
        if ((long)flows * curves.Length > CaseLimits.TablePoints)
            return Refuse(
                findings,
                list,
                $"its {flows} flows and {curves.Length} heads make a grid of more than {CaseLimits.TablePoints} points. Use the same flows at every head, or fewer."
            );
        if (points.All(point => point.Efficiency == 0))
            return Refuse(
                findings,
                list,
                "every efficiency is 0, so the unit could never run. The efficiency comes last in a point."
            );

        var clashes = curves
            .SelectMany(curve => curve.DistinctBy(point => point.Item).GroupBy(point => point.Item.FlowM3PerS))
            .Where(same => same.Count() > 1)
            .Take(MostErrors)
            .ToList();
        foreach (var same in clashes)
        {
            var (a, (k, b)) = (same.First().Item, same.Last());
            findings.Error(
                list[k],
                $"the flow {Words.Number(b.FlowM3PerS / toM3PerS)}{(curves.Length > 1 ? $" at {Words.Number(b.NetHeadM)} m" : "")} has two efficiencies, {Words.Number(a.Efficiency)} and {Words.Number(b.Efficiency)}. Keep one."
            );
        }

        return clashes.Count == 0;
    }

    /// <summary>An unknown unit has an error of its own, and counts as m³/s.</summary>
    public static double FlowInM3PerS(WaterUnits units) =>
        WaterUnits.FlowNames.Contains(units.Flow) ? units.FlowInM3PerS : 1;

    /// <summary>"from 20 to 90".</summary>
    public static string Span(Interval range) => $"from {Words.Number(range.Low, 6)} to {Words.Number(range.High, 6)}";

    private static bool IsFewEnough(Findings findings, Place list, int count) =>
        count <= CaseLimits.TablePoints
        || Refuse(findings, list, $"has {count} points; the most is {CaseLimits.TablePoints}. Keep fewer.");

    private static bool Refuse(Findings findings, Place place, string message)
    {
        findings.Error(place, message);
        return false;
    }
}
