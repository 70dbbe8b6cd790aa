using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Methods.Gradient;

/// <summary>
/// Yaşar and Fadıl, "Solution to Lossy Short-Term Hydrothermal Coordination Problem with Limited Energy Supply Thermal
/// Units by Using First Order Gradient Method".
/// The reference unit takes up every change, by ΔP_ref = −Σ β·ΔP with β from the load flow (14). With λ its incremental
/// cost, to first order (18, 19)
/// <code>
/// ΔF = Σⱼ tⱼ·[ Σ (F′ − β·λ)·ΔP − Σ β·γ·ΔA − Σ β·δ·Δq ],   γ = λ/A′ and δ = λ/q′ the pseudo prices of fuel and water.
/// </code>
/// From a feasible start, each step makes the one move with the largest predicted saving (<see cref="MoveChoice"/>): an
/// ordinary unit alone, or fuel or water from one period to another. It goes the share α of the way to the nearest
/// limit, and α shrinks until the true cost falls (step 5).
/// Only the periods that changed get a new load flow.
/// </summary>
internal static class GradientMethod
{
    // The run ends when no move is predicted to save this share of the cost, or when so many line searches in a row
    // have failed.
    private const double Tolerance = 1e-6;
    private const int MaxFailures = 20;
    private const int MaxTrials = 30;

    // Below this α the saving is lost in the rounding of the cost.
    private const double MinStepShare = 1e-9;

    // Armijo's rule: a step is taken if it saves this share of what the gradient predicts.
    private const double SufficientDecrease = 0.3;

    // One poor trial cuts α to no less than this share of it.
    private const double MinShrinkFactor = 0.01;

    public static BestKnown Run(
        IndexedCase indexedCase,
        SolveOptions options,
        IncumbentTracker tracker,
        CancellationToken cancellation
    )
    {
        tracker.Enter("finding a feasible start");
        var start = FeasibleStart.Find(indexedCase.Case, options, cancellation);
        if (start.Schedule is null)
            return start;

        tracker.Enter("descending");
        var iterate = new Iterate(indexedCase, start.Schedule);
        var steps = 0;
        var best = new BestKnown();
        Post();
        foreach (var _ in Descend(iterate).TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            if (int.IsPow2(++steps))
                Post();
        }

        Post();
        cancellation.ThrowIfCancellationRequested();
        return best with { Iterations = steps };

        void Post()
        {
            var schedule = iterate.ToSchedule();
            if (Audit.Check(indexedCase, schedule) is not { Passed: true } audit)
                return;
            tracker.Post(schedule, audit.Costs);
            best = new() { Schedule = schedule, Costs = audit.Costs };
        }
    }

    /// <summary>Improves the iterate in place, and yields each move once it is made.</summary>
    public static IEnumerable<Move> Descend(Iterate iterate)
    {
        HashSet<string> failed = [];
        while (
            failed.Count < MaxFailures
            && MoveChoice.Best(iterate, failed, Tolerance * Math.Max(1, Math.Abs(iterate.Cost))) is { } move
        )
        {
            if (Step(iterate, move))
            {
                failed.Clear();
                yield return move;
            }
            else
            {
                failed.Add(move.Key);
            }
        }
    }

    // The paper leaves open how far to shrink α. Here it is by quadratic interpolation: α goes to the maximum of the
    // parabola that has the predicted slope at zero and passes through the saving just found.
    private static bool Step(Iterate iterate, Move move)
    {
        var alpha = 1.0;
        for (var attempt = 0; attempt < MaxTrials && alpha > MinStepShare; attempt++)
        {
            if (iterate.Try(move, alpha * move.Room) is not { } trial)
            {
                alpha /= 2;
                continue;
            }

            var achievedShare = trial.Saving / (alpha * move.PredictedSaving);
            if (achievedShare >= SufficientDecrease)
            {
                iterate.Accept(trial);
                return true;
            }

            alpha *= Math.Max(MinShrinkFactor, 0.5 / (1 - achievedShare));
        }

        return false;
    }
}
