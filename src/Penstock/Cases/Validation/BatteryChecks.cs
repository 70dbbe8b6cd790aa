using Penstock.Cases.Limits;

namespace Penstock.Cases.Validation;

/// <summary>Batteries.</summary>
internal static class BatteryChecks
{
    public static void Run(Case @case, Findings findings, Names buses)
    {
        var names = new Names(findings, "batteries", "battery", @case.Batteries.Select(battery => battery.Name));
        foreach (var (i, battery) in @case.Batteries.Index())
        {
            var place = names[i];
            buses.Resolve(place["bus"], battery.Bus);
            CheckEfficiency(findings, place["charge_efficiency"], battery.ChargeEfficiency);
            CheckEfficiency(findings, place["discharge_efficiency"], battery.DischargeEfficiency);
            findings.Check(place["cost_per_mwh"], battery.CostPerMWh, Allowed.Any);
            if (findings.Check(place["loss_per_h"], battery.LossPerH, Allowed.NonNegative) && battery.LossPerH >= 1)
                findings.Error(
                    place["loss_per_h"],
                    $"{Words.Number(battery.LossPerH)} must be below 1. Give a share, such as 0.01 for 1% an hour."
                );

            var isSound = findings.Check(place["max_charge_mw"], battery.MaxChargeMW, Allowed.UpperLimit);
            isSound &= findings.Check(place["max_discharge_mw"], battery.MaxDischargeMW, Allowed.UpperLimit);
            var hasRange = findings.CheckLimits(
                place,
                "min_energy_mwh",
                battery.MinEnergyMWh,
                "max_energy_mwh",
                battery.MaxEnergyMWh
            );
            if (isSound && hasRange)
                CheckSize(findings, place, battery);
            if (findings.Check(place["initial_energy_mwh"], battery.InitialEnergyMWh, Allowed.NonNegative) && hasRange)
                CheckInitial(@case, findings, place["initial_energy_mwh"], battery);
            if (
                findings.Check(place["min_final_energy_mwh"], battery.MinFinalEnergyMWh, Allowed.NonNegative)
                && hasRange
            )
                CheckFinal(@case, findings, place["min_final_energy_mwh"], battery);
        }
    }

    private static void CheckEfficiency(Findings findings, Place place, double efficiency)
    {
        if (findings.Check(place, efficiency, Allowed.Positive) && efficiency > 1)
            findings.Error(place, $"{Words.Number(efficiency)} is above 1. Give a fraction, such as 0.9 for 90%.");
    }

    // The choice between charging and discharging needs a finite bound on each.
    private static void CheckSize(Findings findings, Place place, Battery battery) =>
        findings.CheckPeriods(place["max_energy_mwh"], t =>
            double.IsFinite(battery.MaxEnergyMWh[t])
            || (double.IsFinite(battery.MaxChargeMW[t]) && double.IsFinite(battery.MaxDischargeMW[t]))
                ? null
                : $"is needed{(battery.MaxEnergyMWh.IsConstant ? "" : $" in period {t + 1}")}, since nothing else "
                    + "limits the battery's power. Give it, or both max_charge_mw and max_discharge_mw."
        );

    // A limit that is a series holds from the end of the first period, so the battery may start outside it.
    private static void CheckInitial(Case @case, Findings findings, Place place, Battery battery)
    {
        var initial = battery.InitialEnergyMWh;
        if (battery.MaxEnergyMWh.IsConstant && initial > battery.MaxEnergyMWh[0])
            findings.Error(place, Beyond(initial, "above max_energy_mwh", battery.MaxEnergyMWh[0]));
        if (
            battery.MinEnergyMWh.IsConstant
            && initial < battery.MinEnergyMWh[0]
            && !Softenable.IsSoft(@case, Batteries.MinEnergy, battery.Name)
        )
            findings.Error(place, Beyond(initial, "below min_energy_mwh", battery.MinEnergyMWh[0]));
    }

    private static void CheckFinal(Case @case, Findings findings, Place place, Battery battery)
    {
        var mostMWh = battery.MaxEnergyMWh.Last();
        if (battery.MinFinalEnergyMWh > mostMWh && !Softenable.IsSoft(@case, Batteries.MinFinalEnergy, battery.Name))
            findings.Error(place, Beyond(battery.MinFinalEnergyMWh, "above max_energy_mwh", mostMWh));
    }

    private static string Beyond(double value, string relation, double limit) =>
        $"{Words.Number(value)} is {relation}, {Words.Number(limit)}. Correct the one or the other.";
}
