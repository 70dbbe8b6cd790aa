using Penstock.Cases;
using Penstock.Cases.Limits;

namespace Penstock.Schedules.Auditing;

/// <summary>Thermal commitment, limits, ramps and costs.</summary>
internal static class ThermalRules
{
    private static readonly Rule MustRun = new("thermal_must_run", Measure.Number, "on", "must_run's");
    private static readonly Rule Outage = new("outage", Measure.Number, "on", "its outage's");
    private static readonly Rule FixedOn = new("fixed_on", Measure.Number, "on", "the fixed");
    private static readonly Rule FixedPower = new("fixed_power", Measure.Power, "power", "the fixed");
    private static readonly Rule Trajectory = new(
        "trajectory",
        Measure.Power,
        "power while off",
        "what its starts and stops give,"
    );
    private static readonly Rule Lead = new(
        "trajectory",
        Measure.Hours,
        "the time for the trajectory before this start"
    );
    private static readonly Rule Power = new("thermal_power", Measure.Power, "power");
    private static readonly Rule Off = new("thermal_off", Measure.Power, "power while off");
    private static readonly Rule MinUp = new("min_up", Measure.Hours, "the time on before this stop");
    private static readonly Rule MinDown = new("min_down", Measure.Hours, "the time off before this start");
    private static readonly Rule Ramp = new("ramp", Measure.Power, "the change of power");
    private static readonly Rule StartupPower = new("startup_power", Measure.Power, "power on starting");
    private static readonly Rule ShutdownPower = new("shutdown_power", Measure.Power, "power before this stop");
    private static readonly Rule Reserve = new("thermal_reserve", Measure.Power, "headroom", "the reserve of");

    public static void Check(Ledger ledger, Schedule schedule)
    {
        foreach (var (unit, dispatch) in ledger.Case.ThermalUnits.Zip(schedule.ThermalUnits))
        {
            var timeline = new ThermalTimeline(unit, ledger.IndexedCase.StepsH);
            CheckOutput(ledger, unit, timeline, dispatch);
            CheckChanges(ledger, unit, timeline, dispatch);
        }
    }

    /// <summary>What a running unit could add to its power.</summary>
    public static double HeadroomMW(ThermalUnit unit, ThermalDispatch dispatch, int t, double stepH) =>
        ReachMW(unit, dispatch, t, stepH) - dispatch.PowerMW[t];

    private static void CheckOutput(Ledger ledger, ThermalUnit unit, ThermalTimeline timeline, ThermalDispatch dispatch)
    {
        var supply = ledger.SupplyAt(unit.Bus);
        var trajectoryMW = timeline.TrajectoryMW(dispatch.On);
        for (var t = 0; t < supply.Length; t++)
        {
            var power = dispatch.PowerMW[t];
            supply[t] += power;
            if (timeline.Required(t) is { } on && on != dispatch.On[t])
                ledger.Add(
                    unit.IsOut(t) ? Outage
                        : t <= timeline.DueStart || unit.FixedState(t) is not null ? FixedOn
                        : MustRun,
                    unit.Name,
                    t,
                    on ? 0 : 1,
                    on ? 1 : 0
                );
            if (unit.FixedMW.Given(t) is { } fixedMW)
                ledger.Equal(FixedPower, unit.Name, t, power, fixedMW);
            if (dispatch.On[t])
            {
                ledger.Within(Power, unit.Name, t, power, unit.MinMW, unit.CapacityMW(t));
                var headroom = HeadroomMW(unit, dispatch, t, ledger.IndexedCase.StepsH[t]);
                ledger.HeadroomMW[t] += headroom;
                if (unit.ReserveMW[t] > 0)
                    ledger.AtLeast(Reserve, unit.Name, t, headroom, unit.ReserveMW[t]);
                ledger.Soft.Charge(Quantity.UnitHeadroom, unit.Name, t, headroom);
                ledger.FuelCost += ledger.IndexedCase.StepsH[t] * unit.Cost.PerHour(power);
            }
            else
            {
                ledger.Equal(trajectoryMW[t] > 0 ? Trajectory : Off, unit.Name, t, power, trajectoryMW[t]);
            }
        }
    }

