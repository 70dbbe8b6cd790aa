using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>A reservoir's levels as the solver needs them: over intervals, and with their derivatives.</summary>
internal sealed class HeadFunction(Reservoir reservoir)
{
    // Null for a table.
    private readonly BivariatePolynomial? forebay = reservoir.ForebayM.Polynomial is { } above
        ? BivariatePolynomial.InX(above)
        : null;
    private readonly BivariatePolynomial? tailrace = reservoir.Tailrace.LevelM.Polynomial is { } below
        ? BivariatePolynomial.InX(below)
        : null;

    public Reservoir Reservoir => reservoir;

    private double Held => reservoir.Tailrace.HeldBeyondFlow;

    public double State(Dependence dependence, double volume, double turbined, double spill) =>
        dependence switch
        {
            Dependence.Head => reservoir.GrossHeadM(volume, turbined, spill),
            Dependence.Volume => volume,
            _ => 0,
        };

    /// <summary>The derivatives of <see cref="State"/>.</summary>
    public (double ByVolume, double ByTurbined, double BySpill) Shift(
        Dependence dependence,
        double volume,
        double turbined,
        double spill
    )
    {
        if (dependence != Dependence.Head)
            return (dependence == Dependence.Volume ? 1 : 0, 0, 0);
        var fall = -reservoir.Tailrace.SlopeAt(reservoir.TailraceFlow(turbined, spill));
        return (reservoir.ForebayM.SlopeAt(volume), fall, reservoir.SpillRaisesTailrace ? fall : 0);
    }

    /// <summary>Holds the state for every volume, and every flow into the tailrace, in these ranges.</summary>
    public Interval States(Dependence dependence, Interval volumes, Interval tailraceFlows)
    {
        if (dependence != Dependence.Head)
            return dependence == Dependence.Volume ? volumes : default;
        var flows = BelowHold(tailraceFlows);
        if (!double.IsFinite(volumes.High + flows.High))
            return Interval.AtLeast(0);
        var forebay = reservoir.ForebayM.Range(volumes);
        var level = reservoir.Tailrace.LevelM.Range(flows);
        return (forebay - level).Widened(1e-12 * (forebay.Magnitude + level.Magnitude));
    }

    /// <summary>Holds the forebay's slope over these volumes, and its second derivative between any kinks.</summary>
    public (Interval Slope, Interval Bend) ForebayDerivatives(Interval volumes) =>
        Derivatives(reservoir.ForebayM, forebay, volumes);

    /// <summary>The same for the tailrace. Where the level is held its slope is zero, so it has no kink.</summary>
    public (Interval Slope, Interval Bend) TailraceDerivatives(Interval flows)
    {
        if (flows.Low >= Held)
            return default;
        var (slope, bend) = Derivatives(reservoir.Tailrace.LevelM, tailrace, BelowHold(flows));
        return flows.High > Held ? (slope.Including(0), bend.Including(0)) : (slope, bend);
    }

    public Kinks TailraceKinks(Interval flows) => reservoir.Tailrace.LevelM.Table?.KinksIn(flows) ?? default;

    /// <summary>
    /// The greatest of these flows that leaves at least this head at one of these volumes; the least of them if none
    /// does.
    /// </summary>
    public double MaxTailraceFlow(double headM, Interval volumes, Interval flows)
    {
        var highestLevel = reservoir.ForebayM.Range(volumes).High - headM + 1e-9;
        if (reservoir.Tailrace.LevelAt(flows.High) <= highestLevel)
            return flows.High;
        return reservoir
            .Tailrace.LevelM.Polynomial?.Plus(-highestLevel)
            .SignChanges(flows.Low, Math.Min(flows.High, Held))
            .LastOrDefault(flows.Low)
            ?? flows.Clamp(reservoir.Tailrace.LevelM.Table!.LastUpTo(highestLevel));
    }

    private static (Interval Slope, Interval Bend) Derivatives(
        LevelCurve curve,
        BivariatePolynomial? polynomial,
        Interval over
    ) =>
        polynomial is null
            ? (curve.Table!.Slopes(over), default)
            : (polynomial.ByX.Enclosure(over, default), polynomial.ByX.ByX.Enclosure(over, default));

    private Interval BelowHold(Interval flows) => new(Math.Min(flows.Low, Held), Math.Min(flows.High, Held));
}
