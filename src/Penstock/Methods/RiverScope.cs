using Penstock.Cases;
using Penstock.Cases.Validation;

namespace Penstock.Methods;

/// <summary>The features of rivers that only some methods honour.</summary>
internal static class RiverScope
{
    /// <exception cref="UnsupportedCaseException">The method cannot honour one of them.</exception>
    public static void Require(Case @case, SolveMethod method)
    {
        if (@case.CountsWaterOnItsWay) throw new UnsupportedCaseException([Place.Root["count_water_on_its_way"].Problem($"the {method.Name()} method cannot count water on its way.")]);
    }
}
