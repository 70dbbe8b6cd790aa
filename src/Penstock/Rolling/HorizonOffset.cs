using Penstock.Cases;

namespace Penstock.Rolling;

/// <summary>Where a case joins an earlier schedule.</summary>
/// <param name="ElapsedPeriods">How many periods of the earlier schedule have passed.</param>
/// <param name="SkippedPeriods">How many periods of the case have passed too, and are left out.</param>
internal sealed record HorizonOffset(int ElapsedPeriods, int SkippedPeriods)
{
    public static HorizonOffset? ToContinue(Case next, RunStart earlier, int? period, out string fault)
    {
        var periods = earlier.StepH.Length;
        if (period < 0 || period > periods)
            return Refuse(
                $"the earlier schedule has no period {period + 1L}. "
                    + $"Name one from 1 to {periods}, or {periods + 1} for its end.",
                out fault
            );
        fault = "";
        if (next.Start is null || earlier.Start is null)
            return new(period ?? periods, 0);

        var offset = ByTime(next, earlier, 0, out fault);
        return offset is null || (period ?? offset.ElapsedPeriods) == offset.ElapsedPeriods
            ? offset
            : Refuse(
                $"the case starts at {Timeline.Text(Timeline.Of(next)[0])}, which is period "
                    + $"{offset.ElapsedPeriods + 1} of the earlier schedule, not {period + 1}. "
                    + "Leave the period out, or change the start.",
                out fault
            );
    }

    public static HorizonOffset? ToReplan(Case @case, RunStart earlier, int period, out string fault)
    {
        if (period < 0 || period >= @case.Periods)
            return Refuse($"the case has no period {period + 1L}. Name one from 1 to {@case.Periods}.", out fault);
        if (@case.Start is not null && earlier.Start is not null)
            return ByTime(@case, earlier, period, out fault);

        var first = @case.Periods - earlier.StepH.Length;
        if (!earlier.HasStepsOf(@case, first))
            return Refuse(
                "the earlier schedule has other periods than the case. "
                    + "Give both a start, so that they can be matched by time.",
                out fault
            );
        if (period < first)
            return Refuse(
                $"the earlier schedule begins only at period {first + 1} of the case. Re-plan from there or later.",
                out fault
            );
        fault = "";
        return new(period - first, period);
    }

    private static HorizonOffset? ByTime(Case @case, RunStart earlier, int skipped, out string fault)
    {
        // Both are told in the case's zone.
        var start = @case.Start! with { Moment = earlier.Start!.Value.ToOffset(@case.Start.Moment.Offset) };
        var moment = Timeline.Of(@case)[skipped];
        var edges = Timeline.Of(start, earlier.StepH.Length, [.. earlier.StepH]);
        fault = "";
        if (Array.IndexOf(edges, moment) is >= 0 and var elapsed)
            return new(elapsed, skipped);

        var reason =
            moment > edges[^1]
                ? $"after the earlier schedule ends at {Timeline.Text(edges[^1])}. Start the case no later than that"
            : moment < edges[0]
                ? $"before the earlier schedule begins at {Timeline.Text(edges[0])}. "
                    + "Start the case, or re-plan it from a period, no sooner than that"
            : "within a period of the earlier schedule. Begin where one does, such as at "
                + $"{Timeline.Text(edges.Last(edge => edge < moment))}";
        return Refuse($"period {skipped + 1} of the case begins at {Timeline.Text(moment)}, {reason}.", out fault);
    }

    private static HorizonOffset? Refuse(string message, out string fault)
    {
        fault = message;
        return null;
    }
}
