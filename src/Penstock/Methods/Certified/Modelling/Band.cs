using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// A stretch of a turbine's range without a forbidden zone in it. Units are counted by band, never told apart.
/// </summary>
/// <param name="Turbine">The group of units.</param>
/// <param name="PowerLimits">The case's own limits on a unit's power here.</param>
/// <param name="Settings">Holds the setting of every unit that runs in this band.</param>
/// <param name="States">Holds every head or volume at which one can.</param>
internal sealed record Band(Turbine Turbine, Interval PowerLimits, Interval Settings, Interval States)
{
    public Interval SettingLimits => Turbine.IsSetByPower ? PowerLimits : Turbine.FlowLimits;

    public Interval OutputLimits => Turbine.IsSetByPower ? Turbine.FlowLimits : PowerLimits;

    /// <summary>Holds every unit's flow.</summary>
    public Interval Flows => Turbine.IsSetByPower ? Outputs : Settings;

    /// <summary>Holds every unit's power.</summary>
    public Interval Powers => Turbine.IsSetByPower ? Settings : Outputs;

    private Interval Outputs { get; } =
        (Turbine.IsSetByPower ? Turbine.FlowLimits : PowerLimits).Intersect(
            !double.IsFinite(Settings.Width + States.Width) ? Interval.AtLeast(0)
            : Turbine.Group.Production is DischargeCurve discharge ? Padded(discharge.Flow.Range(Settings))
            : Turbine.Output.Enclosure(Settings, States)
        );

    private static Interval Padded(Interval flows) => flows.Widened(1e-8 * flows.Magnitude + 1e-9);

    /// <summary>This many units at one setting, with the output that the physics gives them.</summary>
    public Loading Load(int count, double setting, double state) =>
        new(this, count, setting, Turbine.Output.At(setting, state));
}

/// <summary>Units of one band that run alike. The setting and the output are those of one unit.</summary>
internal readonly record struct Loading(Band Band, int Count, double Setting, double Output)
{
    public double Flow => Band.Turbine.IsSetByPower ? Output : Setting;

    public double PowerMW => Band.Turbine.IsSetByPower ? Setting : Output;

    public static double TotalFlow(Loading[] all)
    {
        var flow = 0.0;
        foreach (var loading in all)
            flow += loading.Count * loading.Flow;
        return flow;
    }

    public static double TotalMW(Loading[] all)
    {
        var powerMW = 0.0;
        foreach (var loading in all)
            powerMW += loading.Count * loading.PowerMW;
        return powerMW;
    }
}
