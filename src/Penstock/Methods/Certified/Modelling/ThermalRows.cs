using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>A thermal unit's commitment and the limits on its power.</summary>
internal interface IThermalRows
{
    Linear[] On { get; }

    Linear[] Starts { get; }

    /// <summary>Adds the upper limits and the ramps.</summary>
    /// <param name="whileOnMW">The unit's power in each period on, which its maker keeps at or above the
    /// minimum.</param>
    /// <param name="wantedMW">The most reserve that is asked of it, or of all units together.</param>
    /// <returns>Its whole power, with that of its trajectories, and its headroom.</returns>
    (Linear[] PowerMW, Linear[] HeadroomMW) LimitPower(Linear[] whileOnMW, double[] wantedMW);
}

/// <summary>
/// A thermal unit's limits, each on its own and tagged with its key. They serve where the commitment is given, and in
/// an elastic model. Where a solver has to choose the commitment, <see cref="TightThermalRows"/> has the same schedules
/// and a far stronger linear relaxation.
/// </summary>
/// <remarks>u is 1 while on, v for a start, w for a stop; P is the power while on, and R is P with its
/// headroom.</remarks>
internal sealed class ThermalRows : IThermalRows
{
    private readonly Formulation model;
    private readonly int index;
    private readonly ThermalUnit unit;
    private readonly ThermalTimeline timeline;
    private readonly Linear[] stops;

    // Stands in for max_mw where that limit is left out: far more than the unit has, or than the system asks.
    private readonly double bigM;

    public ThermalRows(Formulation model, int index)
    {
        this.model = model;
        this.index = index;
        var problem = model.Problem;
        unit = model.Case.ThermalUnits[index];
        timeline = model.IsElastic ? new(unit, problem.IndexedCase.StepsH) : problem.Timelines[index];
        bigM = 2 * (problem.Fuels[index].PowerMW.High + problem.PeakMW) + problem.Scaling.SystemMW;
        On = problem.EachPeriod(t =>
            model.Given is { } given ? (given.ThermalOn[index][t] ? 1 : 0) : Program.Integer(0, 1)
        );
        Starts = new Linear[On.Length];
        stops = new Linear[On.Length];
        foreach (var t in model.Periods)
        {
            AddRequiredState(t);
            if (!HasPast(t))
                continue;
            AddSwitching(t);
            AddMinimumTimes(t);
        }
    }

    public Linear[] On { get; }

    public Linear[] Starts { get; }

    private LinearProgram Program => model.Program;

    public (Linear[] PowerMW, Linear[] HeadroomMW) LimitPower(Linear[] whileOnMW, double[] wantedMW)
    {
        var reachMW = new Linear[On.Length];
        var headroomMW = new Linear[On.Length];
        foreach (var t in model.Periods)
        {
            Program.Label("reach", unit.Name, t);
            (reachMW[t], headroomMW[t]) = AddHeadroom(t, whileOnMW[t], wantedMW[t]);
            AddPowerLimits(t, whileOnMW[t], reachMW[t]);
            if (!HasPast(t))
                continue;

            // Reserve within the ramps must fit wherever more power would have to.
            var rampedMW = unit.ReserveWithinRamps ? reachMW : whileOnMW;
            var beforeMW = t > 0 ? whileOnMW[t - 1] : unit.Initial!.PowerMW;
            AddRamps(t, beforeMW, whileOnMW[t], rampedMW[t]);
            AddStartLimits(t, rampedMW[t]);
            AddStopLimits(t, beforeMW, t > 0 ? rampedMW[t - 1] : beforeMW);
        }

        if (!timeline.HasTrajectories)
            return (whileOnMW, headroomMW);
        var risingMW = AddTrajectory(Kinds.StartupTrajectory, unit with { ShutdownTrajectory = [] });
        var fallingMW = AddTrajectory(Kinds.ShutdownTrajectory, unit with { StartupTrajectory = [] });
        return (model.Problem.EachPeriod(t => whileOnMW[t] + risingMW[t] + fallingMW[t]), headroomMW);
    }

    private bool HasPast(int t) => t > 0 || unit.Initial is not null;

    private Linear WasOn(int t) =>
        t > 0 ? On[t - 1]
        : unit.Initial is { On: true } ? 1
        : 0;

    private Linear StaysOn(int t) => On[t] - Starts[t];

    private Limit Tag(LimitKind kind, int t) => new(kind, index, t);

    private void AtMost(LimitKind kind, int t, Linear left, Linear right, RowForm form = default) =>
        model.AtMost(Tag(kind, t), left, right, form);

    // u(t) − u(t−1) = v(t) − w(t),   v(t) ≤ u(t),   v(t) ≤ 1 − u(t−1)
    private void AddSwitching(int t)
    {
        var rise = On[t] - WasOn(t);
        Starts[t] = rise.IsConstant ? Math.Max(0, rise.Constant) : Program.Continuous(new(0, 1));
        stops[t] = Starts[t] - rise;
        if (rise.IsConstant)
        {
            model.AddCost(Starts[t], rise.Constant > 0 ? unit.StartCost(OffH(t)) : 0);
            model.AddCost(stops[t], unit.ShutdownCost);
            return;
        }

        foreach (var excess in (Linear[])[-1 * stops[t], Starts[t] - On[t], Starts[t] + WasOn(t) - 1])
            Program.LimitLazily("switch", index, excess, Interval.AtMost(0));
    }

