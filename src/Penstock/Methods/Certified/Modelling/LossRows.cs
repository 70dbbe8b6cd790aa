using Penstock.Cases;
using Penstock.Methods.Losses;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Transmission losses as a load in each period, held above tangents. A bound uses only those that are proven to lie
/// under them.
/// A polish instead ties the loss to the one tangent at its centre.
/// </summary>
internal sealed class LossRows
{
    // In the solver's unit: ten times its tolerance.
    private const double Noise = 1e-6;

    private readonly Problem problem;
    private readonly LinearProgram program;
    private readonly LossModel model;
    private readonly (Injection Injection, int Source)[] injections;

    private readonly (Linear Slack, Row Row, double[] Slopes)[] ties;
    private readonly LossTangent?[] latest;

    public LossRows(Formulation formulation, LossModel model)
    {
        problem = formulation.Problem;
        program = formulation.Program;
        this.model = model;
        injections =
        [
            .. Injection
                .AllOf(problem.Case)
                .Select(injection => (injection, Source: model.SourceOf(injection.Source, injection.Bus)))
                .Where(entry => entry.Source >= 0),
        ];
        ties = new (Linear, Row, double[])[problem.Periods];
        latest = new LossTangent?[problem.Periods];
        SourceMW = problem.EachPeriod(t => BySource(output => formulation.Read(output, t)));
        program.Label("loss");
        var formulaMW = problem.Ceilings.LossMW + UnitMW;
        LossMW = problem.EachPeriod(t =>
        {
            if (model is not AcLosses network)
                return UnderSecant(program.Continuous(new(-formulaMW, formulaMW), UnitMW), t);

            // Every supplier is in some source, so the loss is their sum less the demand.
            var reach = (program.RangeOf(Linear.Sum(SourceMW[t])) + -problem.Case.Buses.Sum(bus => bus.DemandMW[t]))
                .Including(0)
                .Widened(UnitMW);
            return program.Continuous(network.IsPassive ? reach with { Low = 0 } : reach, UnitMW);
        });
        foreach (var t in formulation.Periods)
            formulation.Inject(0, t, -1 * LossMW[t]);
    }

    public Linear[] LossMW { get; }

    /// <summary>By period and source.</summary>
    public Linear[][] SourceMW { get; }

    private IEnumerable<int> UntiedPeriods => Enumerable.Range(0, problem.Periods).Where(t => ties[t].Slopes is null);

    private double UnitMW => problem.Scaling.SystemMW;

    /// <summary>Keeps the losses at or above each of these tangents, and says whether there were any.</summary>
    public bool AddTangents(List<LossTangent> tangents)
    {
        foreach (var tangent in tangents)
            program.AtMost(Plane(tangent), LossMW[tangent.Period]);
        return tangents.Count > 0;
    }

    /// <summary>The tangent in each period of a dispatch.</summary>
    public List<LossTangent> TangentsAt(Dispatch centre) =>
        [
            .. problem.EachPeriod(t =>
                Near(t, Array.ConvertAll(BySource(output => centre.ValueOf(output, t)), power => power.Constant))
            ),
        ];

    /// <summary>
    /// Makes a period's loss equal to a tangent, but for a slack at this price, and keeps each source within reach of
    /// its point.
    /// </summary>
    public void TieTo(LossTangent tangent, double reachMW, double penalty)
    {
        var t = tangent.Period;
        foreach (
            var (power, at) in SourceMW[t]
                .Zip(tangent.AtMW)
                .Where(source => tangent.IsExact && !source.First.IsConstant)
        )
            program.Confine(power, new(at - reachMW, at + reachMW));
        Tie(tangent, penalty);
    }

    /// <summary>The same without a trust region.</summary>
    public void Tie(LossTangent tangent, double penalty)
    {
        var t = tangent.Period;
        var slack = program.Slack(penalty, UnitMW);
        ties[t] = (slack, program.Equal(LossMW[t], Plane(tangent) + slack), tangent.Slopes);
    }

