using Penstock.Numerics.Optimisation;

namespace Penstock.Methods.Lagrangian;

/// <summary>Maximises the dual function by the proximal bundle method, and certifies its value.</summary>
/// <remarks>
/// With x a subproblem's variables, z their duplicates, and multipliers λ on x = z,
/// <code>
/// D(λ) = Σ over subproblems min [own cost + λ·x]  +  min [(c − λ)·z : A·z = b, z in its ranges]
/// </code>
/// is a lower bound for every λ. The subproblems already keep x in those ranges, so some best λ is c − Aᵀy for prices y
/// on the rows: one multiplier for all units at a bus, water values for flow and spill, their differences for volume.
/// The master therefore moves y, where the linear term is b·y plus a least value for each column that is no duplicate.
/// Each subproblem has its own cuts.
/// </remarks>
internal sealed class DualAscent
{
    // The scale stays at this share of the typical cost or above, even where the dual value is near zero.
    private const double MinScaleShare = 0.01;

    // The bound is lowered by this share of its terms' size.
    private const double RoundingMargin = 1e-11;

    // A component in n prices needs at most n + 1 cuts at the optimum. The rest speed the way there.
    private const int SpareCuts = 12;

    private readonly Decomposition parts;
    private readonly ParallelOptions parallel;
    private readonly double futureAtStart;

    // The columns of each component of the bundle: first the subproblems, then each other column by itself.
    private int[][] columns = [];
    private int[][] supports = [];
    private Coupling coupling;
    private ProximalBundle bundle;

    public DualAscent(Decomposition parts, ParallelOptions parallel)
    {
        this.parts = parts;
        this.parallel = parallel;
        coupling = new(parts);
        bundle = NewBundle([]);
        var problem = parts.Problem;
        var hours = parts.Problem.IndexedCase.StepsH.Sum();
        futureAtStart = problem.IndexedCase.FutureCostAtStart;
        CostCeiling =
            coupling.Offset
            + parts.TypicalCost
            + coupling.Columns.Sum(column => (column.Cost * column.Range).High)
            + problem.Fuels.Sum(fuel =>
                hours * fuel.Stretches.Max(stretch => stretch.Range.Magnitude)
                + problem.Periods * (fuel.Unit.StartCost(double.PositiveInfinity) + fuel.Unit.ShutdownCost)
            );
    }

    /// <summary>y at the best point so far.</summary>
    public double[] RowPrices => bundle.Centre;

    /// <summary>The dual function there, from local solutions: an estimate, not a bound.</summary>
    public double Value => coupling.Offset - bundle.Value;

    public double PredictedRise => bundle.PredictedFall;

    /// <summary>About the amount of which a gap is a fraction.</summary>
    public double Scale => Math.Max(MinScaleShare * parts.TypicalCost, Math.Abs(Value - futureAtStart));

    /// <summary>No schedule costs this much, so a bound above it proves that there is none.</summary>
    public double CostCeiling { get; }

    /// <summary>Solves every subproblem at the trial prices. False if one has no solution at any price.</summary>
    public bool Evaluate() => Evaluate(bundle.Trial, _ => 0) is not null;

    /// <summary>Finds the next trial prices, and says whether the last were a serious step.</summary>
    /// <param name="tolerance">A rise too small to matter, as a fraction of the scale.</param>
    public bool Advance(double tolerance) => bundle.Advance(tolerance * Scale, parallel.CancellationToken);

    /// <summary>
    /// D(λ) at the best point, every subproblem solved globally: a proven bound. What the local search had missed joins
    /// the bundle.
    /// </summary>
    public double Certify(double precision)
    {
        if (
            Evaluate(bundle.Centre, subproblem => subproblem.Certify(precision, parallel.CancellationToken))
            is not { } bounds
        )
            return double.PositiveInfinity;
        double[] costs = [.. parts.Lps.Programs.SelectMany(program => program.Cost)];
        var total = bounds.Sum();
        var size = bounds.Sum(Math.Abs);
        foreach (
            var (duplicate, term) in parts
                .Subproblems.SelectMany(subproblem => subproblem.Duplicates.Zip(subproblem.Terms))
                .Where(pair => pair.First.Exists)
        )
        {
            costs[duplicate.Column] -= term.Price * duplicate.Unit;
            total -= term.Price * duplicate.Origin;
            size += Math.Abs(term.Price * duplicate.Origin);
        }

        // The margin covers the rounding of these sums and of the dynamic programs.
        return total - RoundingMargin * size + parts.Lps.Certify(costs, parallel.CancellationToken);
    }

