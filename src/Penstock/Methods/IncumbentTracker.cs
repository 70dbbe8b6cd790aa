using System.Collections.Immutable;
using System.Diagnostics;
using Penstock.Cases;
using Penstock.Methods.Explaining;
using Penstock.Schedules;

namespace Penstock.Methods;

/// <summary>
/// The best audited schedule and the best bound so far. A method posts here as it works, so that a run can be cut short
/// at any moment.
/// </summary>
internal sealed class IncumbentTracker(IProgress<SolveProgress>? progress)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private BestKnown bestKnown = new();
    private string stage = "";
    private bool closed;

    public TimeSpan Elapsed => clock.Elapsed;

    public void Enter(string name) => Update(() => stage = name);

    public void Post(Schedule schedule, Costs costs, Func<CancellationToken, Schedule>? pricing = null) =>
        Update(() =>
        {
            if (bestKnown.Costs is null || costs.Total < bestKnown.Costs.Total)
                bestKnown = bestKnown with { Schedule = schedule, Costs = costs, Pricing = pricing };
        });

    public void Post(double bound) =>
        Update(() => bestKnown = bestKnown with { Bound = Math.Max(bestKnown.Bound, bound) });

    /// <summary>Takes a method's last word, or what has been added to it since.</summary>
    public void Post(BestKnown final) => Update(() => bestKnown = final);

    /// <summary>The state now. Nothing is reported after this.</summary>
    public BestKnown Close()
    {
        lock (gate)
        {
            closed = true;
            return bestKnown;
        }
    }

    private void Update(Action change)
    {
        lock (gate)
        {
            var before = (bestKnown, stage);
            change();
            if (closed || before == (bestKnown, stage))
                return;
            progress?.Report(new(Elapsed, stage, bestKnown.Costs?.Total, bestKnown.ProvenBound, bestKnown.Gap));
        }
    }
}

/// <summary>What a method has to show.</summary>
internal sealed record BestKnown
{
    public Schedule? Schedule { get; init; }

    public Costs? Costs { get; init; }

    /// <summary>Gives the schedule its one-sided prices. That takes time, so it is left until the run ends.</summary>
    public Func<CancellationToken, Schedule>? Pricing { get; init; }

    /// <summary>The steps taken, for a method that counts them.</summary>
    public int? Iterations { get; init; }

    /// <summary>Why there is no schedule, as far as the method can tell.</summary>
    public ImmutableArray<InputProblem> Reasons { get; init; } = [];

    public Infeasibility? Infeasibility { get; init; }

    /// <summary>Minus infinity if there is none; plus infinity if no schedule exists.</summary>
    public double Bound { get; init; } = double.NegativeInfinity;

    // A schedule may use the audit's tolerance to come in a hair under the bound for exact ones. Any more would
    // disprove the bound.
    public double? ProvenBound =>
        !double.IsFinite(Bound) || Bound - Costs?.Total > 1e-6 * Costs?.Turnover
            ? null
            : Math.Min(Bound, Costs?.Total ?? Bound);

    public double? Gap => ProvenBound is { } bound ? Costs?.GapTo(bound) : null;
}
