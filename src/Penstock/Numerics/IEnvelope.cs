namespace Penstock.Numerics;

/// <summary>The convex hull of a set of points (x, y), given by lines that no point of the set crosses.</summary>
internal interface IEnvelope
{
    /// <summary>Holds the x of every point.</summary>
    Interval Domain { get; }

    /// <summary>Holds the y of every point.</summary>
    Interval Range { get; }

    /// <summary>A line on or above every point, as low as possible at x.</summary>
    StraightLine Above(double x);

    /// <summary>A line on or below every point, as high as possible at x.</summary>
    StraightLine Below(double x);
}
