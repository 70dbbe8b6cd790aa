using Penstock.Cases;

namespace Penstock.Methods.Certified.Fleet;

/// <summary>
/// What the decomposition of a fleet knows of a case: what a unit's dynamic program keeps exactly, and what the master
/// problem
/// states. A case with anything else takes the general method.
/// </summary>
internal static class FleetSupport
{
    public static readonly Support Known = new(
        new()
        {
            [typeof(Case)] =
            [
                nameof(Case.Name),
                nameof(Case.Description),
                nameof(Case.Periods),
                nameof(Case.StepH),
                nameof(Case.Start),
                nameof(Case.Units),
                nameof(Case.ServiceLevel),
                nameof(Case.InflowCorrelation),
                nameof(Case.ShortageCost),
                nameof(Case.ReserveMW),
                nameof(Case.FutureCostCuts),
                nameof(Case.CountsWaterOnItsWay),
                nameof(Case.Buses),
                nameof(Case.Lines),
                nameof(Case.ThermalUnits),
                nameof(Case.Renewables),
                nameof(Case.Markets),
                nameof(Case.SoftLimits),
                nameof(Case.RolledAtPeriod),
            ],
            [typeof(ThermalUnit)] =
            [
                nameof(ThermalUnit.Name),
                nameof(ThermalUnit.Bus),
                nameof(ThermalUnit.MinMW),
                nameof(ThermalUnit.MaxMW),
                nameof(ThermalUnit.MustRun),
                nameof(ThermalUnit.Cost),
                nameof(ThermalUnit.CostSd),
                nameof(ThermalUnit.StartupCost),
                nameof(ThermalUnit.ColdStarts),
                nameof(ThermalUnit.ShutdownCost),
                nameof(ThermalUnit.MinUpH),
                nameof(ThermalUnit.MinDownH),
                nameof(ThermalUnit.RampUpMWPerH),
                nameof(ThermalUnit.RampDownMWPerH),
                nameof(ThermalUnit.StartupMW),
                nameof(ThermalUnit.ShutdownMW),
                nameof(ThermalUnit.Initial),
                nameof(ThermalUnit.ReserveMW),
                nameof(ThermalUnit.RampsWhenSwitching),
                nameof(ThermalUnit.ReserveWithinRamps),
                nameof(ThermalUnit.Outage),
                nameof(ThermalUnit.AvailableMW),
                nameof(ThermalUnit.FixedOn),
                nameof(ThermalUnit.FixedMW),
            ],
            [typeof(ThermalState)] =
            [
                nameof(ThermalState.On),
                nameof(ThermalState.Hours),
                nameof(ThermalState.PowerMW),
                nameof(ThermalState.StartsInH),
                nameof(ThermalState.Tripped),
            ],
            [typeof(Bus)] =
            [
                nameof(Bus.Name),
                nameof(Bus.DemandMW),
                nameof(Bus.DemandSdMW),
                nameof(Bus.ServiceLevel),
                nameof(Bus.DemandMVAr),
                nameof(Bus.VoltagePu),
                nameof(Bus.IsReference),
                nameof(Bus.MinMVAr),
                nameof(Bus.MaxMVAr),
                nameof(Bus.ShuntMW),
                nameof(Bus.ShuntMVAr),
                nameof(Bus.StartVoltagePu),
            ],
            [typeof(Line)] =
            [
                nameof(Line.Name),
                nameof(Line.From),
                nameof(Line.To),
                nameof(Line.LimitMW),
                nameof(Line.ReverseLimitMW),
                nameof(Line.ReactancePu),
            ],
            [typeof(Renewable)] =
            [
                nameof(Renewable.Name),
                nameof(Renewable.Bus),
                nameof(Renewable.MinMW),
                nameof(Renewable.AvailableMW),
            ],
            [typeof(Market)] =
            [
                nameof(Market.Name),
                nameof(Market.Bus),
                nameof(Market.BuyPrice),
                nameof(Market.SellPrice),
                nameof(Market.MaxBuyMW),
                nameof(Market.MaxSellMW),
            ],
        }
    );
}
