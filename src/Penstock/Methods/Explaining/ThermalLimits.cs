using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Explaining;

/// <summary>A thermal unit in a <see cref="LimitModel"/>.</summary>
internal sealed class ThermalLimits
{
    private readonly LimitProgram rows;
    private readonly int index;
    private readonly ThermalUnit unit;
    private readonly ThermalTimeline timeline;
    private readonly double[] stepsH;
    private readonly Linear[] on,
        start,
        stop,
        whileOnMW;

    // Stands in for max_mw where that limit is left out: far more than the unit has, or than the system asks.
    private readonly double vastMW;

    public ThermalLimits(Problem problem, LimitProgram rows, Case @case, int index)
    {
        (this.rows, this.index, unit, stepsH) = (rows, index, @case.ThermalUnits[index], problem.Topology.StepsH);
        (timeline, vastMW) = (new(unit, stepsH), 2 * (problem.Fuels[index].PowerMW.High + Curves.PeakMW(@case)) + 1);
        (on, whileOnMW) = (
            problem.EachPeriod(_ => Program.Integer(0, 1)),
            problem.EachPeriod(_ => Program.Continuous(Interval.AtLeast(0)))
        );
        HeadroomMW = problem.EachPeriod(t =>
            @case.ReserveMW[t] + unit.ReserveMW[t] > 0 ? Program.Continuous(Interval.AtLeast(0)) : 0
        );
        (start, stop) = (new Linear[on.Length], new Linear[on.Length]);
        for (var t = 0; t < on.Length; t++)
            AddSwitch(t);
        var rising = AddTrajectory(Kinds.StartupTrajectory, unit with { ShutdownTrajectory = [] });
        var falling = AddTrajectory(Kinds.ShutdownTrajectory, unit with { StartupTrajectory = [] });
        PowerMW = problem.EachPeriod(t => whileOnMW[t] + rising[t] + falling[t]);
        for (var t = 0; t < on.Length; t++)
        {
            AddState(t);
            AddPower(t);
            if (t > 0 || unit.Initial is not null)
                AddChanges(t);
        }

        if (problem.Fuels[index].Burn is { } burn)
            Burnt = Linear.Sum(problem.EachPeriod(t => stepsH[t] * AddFuel(burn, t, problem.Scaling.Fuel(index))));
    }

    public Linear[] PowerMW { get; }

    public Linear[] HeadroomMW { get; }

    /// <summary>Over the horizon, under its contract.</summary>
    public Linear Burnt { get; }

    private LinearProgram Program => rows.Program;

    private Linear WasOn(int t) =>
        t > 0 ? on[t - 1]
        : unit.Initial is { On: true } ? 1
        : 0;

    private void Hold(LimitKind kind, int t, Linear excess, double effect = 1) =>
        rows.Hold(new(kind, index, t), excess, effect: effect);

    // A row that needs a ceiling on the power is strong with max_mw, and still holds without it.
    private void HoldUnderCeiling(
        LimitKind kind,
        int t,
        int ceilingPeriod,
        Linear excess,
        Linear exempt,
        double effect = 1
    )
    {
        Hold(kind, t, excess - vastMW * exempt, effect);
        if (!exempt.IsConstant)
            rows.Hold(
                new(kind, index, t),
                excess - unit.MaxMW * exempt,
                effect: effect,
                also: (new(Kinds.ThermalMax, index, Math.Max(0, ceilingPeriod)), 1, 1)
            );
    }

    private void AddSwitch(int t)
    {
        if (t == 0 && unit.Initial is null)
            return;
        start[t] = Program.Continuous(new(0, 1));
        stop[t] = start[t] - (on[t] - WasOn(t));
        foreach (var excess in (Linear[])[-1 * stop[t], start[t] - on[t], start[t] + WasOn(t) - 1])
            Program.LimitLazily("switch", index, excess, Interval.AtMost(0));
    }

