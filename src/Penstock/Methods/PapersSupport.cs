using Penstock.Cases;

namespace Penstock.Methods;

/// <summary>
/// What the papers' methods know of a case. Each of them either honours a property that is listed here, or objects to
/// it in
/// <see cref="Scope"/>. All of them refuse any other.
/// </summary>
internal static class PapersSupport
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
                nameof(Case.Losses),
                nameof(Case.AcNetwork),
                nameof(Case.FuelContracts),
                nameof(Case.ThermalUnits),
                nameof(Case.Renewables),
                nameof(Case.Reservoirs),
                nameof(Case.HydroPlants),
                nameof(Case.Waterways),
                nameof(Case.Markets),
                nameof(Case.OutputGroups),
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
                nameof(ThermalUnit.Fuel),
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
                nameof(ThermalUnit.StartupTrajectory),
                nameof(ThermalUnit.ShutdownTrajectory),
            ],
            [typeof(ThermalState)] =
            [
                nameof(ThermalState.On),
                nameof(ThermalState.Hours),
                nameof(ThermalState.PowerMW),
                nameof(ThermalState.StartsInH),
                nameof(ThermalState.Tripped),
            ],
            [typeof(FuelUse)] = [nameof(FuelUse.Contract), nameof(FuelUse.PerHour)],
            [typeof(FuelContract)] =
            [
                nameof(FuelContract.Name),
                nameof(FuelContract.Price),
                nameof(FuelContract.TakeOrPay),
                nameof(FuelContract.MaxAmount),
                nameof(FuelContract.ExactAmount),
                nameof(FuelContract.UsedBefore),
            ],
            [typeof(HydroPlant)] =
            [
                nameof(HydroPlant.Name),
                nameof(HydroPlant.Reservoir),
                nameof(HydroPlant.Bus),
                nameof(HydroPlant.MaxMW),
                nameof(HydroPlant.ReserveMW),
                nameof(HydroPlant.Units),
                nameof(HydroPlant.Outage),
                nameof(HydroPlant.UnitOutages),
                nameof(HydroPlant.AvailableMW),
                nameof(HydroPlant.FixedMW),
                nameof(HydroPlant.Pumps),
            ],
            [typeof(HydroUnitGroup)] =
            [
                nameof(HydroUnitGroup.Count),
                nameof(HydroUnitGroup.MinFlow),
                nameof(HydroUnitGroup.MaxFlow),
                nameof(HydroUnitGroup.MinMW),
                nameof(HydroUnitGroup.MaxMW),
                nameof(HydroUnitGroup.MustRun),
                nameof(HydroUnitGroup.ForbiddenZones),
                nameof(HydroUnitGroup.RunningCost),
                nameof(HydroUnitGroup.StartupCost),
                nameof(HydroUnitGroup.InitiallyOn),
                nameof(HydroUnitGroup.Production),
                nameof(HydroUnitGroup.UnitsOut),
                nameof(HydroUnitGroup.AvailableMW),
                nameof(HydroUnitGroup.FixedOn),
            ],
            [typeof(Reservoir)] =
            [
                nameof(Reservoir.Name),
                nameof(Reservoir.MinVolume),
                nameof(Reservoir.MaxVolume),
                nameof(Reservoir.InitialVolume),
                nameof(Reservoir.FinalVolume),
                nameof(Reservoir.MinFinalVolume),
                nameof(Reservoir.FinalWaterValue),
                nameof(Reservoir.Inflow),
                nameof(Reservoir.RandomInflow),
                nameof(Reservoir.Reliability),
                nameof(Reservoir.MaxSpill),
                nameof(Reservoir.SpillCost),
                nameof(Reservoir.Spillway),
                nameof(Reservoir.MinRelease),
                nameof(Reservoir.MaxRelease),
                nameof(Reservoir.ReleaseRampUpPerH),
                nameof(Reservoir.ReleaseRampDownPerH),
                nameof(Reservoir.Downstream),
                nameof(Reservoir.TravelH),
                nameof(Reservoir.PastRelease),
                nameof(Reservoir.PastStepH),
                nameof(Reservoir.ForebayM),
                nameof(Reservoir.Tailrace),
                nameof(Reservoir.SpillRaisesTailrace),
                nameof(Reservoir.IsBudget),
                nameof(Reservoir.BudgetUsedBefore),
                nameof(Reservoir.FinalLeeway),
            ],
            [typeof(Spillway)] = [nameof(Spillway.To), nameof(Spillway.TravelH), nameof(Spillway.PastFlow)],
            [typeof(Waterway)] =
            [
                nameof(Waterway.Name),
                nameof(Waterway.From),
                nameof(Waterway.To),
                nameof(Waterway.MinFlow),
                nameof(Waterway.MaxFlow),
                nameof(Waterway.TravelH),
                nameof(Waterway.PastFlow),
                nameof(Waterway.PastStepH),
                nameof(Waterway.MWPerFlow),
                nameof(Waterway.Bus),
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
            [typeof(AcNetwork)] =
            [
                nameof(AcNetwork.BaseMVA),
                nameof(AcNetwork.Branches),
                nameof(AcNetwork.ReactiveLimits),
            ],
        }
    );
}
