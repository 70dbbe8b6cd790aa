using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Relaxing;
using Penstock.Methods.Certified.Searching;
using Penstock.Solvers;

namespace Penstock.Methods.Certified;

/// <summary>The default method, asked only whether a case has a schedule at all.</summary>
internal static class Existence
{
    /// <summary>
    /// True for an audited schedule, false for a proof that there is none, and null if a first try and this much more
    /// work give neither.
    /// </summary>
    public static bool? HasSchedule(
        IndexedCase indexedCase,
        double work,
        WorkMeter meter,
        CancellationToken cancellation
    )
    {
        var problem = new Problem(indexedCase);
        var options = new SolveOptions { Gap = 0.05 };
        if (problem.IsDry)
            return problem.IsProvable ? false : null;
        var searcher = new Searcher(problem, options, seed: 0, _ => { }) { Meter = meter };
        var prover = new Prover(problem, options, _ => { }) { Meter = meter };
        searcher.Settle(cancellation);
        searcher.Dive(cancellation);
        if (searcher.Best is null && work > 0)
            prover.SolveLinear(null, cancellation);
        var spent = meter.Start();
        while (!IsKnown() && spent.Done < work && !(searcher.IsExhausted && prover.IsExhausted))
        {
            searcher.Search(work / 4, IsKnown, cancellation);
            if (IsKnown())
                break;
            foreach (
                var candidate in prover.Raise(null, searcher.Prices, work / 16, cancellation).TakeWhile(_ => !IsKnown())
            )
                searcher.Try(candidate, cancellation);
        }

        return IsKnown() ? searcher.Best is not null : null;

        bool IsKnown() => searcher.Best is not null || double.IsPositiveInfinity(prover.Bound);
    }
}
