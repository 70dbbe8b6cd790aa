using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>
/// Finds changes that give a case a schedule. The least easing of its limits is the first guess, and the default method
/// is the judge.
/// That easing sees each turbine at its best head, so where it falls short it is repeated with less faith in the
/// turbines, and enlarged.
/// </summary>
/// <param name="curves">The case's curves.</param>
/// <param name="stated">The case as the user gave it.</param>
/// <param name="conflicts">Their limits are eased before any other.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class RemedySearch(
    Curves curves,
    Case stated,
    List<InfeasibleSet> conflicts,
    CancellationToken cancellation
)
{
    private const double MostWork = 10;
    private const int Halvings = 8;

    private static readonly (double Margin, double Scale)[] Attempts =
    [
        (0, 1),
        (0, 1.01),
        (0.03, 1.002),
        (0.06, 1.05),
        (0.1, 1.3),
        (0.2, 3),
    ];

    private readonly ILookup<Limit, int> inConflict = conflicts
        .SelectMany(infeasibleSet => infeasibleSet.Limits)
        .ToLookup(limit => limit.Key, limit => limit.Period);

    // A large case is eased only where its conflicts were found.
    private readonly Region region =
        curves.Problem.IsLarge && conflicts is [var first, ..] ? first.Region : Region.Whole;
    private readonly WorkMeter.Span spent = curves.Meter.Start();

    private Case Case => curves.Problem.Case;

    private bool IsSpent => spent.Done > MostWork;

    // Only then can branching be afforded at every step.
    private bool IsSmall => curves.Problem.Size <= 400;

    /// <summary>
    /// Each is better than the one before. The first may be unchecked; a checked one has been given a schedule.
    /// </summary>
    public IEnumerable<(Dictionary<Limit, double> Amounts, bool IsChecked)> Steps()
    {
        if (curves.Problem.IsLarge && conflicts.Count == 0)
            yield break;
        var least = Least();
        if (least.Count > 0)
            yield return (Scaled(least, 1), false);
        if (curves.Problem.IsLarge)
            yield break;
        foreach (var (margin, scale) in Attempts.TakeWhile(_ => !IsSpent))
        {
            if (margin > 0 && curves.Problem.Turbines.Any(turbine => !turbine.IsSetByPower))
                least = Least(margin);
            if (least.Count == 0 || (margin == 0 && scale > 1 && !IsSmall) || !Works(Scaled(least, scale)))
                continue;
            yield return (Scaled(least, scale), true);
            if (margin > 0 && IsSmall)
                yield return (Scaled(least, Smallest(scale, share => Works(Scaled(least, share)))), true);
            yield break;
        }

        // One limit of a conflict on its own.
        foreach (
            var alike in conflicts
                .Take(1)
                .SelectMany(infeasibleSet => infeasibleSet.Limits)
                .Where(limit => limit.Kind.Firmness != Firmness.Physics)
                .GroupBy(limit => limit.Key)
                .OrderBy(alike => alike.Key.Kind.Firmness)
        )
        {
            if (IsSpent)
                yield break;
            var size =
                alike.Key.Kind.IsRule ? double.PositiveInfinity
                : alike.Max(limit => Math.Abs(limit.ValueIn(Case))) is var value && alike.Key.Kind.Side < 0 ? value
                : Math.Max(value, Typical(alike.Key.Kind));
            var whole = alike.ToDictionary(limit => limit, _ => size);
            if (!Works(Scaled(whole, 1)))
                continue;
            yield return (
                Scaled(whole, alike.Key.Kind.IsRule ? 1 : Smallest(1, share => Works(Scaled(whole, share)))),
                true
            );
            yield break;
        }
    }

    /// <summary>Rounded up to four digits, but not for the solver's noise.</summary>
    public static double RoundedUp(double amount)
    {
        if (!(amount > 0 && double.IsFinite(amount)))
            return amount;
        var step = Math.Pow(10, Math.Floor(Math.Log10(amount)) - 3);
        return double.Parse(
            Words.Number(Math.Ceiling(amount / step - 1e-4) * step, 6),
            System.Globalization.CultureInfo.InvariantCulture
        );
    }

    private double Typical(LimitKind kind) =>
        kind.Dimension switch
        {
            Dimension.Flow or Dimension.FlowPerHour => 1000
                * Case.Reservoirs.Select((_, r) => curves.Problem.Scaling.Flow(r)).Max(),
            Dimension.Volume => 1000 * Case.Reservoirs.Select((_, r) => curves.Problem.Scaling.Volume(r)).Max(),
            _ => curves.Problem.PeakMW + curves.Problem.Scaling.SystemMW,
        };

    private double Most(Limit limit) =>
        limit.Kind is { Side: < 0, IsGradual: true, Absent: not < 0 }
            ? Math.Max(0, limit.ValueIn(Case))
            : ElasticSolver.AnyButCurves(limit);

    private Dictionary<Limit, double> Scaled(Dictionary<Limit, double> amounts, double scale) =>
        amounts.ToDictionary(
            amount => amount.Key,
            amount =>
                amount.Key.Kind.IsGradual ? Math.Min(Most(amount.Key), RoundedUp(scale * amount.Value)) : amount.Value
        );

    private bool Works(Dictionary<Limit, double> amounts) =>
        Verdicts.HasSchedule(Limit.Eased(stated, amounts), IsSmall ? MostWork / 20 : 0, curves.Meter, cancellation)
        == true;

    private double Smallest(double enough, Func<double, bool> works)
    {
        for (var (step, low) = (0, 0.0); step < Halvings && !IsSpent; step++)
        {
            var middle = (low + enough) / 2;
            (low, enough) = works(middle) ? (low, middle) : (middle, enough);
        }

        return enough;
    }

    // What the case gives as one number stays one number.
    private bool IsByPeriod(Limit limit) =>
        limit.Kind.IsByPeriod && (limit.Kind.IsRule || !limit.Kind.Get(Case, limit.Item, limit.Group).IsConstant);

    // An amount at the end, or over a window, rather than a limit in each period.
    private bool IsTotal(Limit limit) =>
        limit.Kind.List == Constraints.Component.List
            ? Case.Constraints[limit.Item].Over != ConstraintWindow.Period
            : limit.Kind is { IsByPeriod: false, Dimension: Dimension.Volume or Dimension.Fuel or Dimension.Energy };

    // A number that holds in all periods is priced for all of them. Of periods that would do alike, those nearest to a
    // conflict are taken.
    private double Price(Limit limit)
    {
        var (kind, periods) = (limit.Kind, inConflict[limit.Key]);
        var price =
            (int)kind.Firmness * (periods.Any() ? 1 : 30) * (kind.IsGradual ? 1.0 : 100) * (kind.Side < 0 ? 1 : 2);
        return IsByPeriod(limit) ? price * (1 + 0.1 * periods.Select(t => Math.Abs(t - limit.Period)).Append(10).Min())
            : IsTotal(limit) ? price
            : price * Case.Periods;
    }

    private Dictionary<Limit, double> Least(double margin = 0)
    {
        curves.Margin = margin;
        var amounts = Least(Case, isInteger: false) ?? [];
        if (
            curves.Problem.IsLarge
            || (
                !IsSmall
                && amounts.Count > 0
                && amounts.Keys.All(limit => limit.Kind.IsGradual)
                && conflicts.All(infeasibleSet => infeasibleSet.Cause == ConflictCause.Limits)
            )
        )
            return Lifted(amounts);

        // Integer variables take longer, and seldom ask for more.
        if (
            HoldsWithIntegers(Limit.Eased(Case, Scaled(Lifted(amounts), 1)))
            && amounts.Keys.All(limit => limit.Kind.IsGradual)
        )
            return amounts;
        amounts = Lifted(Least(Case, isInteger: true) ?? amounts);
        foreach (var key in amounts.Keys.Where(limit => limit.Kind.Dimension == Dimension.Hours).ToList())
            amounts[key] = Verdicts.FewestHours(
                Limit.Eased(Case, Scaled(amounts, 1).Where(amount => amount.Key != key)),
                key,
                HoldsWithIntegers
            );
        return amounts;
    }

    // What cannot give way by degrees goes altogether.
    private Dictionary<Limit, double> Lifted(Dictionary<Limit, double> amounts) =>
        amounts.ToDictionary(
            amount => amount.Key,
            amount =>
                amount.Key.Kind.IsGradual ? amount.Value
                : amount.Key.Kind.IsRule ? double.PositiveInfinity
                : amount.Key.ValueIn(Case)
        );

    private Dictionary<Limit, double>? Least(Case @case, bool isInteger)
    {
        using var elastic = new ElasticSolver(
            curves,
            new(curves, new(curves.Problem, _ => true, IsByPeriod, @case) { Region = region }),
            Price,
            isInteger,
            cancellation
        );
        return elastic
            .Ease(Most)
            ?.Amounts.SelectMany(
                amount =>
                    amount.Key.Kind.IsByPeriod && !IsByPeriod(amount.Key)
                        ? curves.Problem.EachPeriod(t => amount.Key with { Period = t })
                        : [amount.Key],
                (amount, limit) => (limit, amount.Value)
            )
            .ToDictionary();
    }

    private bool HoldsWithIntegers(Case eased)
    {
        using var elastic = new ElasticSolver(
            curves,
            new(curves, new(curves.Problem, _ => true, changed: eased)),
            _ => 0,
            isInteger: true,
            cancellation
        );
        return !elastic.Refutes(elastic.Rows.Slacks.Keys.ToHashSet());
    }
}
