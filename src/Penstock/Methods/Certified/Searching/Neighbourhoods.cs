using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// Small searches in a commitment model, each with most decisions held where a solution has them. The kinds take turns,
/// and each kind's size grows while its searches finish early and shrinks when they do not finish.
/// </summary>
internal sealed class Neighbourhoods(Problem problem, Random random, WorkMeter meter)
{
    private const double Same = 1e-5;
    private const double FirstSize = 100;

    private readonly double[] sizes = [FirstSize, FirstSize, FirstSize, FirstSize];
    private double workEach = 1.5;
    private int turn;
    private int failures;

    private enum Kind
    {
        /// <summary>Wherever the solution departs from the linear optimum, and the periods next to that.</summary>
        Departures,

        /// <summary>Every item, over a stretch of time.</summary>
        Window,

        /// <summary>A few thermal units, over all time.</summary>
        Units,

        /// <summary>One river, over all time.</summary>
        River,
    }

    /// <param name="model">The model.</param>
    /// <param name="linear">Its linear optimum, which points to the decisions worth another look.</param>
    /// <param name="columns">The solution to improve.</param>
    /// <param name="tolerance">A saving too small to pursue.</param>
    /// <param name="mostWork">A search takes no more than about this.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <returns>The best solution found, and whether that is the best of the whole model.</returns>
    public (double[]? Columns, bool IsComplete) Search(
        CommitmentModel model,
        LpOptimum linear,
        double[] columns,
        double tolerance,
        double mostWork,
        CancellationToken cancellation
    )
    {
        var kind = (Kind)(turn++ % sizes.Length);
        if (
            (kind == Kind.River && model.Decisions.All(decision => decision.IsThermal))
            || (kind == Kind.Units && !model.Decisions.Any(decision => decision.IsThermal))
        )
            kind = (Kind)(turn++ % 2);
        var departures = model.Decisions.FindAll(decision =>
            Math.Abs(columns[decision.Column] - linear.Columns[decision.Column])
            > (problem.UsesBarrier ? ThermalRounding.Whole : Same)
        );

        // The first search frees every departure, and is given the most room: it usually gains the most.
        if (turn == 1)
            sizes[(int)kind] = Math.Clamp(
                1.2 * departures.Count,
                FirstSize,
                (problem.IsLarge && problem.Case.Reservoirs.Length > 0 ? 2 : 10) * FirstSize
            );
        var free = Pick(model.Decisions, departures, columns, kind);
        var isWide = kind == Kind.Departures && free.Count > 2 * FirstSize;
        var work = Math.Min(
            mostWork,
            kind == Kind.Departures ? workEach * Math.Max(1, free.Count / FirstSize / 1.5) : workEach
        );
        var search = new MipSolver(model.Program)
        {
            Meter = meter,
            MaxWork = work,
            Tolerance = tolerance,
            Seed = random.Next(),
            Start = columns,
            SubSearches = isWide,
        };
        foreach (var decision in model.Decisions.Where(decision => !free.Contains(decision)))
            search.Fix(decision.Column, Math.Round(columns[decision.Column]));
        foreach (var point in Unlikely(model, linear, columns, free))
            search.Fix(point.Column, 0);

        // In a large system the reservoirs with nothing to decide are held altogether, or every search would solve all
        // of it.
        var moving = free.Where(decision => !decision.IsThermal).Select(decision => decision.Item).ToHashSet();
        foreach (
            var point in model
                .Sites.Where((_, r) => problem.IsLarge && !moving.Contains(r))
                .SelectMany(sites => sites)
                .SelectMany(site => site.Points)
        )
            search.Fix(point.Column, columns[point.Column]);

        var spent = meter.Start();
        var outcome = search.Solve(cancellation);
        sizes[(int)kind] = Math.Clamp(
            sizes[(int)kind]
                * (
                    !outcome.Finished ? 0.75
                    : spent.Done < work / 2 ? 1.5
                    : 1.1
                ),
            20,
            model.Decisions.Count + 20
        );

        // When every kind has failed twice over, only longer searches can still find something.
        failures =
            outcome.Columns is { } found && model.Program.CostAt(found) < model.Program.CostAt(columns) - tolerance
                ? 0
                : failures + 1;
        if (failures % (2 * sizes.Length) == 2 * sizes.Length - 1)
            workEach *= 1.5;
        return (outcome.Columns, free.Count == model.Decisions.Count && outcome.Finished);
    }

    private HashSet<Decision> Pick(List<Decision> decisions, List<Decision> departures, double[] columns, Kind kind)
    {
        var size = (int)sizes[(int)kind];
        if (decisions.Count <= size)
            return [.. decisions];
        var anchors = departures.Count > 0 ? departures : decisions;
        var anchor = anchors[random.Next(anchors.Count)];
        var departing = departures.ToLookup(
            decision => (decision.IsThermal, decision.Item),
            decision => decision.Period
        );
        var river =
            problem.Case.Reservoirs.Length == 0
                ? 0
                : problem.IndexedCase.Mouth(
                    anchor.IsThermal ? random.Next(problem.Case.Reservoirs.Length) : anchor.Item
                );

        // A unit that both solutions leave on, or off, all the time is the least likely to change.
        var rank = decisions
            .GroupBy(decision => (decision.IsThermal, decision.Item))
            .ToDictionary(
                item => item.Key,
                item =>
                    random.NextDouble()
                    * (
                        departing[item.Key].Any() ? 1
                        : item.Any(decision => Math.Abs(columns[decision.Column] - columns[item.First().Column]) > 0.5)
                            ? 2
                        : 5
                    )
            );
        return [.. decisions.OrderBy(Remoteness).Take(size)];

        double Remoteness(Decision decision)
        {
            var item = (decision.IsThermal, decision.Item);
            var fromAnchor = (double)Math.Abs(decision.Period - anchor.Period) / problem.Periods;
            var fromDeparture = departing[item].Select(t => Math.Abs(t - decision.Period)).Append(4).Min();
            return kind switch
            {
                Kind.Departures => fromDeparture + rank[item] + fromAnchor,
                Kind.Window => 16 * fromAnchor + rank[item],
                Kind.Units => (decision.IsThermal ? 0 : 5 + fromDeparture) + rank[item] + fromAnchor / 4,
                _ => (!decision.IsThermal && problem.IndexedCase.Mouth(decision.Item) == river ? 0 : 6)
                    + fromDeparture
                    + rank[item] / 5,
            };
        }
    }

    // Points that need other units than are held, or that cost far more at the linear optimum's prices than there is to
    // gain.
    private IEnumerable<Point> Unlikely(
        CommitmentModel model,
        LpOptimum linear,
        double[] columns,
        HashSet<Decision> free
    )
    {
        var reducedCost = model.Program.BoundFrom(linear.Duals).ReducedCost;
        var room = model.Program.CostAt(columns) - linear.Cost;
        var open = free.Where(decision => !decision.IsThermal)
            .Select(decision => (decision.Item, decision.Period))
            .ToHashSet();
        foreach (var (r, t) in free.Count < model.Decisions.Count ? problem.Sites : [])
        {
            var held = Array.FindAll(model.Sites[r][t].Points, point => columns[point.Column] > Same);
            foreach (var point in model.Sites[r][t].Points.Where(point => columns[point.Column] <= 0))
            {
                var sameUnits = held.Any(other => other.Counts.AsSpan().SequenceEqual(point.Counts));
                if (
                    sameUnits
                        ? reducedCost[point.Column] > held.Max(other => reducedCost[other.Column]) + room
                        : !open.Contains((r, t)) || reducedCost[point.Column] > room
                )
                    yield return point;
            }
        }
    }
}
