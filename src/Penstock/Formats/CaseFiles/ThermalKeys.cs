using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>Thermal units in a case file.</summary>
internal static class ThermalKeys
{
    public static ThermalUnit ReadUnit(Value item, string defaultBus, PeriodKeys byPeriod)
    {
        var f = item.Fields(
            "name",
            "bus",
            "min_mw",
            "max_mw",
            "must_run",
            "cost",
            "cost_sd",
            "fuel",
            "startup_cost",
            "shutdown_cost",
            "min_up_h",
            "min_down_h",
            "ramp_up_mw_per_h",
            "ramp_down_mw_per_h",
            "startup_mw",
            "shutdown_mw",
            "initial",
            "cold_starts",
            "reserve_mw",
            "ramps_when_switching",
            "reserve_within_ramps",
            "outages",
            "available_mw",
            "fixed_on",
            "fixed_mw",
            "startup_trajectory",
            "shutdown_trajectory"
        );
        var cost = f["fuel"] is null
            ? f.Required("cost", "Give the cost per hour, such as [100, 25] for 100 + 25 a MWh.")
            : f["cost"];
        return new()
        {
            Name = f.Name,
            Bus = f["bus"]?.Text() ?? defaultBus,
            MinMW = f.Number("min_mw"),
            MaxMW = f.Limit("max_mw"),
            MustRun = f["must_run"]?.Flag() ?? false,
            Cost = (cost is null ? null : ReadCost(cost)) ?? CostCurve.FromPolynomial(0),
            Fuel = f["fuel"] is { } fuel ? FuelKeys.ReadUse(fuel) : null,
            CostSd = [.. f["cost_sd"]?.Numbers() ?? []],
            StartupCost = f.Number("startup_cost"),
            ColdStarts = f["cold_starts"]?.List(start => ReadColdStart(start.Fields("after_h", "cost"))) ?? [],
            ShutdownCost = f.Number("shutdown_cost"),
            MinUpH = f.Hours("min_up_h"),
            MinDownH = f.Hours("min_down_h"),
            RampUpMWPerH = f.Limit("ramp_up_mw_per_h"),
            RampDownMWPerH = f.Limit("ramp_down_mw_per_h"),
            StartupMW = f.Limit("startup_mw"),
            ShutdownMW = f.Limit("shutdown_mw"),
            ReserveMW = f.Series("reserve_mw"),
            RampsWhenSwitching = f["ramps_when_switching"]?.Flag() ?? false,
            ReserveWithinRamps = f["reserve_within_ramps"]?.Flag() ?? false,
            Initial = f["initial"] is { IsNull: false } initial
                ? ReadState(initial.Fields("on", "hours", "power_mw", "starts_in_h", "tripped"))
                : null,
            Outage = byPeriod.Outages(f["outages"]),
            AvailableMW = byPeriod.Numbers(f["available_mw"], double.PositiveInfinity),
            FixedOn = byPeriod.Flags(f["fixed_on"], Series.Free),
            FixedMW = byPeriod.Numbers(f["fixed_mw"], Series.Free),
            StartupTrajectory = f["startup_trajectory"]?.OneOrList(ReadStep) ?? [],
            ShutdownTrajectory = f["shutdown_trajectory"]?.OneOrList(ReadStep) ?? [],
        };
    }

    /// <summary>Null if the curve cannot be made; the reason has then been logged at the list.</summary>
    public static CostCurve? FromPoints(Value list, IReadOnlyList<(double MW, double Cost)> points) =>
        Rises(list, [.. points.Select(point => point.MW)]) && points.All(point => !double.IsNaN(point.Cost))
            ? CostCurve.FromPoints(points)
            : null;

    private static ColdStart ReadColdStart(Fields f) =>
        new(f.Required("after_h").Number(NumberKind.Duration), f.Required("cost").Number());

    private static ThermalState ReadState(Fields f) =>
        new(
            f.Required("on").Flag(),
            f["hours"]?.Number(NumberKind.OpenDuration) ?? double.PositiveInfinity,
            f.Number("power_mw")
        )
        {
            StartsInH = f["starts_in_h"]?.Number(NumberKind.Duration),
            Tripped = f["tripped"]?.Flag() ?? false,
        };

    // A plain number lasts an hour.
    private static TrajectoryStep ReadStep(Value step)
    {
        if (!step.IsMap)
            return new(1, step.Number());
        var f = step.Fields("hours", "power_mw");
        return new(f.Required("hours").Number(NumberKind.Duration), f.Required("power_mw").Number());
    }

    // Null if the curve cannot be made; the reason has then been logged.
    private static CostCurve? ReadCost(Value cost)
    {
        if (!cost.IsMap)
            return CostCurve.FromPolynomial(cost.Numbers());
        var f = cost.Fields("points", "pieces");
        switch (f["points"], f["pieces"])
        {
            case ({ } list, null):
                return FromPoints(
                    list,
                    list.List(point => point.Numbers(2, "[MW, cost per hour]"))
                        .Select(point => (point[0], point[1]))
                        .ToList()
                );
            case (null, { } list):
                var pieces = list.List(ReadPiece);
                return
                    Rises(list, [.. pieces.Select(piece => piece.FromMW)])
                    && !pieces.Any(piece => piece.Cost.Coefficients.Any(double.IsNaN))
                    ? CostCurve.FromPieces(pieces)
                    : null;
            default:
                cost.Refuse("needs either points or pieces.");
                return null;
        }
    }

    private static CostPiece ReadPiece(Value item)
    {
        var f = item.Fields("from_mw", "cost");
        return new(f.Required("from_mw").Number(), f.Required("cost").Polynomial());
    }

    private static bool Rises(Value list, double[] powers)
    {
        var fall = Enumerable.Range(1, Math.Max(0, powers.Length - 1)).FirstOrDefault(i => powers[i] <= powers[i - 1]);
        if (powers.Length == 0)
            list.Refuse("is empty. Give at least one.");
        if (fall > 0)
            list.Refuse(
                $"{Words.Number(powers[fall])} MW follows {Words.Number(powers[fall - 1])} MW. List them in "
                    + "strictly rising order of power."
            );
        return powers.Length > 0 && fall == 0 && !powers.Any(double.IsNaN);
    }
}
