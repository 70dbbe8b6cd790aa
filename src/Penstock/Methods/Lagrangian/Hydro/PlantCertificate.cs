using Penstock.Numerics;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>
/// Proves a lower bound on a plant's subproblem in one period by best-first branch and bound over its combinations, its
/// volume and its outflow.
/// </summary>
/// <remarks>
/// The boxes always cover every feasible point, so the least of their bounds is valid wherever the search stops.
/// </remarks>
internal sealed class PlantCertificate(PlantPeriod plantPeriod, AugmentedTerm[] terms, double costScale)
{
    /// <summary>
    /// The closest that the tables let a bound come to the best solution, as a fraction of the cost scale.
    /// </summary>
    public const double Precision = 1e-5;

    private const int MaxSplits = 400;

    // After so many splits without an end, the box with the least bound may hide a solution that the local search
    // missed.
    private const int SplitsBetweenSearches = 12;

    private readonly BoxBound box = new(plantPeriod, terms, costScale);
    private readonly PriorityQueue<(int Combination, Interval Volumes, Interval Outflows, Side Wider), double> open =
        new();

    public double Prove(
        Combination[] combinations,
        PlantSubproblem subproblem,
        double precision,
        CancellationToken cancellation
    )
    {
        var tolerance = Math.Max(precision, Precision) * costScale;
        foreach (var (c, combination) in combinations.Index())
        {
            var outflows = combination.Flows + plantPeriod.Spills;
            if (double.IsFinite(combination.Heads.Low))
                outflows = outflows with
                {
                    High = plantPeriod.House.HeadFunction.MaxTailraceFlow(
                        combination.Heads.Low,
                        plantPeriod.Volumes,
                        outflows
                    ),
                };
            Open(c, plantPeriod.Volumes, outflows, double.NegativeInfinity);
        }

        for (var splits = 1; open.TryDequeue(out var node, out var bound); splits++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (c, volumes, outflows, wider) = node;
            if (splits % SplitsBetweenSearches == 0 || wider == Side.Neither)
            {
                var spills = outflows - combinations[c].Flows;
                subproblem.Improve(
                    c,
                    volumes,
                    new(plantPeriod.Spills.Clamp(spills.Low), plantPeriod.Spills.Clamp(spills.High)),
                    resume: false
                );
            }

            if (bound >= subproblem.Merit - tolerance || splits > MaxSplits || wider == Side.Neither)
                return bound;
            Open(
                c,
                wider == Side.Volume ? volumes with { High = volumes.Middle } : volumes,
                wider == Side.Outflow ? outflows with { High = outflows.Middle } : outflows,
                bound
            );
            Open(
                c,
                wider == Side.Volume ? volumes with { Low = volumes.Middle } : volumes,
                wider == Side.Outflow ? outflows with { Low = outflows.Middle } : outflows,
                bound
            );
        }

        return double.PositiveInfinity;

        void Open(int c, Interval volumes, Interval outflows, double inherited)
        {
            if (box.Enclose(combinations[c], volumes, outflows) is { } wider)
                open.Enqueue(
                    (c, volumes, outflows, wider),
                    Math.Max(inherited, box.Maximise(subproblem.Merit - tolerance / 2, tolerance / 4))
                );
        }
    }
}
