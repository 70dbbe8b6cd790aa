using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Schedules;

namespace Penstock.Rolling;

/// <summary>
/// What an earlier schedule leaves to a case's constraints: the value that a ramp starts from, and the part of a
/// window that has passed. The case's own terms are summed over that schedule, so a new constraint has a past too.
/// </summary>
internal sealed class ConstraintHandover(
    Case @case,
    RunStart earlier,
    Schedule schedule,
    HorizonOffset offset,
    List<InputProblem> errors,
    List<InputProblem> warnings
)
{
    private const double DayH = 24;
    private const double SecondsInHour = 3600;

    // Periods begin on whole seconds, so less than half of one is the rounding of a sum of step lengths.
    private const double RoundingH = 0.5 / SecondsInHour;

    private readonly int elapsed = offset.ElapsedPeriods;
    private readonly int skipped = offset.SkippedPeriods;

    // How long before the joint each past period of the earlier schedule began, and each skipped one of the case.
    private readonly double[] earlierAgesH = Ages(offset.ElapsedPeriods, t => earlier.StepH[t]);
    private readonly double[] ownAgesH = Ages(offset.SkippedPeriods, t => @case.StepH[t]);

    private Case Outline => field ??= earlier.Outline();

    private LinearResults Results => field ??= new(Outline, schedule);

    private TermIndex Index => field ??= new(@case);

    private DateTimeOffset[] Times => field ??= Timeline.Of(@case);

    public ConstraintStart Carry(ConstraintStart own, int c)
    {
        var constraint = @case.Constraints[c];
        var before = earlier.Constraints.FirstOrDefault(start => start.Name == own.Name);
        var place = Place.OfItem("constraints", c, own.Name);
        return constraint.Over switch
        {
            ConstraintWindow.Day => CarryDay(own, constraint, before, place),
            ConstraintWindow.Horizon when skipped > 0 => CarryHorizon(own, constraint, before, place),
            ConstraintWindow.Period when constraint.HasRamp => own with
            {
                InitialValue =
                    elapsed > 0 ? Sum(constraint, before, place, elapsed - 1, (_, _) => 1)
                    : skipped > 0 ? before?.InitialValue
                    : before?.InitialValue ?? own.InitialValue,
            },
            _ => own,
        };
    }

    // As for a fuel contract, only the case's own periods count, and those before the earlier schedule are known only
    // if it was re-planned too.
    private ConstraintStart CarryHorizon(
        ConstraintStart own,
        LinearConstraint constraint,
        ConstraintStart? before,
        Place place
    )
    {
        var skippedH = ownAgesH[0];
        var first = Array.FindLastIndex(earlierAgesH, ageH => ageH > skippedH - RoundingH);
        var sum = Sum(constraint, before, place, Math.Max(0, first), Weight);
        if (first >= 0)
            sum += own.SumBefore;
        else if (before is { IsByDay: false, HoursBefore: > 0 })
            sum += before.SumBefore;
        else
            RefuseUnknown(place, skippedH - earlierAgesH[0]);
        return own with { SumBefore = sum, HoursBefore = own.HoursBefore + skippedH };

        // The case may begin within an earlier period, and so after its starts.
        double Weight(int t, Column column) =>
            column != Column.Starts ? Math.Min(earlierAgesH[t], skippedH) - earlierAgesH[t + 1]
            : earlierAgesH[t] < skippedH + RoundingH ? 1
            : 0;
    }

    // A period belongs to the day in which it begins.
    private ConstraintStart CarryDay(
        ConstraintStart own,
        LinearConstraint constraint,
        ConstraintStart? before,
        Place place
    )
    {
        var intoDayH = HoursIntoUndatedDay(own);
        var first = Array.FindIndex(earlierAgesH, IsToday);
        var hours = earlierAgesH[first];
        var sum = Sum(constraint, before, place, first, (t, column) => column == Column.Starts ? 1 : earlier.StepH[t]);
        if (first == 0)
        {
            // The day may have begun before the earlier schedule did.
            var ownH = Array.Find(ownAgesH, IsToday);
            var start = before is { IsByDay: true } ? before : null;
            start ??= Math.Abs(ownAgesH[0] - hours) < RoundingH ? own : null;
            sum += start?.SumBefore ?? 0;
            hours += start?.HoursBefore ?? 0;
            if (ownH > hours + RoundingH)
                RefuseUnknown(place, ownH - hours);
        }

        var delayH = @case.Start is null ? Math.Max(0, intoDayH - hours) : 0;
        return own with { SumBefore = sum, HoursBefore = hours, WindowDelayH = delayH };

        bool IsToday(double ageH)
        {
            if (@case.Start is not { } start)
                return ageH < intoDayH + RoundingH;
            var joint = Times[skipped];

            // No day is as long as two, and an age may be too long for a date.
            var age = TimeSpan.FromSeconds(Math.Round(SecondsInHour * Math.Min(ageH, 2 * DayH)));
            return start.Clock.Tell(joint - age).Date == joint.Date;
        }
    }

    // Without dates, the days go on as the earlier run counted them or, if it did not, from the start of the case that
    // is re-planned or of the run that is continued.
    private double HoursIntoUndatedDay(ConstraintStart own)
    {
        var counted = earlier.Start is null ? earlier.Constraints.FirstOrDefault(start => start.IsByDay) : null;
        var hours =
            counted is not null ? counted.WindowDelayH + counted.HoursBefore + earlierAgesH[0]
            : skipped > 0 || elapsed == 0 ? own.WindowDelayH + own.HoursBefore + ownAgesH[0]
            : (earlier.Start?.TimeOfDay.TotalHours ?? 0) + earlierAgesH[0];
        return Math.Round(SecondsInHour * hours) % (SecondsInHour * DayH) / SecondsInHour;
    }

    // Σ weight × factor × quantity over the terms, from a period of the earlier schedule up to the joint.
    private double Sum(
        LinearConstraint constraint,
        ConstraintStart? before,
        Place place,
        int first,
        Func<int, Column, double> weight
    )
    {
        if (first == elapsed)
            return 0;
        var sum = 0.0;
        List<string> absent = [];
        var isGuessed = false;
        foreach (var (output, own) in TermWeights.Of(@case, constraint, Index))
        {
            if (QuantityOf(output, own.Item) is not { } quantity)
            {
                absent.Add(Words.Quote(own.Item));
                continue;
            }

            // The case's own factors hold where it reaches back, and before that those of the earlier run.
            var recorded = before?.Terms.FirstOrDefault(own.IsOn);
            for (var t = first; t < elapsed; t++)
            {
                var period = OwnPeriodOf(t);
                isGuessed |= period < 0 && recorded is null && own.Weights.Length > 1;
                var factor = period >= 0 ? own.At(period) : recorded?.At(t) ?? own.At(0);
                sum += weight(t, output.Column) * factor * quantity[t];
            }
        }

        if (absent.Count > 0)
            Warn(
                $"the earlier schedule does not have {Words.List([.. absent.Distinct()], "or", 5)}, which counts as 0."
            );
        if (isGuessed)
            Warn("the earlier run did not have all of these terms, so their values in period 1 stand for its periods.");
        return sum;

        void Warn(string message) => warnings.Add(place["terms"].Problem(message));
    }

    // Null if the earlier schedule lacks the item. A quantity that the case gives is in the term's weights already.
    private IReadOnlyList<double>? QuantityOf(ItemResult output, string name)
    {
        if (LinearResults.Given(@case, output) is not null)
            return [.. Enumerable.Repeat(1.0, elapsed)];
        var names = output.Component.HasItemSchedules
            ? earlier.NamesOf(output.Component)
            : output.Component.Names(Outline);
        var item = names.ToList().IndexOf(name);
        return item < 0 ? null : Results.Of(output with { Item = item });
    }

    // The skipped period of the case in which a period of the earlier schedule ends; −1 if it is before the case.
    private int OwnPeriodOf(int t) => Array.FindLastIndex(ownAgesH, ageH => ageH > earlierAgesH[t + 1] + RoundingH);

    private void RefuseUnknown(Place place, double hours) =>
        errors.Add(
            place.Problem(
                $"the earlier schedule does not tell what the first {Words.Number(hours, 6)} h of the window "
                    + "summed to. Start the case later, with the limits that are left."
            )
        );

    // One for each period before the joint, and then 0 for the joint itself.
    private static double[] Ages(int periods, Func<int, double> stepH)
    {
        var agesH = new double[periods + 1];
        for (var t = periods - 1; t >= 0; t--)
            agesH[t] = agesH[t + 1] + stepH(t);
        return agesH;
    }
}
