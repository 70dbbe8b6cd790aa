using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>
/// D2's choice of a zone, or of standing still, for a group's units in one period. Its variables are their power and
/// their number.
/// </summary>
/// <remarks>
/// The charges are linear and the units identical, so all of them take the same end of the same zone.
/// </remarks>
internal sealed class ZoneSubproblem(Powerhouse house, Turbine turbine, Copy power, Copy count)
    : Subproblem([power, count])
{
    private readonly double[] endsMW = [.. house.ZonesOf(turbine).SelectMany(zone => zone.Band.Powers.Steps(1))];

    public override bool Solve()
    {
        var (least, units) = (turbine.Group.MustRun ? double.PositiveInfinity : 0, turbine.Group.Count);
        Array.Clear(Point);
        foreach (var powerMW in endsMW)
        {
            if (Charges[0].At(powerMW) + Charges[1].At(1) is var cost && cost < least)
                (least, Point[0], Point[1]) = (cost, units * powerMW, units);
        }

        return double.IsFinite(least);
    }
}
