using Penstock.Cases;

namespace Penstock.Schedules.Auditing;

/// <summary>
/// The values, limits and ramps of linear constraints. A value's tolerance is that of its terms, weighted as they are.
/// </summary>
internal static class ConstraintRules
{
    // What a sum of exact terms can be off by, as a share of each.
    private const double Rounding = 1e-12;

    private static readonly Rule Limit = new("constraint", Measure.Number, "the value");
    private static readonly Rule RampUp = new("constraint_ramp_up", Measure.Number, "the rise in the value");
    private static readonly Rule RampDown = new("constraint_ramp_down", Measure.Number, "the fall in the value");

    public static void Check(Ledger ledger, Schedule schedule)
    {
        if (ledger.Case.Constraints.IsEmpty)
            return;
        var results = new LinearResults(ledger.Case, schedule);
        foreach (var (c, constraint) in ledger.Case.Constraints.Index())
        {
            var (values, tolerances) = Terms(ledger.IndexedCase, constraint, results);
            if (constraint.Over == ConstraintWindow.Period)
                CheckRamps(ledger, c, values, tolerances);
            ledger.Derived[new(Constraints.Component, c, Constraints.Value)] = CheckWindows(
                ledger,
                c,
                values,
                tolerances
            );
        }
    }

    // Σ factor(t)·quantity(t)·w(t) by period. Over a window w = Δ(t), but for starts, which are counted.
    private static (double[] Values, double[] Tolerances) Terms(
        IndexedCase indexedCase,
        LinearConstraint constraint,
        LinearResults results
    )
    {
        var values = new double[indexedCase.Periods];
        var tolerances = new double[indexedCase.Periods];
        var leastFactor = constraint.LeastFactor;
        foreach (var term in constraint.Terms)
        {
            var output = indexedCase.Terms.Matches(term).Single();
            var quantity = results.Of(output);
            var isByHour = constraint.Over != ConstraintWindow.Period && output.Column != Column.Starts;
            // Counts and the case's own numbers are exact, so a large factor on one must not widen the tolerance.
            var isExact = output.Column.IsCount || LinearResults.Given(indexedCase.Case, output) is not null;
            for (var t = 0; t < values.Length; t++)
            {
                var hours = isByHour ? indexedCase.StepsH[t] : 1;
                var weight = term.Factor[t] * hours;
                values[t] += weight * quantity[t];
                tolerances[t] += isExact
                    ? Ledger.RelativeTolerance * leastFactor * hours + Rounding * Math.Abs(weight * quantity[t])
                    : Math.Abs(weight) * Ledger.ToleranceOf(output.Column, quantity[t]);
            }
        }

        return (values, tolerances);
    }

    /// <returns>Each window's value in its last period, and NaN in the others.</returns>
    private static double[] CheckWindows(Ledger ledger, int c, double[] terms, double[] tolerances)
    {
        var constraint = ledger.Case.Constraints[c];
        var values = new double[terms.Length];
        Array.Fill(values, double.NaN);
        foreach (var (first, last) in constraint.Windows(ledger.Case))
        {
            var sum = first == 0 ? constraint.SumBefore : 0;
            var hours = first == 0 ? constraint.HoursBefore : 0;
            var tolerance = Ledger.RelativeTolerance * Math.Abs(sum);
            for (var t = first; t <= last; t++)
            {
                sum += terms[t];
                tolerance += tolerances[t];
                hours += ledger.IndexedCase.StepsH[t];
            }

            var value = values[last] = constraint.Mean ? sum / hours : sum;
            tolerance = constraint.Mean ? tolerance / hours : tolerance;
            ledger.Within(Limit, constraint.Name, last, value, constraint.Min[last], constraint.Max[last], tolerance);
            ledger.Soft.Charge(Constraints.Min, c, last, value, tolerance);
            ledger.Soft.Charge(Constraints.Max, c, last, value, tolerance);
        }

        return values;
    }

    // −ramp_down·Δ(t) ≤ value(t) − value(t−1) ≤ ramp_up·Δ(t)
    private static void CheckRamps(Ledger ledger, int c, double[] values, double[] tolerances)
    {
        var constraint = ledger.Case.Constraints[c];
        foreach (var (t, hours) in ledger.IndexedCase.StepsH.Index())
        {
            if ((t > 0 ? values[t - 1] : constraint.InitialValue) is not { } before)
                continue;
            var change = values[t] - before;
            var tolerance = tolerances[t] + tolerances[Math.Max(0, t - 1)];
            if (change > 0)
                ledger.Within(RampUp, constraint.Name, t, change, 0, hours * constraint.RampUpPerH[t], tolerance);
            else if (change < 0)
                ledger.Within(RampDown, constraint.Name, t, -change, 0, hours * constraint.RampDownPerH[t], tolerance);
            ledger.Soft.Charge(Constraints.RampUp, c, t, change, tolerance);
            ledger.Soft.Charge(Constraints.RampDown, c, t, change, tolerance);
        }
    }
}
