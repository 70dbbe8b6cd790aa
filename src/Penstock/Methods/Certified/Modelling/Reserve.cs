using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Spinning reserve in a linear model.</summary>
internal static class Reserve
{
    /// <summary>A rating from here up is a placeholder for none.</summary>
    public const double UnlimitedMW = 1e8;

    /// <summary>Σ (max − power) over the running units. One running unit without a maximum, or with one too large for a
    /// solver,
    /// gives all that is wanted.
    /// </summary>
    public static Linear Headroom(double maxMW, Linear running, Linear powerMW, double wantedMW) =>
        maxMW < UnlimitedMW ? maxMW * running - powerMW : wantedMW * running;
}