    // The power that a running unit could give if called upon.
    private static double ReachMW(ThermalUnit unit, ThermalDispatch dispatch, int t, double stepH)
    {
        if (!unit.ReserveWithinRamps)
            return unit.CapacityMW(t);
        var (wasOn, lastMW) =
            t > 0 ? (dispatch.On[t - 1], dispatch.PowerMW[t - 1]) : (unit.Initial?.On, unit.Initial?.PowerMW ?? 0);
        var rising = wasOn switch
        {
            true => lastMW + stepH * unit.RampUpMWPerH,
            false => MostOnStartingMW(unit, stepH),
            null => unit.MaxMW,
        };
        return Math.Min(
            Math.Min(unit.CapacityMW(t), rising),
            t + 1 < dispatch.On.Length && !dispatch.On[t + 1] && !unit.IsOut(t + 1) ? unit.ShutdownMW : unit.MaxMW
        );
    }

    // With ramps_when_switching a start ramps up from the minimum, and a stop ramps down to it.
    private static double MostOnStartingMW(ThermalUnit unit, double stepH) =>
        unit.RampsWhenSwitching ? Math.Min(unit.StartupMW, unit.MinMW + stepH * unit.RampUpMWPerH) : unit.StartupMW;

    private static double MostBeforeStoppingMW(ThermalUnit unit, double stepH) =>
        unit.RampsWhenSwitching ? Math.Min(unit.ShutdownMW, unit.MinMW + stepH * unit.RampDownMWPerH) : unit.ShutdownMW;

    // A derating may take power away faster than the ramp.
    private static double LostCapacityMW(ThermalUnit unit, int t)
    {
        var beforeMW = t > 0 ? unit.CapacityMW(t - 1) : unit.Initial?.PowerMW ?? 0;
        return beforeMW > unit.CapacityMW(t) ? beforeMW - unit.CapacityMW(t) : 0;
    }

    private static void CheckChanges(
        Ledger ledger,
        ThermalUnit unit,
        ThermalTimeline timeline,
        ThermalDispatch dispatch
    )
    {
        // Without an initial state, period 1 has nothing to change from, and its spell has no known start.
        var wasOn = unit.Initial?.On;
        var spellH = unit.Initial?.Hours ?? double.PositiveInfinity;
        var lastMW = unit.Initial?.PowerMW ?? 0;
        for (var t = 0; t < dispatch.On.Length; t++)
        {
            var on = dispatch.On[t];
            var power = dispatch.PowerMW[t];
            var stepH = ledger.IndexedCase.StepsH[t];
            switch (wasOn, on)
            {
                case (true, true):
                    ledger.Within(
                        Ramp,
                        unit.Name,
                        t,
                        power - lastMW,
                        -Math.Max(stepH * unit.RampDownMWPerH, LostCapacityMW(unit, t)),
                        stepH * unit.RampUpMWPerH
                    );
                    break;
                case (false, true):
                    ledger.AtLeast(MinDown, unit.Name, t, spellH, timeline.MinOffH);
                    ledger.AtLeast(Lead, unit.Name, t, timeline.LeadH(t), timeline.StartupH);
                    ledger.Within(
                        StartupPower,
                        unit.Name,
                        t,
                        power,
                        double.NegativeInfinity,
                        MostOnStartingMW(unit, stepH)
                    );
                    ledger.SwitchingCost += unit.StartCost(spellH);
                    spellH = 0;
                    break;
                case (true, false):
                    // An outage stops a unit at any time, and from any power.
                    if (!unit.IsOut(t))
                    {
                        ledger.AtLeast(MinUp, unit.Name, t, spellH, unit.MinUpH);
                        var mostMW = MostBeforeStoppingMW(unit, stepH);
                        ledger.Within(ShutdownPower, unit.Name, t, lastMW, double.NegativeInfinity, mostMW);
                    }

                    ledger.SwitchingCost += unit.ShutdownCost;
                    spellH = 0;
                    break;
            }

            wasOn = on;
            spellH = spellH + stepH;
            lastMW = power;
        }
    }
}
