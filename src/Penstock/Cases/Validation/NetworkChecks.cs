namespace Penstock.Cases.Validation;

/// <summary>Buses, lines and renewables.</summary>
internal static class NetworkChecks
{
    public static void Run(Case @case, Findings findings, Names buses)
    {
        CheckBuses(@case, findings, buses);

        var lines = new Names(findings, "lines", "line", @case.Lines.Select(line => line.Name));
        foreach (var (i, line) in @case.Lines.Index())
        {
            var place = lines[i];
            buses.Resolve(place["from"], line.From);
            buses.Resolve(place["to"], line.To);
            if (line.From == line.To && buses.Find(line.To) is not null) findings.Error(place["to"], $"{Words.Quote(line.To)} is also where the line starts. A line joins two buses.");
            findings.Check(place["limit_mw"], line.LimitMW, Allowed.UpperLimit);
            if (line.ReverseLimitMW is { } reverse) findings.Check(place["reverse_limit_mw"], reverse, Allowed.UpperLimit);
            if (line.ReactancePu is { } reactance && findings.Check(place["reactance_pu"], reactance, Allowed.Any) && reactance == 0)
                findings.Error(place["reactance_pu"], "must not be zero. Leave it out for a controllable exchange, or merge the two buses.");
        }

        var renewables = new Names(findings, "renewables", "renewable", @case.Renewables.Select(renewable => renewable.Name));
        foreach (var (i, renewable) in @case.Renewables.Index())
        {
            buses.Resolve(renewables[i]["bus"], renewable.Bus);
            if (findings.Check(renewables[i]["available_mw"], renewable.AvailableMW, Allowed.NonNegative))
                findings.CheckLimits(renewables[i], "min_mw", renewable.MinMW, "available_mw", renewable.AvailableMW);
        }
    }

    private static void CheckBuses(Case @case, Findings findings, Names buses)
    {
        if (@case.Buses.IsEmpty) findings.Error(Place.Root["buses"], "is empty. A case needs at least one bus.");
        foreach (var (i, bus) in @case.Buses.Index())
        {
            // A file without buses keeps its one bus's keys at the top level.
            var place = findings.IsWritten(buses[i]) == false ? Place.Root : buses[i];
            findings.Check(place["demand_mw"], bus.DemandMW, Allowed.Any);
            if (findings.Check(place["demand_sd_mw"], bus.DemandSdMW, Allowed.NonNegative) && @case.ServiceLevel is null && bus.DemandSdMW.Any(sd => sd > 0))
                findings.Warn(place["demand_sd_mw"], "has no effect on the schedule without service_level.");
        }

        if (@case.Markets.IsEmpty && @case.Buses.All(bus => bus.DemandMW.All(mw => mw == 0))) findings.Warn(Place.Root["demand_mw"], "the case has no demand.");
    }
}
