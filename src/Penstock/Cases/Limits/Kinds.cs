using static Penstock.Cases.Limits.Dimension;
using static Penstock.Cases.Limits.Firmness;
using static Penstock.Cases.Limits.LimitKind;

namespace Penstock.Cases.Limits;

/// <summary>Every limit of the case format. A key that fixes a quantity is two limits, one from each side.</summary>
internal static class Kinds
{
    private const double Free = Series.Free;

    // Less demand eases a lack of supply, and more eases a surplus.
    public static readonly LimitKind DemandServed = Owners.Bus.Series(
        "demand_mw",
        Lower,
        Power,
        Demand,
        x => x.DemandMW,
        (x, v) => x with { DemandMW = v }
    );
    public static readonly LimitKind DemandNotExceeded = Owners.Bus.Series(
        "demand_mw",
        Upper,
        Power,
        Demand,
        x => x.DemandMW,
        (x, v) => x with { DemandMW = v }
    );
    public static readonly LimitKind Reserve = Owners.System.Series(
        "reserve_mw",
        Lower,
        Power,
        Policy,
        x => x.ReserveMW,
        (x, v) => x with { ReserveMW = v }
    );

    public static readonly LimitKind LineForward = Owners.Line.Series(
        "limit_mw",
        Upper,
        Power,
        Rating,
        x => x.LimitMW,
        (x, v) => x with { LimitMW = v }
    );
    public static readonly LimitKind LineReverse = Owners.Line.Series(
        "reverse_limit_mw",
        Upper,
        Power,
        Rating,
        x => x.ReverseLimitMW!,
        (x, v) => x with { ReverseLimitMW = v }
    );
    public static readonly LimitKind MaxBuy = Owners.Market.Series(
        "max_buy_mw",
        Upper,
        Power,
        Policy,
        x => x.MaxBuyMW,
        (x, v) => x with { MaxBuyMW = v }
    );
    public static readonly LimitKind MaxSell = Owners.Market.Series(
        "max_sell_mw",
        Upper,
        Power,
        Policy,
        x => x.MaxSellMW,
        (x, v) => x with { MaxSellMW = v }
    );
    public static readonly LimitKind RenewableMin = Owners.Renewable.Series(
        "min_mw",
        Lower,
        Power,
        Policy,
        x => x.MinMW,
        (x, v) => x with { MinMW = v }
    );
    public static readonly LimitKind RenewableAvailable = Owners.Renewable.Series(
        "available_mw",
        Upper,
        Power,
        Rating,
        x => x.AvailableMW,
        (x, v) => x with { AvailableMW = v },
        absent: 1e6
    );
    public static readonly LimitKind GroupMin = Owners.Group.Series(
        "min_mw",
        Lower,
        Power,
        Policy,
        x => x.MinMW,
        (x, v) => x with { MinMW = v }
    );
    public static readonly LimitKind GroupMax = Owners.Group.Series(
        "max_mw",
        Upper,
        Power,
        Policy,
        x => x.MaxMW,
        (x, v) => x with { MaxMW = v }
    );

    public static readonly LimitKind MaxFuel = Owners.Contract.Number(
        "max_amount",
        Upper,
        Fuel,
        Policy,
        x => x.MaxAmount,
        (x, v) => x with { MaxAmount = v }
    );
    public static readonly LimitKind ExactFuelLow = ExactFuel(Lower),
        ExactFuelHigh = ExactFuel(Upper);

    public static readonly LimitKind FinalLow = Final(Lower),
        FinalHigh = Final(Upper);
    public static readonly LimitKind MinFinal = Owners.Reservoir.Number(
        "min_final_volume",
        Lower,
        Volume,
        Target,
        x => x.MinFinalVolume ?? 0,
        (x, v) => x with { MinFinalVolume = v }
    );
    public static readonly LimitKind MinVolume = Owners.Reservoir.Series(
        "min_volume",
        Lower,
        Volume,
        Policy,
        x => x.MinVolume,
        (x, v) => x with { MinVolume = v }
    );
    public static readonly LimitKind MaxVolume = Owners.Reservoir.Series(
        "max_volume",
        Upper,
        Volume,
        Rating,
        x => x.MaxVolume,
        (x, v) => x with { MaxVolume = v }
    );
    public static readonly LimitKind MaxSpill = Owners.Reservoir.Series(
        "max_spill",
        Upper,
        Flow,
        Policy,
        x => x.MaxSpill,
        (x, v) => x with { MaxSpill = v }
    );
    public static readonly LimitKind MinRelease = Owners.Reservoir.Series(
        "min_release",
        Lower,
        Flow,
        Policy,
        x => x.MinRelease,
        (x, v) => x with { MinRelease = v }
    );
    public static readonly LimitKind MaxRelease = Owners.Reservoir.Series(
        "max_release",
        Upper,
        Flow,
        Policy,
        x => x.MaxRelease,
        (x, v) => x with { MaxRelease = v }
    );
    public static readonly LimitKind ReleaseUp = Owners.Reservoir.Series(
        "release_ramp_up_per_h",
        Upper,
        FlowPerHour,
        Policy,
        x => x.ReleaseRampUpPerH,
        (x, v) => x with { ReleaseRampUpPerH = v }
    );
    public static readonly LimitKind ReleaseDown = Owners.Reservoir.Series(
        "release_ramp_down_per_h",
        Upper,
        FlowPerHour,
        Policy,
        x => x.ReleaseRampDownPerH,
        (x, v) => x with { ReleaseRampDownPerH = v }
    );
    public static readonly LimitKind BudgetUsed = Budget(Lower),
        BudgetNotExceeded = Budget(Upper);
    public static readonly LimitKind WayMin = Owners.Waterway.Series(
        "min_flow",
        Lower,
        Flow,
        Policy,
        x => x.MinFlow,
        (x, v) => x with { MinFlow = v }
    );
    public static readonly LimitKind WayMax = Owners.Waterway.Series(
        "max_flow",
        Upper,
        Flow,
        Rating,
        x => x.MaxFlow,
        (x, v) => x with { MaxFlow = v }
    );

