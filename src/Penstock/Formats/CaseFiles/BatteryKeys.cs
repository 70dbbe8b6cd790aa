using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Batteries in a case file.</summary>
internal static class BatteryKeys
{
    public static Section<Battery> Battery { get; } =
        new Section<Battery>()
            .Name(b => b.Name)
            .Bus(b => b.Bus)
            .Key("max_charge_mw", b => b.MaxChargeMW, ByPeriod.UpperLimit, "MW", "The most power drawn from the bus")
            .Key("max_discharge_mw", b => b.MaxDischargeMW, ByPeriod.UpperLimit, "MW", "The most power given to it")
            .Key("min_energy_mwh", b => b.MinEnergyMWh, ByPeriod.Number, "MWh", "The least at each period's end")
            .Key("max_energy_mwh", b => b.MaxEnergyMWh, ByPeriod.UpperLimit, "MWh", "The most at each period's end")
            .Key("initial_energy_mwh", b => b.InitialEnergyMWh, Kind.Number, "MWh", "The energy before period 1")
            .Key("min_final_energy_mwh", b => b.MinFinalEnergyMWh, Kind.Number, "MWh", "The least at the end")
            .Key("charge_efficiency", b => b.ChargeEfficiency, Kind.Number, "", "The share of a charge that is stored")
            .Key(
                "discharge_efficiency",
                b => b.DischargeEfficiency,
                Kind.Number,
                "",
                "The share of the energy taken out that reaches the bus"
            )
            .Key("loss_per_h", b => b.LossPerH, Kind.Number, "per h", "The share of the stored energy that is lost")
            .Key("cost_per_mwh", b => b.CostPerMWh, Kind.Series, "per MWh", "The cost of what is discharged");
}
