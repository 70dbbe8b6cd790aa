using Penstock.Methods.Certified.Modelling;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>Finds an audited schedule, and then better ones near it.</summary>
/// <param name="problem">The case.</param>
/// <param name="options">The gap sets how finely a schedule is polished.</param>
/// <param name="post">Told of each better schedule.</param>
internal sealed class Searcher(Problem problem, SolveOptions options, Action<Incumbent> post)
{
    private const int SearchesARound = 4;
    private const int FirstNeighbourhood = 80;

    // A small case can afford to be polished until its prices are exact too.
    private readonly double tolerance = Math.Clamp(Math.Min(options.Gap / 200, 1e-12 * problem.Size * problem.Size), 1e-10, 2e-5);
    private readonly Random random = new(options.Seed);

    private Dispatch? reference;
    private Basis? basis;
    private int turn;

    public Incumbent? Best { get; private set; }

    /// <summary>From the last linear optimum of the commitment model.</summary>
    public Prices? Prices { get; private set; }

    /// <summary>Whether the last round searched all decisions at once, to the end, and found nothing.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>Solves the commitment model as a linear program, each time at the heads of the last, to learn roughly where the water goes.</summary>
    public void Settle(CancellationToken cancellation)
    {
        for (var pass = 0; pass < Trace.Knob("SETTLE", problem.Turbines.All(turbine => turbine.IsSetByPower) || problem.Size > 4000 ? 1 : 2); pass++)
        {
            using var linear = SolveLinear(reference, cancellation);
            if (linear is null) return;
            reference = linear.Model.Read(linear.Optimum.Columns);
            if (Trace.Knob("STOP", 0) == pass + 1) Environment.Exit(0);
        }
    }

    /// <summary>Works towards a first schedule, or a better one. More effort means wider searches.</summary>
    public void Advance(int effort, CancellationToken cancellation)
    {
        IsExhausted = false;
        using var linear = SolveLinear(Best?.Dispatch ?? reference, cancellation);
        if (linear is null)
        {
            // A straight line through one reference may miss every schedule. Begin again without it.
            (IsExhausted, reference) = (reference is null || Best is not null, null);
        }
        else if (Best is null)
        {
            var (model, solver, optimum) = linear;
            var columns = (effort == 0 ? new Dive(problem, model, solver, Trace.Knob("BUDGET", 0.1) * Math.Max(options.Gap, 1e-3) * model.System.GapScale(optimum)).From(optimum)?.Columns : null) ?? new MipSolver(model.Program)
            {
                MaxNodes = 20 << Math.Min(2 * effort, 12),
                Tolerance = Math.Max(options.Gap, 0.01) * model.System.GapScale(optimum),
                Seed = random.Next(),
            }.Solve(cancellation).Columns;

            if (Trace.Knob("STOP", 0) == 9) { Try(model.Read(columns!), cancellation); Environment.Exit(0); }

            // Where the polish fails, the heads at which it ended rule out the units that could not run.
            reference = (columns is null ? null : Try(model.Read(columns), cancellation)) ?? model.Read(optimum.Columns);
        }
        else
        {
            Improve(linear, Best, effort, cancellation);
        }
    }

    /// <summary>Polishes a commitment and keeps it if it is the best so far.</summary>
    /// <returns>Where the polish ended.</returns>
    public Dispatch? Try(Dispatch candidate, CancellationToken cancellation)
    {
        var (audited, last) = Polish.Run(problem, candidate, tolerance, Best?.Costs.Total ?? double.PositiveInfinity, cancellation);
        Trace.Line($"  polished {audited?.Costs.Total:f2}");
        if (audited is not null && !(Best?.Costs.Total <= audited.Costs.Total)) post(Best = audited);
        return last;
    }

    private void Improve(Linearised linear, Incumbent best, int effort, CancellationToken cancellation)
    {
        var (model, solver, optimum) = linear;
        LpOptimum? Holding(Func<Decision, double> value)
        {
            foreach (var decision in model.Decisions) solver.Limit(decision.Column, new(value(decision), value(decision)));
            return model.System.Solve(solver);
        }

        if (Holding(decision => decision.Present) is not { } present)
        {
            IsExhausted = true;
            return;
        }

        var (neighbourhood, current, worthwhile) = (new Neighbourhood(problem, model, optimum, random), present, Math.Min(tolerance, 0.1 * options.Gap) * best.Costs.GapScale);
        var size = FirstNeighbourhood << Math.Min(effort, 10);
        for (var search = 0; search < SearchesARound && !IsExhausted; search++)
        {
            var free = neighbourhood.Pick(current.Columns, size, turn++);
            var outcome = neighbourhood.Search(current.Columns, free, 30 << Math.Min(effort, 8), Math.Max(worthwhile, 0.01 * (current.Cost - optimum.Cost)), cancellation);
            Trace.Line($"  lns {(turn - 1) % 4} free={free.Count} from={current.Cost:f2} to={(outcome.Columns is null ? 0 : model.Program.CostAt(outcome.Columns)):f2} bound={outcome.Bound:f2} {outcome.Finished}");
            IsExhausted = free.Count == model.Decisions.Count && outcome.Finished;
            if (outcome.Columns is { } found && model.Program.CostAt(found) < current.Cost && Holding(decision => Math.Round(found[decision.Column])) is { } next && next.Cost < current.Cost) current = next;
        }

        if (current.Cost < best.Costs.Total - worthwhile || current != present) Try(model.Read(current.Columns), cancellation);
        IsExhausted &= Best == best;
    }

    private Linearised? SolveLinear(Dispatch? at, CancellationToken cancellation)
    {
        var model = new CommitmentModel(problem, at, cancellation);
        LpSolver? solver = new(model.Program, cancellation, basis);
        try
        {
            if (model.System.Solve(solver) is not { } optimum) return null;
            Trace.Line($"  commit lp={optimum.Cost:f2} it={solver.Iterations} cols={model.Program.Columns} rows={model.Program.Rows}");
            (basis, Prices) = (solver.Basis(), new(model.Program.CouplingDuals(optimum.Duals), model.System.Grid.Watched));
            var linear = new Linearised(model, solver, optimum);
            solver = null;
            return linear;
        }
        finally
        {
            solver?.Dispose();
        }
    }

    private sealed record Linearised(CommitmentModel Model, LpSolver Solver, LpOptimum Optimum) : IDisposable
    {
        public void Dispose() => Solver.Dispose();
    }
}
