namespace Penstock.Solvers;

/// <summary>
/// The effort of the solvers that are given this meter, counted from iterations and sizes and scaled to be about
/// seconds on
/// one core. Budgets are set in work, not in time, so that a run repeats exactly on any machine and under any load.
/// </summary>
/// <remarks>One thread uses a meter at a time.</remarks>
internal sealed class WorkMeter
{
    // In whole nanoseconds, so that a difference does not depend on what was done before.
    private long total;

    /// <summary>The work of one simplex iteration on this many rows.</summary>
    public static double PerIteration(int rows) => 2e-5 + 4e-9 * rows;

    public void Add(double work) => total += (long)(work * 1e9);

    public Span Start() => new(this, total);

    /// <summary>The work since some moment.</summary>
    public readonly struct Span(WorkMeter meter, long start)
    {
        public double Done => (meter.total - start) * 1e-9;
    }
}
