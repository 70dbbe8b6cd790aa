using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Thermal units in a case file.</summary>
internal static class ThermalKeys
{
    private static readonly Section<ColdStart> ColdStart = new Section<ColdStart>(() => new(0, 0))
        .Key("after_h", s => s.AfterH, Kind.Hours.Required(), "h", "The time off from which this cost holds")
        .Key("cost", s => s.Cost, Kind.Number.Required(), "per event", "What then replaces startup_cost");

    private static readonly Section<ThermalState> State = new Section<ThermalState>(() => new(On: false))
        .Key("on", s => s.On, Kind.Flag.Required(), "", "Whether it is on")
        .Key("hours", s => s.Hours, Kind.OpenHours, "h", "How long it has been on, or off. Default: long enough")
        .Key("power_mw", s => s.PowerMW, Kind.Number, "MW", "Its power")
        .Key("starts_in_h", s => s.StartsInH, Kind.Hours, "h", "On its start-up trajectory: the time until it is on")
        .Key("tripped", s => s.Tripped, Kind.Flag, "", "Whether an outage stopped it");

    private static readonly Kind<ThermalState> Initial = Kind.Map(State) with
    {
        Read = value => value.IsNull ? null! : State.Read(value.Fields(State)),
    };

    private static readonly Section<TrajectoryStep> Step = new Section<TrajectoryStep>(() => new(0, 0))
        .Key("hours", s => s.Hours, Kind.Hours.Required(), "h", "How long the step lasts")
        .Key("power_mw", s => s.PowerMW, Kind.Number.Required(), "MW", "Its power");

    // A plain number lasts an hour.
    private static readonly Kind<ImmutableArray<TrajectoryStep>> Trajectory = Kind.OneOrList(
        Kind.Map(Step) with
        {
            Forms = [Form.Number, new Form.Map(Step)],
            Read = value => value.IsMap ? Step.Read(value.Fields(Step)) : new(1, value.Number()),
        }
    );

    public static Section<ThermalUnit> Unit { get; } =
        new Section<ThermalUnit>()
            .Name(u => u.Name)
            .Bus(u => u.Bus)
            .Key("min_mw", u => u.MinMW, Kind.Number, "MW", "The least power while on")
            .Key("max_mw", u => u.MaxMW, Kind.UpperLimit, "MW", "The most power")
            .Key("must_run", u => u.MustRun, Kind.Flag, "", "On in every period, but for outages and fixed periods")
            .Key("cost", u => u.Cost, CostKeys.Curve, "per h", "The cost while on. Required without fuel")
            .Key("cost_sd", u => u.CostSd, Kind.Coefficients, "", "The standard deviation of each coefficient")
            .Key("fuel", u => u.Fuel, Kind.Map(FuelKeys.Use), "", "What it burns under a fuel contract")
            .Key("startup_cost", u => u.StartupCost, Kind.Number, "per event", "The cost of a start")
            .Key("cold_starts", u => u.ColdStarts, Kind.List(ColdStart), "", "The costs of starts after longer off")
            .Key("shutdown_cost", u => u.ShutdownCost, Kind.Number, "per event", "The cost of a stop")
            .Key("min_up_h", u => u.MinUpH, Kind.Hours, "h", "The shortest time on")
            .Key("min_down_h", u => u.MinDownH, Kind.Hours, "h", "The shortest time off")
            .Key("ramp_up_mw_per_h", u => u.RampUpMWPerH, Kind.UpperLimit, "MW/h", "The fastest rise while on")
            .Key("ramp_down_mw_per_h", u => u.RampDownMWPerH, Kind.UpperLimit, "MW/h", "The fastest fall while on")
            .Key("startup_mw", u => u.StartupMW, Kind.UpperLimit, "MW", "The most power in the first period on")
            .Key("shutdown_mw", u => u.ShutdownMW, Kind.UpperLimit, "MW", "The most power in the last period on")
            .Key("startup_trajectory", u => u.StartupTrajectory, Trajectory, "MW", "The power before it is on")
            .Key("shutdown_trajectory", u => u.ShutdownTrajectory, Trajectory, "MW", "The power after it was on")
            .Key("ramps_when_switching", u => u.RampsWhenSwitching, Kind.Flag, "", "Ramps also limit starts and stops")
            .Key("reserve_mw", u => u.ReserveMW, Kind.Series, "MW", "The least headroom that it keeps while on")
            .Key("reserve_within_ramps", u => u.ReserveWithinRamps, Kind.Flag, "", "Ramps also limit its headroom")
            .Key("initial", u => u.Initial, Initial, "", "The state just before period 1")
            .Key("outages", u => u.Outage, ByPeriod.Outages, "", "When it is out")
            .Key("available_mw", u => u.AvailableMW, ByPeriod.UpperLimit, "MW", "The most power after derating")
            .Key("fixed_on", u => u.FixedOn, ByPeriod.FixedFlag, "", "Whether it must be on, or off")
            .Key("fixed_mw", u => u.FixedMW, ByPeriod.FixedNumber, "MW", "The power that it must give")
            .Reading(RequireCost);

    private static ThermalUnit RequireCost(Fields f, ThermalUnit unit)
    {
        if (f["fuel"] is null)
            f.Required("cost", "Give the cost per hour, such as [100, 25] for 100 + 25 a MWh.");
        return f["cost"] is null ? unit with { Cost = CostKeys.Zero } : unit;
    }
}
