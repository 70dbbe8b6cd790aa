using System.Collections.Immutable;

namespace Penstock.Cases;

/// <summary>
/// What a thermal unit's outages, fixed periods and trajectories mean in each period of a horizon.
/// A stop into an outage is a trip: it is free of the minimum up time, the limits on stopping and the shut-down
/// trajectory.
/// </summary>
internal sealed class ThermalTimeline
{
    private readonly ThermalUnit unit;
    private readonly double[] stepsH;
    private readonly double[] startsH;
    private readonly bool?[] required;
    private int[]? nextOutages;

    public ThermalTimeline(ThermalUnit unit, double[] stepsH)
    {
        this.unit = unit;
        this.stepsH = stepsH;
        startsH = new double[stepsH.Length + 1];
        required = new bool?[stepsH.Length];
        for (var t = 0; t < stepsH.Length; t++)
            startsH[t + 1] = startsH[t] + stepsH[t];
        StartupH = unit.StartupTrajectory.Sum(step => step.Hours);
        ShutdownH = unit.ShutdownTrajectory.Sum(step => step.Hours);
        if (unit.Initial?.StartsInH is { } dueH)
            DueStart = Enumerable
                .Range(0, stepsH.Length)
                .FirstOrDefault(t => IsLongEnough(startsH[t], dueH), stepsH.Length);

        // After a stop that it was given, a must-run unit is excused until it can be back.
        var offSinceH = unit.Initial switch
        {
            null => double.NegativeInfinity,
            { On: false } off => -off.Hours,
            _ => 0,
        };
        var freeSinceH = 0.0;
        var isExcused = unit.Initial is { On: false } initial && (initial.Tripped || StartupH + ShutdownH > 0);
        for (var t = 0; t < stepsH.Length; t++)
        {
            required[t] =
                unit.IsOut(t) || t < DueStart ? false
                : t == DueStart ? true
                : unit.FixedState(t);
            if (required[t] == false)
                (isExcused, freeSinceH) = (true, startsH[t + 1]);
            else if (
                required[t] == true
                || (IsLongEnough(startsH[t] - offSinceH, MinOffH) && IsLongEnough(startsH[t] - freeSinceH, StartupH))
            )
                isExcused = false;
            if (!isExcused)
                (offSinceH, required[t]) = (startsH[t + 1], required[t] ?? (unit.MustRun ? true : null));
        }
    }

    public double StartupH { get; }

    public double ShutdownH { get; }

    public bool HasTrajectories => StartupH + ShutdownH > 0;

    /// <summary>The shortest spell off, which has to hold both trajectories.</summary>
    public double MinOffH => Math.Max(unit.MinDownH, StartupH + ShutdownH);

    /// <summary>
    /// The period in which a start that is already under way ends; the number of periods if that is beyond the horizon.
    /// </summary>
    public int? DueStart { get; }

    /// <summary>Whether a spell meets a minimum time, within half the audit's tolerance.</summary>
    public static bool IsLongEnough(double spellH, double minimumH) =>
        spellH >= minimumH - 5e-7 * Math.Max(1, minimumH);

    /// <summary>The hours from the horizon's start to a period's.</summary>
    public double StartH(int period) => startsH[period];

    /// <summary>The state that the case leaves no choice about; null where it does.</summary>
    public bool? Required(int period) => required[period];

    /// <summary>The first period after this one in which the unit is out; beyond any period if there is none.</summary>
    public int NextOutage(int period) => (nextOutages ??= NextOutages())[period];

    /// <summary>The most power just before a stop in this period.</summary>
    public double MaxStopMW(int period) =>
        unit.IsOut(period) ? double.PositiveInfinity : unit.MaxStopMW(stepsH[period]);

    /// <summary>The most that power may rise into this period while on.</summary>
    public double MaxRiseMW(int period) => unit.RiseMW(stepsH[period]);

    /// <summary>The most that power may fall into this period while on: the ramp, or the capacity lost if that is more.
    /// </summary>
    public double MaxFallMW(int period)
    {
        var before = period > 0 ? unit.CapacityMW(period - 1) : unit.Initial?.PowerMW ?? 0;
        var now = unit.CapacityMW(period);
        return Math.Max(unit.FallMW(stepsH[period]), before > now ? before - now : 0);
    }

