using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Rolling;

/// <summary>
/// Starts a case from the state that an earlier schedule leaves. Items are matched by name, and periods by time where
/// both cases have a start.
/// </summary>
public static class RollingHorizon
{
    /// <summary>
    /// The next case, with its initial state replaced. Its fuel contracts and water budgets stay as it states them.
    /// </summary>
    /// <param name="next">The case to start.</param>
    /// <param name="earlier">The case that was scheduled, which may itself have been rolled.</param>
    /// <param name="schedule">Its schedule.</param>
    /// <param name="period">
    /// The period of the earlier case, from 0, at which the next begins. By default the one at its start time or,
    /// without times, the end.
    /// </param>
    /// <exception cref="ArgumentException">
    /// A case is not valid, or the schedule does not have the earlier one's components and periods.
    /// </exception>
    public static RolledCase Continue(Case next, Case earlier, Schedule schedule, int? period = null) =>
        Continue(next, Checked(next, earlier, schedule), schedule, period);

    /// <summary>
    /// The rest of a case, from a period on. What the periods before it took of fuel contracts and water budgets is
    /// deducted.
    /// </summary>
    /// <param name="case">The case, perhaps with newer forecasts.</param>
    /// <param name="earlier">
    /// The case that was scheduled. Without times, it must have the same periods, or the last of them.
    /// </param>
    /// <param name="schedule">Its schedule.</param>
    /// <param name="period">The first period of <paramref name="case"/> to keep, from 0.</param>
    /// <exception cref="ArgumentException">
    /// A case is not valid, or the schedule does not have the earlier one's components and periods.
    /// </exception>
    public static RolledCase Replan(Case @case, Case earlier, Schedule schedule, int period) =>
        Replan(@case, Checked(@case, earlier, schedule), schedule, period);

    internal static RolledCase Continue(Case next, RunStart earlier, Schedule schedule, int? period) =>
        HorizonOffset.ToContinue(next, earlier, period, out var fault) is { } offset
            ? Roll(next, earlier, schedule, offset)
            : RolledCase.Refused(fault);

    internal static RolledCase Replan(Case @case, RunStart earlier, Schedule schedule, int period) =>
        HorizonOffset.ToReplan(@case, earlier, period, out var fault) is { } offset
            ? Roll(@case, earlier, schedule, offset)
            : RolledCase.Refused(fault);

    private static RolledCase Roll(Case @case, RunStart earlier, Schedule schedule, HorizonOffset offset)
    {
        if (earlier.Units != @case.Units)
            return RolledCase.Refused(
                $"the earlier schedule is in {earlier.Units.Volume} and {earlier.Units.Flow}, but the case in "
                    + $"{@case.Units.Volume} and {@case.Units.Flow}. Give both the same units."
            );
        var handover = new Handover(@case, earlier, schedule, offset);
        if (handover.Errors.Count > 0)
            return new() { Errors = [.. handover.Errors] };
        if (handover.Start.ApplyTo(@case, out var errors) is not { } rolled)
            return new() { Errors = errors };
        var start = new StatedStart(@case, handover.Start);
        return new()
        {
            Case = rolled,
            Start = start,
            Storage = start.Storage(isKept: _ => false),
            WarmStart = ShiftedSchedule.Of(rolled, earlier, schedule, offset.ElapsedPeriods),
            Warnings = [.. handover.Warnings],
            HorizonOffset = offset,
            EarlierPeriods = earlier.StepH.Length,
        };
    }

    private static RunStart Checked(Case @case, Case earlier, Schedule schedule)
    {
        ArgumentNullException.ThrowIfNull(schedule);
        CaseValidator.Require(@case);
        CaseValidator.Require(earlier);
        ScheduleShape.Require(earlier, schedule);
        return RunStart.Of(earlier);
    }
}
