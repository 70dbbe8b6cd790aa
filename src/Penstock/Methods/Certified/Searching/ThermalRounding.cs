using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// Makes the thermal commitment of a linear optimum whole at once. Each unit that is partly on solves a small MILP over
/// its own limits at the optimum's prices, the largest first, and later ones make up for what earlier ones changed.
/// </summary>
internal sealed class ThermalRounding
{
    // The barrier method leaves a whole value this far off.
    public const double Whole = 0.02;

    // The system's price is taken to double when the running capacity falls short by this share of the load.
    private const double Elasticity = 0.03;

    // A unit's MILP takes far less.
    private const double MaxWork = 1;

    private readonly Problem problem;
    private readonly CommitmentModel model;
    private readonly LpOptimum optimum;
    private readonly ProgramBlocks blocks;
    private readonly double pricePerMWh;

    // By period: by how much the capacity of the units rounded so far exceeds the optimum's.
    private readonly double[] extraMW;

    public ThermalRounding(Problem problem, CommitmentModel model, LpOptimum optimum)
    {
        this.problem = problem;
        this.model = model;
        this.optimum = optimum;
        var prices = new double[model.Program.Rows];
        foreach (var row in model.Program.CouplingRows.Where(row => row.Index < optimum.Duals.Length))
            prices[row.Index] = optimum.Duals[row.Index];

        blocks = new(model.Program, prices);
        pricePerMWh = model.TypicalPrice(prices);
        extraMW = new double[problem.Periods];
    }

    public WorkMeter Meter { get; init; } = new();

    /// <summary>Whether a unit runs wherever it does at all in the optimum, so that no capacity is lost.</summary>
    public bool RoundsUp { get; init; }

    public static bool IsFractional(Decision decision, LpOptimum optimum) =>
        Math.Abs(optimum.Columns[decision.Column] - Math.Round(optimum.Columns[decision.Column])) > Whole;

    /// <summary>A value for each decision of these units, which must be the model's own.</summary>
    /// <returns>Null if one has no commitment within its own limits.</returns>
    public List<(int Column, int Value)>? Round(IEnumerable<Decision[]> units, CancellationToken cancellation)
    {
        List<(int Column, int Value)> values = [];
        foreach (var unit in units)
        {
            // An outage cuts a unit into several blocks. A column in none has no limit to keep.
            Dictionary<Block, double[]> solved = [];
            foreach (var block in unit.Select(decision => blocks.Of(decision.Column)).OfType<Block>().Distinct())
            {
                if (Solve(block, unit[0].Item, cancellation) is not { } columns)
                    return null;
                solved[block] = columns;
            }

            double Value(int column) =>
                Math.Round(
                    blocks.Of(column) is { } block ? solved[block][blocks.PlaceOf(column)] : optimum.Columns[column]
                );
            values.AddRange(unit.Select(decision => (decision.Column, (int)Value(decision.Column))));
            foreach (var (t, on) in model.System.ThermalOn[unit[0].Item].Index())
            {
                if (on.Terms is [var (column, _)])
                    extraMW[t] += SizeMW(unit[0].Item) * (Value(column) - optimum.Columns[column]);
            }
        }

        return values;
    }

    private double SizeMW(int unit) => Math.Min(problem.Fuels[unit].PowerMW.High, problem.PeakMW);

    // A change of x MW costs κ·x²/2. With x = extra + size·(u − u*) and u² = u, that is linear in u:
    //   κ·size·(extra + size·(1/2 − u*))·u
    private double[]? Solve(Block block, int unit, CancellationToken cancellation)
    {
        var program = blocks.ProgramOf(block);
        var sizeMW = SizeMW(unit);
        foreach (var (t, on) in model.System.ThermalOn[unit].Index())
        {
            if (on.Terms is not [var (column, _)] || blocks.Of(column) != block)
                continue;

            var pricePerMW = pricePerMWh * problem.IndexedCase.StepsH[t];
            var kappa = pricePerMW / (Elasticity * Math.Max(sizeMW, problem.PeakMW));
            var share = optimum.Columns[column];
            program.Cost[blocks.PlaceOf(column)] +=
                RoundsUp && share > Whole
                    ? -Polish.PenaltyRaise * pricePerMW * sizeMW
                    : kappa * sizeMW * (extraMW[t] + sizeMW * (0.5 - share));
        }

        return new MipSolver(program)
        {
            Meter = Meter,
            MaxWork = MaxWork,
            Tolerance = 1e-3 * pricePerMWh * sizeMW,
            SubSearches = false,
        }
            .Solve(cancellation)
            .Columns;
    }
}
