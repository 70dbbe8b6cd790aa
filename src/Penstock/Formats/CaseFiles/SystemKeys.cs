using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>The top level of a case file, and its network.</summary>
internal static class SystemKeys
{
    private const int Format = 1;

    public static Case ReadCase(Value root, Func<string, string> readTable)
    {
        var f = root.Fields([
            "format",
            "name",
            "description",
            .. FileKeys.Names,
            "units",
            "demand_mw",
            "demand_sd_mw",
            "service_level",
            "shortage_cost",
            "reserve_mw",
            "future_cost",
            "count_water_on_its_way",
            "inflow_correlation",
            "buses",
            "lines",
            "losses",
            "ac_network",
            "fuel_contracts",
            "thermal_units",
            "renewables",
            "reservoirs",
            "hydro_plants",
            "waterways",
            "markets",
            "output_groups",
            "soft_limits",
        ]);
        if (f["format"] is not { } format)
            f.Required("format", $"Start the file with format: {Format}.");
        else if (format.Integer() is not Format and var other)
            format.Refuse($"{other} is not a format that this version of Penstock reads. It reads format {Format}.");

        var (periods, stepH, start) = FileKeys.ReadHorizon(f);
        var (buses, byPeriod) = (ReadBuses(f), new PeriodKeys(periods));
        var defaultBus = buses is [var only] ? only.Name : Bus.DefaultName;
        var reservoirs = f["reservoirs"] is { } listed ? WaterKeys.ReadReservoirs(listed) : [];
        var reservoirNames = reservoirs.Select(reservoir => reservoir.Name).ToHashSet();
        var units = ReadUnits(f["units"]?.Fields("volume", "flow"));
        var plants = f["hydro_plants"]
            ?.NamedList(item => PlantKeys.ReadPlant(item, defaultBus, byPeriod, reservoirNames, units))
            ?? [];
        var @case = new Case
        {
            Name = f["name"]?.OptionalText() ?? "",
            Description = f["description"]?.OptionalText() ?? "",
            Periods = periods,
            StepH = stepH,
            Start = start,
            Units = units,
            ServiceLevel = f["service_level"]?.Series(),
            InflowCorrelation = f["inflow_correlation"] is { } correlation
                ? InflowKeys.ReadCorrelation(correlation, reservoirs)
                : new(),
            ShortageCost = f["shortage_cost"]?.Number(),
            ReserveMW = f.Series("reserve_mw"),
            FutureCostCuts = f["future_cost"]?.Fields("cuts")["cuts"]?.List(ReadCut) ?? [],
            CountsWaterOnItsWay = f["count_water_on_its_way"]?.Flag() ?? false,
            Buses = buses,
            Lines = f["lines"]?.NamedList(ReadLine) ?? [],
            FuelContracts = f["fuel_contracts"]?.NamedList(FuelKeys.ReadContract) ?? [],
            ThermalUnits = f["thermal_units"]?.NamedList(item => ThermalKeys.ReadUnit(item, defaultBus, byPeriod))
                ?? [],
            Renewables = f["renewables"]?.NamedList(item => ReadRenewable(item, defaultBus)) ?? [],
            Reservoirs =
            [
                .. reservoirs,
                .. plants.Select(plant => plant.Budget).OfType<Reservoir>().DistinctBy(budget => budget.Name),
            ],
            HydroPlants = [.. plants.Select(plant => plant.Plant)],
            Waterways = f["waterways"]?.NamedList(item => WaterKeys.ReadWaterway(item, defaultBus)) ?? [],
            Markets = f["markets"]?.NamedList(item => MarketKeys.Read(item, defaultBus, byPeriod)) ?? [],
            OutputGroups = f["output_groups"]?.NamedList(item => ReadOutputGroup(item, byPeriod)) ?? [],
            SoftLimits = f["soft_limits"]?.NamedList(item => SoftLimitKeys.Read(item, byPeriod)) ?? [],
        };
        if (f["ac_network"] is { } network)
            @case = AcKeys.Read(network, f, @case, readTable);
        return f["losses"] is { } losses ? @case with { Losses = LossKeys.Read(losses, @case) } : @case;
    }

    private static WaterUnits ReadUnits(Fields? f)
    {
        var defaults = new WaterUnits();
        return new(f?["volume"]?.Text() ?? defaults.Volume, f?["flow"]?.Text() ?? defaults.Flow);
    }

    private static FutureCostCut ReadCut(Value item)
    {
        var f = item.Fields("constant", "slopes");
        return new(
            f.Required("constant").Number(),
            f["slopes"]?.ByName(slope => slope.IsMissing ? 0 : slope.Number()) ?? []
        );
    }

    private static ImmutableArray<Bus> ReadBuses(Fields top)
    {
        var buses = top["buses"]
            ?.NamedList(item =>
            {
                var f = item.Fields(["name", "demand_mw", "demand_sd_mw", "service_level", .. AcKeys.BusKeys]);
                return AcKeys.ReadBus(f, ReadBus(f, f.Name)) with { ServiceLevel = f["service_level"]?.Series() };
            })
            ?? [];
        if (buses.IsEmpty)
            return [ReadBus(top, Bus.DefaultName)];
        top["demand_mw"]?.Refuse("cannot stand beside buses. Give each bus its own demand_mw.");
        top["demand_sd_mw"]?.Refuse("cannot stand beside buses. Give each bus its own demand_sd_mw.");
        return buses;

        static Bus ReadBus(Fields f, string name) =>
            new()
            {
                Name = name,
                DemandMW = f.Series("demand_mw"),
                DemandSdMW = f.Series("demand_sd_mw"),
            };
    }

    private static Line ReadLine(Value item)
    {
        var f = item.Fields("name", "from", "to", "limit_mw", "reverse_limit_mw", "reactance_pu");
        return new()
        {
            Name = f.Name,
            From = f.Required("from").Text(),
            To = f.Required("to").Text(),
            LimitMW = f.LimitSeries("limit_mw"),
            ReverseLimitMW = f["reverse_limit_mw"]?.Series(NumberKind.UpperLimit),
            ReactancePu = f["reactance_pu"]?.Number(),
        };
    }

    private static OutputGroup ReadOutputGroup(Value item, PeriodKeys byPeriod)
    {
        var f = item.Fields("name", "members", "min_mw", "max_mw");
        var members = f.Required("members", "Name the thermal units, hydro plants and renewables in the group.");
        return new()
        {
            Name = f.Name,
            Members = members.OneOrList(member => member.Text()),
            MinMW = byPeriod.Numbers(f["min_mw"], 0),
            MaxMW = byPeriod.Numbers(f["max_mw"], double.PositiveInfinity),
        };
    }

    private static Renewable ReadRenewable(Value item, string defaultBus)
    {
        var f = item.Fields("name", "bus", "min_mw", "available_mw");
        return new()
        {
            Name = f.Name,
            Bus = f["bus"]?.Text() ?? defaultBus,
            MinMW = f.Series("min_mw"),
            AvailableMW = f.Required("available_mw").Series(),
        };
    }
}
