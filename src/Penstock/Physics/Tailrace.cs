using Penstock.Numerics;

namespace Penstock.Physics;

/// <summary>The water level below a dam over its outflow.</summary>
/// <remarks>
/// Fitted polynomials often turn over inside the spill range, where an optimiser would spill to gain head.
/// A polynomial is therefore held beyond its first local maximum at positive flow.
/// </remarks>
public sealed class Tailrace
{
    /// <summary>Makes a tailrace from its level [m] over the outflow, in the case's flow unit.</summary>
    public Tailrace(LevelCurve levelM)
    {
        ArgumentNullException.ThrowIfNull(levelM);
        LevelM = levelM;
        HeldBeyondFlow =
            levelM.Polynomial is { } fitted && fitted.Coefficients.All(double.IsFinite)
                ? FirstMaximum(fitted)
                : double.PositiveInfinity;
    }

    /// <summary>The curve as given.</summary>
    public LevelCurve LevelM { get; }

    /// <summary>The flow beyond which the level stays as it is; infinite if the curve never turns over.</summary>
    public double HeldBeyondFlow { get; }

    /// <summary>The level [m] at this outflow.</summary>
    public double LevelAt(double outflow) => LevelM.At(Math.Min(outflow, HeldBeyondFlow));

    internal double SlopeAt(double outflow) => outflow < HeldBeyondFlow ? LevelM.SlopeAt(outflow) : 0;

    private static double FirstMaximum(Polynomial level)
    {
        var slope = level.Derivative();
        var before = 0.0;
        foreach (var turn in slope.SignChanges(0, double.PositiveInfinity))
        {
            if (slope.At((before + turn) / 2) > 0)
                return turn;
            before = turn;
        }

        return double.PositiveInfinity;
    }
}
