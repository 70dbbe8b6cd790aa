using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>Asks the default method about a case with some limits changed.</summary>
internal static class Verdicts
{
    /// <summary>
    /// True for an audited schedule, false for a proof that there is none, and null if this much work gives neither.
    /// </summary>
    public static bool? HasSchedule(Case @case, double work, WorkMeter meter, CancellationToken cancellation) =>
        CaseValidator.Validate(@case).IsValid ? Existence.HasSchedule(new(@case), work, meter, cancellation) : null;

    public static Case Without(Case @case, IEnumerable<Limit> limits)
    {
        var byKind = limits.ToLookup(limit => Kinds.IsDemand(limit.Kind) ? limit.Kind : null);
        return Limit.Eased(
            @case,
            byKind[null].Select(limit => KeyValuePair.Create(limit, double.PositiveInfinity))
        ) with
        {
            ShortageCost = byKind.Contains(Kinds.DemandServed) ? @case.ShortageCost ?? 1000 : @case.ShortageCost,
            ServiceLevel = byKind.Contains(Kinds.DemandNotExceeded) ? 0.5 : @case.ServiceLevel,
        };
    }

    /// <summary>
    /// The least by which a minimum time must be cut. Only cuts to the start of a period can matter, counted from a
    /// switch or from the initial one.
    /// </summary>
    public static double FewestHours(Case @case, Limit key, Func<Case, bool> isEnough)
    {
        var hours = key.ValueIn(@case);
        var earlierH = @case.ThermalUnits[key.Item].Initial?.Hours ?? 0;
        var edgeH = 0.0;
        double[] edges = [0, .. Enumerable.Range(0, @case.Periods).Select(t => edgeH += @case.StepH[t])];
        double[] cuts =
        [
            .. edges
                .Concat(edges.Select(edge => edge + earlierH))
                .Select(spell => Math.Round(hours - spell, 9))
                .Where(cut => cut > 0)
                .Distinct()
                .Order(),
        ];
        var (low, high) = (0, cuts.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = isEnough(Limit.Eased(@case, [KeyValuePair.Create(key, cuts[middle])]))
                ? (low, middle)
                : (middle + 1, high);
        }

        return cuts[high];
    }
}