    // How long the unit has been off before a period, in a given commitment.
    private double OffH(int t)
    {
        var since = t;
        while (since > 0 && On[since - 1].Constant == 0)
            since--;
        var earlierH = since > 0 || unit.Initial is { On: true } ? 0 : unit.Initial?.Hours ?? double.PositiveInfinity;
        return timeline.StartH(t) - timeline.StartH(since) + earlierH;
    }

    // The key that takes the unit out in a period, and how far it must give way for the unit to run.
    private (LimitKind Kind, double Size) Outage(int t) =>
        unit.Outage[t] > 0
            ? (Kinds.ThermalOutage, 1)
            : (Kinds.ThermalAvailable, unit.MinMW + model.Problem.Scaling.SystemMW - unit.AvailableMW[t]);

    // The key that fixes the unit's state in a period in which it is not out, other than a fixed output.
    private LimitKind? StateKey(int t) =>
        timeline.Required(t) is null ? null
        : t <= timeline.DueStart ? Kinds.StartUnderWay
        : unit.FixedOn.Given(t) is not null ? Kinds.ThermalFixedOn
        : unit.FixedState(t) is null ? Kinds.ThermalMustRun
        : null;

    // u(t) = 0 or 1, for outages, must_run and fixed values
    private void AddRequiredState(int t)
    {
        if (unit.IsOut(t))
            AtMost(Outage(t).Kind, t, Outage(t).Size * On[t], 0);
        else if (StateKey(t) is { } kind)
            AtMost(kind, t, timeline.Required(t) == true ? 1 - On[t] : On[t], 0);
        if (unit.FixedMW.Given(t) is > 0 and var fixedMW)
            AtMost(Kinds.ThermalFixedLow, t, fixedMW, fixedMW * On[t]);
    }

