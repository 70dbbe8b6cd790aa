using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// A thermal unit's switching as on, start and stop variables, with minimum times as sums over a window (Rajan and Takriti)
/// and limits on power that know how long ago the unit started.
/// </summary>
internal sealed class ThermalCommitment
{
    private readonly LinearProgram program;
    private readonly int index;
    private readonly ThermalUnit unit;
    private readonly Interval powerMW;
    private readonly double[] stepsH;
    private readonly double[] startsH;
    private readonly Linear[] start;
    private readonly Linear[] stop;

    /// <param name="program">Where the columns, rows and costs go.</param>
    /// <param name="index">The unit's place in the case.</param>
    /// <param name="fuel">The unit.</param>
    /// <param name="stepsH">The length of each period.</param>
    /// <param name="given">The states, if they are not for the solver to choose.</param>
    public ThermalCommitment(LinearProgram program, int index, FuelCurve fuel, double[] stepsH, bool[]? given = null)
    {
        (this.program, this.index, unit, powerMW, this.stepsH) = (program, index, fuel.Unit, fuel.PowerMW, stepsH);
        var periods = stepsH.Length;
        startsH = new double[periods + 1];
        for (var t = 0; t < periods; t++) startsH[t + 1] = startsH[t] + stepsH[t];
        (On, start, stop) = (new Linear[periods], new Linear[periods], new Linear[periods]);

        var (firstStart, firstStop) = FirstSwitches();
        for (var t = 0; t < periods; t++)
        {
            program.Label("switch", index, t);
            var before = t > 0 ? On[t - 1] : unit.Initial is { On: true } ? 1 : 0;
            var free = t == 0 && unit.Initial is null;
            var (canStart, canStop) = (t >= firstStart && unit.StartupMW >= unit.MinMW, t >= firstStop && (t == 0 || unit.ShutdownMW >= unit.MinMW));
            On[t] = given is not null ? (given[t] ? 1 : 0) : unit.MustRun ? 1
                : !free && before.IsConstant && !(before.Constant > 0 ? canStop : canStart) ? before : program.Integer(0, 1);
            if (free) continue;

            // on(t) − on(t−1) = start(t) − stop(t)
            var rise = On[t] - before;
            start[t] = rise.IsConstant ? Math.Max(0, rise.Constant) : !canStart ? 0 : !canStop ? rise : program.Continuous(new(0, 1));
            stop[t] = !rise.IsConstant && !canStop ? 0 : start[t] - rise;
            if (!canStart) AtMost("switch", rise, 0);
            if (!canStop) AtMost("switch", 0, rise);
            if (canStart && canStop) AtMost("switch", 0, stop[t]);

            if (canStop) AtMostOne(start, t, unit.MinUpH, On[t]);
            if (canStart) AtMostOne(stop, t, unit.MinDownH, 1 - On[t]);
            AddStartCost(t);
            program.AddCost(stop[t], unit.ShutdownCost);
        }
    }

    public Linear[] On { get; }

    /// <summary>Adds the upper limits, the ramps and the unit's own reserve. The caller keeps the power at or above the minimum while on.</summary>
    /// <param name="power">The unit's power in each period.</param>
    /// <param name="systemReserveMW">What the system asks of all units together.</param>
    /// <returns>The unit's share towards that, in each period.</returns>
    public Linear[] LimitPower(Linear[] power, Series systemReserveMW)
    {
        var (min, max) = powerMW;
        var headroom = new Linear[power.Length];
        for (var t = 0; t < power.Length; t++)
        {
            program.Label("ramp", index, t);
            var (wanted, isOff) = (Math.Max(systemReserveMW[t], unit.ReserveMW[t]), On[t] is { IsConstant: true, Constant: 0 });
            var (up, down) = (unit.RampUpMWPerH * stepsH[t], unit.RampDownMWPerH * stepsH[t]);
            var ramped = unit.ReserveWithinRamps && wanted > 0 && (up < max - (t > 0 ? min : 0) || unit.StartupMW < max || unit.ShutdownMW < max);

            // Reserve within the ramps must fit wherever more power would have to. Counted down from the maximum, it needs no row until a limit bites.
            var reach = ramped && !isOff ? max * On[t] - program.Continuous(new(0, max - min)) : power[t];
            if (ramped) AtMost("headroom", power[t], reach);
            headroom[t] = wanted <= 0 || isOff ? 0 : ramped ? reach - power[t] : Reserve.Headroom(unit.MaxMW, On[t], power[t], wanted);
            if (unit.ReserveMW[t] > 0) AtMost("headroom", unit.ReserveMW[t] * On[t], headroom[t]);
            LimitCapacity(reach, t, t + 1 == power.Length ? max : Math.Min(max, ramped ? unit.ShutdownMW : unit.MaxStopMW(stepsH[t + 1])));
            LimitBeforeStops(power[t], t);
            if (t > 0)
            {
                // On the power above the minimum, so that a start or a stop needs no large constant.
                var (startup, shutdown) = (Math.Min(max, unit.MaxStartMW(stepsH[t])), Math.Min(max, unit.MaxStopMW(stepsH[t])));
                var level = power[t - 1] + min * (On[t] - On[t - 1]);
                if (up < max - min) AtMost("up", reach - level, up * On[t] + (startup - min - up) * start[t]);
                if (down < max - min) AtMost("down", level - power[t], down * On[t - 1] + (shutdown - min - down) * stop[t]);
            }
            else if (unit.Initial is { On: true, PowerMW: var last })
            {
                if (last + up < max) program.Limit(reach - (last + up) * On[0], Interval.AtMost(0));
                if (last - down > min) program.Limit(power[0] - (last - down) * On[0], Interval.AtLeast(0));
            }
        }

        return headroom;
    }

