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
        (this.parts, this.parallel, coupling) = (parts, parallel, new(parts));
        bundle = NewBundle([]);
        var (problem, hours) = (parts.Problem, parts.Problem.Topology.StepsH.Sum());
        futureAtStart = problem.Topology.FutureCostAtStart;
        DearestSchedule =
            coupling.Offset
            + parts.Worth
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
    public double Scale => Math.Max(0.01 * parts.Worth, Math.Abs(Value - futureAtStart));

    /// <summary>No schedule costs this much, so a bound above it proves that there is none.</summary>
    public double DearestSchedule { get; }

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
        var (total, size) = (bounds.Sum(), bounds.Sum(Math.Abs));
        foreach (
            var (copy, charge) in parts
                .Subproblems.SelectMany(subproblem => subproblem.Copies.Zip(subproblem.Charges))
                .Where(pair => pair.First.Exists)
        )
        {
            costs[copy.Column] -= charge.Price * copy.Unit;
            (total, size) = (total - charge.Price * copy.Origin, size + Math.Abs(charge.Price * copy.Origin));
        }

        // The margin covers the rounding of these sums and of the dynamic programs.
        return total - 1e-11 * size + parts.Lps.Certify(costs, parallel.CancellationToken);
    }

    /// <summary>
    /// The columns as the master mixes the subproblems' solutions. They meet the rows, but no subproblem need be able
    /// to give them.
    /// </summary>
    public double[] Mixture()
    {
        var mixture = new double[coupling.Columns.Count];
        foreach (var (k, own) in columns.Index())
        {
            foreach (var cut in bundle.Cuts(k))
            {
                for (var j = 0; j < own.Length; j++)
                    mixture[own[j]] += cut.Weight * cut.Origin[j];
            }
        }

        return mixture;
    }

    /// <summary>Gives a price to each line that the mixture overloads, and says whether there were any.</summary>
    public bool WatchOverloads()
    {
        if (!parts.Lps.WatchOverloads(Mixture()))
            return false;
        (var old, coupling) = (bundle, new(parts));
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
        int[][] duplicates =
        [
            .. parts.Subproblems.Select(subproblem =>
                subproblem.Copies.Where(copy => copy.Exists).Select(copy => copy.Column).ToArray()
            ),
        ];
        columns =
        [
            .. duplicates,
            .. Enumerable
                .Range(0, coupling.Columns.Count)
                .Except(duplicates.SelectMany(own => own))
                .Select(j => new[] { j }),
        ];
        supports = [.. columns.Select(coupling.Support)];
        var fresh = new ProximalBundle(
            [.. coupling.Metric.Select((_, row) => start.ElementAtOrDefault(row))],
            coupling.MinusRight,
            coupling.Metric,
            supports,
            size => 12 + size
        );
        for (var k = duplicates.Length; k < columns.Length; k++)
        {
            foreach (var end in coupling.Columns[columns[k][0]].Range.Steps(1))
                fresh.Keep(k, CutAt(k, [end, 0]));
        }

        return fresh;
    }

    // A solution is its columns' values and then its own cost. The bundle minimises −D.
    private Cut CutAt(int component, double[] solution)
    {
        var (own, cost) = (columns[component], solution[^1]);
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
            foreach (var (j, copy) in subproblem.Copies.Index())
                subproblem.Charges[j] = new(copy.Exists ? coupling.ReducedCost(copy.Column, rowPrices) / copy.Unit : 0);
            results[k] = subproblem.Solve() ? then(subproblem) : double.PositiveInfinity;
            bundle.Add(
                k,
                CutAt(
                    k,
                    [
                        .. subproblem
                            .Copies.Zip(subproblem.Point)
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
