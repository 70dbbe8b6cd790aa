using Penstock.Methods.Thermal;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// One thermal unit over the horizon. Its variables are the power in each period, and then whether it is on.
/// </summary>
/// <remarks>
/// The cost is <see cref="FuelFloor"/>, which is never above the true one, and <see cref="UnitProgram"/> is exact, so
/// the minimum is a bound as it stands.
/// </remarks>
internal sealed class ThermalSubproblem : Subproblem
{
    private const double Precision = 1e-5;

    private readonly FuelFloor fuel;
    private readonly UnitProgram program;
    private readonly double[] stepsH;

    public ThermalSubproblem(FuelCurve curve, double[] stepsH, DuplicatedVariable[] duplicates)
        : base(duplicates)
    {
        fuel = new(curve, Precision);
        this.stepsH = stepsH;
        program = new(curve, fuel.PowersMW, stepsH);
    }

    public double[] PowerMW => Point[..Periods];

    public bool[] On => [.. Point[Periods..].Select(on => on > 0)];

    private int Periods => stepsH.Length;

    public override bool Solve()
    {
        // Costs count from being off throughout, which the augmented terms charge for too.
        for (var t = 0; t < Periods; t++)
        {
            var power = Terms[t];
            var on = Terms[Periods + t];
            for (var k = 0; k < fuel.Costs.Length; k++)
                program.PeriodCosts[t][k] =
                    stepsH[t] * fuel.Costs[k] + power.At(fuel.PowersMW[k]) - power.At(0) + on.At(1) - on.At(0);
        }

        var least = program.Solve();
        if (double.IsInfinity(least))
            return false;
        for (var t = 0; t < Periods; t++)
        {
            Point[t] = program.PowerMW[t];
            Point[Periods + t] = program.On[t] ? 1 : 0;
        }
        OwnCost = least;
        for (var k = 0; k < Point.Length; k++)
            OwnCost -= Terms[k].At(Point[k]) - Terms[k].At(0);
        return true;
    }
}
