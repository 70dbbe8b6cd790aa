using Penstock.Cases;
using Penstock.Grid;

namespace Penstock.Methods.Losses;

/// <summary>
/// What supply must cover beyond demand, as a function of the power at some sources. Methods see it through its
/// tangents.
/// </summary>
internal abstract class LossModel
{
    public abstract int Sources { get; }

    /// <summary>Null for a case without losses.</summary>
    public static LossModel? Of(IndexedCase indexedCase) =>
        LoadFlow.Of(indexedCase) is { } loadFlow ? new AcLosses(indexedCase, loadFlow)
        : indexedCase.Case.Losses is { } formula ? new FormulaLosses(formula)
        : null;

    /// <summary>
    /// The source that a supplier belongs to, or −1 for none. Pumps, markets and unserved demand have no name.
    /// </summary>
    public abstract int SourceOf(string? name, string bus);

    /// <summary>The tangent at these powers or, if the network cannot carry them, at some that it can.</summary>
    public abstract LossTangent Near(int period, double[] atMW, LossTangent? warm = null);

    /// <summary>
    /// The tangent, lowered as far as is needed to prove that the losses are nowhere under it; null if that cannot be
    /// proven.
    /// </summary>
    public abstract LossTangent? Proven(LossTangent tangent);
}

/// <summary>loss = LossMW + Σ slope·(P − AtMW) in one period.</summary>
internal sealed record LossTangent(int Period, double[] AtMW, double LossMW, double[] Slopes)
{
    /// <summary>The load flow that it comes from, if any.</summary>
    public PowerFlow? Flow { get; init; }

    /// <summary>Whether it touches the losses at the powers asked for.</summary>
    public bool IsExact { get; init; } = true;

    /// <summary>The sources' powers together, each without its sign: sales and pumps count against the rest.</summary>
    public double SizeMW => AtMW.Sum(Math.Abs);

    public double At(double[] powerMW) => LossMW + Slopes.Select((slope, i) => slope * (powerMW[i] - AtMW[i])).Sum();
}
