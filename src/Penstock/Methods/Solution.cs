using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods.Explaining;
using Penstock.Methods.Lagrangian;
using Penstock.Schedules;

namespace Penstock.Methods;

/// <summary>The outcome of a run.</summary>
public sealed record Solution
{
    /// <summary>What was found.</summary>
    public required SolveStatus Status { get; init; }

    /// <summary>Why the run ended.</summary>
    public required StopReason Stop { get; init; }

    /// <summary>The name of the method, as on the command line.</summary>
    public required string Method { get; init; }

    /// <summary>The best schedule, which has passed the audit; null if there is none.</summary>
    public Schedule? Schedule { get; init; }

    /// <summary>The schedule's costs as the audit found them; null without a schedule.</summary>
    public Costs? Costs { get; init; }

    /// <summary>
    /// A proven lower bound on the total cost of every schedule of the true model; null if none was proven.
    /// </summary>
    public double? Bound { get; init; }

    /// <summary>
    /// How far the schedule can at most be from the cheapest, as a fraction; see <see cref="Costs.GapTo"/>.
    /// </summary>
    public double? Gap => Bound is { } bound ? Costs?.GapTo(bound) : null;

    /// <summary>The steps taken; null for a method that does not count them.</summary>
    public int? Iterations { get; init; }

    /// <summary>The Lagrangian method's multipliers and convergence; null for any other method.</summary>
    public DualReport? Dual { get; init; }

    /// <summary>Why there is no schedule and what would give one, as far as the method can tell.</summary>
    public ImmutableArray<InputProblem> Reasons { get; init; } = [];

    /// <summary>The audit's <see cref="AuditReport.Warnings"/> on the schedule.</summary>
    public ImmutableArray<InputProblem> Warnings { get; init; } = [];

    /// <summary>
    /// For an infeasible case: the limits in conflict and a remedy, as far as the time allowed. Otherwise null.
    /// </summary>
    public Infeasibility? Infeasibility { get; init; }

    /// <summary>How long the run took.</summary>
    public TimeSpan Elapsed { get; init; }
}

/// <summary>What a run found.</summary>
public enum SolveStatus
{
    /// <summary>A schedule, proven to be within the gap asked for.</summary>
    Optimal,

    /// <summary>A schedule, not proven to be within that gap.</summary>
    Feasible,

    /// <summary>A proof that no schedule exists.</summary>
    Infeasible,

    /// <summary>Neither a schedule nor a proof that none exists.</summary>
    NoSchedule,
}

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>It reached the gap, or proved the case infeasible.</summary>
    Finished,

    /// <summary>The method could improve neither the schedule nor the bound.</summary>
    Stalled,

    /// <summary>The time ran out.</summary>
    TimeLimit,

    /// <summary>The caller cancelled it.</summary>
    Cancelled,
}

/// <summary>The state of a run under way.</summary>
/// <param name="Elapsed">The time since its start.</param>
/// <param name="Stage">What it is doing, in a few words.</param>
/// <param name="BestCost">The total cost of the best audited schedule so far.</param>
/// <param name="Bound">The best proven bound so far.</param>
/// <param name="Gap">The gap between the two.</param>
public sealed record SolveProgress(TimeSpan Elapsed, string Stage, double? BestCost, double? Bound, double? Gap);