    // Σ v over the last min_up hours ≤ u(t),   Σ w over the last min_down hours ≤ 1 − u(t)   (Rajan and Takriti, 2005)
    private void AddMinimumTimes(int t)
    {
        // An outage ends a spell on, however short. A spell off has to hold the trajectories too.
        if (!unit.IsOut(t))
            KeepSpell(Kinds.MinUp, Recent(Starts, t, unit.MinUpH, isOn: true), On[t]);
        StayOff(Kinds.MinDown, unit.MinDownH);
        if (!timeline.HasTrajectories)
            return;
        StayOff(Kinds.StartupTrajectory, timeline.StartupH);
        StayOff(Kinds.ShutdownTrajectory, timeline.ShutdownH);
        if (timeline is { StartupH: > 0, ShutdownH: > 0 })
            StayOff(Kinds.StartupTrajectory, timeline.StartupH + timeline.ShutdownH, Tag(Kinds.ShutdownTrajectory, t));
        if (!ThermalTimeline.IsLongEnough(timeline.LeadH(t), timeline.StartupH))
            ForbidStart(t);

        void StayOff(LimitKind kind, double leastH, Limit? also = null) =>
            KeepSpell(kind, Recent(stops, t, leastH, isOn: false), 1 - On[t], also);

        void KeepSpell(LimitKind kind, Linear recent, Linear state, Limit? also = null)
        {
            if (recent is not { IsConstant: true, Constant: 0 })
                AtMost(
                    kind,
                    t,
                    recent,
                    state,
                    new() { Also = also is { } other ? (other, 1, 1) : null, IsLazy = !kind.IsRule }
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

    // The start-up trajectory would reach back beyond the horizon's start, or into an outage.
    private void ForbidStart(int t)
    {
        bool IsTooLate(int from) =>
            !ThermalTimeline.IsLongEnough(timeline.StartH(t) - timeline.StartH(from), timeline.StartupH);
        if (IsTooLate(0))
            AtMost(Kinds.StartupTrajectory, t, Starts[t], 0);
        for (var before = t - 1; before >= 0 && IsTooLate(before + 1); before--)
        {
            if (unit.IsOut(before) && Outage(before) is var (kind, size))
                AtMost(Kinds.StartupTrajectory, t, Starts[t], 0, new() { Also = (Tag(kind, before), null, 1 / size) });
        }
    }

    // P ≤ R, and the headroom is R − P. Where only the capacity limits R, it needs no variable.
    private (Linear ReachMW, Linear HeadroomMW) AddHeadroom(int t, Linear powerMW, double wantedMW)
    {
        if (wantedMW <= 0 || On[t] is { IsConstant: true, Constant: 0 })
            return (powerMW, 0);
        if (!model.IsElastic && !unit.ReserveWithinRamps)
            return (powerMW, Reserve.Headroom(unit.CapacityMW(t), On[t], powerMW, wantedMW));

        // Counted down from the maximum, so that a solver begins with all the headroom that there is.
        var range = model.Problem.Fuels[index].PowerMW;
        var reachMW =
            range.High - model.Variable(Interval.All, new(0, range.Width), model.Problem.Scaling.Thermal(index));
        Program.LimitLazily("headroom", index, powerMW - reachMW, Interval.AtMost(0));
        return (reachMW, reachMW - powerMW);
    }

    // min·u ≤ P,   R ≤ min(max, available(t))·u
    private void AddPowerLimits(int t, Linear powerMW, Linear reachMW)
    {
        if (!On[t].IsConstant)
            Program.LimitLazily("off", index, reachMW - bigM * On[t], Interval.AtMost(0));
        if (unit.IsOut(t))
            AtMost(Outage(t).Kind, t, reachMW, 0, new() { Effect = Outage(t).Kind.IsRule ? bigM : 1 });
        else if (timeline.Required(t) == false && StateKey(t) is { } kind)
            AtMost(kind, t, reachMW, 0, new() { Effect = bigM });
        if (unit.MinMW > 0)
            AtMost(Kinds.ThermalMin, t, unit.MinMW * On[t], powerMW);
        if (unit.AvailableMW[t] < unit.MaxMW && !unit.IsOut(t))
            AtMost(Kinds.ThermalAvailable, t, reachMW, unit.AvailableMW[t] * On[t]);
        AtMost(Kinds.ThermalMax, t, reachMW, unit.MaxMW * On[t]);
    }

    // Between two periods on:  P(t) − P(t−1) ≤ ramp_up·Δ(t),   P(t−1) − P(t) ≤ ramp_down·Δ(t)   [MW]
    private void AddRamps(int t, Linear beforeMW, Linear powerMW, Linear rampedMW)
    {
        Unless(Starts[t], Kinds.RampUp, t, t, rampedMW - beforeMW - timeline.MaxRiseMW(t) * StaysOn(t));
        Unless(stops[t], Kinds.RampDown, t, t - 1, beforeMW - powerMW - timeline.MaxFallMW(t) * StaysOn(t));
    }

    // In the first period on:  P ≤ startup_mw, and with ramps_when_switching  P ≤ min + ramp_up·Δ
    private void AddStartLimits(int t, Linear rampedMW)
    {
        Unless(StaysOn(t), Kinds.StartupPower, t, t, rampedMW - unit.StartupMW * Starts[t]);
        if (unit.RampsWhenSwitching)
            Unless(StaysOn(t), Kinds.RampUp, t, t, rampedMW - (unit.MinMW + timeline.MaxRiseMW(t)) * Starts[t]);
    }

    // In the last period on, but before an outage:  P ≤ shutdown_mw, and with ramps_when_switching  P ≤ min +
    // ramp_down·Δ
    private void AddStopLimits(int t, Linear beforeMW, Linear rampedBeforeMW)
    {
        if (unit.IsOut(t))
            return;
        Unless(StaysOn(t), Kinds.ShutdownPower, t, t - 1, rampedBeforeMW - unit.ShutdownMW * stops[t]);
        if (unit.RampsWhenSwitching)
            Unless(
                StaysOn(t),
                Kinds.RampDown,
                t,
                t - 1,
                beforeMW - (unit.MinMW + unit.FallMW(model.Hours(t))) * stops[t]
            );
    }

    // excess ≤ M·exempt. The row is strong with max_mw for M, and still holds where that limit is left out.
    private void Unless(Linear exempt, LimitKind kind, int t, int ceilingPeriod, Linear excess)
    {
        if (exempt is { IsConstant: true, Constant: > 0 })
            return;
        var form = new RowForm { Effect = kind.IsPerHour ? model.Hours(t) : 1, IsLazy = true };
        AtMost(kind, t, excess, bigM * exempt, form);
        if (!exempt.IsConstant)
            AtMost(
                kind,
                t,
                excess,
                unit.MaxMW * exempt,
                form with
                {
                    Also = (Tag(Kinds.ThermalMax, Math.Max(0, ceilingPeriod)), null, 1),
                }
            );
    }

    // The power of a unit's one trajectory. That it must be given is a limit like any other.
    private Linear[] AddTrajectory(LimitKind kind, ThermalUnit withOne)
    {
        var own = new ThermalTimeline(withOne, model.Problem.IndexedCase.StepsH);
        var powerMW = TightThermalRows.WithTrajectories(own, new Linear[On.Length], Starts, stops);
        foreach (
            var t in model.Periods.Where(t => powerMW[t] is not { IsConstant: true, Constant: 0 } && unit.MinMW > 0)
        )
        {
            var givenMW = model.Variable(
                Interval.AtLeast(0),
                Program.RangeOf(powerMW[t]),
                model.Problem.Scaling.Thermal(index)
            );
            Program.AtMost(givenMW, powerMW[t]);
            AtMost(kind, t, powerMW[t], givenMW, new() { Effect = unit.MinMW });
            powerMW[t] = givenMW;
        }

        return powerMW;
    }
}
