using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Physics;

namespace Penstock.Methods.Search;

/// <summary>The features that the searches cannot honour: whatever a flag and a power for each unit do not settle, and equations that chance never meets.</summary>
internal static class SearchScope
{
    /// <summary>One for each feature, at the first item that has it.</summary>
    public static List<InputProblem> Objections(Case @case, SolveOptions options) =>
    [
        .. Features(@case, options.Search).DistinctBy(found => found.Feature)
            .Select(found => found.Place.Problem($"the {options.Method.Name()} method cannot honour {found.Feature}. {found.Remedy}, or use the auto method.")),
    ];

    private static IEnumerable<(Place Place, string Feature, string Remedy)> Features(Case @case, SearchOptions options)
    {
        var top = Place.Root;
        if (@case.Buses.Length > 1) yield return (top["buses"], "a network", "Put all demand on one bus");
        if (@case.Losses is not null) yield return (top["losses"], "a loss formula", "Remove it");
        if (!@case.Waterways.IsEmpty) yield return (top["waterways"], "waterways", "Remove them");
        if (!options.Repair && @case.ServiceLevel is null) yield return (top["demand_mw"], "an exact balance without repair", "Allow repair, give a service_level");
        foreach (var (i, unit) in @case.ThermalUnits.Index())
        {
            if (unit.ReserveWithinRamps) yield return (Place.OfItem("thermal_units", i, unit.Name)["reserve_within_ramps"], "a reserve within ramps", "Remove it");
        }

        foreach (var (i, reservoir) in @case.Reservoirs.Index())
        {
            if (reservoir.FinalVolume is not null)
                yield return (Place.OfItem("reservoirs", i, reservoir.Name)["final_volume"], "an exact final volume or a water budget", "Give a reservoir with a min_final_volume");
        }

        foreach (var (i, plant) in @case.HydroPlants.Index())
        {
            foreach (var (g, group) in plant.Units.Index().Where(group => group.Item.Production is not DischargeCurve))
                yield return (Place.OfItem("hydro_plants", i, plant.Name)["units"][g][group.Production is HillCurve ? "efficiency" : "production"], "power that depends on the head", "Give a discharge curve");
        }
    }
}
