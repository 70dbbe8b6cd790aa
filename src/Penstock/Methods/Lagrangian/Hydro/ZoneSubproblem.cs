using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>
/// D2's choice of a zone, or of being off, for a group's units in one period. Its variables are their power and
/// their number.
/// </summary>
/// <remarks>
/// The Lagrangian terms are linear and the units identical, so all of them take the same end of the same zone.
/// </remarks>
internal sealed class ZoneSubproblem(
    Powerhouse house,
    Turbine turbine,
    DuplicatedVariable power,
    DuplicatedVariable count
) : Subproblem([power, count])
{
    private readonly double[] endsMW = [.. house.ZonesOf(turbine).SelectMany(zone => zone.Band.Powers.Steps(1))];

    public override bool Solve()
    {
        var least = turbine.Group.MustRun ? double.PositiveInfinity : 0;
        var units = turbine.Group.Count;
        Array.Clear(Point);
        foreach (var powerMW in endsMW)
        {
            if (Terms[0].At(powerMW) + Terms[1].At(1) is var cost && cost < least)
            {
                least = cost;
                Point[0] = units * powerMW;
                Point[1] = units;
            }
        }

        return double.IsFinite(least);
    }
}