    /// <summary>The tangents that a solution's loss is under by more than a fraction of the sources' power.</summary>
    /// <param name="columns">The solution.</param>
    /// <param name="precision">That fraction.</param>
    /// <param name="marginsMW">
    /// Given to ask for proven tangents: by period, how far the last had to be lowered. It is kept up to date.
    /// </param>
    public List<LossTangent> Understated(double[] columns, double precision, double[]? marginsMW = null)
    {
        List<LossTangent> cuts = [];
        foreach (var t in UntiedPeriods)
        {
            var tangent = Near(t, Powers(t, columns));
            var excessMW = MissMW(tangent, columns) - Math.Max(Noise * UnitMW, precision * tangent.SizeMW);

            // A proof takes time, and will cost about the margin of the last.
            if (excessMW <= (marginsMW is null ? 0 : 1.5 * marginsMW[t]))
                continue;
            var cut = marginsMW is null ? tangent : model.Proven(tangent);
            marginsMW?[t] = cut is null ? excessMW : tangent.LossMW - cut.LossMW;
            if (cut is not null && tangent.LossMW - cut.LossMW < excessMW)
                cuts.Add(cut);
        }

        return cuts;
    }

    /// <summary>The periods in which a solution loses more than it truly would, by more than that fraction.</summary>
    public int[] Overstated(double[] columns, double precision) =>
        [
            .. UntiedPeriods.Where(t =>
                Near(t, Powers(t, columns)) is var tangent
                && -MissMW(tangent, columns) > Math.Max(10 * Noise * UnitMW, precision * tangent.SizeMW)
            ),
        ];

    /// <summary>For each tied period: the true loss less the model's, the slack, and the tie's dual.</summary>
    public IEnumerable<(double MissMW, double SlackMW, double Dual)> Misses(LpOptimum optimum) =>
        ties.Select(
            (tie, t) =>
                (
                    MissMW(Near(t, Powers(t, optimum.Columns)), optimum.Columns),
                    tie.Slack.At(optimum.Columns),
                    tie.Row.Dual(optimum.Duals)
                )
        );

    /// <summary>The share of one more MW at a bus that is not lost, in a tied period.</summary>
    public double DeliveryFactor(int bus, int period) =>
        model.SourceOf(null, problem.Case.Buses[bus].Name) is >= 0 and var source ? 1 - ties[period].Slopes[source] : 1;

    // With 0 ≤ Pⱼ ≤ mⱼ, Σ Pᵢ·Bᵢⱼ·Pⱼ ≤ Σ Pᵢ·max(Bᵢⱼ, 0)·mⱼ. Without this a model could lose any surplus in the lines.
    private Linear UnderSecant(Linear lossMW, int t)
    {
        if (problem.Case.Losses is not { } formula)
            return lossMW;
        var most = Array.ConvertAll(SourceMW[t], power => Math.Max(0, program.RangeOf(power).High));
        var slopes = formula
            .B.Select((row, i) => row.Zip(most, (b, mw) => b > 0 ? b * mw : 0).Sum() + formula.Linear(i))
            .ToArray();
        if (slopes.All(double.IsFinite))
            program.AtMost(
                lossMW,
                formula.B00 + Noise * UnitMW + Linear.Sum(SourceMW[t].Zip(slopes, (power, slope) => slope * power))
            );
        return lossMW;
    }

    private LossTangent Near(int t, double[] atMW) =>
        latest[t] = model.Near(t, atMW, latest[t] ?? latest[Math.Max(0, t - 1)]);

    private double[] Powers(int t, double[] columns) => Array.ConvertAll(SourceMW[t], power => power.At(columns));

    private double MissMW(LossTangent tangent, double[] columns) =>
        tangent.At(Powers(tangent.Period, columns)) - LossMW[tangent.Period].At(columns);

    private Linear Plane(LossTangent tangent) =>
        tangent.LossMW
        + Linear.Sum(SourceMW[tangent.Period].Select((power, i) => tangent.Slopes[i] * (power - tangent.AtMW[i])));

    private Linear[] BySource(Func<ItemResult, Linear> valueOf)
    {
        var sums = Enumerable.Range(0, model.Sources).Select(_ => new LinearSum()).ToArray();
        foreach (var (injection, source) in injections)
            sums[source].Add(valueOf(injection.Output), injection.Factor);
        return Array.ConvertAll(sums, sum => sum.Total);
    }
}
