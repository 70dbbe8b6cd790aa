namespace Penstock.Cases.Validation;

/// <summary>Reservoirs, the rivers between them, and waterways.</summary>
internal static class RiverChecks
{
    public static void Run(Case @case, Findings findings, Names buses, Names reservoirs)
    {
        foreach (var (i, reservoir) in @case.Reservoirs.Index())
        {
            var place = reservoirs[i];
            CheckVolumes(findings, place, reservoir);
            if (reservoir.RandomInflow is null) findings.Check(place["inflow"], reservoir.Inflow, Allowed.Any);
            findings.Check(place["max_spill"], reservoir.MaxSpill, Allowed.UpperLimit);
            findings.CheckLimits(place, "min_release", reservoir.MinRelease, "max_release", reservoir.MaxRelease);
            reservoirs.Resolve(place["downstream"], reservoir.Downstream);
            findings.CheckEach(place["past_release"], reservoir.PastRelease, Allowed.NonNegative);
            if (findings.Check(place["travel_h"], reservoir.TravelH, Allowed.NonNegative) && reservoir is { TravelH: > 0, Downstream: null } && findings.IsWritten(place["downstream"]) != true)
                findings.Warn(place["travel_h"], "has no effect without downstream.");
        }

        CheckLoops(@case, findings, reservoirs);

        var waterways = new Names(findings, "waterways", "waterway", @case.Waterways.Select(waterway => waterway.Name));
        foreach (var (i, waterway) in @case.Waterways.Index())
        {
            var place = waterways[i];
            reservoirs.Resolve(place["from"], waterway.From);
            reservoirs.Resolve(place["to"], waterway.To);
            if (waterway.From == waterway.To && reservoirs.Find(waterway.To) is not null)
                findings.Error(place["to"], $"{Words.Quote(waterway.From)} is also where the waterway starts. Name another reservoir, or none if the water leaves.");
            findings.CheckLimits(place, "min_flow", waterway.MinFlow, "max_flow", waterway.MaxFlow);
            findings.Check(place["travel_h"], waterway.TravelH, Allowed.NonNegative);
            var isPump = findings.Check(place["mw_per_flow"], waterway.MWPerFlow, Allowed.Any) && waterway.MWPerFlow != 0;
            if (isPump || waterway.Bus != Bus.DefaultName) buses.Resolve(place["bus"], waterway.Bus);
            if (waterway.MWPerFlow < 0) findings.Warn(place["mw_per_flow"], "is negative, so the waterway generates power. A pump's is positive.");
        }
    }

    private static void CheckVolumes(Findings findings, Place place, Reservoir reservoir)
    {
        var (low, high) = (reservoir.MinVolume, reservoir.MaxVolume);
        var hasLimits = findings.CheckLimits(place, "min_volume", low, "max_volume", high);

        // Limits hold at the periods' ends. A constant one describes the dam, but a series may ask for a change from the start.
        if (findings.Check(place["initial_volume"], reservoir.InitialVolume, Allowed.NonNegative) && hasLimits && Outside(reservoir.InitialVolume, low[0], high[0]) is { } start)
        {
            if ((reservoir.InitialVolume < low[0] ? low : high).IsConstant) findings.Error(place["initial_volume"], $"{start}. A reservoir starts within its limits.");
            else findings.Warn(place["initial_volume"], $"{start}, which must hold by the end of period 1.");
        }

        if (reservoir is { FinalVolume: not null, MinFinalVolume: not null })
            findings.Error(place["min_final_volume"], "cannot stand beside final_volume. Keep either the exact end or the floor.");
        CheckEnd("final_volume", reservoir.FinalVolume, isExact: true);
        CheckEnd("min_final_volume", reservoir.MinFinalVolume, isExact: false);

        void CheckEnd(string key, double? end, bool isExact)
        {
            if (end is { } volume && findings.Check(place[key], volume, Allowed.NonNegative) && hasLimits && Outside(volume, isExact ? low.Last() : 0, high.Last()) is { } fault)
                findings.Error(place[key], $"{fault}. The last period must end within its limits.");
        }
    }

    private static string? Outside(double volume, double low, double high) =>
        volume < low ? $"{Words.Number(volume)} is below min_volume, {Words.Number(low)}"
        : volume > high ? $"{Words.Number(volume)} is above max_volume, {Words.Number(high)}"
        : null;

    // Each reservoir has one way down, so a walk has found a loop when it meets its own trail.
    private static void CheckLoops(Case @case, Findings findings, Names reservoirs)
    {
        var seen = new bool[@case.Reservoirs.Length];
        for (var source = 0; source < seen.Length; source++)
        {
            List<int> trail = [];
            int? next = source;
            for (; next is { } r && !seen[r]; next = reservoirs.Find(@case.Reservoirs[r].Downstream))
            {
                seen[r] = true;
                trail.Add(r);
            }

            if (next is not { } met || trail.IndexOf(met) is not (>= 0 and var first)) continue;
            var loop = string.Join(" -> ", trail[first..].Append(met).Select(r => @case.Reservoirs[r].Name));
            findings.Error(reservoirs[trail[^1]]["downstream"], $"the river runs in a loop: {loop}. Only a waterway can take water back upstream.");
        }
    }
}