    /// <summary>
    /// The hours before a period that a start-up trajectory can use: back to the last outage or to the horizon's start.
    /// </summary>
    public double LeadH(int period)
    {
        if (period == DueStart)
            return double.PositiveInfinity;
        var from = period;
        while (from > 0 && !unit.IsOut(from - 1) && startsH[period] - startsH[from] < StartupH)
            from--;
        return startsH[period] - startsH[from];
    }

    /// <summary>The mean power in each period before a start in this one.</summary>
    public IEnumerable<(int Period, double PowerMW)> BeforeStart(int period) => Rising(period, startsH[period]);

    /// <summary>The mean power in each period from a stop in this one.</summary>
    public IEnumerable<(int Period, double PowerMW)> AfterStop(int period) => Falling(period, startsH[period]);

    /// <summary>The power of a stop before the horizon, and of a start under way that ends beyond it.</summary>
    public IEnumerable<(int Period, double PowerMW)> Inherited() =>
        [
            .. unit.Initial is { On: false, Tripped: false } initial ? Falling(0, -initial.Hours) : [],
            .. unit.Initial?.StartsInH is { } dueH && DueStart == stepsH.Length ? Rising(stepsH.Length, dueH) : [],
        ];

    /// <summary>The power that the trajectories give in each period, for these states.</summary>
    public double[] TrajectoryMW(IReadOnlyList<bool> on)
    {
        var powerMW = new double[stepsH.Length];
        if (!HasTrajectories)
            return powerMW;
        var switches = Enumerable.Range(0, on.Count).Where(t => (t > 0 ? on[t - 1] : unit.Initial?.On) == !on[t]);
        foreach (var (t, mw) in switches.SelectMany(t => on[t] ? BeforeStart(t) : AfterStop(t)).Concat(Inherited()))
            powerMW[t] += mw;
        return powerMW;
    }

    /// <summary>
    /// The state that a schedule leaves just before a period, as the initial state of a horizon that begins there.
    /// </summary>
    public ThermalState? StateBefore(int period, IReadOnlyList<bool> on, IReadOnlyList<double> powerMW)
    {
        if (period == 0)
            return unit.Initial;
        var (isOn, since) = (on[period - 1], period - 1);
        while (since > 0 && on[since - 1] == isOn)
            since--;
        var earlier = since == 0 && unit.Initial?.On != !isOn ? unit.Initial ?? new(isOn) : null;
        var hours = startsH[period] - startsH[since] + (earlier?.Hours ?? 0);
        if (isOn)
            return new(true, hours, Math.Clamp(powerMW[period - 1], unit.MinMW, unit.MaxMW));

        var next = Enumerable.Range(period, on.Count - period).FirstOrDefault(t => on[t], -1);
        var dueH =
            (
                next >= 0 ? startsH[next]
                : DueStart == on.Count ? unit.Initial?.StartsInH
                : null
            ) - startsH[period];
        return new(false, hours)
        {
            Tripped = earlier?.Tripped == true || Enumerable.Range(since, period - since).Any(unit.IsOut),
            StartsInH = dueH is { } leftH && !IsLongEnough(leftH, StartupH) ? leftH : null,
        };
    }

    private int[] NextOutages()
    {
        var next = new int[stepsH.Length];
        next[^1] = int.MaxValue;
        for (var t = next.Length - 1; t > 0; t--)
            next[t - 1] = unit.IsOut(t) ? t : next[t];
        return next;
    }

    private IEnumerable<(int, double)> Rising(int period, double endH)
    {
        for (var t = period - 1; t >= 0 && startsH[t + 1] > endH - StartupH + 1e-9; t--)
            yield return (t, MeanMW(unit.StartupTrajectory, endH - StartupH, t));
    }

    // An outage cuts the trajectory off.
    private IEnumerable<(int, double)> Falling(int period, double beginH)
    {
        for (var t = period; t < stepsH.Length && startsH[t] < beginH + ShutdownH - 1e-9 && !unit.IsOut(t); t++)
            yield return (t, MeanMW(unit.ShutdownTrajectory, beginH, t));
    }

    private double MeanMW(ImmutableArray<TrajectoryStep> trajectory, double beginH, int period)
    {
        var energyMWh = 0.0;
        foreach (var (hours, powerMW) in trajectory)
        {
            energyMWh +=
                powerMW
                * Math.Max(0, Math.Min(beginH + hours, startsH[period + 1]) - Math.Max(beginH, startsH[period]));
            beginH += hours;
        }

        return energyMWh / stepsH[period];
    }
}
