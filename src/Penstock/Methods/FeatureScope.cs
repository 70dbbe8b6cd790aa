using Penstock.Cases;
using Penstock.Cases.Validation;

namespace Penstock.Methods;

/// <summary>The features that only some methods honour, refused in one place for all others.</summary>
internal static class FeatureScope
{
    /// <exception cref="UnsupportedCaseException">The method cannot honour one of them.</exception>
    public static void Require(Case @case, SolveMethod method)
    {
        RiverScope.Require(@case, method);
        if (method is SolveMethod.Auto) return;
        var shared = method is SolveMethod.Gradient ? [] : Used(("ac_network", "an AC network", @case.AcNetwork is not null), ("fuel_contracts", "fuel contracts", !@case.FuelContracts.IsEmpty));
        UnsupportedCaseException.ThrowIfAny(
        [
            .. At(Place.Root, shared).Select(feature => Refusal(feature, "the auto or the gradient method")),
            .. Operation(@case).DistinctBy(feature => feature.Name).Select(feature => Refusal(feature, "the auto method")),
        ]);

        InputProblem Refusal((Place Place, string Name) feature, string others) => feature.Place.Problem($"the {method.Name()} method cannot honour {feature.Name}. Use {others}.");
    }

    /// <summary>Whether the case has markets, output groups, outages, derating, fixed periods, trajectories or reversible pumps.</summary>
    public static bool HasOperation(Case @case) => Operation(@case).Any();

    /// <summary>What makes a thermal unit's limits differ from period to period.</summary>
    public static IEnumerable<(string Key, string Name)> ByPeriod(ThermalUnit unit) => Used(
        ("outages", "outages", !unit.Outage.IsAll(0)),
        ("available_mw", "derating", !unit.AvailableMW.IsAll(double.PositiveInfinity)),
        ("fixed_on", "a fixed commitment", !unit.FixedOn.IsAll(Series.Free)),
        ("fixed_mw", "a fixed output", !unit.FixedMW.IsAll(Series.Free)));

    private static IEnumerable<(Place Place, string Name)> Operation(Case @case) =>
        At(Place.Root, Used(("markets", "markets", !@case.Markets.IsEmpty), ("output_groups", "limits on a group's output", !@case.OutputGroups.IsEmpty)))
            .Concat(@case.ThermalUnits.SelectMany((unit, i) => OfThermal(unit, Place.OfItem("thermal_units", i, unit.Name))))
            .Concat(@case.HydroPlants.SelectMany((plant, p) => OfPlant(plant, Place.OfItem("hydro_plants", p, plant.Name))));

    private static IEnumerable<(Place, string)> OfThermal(ThermalUnit unit, Place place) =>
    [
        .. At(place, ByPeriod(unit)),
        .. At(place, Used(("startup_trajectory", "a start-up trajectory", !unit.StartupTrajectory.IsEmpty), ("shutdown_trajectory", "a shut-down trajectory", !unit.ShutdownTrajectory.IsEmpty))),
        .. At(place["initial"], Used(("tripped", "a trip", unit.Initial?.Tripped == true), ("starts_in_h", "a start under way", unit.Initial?.StartsInH is not null))),
    ];

    private static IEnumerable<(Place, string)> OfPlant(HydroPlant plant, Place place) =>
    [
        .. At(place, Used(
            ("outages", "outages", !plant.Outage.IsAll(0) || plant.UnitOutages.Any(unit => !unit.Outage.IsAll(0))),
            ("available_mw", "derating", !plant.AvailableMW.IsAll(double.PositiveInfinity)),
            ("fixed_mw", "a fixed output", !plant.FixedMW.IsAll(Series.Free)),
            ("pumps", "reversible pumps", !plant.Pumps.IsEmpty))),
        .. plant.Units.SelectMany((group, g) => At(place["units"][g], Used(
            ("outages", "outages", !group.UnitsOut.IsAll(0)),
            ("available_mw", "derating", !group.AvailableMW.IsAll(double.PositiveInfinity)),
            ("fixed_on", "a fixed commitment", !group.FixedOn.IsAll(Series.Free))))),
    ];

    private static IEnumerable<(string Key, string Name)> Used(params (string Key, string Name, bool IsUsed)[] features) =>
        features.Where(feature => feature.IsUsed).Select(feature => (feature.Key, feature.Name));

    private static IEnumerable<(Place Place, string Name)> At(Place place, IEnumerable<(string Key, string Name)> features) => features.Select(feature => (place[feature.Key], feature.Name));
}
