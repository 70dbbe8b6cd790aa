using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Thermal;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// A thermal unit's switching as on, start and stop variables, with minimum times as sums over a window (Rajan and
/// Takriti) and limits on power that know how long ago the unit started.
/// </summary>
internal sealed class ThermalCommitment
{
    private readonly LinearProgram program;
    private readonly int index;
    private readonly ThermalUnit unit;
    private readonly Interval powerMW;
    private readonly double[] stepsH;
    private readonly double unitMW;
    private readonly ThermalTimeline timeline;
    private readonly Linear[] start;
    private readonly Linear[] stop;

    /// <param name="program">Where the columns, rows and costs go.</param>
    /// <param name="index">The unit's place in the case.</param>
    /// <param name="fuel">The unit.</param>
    /// <param name="timeline">What its outages, fixed periods and trajectories come to.</param>
    /// <param name="stepsH">The length of each period.</param>
    /// <param name="unitMW">The solver's unit of its power.</param>
    /// <param name="given">The states, if they are not for the solver to choose.</param>
    public ThermalCommitment(
        LinearProgram program,
        int index,
        FuelCurve fuel,
        ThermalTimeline timeline,
        double[] stepsH,
        double unitMW,
        bool[]? given = null
    )
    {
        this.unitMW = unitMW;
        (this.program, this.index, unit, powerMW, this.timeline, this.stepsH) = (
            program,
            index,
            fuel.Unit,
            fuel.PowerMW,
            timeline,
            stepsH
        );
        var periods = stepsH.Length;
        (On, start, stop) = (new Linear[periods], new Linear[periods], new Linear[periods]);

        var (firstStart, firstStop) = FirstSwitches();
        for (var t = 0; t < periods; t++)
        {
            program.Label("switch", index, t);
            var before =
                t > 0 ? On[t - 1]
                : unit.Initial is { On: true } ? 1
                : 0;
            var free = t == 0 && unit.Initial is null;
            var canStart =
                t >= firstStart
                && unit.StartupMW >= unit.MinMW
                && ThermalTimeline.IsLongEnough(timeline.LeadH(t), timeline.StartupH);
            var canStop = unit.IsOut(t) || (t >= firstStop && (t == 0 || unit.ShutdownMW >= unit.MinMW));
            On[t] =
                (given?[t] ?? timeline.Required(t)) is { } isOn ? (isOn ? 1 : 0)
                : !free && before.IsConstant && !(before.Constant > 0 ? canStop : canStart) ? before
                : program.Integer(0, 1);
            if (free)
                continue;

            // on(t) − on(t−1) = start(t) − stop(t)
            var rise = On[t] - before;
            start[t] =
                rise.IsConstant ? Math.Max(0, rise.Constant)
                : !canStart ? 0
                : !canStop ? rise
                : program.Continuous(new(0, 1));
            stop[t] = !rise.IsConstant && !canStop ? 0 : start[t] - rise;
            if (!canStart)
                AtMost("switch", rise, 0);
            if (!canStop)
                AtMost("switch", 0, rise);
            if (canStart && canStop)
                AtMost("switch", 0, stop[t]);

            if (canStop)
                AtMostOne(start, t, StaysOn, On[t]);
            if (canStart)
                AtMostOne(stop, t, StaysOff, 1 - On[t]);
            AddStartCost(t);
            program.AddCost(stop[t], unit.ShutdownCost);
        }
    }

    public Linear[] On { get; }

    /// <summary>For given states alone, where each row on the power is one limit.</summary>
    public Marks? Marks { get; init; }

