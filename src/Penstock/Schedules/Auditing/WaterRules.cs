using Penstock.Cases;
using Penstock.Cases.Limits;

namespace Penstock.Schedules.Auditing;

/// <summary>Releases, waterways and the balance of each reservoir.</summary>
internal static class WaterRules
{
    private static readonly Rule Spill = new("spill", Measure.Flow, "spill");
    private static readonly Rule Release = new("release", Measure.Flow, "release");
    private static readonly Rule RampUp = new("release_ramp_up", Measure.Flow, "the rise in release");
    private static readonly Rule RampDown = new("release_ramp_down", Measure.Flow, "the fall in release");
    private static readonly Rule WaterwayFlow = new("waterway_flow", Measure.Flow, "flow");
    private static readonly Rule Balance = new(
        "water_balance",
        Measure.Volume,
        "the stated volume",
        "what its flows leave,"
    );
    private static readonly Rule Volume = new("volume", Measure.Volume, "the volume that its flows leave");
    private static readonly Rule FinalVolume = new(
        "final_volume",
        Measure.Volume,
        "the final volume that its flows leave"
    );

    public static void Check(Ledger ledger, Schedule schedule, WaterFlows water)
    {
        // Volumes are run forward from the start, so that small errors cannot add up to free water.
        var volumes = ledger.IndexedCase.Volumes(water.OnReaches);
        foreach (var (r, reservoir) in ledger.Case.Reservoirs.Index())
            CheckReservoir(ledger, reservoir, schedule.Reservoirs[r], water.Release[r], volumes[r]);
        ledger.FutureCost = ledger.IndexedCase.FutureCost(
            [.. schedule.Reservoirs.Select(reservoir => reservoir.Volume[^1])],
            water.OnReaches
        );

        foreach (var (waterway, flows) in ledger.Case.Waterways.Zip(schedule.Waterways))
        {
            var supply = waterway.MWPerFlow == 0 ? null : ledger.SupplyAt(waterway.Bus);
            for (var t = 0; t < flows.Flow.Length; t++)
            {
                ledger.Within(WaterwayFlow, waterway.Name, t, flows.Flow[t], waterway.MinFlow[t], waterway.MaxFlow[t]);
                ledger.Soft.Charge(
                    Quantity.WaterwayFlow,
                    waterway.Name,
                    t,
                    flows.Flow[t],
                    Ledger.ToleranceAt(flows.Flow[t])
                );
                supply?[t] -= waterway.MWPerFlow * flows.Flow[t];
            }
        }
    }

    private static void CheckReservoir(
        Ledger ledger,
        Reservoir reservoir,
        ReservoirTrajectory stated,
        double[] release,
        double[] volume
    )
    {
        var name = reservoir.Name;
        var tolerance = Ledger.ToleranceAt(stated.Volume.Where(double.IsFinite).Append(reservoir.InitialVolume).Max());
        for (var t = 0; t < volume.Length; t++)
        {
            ledger.Within(Spill, name, t, stated.Spill[t], 0, reservoir.MaxSpill[t]);
            ledger.Within(Release, name, t, release[t], reservoir.MinRelease[t], reservoir.MaxRelease[t]);
            ledger.Equal(Balance, name, t, stated.Volume[t], volume[t], tolerance);
            ledger.Within(Volume, name, t, volume[t], reservoir.MinVolume[t], reservoir.MaxVolume[t], tolerance);
            ledger.Soft.Charge(Quantity.Volume, name, t, volume[t], tolerance);
            ledger.Soft.Charge(Quantity.Spill, name, t, stated.Spill[t], Ledger.ToleranceAt(stated.Spill[t]));
            ledger.Soft.Charge(Quantity.Release, name, t, release[t], Ledger.ToleranceAt(release[t]));
            if ((t > 0 ? release[t - 1] : reservoir.LastRelease) is { } before)
                ledger.Soft.Charge(
                    Quantity.ReleaseChange,
                    name,
                    t,
                    release[t] - before,
                    Ledger.ToleranceAt(Math.Max(before, release[t]))
                );
            if (reservoir.SpillCost[t] != 0)
                ledger.SpillCost += reservoir.SpillCost[t] * ledger.IndexedCase.VolumePerFlow(t) * stated.Spill[t];
        }

        if (reservoir.HasReleaseRamp)
            CheckRamps(ledger, reservoir, release);
        if ((reservoir.FinalVolume ?? reservoir.MinFinalVolume) is not null)
            ledger.Within(
                FinalVolume,
                name,
                volume.Length - 1,
                volume[^1],
                reservoir.FinalVolumeLimits.Low,
                reservoir.FinalVolumeLimits.High,
                tolerance
            );
    }

    private static void CheckRamps(Ledger ledger, Reservoir reservoir, double[] release)
    {
        for (var t = 0; t < release.Length; t++)
        {
            if ((t > 0 ? release[t - 1] : reservoir.LastRelease) is not { } before)
                continue;
            var change = reservoir.ReleaseChange(t, ledger.IndexedCase.StepsH[t]);
            var tolerance = Ledger.ToleranceAt(Math.Max(before, release[t]));
            if (release[t] >= before)
                ledger.Within(RampUp, reservoir.Name, t, release[t] - before, 0, change.High, tolerance);
            else
                ledger.Within(RampDown, reservoir.Name, t, before - release[t], 0, -change.Low, tolerance);
        }
    }
}
