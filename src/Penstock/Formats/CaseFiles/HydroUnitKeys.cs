using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>A plant's groups of identical units in a case file.</summary>
internal static class HydroUnitKeys
{
    private static readonly string[] ProductionKeys = ["efficiency", "discharge", "production"];

    private static readonly Kind<Quadric> Surface = CurveKeys.Surface("six coefficients of 1, v, q, vq, v^2, q^2");

    private static readonly Kind<ImmutableArray<ForbiddenZone>> Zones = Kind.List(
        Kind.Tuple(2, "a zone [low, high], as in [[40, 60]]")
            .As(ends => new ForbiddenZone(ends[0], ends[1]), zone => [zone.LowMW, zone.HighMW])
    );

    public static Section<HydroUnitGroup> Group { get; } =
        new Section<HydroUnitGroup>()
            .Key("count", g => g.Count, Kind.Integer, "", "How many units. Default 1")
            .Key("min_flow", g => g.MinFlow, Kind.Number, "flow", "The least flow of a running unit")
            .Key("max_flow", g => g.MaxFlow, Kind.UpperLimit, "flow", "The most flow of a unit")
            .Key("min_mw", g => g.MinMW, Kind.Number, "MW", "The least power of a running unit")
            .Key("max_mw", g => g.MaxMW, Kind.UpperLimit, "MW", "The most power of a unit")
            .Key("must_run", g => g.MustRun, Kind.Flag, "", "All run always, but for outages and fixed periods")
            .Key("forbidden_mw", g => g.ForbiddenZones, Zones, "MW", "Zones [low, high] in which a unit may not run")
            .Key("running_cost", g => g.RunningCost, Kind.Number, "per h", "The cost of a running unit")
            .Key("startup_cost", g => g.StartupCost, Kind.Number, "per start", "The cost of a unit's start")
            .Key("initially_on", g => g.InitiallyOn, Kind.Integer, "", "How many run before period 1")
            .Key("head_loss", Kind.Number, "m per (m³/s)²", "With efficiency: the head lost in the penstock")
            .Key("outages", ByPeriod.UnitsOut, "", "How many are out")
            .Key("available_mw", g => g.AvailableMW, ByPeriod.UpperLimit, "MW", "A unit's most power after derating")
            .Key("fixed_on", g => g.FixedOn, ByPeriod.FixedNumber, "", "How many must run")
            .Key("efficiency", CurveKeys.Efficiency, "", "A fraction, six coefficients of a hill curve, or a table")
            .Key("discharge", Kind.Polynomial, "", "The flow as a polynomial in MW, for a fixed head")
            .Key("production", Surface, "", "MW from six coefficients of 1, v, q, vq, v², q²")
            .Reading(FinishReading)
            .Writing(FinishWriting);

    private static HydroUnitGroup FinishReading(Fields f, HydroUnitGroup group) =>
        group with
        {
            Production = ReadProduction(f),
            UnitsOut = f["outages"] is { } outages ? ByPeriod.ReadUnitsOut(outages, group.Count) : 0,
        };

    private static ProductionModel ReadProduction(Fields f)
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
            "efficiency" => f.Get<HeadModel>("efficiency")! with { HeadLoss = f.Get<double>("head_loss") },
            "production" => new ProductionSurface(f.Get<Quadric>("production")!),
            _ => new DischargeCurve(f.Get<Polynomial>("discharge") ?? new(0)),
        };
    }

    private static void FinishWriting(HydroUnitGroup group, JsonObject map, Case @case)
    {
        map["outages"] = ByPeriod.UnitsOut.Write(group.UnitsOut, @case);
        switch (group.Production)
        {
            case HeadModel model:
                map["efficiency"] = CurveKeys.Efficiency.Write(model, @case);
                map["head_loss"] = model.HeadLoss == 0 ? null : model.HeadLoss;
                break;
            case DischargeCurve curve:
                map["discharge"] = Kind.Polynomial.Write(curve.Flow, @case);
                break;
            case ProductionSurface surface:
                map["production"] = Surface.Write(surface.PowerMW, @case);
                break;
        }
    }
}