    /// <summary>
    /// Adds the upper limits, the ramps and the unit's own reserve. The caller keeps the power at or above the minimum
    /// while on.
    /// </summary>
    /// <param name="power">The unit's power in each period.</param>
    /// <param name="wantedMW">The most reserve that is asked of it, or of all units together.</param>
    /// <returns>Its headroom in each period.</returns>
    public Linear[] LimitPower(Linear[] power, double[] wantedMW)
    {
        var (min, max) = powerMW;
        var headroom = new Linear[power.Length];
        for (var t = 0; t < power.Length; t++)
        {
            program.Label("ramp", index, t);
            var (wanted, isOff) = (wantedMW[t], On[t] is { IsConstant: true, Constant: 0 });
            var (up, down) = (unit.RampUpMWPerH * stepsH[t], timeline.MaxFallMW(t));
            var ramped =
                unit.ReserveWithinRamps
                && wanted > 0
                && (up < max - (t > 0 ? min : 0) || unit.StartupMW < max || unit.ShutdownMW < max);

            // Reserve within the ramps must fit wherever more power would have to. Counted down from the maximum, it
            // needs no row until a limit bites.
            var reach = ramped && !isOff ? max * On[t] - program.Continuous(new(0, max - min), unitMW) : power[t];
            if (ramped)
                AtMost("headroom", power[t], reach);
            if (ramped)
                Marks?.Add(new(Kinds.ThermalMax, index, t), 1, reach, unit.MaxMW);
            headroom[t] =
                wanted <= 0 || isOff ? 0
                : ramped ? reach - power[t]
                : Reserve.Headroom(unit.CapacityMW(t), On[t], power[t], wanted);
            if (unit.ReserveMW[t] > 0)
                AtMost("headroom", unit.ReserveMW[t] * On[t], headroom[t], Kinds.ThermalReserve, t);
            if (!isOff && unit.AvailableMW[t] < max)
                Limit(reach - unit.AvailableMW[t] * On[t], Kinds.ThermalAvailable, t);
            LimitCapacity(
                reach,
                t,
                t + 1 == power.Length || unit.IsOut(t + 1)
                    ? max
                    : Math.Min(max, ramped ? unit.ShutdownMW : unit.MaxStopMW(stepsH[t + 1]))
            );
            LimitBeforeStops(power[t], t);
            if (t > 0)
            {
                // On the power above the minimum, so that a start or a stop needs no large constant.
                var (startup, shutdown) = (
                    Math.Min(max, unit.MaxStartMW(stepsH[t])),
                    Math.Min(max, timeline.MaxStopMW(t))
                );
                var level = power[t - 1] + min * (On[t] - On[t - 1]);
                if (up < max - min)
                    AtMost("up", reach - level, up * On[t] + (startup - min - up) * start[t], Rising(t), t);
                if (down < max - min)
                    AtMost(
                        "down",
                        level - power[t],
                        down * On[t - 1] + (shutdown - min - down) * stop[t],
                        Falling(t),
                        t
                    );
            }
            else if (unit.Initial is { On: true, PowerMW: var last })
            {
                if (last + up < max)
                    Limit(reach - (last + up) * On[0], Kinds.RampUp, 0);
                if (last - down > min)
                    Limit((last - down) * On[0] - power[0], Kinds.RampDown, 0);
            }
        }

        return headroom;
    }

    /// <summary>
    /// The unit's whole power: this while it is on, and that of each start's and each stop's trajectory.
    /// </summary>
    public Linear[] WithTrajectories(Linear[] power) => WithTrajectories(timeline, power, start, stop);

    /// <summary>The same for any starts and stops.</summary>
    public static Linear[] WithTrajectories(ThermalTimeline timeline, Linear[] power, Linear[] start, Linear[] stop)
    {
        if (!timeline.HasTrajectories)
            return power;
        var sums = Array.ConvertAll(power, _ => new LinearSum());
        foreach (var (t, mw) in timeline.Inherited())
            sums[t].Add(mw);
        for (var at = 0; at < power.Length; at++)
        {
            foreach (var (t, mw) in timeline.BeforeStart(at))
                sums[t].Add(start[at], mw);
            foreach (var (t, mw) in timeline.AfterStop(at))
                sums[t].Add(stop[at], mw);
        }

        return [.. power.Zip(sums, (whileOn, sum) => whileOn + sum.Total)];
    }

    // A start pays each step up to a colder price unless the unit stopped more recently than that step's time.
    private void AddStartCost(int t)
    {
        program.AddCost(start[t], unit.StartupCost);
        if (start[t] is { IsConstant: true, Constant: 0 })
            return;
        var (warmer, dearest) = (
            unit.StartupCost,
            unit.StartCost(
                unit.Initial is { On: false } initial ? initial.Hours + timeline.StartH(t) : double.PositiveInfinity
            )
        );
        foreach (
            var cost in unit
                .ColdStarts.Select(cold => cold.Cost)
                .Where(cost => cost > unit.StartupCost && cost <= dearest)
                .Distinct()
        )
        {
            var recent = new LinearSum();
            for (
                var since = t - 1;
                since >= 0 && unit.StartCost(timeline.StartH(t) - timeline.StartH(since)) < cost;
                since--
            )
            {
                if (!StaysOff(since, t))
                    recent.Add(stop[since]);
            }

            var isSure = recent.Total is { IsConstant: true, Constant: 0 };
            var cold = isSure ? start[t] : program.Continuous(new(0, 1));
            if (!isSure)
                AtMost("cold", start[t] - recent.Total, cold);
            program.AddCost(cold, cost - warmer);
            warmer = cost;
        }
    }

    // Most units stay on, or off, and far from their ramps, so most of these rows are never needed.
    private void AtMost(string kind, Linear left, Linear right, LimitKind? limit = null, int t = 0)
    {
        var excess = left - right;
        Mark(excess, program.LimitLazily(kind, index, excess, Interval.AtMost(0)), limit, t);
    }

    private void Limit(Linear excess, LimitKind limit, int t) =>
        Mark(excess, program.Limit(excess, Interval.AtMost(0)), limit, t);

