using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Methods.Gradient;

/// <summary>What controls draw on: a reservoir's water, or a contract's fuel.</summary>
internal abstract class Store
{
    /// <summary>The store that receives what is drawn, if any.</summary>
    public virtual int? Downstream => null;

    /// <summary>
    /// How far what it holds at the end of a period may rise (sign 1) or fall (sign −1) at one price.
    /// </summary>
    public abstract double Room(int period, int sign);

    /// <summary>
    /// What is paid for each further unit drawn over the horizon (sign 1), or saved for each unit less (sign −1).
    /// </summary>
    public virtual double PriceOf(int sign) => 0;

    /// <summary>What it would charge after this much more were drawn.</summary>
    public virtual double CostAfter(double more) => 0;

    public abstract void Draw(int period, double amount);
}

internal sealed class WaterStore(Reservoir reservoir, double[] volumes, int? downstream) : Store
{
    public override int? Downstream => downstream;

    public override double Room(int period, int sign)
    {
        var limits = new Interval(reservoir.MinVolume[period], reservoir.MaxVolume[period]);
        if (period == volumes.Length - 1)
            limits = limits.Intersect(reservoir.FinalVolumeLimits);
        return Math.Max(0, sign > 0 ? limits.High - volumes[period] : volumes[period] - limits.Low);
    }

    public override void Draw(int period, double amount)
    {
        for (var t = period; t < volumes.Length; t++)
            volumes[t] -= amount;
    }
}

/// <summary>Only the total counts. Its price changes at the take-or-pay amount, so a move stops there.</summary>
internal sealed class FuelStore(FuelContract contract, double used, int periods) : Store
{
    public override double Room(int period, int sign) =>
        period < periods - 1
            ? double.PositiveInfinity
            : Math.Max(
                0,
                sign < 0
                    ? (IsPaying(1) ? contract.Limits.High : Math.Min(contract.Limits.High, contract.TakeOrPay)) - used
                    : used - Math.Max(contract.Limits.Low, IsPaying(-1) ? contract.TakeOrPay : 0)
            );

    public override double PriceOf(int sign) => IsPaying(sign) ? contract.Price : 0;

    public override double CostAfter(double more) => contract.CostOf(used + more);

    public override void Draw(int period, double amount) => used += amount;

    private bool IsPaying(int sign) => used * (1 + sign * 1e-9) >= contract.TakeOrPay;
}
