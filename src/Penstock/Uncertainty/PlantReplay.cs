using MathNet.Numerics.RootFinding;
using Penstock.Cases;
using Penstock.Physics;
using Penstock.Schedules;

namespace Penstock.Uncertainty;

/// <summary>
/// A plant's power on the true equations, with the flows and the volumes of a replay. No unit or plant gives more than
/// its maximum power, and a unit whose flow is cut below its minimum gives none.
/// </summary>
internal sealed class PlantReplay(
    IndexedCase indexedCase,
    HydroPlant plant,
    HydroPlantDispatch dispatch,
    RiverReplay river
)
{
    // The accuracy of the root, far inside the audit's tolerances.
    private const double PowerTolerance = 1e-9;

    // Brent's method is no slower than bisection by much, and that needs about 40.
    private const int MaxIterations = 100;

    private readonly int r = indexedCase.ReservoirAt(plant.Reservoir);
    private readonly double flowInM3PerS = indexedCase.Case.Units.FlowInM3PerS;
    private readonly bool hasFixedHead = plant.Units.All(group => group.Production is DischargeCurve);
    private readonly HydroUnitGroup[] groups = [.. plant.EachUnit().Select(unit => unit.Group)];

    public int Bus { get; } = indexedCase.BusAt(plant.Bus);

    /// <summary>The plant's row in the loss formula; negative if it has none.</summary>
    public int LossRow { get; } = indexedCase.Case.Losses?.Sources.IndexOf(plant.Name) ?? -1;

    /// <summary>The power beyond the schedule's [MW].</summary>
    public double GainMW(int t)
    {
        var share = river.Share[r][t];
        if (hasFixedHead && share == 1)
            return 0;
        var volume = river.Volume[r][t];
        var scheduledMW = 0.0;
        var trueMW = 0.0;
        var headM = indexedCase.Case.Reservoirs[r].GrossHeadM(volume, share * river.Turbined[r][t], river.Spill[r][t]);
        for (var u = 0; u < groups.Length; u++)
        {
            var group = groups[u];
            var unit = dispatch.Units[u];
            var flow = share * unit.Flow[t];
            var powerMW = unit.PowerMW[t];
            scheduledMW += powerMW;
            if (!unit.On[t] || (share < 1 && flow < group.MinFlow))
                continue;
            trueMW += Math.Clamp(
                PowerMW(group.Production, flow, volume, headM, share < 1, powerMW),
                0,
                group.CapacityMW(t)
            );
        }

        return Math.Min(trueMW, plant.CapacityMW(t)) - scheduledMW;
    }

    // The power up to the scheduled one that takes this flow; none if even idling takes more.
    private static double Invert(DischargeCurve curve, double flow, double scheduledMW) =>
        Brent.TryFindRoot(
            mw => curve.Flow.At(mw) - flow,
            0,
            scheduledMW,
            PowerTolerance * Math.Max(1, flow),
            MaxIterations,
            out var powerMW
        )
            ? powerMW
            : 0;

    private double PowerMW(
        ProductionModel model,
        double flow,
        double volume,
        double headM,
        bool isCut,
        double scheduledMW
    ) =>
        model switch
        {
            HeadModel hill => hill.At(flow * flowInM3PerS, headM) is { NetHeadM: > 0 } point ? point.PowerMW : 0,
            ProductionSurface surface => surface.PowerMW.At(volume, flow),
            DischargeCurve curve => isCut ? Invert(curve, flow, scheduledMW) : scheduledMW,
            _ => throw new NotSupportedException($"The replay has no rule for {model.GetType().Name}."),
        };
}
