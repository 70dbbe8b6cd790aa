using System.Text.Json.Nodes;
using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>
/// The top level of a case file. Every key of the format is declared in a section that this one leads to.
/// </summary>
internal static class SystemKeys
{
    private const int Format = 1;

    private static readonly Kind<string> FreeText = Kind.Text with { Read = value => value.OptionalText() ?? "" };

    /// <summary>
    /// Lists come after what their items depend on: the units, the buses, and for plants the reservoirs.
    /// </summary>
    public static Section<Case> Top { get; } =
        new Section<Case>(() => new CaseDraft().Case)
            .Key("format", Kind.Integer.Required($"Start the file with format: {Format}."), "", "1")
            .Key(Variant.Extends, Kind.Text, "", "A case of which this one is a variant, relative to this file")
            .Key("name", c => c.Name, FreeText, "", "The case's name")
            .Key("description", c => c.Description, FreeText, "", "Any text")
            .With(FileKeys.Horizon)
            .With(FileKeys.Settings)
            .Key("units", c => c.Units, Kind.Map(WaterKeys.Units), "", "The units of volume and flow")
            .Key("demand_mw", Kind.Series, "MW", "For a case without buses: the demand, or its mean")
            .Key("demand_sd_mw", Kind.Series, "MW", "For a case without buses: the demand's standard deviation")
            .Key("service_level", c => c.ServiceLevel, Kind.Series, "", "The probability of covering the demand")
            .Key("shortage_cost", c => c.ShortageCost, Kind.Number, "per MWh", "The cost of demand unserved")
            .Key("reserve_mw", c => c.ReserveMW, Kind.Series, "MW", "The least headroom over all running units")
            .Key("buses", c => c.Buses, Kind.Components(NetworkKeys.Bus), "", "Nodes of the grid, or subsystems")
            .Key("lines", c => c.Lines, Kind.Components(NetworkKeys.Line), "", "DC lines and exchanges")
            .Key("fuel_contracts", c => c.FuelContracts, Kind.Components(FuelKeys.Contract), "", "Supplies of fuel")
            .Key("thermal_units", c => c.ThermalUnits, Kind.Components(ThermalKeys.Unit), "", "Thermal units")
            .Key("renewables", c => c.Renewables, Kind.Components(SupplyKeys.Renewable), "", "Wind, sun and the like")
            .Key("reservoirs", c => c.Reservoirs, Kind.Components(WaterKeys.Reservoir), "", "Reservoirs")
            .Key("hydro_plants", c => c.HydroPlants, Kind.Components(PlantKeys.Plant), "", "Hydro plants")
            .Key("waterways", c => c.Waterways, Kind.Components(WaterKeys.Waterway), "", "Canals, bypasses and pumps")
            .Key("markets", c => c.Markets, Kind.Components(MarketKeys.Market), "", "Where power is bought and sold")
            .Key("batteries", c => c.Batteries, Kind.Components(BatteryKeys.Battery), "", "Stores of energy")
            .Key("output_groups", c => c.OutputGroups, Kind.Components(SupplyKeys.Group), "", "Limits on summed power")
            .Key("constraints", c => c.Constraints, Kind.Components(ConstraintKeys.Constraint), "", "Any linear limits")
            .Key("soft_limits", c => c.SoftLimits, Kind.Components(SoftLimitKeys.Limit), "", "Limits with a penalty")
            .Key("future_cost", c => c.FutureCostCuts, WaterKeys.FutureCost, "", "The cost after the horizon")
            .Key(
                "count_water_on_its_way",
                c => c.CountsWaterOnItsWay,
                Kind.Flag,
                "",
                "Whether the future cost counts water that is still travelling"
            )
            .Key(
                "inflow_correlation",
                c => c.InflowCorrelation,
                Kind.Map(InflowKeys.Correlation),
                "",
                "How random inflows move together"
            )
            .Key("ac_network", Kind.Map(AcKeys.Network), "", "An AC network, whose load flow gives the losses")
            .Key("losses", Kind.Map(LossKeys.Formula), "", "A loss formula, for a case with one bus")
            .Reading(FinishReading)
            .Writing(FinishWriting);

    public static Case ReadCase(Value root)
    {
        var f = root.Fields(Top);
        if (f.Get<int>("format") is not Format and var other)
            f["format"]
                ?.Refuse($"{other} is not a format that this version of Penstock reads. It reads format {Format}.");
        var (periods, stepH, start) = FileKeys.ReadHorizon(f);
        f.Draft.Case = f.Draft.Case with { Periods = periods, StepH = stepH, Start = start };
        if (f["buses"] is null)
            f.Draft.Case = f.Draft.Case with { Buses = [OnlyBus(f)] };
        return Top.Read(f, f.Draft.Case);
    }

    private static Bus OnlyBus(Fields f) =>
        new() { DemandMW = f.Get<Series>("demand_mw") ?? 0, DemandSdMW = f.Get<Series>("demand_sd_mw") ?? 0 };

    private static Case FinishReading(Fields f, Case @case)
    {
        if (@case.Buses.IsEmpty)
            @case = @case with { Buses = [OnlyBus(f)] };
        else if (f["buses"] is not null)
        {
            f["demand_mw"]?.Refuse("cannot stand beside buses. Give each bus its own demand_mw.");
            f["demand_sd_mw"]?.Refuse("cannot stand beside buses. Give each bus its own demand_sd_mw.");
        }

        @case = @case with
        {
            Reservoirs =
            [
                .. WaterKeys.WithDownstreamsMatched(@case.Reservoirs, f.Draft.ReservoirNames),
                .. f.Draft.Budgets.DistinctBy(budget => budget.Name),
            ],
        };
        foreach (var (market, acceptedMW, imbalanceCost) in f.Draft.Obligations)
            @case = NetSale.Accepted(@case, market, acceptedMW, imbalanceCost);
        if (f["ac_network"] is { } network)
            @case = AcKeys.Read(network, f, @case);

        // The default sources include the generators of a MATPOWER file.
        f.Draft.Case = @case;
        return @case with { Losses = f.Get<Physics.LossFormula>("losses") };
    }

    private static void FinishWriting(Case @case, JsonObject map, Case _)
    {
        map["format"] = Format;
        FileKeys.WriteHorizon(@case, map);
        map["ac_network"] = @case.AcNetwork is { } network ? AcKeys.Network.Write(network, @case) : null;
        map["losses"] = @case.Losses is { } losses ? LossKeys.Formula.Write(losses, @case) : null;

        // A water budget is written in its plant.
        var listed = @case.Reservoirs.Where(reservoir => !reservoir.IsBudget).ToList();
        map["reservoirs"] = listed.Count == 0 ? null : Kind.Map(WaterKeys.Reservoir).WriteEach(listed, @case);

        if (
            @case is { AcNetwork: null, Buses: [{ Name: Bus.DefaultName }] }
            && map["buses"]![0]!.AsObject() is var only
            && only.All(entry => entry.Key is "name" or "demand_mw" or "demand_sd_mw")
        )
        {
            map["demand_mw"] = only["demand_mw"]?.DeepClone();
            map["demand_sd_mw"] = only["demand_sd_mw"]?.DeepClone();
            map.Remove("buses");
        }
    }
}
