using Penstock.Physics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Transmission losses as a load in each period. They are convex, so every tangent lies under them and is valid for a bound.
/// A polish instead ties the loss to the one tangent at its centre.
/// </summary>
internal sealed class LossRows
{
    private readonly LinearProgram program;
    private readonly LossFormula formula;
    private readonly Linear[][] sourceMW;
    private readonly (Linear Slack, Row Row)[] ties;

    /// <param name="program">Where the columns and rows go.</param>
    /// <param name="formula">The losses.</param>
    /// <param name="sourceMW">By period and source.</param>
    /// <param name="magnitudeMW">The loss is no larger than this, either way.</param>
    public LossRows(LinearProgram program, LossFormula formula, Linear[][] sourceMW, double magnitudeMW)
    {
        (this.program, this.formula, this.sourceMW, ties) = (program, formula, sourceMW, new (Linear, Row)[sourceMW.Length]);
        program.Label("loss");
        LossMW = [.. sourceMW.Select(_ => program.Continuous(new(-magnitudeMW - 1, magnitudeMW + 1)))];
    }

    public Linear[] LossMW { get; }

    /// <summary>Keeps each of these periods' losses at or above its tangent at these powers, and says whether there were any.</summary>
    public bool AddTangents(List<(int Period, double[] AtMW)> tangents)
    {
        foreach (var (period, atMW) in tangents) program.AtMost(Tangent(period, atMW), LossMW[period]);
        return tangents.Count > 0;
    }

    /// <summary>Makes a period's loss equal to its tangent at these powers, but for a slack at this price, and keeps each source within reach of them.</summary>
    public void TieToTangent(int period, double[] atMW, double reachMW, double penalty)
    {
        foreach (var (power, at) in sourceMW[period].Zip(atMW).Where(source => !source.First.IsConstant)) program.Limit(power, new(at - reachMW, at + reachMW));
        var slack = program.Slack(penalty);
        ties[period] = (slack, program.Equal(LossMW[period], Tangent(period, atMW) + slack));
    }

    /// <summary>Where a solution's loss is too low by more than this fraction of the sources' power.</summary>
    public List<(int Period, double[] AtMW)> Understated(double[] columns, double precision) =>
        [.. LossMW.Select((_, t) => (Period: t, AtMW: Powers(t, columns))).Where(point => MissMW(point.Period, columns) > Math.Max(1e-6, precision * point.AtMW.Sum()))];

    /// <summary>For each tied period: the true loss less the model's, the slack, and the tie's dual.</summary>
    public IEnumerable<(double MissMW, double SlackMW, double Dual)> Misses(LpOptimum optimum) =>
        ties.Select((tie, t) => (MissMW(t, optimum.Columns), tie.Slack.At(optimum.Columns), tie.Row.Dual(optimum.Duals)));

    private double[] Powers(int t, double[] columns) => Array.ConvertAll(sourceMW[t], power => power.At(columns));

    private double MissMW(int t, double[] columns) => formula.LossMW(Powers(t, columns)) - LossMW[t].At(columns);

    private Linear Tangent(int t, double[] atMW) => formula.LossMW(atMW) + Linear.Sum(sourceMW[t].Select((power, i) => formula.IncrementalLoss(i, atMW) * (power - atMW[i])));
}
