using Penstock.Cases;
using Penstock.Cases.Validation;

namespace Penstock.Methods;

/// <summary>The features of rivers that only some methods honour. Those that put the rivers in a linear program honour all.</summary>
internal static class RiverScope
{
    /// <exception cref="UnsupportedCaseException">The method cannot honour one of them.</exception>
    public static void Require(Case @case, SolveMethod method) => UnsupportedCaseException.ThrowIfAny([.. Objections(@case, method)]);

    /// <summary>One for each feature, at the first item that has it.</summary>
    public static IEnumerable<InputProblem> Objections(Case @case, SolveMethod method) => method is SolveMethod.Auto or SolveMethod.Lagrangian ? [] :
        Features(@case, valuesWater: method is SolveMethod.RandomSearch or SolveMethod.Genetic).DistinctBy(found => found.Feature)
            .Select(found => found.Place.Problem($"the {method.Name()} method cannot honour {found.Feature}. Remove it, or use the auto method."));

    private static IEnumerable<(Place Place, string Feature)> Features(Case @case, bool valuesWater)
    {
        if (@case.CountsWaterOnItsWay) yield return (Place.Root["count_water_on_its_way"], "a value for water on its way");
        foreach (var (i, reservoir) in @case.Reservoirs.Index())
        {
            var place = Place.OfItem("reservoirs", i, reservoir.Name);
            if (reservoir.ReleaseRampUpPerH.Any(double.IsFinite)) yield return (place["release_ramp_up_per_h"], "a limit on how fast a release rises");
            if (reservoir.ReleaseRampDownPerH.Any(double.IsFinite)) yield return (place["release_ramp_down_per_h"], "a limit on how fast a release falls");
            if (reservoir.SpillCost.Any(cost => cost != 0)) yield return (place["spill_cost"], "a cost of spill");
            if (reservoir.Spillway is not null) yield return (place["spillway"], "spill that takes its own way");
            if (reservoir.FinalWaterValue != 0 && !valuesWater) yield return (place["final_water_value"], "a value for water left at the end");
        }
    }
}