    /// <summary>
    /// The columns as the master combines the subproblems' solutions. They meet the rows, but no subproblem need be
    /// able to give them.
    /// </summary>
    public double[] ConvexCombination()
    {
        var combined = new double[coupling.Columns.Count];
        foreach (var (k, own) in columns.Index())
        {
            foreach (var cut in bundle.Cuts(k))
            {
                for (var j = 0; j < own.Length; j++)
                    combined[own[j]] += cut.Weight * cut.Origin[j];
            }
        }

        return combined;
    }

    /// <summary>
    /// Gives a price to each line that the convex combination overloads, and says whether there were any.
    /// </summary>
    public bool MonitorOverloadedLines()
    {
        if (!parts.Lps.MonitorOverloadedLines(ConvexCombination()))
            return false;
        var old = bundle;
        coupling = new(parts);
        bundle = NewBundle(old.Centre);
        for (var k = 0; k < parts.Subproblems.Length; k++)
        {
            foreach (var cut in old.Cuts(k))
                bundle.Keep(k, CutAt(k, cut.Origin));
        }

        return true;
    }

    private ProximalBundle NewBundle(double[] start)
    {
        int[][] duplicateColumns =
        [
            .. parts.Subproblems.Select(subproblem =>
                subproblem
                    .Duplicates.Where(duplicate => duplicate.Exists)
                    .Select(duplicate => duplicate.Column)
                    .ToArray()
            ),
        ];
        columns =
        [
            .. duplicateColumns,
            .. Enumerable
                .Range(0, coupling.Columns.Count)
                .Except(duplicateColumns.SelectMany(own => own))
                .Select(j => new[] { j }),
        ];
        supports = [.. columns.Select(coupling.Support)];
        var fresh = new ProximalBundle(
            [.. coupling.Metric.Select((_, row) => start.ElementAtOrDefault(row))],
            coupling.MinusRight,
            coupling.Metric,
            supports,
            size => SpareCuts + size
        );
        for (var k = duplicateColumns.Length; k < columns.Length; k++)
        {
            foreach (var end in coupling.Columns[columns[k][0]].Range.Steps(1))
                fresh.Keep(k, CutAt(k, [end, 0]));
        }

        return fresh;
    }

    // A solution is its columns' values and then its own cost. The bundle minimises −D.
    private Cut CutAt(int component, double[] solution)
    {
        var own = columns[component];
        var cost = solution[^1];
        for (var j = 0; j < own.Length; j++)
            cost += coupling.Columns[own[j]].Cost * solution[j];
        return new(-cost, coupling.Activity(supports[component], own, solution), solution);
    }

    // Each subproblem writes only its own results and its own cuts, so the threads change nothing.
    private double[]? Evaluate(double[] rowPrices, Func<Subproblem, double> then)
    {
        var results = new double[parts.Subproblems.Length];
        Parallel.For(0, results.Length, parallel, k =>
        {
            var subproblem = parts.Subproblems[k];
            foreach (var (j, duplicate) in subproblem.Duplicates.Index())
                subproblem.Terms[j] = new(
                    duplicate.Exists ? coupling.ReducedCost(duplicate.Column, rowPrices) / duplicate.Unit : 0
                );
            results[k] = subproblem.Solve() ? then(subproblem) : double.PositiveInfinity;
            bundle.Add(
                k,
                CutAt(
                    k,
                    [
                        .. subproblem
                            .Duplicates.Zip(subproblem.Point)
                            .Where(pair => pair.First.Exists)
                            .Select(pair => pair.First.ToColumn(pair.Second)),
                        subproblem.OwnCost,
                    ]
                )
            );
        });
        return results.Contains(double.PositiveInfinity) ? null : results;
    }
}
