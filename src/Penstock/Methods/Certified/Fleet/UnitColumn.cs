namespace Penstock.Methods.Certified.Fleet;

/// <summary>One way for a thermal unit to run over the whole horizon, within all its own limits.</summary>
/// <param name="Number">Its place among all columns that the unit has offered.</param>
/// <param name="On">Whether it runs.</param>
/// <param name="PowerMW">Its power.</param>
/// <param name="HeadroomMW">Its share of the system's reserve; empty if none is asked for.</param>
/// <param name="Cost">Fuel, starts and stops.</param>
internal sealed record UnitColumn(int Number, bool[] On, double[] PowerMW, double[] HeadroomMW, double Cost)
{
    /// <summary>Its share of the unit in the master's last optimum.</summary>
    public double Weight { get; set; }

    /// <summary>The master's solves since it last had a share.</summary>
    public int Idle { get; set; }

    public double NetCost(double[] powerPrices, double[] reservePrices)
    {
        var cost = Cost;
        for (var t = 0; t < PowerMW.Length; t++)
            cost -= powerPrices[t] * PowerMW[t];
        for (var t = 0; t < HeadroomMW.Length; t++)
            cost -= reservePrices[t] * HeadroomMW[t];
        return cost;
    }
}