    public static readonly LimitKind ThermalMin = Owners.Thermal.Number(
        "min_mw",
        Lower,
        Power,
        Rating,
        x => x.MinMW,
        (x, v) => x with { MinMW = v }
    );
    public static readonly LimitKind ThermalMax = Owners.Thermal.Number(
        "max_mw",
        Upper,
        Power,
        Rating,
        x => x.MaxMW,
        (x, v) => x with { MaxMW = v }
    );
    public static readonly LimitKind ThermalAvailable = Owners.Thermal.Series(
        "available_mw",
        Upper,
        Power,
        Rating,
        x => x.AvailableMW,
        (x, v) => x with { AvailableMW = v }
    );
    public static readonly LimitKind ThermalReserve = Owners.Thermal.Series(
        "reserve_mw",
        Lower,
        Power,
        Policy,
        x => x.ReserveMW,
        (x, v) => x with { ReserveMW = v }
    );
    public static readonly LimitKind RampUp = Owners.Thermal.Number(
        "ramp_up_mw_per_h",
        Upper,
        PowerPerHour,
        Rating,
        x => x.RampUpMWPerH,
        (x, v) => x with { RampUpMWPerH = v }
    );
    public static readonly LimitKind RampDown = Owners.Thermal.Number(
        "ramp_down_mw_per_h",
        Upper,
        PowerPerHour,
        Rating,
        x => x.RampDownMWPerH,
        (x, v) => x with { RampDownMWPerH = v }
    );
    public static readonly LimitKind StartupPower = Owners.Thermal.Number(
        "startup_mw",
        Upper,
        Power,
        Rating,
        x => x.StartupMW,
        (x, v) => x with { StartupMW = v }
    );
    public static readonly LimitKind ShutdownPower = Owners.Thermal.Number(
        "shutdown_mw",
        Upper,
        Power,
        Rating,
        x => x.ShutdownMW,
        (x, v) => x with { ShutdownMW = v }
    );
    public static readonly LimitKind MinUp = Owners.Thermal.Number(
        "min_up_h",
        Lower,
        Hours,
        Rating,
        x => x.MinUpH,
        (x, v) => x with { MinUpH = v }
    );
    public static readonly LimitKind MinDown = Owners.Thermal.Number(
        "min_down_h",
        Lower,
        Hours,
        Rating,
        x => x.MinDownH,
        (x, v) => x with { MinDownH = v }
    );
    public static readonly LimitKind ThermalFixedLow = ThermalFixed(Lower),
        ThermalFixedHigh = ThermalFixed(Upper);
    public static readonly LimitKind ThermalMustRun = Owners.Thermal.Rule("must_run", Demand, x =>
        x with
        {
            MustRun = false,
        }
    );
    public static readonly LimitKind ThermalFixedOn = Owners.Thermal.Series(
        "fixed_on",
        Lower,
        None,
        Policy,
        x => x.FixedOn,
        (x, v) => x with { FixedOn = v },
        Free
    );
    public static readonly LimitKind ThermalOutage = Owners.Thermal.Series(
        "outages",
        Lower,
        None,
        Rating,
        x => x.Outage,
        (x, v) => x with { Outage = v }
    );
    public static readonly LimitKind StartUnderWay = Owners.Thermal.Rule("initial.starts_in_h", Rating, x =>
        x with
        {
            Initial = x.Initial! with { StartsInH = null },
        }
    );
    public static readonly LimitKind StartupTrajectory = Owners.Thermal.Rule("startup_trajectory", Rating, x =>
        x with
        {
            StartupTrajectory = [],
        }
    );
    public static readonly LimitKind ShutdownTrajectory = Owners.Thermal.Rule("shutdown_trajectory", Rating, x =>
        x with
        {
            ShutdownTrajectory = [],
        }
    );
    public static readonly LimitKind FuelCurve = Owners.Thermal.Rule("fuel.per_hour", Firmness.Physics, x => x);

