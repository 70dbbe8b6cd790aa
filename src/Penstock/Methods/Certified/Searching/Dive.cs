using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// Rounds the commitment model's linear optimum some decisions at a time, letting the rest make up for each rounding.
/// </summary>
/// <param name="problem">The case.</param>
/// <param name="model">The model.</param>
/// <param name="solver">Holds the model. The dive leaves its limits changed.</param>
/// <param name="budget">A rise in cost that is small beside the gap asked for.</param>
internal sealed class Dive(Problem problem, CommitmentModel model, LpSolver solver, double budget)
{
    private const double IntegerTolerance = 1e-5;

    // Ordinary steps between two attempts to round all thermal units, or all rivers, at once.
    private const int StepsBetweenRoundings = 6;

    // After this much work a dear schedule is better than none, and a rounding of all at once may cost anything.
    private const double MaxWork = 25;

    private readonly Dictionary<int, Interval> limits = model.Decisions.ToDictionary(
        decision => decision.Column,
        decision => new Interval(model.Program.ColumnLow[decision.Column], model.Program.ColumnHigh[decision.Column])
    );

    /// <returns>Null if it runs into a dead end.</returns>
    public LpOptimum? From(LpOptimum start)
    {
        var optimum = (LpOptimum?)start;
        var thermalSteps = 1;
        var hydroSteps = 0;
        var spent = solver.Meter.Start();
        while (
            optimum is not null && model.Decisions.FindAll(decision => IsOpen(decision, optimum)) is { Count: > 0 } open
        )
        {
            // Modes go last, since most are settled by then.
            if (open.All(decision => decision.Pair is not null))
            {
                optimum = FixAtOnce(Modes(optimum, open), optimum.Cost + budget) ?? Step(optimum, open);
                continue;
            }

            open.RemoveAll(decision => decision.Pair is not null);

            // Thermal units go first, since water can make up for them. Each failed attempt makes the next more
            // welcome.
            var thermal = open.Any(decision => decision.IsThermal);
            var (roundings, steps) = Math.DivRem(thermal ? thermalSteps++ : hydroSteps++, StepsBetweenRoundings);
            open.RemoveAll(decision => decision.IsThermal != thermal);

            // On a large system a rounding of all at once that fails takes as long as all the rest of the dive.
            var tolerated =
                spent.Done > MaxWork
                    ? double.PositiveInfinity
                    : budget
                        * (
                            roundings
                            + (
                                thermal ? 0
                                : problem.IsLarge ? 3
                                : 1
                            )
                        );
            optimum = (
                steps > 0
                    ? null
                    : FixAtOnce(thermal ? RoundUpAll(optimum, open) : Rivers(optimum), optimum.Cost + tolerated)
            ) ?? Step(optimum, open);
        }

        return optimum;
    }

    private static double Fractionality(double value) => Math.Abs(value - Math.Round(value));

    // A mode may stay fractional as long as only one of its pair is positive.
    private static bool IsOpen(Decision decision, LpOptimum optimum) =>
        Fractionality(optimum.Columns[decision.Column]) > IntegerTolerance
        && decision.Pair?.IsBroken(optimum.Columns) != false;

    // Each pair keeps its larger side.
    private static List<(int, Interval)> Modes(LpOptimum optimum, List<Decision> open) =>
        open.ConvertAll(mode =>
            (
                mode.Column,
                (mode.Pair!.FirstValue - mode.Pair.SecondValue).At(optimum.Columns) > 0 ? new Interval(1, 1) : default
            )
        );

    private LpOptimum? FixAtOnce(List<(int Column, Interval Limits)> batch, double mostCost)
    {
        if (Try(batch, mostCost) is { } next)
            return Keep(batch, next);
        Undo(batch);
        return null;
    }

    private List<(int, Interval)> Rivers(LpOptimum optimum)
    {
        var rounded = RiverRounding.Round(problem, model, optimum);
        return
        [
            .. from decision in model.Decisions
            where !decision.IsThermal
            let count = rounded[decision.Column]
            select (decision.Column, new Interval(count, count)),
        ];
    }

    // In a large fleet, rounding the marginal unit only makes the next one marginal. So start every unit that is partly
    // on, and hold the others.
    private List<(int, Interval)> RoundUpAll(LpOptimum optimum, List<Decision> open)
    {
        // While hydro counts are still open, the others may yet be needed.
        var partly = open.Select(decision => decision.Item).ToHashSet();
        var isLast = model.Decisions.All(decision =>
            decision.IsThermal || Fractionality(optimum.Columns[decision.Column]) <= IntegerTolerance
        );
        return
        [
            .. from decision in model.Decisions
            where decision is { IsThermal: true, Pair: null }
            let isOn = optimum.Columns[decision.Column] > IntegerTolerance
            where isOn || (isLast && !partly.Contains(decision.Item))
            select (decision.Column, isOn ? new Interval(1, 1) : default),
        ];
    }

    // One decision of each item, the least fractional first, and starts before all. A batch that costs too much is
    // halved; a single rounding that does is tried the other way.
    private LpOptimum? Step(LpOptimum optimum, List<Decision> open)
    {
        double Rank(Decision decision) =>
            decision.IsThermal && optimum.Columns[decision.Column] > 0.5
                ? -optimum.Columns[decision.Column]
                : Fractionality(optimum.Columns[decision.Column]);
        (int, Interval) Rounded(int column, bool nearest) =>
            optimum.Columns[column] is var x && (Math.Round(x) > x) == nearest
                ? (column, limits[column] with { Low = Math.Ceiling(x) })
                : (column, limits[column] with { High = Math.Floor(x) });
        var chosen = open.GroupBy(decision => decision.Item, (_, same) => same.MinBy(Rank)).OrderBy(Rank).ToList();
        for (var count = (chosen.Count + 1) / 2; ; count /= 2)
        {
            var batch = chosen[..count].ConvertAll(decision => Rounded(decision.Column, nearest: true));
            var next = Try(batch, count > 1 ? optimum.Cost + count * budget / 20 : double.PositiveInfinity);
            if (next is not null && (count > 1 || next.Cost <= optimum.Cost + budget / 20))
                return Keep(batch, next);
            Undo(batch);
            if (count > 1)
                continue;
            List<(int, Interval)> flipped = [Rounded(chosen[0].Column, nearest: false)];
            return Try(flipped, next?.Cost ?? double.PositiveInfinity) is { } other ? Keep(flipped, other)
                : next is null ? null
                : Keep(batch, next);
        }
    }

    private LpOptimum? Try(List<(int Column, Interval Limits)> batch, double mostCost)
    {
        foreach (var (column, narrower) in batch)
            solver.Limit(column, narrower);
        solver.GiveUpAbove(mostCost);
        var optimum = model.System.Solve(solver);
        solver.GiveUpAbove(double.PositiveInfinity);
        return optimum?.Cost <= mostCost ? optimum : null;
    }

    private LpOptimum Keep(List<(int Column, Interval Limits)> batch, LpOptimum optimum)
    {
        foreach (var (column, narrower) in batch)
            solver.Limit(column, limits[column] = narrower);
        return optimum;
    }

    private void Undo(List<(int Column, Interval Limits)> batch)
    {
        foreach (var (column, _) in batch)
            solver.Limit(column, limits[column]);
    }
}
