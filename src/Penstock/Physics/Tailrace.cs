using Penstock.Numerics;

namespace Penstock.Physics;

/// <summary>The water level below a dam over its outflow.</summary>
/// <remarks>
/// Fitted polynomials often turn over inside the spill range, where an optimiser would spill to gain head.
/// The level is therefore held beyond the first local maximum at positive flow.
/// </remarks>
public sealed class Tailrace
{
    /// <summary>Makes a tailrace from its level [m] as a polynomial in the case's flow unit.</summary>
    public Tailrace(Polynomial levelM)
    {
        ArgumentNullException.ThrowIfNull(levelM);
        LevelM = levelM;
        HeldBeyondFlow = levelM.Coefficients.All(double.IsFinite) ? FirstMaximum(levelM) : double.PositiveInfinity;
    }

    /// <summary>The polynomial as given.</summary>
    public Polynomial LevelM { get; }

    /// <summary>The flow beyond which the level stays as it is; infinite if the polynomial never turns over.</summary>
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
            if (slope.At((before + turn) / 2) > 0) return turn;
            before = turn;
        }

        return double.PositiveInfinity;
    }
}
