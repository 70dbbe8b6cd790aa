using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.Gradient;

/// <summary>The features that lie outside the paper's problem: units that always run on smooth curves, and rivers without delay.</summary>
internal static class GradientScope
{
    /// <summary>One for each feature, at the first item that has it.</summary>
    public static List<InputProblem> Objections(Case @case) =>
    [
        .. OfSystem(@case)
            .Concat(@case.ThermalUnits.SelectMany((unit, i) => OfThermal(unit, Place.OfItem("thermal_units", i, unit.Name))))
            .Concat(@case.Reservoirs.SelectMany((reservoir, i) => OfReservoir(reservoir, Place.OfItem("reservoirs", i, reservoir.Name))))
            .Concat(@case.HydroPlants.SelectMany((plant, i) => OfPlant(plant, Place.OfItem("hydro_plants", i, plant.Name))))
            .Where(use => use.Applies).DistinctBy(use => use.Feature)
            .Select(use => use.Place.Problem($"the gradient method cannot honour {use.Feature}. {use.Remedy}, or use the auto method.")),
    ];

    private static Use[] OfSystem(Case @case) =>
    [
        new(@case is { Buses.Length: > 1, AcNetwork: null }, Place.Root["buses"], "a network other than an ac_network", "Put all demand on one bus"),
        new(@case.ServiceLevel is not null || @case.Buses.Any(bus => bus.ServiceLevel is not null), Place.Root["service_level"], "a service level"),
        new(@case.ShortageCost is not null, Place.Root["shortage_cost"], "unserved demand"),
        new(@case.ReserveMW.Any(mw => mw > 0), Place.Root["reserve_mw"], "a reserve"),
        new(!@case.FutureCostCuts.IsEmpty, Place.Root["future_cost"], "a future cost"),
        new(!@case.Renewables.IsEmpty, Place.Root["renewables"], "renewables", "Take their power off the demand"),
        new(!@case.Waterways.IsEmpty, Place.Root["waterways"], "waterways", "Remove them"),
        new(@case.ThermalUnits.All(unit => unit.Fuel is not null), Place.Root["thermal_units"], "a system with no unit to take up each change", "Add a thermal unit without a fuel contract"),
    ];

    private static Use[] OfThermal(ThermalUnit unit, Place place) =>
    [
        new(!unit.MustRun, place["must_run"], "a thermal unit that may stop", "Set must_run: true"),
        new(unit.Cost.Pieces.Length > 1, place["cost"], "a cost in pieces", "Give one polynomial"),
        new(unit.ReserveMW.Any(mw => mw > 0), place["reserve_mw"], "a unit's reserve"),
        new(double.IsFinite(unit.RampUpMWPerH), place["ramp_up_mw_per_h"], "a ramp limit"),
        new(double.IsFinite(unit.RampDownMWPerH), place["ramp_down_mw_per_h"], "a ramp limit"),
        new(unit.Initial is { On: false } && unit.StartupMW < unit.MaxMW, place["startup_mw"], "a limit on the power at a start"),
        new(unit.Fuel is { } fuel && !Rises(fuel.PerHour, unit.MinMW, unit.MaxMW), place["fuel"], "a fuel curve that does not rise throughout", "Narrow the unit's limits"),
    ];

    private static Use[] OfReservoir(Reservoir reservoir, Place place) =>
    [
        new(reservoir is { Downstream: not null, TravelH: > 0 }, place["travel_h"], "a travel time"),
        new(reservoir.MinRelease.Any(flow => flow > 0), place["min_release"], "a limit on the release", "Give the units a min_flow instead"),
        new(reservoir.MaxRelease.Any(double.IsFinite), place["max_release"], "a limit on the release", "Give the units a max_flow instead"),
    ];

    private static Use[] OfPlant(HydroPlant plant, Place place) =>
    [
        new(plant.ReserveMW.Any(mw => mw > 0), place["reserve_mw"], "a plant's reserve"),
        new(plant.Units is not [{ Count: 1 }] && plant.MaxMW < plant.Units.Sum(group => group.Count * group.MaxMW), place["max_mw"], "a limit on several units together", "Limit each unit instead"),
        .. plant.Units.SelectMany((group, g) => new Use[]
        {
            new(!group.MustRun, place["units"][g]["must_run"], "a hydro unit that may stop", "Set must_run: true"),
            new(!group.ForbiddenZones.IsEmpty, place["units"][g]["forbidden_mw"], "forbidden zones", "Remove them"),
            new(group.Production is not DischargeCurve, place["units"][g], "power that depends on the head", "Give a discharge curve"),
            new(group.Production is DischargeCurve curve && !Rises(curve.Flow, group.MinMW, group.MaxMW), place["units"][g]["discharge"], "a discharge curve that does not rise throughout", "Narrow the unit's limits"),
        }),
    ];

    // A pseudo price divides by the slope.
    private static bool Rises(Polynomial curve, double minMW, double maxMW) => curve.SlopeAt(minMW) > 0 && curve.Derivative().SignChanges(minMW, maxMW).Count == 0;

    private sealed record Use(bool Applies, Place Place, string Feature, string Remedy = "Remove it");
}