    // A start pays each step up to a colder price unless the unit stopped more recently than that step's time.
    private void AddStartCost(int t)
    {
        program.AddCost(start[t], unit.StartupCost);
        if (start[t] is { IsConstant: true, Constant: 0 }) return;
        var (warmer, dearest) = (unit.StartupCost, unit.StartCost(unit.Initial is { On: false } initial ? initial.Hours + startsH[t] : double.PositiveInfinity));
        foreach (var cost in unit.ColdStarts.Select(cold => cold.Cost).Where(cost => cost > unit.StartupCost && cost <= dearest).Distinct())
        {
            var recent = new LinearSum();
            for (var since = t - 1; since >= 0 && unit.StartCost(startsH[t] - startsH[since]) < cost; since--)
            {
                if (!IsTooShort(since, t, unit.MinDownH)) recent.Add(stop[since]);
            }

            var isSure = recent.Total is { IsConstant: true, Constant: 0 };
            var cold = isSure ? start[t] : program.Continuous(new(0, 1));
            if (!isSure) AtMost("cold", start[t] - recent.Total, cold);
            program.AddCost(cold, cost - warmer);
            warmer = cost;
        }
    }

    // Most units stay on, or off, and far from their ramps, so most of these rows are never needed.
    private void AtMost(string kind, Linear left, Linear right) => program.LimitLazily(kind, index, left - right, Interval.AtMost(0));

    /// <summary>Whether a spell meets a minimum time, within half the audit's tolerance.</summary>
    public static bool IsLongEnough(double spellH, double minimumH) => spellH >= minimumH - 5e-7 * Math.Max(1, minimumH);

    // A spell from the start of one period to the start of another.
    private bool IsTooShort(int from, int to, double minimumH, double earlierH = 0) => !IsLongEnough(earlierH + startsH[to] - startsH[from], minimumH);

    private (int Start, int Stop) FirstSwitches()
    {
        if (unit.Initial is not { } initial) return (1, 1);
        bool IsTooHighToStop(int t) => initial.On && initial.PowerMW - (t > 0 ? unit.RampDownMWPerH * startsH[t] : 0) > unit.MaxStopMW(stepsH[t]) + 1e-6;
        var first = 0;
        while (first < stepsH.Length && (IsTooShort(0, first, initial.On ? unit.MinUpH : unit.MinDownH, initial.Hours) || IsTooHighToStop(first))) first++;
        var second = first + 1;
        while (second < stepsH.Length && IsTooShort(first, second, initial.On ? unit.MinDownH : unit.MinUpH)) second++;
        return initial.On ? (second, first) : (first, second);
    }

    // A switch too recent to be undone leaves the unit in the state that it switched to.
    private void AtMostOne(Linear[] switches, int t, double minimumH, Linear state)
    {
        var recent = new LinearSum();
        for (var since = t; since >= 0 && (since == t || IsTooShort(since, t, minimumH)); since--) recent.Add(switches[since]);
        if (recent.Total is not { IsConstant: true, Constant: 0 } and var total) AtMost("spell", total, state);
    }

    // A stop a few periods ahead, too soon for a new spell in between, holds the power down by what the ramp cannot shed until then.
    private void LimitBeforeStops(Linear power, int t)
    {
        var (max, stopping, fall, at) = (powerMW.High, new LinearSum(), 0.0, t + 1);
        for (; at < stepsH.Length && (at == t + 1 || IsTooShort(t + 1, at, unit.MinUpH)) && unit.MaxStopMW(stepsH[at]) + fall < max; fall += unit.RampDownMWPerH * stepsH[at++])
            stopping.Add(stop[at], max - unit.MaxStopMW(stepsH[at]) - fall);
        if (at > t + 2 && !stopping.Total.IsConstant) AtMost("falling", power + stopping.Total, max * On[t]);
    }

    // power ≤ max·on, less what a recent start keeps out of reach, less what a stop in the next period does.
    private void LimitCapacity(Linear power, int t, double shutdown)
    {
        var max = powerMW.High;
        var stopping = shutdown < max ? (max - shutdown) * stop[t + 1] : 0;
        var (starting, exclusive, climb) = (new LinearSum(), true, 0.0);
        for (var since = t; since >= 0 && (since == t || IsTooShort(since, t, unit.MinUpH)); climb += unit.RampUpMWPerH * stepsH[since--])
        {
            var reach = unit.MaxStartMW(stepsH[since]) + climb;
            if (reach >= max) break;
            starting.Add(start[since], max - reach);
            exclusive &= start[since] is { IsConstant: true, Constant: 0 } || IsTooShort(since, t + 1, unit.MinUpH);
        }

        var excess = power - max * On[t];
        AtMost("capacity", excess + starting.Total + (exclusive ? stopping : 0), 0);
        if (!exclusive && stopping is not { IsConstant: true, Constant: 0 }) AtMost("stopping", excess + stopping, 0);
    }
}
