using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Many items' series in one chart that can still be read.</summary>
internal static class Overview
{
    public const int MostLines = 6;
    public const double VisibleMW = 1e-3;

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
