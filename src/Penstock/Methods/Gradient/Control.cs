using Penstock.Cases;
using Penstock.Methods.Losses;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.Gradient;

/// <summary>Something that the method sets in each period: a unit's power, or a reservoir's spill.</summary>
/// <param name="Store">
/// What it draws on: a reservoir's place, a contract's counted on after them, or −1 for an ordinary thermal unit.
/// </param>
/// <param name="Draw">What it draws in an hour, in volume or fuel. For an ordinary unit this is its energy.</param>
/// <param name="Cost">Its own cost per hour.</param>
/// <param name="Limits">By period; finite.</param>
/// <param name="Source">Its place among the sources of losses, or −1.</param>
/// <param name="IsUnit">Whether its setting is power.</param>
internal sealed record Control(
    int Store,
    Polynomial Draw,
    Polynomial Cost,
    Interval[] Limits,
    int Source,
    bool IsUnit = true
)
{
    /// <summary>The thermal units, the hydro units, and then each reservoir's spill.</summary>
    public static Control[] Of(IndexedCase indexedCase, LossModel? losses)
    {
        var @case = indexedCase.Case;
        var periods = Enumerable.Range(0, indexedCase.Periods).ToArray();
        var free = new Polynomial(0);

        // These stand in for limits that the case leaves out: twice the peak load, and all the water there is.
        var bigMW = 1 + 2 * periods.Max(t => @case.Buses.Sum(bus => Math.Abs(bus.DemandMW[t])));
        var allWater = @case.Reservoirs.Sum(r =>
            r.InitialVolume + periods.Sum(t => indexedCase.VolumePerFlow(t) * Math.Abs(r.Inflow[t]))
        );
        Interval Powers(double minMW, double maxMW) => new(minMW, double.IsFinite(maxMW) ? maxMW : minMW + bigMW);
        Control Unit(int store, Polynomial draw, Polynomial cost, Interval limits, string name, string bus) =>
            new(store, draw, cost, Array.ConvertAll(periods, _ => limits), losses?.SourceOf(name, bus) ?? -1);
        return
        [
            .. @case.ThermalUnits.Select(unit =>
                Unit(
                    unit.Fuel is null ? -1 : @case.Reservoirs.Length + indexedCase.ContractAt(unit.Fuel.Contract),
                    unit.Fuel?.PerHour ?? new(0, 1),
                    unit.Cost.Pieces[0].Cost,
                    Powers(unit.MinMW, unit.MaxMW),
                    unit.Name,
                    unit.Bus
                )
            ),
            .. @case.HydroPlants.SelectMany(
                plant => plant.EachUnit(),
                (plant, unit) =>
                {
                    var flow = ((DischargeCurve)unit.Group.Production).Flow;
                    var powers = Powers(unit.Group.MinMW, Math.Min(unit.Group.MaxMW, plant.MaxMW));
                    var limits = new Interval(
                        Inverse(flow, unit.Group.MinFlow, powers),
                        Inverse(flow, unit.Group.MaxFlow, powers)
                    );
                    return Unit(
                        indexedCase.ReservoirAt(plant.Reservoir),
                        new([.. flow.Coefficients.Select(c => c * indexedCase.VolumePerFlowHour)]),
                        free,
                        limits,
                        plant.Name,
                        plant.Bus
                    );
                }
            ),
            .. @case.Reservoirs.Select(
                (reservoir, r) =>
                    new Control(
                        r,
                        new(0, indexedCase.VolumePerFlowHour),
                        free,
                        Array.ConvertAll(periods, t => new Interval(
                            0,
                            Math.Min(reservoir.MaxSpill[t], allWater / indexedCase.VolumePerFlow(t))
                        )),
                        -1,
                        IsUnit: false
                    )
            ),
        ];
    }

    /// <summary>The setting within its limits at which it draws this much in an hour, or as nearly as it can.</summary>
    public double SettingFor(double perHour, int period) => Inverse(Draw, perHour, Limits[period]);

    private static double Inverse(Polynomial rising, double value, Interval over) =>
        value <= rising.At(over.Low) ? over.Low
        : value < rising.At(over.High) && rising.Plus(-value).SignChanges(over.Low, over.High) is [var root, ..] ? root
        : over.High;
}
