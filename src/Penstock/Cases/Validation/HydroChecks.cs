using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Cases.Validation;

/// <summary>Hydro plants and their units.</summary>
internal static class HydroChecks
{
    public static void Run(Case @case, Findings findings, Names buses, Names reservoirs)
    {
        var names = new Names(findings, "hydro_plants", "hydro plant", @case.HydroPlants.Select(plant => plant.Name));
        foreach (var (i, plant) in @case.HydroPlants.Index())
        {
            var place = names[i];
            reservoirs.Resolve(place["reservoir"], plant.Reservoir);
            buses.Resolve(place["bus"], plant.Bus);
            findings.Check(place["max_mw"], plant.MaxMW, Allowed.UpperLimit);
            SystemChecks.CheckReserve(
                findings,
                place,
                plant.ReserveMW,
                SystemChecks.HasUnlimitedUnit(plant) ? [plant.Name] : []
            );
            if (plant.Units.IsEmpty)
                findings.Error(place["units"], "is empty. List at least one group of units.");
            foreach (var (g, group) in plant.Units.Index())
                CheckGroup(findings, place["units"][g], group, @case.Units);
        }
    }

    private static void CheckGroup(Findings findings, Place place, HydroUnitGroup group, WaterUnits units)
    {
        if (group.Count is < 1 or > CaseLimits.UnitsInGroup)
            findings.Error(place["count"], $"{group.Count} must be from 1 to {CaseLimits.UnitsInGroup}.");
        else if (group.InitiallyOn < 0 || group.InitiallyOn > group.Count)
            findings.Error(place["initially_on"], $"{group.InitiallyOn} must be from 0 to count, {group.Count}.");
        findings.CheckLimits(place, "min_flow", group.MinFlow, "max_flow", group.MaxFlow);
        var hasLimits = findings.CheckLimits(place, "min_mw", group.MinMW, "max_mw", group.MaxMW);
        findings.Check(place["running_cost"], group.RunningCost, Allowed.Any);
        findings.Check(place["startup_cost"], group.StartupCost, Allowed.NonNegative);
        CheckZones(findings, place["forbidden_mw"], group, hasLimits);
        if (group.Production is HeadModel model)
            findings.Check(place["head_loss"], model.HeadLoss, Allowed.NonNegative);
        switch (group.Production)
        {
            case EfficiencyTable table:
                if (
                    CurveChecks.CheckEfficiencies(findings, place["efficiency"], table, CurveChecks.FlowInM3PerS(units))
                )
                    WarnOfFlows(findings, place["efficiency"], group, table, units);
                break;
            case HillCurve hill:
                if (
                    CheckSurface(place["efficiency"], hill.Efficiency)
                    && hill.Efficiency is { C0: <= 0 or > 1 } eta
                    && eta == new Quadric(eta.C0)
                )
                    findings.Error(
                        place["efficiency"],
                        $"{Words.Number(eta.C0)} must be above 0 and at most 1. Write 92% as 0.92."
                    );
                break;
            case DischargeCurve discharge:
                findings.CheckPolynomial(place["discharge"], discharge.Flow);
                break;
            case ProductionSurface surface:
                CheckSurface(place["production"], surface.PowerMW);
                break;
        }

        bool CheckSurface(Place at, Quadric q) =>
            findings.CheckEach(at, [q.C0, q.C1, q.C2, q.C3, q.C4, q.C5], Allowed.Any);
    }

    private static void WarnOfFlows(
        Findings findings,
        Place place,
        HydroUnitGroup group,
        EfficiencyTable table,
        WaterUnits units
    )
    {
        var measured = 1 / CurveChecks.FlowInM3PerS(units) * new Interval(table.Flows[0], table.Flows[^1]);
        if (group.MinFlow < measured.Low * (1 - 1e-9) || group.MaxFlow > measured.High * (1 + 1e-9))
            findings.Warn(
                place,
                $"has flows {CurveChecks.Span(measured)} {units.Flow}, but the unit may run beyond them, at the efficiency of the nearest. Set min_flow and max_flow, or extend the table."
            );
    }

    private static void CheckZones(Findings findings, Place place, HydroUnitGroup group, bool hasLimits)
    {
        foreach (var (z, zone) in group.ForbiddenZones.Index())
        {
            if (findings.CheckEach(place[z], [zone.LowMW, zone.HighMW], Allowed.Any) && zone.LowMW > zone.HighMW)
                findings.Error(
                    place[z],
                    $"[{Words.Number(zone.LowMW)}, {Words.Number(zone.HighMW)}] is reversed. Write the lower end first."
                );
        }

        var leastAllowed = group.MinMW;
        foreach (var zone in group.ForbiddenZones.OrderBy(zone => zone.LowMW))
        {
            if (zone.LowMW < leastAllowed && leastAllowed < zone.HighMW)
                leastAllowed = zone.HighMW;
        }

        if (hasLimits && leastAllowed > group.MaxMW)
            findings.Error(
                place,
                $"covers the whole range from {Words.Number(group.MinMW)} to {Words.Number(group.MaxMW)} MW, so the unit could never run. Narrow the zones."
            );
    }
}
