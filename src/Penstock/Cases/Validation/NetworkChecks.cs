using Penstock.Numerics;

namespace Penstock.Cases.Validation;

/// <summary>Buses, lines and renewables.</summary>
internal static class NetworkChecks
{
    public static void Run(Case @case, Findings findings, Names buses)
    {
        CheckBuses(@case, findings, buses);

        var errorsBefore = findings.Errors.Count;
        var lines = new Names(findings, "lines", "line", @case.Lines.Select(line => line.Name));
        foreach (var (i, line) in @case.Lines.Index())
        {
            var place = lines[i];
            buses.Resolve(place["from"], line.From);
            buses.Resolve(place["to"], line.To);
            if (line.From == line.To && buses.Find(line.To) is not null)
                findings.Error(
                    place["to"],
                    $"{Words.Quote(line.To)} is also where the line starts. A line joins two buses."
                );
            findings.Check(place["limit_mw"], line.LimitMW, Allowed.UpperLimit);
            if (line.ReverseLimitMW is { } reverse)
                findings.Check(place["reverse_limit_mw"], reverse, Allowed.UpperLimit);
            if (
                line.ReactancePu is { } reactance
                && findings.Check(place["reactance_pu"], reactance, Allowed.Any)
                && reactance == 0
            )
                findings.Error(
                    place["reactance_pu"],
                    "must not be zero. Leave it out for a controllable exchange, or merge the two buses."
                );
        }

        if (findings.Errors.Count == errorsBefore)
            CheckMesh(@case, findings, buses, lines);

        var renewables = new Names(
            findings,
            "renewables",
            "renewable",
            @case.Renewables.Select(renewable => renewable.Name)
        );
        foreach (var (i, renewable) in @case.Renewables.Index())
        {
            buses.Resolve(renewables[i]["bus"], renewable.Bus);
            if (findings.Check(renewables[i]["available_mw"], renewable.AvailableMW, Allowed.NonNegative))
                findings.CheckLimits(renewables[i], "min_mw", renewable.MinMW, "available_mw", renewable.AvailableMW);
        }
    }

    // The injections must settle the flows. They always do with positive reactances of like size, so the usual case is
    // not factored.
    private static void CheckMesh(Case @case, Findings findings, Names buses, Names lines)
    {
        var mesh = @case.Lines.Where(line => line.ReactancePu is not null).ToList();
        if (
            mesh.MinBy(line => line.ReactancePu) is not { } least
            || mesh.Max(line => line.ReactancePu) < 1e8 * least.ReactancePu
        )
            return;
        if (
            !new Laplacian(
                @case.Buses.Length,
                [
                    .. mesh.Select(line =>
                        (buses.Find(line.From)!.Value, buses.Find(line.To)!.Value, line.ReactancePu!.Value)
                    ),
                ]
            ).IsSingular
        )
            return;
        findings.Error(
            lines[@case.Lines.IndexOf(least)]["reactance_pu"],
            least.ReactancePu < 0
                ? "negative reactances cancel the others, so the flows are not determined. Check this and any other negative reactance_pu."
                : "is so much smaller than the others that the flows cannot be computed. Merge the two buses."
        );
    }

    private static void CheckBuses(Case @case, Findings findings, Names buses)
    {
        if (@case.Buses.IsEmpty)
            findings.Error(Place.Root["buses"], "is empty. A case needs at least one bus.");
        foreach (var (i, bus) in @case.Buses.Index())
        {
            // A file without buses keeps its one bus's keys at the top level.
            var place = findings.IsWritten(buses[i]) == false ? Place.Root : buses[i];
            findings.Check(place["demand_mw"], bus.DemandMW, Allowed.Any);
            if (
                findings.Check(place["demand_sd_mw"], bus.DemandSdMW, Allowed.NonNegative)
                && @case.ServiceLevel is null
                && bus.DemandSdMW.Any(sd => sd > 0)
            )
                findings.Warn(place["demand_sd_mw"], "has no effect on the schedule without service_level.");
        }

        if (@case.Markets.IsEmpty && @case.Buses.All(bus => bus.DemandMW.All(mw => mw == 0)))
            findings.Warn(Place.Root["demand_mw"], "the case has no demand.");
    }
}
