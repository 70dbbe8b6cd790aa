using Penstock.Cases;
using Penstock.Methods.Certified;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Searching;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// Hydro unit commitment by Lagrangian relaxation and SQP, after Finardi, da Silva and Sagastizábal: maximise the dual,
/// certify it, recover a commitment by an augmented Lagrangian, and polish that to an audited schedule.
/// </summary>
internal sealed class LagrangianMethod(SolveOptions options, IncumbentTracker tracker)
{
    private const int MaxIterations = 500;
    private const int MaxCertificates = 5;

    // The dual is certified once at this tolerance, so that a run cut short has a bound.
    private const double RoughTolerance = 1e-3;

    // The recovery. Its first attempt raises the penalty fast, for an early schedule.
    private const int StepsPerAttempt = 60;
    private const int AttemptsPerRestart = 4;
    private const double FirstPenalty = 0.05;
    private const double FirstGrowth = 1.15;
    private const double LaterGrowth = 1.05;

    // The dual is maximised this many times more finely than the gap, within the two tolerances below.
    private const int DualRefinement = 1000;

    // Finer is lost in the error of the subproblems' local solutions.
    private const double FinestDualTolerance = 1e-7;

    // Coarser leaves multipliers that are too rough to report.
    private const double CoarsestDualTolerance = 1e-5;

    // An attempt counts as progress if it closes this share of the gap.
    private const double ProgressShare = 0.02;

    // Until there is a schedule, each attempt starts at the last penalty over this. A later attempt raises it 19-fold.
    private const int PenaltyRelief = 12;

    // Later attempts start at a random penalty, from the first up to this many times it.
    private const int PenaltySpread = 100;

    private BestKnown bestKnown = new();

    /// <summary>The history and the multipliers so far. It may be read while the method runs.</summary>
    public DualReport Report { get; private set; } = new([], []);

    private bool IsDone => bestKnown.Gap <= Math.Max(options.Gap, CertifiedMethod.FinestGap);

    /// <exception cref="OperationCanceledException">The tracker then has the best so far.</exception>
    public BestKnown Run(IndexedCase indexedCase, CancellationToken cancellation)
    {
        tracker.Enter("bounding the rivers");
        var problem = new Problem(indexedCase);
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
        return bestKnown;
    }

    // False if no schedule exists.
    private bool Maximise(Decomposition parts, DualAscent dual)
    {
        var fine = Math.Clamp(options.Gap / DualRefinement, FinestDualTolerance, CoarsestDualTolerance);
        var best = double.NegativeInfinity;
        for (var round = 0; round < MaxCertificates; round++)
        {
            tracker.Enter("maximising the dual");
            var tolerance = round == 0 ? RoughTolerance : fine;
            if (!Ascend(parts, dual, tolerance))
                return false;
            tracker.Enter("certifying the subproblems");
            var estimate = dual.Value;
            var bound = dual.Certify(tolerance / 2);
            if (bound > dual.CostCeiling)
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
            if (round > 0 && (estimate - dual.Value <= fine * dual.Scale || Report.History.Length >= MaxIterations))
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
            && dual.Value <= dual.CostCeiling + parts.TypicalCost
            && (dual.PredictedRise > tolerance * dual.Scale || dual.MonitorOverloadedLines())
        );
        return true;
    }

    private void Prove(Problem problem, double bound)
    {
        if (!problem.IsProvable)
            return;
        bestKnown = bestKnown with { Bound = Math.Max(bestKnown.Bound, bound) };
        tracker.Post(bound);
    }

    private void Recover(Decomposition parts, DualAscent dual, ParallelOptions parallel)
    {
        tracker.Enter("recovering a schedule");
        var random = new Random(options.Seed);
        var polished = new HashSet<string>();

        // A small system has few units to make up for one wrong commitment, and its dispatch is quick to polish. So it
        // gets more attempts without progress, and is polished more often.
        var maxFailures = Math.Clamp(2000 / (1 + parts.Problem.Size), 2, 8);
        var stepsBetweenPolishes = Math.Clamp(parts.Problem.Size / 100, 1, 10);
        var recovery = new Recovery(parts, dual, random, parallel);
        var penalty = FirstPenalty;
        var growth = FirstGrowth;
        for (
            var (attempt, failures) = (1, 0);
            failures < (bestKnown.Costs is null ? 3 * maxFailures : maxFailures) && !IsDone;
            attempt++
        )
        {
            var before = bestKnown.Costs;
            for (var step = 1; step <= StepsPerAttempt && !IsDone; step++, penalty *= growth)
            {
                recovery.Step(penalty);
                if (
                    step % stepsBetweenPolishes == 0
                    && recovery.Commitment() is var commitment
                    && polished.Add(commitment.Fingerprint())
                )
                    Finish(parts.Problem, commitment, parallel.CancellationToken);
            }

            failures =
                bestKnown.Costs is { } costs
                && (before is null || before.GapTo(costs.Total) > ProgressShare * (bestKnown.Gap ?? options.Gap))
                    ? 0
                    : failures + 1;

            // At a high penalty the commitment no longer changes, but the multipliers still rise where supply is short.
            // So most attempts keep the multipliers and only lower the penalty. Until there is a schedule it is lowered
            // only a little, so that units start where they are needed and none stops.
            var needsSchedule = bestKnown.Costs is null && attempt % (2 * AttemptsPerRestart) != 0;
            if (!needsSchedule && attempt % AttemptsPerRestart == 0)
                recovery = new(parts, dual, random, parallel);
            penalty = needsSchedule
                ? penalty / PenaltyRelief
                : FirstPenalty * Math.Pow(PenaltySpread, random.NextDouble());
            growth = LaterGrowth;
        }
    }

    private void Finish(Problem problem, Dispatch commitment, CancellationToken cancellation)
    {
        var toBeat = bestKnown.Costs?.Total ?? double.PositiveInfinity;
        if (
            Polish.Run(problem, commitment, Math.Clamp(options.Gap / 100, 1e-9, 5e-5), toBeat, cancellation).Audited
                is not { } found
            || found.Costs.Total >= toBeat
        )
            return;
        bestKnown = found.Into(bestKnown);
        tracker.Post(found.Schedule, found.Costs, bestKnown.Pricing);
    }
}
