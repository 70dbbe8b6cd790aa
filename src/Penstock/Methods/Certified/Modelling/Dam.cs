using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>A reservoir's levels as the solver needs them: over intervals, and with their derivatives.</summary>
internal sealed class Dam(Reservoir reservoir)
{
    private readonly BivariatePolynomial tailrace = BivariatePolynomial.InX(reservoir.Tailrace.LevelM);

    public Reservoir Reservoir => reservoir;

    public BivariatePolynomial Forebay { get; } = BivariatePolynomial.InX(reservoir.ForebayM);

    private double Held => reservoir.Tailrace.HeldBeyondFlow;

    public double State(Dependence dependence, double volume, double turbined, double spill) => dependence switch
    {
        Dependence.Head => reservoir.GrossHeadM(volume, turbined, spill),
        Dependence.Volume => volume,
        _ => 0,
    };

    /// <summary>The derivatives of <see cref="State"/>.</summary>
    public (double ByVolume, double ByTurbined, double BySpill) Shift(Dependence dependence, double volume, double turbined, double spill)
    {
        if (dependence != Dependence.Head) return (dependence == Dependence.Volume ? 1 : 0, 0, 0);
        var fall = -reservoir.Tailrace.SlopeAt(reservoir.TailraceFlow(turbined, spill));
        return (reservoir.ForebayM.SlopeAt(volume), fall, reservoir.SpillRaisesTailrace ? fall : 0);
    }

    /// <summary>Holds the state for every volume, and every flow into the tailrace, in these ranges.</summary>
    public Interval States(Dependence dependence, Interval volumes, Interval tailraceFlows)
    {
        if (dependence != Dependence.Head) return dependence == Dependence.Volume ? volumes : default;
        var flows = BelowHold(tailraceFlows);
        if (!double.IsFinite(volumes.High + flows.High)) return Interval.AtLeast(0);
        var (forebay, level) = (reservoir.ForebayM.Range(volumes), reservoir.Tailrace.LevelM.Range(flows));
        return (forebay - level).Widened(1e-12 * (forebay.Magnitude + level.Magnitude));
    }

    /// <summary>Holds the tailrace's slope and its second derivative over these flows. Where the level is held its slope is zero, so it has no kink.</summary>
    public (Interval Slope, Interval Bend) TailraceDerivatives(Interval flows)
    {
        if (flows.Low >= Held) return default;
        var (slope, bend) = (tailrace.ByX.Enclosure(BelowHold(flows), default), tailrace.ByX.ByX.Enclosure(BelowHold(flows), default));
        return flows.High > Held ? (slope.Including(0), bend.Including(0)) : (slope, bend);
    }

    /// <summary>The greatest of these flows that leaves at least this head at one of these volumes; the least of them if none does.</summary>
    public double MaxTailraceFlow(double headM, Interval volumes, Interval flows)
    {
        var highestLevel = reservoir.ForebayM.Range(volumes).High - headM + 1e-9;
        if (reservoir.Tailrace.LevelAt(flows.High) <= highestLevel) return flows.High;
        return reservoir.Tailrace.LevelM.Plus(-highestLevel).SignChanges(flows.Low, Math.Min(flows.High, Held)).LastOrDefault(flows.Low);
    }

    private Interval BelowHold(Interval flows) => new(Math.Min(flows.Low, Held), Math.Min(flows.High, Held));
}
