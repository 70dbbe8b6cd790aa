using System.Collections.Immutable;
using Penstock.Cases.Validation;

namespace Penstock.Cases.Limits;

/// <summary>
/// A kind of item that has limits: where one stands in a case, how to get it, and how to put another in its place.
/// </summary>
internal sealed record Owner<T>(
    string? List,
    Func<Case, int, int, Place> PlaceIn,
    Func<Case, int, int, T> Get,
    Func<Case, int, int, T, Case> Set
)
{
    /// <summary>A limit with a value for each period.</summary>
    public LimitKind Series(
        string key,
        int side,
        Dimension dimension,
        Firmness firmness,
        Func<T, Series> get,
        Func<T, Series, T> set,
        double? absent = null
    ) => Kind(key, side, dimension, firmness, isByPeriod: true, get, set, absent);

    /// <summary>A limit with one value.</summary>
    public LimitKind Number(
        string key,
        int side,
        Dimension dimension,
        Firmness firmness,
        Func<T, double> get,
        Func<T, double, T> set,
        double? absent = null
    ) =>
        Kind(
            key,
            side,
            dimension,
            firmness,
            isByPeriod: false,
            item => get(item),
            (item, value) => set(item, value[0]),
            absent
        );

    /// <summary>A rule that can only be removed as a whole.</summary>
    public LimitKind Rule(string key, Firmness firmness, Func<T, T> without) =>
        Number(key, -1, Dimension.None, firmness, _ => 1, (item, _) => without(item));

    private LimitKind Kind(
        string key,
        int side,
        Dimension dimension,
        Firmness firmness,
        bool isByPeriod,
        Func<T, Series> get,
        Func<T, Series, T> set,
        double? absent
    ) =>
        new()
        {
            List = List,
            Key = key,
            Side = side,
            Dimension = dimension,
            Firmness = firmness,
            IsByPeriod = isByPeriod,
            Absent = absent ?? (side > 0 ? double.PositiveInfinity : 0),
            PlaceIn = (@case, item, group) => PlaceIn(@case, item, group)[key],
            Get = (@case, item, group) => get(Get(@case, item, group)),
            Set = (@case, item, group, value) => Set(@case, item, group, set(Get(@case, item, group), value)),
        };
}

/// <summary>The items that have limits.</summary>
internal static class Owners
{
    public static readonly Owner<Case> System = new(
        null,
        (_, _, _) => Place.Root,
        (@case, _, _) => @case,
        (_, _, _, changed) => changed
    );

    // A file without buses keeps its one bus's keys at the top level.
    public static readonly Owner<Bus> Bus = Listed(
        "buses",
        c => c.Buses,
        x => x.Name,
        (c, all) => c with { Buses = all }
    ) with
    {
        PlaceIn = (c, b, _) =>
            c.Buses is [{ Name: Cases.Bus.DefaultName }] ? Place.Root : Place.OfItem("buses", b, c.Buses[b].Name),
    };

    public static readonly Owner<Line> Line = Listed(
        "lines",
        c => c.Lines,
        x => x.Name,
        (c, all) => c with { Lines = all }
    );
    public static readonly Owner<Market> Market = Listed(
        "markets",
        c => c.Markets,
        x => x.Name,
        (c, all) => c with { Markets = all }
    );
    public static readonly Owner<Renewable> Renewable = Listed(
        "renewables",
        c => c.Renewables,
        x => x.Name,
        (c, all) => c with { Renewables = all }
    );
    public static readonly Owner<OutputGroup> Group = Listed(
        "output_groups",
        c => c.OutputGroups,
        x => x.Name,
        (c, all) => c with { OutputGroups = all }
    );
    public static readonly Owner<FuelContract> Contract = Listed(
        "fuel_contracts",
        c => c.FuelContracts,
        x => x.Name,
        (c, all) => c with { FuelContracts = all }
    );
    public static readonly Owner<ThermalUnit> Thermal = Listed(
        "thermal_units",
        c => c.ThermalUnits,
        x => x.Name,
        (c, all) => c with { ThermalUnits = all }
    );
    public static readonly Owner<Reservoir> Reservoir = Listed(
        "reservoirs",
        c => c.Reservoirs,
        x => x.Name,
        (c, all) => c with { Reservoirs = all }
    );
    public static readonly Owner<Waterway> Waterway = Listed(
        "waterways",
        c => c.Waterways,
        x => x.Name,
        (c, all) => c with { Waterways = all }
    );
    public static readonly Owner<HydroPlant> Plant = Listed(
        "hydro_plants",
        c => c.HydroPlants,
        x => x.Name,
        (c, all) => c with { HydroPlants = all }
    );

    /// <summary>A reservoir that a file states as a plant's water budget.</summary>
    public static readonly Owner<Reservoir> Budget = Reservoir with
    {
        PlaceIn = (c, r, _) => Place.OfItem("hydro_plants", r, c.Reservoirs[r].Name),
    };

    public static readonly Owner<HydroUnitGroup> Units = new(
        Plant.List,
        (c, p, g) => Plant.PlaceIn(c, p, 0)["units"][g],
        (c, p, g) => c.HydroPlants[p].Units[g],
        (c, p, g, group) =>
            Plant.Set(c, p, 0, c.HydroPlants[p] with { Units = c.HydroPlants[p].Units.SetItem(g, group) })
    );

    public static Owner<T> Listed<T>(
        string list,
        Func<Case, ImmutableArray<T>> items,
        Func<T, string> name,
        Func<Case, ImmutableArray<T>, Case> with
    ) =>
        new(
            list,
            (@case, i, _) => Place.OfItem(list, i, name(items(@case)[i])),
            (@case, i, _) => items(@case)[i],
            (@case, i, _, item) => with(@case, items(@case).SetItem(i, item))
        );
}
