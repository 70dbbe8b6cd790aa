using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// Finds limits that cannot all hold. The duals of the least easing name the suspects and their periods, and a deletion
/// filter (Chinneck and Dravnieks) leaves those that are each needed. It asks a linear program first, then one in whole
/// numbers, and last the default method itself.
/// </summary>
internal sealed class ConflictSearch(Curves curves, CancellationToken cancellation)
{
    private const int MostConflicts = 4;
    private const int FewKeys = 16;

    // More could not all be tried within the work allowed.
    private const int ManyKeys = 500;
    private const double MostWork = 6;

    // The keys of earlier conflicts.
    private readonly HashSet<Limit> waived = [];

    // Since the suspects of the present conflict were found.
    private WorkMeter.Span spent = curves.Meter.Start();

    private Case Case => curves.Problem.Case;

    private bool IsSpent => spent.Done > MostWork;

    /// <summary>No two share a key, but for curves.</summary>
    public IEnumerable<InfeasibleSet> All(Case stated)
    {
        var found = 0;
        var total = curves.Meter.Start();
        var isLarge = curves.Problem.IsLarge;
        foreach (var region in (isLarge ? Region.Likely(curves.Problem) : [Region.Rivers]).Append(Region.Whole))
        {
            if (isLarge && found > 0)
                break;
            for (
                ;
                found < MostConflicts && !(found > 0 && total.Done > MostWork) && Linear(region) is { } infeasibleSet;
                found++
            )
                yield return infeasibleSet;
        }

        if (found == 0 && (WithIntegers() ?? OnTheCurves(stated)) is { } last)
            yield return last;
    }

    // What goes first is what a planner would look at last, so that of two conflicts the plainer is left.
    private static List<Limit> InDeletionOrder(IEnumerable<Limit> limits) =>
        [
            .. limits
                .Select(limit => limit.Key)
                .Distinct()
                .OrderBy(key =>
                    key.Kind switch
                    {
                        { Firmness: Firmness.Physics } => 0,
                        { Dimension: Dimension.Hours or Dimension.PowerPerHour or Dimension.FlowPerHour } => 1,
                        _ => key.Kind == Kinds.MinVolume ? 2 : 3,
                    }
                )
                .ThenByDescending(key => key.Kind.Firmness)
                .ThenBy(key => key.Kind.IsRule),
        ];

    private ElasticSolver SolverFor(
        Func<Limit, bool> includes,
        Region region,
        bool isInteger = false,
        Case? changed = null
    ) =>
        new(
            curves,
            new(curves, new(curves.Problem, includes, changed: changed) { Region = region }),
            limit => (int)limit.Kind.Firmness * (limit.Kind.IsGradual ? 1 : 100),
            isInteger,
            cancellation
        );

    // The limits that the least easing leans on, and those of them that it eases; null if all can hold.
    private (HashSet<Limit> Support, Easing Easing, ElasticLimits Rows)? Suspects(
        Func<Limit, bool> includes,
        Region region
    )
    {
        using var elastic = SolverFor(includes, region);
        return elastic.Ease(ElasticSolver.AnyButCurves) is { Amounts.Count: > 0, Duals: { } duals } easing
            ? (elastic.Rows.Support(duals), easing, elastic.Rows)
            : null;
    }

    private InfeasibleSet? Linear(Region region)
    {
        if (
            (!region.IsPowered && Case.Reservoirs.IsEmpty)
            || Suspects(limit => !waived.Contains(limit.Key), region) is not var (suspects, easing, rows)
        )
            return null;

        // A reservoir that fails on its own also starves those below it, and their conflict is the longer story.
        var reservoirs = easing.Amounts.Keys.Concat(suspects).Select(rows.ReservoirOf).ToHashSet();
        foreach (
            var r in region.IsPowered || reservoirs.Count == 1
                ? []
                : curves.Problem.IndexedCase.UpstreamFirst.Where(reservoirs.Contains).Take(FewKeys)
        )
        {
            if (
                Suspects(limit => !waived.Contains(limit.Key), region with { Has = (_, reservoir) => reservoir == r })
                is not { } own
            )
                continue;
            suspects = own.Support;
            break;
        }

        spent = curves.Meter.Start();
        var keys = suspects.Select(limit => limit.Key).ToHashSet();
        Func<Limit, bool> isSuspect = keys.Count <= FewKeys ? limit => keys.Contains(limit.Key) : suspects.Contains;
        bool isIrreducible;
        using (var elastic = SolverFor(isSuspect, region))
        {
            if (!elastic.Refutes(keys))
                return null;

            // The duals name few that are not needed, so halving would save nothing.
            isIrreducible =
                keys.Count <= ManyKeys
                && InDeletionOrder(keys).All(key => Filter(keys, [key], elastic.Refutes))
                && !elastic.HasDoubts;
        }

        if (Suspects(limit => isSuspect(limit) && keys.Contains(limit.Key), region) is not var (limits, _, _))
            return null;
        waived.UnionWith(keys.Where(key => key.Kind.Firmness != Firmness.Physics));
        return Measured(
            limits,
            region,
            isInteger: keys.Count <= FewKeys && !curves.Problem.IsLarge,
            ConflictCause.Limits,
            isIrreducible
        );
    }

