namespace Penstock.Cases.Validation;

/// <summary>The AC network, and what the buses say for it.</summary>
internal static class AcChecks
{
    private static Place Top => Place.Root["ac_network"];

    public static void Run(Case @case, Findings findings, Names buses)
    {
        if (@case.AcNetwork is not { } network)
        {
            var b = @case
                .Buses.ToList()
                .FindIndex(bus =>
                    bus is not { IsReference: false, VoltagePu: null, ShuntMW: 0, ShuntMVAr: 0 }
                    || bus.DemandMVAr.Any(mvar => mvar != 0)
                );
            if (b >= 0)
                findings.Error(
                    buses[b],
                    "states a voltage, a shunt, a reactive demand or a reference, but the case has no "
                        + "ac_network. Add one, or remove those keys."
                );
            return;
        }

        if (!@case.Lines.IsEmpty)
            findings.Error(Place.Root["lines"], "cannot stand beside ac_network. List them as its branches.");
        if (@case.Losses is not null)
            findings.Error(
                Place.Root["losses"],
                "cannot stand beside ac_network, whose load flow gives the losses. Remove the one or the other."
            );
        if (@case.ServiceLevel is not null || @case.Buses.Any(bus => bus.ServiceLevel is not null))
            findings.Error(
                Place.Root["service_level"],
                "cannot stand beside ac_network: a load flow has no place for surplus power. Raise the demand instead."
            );
        findings.Check(Top["base_mva"], network.BaseMVA, Allowed.Positive);
        foreach (var (b, bus) in @case.Buses.Index())
            CheckBus(findings, buses[b], bus);
        if (findings.Errors.Count == 0)
            WarnOfSurplus(@case, findings);

        var before = findings.Errors.Count;
        var branches = new Names(findings, "branches", "branch", network.Branches.Select(branch => branch.Name));
        foreach (var (k, branch) in network.Branches.Index())
            CheckBranch(findings, branches[k], branch, buses);

        string[] references = [.. @case.Buses.Where(bus => bus.IsReference).Select(bus => Words.Quote(bus.Name))];
        if (references.Length != 1)
            findings.Error(
                Top,
                "needs exactly one reference bus, but has "
                    + $"{(references.Length == 0 ? "none. Give one bus reference: true" : $"{Words.List(references, most: 6)}. Keep one")}.",
                Place.Root["buses"]
            );
        else if (findings.Errors.Count == before)
            foreach (var fault in AcIslands.Faults(@case.Buses, network))
                findings.Error(Top["branches"], fault);
    }

    // Losses have no proven ceiling, so a run would search long and could not call such a case infeasible.
    private static void WarnOfSurplus(Case @case, Findings findings)
    {
        var leastMW = @case.ThermalUnits.Where(unit => unit.MustRun).Sum(unit => unit.MinMW);
        var (demandMW, t) = Enumerable.Range(0, @case.Periods).Min(t => (@case.Buses.Sum(bus => bus.DemandMW[t]), t));
        if (
            leastMW > demandMW
            && @case.Waterways.All(way => way.MWPerFlow == 0)
            && @case.Markets.All(market => market.SellPrice is null)
            && !Components.ScheduledItems(@case).Any(item => item.Component.Columns.Any(column => column.Injection < 0))
        )
        {
            findings.Warn(
                Top,
                $"the units that must run give at least {Words.Number(leastMW, 6)} MW, but the demand in "
                    + $"period {t + 1} is {Words.Number(demandMW, 6)} MW. "
                    + "Unless the losses take up the rest, there is no schedule. Let some units stop, as "
                    + "generators: switchable does."
            );
        }
    }

    private static void CheckBus(Findings findings, Place place, Bus bus)
    {
        findings.Check(place["demand_mvar"], bus.DemandMVAr, Allowed.Any);
        findings.Check(place["shunt_mw"], bus.ShuntMW, Allowed.Any);
        findings.Check(place["shunt_mvar"], bus.ShuntMVAr, Allowed.Any);
        if (bus.VoltagePu is { } voltage)
            findings.Check(place["voltage_pu"], voltage, Allowed.Positive);
        else if (bus.IsReference)
            findings.Error(place["voltage_pu"], "is missing. A reference bus holds its voltage: give it, such as 1.0.");
        if (!(bus.MinMVAr <= bus.MaxMVAr))
            findings.Error(
                place["min_mvar"],
                $"{Words.Number(bus.MinMVAr)} is above max_mvar, {Words.Number(bus.MaxMVAr)}. Lower the one or "
                    + "raise the other.",
                place["max_mvar"]
            );
    }

    private static void CheckBranch(Findings findings, Place place, Branch branch, Names buses)
    {
        buses.Resolve(place["from"], branch.From);
        buses.Resolve(place["to"], branch.To);
        if (branch.From == branch.To && buses.Find(branch.To) is not null)
            findings.Error(
                place["to"],
                $"{Words.Quote(branch.To)} is also where the branch starts. A branch joins two buses."
            );
        findings.Check(place["resistance_pu"], branch.ResistancePu, Allowed.Any);
        findings.Check(place["reactance_pu"], branch.ReactancePu, Allowed.Any);
        findings.Check(place["charging_pu"], branch.ChargingPu, Allowed.Any);
        findings.Check(place["tap"], branch.Tap, Allowed.Positive);
        findings.Check(place["shift_deg"], branch.ShiftDeg, Allowed.Any);
        if (!double.IsPositiveInfinity(branch.RatingMVA))
            findings.Check(place["rating_mva"], branch.RatingMVA, Allowed.Positive);
        if (branch is { ResistancePu: 0, ReactancePu: 0 })
            findings.Error(
                place["reactance_pu"],
                "is zero, and so is the resistance. Give the branch an impedance, or merge its buses."
            );
    }
}
