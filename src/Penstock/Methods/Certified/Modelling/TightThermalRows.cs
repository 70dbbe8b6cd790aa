using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// The limits of <see cref="ThermalRows"/> in a tight formulation, for a commitment that a solver has to choose. Each
/// row mixes
/// several limits, so none has a tag.
/// </summary>
/// <remarks>
/// u is 1 while on, v for a start and w for a stop. P is the power while on, between P̲ and P̄, and R is P with the
/// reserve that must
/// fit within the ramps. SU and SD are the most power in the first and the last period on, and RU and RD the most rise
/// and fall.
/// </remarks>
internal sealed class TightThermalRows : IThermalRows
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

    public TightThermalRows(Formulation model, int index)
    {
        var problem = model.Problem;
        this.index = index;
        program = model.Program;
        unit = problem.Fuels[index].Unit;
        powerMW = problem.Fuels[index].PowerMW;
        unitMW = problem.Scaling.Thermal(index);
        timeline = problem.Timelines[index];
        stepsH = problem.IndexedCase.StepsH;
        On = new Linear[stepsH.Length];
        start = new Linear[stepsH.Length];
        stop = new Linear[stepsH.Length];
        var (firstStart, firstStop) = FirstSwitches();
        foreach (var t in model.Periods)
            AddSwitching(t, firstStart, firstStop);
    }

    public Linear[] On { get; }

    public Linear[] Starts => start;

    public (Linear[] PowerMW, Linear[] HeadroomMW) LimitPower(Linear[] whileOnMW, double[] wantedMW)
    {
        var headroomMW = new Linear[whileOnMW.Length];
        for (var t = 0; t < whileOnMW.Length; t++)
        {
            program.Label("ramp", unit.Name, t);
            var isWithinRamps = wantedMW[t] > 0 && DoRampsLimitReserve(t);
            (var reachMW, headroomMW[t]) = AddHeadroom(t, whileOnMW[t], wantedMW[t], isWithinRamps);
            if (!IsOff(t) && unit.AvailableMW[t] < powerMW.High)
                program.Limit(reachMW - unit.AvailableMW[t] * On[t], Interval.AtMost(0));
            LimitCapacity(reachMW, t, MostBeforeStopMW(t, isWithinRamps));
            LimitBeforeStops(whileOnMW[t], t);
            if (t > 0)
                AddRamps(t, whileOnMW[t - 1], whileOnMW[t], reachMW);
            else
                AddFirstRamps(whileOnMW[0], reachMW);
        }

        return (WithTrajectories(timeline, whileOnMW, start, stop), headroomMW);
    }

    /// <summary>
    /// A unit's whole power: this while it is on, and that of each start's and each stop's trajectory.
    /// </summary>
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

    private bool IsOff(int t) => On[t] is { IsConstant: true, Constant: 0 };

    // u(t) − u(t−1) = v(t) − w(t), with the minimum times as sums over a window (Rajan and Takriti, 2005)
    private void AddSwitching(int t, int firstStart, int firstStop)
    {
        program.Label("switch", unit.Name, t);
        var before =
            t > 0 ? On[t - 1]
            : unit.Initial is { On: true } ? 1
            : 0;
        var hasPast = t > 0 || unit.Initial is not null;
        var canStart =
            t >= firstStart
            && unit.StartupMW >= unit.MinMW
            && ThermalTimeline.IsLongEnough(timeline.LeadH(t), timeline.StartupH);
        var canStop = unit.IsOut(t) || (t >= firstStop && (t == 0 || unit.ShutdownMW >= unit.MinMW));
        var mustStay = hasPast && before.IsConstant && !(before.Constant > 0 ? canStop : canStart);
        On[t] =
            timeline.Required(t) is { } isOn ? (isOn ? 1 : 0)
            : mustStay ? before
            : program.Integer(0, 1);
        if (!hasPast)
            return;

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

    private bool DoRampsLimitReserve(int t) =>
        unit.ReserveWithinRamps
        && (
            timeline.MaxRiseMW(t) < powerMW.High - (t > 0 ? powerMW.Low : 0)
            || unit.StartupMW < powerMW.High
            || unit.ShutdownMW < powerMW.High
        );

    // P ≤ R. Counted down from the maximum, R needs no row until a limit bites.
    private (Linear ReachMW, Linear HeadroomMW) AddHeadroom(int t, Linear power, double wantedMW, bool isWithinRamps)
    {
        if (wantedMW <= 0 || IsOff(t))
            return (power, 0);
        if (!isWithinRamps)
            return (power, Reserve.Headroom(unit.CapacityMW(t), On[t], power, wantedMW));
        var reachMW = powerMW.High * On[t] - program.Continuous(new(0, powerMW.Width), unitMW);
        AtMost("headroom", power, reachMW);
        return (reachMW, reachMW - power);
    }

    // The limit on R in a period if the unit stops in the next. The horizon's end and a trip have none.
    private double MostBeforeStopMW(int t, bool isWithinRamps) =>
        t + 1 == stepsH.Length || unit.IsOut(t + 1)
            ? powerMW.High
            : Math.Min(powerMW.High, isWithinRamps ? unit.ShutdownMW : unit.MaxStopMW(stepsH[t + 1]));

    // On the power above the minimum, p = P − P̲·u, so that a start or a stop needs no big-M (Damcı-Kurt et al., 2016):
    //   p(t) − p(t−1) ≤ RU·u(t) + (SU − P̲ − RU)·v(t)
    //   p(t−1) − p(t) ≤ RD·u(t−1) + (SD − P̲ − RD)·w(t)
    private void AddRamps(int t, Linear before, Linear power, Linear reach)
    {
        var (min, max) = powerMW;
        var (up, down) = (timeline.MaxRiseMW(t), timeline.MaxFallMW(t));
        var startup = Math.Min(max, unit.MaxStartMW(stepsH[t]));
        var shutdown = Math.Min(max, timeline.MaxStopMW(t));
        var level = before + min * (On[t] - On[t - 1]);
        if (up < max - min)
            AtMost("up", reach - level, up * On[t] + (startup - min - up) * start[t]);
        if (down < max - min)
            AtMost("down", level - power, down * On[t - 1] + (shutdown - min - down) * stop[t]);
    }

    // (P₀ − RD)·u ≤ P,   R ≤ (P₀ + RU)·u, from the initial power P₀
    private void AddFirstRamps(Linear power, Linear reach)
    {
        if (unit.Initial is not { On: true, PowerMW: var initialMW })
            return;
        var lowMW = initialMW - timeline.MaxFallMW(0);
        var highMW = initialMW + timeline.MaxRiseMW(0);
        if (highMW < powerMW.High)
            program.Limit(reach - highMW * On[0], Interval.AtMost(0));
        if (lowMW > powerMW.Low)
            program.Limit(lowMW * On[0] - power, Interval.AtMost(0));
    }

    // A start pays each step up to a colder price unless the unit stopped more recently than that step's time.
    private void AddStartCost(int t)
    {
        program.AddCost(start[t], unit.StartupCost);
        if (start[t] is { IsConstant: true, Constant: 0 })
            return;
        var warmer = unit.StartupCost;
        var dearest = unit.StartCost(
            unit.Initial is { On: false } initial ? initial.Hours + timeline.StartH(t) : double.PositiveInfinity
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
    private void AtMost(string kind, Linear left, Linear right) =>
        program.LimitLazily(kind, index, left - right, Interval.AtMost(0));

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

    // P(t) ≤ P̄·u(t) − Σ (P̄ − SD − k·RD)·w(t+1+k)   (Pan and Guan, 2016)
    // A stop a few periods ahead, too soon for a new spell in between, holds the power down by what the ramp cannot
    // shed until then.
    private void LimitBeforeStops(Linear power, int t)
    {
        var max = powerMW.High;
        var stopping = new LinearSum();
        var fall = 0.0;
        var at = t + 1;
        for (
            ;
            at < stepsH.Length && (at == t + 1 || StaysOn(t + 1, at)) && timeline.MaxStopMW(at) + fall < max;
            fall += timeline.MaxFallMW(at++)
        )
            stopping.Add(stop[at], max - timeline.MaxStopMW(at) - fall);
        if (at > t + 2 && !stopping.Total.IsConstant)
            AtMost("falling", power + stopping.Total, max * On[t]);
    }

    // R(t) ≤ P̄·u(t) − Σ (P̄ − SU − k·RU)·v(t−k) − (P̄ − SD)·w(t+1)   (Pan and Guan, 2016)
    // The capacity, less what a recent start keeps out of reach, less what a stop in the next period does.
    private void LimitCapacity(Linear power, int t, double shutdown)
    {
        var max = powerMW.High;
        var stopping = shutdown < max ? (max - shutdown) * stop[t + 1] : 0;
        var starting = new LinearSum();
        var exclusive = true;
        var climb = 0.0;
        for (var since = t; since >= 0 && (since == t || StaysOn(since, t)); climb += timeline.MaxRiseMW(since--))
        {
            var reach = unit.MaxStartMW(stepsH[since]) + climb;
            if (reach >= max)
                break;
            starting.Add(start[since], max - reach);
            exclusive &= start[since] is { IsConstant: true, Constant: 0 } || StaysOn(since, t + 1);
        }

        var excess = power - max * On[t];

        AtMost("capacity", excess + starting.Total + (exclusive ? stopping : 0), 0);
        if (!exclusive && stopping is not { IsConstant: true, Constant: 0 })
            AtMost("stopping", excess + stopping, 0);
    }
}