    private InfeasibleSet? WithIntegers()
    {
        if (curves.Problem.IsLarge)
            return null;
        using var elastic = SolverFor(_ => true, Region.Whole, isInteger: true);
        var keys = elastic.Rows.Slacks.Keys.ToHashSet();
        if (!elastic.Refutes(keys))
            return null;
        Filter(keys, InDeletionOrder(keys), elastic.Refutes);

        var limits = elastic.Rows.Limits.Where(limit => keys.Contains(limit.Key)).ToHashSet();
        var periods = limits.Select(limit => limit.Period).ToHashSet();
        Filter(periods, [.. periods.OrderDescending()], kept =>
            Refutes(limit => limits.Contains(limit) && kept.Contains(limit.Period))
        );
        limits.RemoveWhere(limit => !periods.Contains(limit.Period));
        if (limits.Count <= 4 * FewKeys)
            Filter(limits, [.. limits.OrderByDescending(limit => limit.Period)], kept => Refutes(kept.Contains));
        return Measured(limits, Region.Whole, isInteger: true, ConflictCause.WholeUnits, isIrreducible: true);
    }

    // Only the case as a whole is known to have no schedule, so limits are taken out of it for as long as that can
    // still be proven.
    private InfeasibleSet? OnTheCurves(Case stated)
    {
        if (curves.Problem.IsLarge)
            return null;
        spent = curves.Meter.Start();
        using var elastic = SolverFor(limit => limit.Kind.Firmness != Firmness.Physics, Region.Whole);
        var limits = elastic.Rows.Limits.ToHashSet();

        // Demand can be waived only at all buses at once.
        static Limit Lot(Limit limit) => Kinds.IsDemand(limit.Kind) ? new(limit.Kind, 0, 0) : limit.Key;
        var (lots, hasDoubts) = (limits.Select(Lot).ToHashSet(), false);
        var (before, isIrreducible) = (lots.Count, Filter(lots, InDeletionOrder(lots), kept =>
            {
                var verdict = Verdicts.HasSchedule(
                    Verdicts.Without(stated, limits.Where(limit => !kept.Contains(Lot(limit)))),
                    MostWork / 10,
                    curves.Meter,
                    cancellation
                );
                hasDoubts |= verdict is null;
                return verdict == false;
            }));
        limits.RemoveWhere(limit => !lots.Contains(Lot(limit)));
        return limits.Count == 0 || (lots.Count == before && before > FewKeys)
            ? null
            : new(limits, [], Region.Whole, ConflictCause.Curves, isIrreducible && !hasDoubts);
    }

    private bool Refutes(Func<Limit, bool> includes, Case? changed = null)
    {
        using var elastic = SolverFor(includes, Region.Whole, isInteger: true, changed);
        return elastic.Refutes(elastic.Rows.Slacks.Keys.ToHashSet());
    }

    // How far each limit would have to give way on its own. Integer variables may show that some are not needed after
    // all.
    private InfeasibleSet Measured(
        HashSet<Limit> limits,
        Region region,
        bool isInteger,
        ConflictCause cause,
        bool isIrreducible
    )
    {
        var keys = limits.Select(limit => limit.Key).ToHashSet();
        var amounts = new Dictionary<Limit, double>();
        using var elastic = SolverFor(limits.Contains, region, isInteger);
        if (isInteger)
            isIrreducible = Filter(keys, InDeletionOrder(keys), elastic.Refutes) && !elastic.HasDoubts;
        HashSet<Limit> needed = [.. limits.Where(limit => keys.Contains(limit.Key))];

        // Where a whole fleet falls short, no one would enlarge a single unit by all that is missing.
        foreach (
            var key in keys.Where(key =>
                    !key.Kind.IsRule
                    && (
                        keys.Count <= FewKeys
                        || key.Kind.Firmness < Firmness.Rating
                        || key.Kind == Kinds.LineForward
                        || key.Kind == Kinds.LineReverse
                    )
                )
                .OrderBy(key => key.Kind.Firmness)
                .TakeWhile(_ => spent.Done < 1.5 * MostWork)
        )
        {
            if (!key.Kind.IsGradual)
                amounts[key] = Verdicts.FewestHours(Case, key, shorter => !Refutes(needed.Contains, shorter));
            else if (
                elastic
                    .Ease(limit => limit == key || !keys.Contains(limit) ? double.PositiveInfinity : 0)
                    ?.Amounts.TryGetValue(key, out var amount) == true
            )
                amounts[key] = amount;
        }

        return new(needed, amounts, region, cause, isIrreducible);
    }

    // Takes out of a set whatever it is refuted without, in halves before single ones. Says whether there was time to
    // try all.
    private bool Filter<T>(HashSet<T> set, List<T> order, Func<HashSet<T>, bool> refutes)
    {
        if (order.Count == 0)
            return true;
        if (IsSpent)
            return false;
        set.ExceptWith(order);
        if (refutes(set))
            return true;
        set.UnionWith(order);
        return order.Count == 1
            || (Filter(set, order[..(order.Count / 2)], refutes) & Filter(set, order[(order.Count / 2)..], refutes));
    }
}

/// <param name="Limits">They cannot all hold.</param>
/// <param name="Amounts">
/// By key: how far it would have to give way, in all its periods here, for the others to hold.
/// </param>
/// <param name="Region">Where it was found.</param>
/// <param name="Cause">What the proof needed.</param>
/// <param name="IsIrreducible">Whether each key was shown to be needed.</param>
internal sealed record InfeasibleSet(
    HashSet<Limit> Limits,
    Dictionary<Limit, double> Amounts,
    Region Region,
    ConflictCause Cause,
    bool IsIrreducible
);
