using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Reports.Pages;

/// <summary>Ranges of y axes that a chart would not find for itself.</summary>
internal static class Axes
{
    // The room above and below what is drawn, as a share of its span.
    private const double Margin = 0.06;

    // A change of less than this share of a value is rounding.
    private const double LeastChange = 1e-6;

    /// <summary>
    /// A large lake moves little between its limits in a day, and would be a flat line. So the axis follows the lines.
    /// A limit is in view if it is within twice their movement of them, and is otherwise named in a note.
    /// </summary>
    public static Chart FittedToLines(Chart chart)
    {
        static bool IsLimit(Trace trace) => trace.Mark is Mark.Limit or Mark.Points;
        var moved = Span(chart.Traces.Where(trace => !IsLimit(trace)).SelectMany(trace => trace.Y));
        if (!(moved.Width > LeastChange * Math.Max(1, moved.Magnitude)))
            return chart with { Note = "It does not change." };

        var near = moved.Widened(2 * moved.Width);
        var limits = Array.FindAll(chart.Traces, IsLimit);
        var shown = moved.Hull(Span(limits.SelectMany(limit => limit.Y).Where(near.Contains)));
        string[] far = [.. limits.Where(limit => !limit.Y.Any(near.Contains)).Select(Nearest)];
        return chart with
        {
            Range = Ends(shown.Widened(Margin * shown.Width)),
            Note = far.Length == 0 ? null : $"Beyond the chart: {Words.List(far)} {chart.YTitle}.",
        };

        string Nearest(Trace limit)
        {
            var value = limit.Y.Where(double.IsFinite).MinBy(y => Math.Abs(y - moved.Middle));
            return $"{limit.Name.ToLowerInvariant()} {Words.Number(value, 5)}";
        }
    }

    /// <summary>For a chart with a right axis: both have their zero at one height.</summary>
    public static Chart WithCommonZero(Chart chart)
    {
        var right = Span(chart.Traces.Where(trace => trace.IsRight).SelectMany(trace => trace.Y)).Including(0);
        var lines = chart.Traces.Where(trace => trace is { IsRight: false, Mark: Mark.Step });
        var left = Span(lines.SelectMany(trace => trace.Y))
            .Including(Stacked(Mark.Stack))
            .Including(-Stacked(Mark.Below));
        if (left.Width == 0 || right.Width == 0)
            return chart;

        // Each in shares of its own width, with room for both on either side of zero.
        var shares = (1 / left.Width * left).Hull(1 / right.Width * right);
        shares = (1 + Margin) * shares;
        return chart with { Range = Ends(Filling(left) * shares), RightRange = Ends(Filling(right) * shares) };

        double Stacked(Mark mark)
        {
            var layers = Array.FindAll(chart.Traces, trace => trace.Mark == mark);
            return layers.Length == 0 ? 0 : Math.Max(0, layers[0].Y.Select((_, t) => layers.Sum(x => x.Y[t])).Max());
        }

        // The least factor on those shares that holds the values.
        double Filling(Interval values) =>
            (1 + Margin)
            * Math.Max(values.High > 0 ? values.High / shares.High : 0, values.Low < 0 ? values.Low / shares.Low : 0);
    }

    private static Interval Span(IEnumerable<double> values) =>
        values.Where(double.IsFinite).Aggregate(Interval.Empty, (span, value) => span.Including(value));

    private static double[] Ends(Interval range) => [range.Low, range.High];
}
