using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// A model's solution, by item and period, with hydro units counted. It holds on the true physics only once it is
/// polished.
/// </summary>
internal sealed record Dispatch
{
    public required bool[][] ThermalOn { get; init; }

    public required double[][] ThermalMW { get; init; }

    /// <summary>The running units, by reservoir and period.</summary>
    public required Loading[][][] Hydro { get; init; }

    public required double[][] Volume { get; init; }

    public required double[][] Spill { get; init; }

    public required double[][] Waterway { get; init; }

    public required double[][] RenewableMW { get; init; }

    public required double[][] ShortageMW { get; init; }

    public required double[][] LineMW { get; init; }

    /// <summary>By market and period, what is bought less what is sold.</summary>
    public double[][] TradeMW { get; init; } = [];

    /// <summary>
    /// The results of the items that a schedule keeps by column, and a market's purchase and sale where it needs both
    /// at once.
    /// </summary>
    public Dictionary<ItemResult, double[]> Others { get; init; } = [];

    /// <summary>The lines whose limits the model needed.</summary>
    public required (int Line, int Period)[] MonitoredLines { get; init; }

    /// <summary>A result that gives or draws power, or one of <see cref="Others"/>.</summary>
    public double ValueOf(ItemResult output, int period) =>
        output.Component == Components.ThermalUnits ? ThermalMW[output.Item][period]
        : output.Component == Components.HydroPlants ? PlantMW(output.Item, period)
        : output.Component == Components.Renewables ? RenewableMW[output.Item][period]
        : output.Component == Components.Waterways ? Waterway[output.Item][period]
        : output.Component == Components.Buses ? ShortageMW[output.Item][period]
        : output.Column == MarketRows.Net ? TradeMW[output.Item][period]
        : Others.GetValueOrDefault(output)?[period] ?? 0;

    public double Turbined(int reservoir, int period) => Loading.TotalFlow(Hydro[reservoir][period]);

    public double PlantMW(int plant, int period) =>
        Hydro
            .SelectMany(sites => sites[period])
            .Where(loading => loading.Band.Turbine.Plant == plant)
            .Sum(loading => loading.Count * loading.PowerMW);

    /// <summary>The head or volume that a turbine works with.</summary>
    public double State(Problem problem, Turbine turbine, int period)
    {
        var r = turbine.Reservoir;
        return problem
            .HeadFunctions[r]
            .State(turbine.Dependence, Volume[r][period], Turbined(r, period), Spill[r][period]);
    }

    /// <summary>
    /// The running units that have the head to run. Negative head times negative efficiency is positive power, and a
    /// model may have believed it.
    /// </summary>
    public Loading[] Runnable(Problem problem, int reservoir, int period) =>
        Array.FindAll(Hydro[reservoir][period], loading =>
            loading.Band.Turbine.CanRunAt(loading.Setting, State(problem, loading.Band.Turbine, period))
        );

    /// <summary>The same text for any two dispatches in which the same units run, in the same bands.</summary>
    public string Fingerprint()
    {
        var thermal = ThermalOn.SelectMany(unit => unit).Select(on => on ? '1' : '0');
        var hydro = Hydro
            .SelectMany(reservoir => reservoir)
            .Select(site =>
                string.Join(
                    ',',
                    site.Select(units => (units.Band.Turbine.Index, units.Band.PowerLimits.Low, units.Count))
                )
            );
        return string.Concat(thermal) + string.Join(';', hydro);
    }

    public Schedule ToSchedule(Problem problem, double[][]? prices = null, double[][]? waterValues = null)
    {
        var @case = problem.Case;
        var byPlant = problem.Turbines.ToLookup(turbine => turbine.Plant);
        return new()
        {
            ThermalUnits =
            [
                .. problem.Fuels.Select(
                    (fuel, i) =>
                        new ThermalDispatch(
                            fuel.Unit.Name,
                            [.. ThermalOn[i]],
                            [
                                .. problem
                                    .Timelines[i]
                                    .TrajectoryMW(ThermalOn[i])
                                    .Select((offMW, t) => ThermalOn[i][t] ? fuel.BelowJump(ThermalMW[i][t]) : offMW),
                            ]
                        )
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(
                    (plant, p) => new HydroPlantDispatch(plant.Name, [.. byPlant[p].SelectMany(Units)])
                ),
            ],
            Reservoirs =
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) =>
                        new ReservoirTrajectory(reservoir.Name, [.. Volume[r]], [.. Spill[r]])
                        {
                            WaterValue = [.. waterValues?[r] ?? []],
                        }
                ),
            ],
            Buses =
            [
                .. @case.Buses.Select(
                    (bus, b) => new BusBalance(bus.Name, [.. ShortageMW[b]]) { Price = [.. prices?[b] ?? []] }
                ),
            ],
            Lines = [.. @case.Lines.Select((line, l) => new LineFlow(line.Name, [.. LineMW[l]]))],
            Waterways = [.. @case.Waterways.Select((way, w) => new WaterwayFlow(way.Name, [.. Waterway[w]]))],
            Renewables =
            [
                .. @case.Renewables.Select((unit, k) => new RenewableDispatch(unit.Name, [.. RenewableMW[k]])),
            ],
            Markets =
            [
                .. @case.Markets.Select(
                    (market, m) =>
                        new MarketTrade(market.Name, Traded(m, Column.BoughtMW, 1), Traded(m, Column.SoldMW, -1))
                ),
            ],
            Items =
            [
                .. Components
                    .ScheduledItems(@case)
                    .Select(item => new ItemSchedule(
                        item.Component.List,
                        item.Name,
                        ColumnsOf(item.Component, item.Item)
                    )),
            ],
        };
    }

    private ImmutableArray<double> Traded(int market, Column column, int sign) =>
        [
            .. Others.GetValueOrDefault(new(Components.Markets, market, column))
                ?? TradeMW[market].Select(mw => Math.Max(0, sign * mw)),
        ];

    private ImmutableDictionary<string, ImmutableArray<double>> ColumnsOf(Component component, int item) =>
        component
            .Columns.Where(column => Others.ContainsKey(new(component, item, column)))
            .ToImmutableDictionary(
                column => column.Name,
                column => Others[new(component, item, column)].ToImmutableArray()
            );

    // The lowest numbers run first, which makes the fewest starts.
    private IEnumerable<HydroUnitDispatch> Units(Turbine turbine)
    {
        var running = Hydro[turbine.Reservoir]
            .Select(site =>
                site.Where(loading => loading.Band.Turbine == turbine)
                    .SelectMany(loading => Enumerable.Repeat(loading, loading.Count))
                    .ToArray()
            )
            .ToArray();
        ImmutableArray<T> Each<T>(Func<Loading[], T> value) => [.. running.Select(value)];
        return Enumerable
            .Range(0, turbine.Group.Count)
            .Select(k => new HydroUnitDispatch(
                Each(units => k < units.Length),
                Each(units => k < units.Length ? units[k].Flow : 0),
                Each(units => k < units.Length ? units[k].PowerMW : 0)
            ));
    }
}
