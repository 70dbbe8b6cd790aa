using Penstock.Cases;

namespace Penstock.Schedules.Auditing;

/// <summary>The power, the energy balance and the cost of each battery.</summary>
internal static class BatteryRules
{
    private static readonly Rule Charge = new("battery_power", Measure.Power, "the charge");
    private static readonly Rule Discharge = new("battery_power", Measure.Power, "the discharge");
    private static readonly Rule Mode = new("battery_mode", Measure.Power, "the lesser of charge and discharge");
    private static readonly Rule Balance = new(
        "energy_balance",
        Measure.Energy,
        "the stated energy",
        "what its charge and discharge leave,"
    );
    private static readonly Rule Energy = new("energy", Measure.Energy, "the energy that it is left with");
    private static readonly Rule FinalEnergy = new("final_energy", Measure.Energy, "the final energy");

    public static void Check(Ledger ledger, Schedule schedule)
    {
        foreach (var (b, results) in schedule.ItemsOf(Batteries.Component).Index())
        {
            CheckPower(ledger, ledger.Case.Batteries[b], results);
            CheckEnergy(ledger, b, results);
        }
    }

    private static void CheckPower(Ledger ledger, Battery battery, ItemSchedule results)
    {
        var charge = results.Of(Batteries.Charge);
        var discharge = results.Of(Batteries.Discharge);
        var supply = ledger.SupplyAt(battery.Bus);
        for (var t = 0; t < supply.Length; t++)
        {
            ledger.Within(Charge, battery.Name, t, charge[t], 0, battery.MaxChargeMW[t]);
            ledger.Within(Discharge, battery.Name, t, discharge[t], 0, battery.MaxDischargeMW[t]);
            if (Math.Min(charge[t], discharge[t]) is > Ledger.ToleranceMW and var bothMW)
                ledger.Add(Mode, battery.Name, t, bothMW, 0);
            supply[t] += discharge[t] - charge[t];
            ledger.BatteryCost += ledger.IndexedCase.StepsH[t] * battery.CostPerMWh[t] * discharge[t];
        }
    }

    // e(t) = (1 − loss)^Δ·e(t−1) + Δ·(η_c·charge(t) − discharge(t)/η_d)   [MWh]
    // It is run forward from the start, so that small errors cannot add up to free energy.
    private static void CheckEnergy(Ledger ledger, int b, ItemSchedule results)
    {
        var battery = ledger.Case.Batteries[b];
        var charge = results.Of(Batteries.Charge);
        var discharge = results.Of(Batteries.Discharge);
        var stated = results.Of(Batteries.Stored);
        var tolerance = Ledger.ToleranceMWhAt(stated.Where(double.IsFinite).Append(battery.InitialEnergyMWh).Max());
        var energy = battery.InitialEnergyMWh;
        foreach (var (t, hours) in ledger.IndexedCase.StepsH.Index())
        {
            var storedMW = battery.ChargeEfficiency * charge[t] - discharge[t] / battery.DischargeEfficiency;
            energy = Math.Pow(1 - battery.LossPerH, hours) * energy + hours * storedMW;
            ledger.Equal(Balance, battery.Name, t, stated[t], energy, tolerance);
            ledger.Within(Energy, battery.Name, t, energy, battery.MinEnergyMWh[t], battery.MaxEnergyMWh[t], tolerance);
            ledger.Soft.Charge(Batteries.MinEnergy, b, t, energy, tolerance);
        }

        var last = stated.Length - 1;
        if (battery.MinFinalEnergyMWh > 0)
            ledger.Within(
                FinalEnergy,
                battery.Name,
                last,
                energy,
                battery.MinFinalEnergyMWh,
                double.PositiveInfinity,
                tolerance
            );
        ledger.Soft.Charge(Batteries.MinFinalEnergy, b, last, energy, tolerance);
    }
}
