using System.Collections.Immutable;
using Penstock.Cases.Limits;
using Penstock.Physics;

namespace Penstock.Cases.Validation;

/// <summary>Reservoirs, the rivers between them, and waterways.</summary>
internal static class RiverChecks
{
    public static void Run(Case @case, Findings findings, Names buses, Names reservoirs)
    {
        foreach (var (i, reservoir) in @case.Reservoirs.Index())
        {
            var place = reservoirs[i];
            CheckVolumes(@case, findings, place, reservoir);
            if (reservoir.RandomInflow is null)
                findings.Check(place["inflow"], reservoir.Inflow, Allowed.Any);
            findings.Check(place["max_spill"], reservoir.MaxSpill, Allowed.UpperLimit);
            findings.CheckLimits(place, "min_release", reservoir.MinRelease, "max_release", reservoir.MaxRelease);
            findings.Check(place["release_ramp_up_per_h"], reservoir.ReleaseRampUpPerH, Allowed.UpperLimit);
            findings.Check(place["release_ramp_down_per_h"], reservoir.ReleaseRampDownPerH, Allowed.UpperLimit);
            findings.Check(place["spill_cost"], reservoir.SpillCost, Allowed.NonNegative);
            if (
                findings.Check(place["final_water_value"], reservoir.FinalWaterValue, Allowed.Any)
                && reservoir.FinalWaterValue < 0
            )
                findings.Warn(
                    place["final_water_value"],
                    "is negative, so water left at the end is a cost. Unlike a cut's slope, a value is positive."
                );
            reservoirs.Resolve(place["downstream"], reservoir.Downstream);
            var hasPast = findings.CheckEach(place["past_release"], reservoir.PastRelease, Allowed.NonNegative);
            CheckPastSteps(findings, place, reservoir.PastStepH, "past_release", reservoir.PastRelease.Length);
            if (reservoir.Spillway is { } spillway)
                CheckSpillway(
                    findings,
                    place["spillway"],
                    spillway,
                    hasPast ? reservoir.PastRelease : null,
                    reservoirs
                );
            if (
                findings.Check(place["travel_h"], reservoir.TravelH, Allowed.NonNegative)
                && reservoir is { TravelH: > 0, Downstream: null }
                && findings.IsWritten(place["downstream"]) != true
            )
                findings.Warn(place["travel_h"], "has no effect without downstream.");
        }

        CheckLoops(@case, findings, reservoirs);
        if (
            @case is { CountsWaterOnItsWay: true, FutureCostCuts.IsEmpty: true }
            && @case.Reservoirs.All(reservoir => reservoir.FinalWaterValue == 0)
        )
            findings.Warn(
                Place.Root["count_water_on_its_way"],
                "has no effect without a future_cost or a final_water_value."
            );

        var waterways = new Names(findings, "waterways", "waterway", @case.Waterways.Select(waterway => waterway.Name));
        foreach (var (i, waterway) in @case.Waterways.Index())
        {
            var place = waterways[i];
            reservoirs.Resolve(place["from"], waterway.From);
            reservoirs.Resolve(place["to"], waterway.To);
            if (waterway.From == waterway.To && reservoirs.Find(waterway.To) is not null)
                findings.Error(
                    place["to"],
                    $"{Words.Quote(waterway.From)} is also where the waterway starts. Name another reservoir, "
                        + "or none if the water leaves."
                );
            findings.CheckLimits(place, "min_flow", waterway.MinFlow, "max_flow", waterway.MaxFlow);
            findings.Check(place["travel_h"], waterway.TravelH, Allowed.NonNegative);
            findings.CheckEach(place["past_flow"], waterway.PastFlow, Allowed.NonNegative);
            CheckPastSteps(findings, place, waterway.PastStepH, "past_flow", waterway.PastFlow.Length);
            var isPump =
                findings.Check(place["mw_per_flow"], waterway.MWPerFlow, Allowed.Any) && waterway.MWPerFlow != 0;
            if (isPump || waterway.Bus != Bus.DefaultName)
                buses.Resolve(place["bus"], waterway.Bus);
            if (waterway.MWPerFlow < 0)
                findings.Warn(
                    place["mw_per_flow"],
                    "is negative, so the waterway generates power. A pump's is positive."
                );
        }
    }

    private static void CheckPastSteps(
        Findings findings,
        Place item,
        ImmutableArray<double> stepsH,
        string flowKey,
        int flows
    )
    {
        if (
            findings.CheckEach(item["past_step_h"], stepsH, Allowed.Positive)
            && stepsH.Length > 1
            && stepsH.Length != flows
        )
            findings.Error(
                item["past_step_h"],
                $"has {stepsH.Length} values, but {flowKey} has {flows}. Give one for each, or one number for all.",
                dependsOn: item[flowKey]
            );
    }

