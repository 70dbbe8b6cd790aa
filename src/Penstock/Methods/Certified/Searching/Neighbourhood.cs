using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>Small searches in a commitment model, each with most decisions held where the best solution so far has them.</summary>
/// <param name="problem">The case.</param>
/// <param name="model">The model.</param>
/// <param name="linear">Its linear optimum, which points to the decisions worth another look.</param>
/// <param name="random">Picks among them.</param>
internal sealed class Neighbourhood(Problem problem, CommitmentModel model, LpOptimum linear, Random random)
{
    private const double Same = 1e-5;

    private readonly double[] reducedCost = model.Program.BoundFrom(linear.Duals).ReducedCost;

    /// <summary>Picks about this many decisions to set free: first where the solution departs from the linear optimum, then what is close by.</summary>
    /// <param name="columns">The solution.</param>
    /// <param name="size">How many.</param>
    /// <param name="turn">Successive turns look at the whole system, a stretch of time, a river and the thermal units.</param>
    public HashSet<Decision> Pick(double[] columns, int size, int turn)
    {
        if (model.Decisions.Count <= size) return [.. model.Decisions];
        var departures = model.Decisions.Where(decision => Math.Abs(columns[decision.Column] - linear.Columns[decision.Column]) > Same).ToList();
        var anchors = departures.Count > 0 ? departures : model.Decisions;
        var anchor = anchors[random.Next(anchors.Count)];
        var periodsApart = departures.ToLookup(decision => (decision.IsThermal, decision.Item), decision => decision.Period);
        var river = problem.Dams.Length == 0 ? 0 : Mouth(anchor.IsThermal ? random.Next(problem.Dams.Length) : anchor.Item);

        return [.. model.Decisions.OrderBy(decision => Remoteness(decision) + 0.9 * random.NextDouble()).Take(size)];

        double Remoteness(Decision decision)
        {
            var fromDeparture = Math.Min(periodsApart[(decision.IsThermal, decision.Item)].Select(t => Math.Abs(t - decision.Period)).DefaultIfEmpty(int.MaxValue).Min(), 4);
            var idle = decision.IsThermal && fromDeparture == 4 ? 4 : 0;
            return fromDeparture + idle + (turn % 4) switch
            {
                0 => 0,
                1 => 24.0 * Math.Abs(decision.Period - anchor.Period) / problem.Periods,
                2 => !decision.IsThermal && Mouth(decision.Item) == river ? 0 : 6,
                _ => decision.IsThermal ? 0 : 3,
            };
        }
    }

    /// <summary>The best solution found with only these decisions free.</summary>
    public MipOutcome Search(double[] columns, HashSet<Decision> free, int maxNodes, double tolerance, CancellationToken cancellation)
    {
        var search = new MipSolver(model.Program) { MaxNodes = maxNodes, Tolerance = tolerance, Seed = random.Next(), Start = columns, SubSearches = Trace.Knob("SUB", 0) > 0 };
        foreach (var decision in model.Decisions.Where(decision => !free.Contains(decision))) search.Fix(decision.Column, Math.Round(columns[decision.Column]));

        // Points are left out where they need other units than are held, or cost far more than the linear optimum's own.
        var open = free.Where(decision => !decision.IsThermal).Select(decision => (decision.Item, decision.Period)).ToHashSet();
        var room = Trace.Knob("ROOM", 1) * (model.Program.CostAt(columns) - linear.Cost);
        foreach (var (r, t) in problem.Sites)
        {
            var points = model.Sites[r][t].Points;
            var held = points.Where(point => columns[point.Column] > Same).ToList();
            foreach (var point in points.Where(point => columns[point.Column] <= 0))
            {
                var sameUnits = held.Any(other => other.Counts.AsSpan().SequenceEqual(point.Counts));
                var floor = sameUnits ? held.Max(other => reducedCost[other.Column]) : 0;
                if (!(sameUnits || open.Contains((r, t))) || reducedCost[point.Column] > floor + room) search.Fix(point.Column, 0);
            }
        }

        return search.Solve(cancellation);
    }

    private int Mouth(int reservoir) => problem.Topology.Reaches[reservoir].To is { } next ? Mouth(next) : reservoir;
}
