using System.Numerics;
using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>
/// One unit's flow and power at equal steps across a band, a vector of settings at a time. The power stays a polynomial
/// in the head or volume.
/// </summary>
internal sealed class UnitTable
{
    /// <summary>A multiple of every processor's vector length.</summary>
    public const int Block = 8;

    // By the state's exponent, then by setting.
    private readonly double[][] coefficients;

    public UnitTable(Band band, int blocks)
    {
        var turbine = band.Turbine;
        Step = band.Settings.Width / (blocks * Block - 1);
        Settings =
        [
            .. Enumerable.Range(0, blocks * Block).Select(k => band.Settings.Clamp(band.Settings.Low + k * Step)),
        ];
        Flows = turbine.IsSetByPower ? [.. Settings.Select(setting => turbine.Output.At(setting, 0))] : Settings;
        var powers = Settings
            .Select(setting => turbine.IsSetByPower ? [setting] : turbine.Output.Whole.AtX(setting).Coefficients)
            .ToArray();
        coefficients =
        [
            .. Enumerable
                .Range(0, powers.Max(power => power.Length))
                .Select(d => powers.Select(power => power.ElementAtOrDefault(d)).ToArray()),
        ];
    }

    public double Step { get; }

    public double[] Settings { get; }

    public double[] Flows { get; }

    /// <summary>The powers at the settings from this one on, each at its own state.</summary>
    public Vector<double> PowersMW(int first, Vector<double> states)
    {
        var power = Vector<double>.Zero;
        for (var d = coefficients.Length - 1; d >= 0; d--)
            power = power * states + new Vector<double>(coefficients[d], first);
        return power;
    }

    /// <summary>Writes the power at every setting.</summary>
    public void PowersMW(double state, double[] powers)
    {
        for (var k = 0; k < Settings.Length; k += Vector<double>.Count)
            PowersMW(k, new Vector<double>(state)).CopyTo(powers, k);
    }
}
