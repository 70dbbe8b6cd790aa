using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// Solves a <see cref="ElasticModel"/> for the cheapest way to ease its limits, again and again with other limits
/// allowed
/// to give way.
/// </summary>
internal sealed class ElasticSolver : IDisposable
{
    private const double Noise = 1e-6;
    private const double MostWorkASearch = 2;
    private const int LossRounds = 8;

    private readonly Curves curves;
    private readonly ElasticModel model;
    private readonly bool isInteger;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<Limit, double> allowed = [];
    private LpSolver? solver;

    /// <param name="curves">Keeps the tangents under the losses.</param>
    /// <param name="model">The limits.</param>
    /// <param name="price">Of a slack, in the solver's unit.</param>
    /// <param name="isInteger">Whether units are wholly on or off.</param>
    /// <param name="cancellation">Stops the work.</param>
    public ElasticSolver(
        Curves curves,
        ElasticModel model,
        Func<Limit, double> price,
        bool isInteger,
        CancellationToken cancellation
    )
    {
        this.curves = curves;
        this.model = model;
        this.isInteger = isInteger;
        this.cancellation = cancellation;
        foreach (var (limit, slack) in Rows.Slacks)
        {
            if (limit.Kind.Firmness != Firmness.Physics)
                Rows.Program.AddCost(slack, price(limit) / slack.Terms[0].Weight);
        }
    }

    public ElasticLimits Rows => model.Rows;

    /// <summary>Whether some solve ended without a verdict.</summary>
    public bool HasDoubts { get; private set; }

    /// <summary>Lets every limit give way but a curve.</summary>
    public static double AnyButCurves(Limit limit) =>
        limit.Kind.Firmness == Firmness.Physics ? 0 : double.PositiveInfinity;

    /// <summary>Whether it is proven that these limits, by key, cannot all hold.</summary>
    public bool Refutes(IReadOnlySet<Limit> keys) =>
        Run(limit => keys.Contains(limit) ? 0 : double.PositiveInfinity, anyWillDo: true)
            is { Columns: null, IsSure: true };

    /// <summary>Null if these limits cannot give enough, or no way was found.</summary>
    /// <param name="most">How far each may give way.</param>
    public Easing? Ease(Func<Limit, double> most) =>
        Run(most, anyWillDo: false) is { Columns: { } columns } outcome
            ? new(
                Rows.Slacks.Where(slack => columns[slack.Value.Terms[0].Column] > Noise)
                    .ToDictionary(slack => slack.Key, slack => slack.Value.At(columns)),
                outcome.Duals
            )
            : null;

    public void Dispose() => solver?.Dispose();

    private (double[]? Columns, double[]? Duals, bool IsSure) Run(Func<Limit, double> most, bool anyWillDo)
    {
        for (var round = 0; ; round++)
        {
            var outcome = isInteger ? Search(most, anyWillDo) : Solve(most);
            HasDoubts |= outcome is { Columns: null, IsSure: false };
            if (
                outcome.Columns is not { } columns
                || round == LossRounds
                || curves.Problem.Case.Losses is null
                || model.Losses is not { } losses
            )
                return outcome;
            var tangents = losses.Understated(columns, 1e-6);
            if (!losses.AddTangents(tangents))
                return outcome;
            curves.LossTangents.AddRange(tangents);
        }
    }

    private (double[]? Columns, double[]? Duals, bool IsSure) Solve(Func<Limit, double> most)
    {
        solver ??= new(Rows.Program, cancellation) { Meter = curves.Meter };
        foreach (var (limit, slack) in Rows.Slacks)
        {
            var (column, unit) = slack.Terms[0];
            if (most(limit) is var now && now != allowed.GetValueOrDefault(limit, double.PositiveInfinity))
                solver.Limit(column, new Interval(0, (allowed[limit] = now) / unit));
        }

        // Most of these solves take a step or two, and cost what it takes to pass over the program.
        curves.Meter.Add(1e-7 * (Rows.Program.Columns + Rows.Program.Rows));
        var optimum = solver.Solve();
        return (optimum?.Columns, optimum?.Duals, optimum is not null || solver.IsInfeasible);
    }

    private (double[]? Columns, double[]? Duals, bool IsSure) Search(Func<Limit, double> most, bool anyWillDo)
    {
        foreach (var (limit, slack) in Rows.Slacks)
            Rows.Program.ColumnHigh[slack.Terms[0].Column] = most(limit) / slack.Terms[0].Weight;
        var outcome = new MipSolver(Rows.Program)
        {
            Meter = curves.Meter,
            MaxWork = MostWorkASearch,
            Tolerance = anyWillDo ? 1e20 : Noise,
            SubSearches = false,
        }.Solve(cancellation);
        cancellation.ThrowIfCancellationRequested();
        return (outcome.Columns, null, outcome.Finished);
    }
}

/// <param name="Amounts">By how much each limit gives way, for those that do.</param>
/// <param name="Duals">The proof that no less will do; null with integer variables.</param>
internal sealed record Easing(Dictionary<Limit, double> Amounts, double[]? Duals);
