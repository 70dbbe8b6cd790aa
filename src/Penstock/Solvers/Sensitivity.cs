using Penstock.Numerics;

namespace Penstock.Solvers;

/// <summary>One-sided derivatives of a linear program's optimal cost, as the limits of its rows move.</summary>
/// <remarks>
/// At a degenerate optimum the duals y are not unique, and the derivative along a shift δ is the largest y·δ among
/// them.
/// It is the optimum of the same program on the tangent cone, in which only the limits that bind are kept:
/// <code>
/// min cost·Δx   with   Δx ≥ 0 or ≤ 0 where a column is at a limit,   A·Δx ≥ δ or ≤ δ where a row is
/// </code>
/// One basis is usually optimal for many shifts. So they are solved for as a sum, each is tested against that basis,
/// and those that fail are solved for again in halves.
/// </remarks>
internal sealed class Sensitivity : IDisposable
{
    // In the solver's units: ten times its tolerance.
    private const double Binding = 1e-6;

    private readonly LinearProgram cone;
    private readonly LpSolver solver;
    private readonly double[] firstDuals;

    // The place in the cone of each of the program's rows; −1 for one that does not bind.
    private readonly int[] places;

    public Sensitivity(LinearProgram program, LpOptimum optimum, Basis basis, CancellationToken cancellation)
    {
        cone = new() { MoneyUnit = program.MoneyUnit };
        places = new int[program.Rows];
        List<double> duals = [];

        // A trust region is no limit of the cone. Its dual is taken out of the cost, so that the optimum stays one.
        var reducedCost = program.BoundFrom(optimum.Duals).ReducedCost;
        for (var j = 0; j < program.Columns; j++)
        {
            var moves = Moves(optimum.Columns[j], program.TrueLimitsOf(j));
            cone.AddCost(cone.Continuous(moves), Signed(reducedCost[j], moves));
            cone.ColumnKey[j] = program.ColumnKey[j];
        }

        for (var i = 0; i < program.Rows; i++)
        {
            var limits = program.TrustRows.Contains(i) ? Interval.All : new(program.RowLow[i], program.RowHigh[i]);
            var moves = Moves(program.Activity(i, optimum.Columns), limits);
            places[i] = -1;
            if (moves == Interval.All)
                continue;
            var activity = program.RowAsLinear(i);
            var dual = i < optimum.Duals.Length ? Signed(optimum.Duals[i], moves) : 0;
            places[i] = cone.Within(activity, moves, unit: 1).Index;
            if (places[i] < 0)
                continue;
            cone.RowKey[places[i]] = program.RowKey[i];
            cone.AddCost(activity, dual);
            duals.Add(dual);
        }

        firstDuals = [.. duals];
        solver = new(cone, cancellation, basis);
    }

    /// <summary>Whether a row has a part in any derivative.</summary>
    public bool Binds(Row row) => row.Index >= 0 && places[row.Index] >= 0;

    /// <summary>
    /// The derivative along each shift; null where the program has no solution that way. Once this much work is done,
    /// the rest get the largest y·δ seen so far, which lies between the derivatives on the two sides.
    /// </summary>
    public double?[] Derivatives(IReadOnlyList<(Row Row, double Amount)[]> shifts, double work)
    {
        var inCone = shifts.Select(InCone).ToArray();
        var derivatives = Array.ConvertAll(inCone, shift => (double?)Along(shift, firstDuals));
        var spent = solver.Meter.Start();
        Queue<int[]> open = new([
            [.. Enumerable.Range(0, inCone.Length).Where(k => inCone[k].Length > 0)],
        ]);
        while (spent.Done < work && open.TryDequeue(out var batch))
        {
            if (batch.Length == 0)
                continue;
            var unsettled = batch;
            if (SolveFor(batch.Select(k => inCone[k])) is { } optimum)
            {
                foreach (var k in batch)
                    derivatives[k] = Math.Max(derivatives[k] ?? 0, Along(inCone[k], optimum.Duals));
                if (batch.Length == 1)
                    continue;
                var isOptimalFor = solver.BasisTest();
                unsettled = Array.FindAll(batch, k => spent.Done < work && !isOptimalFor(inCone[k]));
            }
            else if (batch is [var only])
            {
                derivatives[only] = solver.IsInfeasible ? null : derivatives[only];
                continue;
            }

            open.Enqueue(unsettled[..(unsettled.Length / 2)]);
            open.Enqueue(unsettled[(unsettled.Length / 2)..]);
        }

        return derivatives;
    }

    public void Dispose() => solver.Dispose();

    // The ways in which a value may move within its limits.
    private static Interval Moves(double value, Interval limits)
    {
        var near = Binding + 1e-13 * Math.Abs(value);
        return new(
            value <= limits.Low + near ? 0 : double.NegativeInfinity,
            value >= limits.High - near ? 0 : double.PositiveInfinity
        );
    }

    // A dual is positive only at a lower limit, and negative only at an upper one.
    private static double Signed(double dual, Interval moves) => (dual > 0 ? moves.Low : moves.High) == 0 ? dual : 0;

    private static double Along((int Row, double Amount)[] shift, double[] duals) =>
        shift.Sum(part => part.Amount * duals[part.Row]);

    private (int Row, double Amount)[] InCone((Row Row, double Amount)[] shift) =>
        [.. shift.Where(part => Binds(part.Row)).Select(part => (places[part.Row.Index], part.Amount / part.Row.Unit))];

    // A cone has no scale, so each shift is given the size that the solver resolves best.
    private LpOptimum? SolveFor(IEnumerable<(int Row, double Amount)[]> shifts)
    {
        Dictionary<int, double> sum = [];
        foreach (var shift in shifts)
        {
            var size = shift.Max(part => Math.Abs(part.Amount));
            foreach (var (row, amount) in shift)
                sum[row] = sum.GetValueOrDefault(row) + amount / size;
        }

        return solver.SolveShifted(sum);
    }
}
