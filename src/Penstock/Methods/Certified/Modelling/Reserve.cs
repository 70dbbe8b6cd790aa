using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Spinning reserve in a linear model.</summary>
internal static class Reserve
{
    /// <summary>
    /// Σ (max − power) over the running units. One running unit without a maximum, or with one too large for a solver,
    /// gives all that is wanted.
    /// </summary>
    public static Linear Headroom(double maxMW, Linear running, Linear powerMW, double wantedMW) =>
        maxMW < 1e8 ? maxMW * running - powerMW : wantedMW * running;
}
