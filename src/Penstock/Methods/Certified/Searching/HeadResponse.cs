using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// How the power of units at fixed settings changes as their reservoir's volume and spill leave a reference.
/// </summary>
internal sealed class HeadResponse(Problem problem, int reservoir, double volume, double spill, Loading[] units)
{
    // A straight line is trusted until it promises this fraction of the power too much.
    private const double Optimism = 0.02;

    private readonly HeadFunction headFunction = problem.HeadFunctions[reservoir];
    private readonly double turbined = units.Sum(loading => loading.Count * loading.Flow);

    public Loading[] Units => units;

    /// <summary>The derivatives of a loading's total power at the reference.</summary>
    public (double ByVolume, double BySpill) Slopes(Loading loading)
    {
        var turbine = loading.Band.Turbine;
        var shift = headFunction.Shift(turbine.Dependence, volume, turbined, spill);
        var byState =
            loading.Count
            * turbine.Output.ByY.At(loading.Setting, headFunction.State(turbine.Dependence, volume, turbined, spill));
        return (byState * shift.ByVolume, byState * shift.BySpill);
    }

    /// <summary>The change in a loading's total power for each unit of spill, on the way up to this much.</summary>
    public double MeanBySpill(Loading loading, double most) =>
        most - spill > 1e-6 * problem.Scaling.Flow(reservoir)
            ? (PowerMW(loading, most) - PowerMW(loading, spill)) / (most - spill)
            : 0;

    /// <summary>
    /// How far up the spill may go before the slopes, or a level line without them, promise power that is not there.
    /// </summary>
    public double TrustedSpill(double most, bool withSlopes)
    {
        // One unit must always be free to stop and spill its water.
        var rise = units.Select(loading => loading.Band.Flows.High).DefaultIfEmpty().Max();
        var powerMW = units.Sum(loading => PowerMW(loading, spill));
        var slope = withSlopes ? units.Sum(loading => Slopes(loading).BySpill) : 0;
        while (
            rise > 0
            && spill + rise < most
            && units.Sum(loading => PowerMW(loading, spill + 1.5 * rise))
                >= Math.Max(Optimism * powerMW, (1 - Optimism) * powerMW + slope * 1.5 * rise)
        )
            rise *= 1.5;
        return rise > 0 ? spill + rise : most;
    }

    private double PowerMW(Loading loading, double atSpill)
    {
        var turbine = loading.Band.Turbine;
        var state = headFunction.State(turbine.Dependence, volume, turbined, atSpill);
        return turbine.CanRunAt(loading.Setting, state)
            ? loading.Count * loading.Band.Load(loading.Count, loading.Setting, state).PowerMW
            : 0;
    }
}
