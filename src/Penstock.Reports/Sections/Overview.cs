using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Many items' series in one chart that can still be read.</summary>
internal static class Overview
{
    public const int MostLines = 6;
    public const int MostRanked = 12;
    public const double VisibleMW = 1e-3;

    // Items × periods in the charts of one list. A national grid's ten thousand lines would make a page of 20 MB.
    private const int MostListedValues = 30_000;
    private const int LeastListed = 50;

    /// <summary>Whether a power, a flow or an amount is ever more than rounding.</summary>
    public static bool IsVisible(double[] values) => values.Any(value => Math.Abs(value) > VisibleMW);

    /// <summary>As many of some ranked items as may have a chart of their own.</summary>
    public static T[] Listed<T>(Outcome outcome, T[] ranked) =>
        [.. ranked.Take(Math.Max(LeastListed, MostListedValues / outcome.Case.Periods))];

    /// <summary>A sentence to append if some are left out.</summary>
    public static string ListNote(int listed, int all, string which, ResultTable table) =>
        listed < all ? $" The list has the {listed} {which}; {table.File} has all {all:N0}." : "";

    /// <summary>A series for each item that has any value.</summary>
    public static Trace[] Known(string[] names, IEnumerable<double[]> series) =>
        Known(names.Zip(series, (name, values) => new Trace(name, Mark.Step, values)));

    /// <summary>Leaves out what has nothing to draw, such as a limit that is infinite.</summary>
    public static Trace[] Known(params IEnumerable<Trace> traces) =>
        [.. traces.Where(trace => trace.Y.Any(double.IsFinite))];

    /// <summary>One view of all the series, or of those that reach highest; none without any.</summary>
    public static View[] Together(string title, Trace[] traces, Func<string, Trace[], Chart> chart) =>
        traces.Length switch
        {
            0 => [],
            <= MostLines => [new("All", chart(title, traces))],
            _ =>
            [
                new(
                    $"The {MostLines} highest",
                    chart(
                        $"{title}: the {MostLines} highest of {traces.Length}",
                        [.. traces.OrderByDescending(trace => trace.Y.Max()).Take(MostLines)]
                    )
                ),
            ],
        };
}
