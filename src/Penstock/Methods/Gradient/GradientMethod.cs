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
/// From a feasible start, each step makes the one move that promises most (<see cref="MoveChoice"/>): an ordinary unit
/// alone, or fuel or water from one period to another. It goes the share α of the way to the nearest limit, and α
/// shrinks until the true cost falls (step 5).
/// Only the periods that changed get a new load flow.
/// </summary>
internal static class GradientMethod
{
    // The run ends when no move promises this share of the cost, or this many in a row have failed to keep their
    // promise.
    private const double Tolerance = 1e-6;
    private const int MostFailures = 20;
    private const int MostTrials = 30;

    public static Standing Run(
        Topology topology,
        SolveOptions options,
        Scoreboard board,
        CancellationToken cancellation
    )
    {
        board.Enter("finding a feasible start");
        var start = FeasibleStart.Find(topology.Case, options, cancellation);
        if (start.Schedule is null)
            return start;

        board.Enter("descending");
        var (iterate, steps, best) = (new Iterate(topology, start.Schedule), 0, new Standing());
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
            if (Audit.Check(topology, schedule) is not { Passed: true } audit)
                return;
            board.Post(schedule, audit.Costs);
            best = new() { Schedule = schedule, Costs = audit.Costs };
        }
    }

    /// <summary>Improves the iterate in place, and yields each move once it is made.</summary>
    public static IEnumerable<Move> Descend(Iterate iterate)
    {
        HashSet<string> failed = [];
        while (
            failed.Count < MostFailures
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

    // The paper leaves open how far to shrink α. Here it goes to the top of the parabola that has the promised slope
    // and the saving just found.
    private static bool Step(Iterate iterate, Move move)
    {
        var alpha = 1.0;
        for (var attempt = 0; attempt < MostTrials && alpha > 1e-9; attempt++)
        {
            if (iterate.Try(move, alpha * move.Room) is not { } trial)
            {
                alpha /= 2;
                continue;
            }

            var kept = trial.Saving / (alpha * move.Promise);
            if (kept >= 0.3)
            {
                iterate.Accept(trial);
                return true;
            }

            alpha *= Math.Max(0.01, 0.5 / (1 - kept));
        }

        return false;
    }
}
