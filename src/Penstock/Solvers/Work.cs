namespace Penstock.Solvers;

/// <summary>
/// The solver's effort on this thread, counted from iterations and sizes and scaled to be about seconds on one core.
/// Budgets are set in work, not in time, so that a run repeats exactly on any machine and under any load.
/// </summary>
internal readonly struct Work
{
    // In whole nanoseconds, so that a difference does not depend on what the thread did before.
    [ThreadStatic]
    private static long total;

    private readonly long start;

    private Work(long start) => this.start = start;

    /// <summary>The work since <see cref="Start"/>.</summary>
    public double Done => (total - start) * 1e-9;

    public static Work Start() => new(total);

    /// <summary>The work of one simplex iteration on this many rows.</summary>
    public static double PerIteration(int rows) => 2e-5 + 4e-9 * rows;

    public static void Add(double work) => total += (long)(work * 1e9);
}
