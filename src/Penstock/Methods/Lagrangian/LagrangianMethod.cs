using Penstock.Cases;
using Penstock.Methods.Certified;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Searching;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// Hydro unit commitment by Lagrangian relaxation and SQP, after Finardi, da Silva and Sagastizábal: maximise the dual,
/// certify it, recover a commitment by an augmented Lagrangian, and polish that to an audited schedule.
/// </summary>
internal sealed class LagrangianMethod(SolveOptions options, Scoreboard board)
{
    private const int MaxIterations = 500;
    private const int MaxCertificates = 5;

    // The dual is certified once at this tolerance, so that a run cut short has a bound.
    private const double Rough = 1e-3;

    // The recovery. Its first attempt raises the penalty fast, for an early schedule.
    private const int StepsAnAttempt = 60;
    private const int AttemptsARestart = 4;
    private const double FirstPenalty = 0.05;
    private const double FirstGrowth = 1.15;
    private const double LaterGrowth = 1.05;

    private Standing standing = new();

    /// <summary>The history and the multipliers so far. It may be read while the method runs.</summary>
    public DualReport Report { get; private set; } = new([], []);

    private bool IsDone => standing.Gap <= Math.Max(options.Gap, CertifiedMethod.FinestGap);

    /// <exception cref="OperationCanceledException">The scoreboard then has the best so far.</exception>
    public Standing Run(Topology topology, CancellationToken cancellation)
    {
        board.Enter("bounding the rivers");
        var problem = new Problem(topology);
        if (problem.IsDry)
            return new() { Bound = problem.IsProvable ? double.PositiveInfinity : double.NegativeInfinity };
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = options.Threads,
            CancellationToken = cancellation,
        };
        var parts = new Decomposition(problem, options.Strategy);
        var dual = new DualAscent(parts, parallel);
        if (Maximise(parts, dual))
            Recover(parts, dual, parallel);
        else
            Prove(problem, double.PositiveInfinity);
        return standing;
    }

    // False if no schedule exists.
    private bool Maximise(Decomposition parts, DualAscent dual)
    {
        var (fine, best) = (Math.Clamp(options.Gap / 1000, 1e-7, 1e-5), double.NegativeInfinity);
        for (var round = 0; round < MaxCertificates; round++)
        {
            board.Enter("maximising the dual");
            var tolerance = round == 0 ? Rough : fine;
            if (!Ascend(parts, dual, tolerance))
                return false;
            board.Enter("certifying the subproblems");
            var (believed, bound) = (dual.Value, dual.Certify(tolerance / 2));
            if (bound > dual.DearestSchedule)
                return false;
            Prove(parts.Problem, bound);
            Report = new(
                Report.History.SetItem(
                    Report.History.Length - 1,
                    Report.History[^1] with
                    {
                        Bound = parts.Problem.IsProvable && double.IsFinite(bound) ? bound : null,
                    }
                ),
                bound > best ? MultiplierTable.Of(parts, dual.RowPrices) : Report.Multipliers
            );
            best = Math.Max(best, bound);

            // If the certificate met solutions that the local search had missed, the multipliers were not the best.
            if (round > 0 && (believed - dual.Value <= fine * dual.Scale || Report.History.Length >= MaxIterations))
                break;
        }

        return true;
    }

    private bool Ascend(Decomposition parts, DualAscent dual, double tolerance)
    {
        var plants = parts.Plants.SelectMany(periods => periods).ToArray();
        do
        {
            if (!dual.Evaluate())
                return false;
            var step = new DualIteration
            {
                IsSerious = dual.Advance(tolerance),
                DualValue = dual.Value,
                PredictedRise = dual.PredictedRise,
                NonlinearPrograms = plants.Sum(plant => plant.Programs),
                SqpIterations = plants.Sum(plant => plant.Iterations),
            };
            Report = Report with { History = Report.History.Add(step) };
        } while (
            Report.History.Length < MaxIterations
            && dual.Value <= dual.DearestSchedule + parts.Worth
            && (dual.PredictedRise > tolerance * dual.Scale || dual.WatchOverloads())
        );
        return true;
    }

    private void Prove(Problem problem, double bound)
    {
        if (!problem.IsProvable)
            return;
        standing = standing with { Bound = Math.Max(standing.Bound, bound) };
        board.Post(bound);
    }

    private void Recover(Decomposition parts, DualAscent dual, ParallelOptions parallel)
    {
        board.Enter("recovering a schedule");
        var (random, polished) = (new Random(options.Seed), new HashSet<string>());

        // A small system has few units to make up for one wrong switch, and its polish is cheap. So it gets more of
        // both.
        var (patience, stepsBetweenPolishes) = (
            Math.Clamp(2000 / (1 + parts.Problem.Size), 2, 8),
            Math.Clamp(parts.Problem.Size / 100, 1, 10)
        );
        var (recovery, penalty, growth) = (new Recovery(parts, dual, random, parallel), FirstPenalty, FirstGrowth);
        for (
            var (attempt, misses) = (1, 0);
            misses < (standing.Costs is null ? 3 * patience : patience) && !IsDone;
            attempt++
        )
        {
            var before = standing.Costs;
            for (var step = 1; step <= StepsAnAttempt && !IsDone; step++, penalty *= growth)
            {
                recovery.Step(penalty);
                if (
                    step % stepsBetweenPolishes == 0
                    && recovery.Commitment() is var commitment
                    && polished.Add(Fingerprint(commitment))
                )
                    Finish(parts.Problem, commitment, parallel.CancellationToken);
            }

            misses =
                standing.Costs is { } costs
                && (before is null || before.GapTo(costs.Total) > 0.02 * (standing.Gap ?? options.Gap))
                    ? 0
                    : misses + 1;

            // A high penalty freezes the commitment while the multipliers go on to show what it lacks, so most attempts
            // keep them and lower the penalty.
            // Lowered only a little, it lets units start where they are missing and none stop: the way to a first
            // schedule.
            var needsSchedule = standing.Costs is null && attempt % (2 * AttemptsARestart) != 0;
            if (!needsSchedule && attempt % AttemptsARestart == 0)
                recovery = new(parts, dual, random, parallel);
            (penalty, growth) = (
                needsSchedule ? penalty / 12 : FirstPenalty * Math.Pow(100, random.NextDouble()),
                LaterGrowth
            );
        }
    }

    private void Finish(Problem problem, Dispatch commitment, CancellationToken cancellation)
    {
        var toBeat = standing.Costs?.Total ?? double.PositiveInfinity;
        if (
            Polish.Run(problem, commitment, Math.Clamp(options.Gap / 100, 1e-9, 5e-5), toBeat, cancellation).Audited
                is not { } found
            || found.Costs.Total >= toBeat
        )
            return;
        standing = standing with { Schedule = found.Schedule, Costs = found.Costs };
        board.Post(found.Schedule, found.Costs);
    }

    private static string Fingerprint(Dispatch commitment) =>
        string.Concat(commitment.ThermalOn.SelectMany(unit => unit).Select(on => on ? '1' : '0'))
        + string.Join(
            ';',
            commitment
                .Hydro.SelectMany(reservoir => reservoir)
                .Select(site =>
                    string.Join(
                        ',',
                        site.Select(units => (units.Band.Turbine.Index, units.Band.PowerLimits.Low, units.Count))
                    )
                )
        );
}
