using Penstock.Physics;

namespace Penstock.Methods.Losses;

/// <summary>Losses by B-coefficients. They are convex, so every tangent lies under them.</summary>
internal sealed class FormulaLosses(LossFormula formula) : LossModel
{
    public override int Sources => formula.Sources.Length;

    public override int SourceOf(string? name, string bus) => name is null ? -1 : formula.Sources.IndexOf(name);

    public override LossTangent Near(int period, double[] atMW, LossTangent? warm = null) =>
        new(period, atMW, formula.LossMW(atMW), [.. atMW.Select((_, i) => formula.IncrementalLoss(i, atMW))]);

    public override LossTangent Proven(LossTangent tangent) => tangent;
}