    private void Mark(Linear excess, Row row, LimitKind? limit, int t)
    {
        if (limit is not null)
            Marks?.Add(
                new(limit, index, t),
                1,
                excess,
                0,
                row,
                limit.Dimension == Dimension.PowerPerHour ? stepsH[t] : 1
            );
    }

    // What holds the power back on its way into a period, and on its way out of the one before.
    private LimitKind Rising(int t) =>
        start[t].Constant > 0 && unit.MaxStartMW(stepsH[t]) == unit.StartupMW ? Kinds.StartupPower : Kinds.RampUp;

    private LimitKind Falling(int t) =>
        stop[t].Constant > 0 && timeline.MaxStopMW(t) == unit.ShutdownMW ? Kinds.ShutdownPower : Kinds.RampDown;

    // A spell from the start of one period to the start of another.
    private bool IsTooShort(int from, int to, double minimumH, double earlierH = 0) =>
        !ThermalTimeline.IsLongEnough(earlierH + timeline.StartH(to) - timeline.StartH(from), minimumH);

    // Whether a start in one period keeps the unit on in a later one. An outage in between releases it.
    private bool StaysOn(int from, int to) => IsTooShort(from, to, unit.MinUpH) && timeline.NextOutage(from) > to;

    private bool StaysOff(int from, int to) => IsTooShort(from, to, timeline.MinOffH);

    private (int Start, int Stop) FirstSwitches()
    {
        if (unit.Initial is not { } initial)
            return (1, 1);
        var (first, lowestMW) = (0, initial.PowerMW);
        bool IsTooSoon(int t) =>
            initial.On
                ? !unit.IsOut(t)
                    && (
                        IsTooShort(0, t, unit.MinUpH, initial.Hours) || lowestMW > timeline.MaxStopMW(t) + 1e-6 * unitMW
                    )
                : IsTooShort(0, t, timeline.MinOffH, initial.Hours);
        while (first < stepsH.Length && IsTooSoon(first))
            lowestMW -= timeline.MaxFallMW(first++);
        var second = first + 1;
        while (second < stepsH.Length && (initial.On ? StaysOff(first, second) : StaysOn(first, second)))
            second++;
        return initial.On ? (second, first) : (first, second);
    }

    // A switch too recent to be undone leaves the unit in the state that it switched to.
    private void AtMostOne(Linear[] switches, int t, Func<int, int, bool> stays, Linear state)
    {
        var recent = new LinearSum();
        for (var since = t; since >= 0 && (since == t || stays(since, t)); since--)
            recent.Add(switches[since]);
        if (recent.Total is not { IsConstant: true, Constant: 0 } and var total)
            AtMost("spell", total, state);
    }

    // A stop a few periods ahead, too soon for a new spell in between, holds the power down by what the ramp cannot
    // shed until then.
    private void LimitBeforeStops(Linear power, int t)
    {
        var (max, stopping, fall, at) = (powerMW.High, new LinearSum(), 0.0, t + 1);
        for (
            ;
            at < stepsH.Length && (at == t + 1 || StaysOn(t + 1, at)) && timeline.MaxStopMW(at) + fall < max;
            fall += timeline.MaxFallMW(at++)
        )
            stopping.Add(stop[at], max - timeline.MaxStopMW(at) - fall);
        if (at > t + 2 && !stopping.Total.IsConstant)
            AtMost(
                "falling",
                power + stopping.Total,
                max * On[t],
                stopping.Total.Constant > 0 ? Falling(t + 1) : null,
                t + 1
            );
    }

    // power ≤ max·on, less what a recent start keeps out of reach, less what a stop in the next period does.
    private void LimitCapacity(Linear power, int t, double shutdown)
    {
        var max = powerMW.High;
        var stopping = shutdown < max ? (max - shutdown) * stop[t + 1] : 0;
        var (starting, exclusive, climb) = (new LinearSum(), true, 0.0);
        for (
            var since = t;
            since >= 0 && (since == t || StaysOn(since, t));
            climb += unit.RampUpMWPerH * stepsH[since--]
        )
        {
            var reach = unit.MaxStartMW(stepsH[since]) + climb;
            if (reach >= max)
                break;
            starting.Add(start[since], max - reach);
            exclusive &= start[since] is { IsConstant: true, Constant: 0 } || StaysOn(since, t + 1);
        }

        var excess = power - max * On[t];
        var (limit, at) =
            starting.Total.Constant > 0 ? (Rising(t), t)
            : exclusive && stopping.Constant > 0 ? (Falling(t + 1), t + 1)
            : (null, t);
        AtMost("capacity", excess + starting.Total + (exclusive ? stopping : 0), 0, limit, at);
        if (!exclusive && stopping is not { IsConstant: true, Constant: 0 })
            AtMost("stopping", excess + stopping, 0, Falling(t + 1), t + 1);
    }
}
