using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// Loosens a case towards the fixed-head problem: one bus, units that always run, and water that only counts in total.
/// </summary>
internal static class FixedHeadRelaxation
{
    /// <summary>
    /// The case without its costs and without the limits that can simply be dropped. If this has no schedule, neither
    /// has the case.
    /// </summary>
    /// <remarks>
    /// For a case without a feature that <see cref="Scope.NeedsAuto">needs the auto method</see>: dropping an outage,
    /// say, may tighten a case.
    /// </remarks>
    public static Case Of(Case @case)
    {
        // Renewables and unserved demand become one unit, which has no row in a loss formula.
        if (@case.Losses is not null && !@case.Renewables.IsEmpty)
            return @case;
        var free = CostCurve.FromPolynomial(0);
        var others = new ThermalUnit
        {
            Name = "",
            Cost = free,
            MaxMW = @case.ShortageCost is null
                ? @case.Renewables.Sum(source => source.AvailableMW.Max())
                : double.PositiveInfinity,
        };
        return @case with
        {
            ShortageCost = null,
            ReserveMW = 0,
            FutureCostCuts = [],
            CountsWaterOnItsWay = false,
            Renewables = [],
            FuelContracts = [],
            ThermalUnits =
            [
                others,
                .. @case.ThermalUnits.Select(unit => new ThermalUnit
                {
                    Name = unit.Name,
                    Cost = free,
                    MustRun = true,
                    MinMW = unit.MustRun ? unit.MinMW : 0,
                    MaxMW = unit.MaxMW,
                }),
            ],
            Reservoirs =
            [
                .. @case.Reservoirs.Select(reservoir =>
                    reservoir with
                    {
                        MinRelease = 0,
                        MaxRelease = Series.Unlimited,
                        ReleaseRampUpPerH = Series.Unlimited,
                        ReleaseRampDownPerH = Series.Unlimited,
                        SpillCost = 0,
                        FinalWaterValue = 0,
                    }
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant =>
                    plant with
                    {
                        ReserveMW = 0,
                        Units = [.. plant.Units.Select(group => group with { ForbiddenZones = [] })],
                    }
                ),
            ],
        };
    }
}