    // The power of a unit's one trajectory. That it must be given is a limit like any other.
    private Linear[] AddTrajectory(LimitKind kind, ThermalUnit withOne)
    {
        var powerMW = ThermalCommitment.WithTrajectories(new(withOne, stepsH), new Linear[on.Length], start, stop);
        for (var t = 0; t < on.Length; t++)
        {
            if (powerMW[t] is { IsConstant: true, Constant: 0 } || unit.MinMW == 0)
                continue;
            var givenMW = Program.Continuous(Interval.AtLeast(0));
            Program.Within(givenMW - powerMW[t], Interval.AtMost(0));
            Hold(kind, t, powerMW[t] - givenMW, unit.MinMW);
            powerMW[t] = givenMW;
        }

        return powerMW;
    }

    // The key that takes the unit out in a period, and how far it must give way for the unit to run.
    private (LimitKind Kind, double Size) Outage(int t) =>
        unit.Outage[t] > 0 ? (Kinds.ThermalOutage, 1) : (Kinds.ThermalAvailable, unit.MinMW + 1 - unit.AvailableMW[t]);

    private void AddState(int t)
    {
        if (unit.IsOut(t))
        {
            var (kind, size) = Outage(t);
            Hold(kind, t, size * on[t]);
            Hold(kind, t, whileOnMW[t] + HeadroomMW[t], kind.IsRule ? vastMW : 1);
        }
        else if (
            timeline.Required(t) is { } isOn
            && (t <= timeline.DueStart || unit.FixedOn.Given(t) is not null || unit.FixedState(t) is null)
        )
        {
            var kind =
                t <= timeline.DueStart ? Kinds.StartUnderWay
                : unit.FixedOn.Given(t) is null ? Kinds.ThermalMustRun
                : Kinds.ThermalFixedOn;
            Hold(kind, t, isOn ? 1 - on[t] : on[t]);
            if (!isOn)
                Hold(kind, t, whileOnMW[t] + HeadroomMW[t], vastMW);
        }

        if (unit.FixedMW.Given(t) is not { } mw)
            return;
        Hold(Kinds.ThermalFixedHigh, t, PowerMW[t] - mw);
        if (mw == 0)
            return;
        Hold(Kinds.ThermalFixedLow, t, mw - PowerMW[t]);
        Hold(Kinds.ThermalFixedLow, t, mw * (1 - on[t]));
    }

    private void AddPower(int t)
    {
        var reach = whileOnMW[t] + HeadroomMW[t];
        Program.LimitLazily("off", index, reach - vastMW * on[t], Interval.AtMost(0));
        if (unit.MinMW > 0)
            Hold(Kinds.ThermalMin, t, unit.MinMW * on[t] - whileOnMW[t]);
        if (unit.AvailableMW[t] < unit.MaxMW && !unit.IsOut(t))
            Hold(Kinds.ThermalAvailable, t, reach - unit.AvailableMW[t] * on[t]);
        Hold(Kinds.ThermalMax, t, reach - unit.MaxMW * on[t]);
        if (unit.ReserveMW[t] > 0)
            Hold(Kinds.ThermalReserve, t, unit.ReserveMW[t] * on[t] - HeadroomMW[t]);
    }

