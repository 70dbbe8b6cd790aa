using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Numerics.Optimisation;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>A powerhouse in one period: one nonlinear program for each combination, and the best of them.</summary>
internal sealed class PlantSubproblem : Subproblem
{
    // A scaled violation up to the first is rounding. A larger one adds the second to the merit, in units of the cost
    // scale, so that any feasible point is better.
    private const double FeasibilityTolerance = 1e-7;
    private const double InfeasibilityPenalty = 1e4;

    private readonly PlantPeriod plantPeriod;
    private readonly Combination[]? combinations;
    private readonly PlantProgram program;
    private readonly Sqp sqp;

    // Each combination's last solution, from which the next is a few steps away; empty while there is none.
    private readonly double[][] lastSolutions;
    private readonly double[] trial;
    private readonly double[] best;
    private Combination chosen = Combination.Of([], []);
    private int[] counts;
    private double costScale;

    /// <param name="plantPeriod">The powerhouse and the period.</param>
    /// <param name="combinations">
    /// Those to solve. If null, a local search starts or stops one unit at a time from the last combination, and its
    /// result cannot be certified.
    /// </param>
    /// <param name="duplicates">In the order of the subproblem's variables.</param>
    public PlantSubproblem(PlantPeriod plantPeriod, Combination[]? combinations, DuplicatedVariable[] duplicates)
        : base(duplicates)
    {
        this.plantPeriod = plantPeriod;
        this.combinations = combinations?.Where(plantPeriod.Allows).ToArray();
        program = new(plantPeriod, Terms);
        sqp = new(program.MaxVariables, program.MaxConstraints);
        trial = new double[program.MaxVariables];
        best = new double[program.MaxVariables];
        lastSolutions = [.. (this.combinations ?? []).Select(_ => Array.Empty<double>())];
        counts =
        [
            .. plantPeriod.House.Zones.Select(zone =>
                zone == plantPeriod.House.ZonesOf(zone.Turbine).Last() ? zone.Turbine.MinCount : 0
            ),
        ];
    }

    public PlantPeriod PlantPeriod => plantPeriod;

    /// <summary>The nonlinear programs solved so far.</summary>
    public long Programs { get; private set; }

    /// <summary>Their SQP iterations.</summary>
    public long Iterations { get; private set; }

    /// <summary>The Lagrangian terms at the best solution so far; far more than any if that is not feasible.</summary>
    public double Merit { get; private set; }

    public override bool Solve()
    {
        Merit = double.PositiveInfinity;
        costScale = plantPeriod.CostScale(Terms);
        if (combinations is null)
            SearchLocally();
        for (var c = 0; c < lastSolutions.Length; c++)
            Improve(c, plantPeriod.Volumes, plantPeriod.Spills, resume: true);
        return combinations is not [];
    }

    public override double Certify(double precision, CancellationToken cancellation) =>
        new PlantCertificate(plantPeriod, Terms, costScale).Prove(
            combinations ?? throw new InvalidOperationException("A local search proves nothing."),
            this,
            precision,
            cancellation
        );

    /// <summary>
    /// Solves a combination's program from the best start in these ranges or, if that may be resumed and is better,
    /// from its last solution.
    /// </summary>
    public void Improve(int combination, Interval volumes, Interval spills, bool resume)
    {
        ref var last = ref lastSolutions[combination];
        if (!Try(combinations![combination], volumes, spills, resume ? last : []) && !resume)
            return;
        if (last.Length == 0)
            last = new double[trial.Length];
        trial.CopyTo(last, 0);
    }

    /// <summary>The running units at the last solution.</summary>
    public Loading[] Loadings()
    {
        program.Select(chosen, costScale);
        return program.Loadings(best, Point);
    }

    private bool Try(Combination combination, Interval volumes, Interval spills, double[] last)
    {
        program.Select(combination, costScale);
        var start = StartingPoint.Best(plantPeriod, combination, Terms, volumes, spills, costScale);
        var n = program.Limits.Length;
        var m = program.Constraints;
        Span<double> gradient = stackalloc double[n],
            constraints = stackalloc double[m],
            jacobian = stackalloc double[n * m];
        if (
            last.Length > 0
            && !program.HasIdleGroup(last)
            && costScale * program.Evaluate(last, gradient, constraints, jacobian) < start.Merit
        )
            last.CopyTo(trial, 0);
        else
            program.Place(start, trial);

        var outcome = sqp.Minimise(program, trial);
        if (combination.Running.Length > 0)
        {
            Programs++;
            Iterations += outcome.Iterations;
        }

        var merit =
            costScale
            * (
                outcome.Value
                + (outcome.Violation > FeasibilityTolerance ? InfeasibilityPenalty * (1 + outcome.Violation) : 0)
            );
        if (!(merit < Merit))
            return false;
        Merit = merit;
        chosen = combination;
        trial.CopyTo(best, 0);
        program.Read(best, Point);
        return true;
    }

    // Each move stops one unit, starts one, or both.
    private void SearchLocally()
    {
        HashSet<string> visited = [];
        for (int[]? centre = null; centre != counts; )
        {
            centre = counts;
            for (var move = 0; move < (centre.Length + 1) * (centre.Length + 1); move++)
            {
                var (off, on) = Math.DivRem(move, centre.Length + 1);
                int[] next = [.. centre.Select((count, z) => count + (z == on ? 1 : 0) - (z == off ? 1 : 0))];
                if (
                    visited.Add(string.Join(',', next))
                    && plantPeriod.House.IsPossible(next)
                    && Try(Combination.Of(plantPeriod.House.Zones, next), plantPeriod.Volumes, plantPeriod.Spills, [])
                )
                    counts = next;
            }
        }
    }
}