    private static void CheckSpillway(
        Findings findings,
        Place place,
        Spillway spillway,
        ImmutableArray<double>? pastRelease,
        Names reservoirs
    )
    {
        reservoirs.Resolve(place["to"], spillway.To);
        if (
            findings.Check(place["travel_h"], spillway.TravelH, Allowed.NonNegative)
            && spillway is { TravelH: > 0, To: null }
        )
            findings.Warn(place["travel_h"], "has no effect: without to, the spill leaves the system.");
        if (
            findings.CheckEach(place["past_flow"], spillway.PastFlow, Allowed.NonNegative)
            && pastRelease is { } release
            && new PastFlow(release, []).Less(spillway.PastFlow).Flows.Any(turbined => turbined < 0)
        )
        {
            findings.Error(
                place["past_flow"],
                "is above past_release, of which it is a part. Give past_release as turbined plus spilled."
            );
        }
    }

    private static void CheckVolumes(Case @case, Findings findings, Place place, Reservoir reservoir)
    {
        var (low, high) = (reservoir.MinVolume, reservoir.MaxVolume);
        var hasLimits = findings.CheckLimits(place, "min_volume", low, "max_volume", high);

        // A reservoir may start and end beyond a soft limit.
        if (Softenable.IsSoft(@case, Kinds.MinVolume, reservoir.Name))
            low = 0;
        if (Softenable.IsSoft(@case, Kinds.MaxVolume, reservoir.Name))
            high = Series.Unlimited;

        // Limits hold at the periods' ends. A constant one describes the dam, but a series may ask for a change from
        // the start.
        if (
            findings.Check(place["initial_volume"], reservoir.InitialVolume, Allowed.NonNegative)
            && hasLimits
            && Outside(reservoir.InitialVolume, low[0], high[0]) is { } start
        )
        {
            if ((reservoir.InitialVolume < low[0] ? low : high).IsConstant)
                findings.Error(place["initial_volume"], $"{start}. A reservoir starts within its limits.");
            else
                findings.Warn(place["initial_volume"], $"{start}, which must hold by the end of period 1.");
        }

        if (reservoir is { FinalVolume: not null, MinFinalVolume: not null })
            findings.Error(
                place["min_final_volume"],
                "cannot stand beside final_volume. Keep either the exact end or the floor."
            );
        CheckEnd("final_volume", reservoir.FinalVolume, isExact: true);
        CheckEnd("min_final_volume", reservoir.MinFinalVolume, isExact: false);

        void CheckEnd(string key, double? end, bool isExact)
        {
            if (
                end is { } volume
                && findings.Check(place[key], volume, Allowed.NonNegative)
                && hasLimits
                && Outside(volume, isExact ? low.Last() : 0, high.Last()) is { } fault
            )
                findings.Error(place[key], $"{fault}. The last period must end within its limits.");
        }
    }

    private static string? Outside(double volume, double low, double high) =>
        volume < low ? $"{Words.Number(volume)} is below min_volume, {Words.Number(low)}"
        : volume > high ? $"{Words.Number(volume)} is above max_volume, {Words.Number(high)}"
        : null;

    // A walk down every way has found a loop when it meets its own trail.
    private static void CheckLoops(Case @case, Findings findings, Names reservoirs)
    {
        var waysTaken = new int[@case.Reservoirs.Length];
        var onTrail = new bool[@case.Reservoirs.Length];
        for (var source = 0; source < onTrail.Length; source++)
        {
            for (List<int> trail = [source]; trail is [.., var r]; )
            {
                onTrail[r] = waysTaken[r] < 2;
                if (!onTrail[r])
                {
                    trail.RemoveAt(trail.Count - 1);
                    continue;
                }

                var (name, place) =
                    waysTaken[r]++ == 0
                        ? (@case.Reservoirs[r].Downstream, reservoirs[r]["downstream"])
                        : (@case.Reservoirs[r].Spillway?.To, reservoirs[r]["spillway"]["to"]);
                if (reservoirs.Find(name) is not { } next)
                    continue;
                if (onTrail[next])
                    findings.Error(
                        place,
                        $"the river runs in a loop: {Names(trail[trail.IndexOf(next)..].Append(next))}. Only a "
                            + "waterway can take water back upstream."
                    );
                else
                    trail.Add(next);
            }
        }

        string Names(IEnumerable<int> loop) => string.Join(" -> ", loop.Select(r => @case.Reservoirs[r].Name));
    }
}
