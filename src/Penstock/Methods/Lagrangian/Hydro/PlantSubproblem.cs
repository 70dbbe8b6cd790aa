using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Numerics.Optimisation;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>A powerhouse in one period: one nonlinear program for each combination, and the best of them.</summary>
internal sealed class PlantSubproblem : Subproblem
{
    // A scaled violation that is rounding, and what any more adds to the merit, in units of the site's money.
    private const double Feasible = 1e-7;
    private const double Infeasible = 1e4;

    private readonly Site site;
    private readonly Combination[]? combinations;
    private readonly PlantProgram program;
    private readonly Sqp sqp;

    // Each combination's last solution, from which the next is a few steps away; empty while there is none.
    private readonly double[][] lastSolutions;
    private readonly double[] trial;
    private readonly double[] best;
    private Combination chosen = Combination.Of([], []);
    private int[] counts;
    private double money;

    /// <param name="site">The powerhouse and the period.</param>
    /// <param name="combinations">
    /// Those to solve. Without them the search goes from the last one to better ones a switch away, and cannot be
    /// certified.
    /// </param>
    /// <param name="copies">In the order of the site's variables.</param>
    public PlantSubproblem(Site site, Combination[]? combinations, Copy[] copies)
        : base(copies)
    {
        (this.site, this.combinations, program) = (
            site,
            combinations?.Where(site.Allows).ToArray(),
            new(site, Charges)
        );
        (sqp, trial, best) = (
            new(program.MaxVariables, program.MaxConstraints),
            new double[program.MaxVariables],
            new double[program.MaxVariables]
        );
        lastSolutions = [.. (this.combinations ?? []).Select(_ => Array.Empty<double>())];
        counts =
        [
            .. site.House.Zones.Select(zone =>
                zone == site.House.ZonesOf(zone.Turbine).Last() ? zone.Turbine.MinCount : 0
            ),
        ];
    }

    public Site Site => site;

    /// <summary>The nonlinear programs solved so far.</summary>
    public long Programs { get; private set; }

    /// <summary>Their SQP iterations.</summary>
    public long Iterations { get; private set; }

    /// <summary>The charges at the best solution so far; far more than any if that is not feasible.</summary>
    public double Merit { get; private set; }

    public override bool Solve()
    {
        (Merit, money) = (double.PositiveInfinity, site.Money(Charges));
        if (combinations is null)
            Walk();
        for (var c = 0; c < lastSolutions.Length; c++)
            Improve(c, site.Volumes, site.Spills, resume: true);
        return combinations is not [];
    }

    public override double Certify(double precision, CancellationToken cancellation) =>
        new PlantCertificate(site, Charges, money).Prove(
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
        program.Select(chosen, money);
        return program.Loadings(best, Point);
    }

    private bool Try(Combination combination, Interval volumes, Interval spills, double[] last)
    {
        program.Select(combination, money);
        var (start, n, m) = (
            Start.Best(site, combination, Charges, volumes, spills, money),
            program.Limits.Length,
            program.Constraints
        );
        Span<double> gradient = stackalloc double[n],
            constraints = stackalloc double[m],
            jacobian = stackalloc double[n * m];
        if (
            last.Length > 0
            && !program.HasIdleGroup(last)
            && money * program.Evaluate(last, gradient, constraints, jacobian) < start.Merit
        )
            last.CopyTo(trial, 0);
        else
            program.Place(start, trial);

        var outcome = sqp.Minimise(program, trial);
        (Programs, Iterations) = (
            Programs + (combination.Running.Length > 0 ? 1 : 0),
            Iterations + (combination.Running.Length > 0 ? outcome.Iterations : 0)
        );
        var merit = money * (outcome.Value + (outcome.Violation > Feasible ? Infeasible * (1 + outcome.Violation) : 0));
        if (!(merit < Merit))
            return false;
        (Merit, chosen) = (merit, combination);
        trial.CopyTo(best, 0);
        program.Read(best, Point);
        return true;
    }

    // Each move stops one unit, starts one, or both.
    private void Walk()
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
                    && site.House.IsPossible(next)
                    && Try(Combination.Of(site.House.Zones, next), site.Volumes, site.Spills, [])
                )
                    counts = next;
            }
        }
    }
}
