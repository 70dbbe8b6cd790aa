using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>Hydro plants in a case file.</summary>
internal static class PlantKeys
{
    private static readonly Section Budget = new(
        new Key(
            "volume",
            Kind.Number.Required("Give the water available over the whole horizon."),
            "volume",
            "The water available over the whole horizon"
        ),
        new Key("spill", Kind.Number, "volume", "The part of it that is not turbined")
    );

    /// <summary>The volume to turbine.</summary>
    private static readonly Kind<double> WaterBudget = new(
        [new Form.Map(Budget)],
        value => ReadBudget(value.Fields(Budget)),
        (volume, _) => new JsonObject { ["volume"] = volume }
    );

    private static readonly Section<ReversiblePump> Pump = new Section<ReversiblePump>(() => new(""))
        .Key("waterway", p => p.Waterway, Kind.Text.Required("Name the waterway that pumps."), "", "What pumps")
        .Key("min_flow", p => p.MinFlow, Kind.Number, "flow", "The least flow while it pumps");

    private static readonly Kind<ImmutableArray<ReversiblePump>> Pumps = Kind.OneOrList(
        Kind.Map(Pump) with
        {
            Forms = [.. Kind.Text.Forms, new Form.Map(Pump)],
            Read = value => value.IsMap ? Pump.Read(value.Fields(Pump)) : new(value.Text()),
        }
    );

    public static Section<HydroPlant> Plant { get; } =
        new Section<HydroPlant>()
            .Name(p => p.Name)
            .Key("reservoir", p => p.Reservoir, Kind.Text, "", "Its reservoir. Required without water_budget")
            .Key("water_budget", WaterBudget, "", "A volume to use, in place of a reservoir")
            .Bus(p => p.Bus)
            .Key("max_mw", p => p.MaxMW, Kind.UpperLimit, "MW", "The most power of all its units together")
            .Key("reserve_mw", p => p.ReserveMW, Kind.Series, "MW", "The least headroom over its running units")
            .Key("units", p => p.Units, Kind.List(HydroUnitKeys.Group).Required(), "", "Groups of identical units")
            .Key("outages", ByPeriod.PlantOutages, "", "When the plant is out, or some of its units")
            .Key("available_mw", p => p.AvailableMW, ByPeriod.UpperLimit, "MW", "The most power after derating")
            .Key("fixed_mw", p => p.FixedMW, ByPeriod.FixedNumber, "MW", "The power that it must give")
            .Key("pumps", p => p.Pumps, Pumps, "", "Pumps that never run with its units")
            .Reading(FinishReading)
            .Writing(FinishWriting);

    private static HydroPlant FinishReading(Fields f, HydroPlant plant)
    {
        if (f["outages"] is { } outages && ByPeriod.PlantOutages.Read(outages) is var (whole, units))
            plant = plant with { Outage = whole, UnitOutages = units };
        if (f["water_budget"] is { } budget)
            return WithBudget(f, plant with { Reservoir = plant.Name }, budget);
        f.Required("reservoir", "Name the plant's reservoir, or give it a water_budget.");
        return f["reservoir"] is null ? plant with { Reservoir = "" } : plant;
    }

    private static void FinishWriting(HydroPlant plant, JsonObject map, Case @case)
    {
        map["outages"] = ByPeriod.PlantOutages.Write((plant.Outage, plant.UnitOutages), @case);
        if (
            plant.Reservoir == plant.Name
            && @case.Reservoirs.FirstOrDefault(reservoir => reservoir.IsBudget && reservoir.Name == plant.Name)
                is { } budget
        )
        {
            map.Remove("reservoir");
            map["water_budget"] = WaterBudget.Write(budget.InitialVolume, @case);
        }
    }

    // A reservoir with the plant's name stands for its budget.
    private static HydroPlant WithBudget(Fields f, HydroPlant plant, Value budget)
    {
        f["reservoir"]?.Refuse("cannot stand beside water_budget. Keep one.");
        var volume = WaterBudget.Read(budget);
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

        if (f.Draft.ReservoirNames.Contains(plant.Name))
            budget.Refuse(
                "is kept in a reservoir with the plant's name, but there is already one named "
                    + $"{Words.Quote(plant.Name)}. Rename one of them."
            );
        else
            f.Draft.Budgets.Add(Reservoir.ForWaterBudget(plant.Name, volume));
        return plant;
    }

    /// <summary>The volume to turbine: V − S.</summary>
    private static double ReadBudget(Fields f)
    {
        var volume = f.Get<double>("volume");
        var spill = f.Get<double>("spill");
        if (volume is < 0 or > CaseLimits.Magnitude)
            f["volume"]!.Refuse($"{Words.Number(volume)} must be from 0 to {Words.Number(CaseLimits.Magnitude)}.");
        else if (spill < 0 || spill > volume)
            f["spill"]!.Refuse(
                $"{Words.Number(spill)} must be from 0 to the volume, {Words.Number(volume)}, of which it is a part."
            );
        else if (volume >= spill)
            return volume - spill;
        return 0;
    }
}
