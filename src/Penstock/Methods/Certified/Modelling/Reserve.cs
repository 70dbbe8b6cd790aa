using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Spinning reserve in a linear model.</summary>
internal static class Reserve
{
    /// <summary>Σ (max − power) over the running units. One running unit without a maximum gives all that is wanted.</summary>
    public static Linear Headroom(double maxMW, Linear running, Linear powerMW, double wantedMW) => double.IsFinite(maxMW) ? maxMW * running - powerMW : wantedMW * running;
}
