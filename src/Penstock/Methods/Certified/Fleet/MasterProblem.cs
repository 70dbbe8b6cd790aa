using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Fleet;

/// <summary>
/// The Dantzig-Wolfe master: each unit mixes its columns, and the grid takes the sum. Power and reserve may also be
/// traded at a margin around given prices, which keeps the duals within that margin.
/// </summary>
internal sealed class MasterProblem(
    Problem problem,
    PricingProblem[] pricingProblems,
    int[] buses,
    CancellationToken cancellation
)
{
    private const int MostIdle = 6;

    private readonly double[] capacityMW =
    [
        .. buses.Select(
            (_, place) =>
                pricingProblems.Where(pricing => pricing.Place == place).Sum(pricing => pricing.Fuel.PowerMW.High)
        ),
    ];
    private Basis? basis;

    // The grid's part is the same in every round, until a line needs a row.
    private (LinearProgram Program, GridRows Grid, Linear[][] TakenMW, Action Rewind, int Lines)? built;

    public (int Line, int Period)[] MonitoredLines { get; private set; } = [];

    private double UnitMW => problem.Scaling.SystemMW;

    /// <summary>Sets the columns' weights, and drops those that have long had none.</summary>
    /// <param name="centre">The prices to stay near.</param>
    /// <param name="margin">How near, per MWh.</param>
    public MasterOptimum? Solve(FleetPrices centre, double margin)
    {
        var (program, grid, taken) = Grid();
        LinearSum[][] supply =
        [
            .. Enumerable.Range(0, buses.Length + 1).Select(_ => problem.EachPeriod(_ => new LinearSum())),
        ];
        var weights = pricingProblems
            .Select((pricing, i) => Mix(program, i, supply[pricing.Place], supply[^1]))
            .ToArray();
        var traded = new LinearSum();
        Linear Trade(double price, double direction, int t)
        {
            var amount = program.Continuous(new(0, Problem.BigM * UnitMW), UnitMW);
            program.AddCost(amount, direction * price + margin * problem.IndexedCase.StepsH[t]);
            traded.Add(amount);
            return direction * amount;
        }

        program.Label("trade");
        Row[][] power =
        [
            .. taken.Select(
                (mw, b) =>
                    problem.EachPeriod(t =>
                        program.Equal(
                            supply[b][t].Total + Trade(centre.Power[b][t], 1, t) + Trade(centre.Power[b][t], -1, t),
                            mw[t]
                        )
                    )
            ),
        ];
        var reserve = problem.EachPeriod(t =>
            problem.IndexedCase.Stated.ReserveMW[t] > 0
                ? program.Within(
                    supply[^1][t].Total
                        + Trade(centre.Reserve[t], 1, t)
                        + Trade(centre.Reserve[t], -1, t)
                        - ReserveMW(program, t),
                    Interval.AtLeast(0)
                )
                : Row.None
        );

        using var solver = new LpSolver(program, cancellation, basis);
        var optimum = solver.Solve();
        while (optimum is not null && grid.MonitorOverloadedLines(optimum.Columns))
            optimum = solver.Solve();
        if (optimum is null)
            return null;
        (basis, MonitoredLines) = (solver.Basis(), grid.MonitoredLines);
        foreach (var (pricing, mix) in pricingProblems.Zip(weights))
        {
            foreach (var (column, weight) in pricing.Columns.Zip(mix))
                (column.Weight, column.Idle) = weight.At(optimum.Columns) is > 1e-9 and var share
                    ? (share, 0)
                    : (0, column.Idle + 1);
            pricing.Columns.RemoveAll(column => column.Idle > MostIdle);
        }

        var prices = new FleetPrices(
            [.. power.Select(rows => Array.ConvertAll(rows, row => row.Dual(optimum.Duals)))],
            Array.ConvertAll(reserve, row => Math.Max(0, row.Dual(optimum.Duals)))
        );
        return new(optimum.Cost, prices, traded.Total.At(optimum.Columns));
    }

    /// <summary>
    /// A bound on what the rest of the system costs if it buys thermal power and reserve at these prices.
    /// </summary>
    public double GridBound(FleetPrices prices)
    {
        var (program, _, taken) = Grid();
        for (var t = 0; t < problem.Periods; t++)
        {
            for (var b = 0; b < buses.Length; b++)
                program.AddCost(taken[b][t], prices.Power[b][t]);
            program.AddCost(ReserveMW(program, t), prices.Reserve[t]);
        }

        using var solver = new LpSolver(program, cancellation);
        return solver.Solve() is { } optimum ? program.BoundFrom(optimum.Duals).Bound : double.NegativeInfinity;
    }

    // The reserve that is bought: under a soft limit, less than is stated, at the penalty.
    private Linear ReserveMW(LinearProgram program, int t)
    {
        if (problem.IndexedCase.SoftOn(Quantity.Headroom, Bus.DefaultName) is not [var soft])
            return problem.Case.ReserveMW[t];
        var shortMW = program.Continuous(new(0, soft.Kept[t].Low - problem.Case.ReserveMW[t]), UnitMW);
        program.AddCost(shortMW, soft.Price[t]);
        return soft.Kept[t].Low - shortMW;
    }

    // The limits on what a bus takes are wider than its units can give, so that they do not cloud its price.
    private (LinearProgram Program, GridRows Grid, Linear[][] TakenMW) Grid()
    {
        if (
            built is var (known, lines, takenMW, rewind, rows)
            && lines.MonitoredLines.Length == rows
            && !known.IsContradictory
        )
        {
            rewind();
            return (known, lines, takenMW);
        }

        var model = new Formulation(problem);
        var program = model.Program;
        var grid = new GridRows(model);
        program.Label("taken");
        Linear[][] taken =
        [
            .. buses.Select(
                (bus, place) =>
                    problem.EachPeriod(t =>
                        model.Inject(bus, t, program.Continuous(new(-UnitMW, capacityMW[place] + UnitMW), UnitMW))
                    )
            ),
        ];
        grid.Close(MonitoredLines);
        built = (program, grid, taken, program.Checkpoint(), grid.MonitoredLines.Length);
        return (program, grid, taken);
    }

    // Each column enters by how it differs from the heaviest, which is in few periods.
    private Linear[] Mix(LinearProgram program, int i, LinearSum[] powerMW, LinearSum[] headroomMW)
    {
        var columns = pricingProblems[i].Columns;
        var key = pricingProblems[i].Heaviest;
        program.AddCost(key.Cost);
        for (var t = 0; t < key.PowerMW.Length; t++)
            powerMW[t].Add(key.PowerMW[t]);
        for (var t = 0; t < key.HeadroomMW.Length; t++)
            headroomMW[t].Add(key.HeadroomMW[t]);
        if (columns.Count == 1)
            return [1];

        var weights = new Linear[columns.Count];
        foreach (var (k, column) in columns.Index())
        {
            program.Label("plan", i, column.Number);
            var weight = weights[k] = program.Continuous(new(0, 1));
            program.AddCost(weight, column.Cost - key.Cost);
            AddChange(powerMW, column.PowerMW, key.PowerMW, weight);
            AddChange(headroomMW, column.HeadroomMW, key.HeadroomMW, weight);
        }

        program.Label("mix", i);
        program.Equal(Linear.Sum(weights), 1);
        return weights;

        void AddChange(LinearSum[] sums, double[] own, double[] key, Linear weight)
        {
            for (var t = 0; t < own.Length; t++)
            {
                if (Math.Abs(own[t] - key[t]) > 1e-7 * problem.Scaling.Thermal(i))
                    sums[t].Add(weight, own[t] - key[t]);
            }
        }
    }
}

/// <param name="Cost">With what is traded.</param>
/// <param name="Prices">Its duals.</param>
/// <param name="TradedMW">The power and reserve that the columns do not account for, summed over the periods.</param>
internal sealed record MasterOptimum(double Cost, FleetPrices Prices, double TradedMW);
