using Penstock.Cases;
using Penstock.Cases.Validation;

namespace Penstock.Methods;

/// <summary>The features that only some methods honour, refused in one place for all others.</summary>
internal static class FeatureScope
{
    /// <exception cref="UnsupportedCaseException">The method cannot honour the case's AC network or its fuel contracts.</exception>
    public static void Require(Case @case, SolveMethod method)
    {
        RiverScope.Require(@case, method);
        if (method is SolveMethod.Auto or SolveMethod.Gradient) return;
        (string Key, string Feature, bool IsUsed)[] features = [("ac_network", "an AC network", @case.AcNetwork is not null), ("fuel_contracts", "fuel contracts", !@case.FuelContracts.IsEmpty)];
        UnsupportedCaseException.ThrowIfAny([.. features.Where(feature => feature.IsUsed)
            .Select(feature => Place.Root[feature.Key].Problem($"the {method.Name()} method cannot honour {feature.Feature}. Use the auto or the gradient method."))]);
    }
}
