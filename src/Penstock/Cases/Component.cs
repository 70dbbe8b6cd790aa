using Penstock.Cases.Limits;

namespace Penstock.Cases;

/// <summary>A result that each item of a component has in each period.</summary>
/// <param name="Name">Its heading in the result table, and its name in a constraint's terms.</param>
/// <param name="Unit">Empty for a pure number, or where the case sets it.</param>
internal sealed record Column(string Name, string Unit)
{
    public static readonly Column PowerMW = new("power_mw", "MW");
    public static readonly Column On = new("on", "");
    public static readonly Column Starts = new("starts", "");
    public static readonly Column Flow = new("flow", "");
    public static readonly Column FlowMW = new("flow_mw", "MW");
    public static readonly Column Volume = new("volume", "");
    public static readonly Column Spill = new("spill", "");
    public static readonly Column Turbined = new("turbined", "");
    public static readonly Column Release = new("release", "");
    public static readonly Column Inflow = new("inflow", "");
    public static readonly Column ShortageMW = new("shortage_mw", "MW");
    public static readonly Column DemandMW = new("demand_mw", "MW");
    public static readonly Column AvailableMW = new("available_mw", "MW");
    public static readonly Column BoughtMW = new("bought_mw", "MW");
    public static readonly Column SoldMW = new("sold_mw", "MW");

    /// <summary>Whether its values are integers.</summary>
    public bool IsCount => Name is "on" or "starts";

    /// <summary>1 for power given to the item's bus, −1 for power drawn from it, and 0 for anything else.</summary>
    public int Injection { get; init; }

    /// <summary>
    /// Whether it is a marginal value. A schedule need not have those, and a constraint cannot name them.
    /// </summary>
    public bool IsPrice { get; init; }

    /// <summary>Its name in words, without the unit: "charge" for charge_mw.</summary>
    public string Label =>
        (Name.EndsWith($"_{Unit}", StringComparison.OrdinalIgnoreCase) ? Name[..^(Unit.Length + 1)] : Name).Replace(
            '_',
            ' '
        );

    /// <summary>What a report says in place of an empty unit.</summary>
    public string Caption
    {
        get => field ?? Unit;
        init;
    }
}

/// <summary>A column whose value at the end of one run is where the next begins.</summary>
/// <param name="Column">It holds the value at each period's end.</param>
/// <param name="Initial">An item's value before the first period.</param>
/// <param name="WithInitial">The case with another.</param>
internal sealed record CarriedState(
    Column Column,
    Func<Case, int, double> Initial,
    Func<Case, int, double, Case> WithInitial
);

/// <summary>A list of a case, with the results of its items.</summary>
/// <param name="List">Its key in a case file.</param>
/// <param name="Noun">One of its items.</param>
/// <param name="Names">The names of its items in a case.</param>
/// <param name="Columns">The results that are linear in the schedule, and any prices.</param>
internal sealed record Component(string List, string Noun, Func<Case, IEnumerable<string>> Names, Column[] Columns)
{
    /// <summary>
    /// Whether a schedule keeps its results as one series for each column. Its table, its warm start and its part in
    /// the losses then follow from the columns.
    /// </summary>
    public bool HasItemSchedules { get; init; }

    /// <summary>The bus of an item, for a component with a column that injects power.</summary>
    public Func<Case, int, string>? BusOf { get; init; }

    /// <summary>Those of its limits that can be soft, beyond the ones in <see cref="Softenable.All"/>.</summary>
    public Softenable[] SoftLimits { get; init; } = [];

    /// <summary>Further columns of its table, which a schedule does not keep, since the audit works them out.</summary>
    public Column[] DerivedColumns { get; init; } = [];

    /// <summary>The limits on a column in each period. A report draws them.</summary>
    public (Column Column, LimitKind Kind)[] ColumnLimits { get; init; } = [];

    /// <summary>What a rolled run takes over from the one before.</summary>
    public CarriedState[] States { get; init; } = [];

    /// <summary>The columns that a constraint can name.</summary>
    public IEnumerable<Column> Quantities => Columns.Where(column => !column.IsPrice);

    /// <summary>Whether its items have results that every schedule must give.</summary>
    public bool HasDecisions => Quantities.Any();

    /// <summary>In the order of its table.</summary>
    public IEnumerable<Column> TableColumns =>
        [.. Quantities, .. DerivedColumns, .. Columns.Where(column => column.IsPrice)];

    public IEnumerable<LimitKind> LimitsOn(Column column) =>
        ColumnLimits.Where(limit => limit.Column == column).Select(limit => limit.Kind);
}

/// <summary>One result of one item, in all periods.</summary>
internal readonly record struct ItemResult(Component Component, int Item, Column Column);

/// <summary>Every component that has results.</summary>
internal static class Components
{
    public static readonly Component ThermalUnits = new(
        "thermal_units",
        "thermal unit",
        c => c.ThermalUnits.Select(x => x.Name),
        [Column.PowerMW, Column.On, Column.Starts]
    );
    public static readonly Component HydroPlants = new(
        "hydro_plants",
        "hydro plant",
        c => c.HydroPlants.Select(x => x.Name),
        [Column.PowerMW, Column.Flow, Column.On, Column.Starts]
    );
    public static readonly Component Reservoirs = new(
        "reservoirs",
        "reservoir",
        c => c.Reservoirs.Select(x => x.Name),
        [Column.Volume, Column.Spill, Column.Turbined, Column.Release, Column.Inflow]
    );
    public static readonly Component Waterways = new(
        "waterways",
        "waterway",
        c => c.Waterways.Select(x => x.Name),
        [Column.Flow]
    );
    public static readonly Component Buses = new(
        "buses",
        "bus",
        c => c.Buses.Select(x => x.Name),
        [Column.ShortageMW, Column.DemandMW]
    );
    public static readonly Component Lines = new("lines", "line", c => c.Lines.Select(x => x.Name), [Column.FlowMW]);
    public static readonly Component Renewables = new(
        "renewables",
        "renewable",
        c => c.Renewables.Select(x => x.Name),
        [Column.PowerMW, Column.AvailableMW]
    );
    public static readonly Component Markets = new(
        "markets",
        "market",
        c => c.Markets.Select(x => x.Name),
        [Column.BoughtMW, Column.SoldMW]
    );

    public static readonly Component[] All =
    [
        ThermalUnits,
        HydroPlants,
        Reservoirs,
        Waterways,
        Buses,
        Lines,
        Renewables,
        Markets,
        Batteries.Component,
        Constraints.Component,
    ];

    /// <summary>Those whose results a schedule keeps by column.</summary>
    public static IEnumerable<Component> Scheduled => All.Where(component => component.HasItemSchedules);

    /// <summary>The items whose results a schedule keeps by column, in its order.</summary>
    public static IEnumerable<(Component Component, int Item, string Name)> ScheduledItems(Case @case) =>
        from component in All
        where component.HasItemSchedules
        from item in component.Names(@case).Index()
        select (component, item.Index, item.Item);
}
