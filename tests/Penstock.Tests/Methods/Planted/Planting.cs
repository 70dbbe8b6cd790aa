using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Planted;

/// <summary>
/// A seeded synthetic case, built together with a schedule that is feasible in it. Each feature adds its part to both.
/// Decisions are drawn first, and limits are drawn around them. Inflow and demand then close the balances.
/// </summary>
/// <remarks>
/// A new feature joins as one more method in <see cref="Features"/>. It states each number through a
/// <see cref="Variant"/>, and its draws must not depend on that variant.
/// </remarks>
internal sealed class Planting
{
    private static readonly Action<Planting>[] Features =
    [
        GridFeatures.Buses,
        ThermalFeatures.Units,
        ThermalFeatures.Ramps,
        ThermalFeatures.Switching,
        ThermalFeatures.Outages,
        ThermalFeatures.FuelContract,
        RiverFeatures.Reservoirs,
        RiverFeatures.Pump,
        TurbineFeatures.Flows,
        RiverFeatures.WaterBalance,
        TurbineFeatures.Levels,
        TurbineFeatures.Powers,
        TurbineFeatures.PowerLimits,
        TurbineFeatures.RunningCosts,
        RiverFeatures.VolumeLimits,
        RiverFeatures.SoftVolume,
        RiverFeatures.ReleaseLimits,
        RiverFeatures.Placeholders,
        RiverFeatures.SpillCost,
        RiverFeatures.FutureCost,
        SystemFeatures.Renewable,
        SystemFeatures.Market,
        SystemFeatures.Battery,
        SystemFeatures.Constraint,
        SystemFeatures.ShortageCost,
        SystemFeatures.Reserve,
        SystemFeatures.OutputGroup,
        GridFeatures.LossFormula,
        GridFeatures.AcNetwork,
        GridFeatures.Lines,
        GridFeatures.Demand,
    ];

    private readonly bool hasUnlikeSizes;
    private readonly Dictionary<string, Variant> scales = [];
    private readonly Dictionary<string, double[]> supplyMW = [];
    private Random random;

    /// <param name="seed">Of every draw.</param>
    /// <param name="hasUnlikeSizes">Whether items may be as small as a thousandth of the usual size.</param>
    /// <param name="variant">The size, the units and the currency.</param>
    public Planting(int seed, bool hasUnlikeSizes, Variant variant)
    {
        this.hasUnlikeSizes = hasUnlikeSizes;
        Variant = variant;
        random = new(seed);
        Case = new()
        {
            Periods = Pick(2, 3),
            Units = variant.Units,
            Buses = [],
        };
        Case = Case with { StepH = [.. EachPeriod(_ => Pick(0.5, 1, 1, 2))] };

        // Each feature has its own stream, so that a new one leaves the draws of the others as they were.
        foreach (var feature in Features)
        {
            random = new(feature.Method.Name.Aggregate(seed, (hash, letter) => unchecked(hash * 1_000_003 + letter)));
            feature(this);
        }
    }

    public Variant Variant { get; }

    public Case Case { get; set; }

    public Schedule Schedule { get; set; } = new();

    public double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    public bool Chance(double probability) => random.NextDouble() < probability;

    public T Pick<T>(params ReadOnlySpan<T> options) => options[random.Next(options.Length)];

    public string AnyBus() => Case.Buses[random.Next(Case.Buses.Length)].Name;

    public ImmutableArray<T> EachPeriod<T>(Func<int, T> value) => [.. Enumerable.Range(0, Case.Periods).Select(value)];

    /// <summary>An upper limit for a value of an item of this size. It may be the value itself.</summary>
    public double Above(double value, double size) => value + Pick(0, 0.02, 0.2, 0.5) * size;

    /// <summary>The same for a lower limit, which is never negative.</summary>
    public double Below(double value, double size) => Math.Max(0, value - Pick(0, 0.02, 0.2, 0.5) * size);

    /// <summary>The scale of an item. It is drawn when first asked for.</summary>
    public Variant ScaleOf(string item)
    {
        if (scales.TryGetValue(item, out var known))
            return known;
        var factor = Pick(1, 1, 0.03, 1e-3);
        return scales[item] = Variant.Times(hasUnlikeSizes ? factor : 1);
    }

    /// <summary>The net supply at a bus so far, by period.</summary>
    public double[] SupplyMW(string bus) =>
        supplyMW.TryGetValue(bus, out var known) ? known : supplyMW[bus] = new double[Case.Periods];

    public void Supply(string bus, Func<int, double> powerMW)
    {
        for (var t = 0; t < Case.Periods; t++)
            SupplyMW(bus)[t] += powerMW(t);
    }

    /// <summary>The planted power of a thermal unit or a hydro plant.</summary>
    public double PowerMW(string source, int t) =>
        Schedule.ThermalUnits.Where(unit => unit.Name == source).Sum(unit => unit.PowerMW[t])
        + Schedule.HydroPlants.Where(plant => plant.Name == source).Sum(plant => plant.Units.Sum(u => u.PowerMW[t]));

    /// <summary>The planted flow through the turbines of a reservoir.</summary>
    public double Turbined(string reservoir, int t) =>
        Case
            .HydroPlants.Zip(Schedule.HydroPlants)
            .Where(plant => plant.First.Reservoir == reservoir)
            .Sum(plant => plant.Second.Units.Sum(unit => unit.Flow[t]));

    public double Release(ReservoirTrajectory lake, int t) => Turbined(lake.Name, t) + lake.Spill[t];

    /// <summary>Changes each thermal unit with this probability, given its planted dispatch.</summary>
    public void ChangeThermal(double probability, Func<ThermalUnit, ThermalDispatch, ThermalUnit> change) =>
        Case = Case with { ThermalUnits = Changed(Case.ThermalUnits, Schedule.ThermalUnits, probability, change) };

    /// <summary>The same for each reservoir.</summary>
    public void ChangeReservoirs(double probability, Func<Reservoir, ReservoirTrajectory, Reservoir> change) =>
        Case = Case with { Reservoirs = Changed(Case.Reservoirs, Schedule.Reservoirs, probability, change) };

    /// <summary>The same for each hydro plant.</summary>
    public void ChangePlants(double probability, Func<HydroPlant, HydroPlantDispatch, HydroPlant> change) =>
        Case = Case with { HydroPlants = Changed(Case.HydroPlants, Schedule.HydroPlants, probability, change) };

    private ImmutableArray<TItem> Changed<TItem, TRun>(
        ImmutableArray<TItem> items,
        ImmutableArray<TRun> runs,
        double probability,
        Func<TItem, TRun, TItem> change
    ) => [.. items.Zip(runs, (item, run) => Chance(probability) ? change(item, run) : item)];
}
