using System.Globalization;
using System.Text.Json.Serialization;

namespace Penstock.Reports.Pages;

/// <summary>
/// All that a page says. Its script only draws this, and works out nothing about a power system. A NaN is a gap.
/// </summary>
/// <param name="Title">The heading.</param>
/// <param name="Subtitle">The line below it.</param>
/// <param name="Hours">The edges of the periods, from the start.</param>
/// <param name="Cards">The headline figures.</param>
/// <param name="Warnings">What the reader should know before trusting them.</param>
/// <param name="Sections">The charts. A section without views is left out.</param>
internal sealed record Page(
    string Title,
    string Subtitle,
    double[] Hours,
    Card[] Cards,
    string[] Warnings,
    Section[] Sections
)
{
    public River[] Rivers { get; init; } = [];

    /// <summary>Null for a case without dates.</summary>
    public WallClock? Clock { get; init; }
}

/// <summary>A headline figure, a sentence about it, and its parts as rows of a label and a figure.</summary>
internal sealed record Card(string Label, string Figure, string Text, string[][] Rows, bool IsAlarm = false);

/// <summary>A topic. It shows one view at a time, so that a large system stays quick.</summary>
internal sealed record Section(string Id, string Title, string Note, View[] Views, bool IsHalf = false)
{
    /// <summary>Stands beside every view. A row whose first cell names a view leads to it.</summary>
    public Table? Ranking { get; init; }

    /// <summary>The position of the view that is shown at first.</summary>
    public int FirstView { get; init; }
}

/// <summary>Figures as text. The first cell of each row is its heading.</summary>
internal sealed record Table(string Title, string[] Head, string[][] Rows)
{
    public string[]? Total { get; init; }

    /// <summary>Empty for NaN.</summary>
    public static string Number(double value, int decimals) =>
        double.IsFinite(value)
            ? (Math.Round(value, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture)
            : "";
}

/// <summary>The charts of one item.</summary>
internal sealed record View(string Name, params Chart[] Charts)
{
    public Table[] Tables { get; init; } = [];

    /// <summary>The heading under which it is listed. A search finds it by this too.</summary>
    public string? Group { get; init; }

    /// <summary>The position of the river to draw beside it.</summary>
    public int? River { get; init; }
}

/// <summary>One pair of axes. Without <paramref name="XTitle"/>, x is the page's shared time.</summary>
internal sealed record Chart(string Title, string YTitle, Trace[] Traces, string? XTitle = null)
{
    /// <summary>A line below the title.</summary>
    public string? Note { get; init; }

    /// <summary>Whether it takes a row of its own.</summary>
    public bool IsWide { get; init; }

    /// <summary>The ends of the y axis; null to hold all that is drawn.</summary>
    public double[]? Range { get; init; }

    /// <summary>For a second y axis.</summary>
    public string? RightTitle { get; init; }

    public double[]? RightRange { get; init; }

    public Callout[]? Callouts { get; init; }

    public Field? Field { get; init; }

    /// <summary>Rows in place of a y axis. <see cref="YTitle"/> is then the unit of their shade.</summary>
    public Strip[]? Strips { get; init; }
}

/// <summary>Words that point at a place in a chart.</summary>
internal sealed record Callout(double X, double Y, string Text);

/// <summary>A quantity by y and then x, drawn as contours.</summary>
internal sealed record Field(string Title, double[] X, double[] Y, double[][] Z);

/// <summary>A named row over the periods, shaded by its value except where it is in one of these states.</summary>
internal sealed record Strip(
    string Name,
    [property: JsonConverter(typeof(RunLengths))] double[] Values,
    string?[]? States
)
{
    public const string Outage = "Outage",
        Trajectory = "Starting or stopping",
        Pumping = "Pumping",
        Binding = "At its limit";
}

/// <summary>
/// A series. Without <paramref name="X"/> it has a value for each period or, as a line, for each edge.
/// </summary>
internal sealed record Trace(
    string Name,
    Mark Mark,
    [property: JsonConverter(typeof(RunLengths))] double[] Y,
    double[]? X = null
)
{
    /// <summary>Whether it is read on the second y axis.</summary>
    public bool IsRight { get; init; }

    public string? Colour { get; init; }

    /// <summary>What to say of each point or period under the pointer.</summary>
    public string[]? Labels { get; init; }
}

/// <summary>How a series is drawn.</summary>
internal enum Mark
{
    Stack,

    /// <summary>Stacked downwards from zero.</summary>
    Below,
    Step,
    Line,
    Limit,
    Points,

    /// <summary>A closed, shaded outline.</summary>
    Zone,

    /// <summary>One of four rising quantiles, shaded down to the one before.</summary>
    Fan,
}

/// <summary>The reservoirs that drain to one mouth, each above the one that it feeds.</summary>
internal sealed record River(string Name, RiverStop[] Stops);

/// <summary>A row of a river's diagram.</summary>
/// <param name="Name">The reservoir.</param>
/// <param name="Lane">Its column; a tributary lies right of the stream that it joins.</param>
/// <param name="Below">The row that its release reaches.</param>
/// <param name="Note">Where its water goes, and how long that takes.</param>
internal sealed record RiverStop(string Name, int Lane, int? Below, string Note);
