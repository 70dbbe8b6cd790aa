using Penstock.Cases;

namespace Penstock.Benchmarks.Systems;

/// <summary>
/// Synthetic larger versions of a case with constant water data, such as a day's schedule.
/// </summary>
internal static class Enlarged
{
    /// <summary>The horizon repeated, with each day's demand a little different.</summary>
    public static Case Days(Case @case, int days) =>
        days == 1
            ? @case
            : @case with
            {
                Periods = days * @case.Periods,
                Buses =
                [
                    .. @case.Buses.Select(bus =>
                        bus with
                        {
                            DemandMW =
                            [
                                .. Enumerable
                                    .Range(0, days * @case.Periods)
                                    .Select(t => bus.DemandMW[t % @case.Periods] * Varied(t / @case.Periods)),
                            ],
                        }
                    ),
                ],
            };

    /// <summary>
    /// Several systems, each with slightly different inflows and fuel prices, so that no two are alike. They share one
    /// bus,
    /// or have a grid each, joined in a row at their first buses.
    /// </summary>
    public static Case Copies(Case @case, int copies) =>
        copies == 1
            ? @case
            : @case with
            {
                Buses = @case.Buses is [var only]
                    ?
                    [
                        only with
                        {
                            DemandMW = [.. Enumerable.Range(0, @case.Periods).Select(t => copies * only.DemandMW[t])],
                        },
                    ]
                    : [.. Each(copies, @case.Buses, (bus, k) => bus with { Name = BusOf(@case, bus.Name, k) })],
                Lines =
                [
                    .. Each(copies, @case.Lines, (line, k) =>
                        line with
                        {
                            Name = $"{k} {line.Name}",
                            From = BusOf(@case, line.From, k),
                            To = BusOf(@case, line.To, k),
                        }
                    ),
                    .. Each(copies - 1, @case.Lines.Take(1), (line, k) =>
                        line with
                        {
                            Name = $"tie {k}",
                            From = BusOf(@case, @case.Buses[0].Name, k),
                            To = BusOf(@case, @case.Buses[0].Name, k + 1),
                        }
                    ),
                ],
                ThermalUnits =
                [
                    .. Each(copies, @case.ThermalUnits, (unit, k) =>
                        unit with
                        {
                            Name = $"{k} {unit.Name}",
                            Bus = BusOf(@case, unit.Bus, k),
                            Cost = Physics.CostCurve.FromPieces([
                                .. unit.Cost.Pieces.Select(piece =>
                                    piece with
                                    {
                                        Cost = new([.. piece.Cost.Coefficients.Select(c => c * Varied(k))]),
                                    }
                                ),
                            ]),
                        }
                    ),
                ],
                Reservoirs =
                [
                    .. Each(copies, @case.Reservoirs, (reservoir, k) =>
                        reservoir with
                        {
                            Name = $"{k} {reservoir.Name}",
                            Downstream = reservoir.Downstream is null ? null : $"{k} {reservoir.Downstream}",
                            Inflow = reservoir.Inflow[0] * Varied(k + 3),
                        }
                    ),
                ],
                HydroPlants =
                [
                    .. Each(copies, @case.HydroPlants, (plant, k) =>
                        plant with
                        {
                            Name = $"{k} {plant.Name}",
                            Bus = BusOf(@case, plant.Bus, k),
                            Reservoir = $"{k} {plant.Reservoir}",
                        }
                    ),
                ],
            };

    private static string BusOf(Case @case, string bus, int copy) => @case.Buses.Length == 1 ? bus : $"{copy} {bus}";

    private static double Varied(int k) => 1 + 0.04 * Math.Sin(2.4 * k);

    private static IEnumerable<T> Each<T>(int copies, IEnumerable<T> items, Func<T, int, T> copy) =>
        Enumerable.Range(0, copies).SelectMany(k => items.Select(item => copy(item, k)));
}
