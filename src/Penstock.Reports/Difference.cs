using Penstock.Cases;
using Penstock.Formats.Results;

namespace Penstock.Reports;

/// <summary>Where two schedules of one case are furthest apart for one item.</summary>
/// <param name="Kind">The item's list in a case file.</param>
/// <param name="Item">Its name.</param>
/// <param name="Period">The period, from 0.</param>
/// <param name="Unit">The unit of both values.</param>
/// <param name="Reference">The value in the schedule compared with.</param>
/// <param name="Value">The value in the other.</param>
public sealed record Difference(string Kind, string Item, int Period, string Unit, double Reference, double Value)
{
    private const int MostOfEachUnit = 5;

    /// <summary>Less would not show in three decimals.</summary>
    private const double Least = 1e-3;

    private double Size => Math.Abs(Value - Reference);

    /// <summary>
    /// In power, and then in volume. Plants are compared whole, since identical units may swap places.
    /// </summary>
    internal static Difference[] Largest(Outcome reference, Outcome other)
    {
        return
        [
            .. Top([
                .. Of("thermal_units", reference.Names(ResultTable.Thermal), "MW", outcome =>
                    outcome.Column(ResultTable.Thermal, "power_mw")
                ),
                .. Of("hydro_plants", reference.Case.HydroPlants.Select(plant => plant.Name), "MW", outcome =>
                    outcome.PlantsMW()
                ),
                .. Of("renewables", reference.Names(ResultTable.Renewables), "MW", outcome =>
                    outcome.Column(ResultTable.Renewables, "power_mw")
                ),
                .. Components.Scheduled.SelectMany(component =>
                    Of(component.List, component.Names(reference.Case), "MW", outcome => NetMW(outcome, component))
                ),
            ]),
            .. Top(
                Of("reservoirs", reference.Names(ResultTable.Reservoirs), reference.Case.Units.Volume, outcome =>
                    outcome.Column(ResultTable.Reservoirs, "volume")
                )
            ),
        ];

        IEnumerable<Difference> Of(
            string kind,
            IEnumerable<string> names,
            string unit,
            Func<Outcome, double[][]> series
        ) =>
            names
                .Zip(series(reference), series(other))
                .Select(item =>
                    item.Second.Select((value, t) => new Difference(kind, item.First, t, unit, value, item.Third[t]))
                        .MaxBy(difference => difference.Size)!
                );

        static IEnumerable<Difference> Top(IEnumerable<Difference> all) =>
            all.Where(difference => difference.Size >= Least)
                .OrderByDescending(difference => difference.Size)
                .Take(MostOfEachUnit);
    }

    // What each item gives to its bus, less what it draws.
    private static double[][] NetMW(Outcome outcome, Component component)
    {
        var injections = component
            .Columns.Where(column => column.Injection != 0)
            .Select(column => (Sign: column.Injection, MW: outcome.Column(ResultTable.Of(component), column.Name)))
            .ToList();
        return
        [
            .. component
                .Names(outcome.Case)
                .Select((_, i) => outcome.ByPeriod(t => injections.Sum(column => column.Sign * column.MW[i][t]))),
        ];
    }
}
