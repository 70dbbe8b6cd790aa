using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Explaining;

/// <summary>Explains a case that is proven to have no schedule.</summary>
internal static class Diagnosis
{
    /// <summary>Each explanation is fuller than the last, so that a run can be cut short at any moment.</summary>
    public static IEnumerable<Infeasibility> Steps(Case stated, CancellationToken cancellation)
    {
        var curves = new Curves(new Problem(new(stated)));
        var infeasibleSets = new List<InfeasibleSet>();
        var known = new Infeasibility();
        var @case = curves.Problem.Case;
        foreach (var infeasibleSet in new ConflictSearch(curves, cancellation).All(stated))
        {
            infeasibleSets.Add(infeasibleSet);
            var limits = Changes(
                @case,
                infeasibleSet.Limits,
                limit =>
                    infeasibleSet.Amounts.TryGetValue(limit.Key, out var amount)
                        ? RemedySearch.RoundedUp(amount)
                        : null,
                _ => true
            );
            yield return known = known with
            {
                Conflicts = known.Conflicts.Add(new(limits, infeasibleSet.Cause, infeasibleSet.IsIrreducible)),
            };
        }

        foreach (var (amounts, isChecked) in new RemedySearch(curves, stated, infeasibleSets, cancellation).Steps())
            yield return known with
            {
                Remedy = Changes(@case, amounts.Keys, limit => amounts[limit], kind => kind.IsByPeriod),
                Remedied = isChecked ? Limit.Eased(stated, amounts) : null,
            };
    }

    private static ImmutableArray<LimitChange> Changes(
        Case @case,
        IEnumerable<Limit> limits,
        Func<Limit, double?> amount,
        Func<LimitKind, bool> hasPeriods
    ) =>
        [
            .. from limit in limits
            orderby limit.Period
            group limit by limit.Key into alike
            let kind = alike.Key.Kind
            let place = alike.Key.PlaceIn(@case).Problem("")
            orderby kind.Firmness, place.Component, alike.Key.Item, place.Field
            select new LimitChange
            {
                Component = place.Component,
                Item = place.Item,
                Field = place.Field!,
                Periods = hasPeriods(kind) ? [.. alike.Select(limit => limit.Period)] : [],
                Action =
                    kind.Firmness == Firmness.Physics ? LimitAction.None
                    : kind.IsRule ? LimitAction.Remove
                    : kind.Side < 0 ? LimitAction.Lower
                    : LimitAction.Raise,
                Amounts = kind.IsRule ? [] : OneIfAlike(alike.Select(amount).OfType<double>()),
                Values = kind.IsRule ? [] : OneIfAlike(alike.Select(limit => limit.ValueIn(@case))),
                Unit = kind.UnitIn(@case),
            },
        ];

    private static ImmutableArray<double> OneIfAlike(IEnumerable<double> values) =>
        values.Distinct().Count() == 1 ? [values.First()] : [.. values];
}
