using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// Rounds the commitment model's linear optimum in a few large steps, since the barrier method pays nearly as much for
/// a
/// small change as for a large one: the thermal units, then the pumps, then every river.
/// </summary>
/// <param name="problem">The case.</param>
/// <param name="model">The model.</param>
/// <param name="solver">Holds the model. The dive leaves its limits changed.</param>
/// <param name="budget">A rise in cost that is small beside the gap asked for.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class BarrierDive(
    Problem problem,
    CommitmentModel model,
    IWholeSolver solver,
    double budget,
    CancellationToken cancellation
)
{
    /// <summary>The solves in which the items that are still free may make up for those that are rounded.</summary>
    public int Stages { get; init; }

    /// <returns>Columns whose counts are whole; null at a dead end. They may miss the rows, which the polish
    /// mends.</returns>
    public double[]? From(LpOptimum start)
    {
        var optimum = RoundThermal(start);
        optimum = optimum is null ? null : RoundPumps(optimum);
        return optimum is null ? null : RoundRivers(optimum);
    }

    // From the sources down. After each stage the reservoirs below learn what arrives, and those above may load their
    // units to suit them.
    private double[] RoundRivers(LpOptimum optimum)
    {
        var depth = new int[model.Sites.Length];
        foreach (var r in problem.IndexedCase.UpstreamFirst)
        {
            if (problem.IndexedCase.Reaches[r].To is { } to)
                depth[to] = Math.Max(depth[to], depth[r] + 1);
        }

        int[] order =
        [
            .. Enumerable.Range(0, depth.Length).Where(r => problem.BandsAt[r].Length > 0).OrderBy(r => depth[r]),
        ];
        var rounded = RiverRounding.Round(problem, model, optimum);
        for (var (stage, from) = (1, 0); Stages > 0 && from < order.Length; stage++)
        {
            var to = Math.Max(from + 1, order.Length * stage / (Stages + 1));
            foreach (var r in order[from..to])
                FixUnits(r, rounded);
            if (model.System.Solve(solver) is not { } next)
                break;

            from = to;
            rounded = from == order.Length ? next.Columns : RiverRounding.Round(problem, model, next, order[..from]);
        }

        return rounded;
    }

    private void FixUnits(int r, double[] rounded)
    {
        model.LimitPoints(solver, r, column => rounded[column]);
        Fix(
            from decision in model.Decisions
            where !decision.IsThermal && decision.Item == r
            select (decision.Column, (int)Math.Round(rounded[decision.Column]))
        );
    }

    private LpOptimum? RoundThermal(LpOptimum optimum)
    {
        var free = model
            .Decisions.Where(decision => decision is { IsThermal: true, Pair: null })
            .GroupBy(decision => decision.Item, (_, same) => same.ToArray())
            .OrderByDescending(unit => problem.Fuels[unit[0].Item].PowerMW.High)
            .ToList();
        for (var stage = 0; ; stage++)
        {
            var start = optimum;
            var broken = UnitsWithBrokenRows(start);
            var partly = free.FindAll(unit =>
                broken.Contains(unit[0].Item) || unit.Any(decision => ThermalRounding.IsFractional(decision, start))
            );
            var isLast = stage == Stages || partly.Count == 0;
            var rounded = isLast ? partly : partly[..((partly.Count + 1) / 2)];
            free = [.. free.Except(rounded)];
            if (isLast)
                Fix(
                    free.SelectMany(unit => unit)
                        .Select(one => (one.Column, (int)Math.Round(start.Columns[one.Column])))
                );
            if (partly.Count == 0)
                return optimum;
            if (FixCheaper(start, rounded) is not { } next)
                return null;

            optimum = next;
            if (isLast)
                return optimum;
        }
    }

    // The solver does without lazy rows that would cost little, and a unit may be whole and yet break its minimum times.
    private HashSet<int> UnitsWithBrokenRows(LpOptimum optimum) =>
        [
            .. from lazy in model.Program.LazyRows
            where lazy.Value.Exists(row => model.Program.Excess(row, optimum.Columns) > 0.5)
            select lazy.Key.Item,
        ];

    // Too little capacity can cost far more than the prices say. Then the units are rounded up, if that is cheaper.
    private LpOptimum? FixCheaper(LpOptimum start, List<Decision[]> units)
    {
        (List<(int, int)>? Values, LpOptimum? Optimum) Try(bool roundsUp)
        {
            var rounding = new ThermalRounding(problem, model, start) { Meter = solver.Meter, RoundsUp = roundsUp };
            if (rounding.Round(units, cancellation) is not { } values)
                return default;
            Fix(values);
            var isSame = values.TrueForAll(one =>
                Math.Abs(one.Value - start.Columns[one.Column]) <= ThermalRounding.Whole
            );
            return (values, isSame ? start : model.System.Solve(solver));
        }

        var nearest = Try(roundsUp: false);
        if (nearest.Optimum?.Cost <= start.Cost + 3 * budget)
            return nearest.Optimum;

        var upwards = Try(roundsUp: true);
        if (nearest.Optimum is null || upwards.Optimum?.Cost < nearest.Optimum.Cost)
            return upwards.Optimum;

        Fix(nearest.Values!);
        return nearest.Optimum;
    }

    // A pump with a least flow runs in whole periods. What one rounding adds to its water, the next takes off.
    private LpOptimum? RoundPumps(LpOptimum start)
    {
        var optimum = (LpOptimum?)start;
        for (var stage = 0; stage <= Stages + 1 && optimum is not null; stage++)
        {
            var columns = optimum.Columns;
            List<(int Column, int Value)> partly = [];
            List<(int Column, int Value)> whole = [];
            foreach (var (pump, modes) in problem.Pumps.Zip(model.Pumping).Where(pump => pump.First.MinFlow > 0))
            {
                var owed = 0.0;
                foreach (var (t, mode) in modes.Index().Where(mode => !mode.Item.IsConstant))
                {
                    var share = Math.Min(1, model.System.Rivers.Waterway[pump.Waterway][t].At(columns) / pump.MinFlow);
                    var isPartly = Math.Abs(share - Math.Round(share)) > ThermalRounding.Whole;
                    var value = isPartly ? (share + owed > 0.5 ? 1 : 0) : (int)Math.Round(share);
                    owed += isPartly ? share - value : 0;
                    (isPartly ? partly : whole).Add((mode.Terms[0].Column, value));
                }
            }

            if (partly.Count == 0)
                break;

            Fix(stage > Stages ? partly.Concat(whole) : partly);
            optimum = model.System.Solve(solver);
        }

        return optimum;
    }

    private void Fix(IEnumerable<(int Column, int Value)> values)
    {
        foreach (var (column, value) in values)
            solver.Limit(column, new(value, value));
    }
}
