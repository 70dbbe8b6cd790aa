using Penstock.Cases.Limits;
using static Penstock.Cases.Limits.Dimension;
using static Penstock.Cases.Limits.Firmness;
using static Penstock.Cases.Limits.LimitKind;

namespace Penstock.Cases;

/// <summary>A store of energy that charges or discharges in each period, and never does both.</summary>
public sealed record Battery
{
    /// <summary>Unique among the batteries.</summary>
    public required string Name { get; init; }

    /// <summary>The bus to which it is connected.</summary>
    public string Bus { get; init; } = Cases.Bus.DefaultName;

    /// <summary>The most power that it draws from its bus [MW].</summary>
    public Series MaxChargeMW { get; init; } = Series.Unlimited;

    /// <summary>The most power that it gives to its bus [MW].</summary>
    public Series MaxDischargeMW { get; init; } = Series.Unlimited;

    /// <summary>The least energy at the end of each period [MWh].</summary>
    public Series MinEnergyMWh { get; init; } = 0;

    /// <summary>The most energy at the end of each period [MWh].</summary>
    public Series MaxEnergyMWh { get; init; } = Series.Unlimited;

    /// <summary>The energy before the first period [MWh].</summary>
    public double InitialEnergyMWh { get; init; }

    /// <summary>The least energy at the end of the last period [MWh].</summary>
    public double MinFinalEnergyMWh { get; init; }

    /// <summary>The share of the energy drawn that is stored.</summary>
    public double ChargeEfficiency { get; init; } = 1;

    /// <summary>The share of the energy taken from the store that reaches the bus.</summary>
    public double DischargeEfficiency { get; init; } = 1;

    /// <summary>The share of the stored energy that is lost in an hour.</summary>
    public double LossPerH { get; init; }

    /// <summary>The cost of each MWh discharged.</summary>
    public Series CostPerMWh { get; init; } = 0;
}

/// <summary>The results and the limits of batteries.</summary>
internal static class Batteries
{
    public static readonly Column Charge = new("charge_mw", "MW") { Injection = -1 };
    public static readonly Column Discharge = new("discharge_mw", "MW") { Injection = 1 };
    public static readonly Column Stored = new("energy_mwh", "MWh");

    private static readonly Owner<Battery> Owner = Owners.Listed(
        "batteries",
        c => c.Batteries,
        x => x.Name,
        (c, all) => c with { Batteries = all }
    );

    public static readonly LimitKind MaxCharge = Owner.Series(
        "max_charge_mw",
        Upper,
        Power,
        Rating,
        x => x.MaxChargeMW,
        (x, v) => x with { MaxChargeMW = v }
    );
    public static readonly LimitKind MaxDischarge = Owner.Series(
        "max_discharge_mw",
        Upper,
        Power,
        Rating,
        x => x.MaxDischargeMW,
        (x, v) => x with { MaxDischargeMW = v }
    );
    public static readonly LimitKind MinEnergy = Owner.Series(
        "min_energy_mwh",
        Lower,
        Energy,
        Policy,
        x => x.MinEnergyMWh,
        (x, v) => x with { MinEnergyMWh = v }
    );
    public static readonly LimitKind MaxEnergy = Owner.Series(
        "max_energy_mwh",
        Upper,
        Energy,
        Rating,
        x => x.MaxEnergyMWh,
        (x, v) => x with { MaxEnergyMWh = v }
    );
    public static readonly LimitKind MinFinalEnergy = Owner.Number(
        "min_final_energy_mwh",
        Lower,
        Energy,
        Target,
        x => x.MinFinalEnergyMWh,
        (x, v) => x with { MinFinalEnergyMWh = v }
    );

    public static readonly Component Component = new(
        "batteries",
        "battery",
        c => c.Batteries.Select(x => x.Name),
        [Charge, Discharge, Stored]
    )
    {
        HasItemSchedules = true,
        BusOf = (c, b) => c.Batteries[b].Bus,
        SoftLimits = [new(MinEnergy), new(MinFinalEnergy) { IsFinal = true }],
        ColumnLimits = [(Charge, MaxCharge), (Discharge, MaxDischarge), (Stored, MinEnergy), (Stored, MaxEnergy)],
        States =
        [
            new(
                Stored,
                (c, b) => c.Batteries[b].InitialEnergyMWh,
                (c, b, mwh) => Owner.Set(c, b, 0, c.Batteries[b] with { InitialEnergyMWh = mwh })
            ),
        ],
    };
}
