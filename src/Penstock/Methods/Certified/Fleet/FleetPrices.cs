namespace Penstock.Methods.Certified.Fleet;

/// <summary>What a thermal unit is paid for a MW through a period.</summary>
/// <param name="Power">By the place of its bus among those with thermal units, and then by period.</param>
/// <param name="Reserve">By period; never negative.</param>
internal sealed record FleetPrices(double[][] Power, double[] Reserve);
