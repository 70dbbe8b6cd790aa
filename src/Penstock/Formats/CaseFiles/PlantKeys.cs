using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>Hydro plants in a case file.</summary>
internal static class PlantKeys
{
    private static readonly string[] ProductionKeys = ["efficiency", "discharge", "production"];

    /// <summary>A plant and, if it states a water budget, the reservoir that stands for that.</summary>
    public static (HydroPlant Plant, Reservoir? Budget) ReadPlant(
        Value item,
        string defaultBus,
        PeriodKeys byPeriod,
        HashSet<string> reservoirs,
        WaterUnits units
    )
    {
        var f = item.Fields(
            "name",
            "reservoir",
            "water_budget",
            "bus",
            "max_mw",
            "reserve_mw",
            "units",
            "outages",
            "available_mw",
            "fixed_mw",
            "pumps"
        );
        var (name, budget) = (f.Name, f["water_budget"]);
        var outages = byPeriod.PlantOutages(f["outages"]);
        var plant = new HydroPlant
        {
            Name = name,
            Reservoir = budget is null
                ? f.Required("reservoir", "Name the plant's reservoir, or give it a water_budget.").Text()
                : name,
            Bus = f["bus"]?.Text() ?? defaultBus,
            MaxMW = f.Limit("max_mw"),
            ReserveMW = f.Series("reserve_mw"),
            Units = f.Required("units").List(group => ReadGroup(group, byPeriod, units)),
            Outage = outages.Whole,
            UnitOutages = outages.Units,
            AvailableMW = byPeriod.Numbers(f["available_mw"], double.PositiveInfinity),
            FixedMW = byPeriod.Numbers(f["fixed_mw"], Series.Free),
            Pumps = f["pumps"]?.OneOrList(ReadPump) ?? [],
        };
        if (budget is null)
            return (plant, null);

        f["reservoir"]?.Refuse("cannot stand beside water_budget. Keep one.");
        var volume = ReadBudget(budget.Fields("volume", "spill"));
        if (plant.Units.Any(group => group.Production is not DischargeCurve))
        {
            // Stand-in curves keep the validator from asking for the levels of a reservoir that the file does not have.
            budget.Refuse(
                "has no head, so each unit needs a discharge curve. Give them one, or give the plant a reservoir."
            );
            plant = plant with
            {
                Units = [.. plant.Units.Select(group => group with { Production = new DischargeCurve(new(0)) })],
            };
        }

        if (!reservoirs.Contains(name))
            return (plant, Reservoir.ForWaterBudget(name, volume));
        budget.Refuse(
            $"is kept in a reservoir with the plant's name, but there is already one named {Words.Quote(name)}. Rename one of them."
        );
        return (plant, null);
    }

    /// <summary>The volume to turbine: V − S.</summary>
    private static double ReadBudget(Fields f)
    {
        var stated = f.Required("volume", "Give the water available over the whole horizon.");
        var (volume, spill) = (stated.Number(), f.Number("spill"));
        if (volume is < 0 or > CaseLimits.Magnitude)
            stated.Refuse($"{Words.Number(volume)} must be from 0 to {Words.Number(CaseLimits.Magnitude)}.");
        else if (spill < 0 || spill > volume)
            f["spill"]!.Refuse(
                $"{Words.Number(spill)} must be from 0 to the volume, {Words.Number(volume)}, of which it is a part."
            );
        else if (volume >= spill)
            return volume - spill;
        return 0;
    }

    private static ReversiblePump ReadPump(Value item)
    {
        if (!item.IsMap)
            return new(item.Text());
        var f = item.Fields("waterway", "min_flow");
        return new(f.Required("waterway", "Name the waterway that pumps.").Text(), f.Number("min_flow"));
    }

    private static HydroUnitGroup ReadGroup(Value item, PeriodKeys byPeriod, WaterUnits units)
    {
        var f = item.Fields([
            "count",
            "min_flow",
            "max_flow",
            "min_mw",
            "max_mw",
            "must_run",
            "forbidden_mw",
            "running_cost",
            "startup_cost",
            "initially_on",
            "head_loss",
            "outages",
            "available_mw",
            "fixed_on",
            .. ProductionKeys,
        ]);
        var count = f["count"]?.Integer() ?? 1;
        return new()
        {
            Count = count,
            MinFlow = f.Number("min_flow"),
            MaxFlow = f.Limit("max_flow"),
            MinMW = f.Number("min_mw"),
            MaxMW = f.Limit("max_mw"),
            MustRun = f["must_run"]?.Flag() ?? false,
            ForbiddenZones = f["forbidden_mw"]?.List(ReadZone) ?? [],
            RunningCost = f.Number("running_cost"),
            StartupCost = f.Number("startup_cost"),
            InitiallyOn = f["initially_on"]?.Integer(),
            Production = ReadProduction(f, units),
            UnitsOut = byPeriod.UnitsOut(f["outages"], count),
            AvailableMW = byPeriod.Numbers(f["available_mw"], double.PositiveInfinity),
            FixedOn = byPeriod.Numbers(f["fixed_on"], Series.Free),
        };
    }

    private static ForbiddenZone ReadZone(Value item)
    {
        var ends = item.Numbers(2, "a zone [low, high], as in [[40, 60]]");
        return new(ends[0], ends[1]);
    }

    private static ProductionModel ReadProduction(Fields f, WaterUnits units)
    {
        var given = Array.FindAll(ProductionKeys, key => f[key] is not null);
        if (given.Length == 0)
            f.Required("efficiency", "A unit needs one production model: efficiency, discharge or production.");
        else if (given[0] != "efficiency")
            f["head_loss"]?.Refuse($"belongs with efficiency, and means nothing with {given[0]}. Remove it.");
        foreach (var key in given.Skip(1))
            f[key]!.Refuse($"cannot stand beside {given[0]}. A unit has exactly one production model.");

        // With several, the last is kept: it has been refused, so nothing more is asked of it.
        return given.LastOrDefault() switch
        {
            "efficiency" when f["efficiency"] is { } table && CurveKeys.IsTable(table) => CurveKeys.ReadEfficiencies(
                table,
                CurveChecks.FlowInM3PerS(units),
                f.Number("head_loss")
            ),
            "efficiency" when f["efficiency"] is { } eta => new HillCurve(
                eta.IsScalar
                    ? new(eta.Number())
                    : ReadSurface(eta, "a number, six coefficients of 1, q, h, qh, q^2, h^2, or {points: ...}"),
                f.Number("head_loss")
            ),
            "production" => new ProductionSurface(
                ReadSurface(f["production"]!, "six coefficients of 1, v, q, vq, v^2, q^2")
            ),
            _ => new DischargeCurve(f["discharge"]?.Polynomial() ?? new(0)),
        };
    }

    private static Quadric ReadSurface(Value value, string shape)
    {
        var c = value.Numbers(6, shape);
        return new(c[0], c[1], c[2], c[3], c[4], c[5]);
    }
}
