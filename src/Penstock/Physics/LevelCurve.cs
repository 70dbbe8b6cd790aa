using System.Collections.Immutable;
using Penstock.Numerics;

namespace Penstock.Physics;

/// <summary>
/// A water level [m] over a volume or a flow: a polynomial, or straight lines through measured points.
/// </summary>
public sealed class LevelCurve
{
    /// <summary>Makes a polynomial from its coefficients, constant first.</summary>
    public LevelCurve(params ReadOnlySpan<double> coefficients) => Polynomial = new(coefficients);

    private LevelCurve(ImmutableArray<(double, double)> points) => Points = points;

    /// <summary>Null for a table.</summary>
    public Polynomial? Polynomial { get; }

    /// <summary>The table as given; empty for a polynomial.</summary>
    public ImmutableArray<(double At, double LevelM)> Points { get; } = [];

    /// <summary>The lines of a valid table; null for a polynomial.</summary>
    internal Polyline? Table => field ??= Polynomial is null ? new(Points) : null;

    internal bool Varies => Polynomial is not { Degree: 0 };

    internal bool IsZero => Polynomial is { Coefficients: [0] };

    /// <summary>
    /// Straight lines through points in any order, continued beyond both ends. A case needs at least two, and a level
    /// that never falls.
    /// </summary>
    public static LevelCurve FromPoints(params IEnumerable<(double At, double LevelM)> points) =>
        new(points.ToImmutableArray());

    /// <summary>The level at this volume or flow.</summary>
    public double At(double x) => Polynomial?.At(x) ?? Table!.At(x);

    internal double SlopeAt(double x) => Polynomial?.SlopeAt(x) ?? Table!.SlopeAt(x);

    /// <summary>The least and greatest level over a finite interval.</summary>
    internal Interval Range(Interval over) => Polynomial?.Range(over) ?? Table!.Range(over);
}
