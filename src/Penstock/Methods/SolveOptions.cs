using Penstock.Methods.Lagrangian;
using Penstock.Methods.Search;
using Penstock.Schedules;

namespace Penstock.Methods;

/// <summary>Which method to use, when to stop, and with what resources to work.</summary>
public sealed record SolveOptions
{
    /// <summary>The method. One that cannot honour a feature of the case refuses it.</summary>
    public SolveMethod Method
    {
        get;
        init =>
            field = Enum.IsDefined(value)
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Method), value, "There is no such method.");
    }

    /// <summary>For <see cref="SolveMethod.Lagrangian"/>: how it splits the hydro plants.</summary>
    public Strategy Strategy
    {
        get;
        init =>
            field = Enum.IsDefined(value)
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Strategy), value, "There is no such strategy.");
    } = Strategy.D3;

    /// <summary>
    /// For <see cref="SolveMethod.RandomSearch"/> and <see cref="SolveMethod.Genetic"/>: their settings.
    /// </summary>
    public SearchOptions Search
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Search));
    } = new();

    /// <summary>Stop once the proven gap is at most this fraction.</summary>
    public double Gap
    {
        get;
        init =>
            field =
                value >= 0
                    ? value
                    : throw new ArgumentOutOfRangeException(nameof(Gap), value, "The gap must be zero or more.");
    } = 0.005;

    /// <summary>
    /// Stop after this long with the best schedule so far. Without it, a run ends at the gap, or when it stops
    /// improving.
    /// </summary>
    public TimeSpan? TimeLimit
    {
        get;
        init =>
            field =
                value < TimeSpan.Zero
                    ? throw new ArgumentOutOfRangeException(
                        nameof(TimeLimit),
                        value,
                        "The time limit must be zero or more."
                    )
                    : value;
    }

    /// <summary>The most threads to use. The result does not depend on it.</summary>
    public int Threads
    {
        get;
        init =>
            field =
                value >= 1
                    ? value
                    : throw new ArgumentOutOfRangeException(nameof(Threads), value, "At least one thread is needed.");
    } = Environment.ProcessorCount;

    /// <summary>
    /// For the default method: a schedule of this case, feasible or not, whose commitment is tried first.
    /// </summary>
    public Schedule? WarmStart { get; init; }

    /// <summary>
    /// Whether a run without a schedule goes on to look for the limits in conflict. That takes about as long as a few
    /// solves.
    /// </summary>
    public bool ExplainsInfeasibility { get; init; } = true;

    /// <summary>The seed of every random choice.</summary>
    public int Seed { get; init; }

    /// <summary>Whether a case of any size is solved as a large one is, so that a small one can test that.</summary>
    internal bool ForcesBarrier { get; init; }
}
