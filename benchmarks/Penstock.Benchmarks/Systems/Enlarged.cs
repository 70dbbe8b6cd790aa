using Penstock.Cases;

namespace Penstock.Benchmarks.Systems;

/// <summary>
/// Synthetic larger versions of a case with one bus and constant water data, such as a day's schedule.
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
    /// Several systems serving one summed demand, each with slightly different inflows and fuel prices, so that no two
    /// are alike.
    /// </summary>
    public static Case Copies(Case @case, int copies) =>
        copies == 1
            ? @case
            : @case with
            {
                Buses =
                [
                    .. @case.Buses.Select(bus =>
                        bus with
                        {
                            DemandMW = [.. Enumerable.Range(0, @case.Periods).Select(t => copies * bus.DemandMW[t])],
                        }
                    ),
                ],
                ThermalUnits =
                [
                    .. Each(copies, @case.ThermalUnits, (unit, k) =>
                        unit with
                        {
                            Name = $"{k} {unit.Name}",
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
                            Reservoir = $"{k} {plant.Reservoir}",
                        }
                    ),
                ],
            };

    private static double Varied(int k) => 1 + 0.04 * Math.Sin(2.4 * k);

    private static IEnumerable<T> Each<T>(int copies, IEnumerable<T> items, Func<T, int, T> copy) =>
        Enumerable.Range(0, copies).SelectMany(k => items.Select(item => copy(item, k)));
}
