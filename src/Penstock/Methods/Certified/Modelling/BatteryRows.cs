using Penstock.Cases;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Batteries.</summary>
internal static class BatteryRows
{
    public static void Add(Formulation model)
    {
        foreach (var (b, battery) in model.Case.Batteries.Index())
            Add(model, b, battery);
    }

    // e(t) = (1 − loss)^Δ·e(t−1) + Δ·(η_c·charge(t) − discharge(t)/η_d)   [MWh], with Δ the period's hours
    private static void Add(Formulation model, int b, Battery battery)
    {
        ItemResult Result(Column column) => new(Batteries.Component, b, column);
        var (mostCharge, mostDischarge, mostEnergy) = Ceilings(model, battery);
        var charge = model.Variables(Result(Batteries.Charge), mostCharge);
        var discharge = model.Variables(Result(Batteries.Discharge), mostDischarge);
        var energy = model.Variables(Result(Batteries.Stored), mostEnergy);
        foreach (var t in model.Periods)
        {
            var before = t > 0 ? energy[t - 1] : battery.InitialEnergyMWh;
            var storedMW = battery.ChargeEfficiency * charge[t] - 1 / battery.DischargeEfficiency * discharge[t];
            model.Program.Label("energy_balance", battery.Name, t);
            model.Program.Equal(energy[t], Retained(model, battery, t) * before + model.Hours(t) * storedMW);
            model.Limit(Batteries.MaxCharge, b, t, charge[t]);
            model.Limit(Batteries.MaxDischarge, b, t, discharge[t]);
            model.Limit(Batteries.MinEnergy, Batteries.MaxEnergy, b, t, energy[t]);
            model.Exclusive(
                (Result(Batteries.Charge), mostCharge[t]),
                (Result(Batteries.Discharge), mostDischarge[t]),
                t
            );
            model.AddCost(discharge[t], model.Hours(t) * battery.CostPerMWh[t]);
        }

        model.Limit(Batteries.MinFinalEnergy, b, energy.Length - 1, energy[^1]);
    }

    private static double Retained(Formulation model, Battery battery, int t) =>
        Math.Pow(1 - battery.LossPerH, model.Hours(t));

    // Since it never does both, a period's charge is at most what fills it from empty, and its discharge what empties
    // it.
    private static (double[] ChargeMW, double[] DischargeMW, double[] EnergyMWh) Ceilings(
        Formulation model,
        Battery battery
    )
    {
        var periods = model.Case.Periods;
        var chargeMW = new double[periods];
        var dischargeMW = new double[periods];
        var energyMWh = new double[periods];
        foreach (var t in model.Periods)
        {
            var keptMWh = Retained(model, battery, t) * (t > 0 ? energyMWh[t - 1] : battery.InitialEnergyMWh);
            var storedPerMW = model.Hours(t) * battery.ChargeEfficiency;
            chargeMW[t] = Math.Min(battery.MaxChargeMW[t], battery.MaxEnergyMWh[t] / storedPerMW);
            dischargeMW[t] = Math.Min(
                battery.MaxDischargeMW[t],
                keptMWh * battery.DischargeEfficiency / model.Hours(t)
            );
            energyMWh[t] = Math.Min(battery.MaxEnergyMWh[t], keptMWh + storedPerMW * chargeMW[t]);
        }

        return (chargeMW, dischargeMW, energyMWh);
    }
}
