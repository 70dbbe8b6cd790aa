using System.Collections.Immutable;

namespace Penstock.Schedules;

/// <summary>
/// What every component does in every period. Each list follows the order of its list in the case; each series has one
/// value a period.
/// </summary>
public sealed record Schedule
{
    /// <summary>One entry for each thermal unit.</summary>
    public ImmutableArray<ThermalDispatch> ThermalUnits { get; init; } = [];

    /// <summary>One entry for each hydro plant.</summary>
    public ImmutableArray<HydroPlantDispatch> HydroPlants { get; init; } = [];

    /// <summary>One entry for each reservoir.</summary>
    public ImmutableArray<ReservoirTrajectory> Reservoirs { get; init; } = [];

    /// <summary>One entry for each bus.</summary>
    public ImmutableArray<BusBalance> Buses { get; init; } = [];

    /// <summary>One entry for each line.</summary>
    public ImmutableArray<LineFlow> Lines { get; init; } = [];

    /// <summary>One entry for each waterway.</summary>
    public ImmutableArray<WaterwayFlow> Waterways { get; init; } = [];

    /// <summary>One entry for each renewable.</summary>
    public ImmutableArray<RenewableDispatch> Renewables { get; init; } = [];

    /// <summary>One entry for each market.</summary>
    public ImmutableArray<MarketTrade> Markets { get; init; } = [];

    /// <summary>
    /// One entry for each battery, and then for each constraint. The constraints hold only prices, and may be left out.
    /// </summary>
    public ImmutableArray<ItemSchedule> Items { get; init; } = [];

    /// <summary>For each fuel contract, what one more unit of fuel from elsewhere would save; empty if the schedule is
    /// not
    /// priced.
    /// </summary>
    public ImmutableArray<double> FuelShadowPrices { get; init; } = [];

    /// <summary>Those of one component. A component without decisions may have been left out.</summary>
    internal ItemSchedule[] ItemsOf(Cases.Component component) =>
        [.. Items.Where(item => item.Component == component.List)];

    /// <summary>
    /// The power of each thermal unit and renewable by its name, and of each hydro unit by its plant's.
    /// </summary>
    internal ILookup<string, ImmutableArray<double>> PowersByName() =>
        ThermalUnits
            .Select(unit => (unit.Name, unit.PowerMW))
            .Concat(HydroPlants.SelectMany(plant => plant.Units, (plant, unit) => (plant.Name, unit.PowerMW)))
            .Concat(Renewables.Select(renewable => (renewable.Name, renewable.PowerMW)))
            .ToLookup(source => source.Name, source => source.PowerMW);
}

/// <summary>A thermal unit's schedule.</summary>
/// <param name="Name">The unit.</param>
/// <param name="On">Whether it runs.</param>
/// <param name="PowerMW">Its power, which while it is off is that of its trajectories.</param>
public sealed record ThermalDispatch(string Name, ImmutableArray<bool> On, ImmutableArray<double> PowerMW);

/// <summary>A hydro plant's schedule.</summary>
/// <param name="Name">The plant.</param>
/// <param name="Units">Its units, in the order of their numbers.</param>
public sealed record HydroPlantDispatch(string Name, ImmutableArray<HydroUnitDispatch> Units);

/// <summary>One hydro unit's schedule.</summary>
/// <param name="On">Whether it runs.</param>
/// <param name="Flow">Its turbined flow, in the case's unit.</param>
/// <param name="PowerMW">Its power.</param>
public sealed record HydroUnitDispatch(
    ImmutableArray<bool> On,
    ImmutableArray<double> Flow,
    ImmutableArray<double> PowerMW
);

/// <summary>A reservoir's schedule, in the case's units.</summary>
/// <param name="Name">The reservoir.</param>
/// <param name="Volume">The volume at the end of each period.</param>
/// <param name="Spill">The spill.</param>
public sealed record ReservoirTrajectory(string Name, ImmutableArray<double> Volume, ImmutableArray<double> Spill)
{
    /// <summary>What one more unit of volume there and then would save; empty if the schedule is not priced.</summary>
    public ImmutableArray<double> WaterValue { get; init; } = [];
}

/// <summary>The outcome at a bus.</summary>
/// <param name="Name">The bus.</param>
/// <param name="ShortageMW">The demand left unserved.</param>
public sealed record BusBalance(string Name, ImmutableArray<double> ShortageMW)
{
    /// <summary>The cost of one more MWh there and then; empty if the schedule is not priced.</summary>
    public ImmutableArray<double> Price { get; init; } = [];
}

/// <summary>The flow on a line.</summary>
/// <param name="Name">The line.</param>
/// <param name="FlowMW">Positive from its first bus to its second.</param>
public sealed record LineFlow(string Name, ImmutableArray<double> FlowMW);

/// <summary>The flow in a waterway.</summary>
/// <param name="Name">The waterway.</param>
/// <param name="Flow">In the case's unit.</param>
public sealed record WaterwayFlow(string Name, ImmutableArray<double> Flow);

/// <summary>The trade on a market.</summary>
/// <param name="Name">The market.</param>
/// <param name="BoughtMW">The power bought.</param>
/// <param name="SoldMW">The power sold.</param>
public sealed record MarketTrade(string Name, ImmutableArray<double> BoughtMW, ImmutableArray<double> SoldMW);

/// <summary>The power taken from a renewable.</summary>
/// <param name="Name">The renewable.</param>
/// <param name="PowerMW">Its power after curtailment.</param>
public sealed record RenewableDispatch(string Name, ImmutableArray<double> PowerMW);
