using Penstock.Cases;

namespace Penstock.Formats.Results;

/// <summary>One of the result tables: a row for each period and item.</summary>
/// <param name="File">Its file name.</param>
/// <param name="Keys">The columns after <c>period</c> that say which item a row is about.</param>
/// <param name="Items">The key cells of each item of a case, in its order.</param>
internal sealed record ResultTable(string File, string[] Keys, Func<Case, IEnumerable<string[]>> Items)
{
    public const string Period = "period";

    public static ResultTable Thermal { get; } =
        new("thermal.csv", ["unit"], c => c.ThermalUnits.Select(x => new[] { x.Name }));

    public static ResultTable Hydro { get; } =
        new("hydro.csv", ["plant", "unit"], c =>
            c.HydroPlants.SelectMany(x => x.EachUnit().Select((_, u) => new[] { x.Name, $"{u + 1}" }))
        );

    public static ResultTable Reservoirs { get; } =
        new("reservoirs.csv", ["reservoir"], c => c.Reservoirs.Select(x => new[] { x.Name }));

    public static ResultTable Buses { get; } = new("buses.csv", ["bus"], c => c.Buses.Select(x => new[] { x.Name }));

    public static ResultTable Lines { get; } = new("lines.csv", ["line"], c => c.Lines.Select(x => new[] { x.Name }));

    public static ResultTable Branches { get; } =
        new("branches.csv", ["branch"], c => c.AcNetwork?.Branches.Select(x => new[] { x.Name }) ?? []);

    public static ResultTable Waterways { get; } =
        new("waterways.csv", ["waterway"], c => c.Waterways.Select(x => new[] { x.Name }));

    public static ResultTable Renewables { get; } =
        new("renewables.csv", ["unit"], c => c.Renewables.Select(x => new[] { x.Name }));

    public static ResultTable Markets { get; } =
        new("markets.csv", ["market"], c => c.Markets.Select(x => new[] { x.Name }));

    public static IReadOnlyList<ResultTable> All { get; } =
    [
        Thermal,
        Hydro,
        Reservoirs,
        Buses,
        Lines,
        Branches,
        Waterways,
        Renewables,
        Markets,
        .. Components.Scheduled.Select(component => new ResultTable(
            $"{component.List}.csv",
            [component.Noun.Replace(' ', '_')],
            c => component.Names(c).Select(name => new[] { name })
        )
        {
            Component = component,
        }),
    ];

    /// <summary>The component that declares its columns; null for a table with code of its own.</summary>
    public Component? Component { get; private init; }

    /// <summary>That of a component that has item schedules.</summary>
    public static ResultTable Of(Component component) => All.First(table => table.Component?.List == component.List);

    /// <summary>Whether the file is such a table by its header, rather than something else of the same name.</summary>
    public bool IsAt(string path) => CsvFile.HasColumns(path, Keys.Append(Period));
}
