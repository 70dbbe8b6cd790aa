using System.Collections.Immutable;
using MathNet.Numerics.Distributions;
using Penstock.Physics;

namespace Penstock.Cases;

/// <summary>
/// A power system and the horizon over which to schedule it. Periods count from 0 in code, and from 1 in files and
/// messages.
/// </summary>
public sealed record Case
{
    /// <summary>A title for summaries.</summary>
    public string Name { get; init; } = "";

    /// <summary>Free text.</summary>
    public string Description { get; init; } = "";

    /// <summary>The number of periods.</summary>
    public required int Periods { get; init; }

    /// <summary>The length of each period [h].</summary>
    public Series StepH { get; init; } = 1;

    /// <summary>When the first period begins; null if the periods have no dates.</summary>
    public StartTime? Start { get; init; }

    /// <summary>The units of every volume and flow.</summary>
    public WaterUnits Units { get; init; } = new();

    /// <summary>
    /// The probability with which supply must cover a normally distributed demand, at each bus and in each period. With
    /// it, supply may exceed demand.
    /// </summary>
    public Series? ServiceLevel { get; init; }

    /// <summary>How the random inflows move together; by default they are independent.</summary>
    public InflowCorrelation InflowCorrelation { get; init; } = new();

    /// <summary>The cost of one MWh unserved. Without it, all demand must be served.</summary>
    public double? ShortageCost { get; init; }

    /// <summary>The least headroom [MW] over all running thermal and hydro units.</summary>
    public Series ReserveMW { get; init; } = 0;

    /// <summary>The cost beyond the horizon is the largest of these cuts, or zero if there are none.</summary>
    public ImmutableArray<FutureCostCut> FutureCostCuts { get; init; } = [];

    /// <summary>
    /// Whether the future cost counts water that is still on its way at the end as if it had arrived.
    /// </summary>
    public bool CountsWaterOnItsWay { get; init; }

    /// <summary>
    /// The buses or subsystems. A system without a network has one, named <see cref="Bus.DefaultName"/>.
    /// </summary>
    public required ImmutableArray<Bus> Buses { get; init; }

    /// <summary>The lines and exchanges.</summary>
    public ImmutableArray<Line> Lines { get; init; } = [];

    /// <summary>
    /// The transmission losses of a system with one bus, which supply must cover as well as demand; null if there are
    /// none.
    /// </summary>
    public LossFormula? Losses { get; init; }

    /// <summary>The AC network between the buses, whose true losses supply must cover; null if there is none.</summary>
    public AcNetwork? AcNetwork { get; init; }

    /// <summary>The contracts under which thermal units get their fuel.</summary>
    public ImmutableArray<FuelContract> FuelContracts { get; init; } = [];

    /// <summary>The thermal units.</summary>
    public ImmutableArray<ThermalUnit> ThermalUnits { get; init; } = [];

    /// <summary>The free, curtailable sources.</summary>
    public ImmutableArray<Renewable> Renewables { get; init; } = [];

    /// <summary>The reservoirs.</summary>
    public ImmutableArray<Reservoir> Reservoirs { get; init; } = [];

    /// <summary>The hydro plants.</summary>
    public ImmutableArray<HydroPlant> HydroPlants { get; init; } = [];

    /// <summary>The bypasses, canals, withdrawals and pumps.</summary>
    public ImmutableArray<Waterway> Waterways { get; init; } = [];

    /// <summary>The markets on which power is bought and sold.</summary>
    public ImmutableArray<Market> Markets { get; init; } = [];

    /// <summary>The stores of energy.</summary>
    public ImmutableArray<Battery> Batteries { get; init; } = [];

    /// <summary>The limits on weighted sums of results.</summary>
    public ImmutableArray<LinearConstraint> Constraints { get; init; } = [];

    /// <summary>The limits on the summed power of several sources.</summary>
    public ImmutableArray<OutputGroup> OutputGroups { get; init; } = [];

    /// <summary>The limits that may be breached at a price.</summary>
    public ImmutableArray<SoftLimit> SoftLimits { get; init; } = [];

    /// <summary>
    /// For a case that starts from an earlier schedule: the period of the case as stated, from 1, at which it begins.
    /// </summary>
    internal int? RolledAtPeriod { get; init; }

    /// <summary>The supply a bus needs [MW]: mean + z(level)·sd.</summary>
    internal double RequiredSupplyMW(Bus bus, int period) =>
        bus.DemandMW[period]
        + (
            (bus.ServiceLevel ?? ServiceLevel) is { } level
                ? Normal.InvCDF(0, 1, level[period]) * bus.DemandSdMW[period]
                : 0
        );

    /// <summary>The most that may go unserved at a bus [MW].</summary>
    internal double MaxShortageMW(Bus bus, int period) =>
        ShortageCost is null ? 0 : Math.Max(0, RequiredSupplyMW(bus, period));
}

/// <summary>One plane under the cost beyond the horizon: constant + Σ slope × final volume.</summary>
/// <param name="Constant">The cost with every reservoir empty.</param>
/// <param name="Slopes">Cost per unit of final volume, by reservoir name.</param>
public sealed record FutureCostCut(double Constant, IReadOnlyDictionary<string, double> Slopes);
