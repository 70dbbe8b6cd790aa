using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>The linear constraints that a case states.</summary>
/// <remarks>
/// <code>
/// by period      value(t) = Σ factor(t)·result(t)
/// over a window  value    = Σ over its periods Δ(t)·Σ factor(t)·result(t),  ÷ Σ Δ(t) for a mean;  starts have no Δ
/// min ≤ value ≤ max,      −ramp_down·Δ(t) ≤ value(t) − value(t−1) ≤ ramp_up·Δ(t)
/// </code>
/// </remarks>
internal sealed class ConstraintRows
{
    private readonly Formulation model;
    private readonly int index;
    private readonly LinearConstraint constraint;
    private readonly (ItemResult Output, Series Factor)[] terms;

    // A constraint on one item stays with that item where items are solved apart, which gives the stronger bound.
    private readonly bool couples;

    private ConstraintRows(Formulation model, int index)
    {
        this.model = model;
        this.index = index;
        constraint = model.Case.Constraints[index];
        terms =
        [
            .. constraint.Terms.Select(term => (model.Problem.IndexedCase.Terms.Matches(term).Single(), term.Factor)),
        ];
        couples =
            terms.DistinctBy(term => (term.Output.Component, term.Output.Item)).Count() > 1
            || terms.Any(term => term.Output.Component == Components.Lines);
    }

    private bool IsByPeriod => constraint.Over == ConstraintWindow.Period;

    public static void Add(Formulation model)
    {
        for (var c = 0; c < model.Case.Constraints.Length; c++)
            new ConstraintRows(model, c).AddRows();
    }

    private void AddRows()
    {
        var before = (Linear?)constraint.InitialValue;
        foreach (var (first, last) in constraint.Windows(model.Case))
        {
            var (value, unit, perHydroMWh) = Value(first, last);
            var bounds = new Interval(constraint.Min[last], constraint.Max[last]);
            var form = new RowForm
            {
                Unit = unit,
                Couples = couples,
                NeedsRow = true,
            };
            model.Program.Label("constraint", constraint.Name, last);
            var asked = double.IsFinite(bounds.Low) && bounds.Low != 0 ? bounds.Low : bounds.High;
            var miss = perHydroMWh > 0 ? model.Leeway(asked, 1 / perHydroMWh, unit) : 0;
            var (lower, upper) = model.Between(
                Constraints.Min,
                Constraints.Max,
                index,
                last,
                value + miss,
                bounds,
                form
            );
            var price = new ItemResult(Constraints.Component, index, Constraints.ShadowPrice);
            model.ShadowPrices.Add(new(price, last, lower, upper, IsByPeriod ? model.Hours(last) : 1));
            if (IsByPeriod && before is { } previous)
                AddRamps(last, value - previous, form);
            before = value;
        }
    }

    private void AddRamps(int t, Linear rise, RowForm form)
    {
        var bounds = model.Hours(t) * new Interval(-constraint.RampDownPerH[t], constraint.RampUpPerH[t]);
        model.Between(
            Constraints.RampDown,
            Constraints.RampUp,
            index,
            t,
            rise,
            bounds,
            form with
            {
                Effect = model.Hours(t),
            }
        );
    }

    // With the solver's unit of the value, and the most that a MWh of a hydro plant adds to it.
    private (Linear Value, double Unit, double PerHydroMWh) Value(int first, int last)
    {
        var periods = Enumerable.Range(first, last - first + 1).ToArray();
        var isCarried = first == 0 && !IsByPeriod;
        var hours = periods.Sum(model.Hours) + (isCarried ? constraint.HoursBefore : 0);
        var share = constraint.Mean && !IsByPeriod ? 1 / hours : 1;
        var sum = new LinearSum();
        sum.Add(isCarried ? constraint.SumBefore : 0, share);
        var unit = 0.0;
        var countUnit = double.PositiveInfinity;
        var perHydroMWh = 0.0;
        foreach (var (output, factor) in terms)
        {
            foreach (var t in periods)
            {
                var weight = share * factor[t] * (IsByPeriod || output.Column == Column.Starts ? 1 : model.Hours(t));
                var result = model.Read(output, t);
                sum.Add(result, weight);

                // A large factor on a count or a constant must not coarsen the row for the other terms.
                if (!output.Column.IsCount && !result.IsConstant)
                    unit = Math.Max(unit, Math.Abs(weight) * model.UnitOf(output));
                else if (weight != 0)
                    countUnit = Math.Min(countUnit, Math.Abs(weight));
                if (output.Component == Components.HydroPlants && output.Column == Column.PowerMW)
                    perHydroMWh = Math.Max(perHydroMWh, Math.Abs(weight) / model.Hours(t));
            }
        }

        if (unit == 0)
            unit = double.IsFinite(countUnit) ? countUnit : 1;
        return (sum.Total, unit, perHydroMWh);
    }
}