    public static readonly LimitKind PlantMax = Owners.Plant.Number(
        "max_mw",
        Upper,
        Power,
        Rating,
        x => x.MaxMW,
        (x, v) => x with { MaxMW = v }
    );
    public static readonly LimitKind PlantAvailable = Owners.Plant.Series(
        "available_mw",
        Upper,
        Power,
        Rating,
        x => x.AvailableMW,
        (x, v) => x with { AvailableMW = v }
    );
    public static readonly LimitKind PlantReserve = Owners.Plant.Series(
        "reserve_mw",
        Lower,
        Power,
        Policy,
        x => x.ReserveMW,
        (x, v) => x with { ReserveMW = v }
    );
    public static readonly LimitKind PlantFixedLow = PlantFixed(Lower),
        PlantFixedHigh = PlantFixed(Upper);
    public static readonly LimitKind Pumps = Owners.Plant.Rule("pumps", Rating, x => x with { Pumps = [] });

    // One key holds the outages of the whole plant and those of named units.
    public static readonly LimitKind PlantOutage = Owners.Plant.Series(
        "outages",
        Lower,
        None,
        Rating,
        _ => 1,
        (x, kept) =>
            x with
            {
                Outage = Within(x.Outage, kept),
                UnitOutages = [.. x.UnitOutages.Select(unit => unit with { Outage = Within(unit.Outage, kept) })],
            }
    );

    public static readonly LimitKind UnitMinFlow = Owners.Units.Number(
        "min_flow",
        Lower,
        Flow,
        Rating,
        x => x.MinFlow,
        (x, v) => x with { MinFlow = v }
    );
    public static readonly LimitKind UnitMaxFlow = Owners.Units.Number(
        "max_flow",
        Upper,
        Flow,
        Rating,
        x => x.MaxFlow,
        (x, v) => x with { MaxFlow = v }
    );
    public static readonly LimitKind UnitMin = Owners.Units.Number(
        "min_mw",
        Lower,
        Power,
        Rating,
        x => x.MinMW,
        (x, v) => x with { MinMW = v }
    );
    public static readonly LimitKind UnitMax = Owners.Units.Number(
        "max_mw",
        Upper,
        Power,
        Rating,
        x => x.MaxMW,
        (x, v) => x with { MaxMW = v }
    );
    public static readonly LimitKind UnitAvailable = Owners.Units.Series(
        "available_mw",
        Upper,
        Power,
        Rating,
        x => x.AvailableMW,
        (x, v) => x with { AvailableMW = v }
    );
    public static readonly LimitKind UnitMustRun = Owners.Units.Rule("must_run", Demand, x =>
        x with
        {
            MustRun = false,
        }
    );
    public static readonly LimitKind UnitFixedOn = Owners.Units.Series(
        "fixed_on",
        Lower,
        None,
        Policy,
        x => x.FixedOn,
        (x, v) => x with { FixedOn = v },
        Free
    );
    public static readonly LimitKind UnitOutage = Owners.Units.Series(
        "outages",
        Lower,
        None,
        Rating,
        x => x.UnitsOut,
        (x, v) => x with { UnitsOut = v }
    );
    public static readonly LimitKind Zones = Owners.Units.Rule("forbidden_mw", Rating, x =>
        x with
        {
            ForbiddenZones = [],
        }
    );
    public static readonly LimitKind Efficiency = Curve("efficiency"),
        Discharge = Curve("discharge"),
        Production = Curve("production");

    /// <summary>Without a reverse limit of its own, a line's one limit holds both ways.</summary>
    public static LimitKind Backwards(Line line) => line.ReverseLimitMW is null ? LineForward : LineReverse;

    public static bool IsDemand(LimitKind kind) => kind == DemandServed || kind == DemandNotExceeded;

    private static LimitKind ExactFuel(int side) =>
        Owners.Contract.Number(
            "exact_amount",
            side,
            Fuel,
            Target,
            x => x.ExactAmount ?? Free,
            (x, v) => x with { ExactAmount = double.IsNaN(v) ? null : v },
            Free
        );

    private static LimitKind Final(int side) =>
        Owners.Reservoir.Number(
            "final_volume",
            side,
            Volume,
            Target,
            x => x.FinalVolume ?? Free,
            (x, v) => x with { FinalVolume = double.IsNaN(v) ? null : v },
            Free
        );

    private static LimitKind Budget(int side) =>
        Owners.Budget.Number(
            "water_budget",
            side,
            Volume,
            Target,
            x => x.InitialVolume,
            (x, v) =>
                double.IsNaN(v)
                    ? x with
                    {
                        InitialVolume = 100 * x.InitialVolume + 1,
                        FinalVolume = null,
                    }
                    : x with
                    {
                        InitialVolume = v,
                    },
            Free
        );

    private static LimitKind ThermalFixed(int side) =>
        Owners.Thermal.Series("fixed_mw", side, Power, Target, x => x.FixedMW, (x, v) => x with { FixedMW = v }, Free);

    private static LimitKind PlantFixed(int side) =>
        Owners.Plant.Series("fixed_mw", side, Power, Target, x => x.FixedMW, (x, v) => x with { FixedMW = v }, Free);

    private static LimitKind Curve(string key) => Owners.Units.Rule(key, Firmness.Physics, x => x);

    private static Series Within(Series outage, Series kept) => [.. kept.Select((isKept, t) => isKept * outage[t])];
}