    private void AddChanges(int t)
    {
        var (hours, stays) = (stepsH[t], on[t] - start[t]);
        var (before, reach) = (
            t > 0 ? whileOnMW[t - 1] : unit.Initial!.PowerMW,
            whileOnMW[t] + (unit.ReserveWithinRamps ? HeadroomMW[t] : 0)
        );
        HoldUnderCeiling(Kinds.RampUp, t, t, reach - before - unit.RampUpMWPerH * hours * stays, start[t], hours);
        HoldUnderCeiling(
            Kinds.RampDown,
            t,
            t - 1,
            before - whileOnMW[t] - timeline.MaxFallMW(t) * stays,
            stop[t],
            hours
        );
        HoldUnderCeiling(Kinds.StartupPower, t, t, reach - unit.StartupMW * start[t], stays);
        if (unit.RampsWhenSwitching)
            HoldUnderCeiling(
                Kinds.RampUp,
                t,
                t,
                reach - (unit.MinMW + unit.RampUpMWPerH * hours) * start[t],
                stays,
                hours
            );
        if (!unit.IsOut(t))
        {
            HoldUnderCeiling(
                Kinds.ShutdownPower,
                t,
                t - 1,
                before + (unit.ReserveWithinRamps && t > 0 ? HeadroomMW[t - 1] : 0) - unit.ShutdownMW * stop[t],
                stays
            );
            if (unit.RampsWhenSwitching)
                HoldUnderCeiling(
                    Kinds.RampDown,
                    t,
                    t - 1,
                    before - (unit.MinMW + unit.RampDownMWPerH * hours) * stop[t],
                    stays,
                    hours
                );
        }

        // An outage ends a spell on, however short.
        if (
            !unit.IsOut(t)
            && Recent(start, t, unit.MinUpH, isOn: true) is not { IsConstant: true, Constant: 0 } and var started
        )
            Hold(Kinds.MinUp, t, started - on[t]);
        StayOff(Kinds.MinDown, unit.MinDownH);
        StayOff(Kinds.StartupTrajectory, timeline.StartupH);
        StayOff(Kinds.ShutdownTrajectory, timeline.ShutdownH);
        if (timeline is { StartupH: > 0, ShutdownH: > 0 })
            StayOff(
                Kinds.StartupTrajectory,
                timeline.StartupH + timeline.ShutdownH,
                (new(Kinds.ShutdownTrajectory, index, t), 1, 1)
            );
        if (!ThermalTimeline.IsLongEnough(timeline.LeadH(t), timeline.StartupH))
            ForbidStart(t);

        void StayOff(LimitKind kind, double leastH, (Limit, double, double)? also = null)
        {
            if (Recent(stop, t, leastH, isOn: false) is not { IsConstant: true, Constant: 0 } and var recent)
                rows.Hold(new(kind, index, t), recent - (1 - on[t]), also: also);
        }
    }

    // The start-up trajectory would reach back beyond the horizon's start, or into an outage.
    private void ForbidStart(int t)
    {
        bool IsTooLate(int from) =>
            !ThermalTimeline.IsLongEnough(timeline.StartH(t) - timeline.StartH(from), timeline.StartupH);
        if (IsTooLate(0))
            Hold(Kinds.StartupTrajectory, t, start[t]);
        for (var before = t - 1; before >= 0 && IsTooLate(before + 1); before--)
        {
            if (unit.IsOut(before) && Outage(before) is var (kind, size))
                rows.Hold(
                    new(Kinds.StartupTrajectory, index, t),
                    start[t],
                    also: (new(kind, index, before), 1, 1 / size)
                );
        }
    }

    // The switches before a period that are too recent to be undone in it, the one before the horizon included.
    private Linear Recent(Linear[] switches, int t, double leastH, bool isOn)
    {
        bool Binds(int since, double earlierH = 0) =>
            !ThermalTimeline.IsLongEnough(earlierH + timeline.StartH(t) - timeline.StartH(since), leastH)
            && !(isOn && timeline.NextOutage(since) <= t);
        var recent = new LinearSum();
        for (var since = t - 1; since >= 0 && Binds(since); since--)
            recent.Add(switches[since]);
        if (unit.Initial is { } initial && initial.On == isOn && Binds(0, initial.Hours) && !(isOn && unit.IsOut(0)))
            recent.Add(1);
        return recent.Total;
    }

    private Linear AddFuel(PiecewiseCurve burn, int t, double fuelUnit)
    {
        var fuel = Program.Continuous(Interval.AtLeast(0), fuelUnit);
        Curves.Enclose(rows, new(Kinds.FuelCurve, index, t), burn, on[t], whileOnMW[t], fuel, fuelUnit);
        return fuel;
    }
}
