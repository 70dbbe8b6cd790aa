using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Which units run when.</summary>
internal static class Commitment
{
    private const int MostRows = 40;

    public static Section Of(Outcome outcome)
    {
        var (thermal, hydro) = (Rows(outcome, ResultTable.Thermal), Rows(outcome, ResultTable.Hydro));
        if (thermal.Length + hydro.Length <= MostRows) return Section([.. Views("Units", "MW", [.. thermal, .. hydro])]);
        var plants = outcome.Schedule.HydroPlants.Select(plant => (plant.Name, outcome.ByPeriod(t => plant.Units.Count(unit => unit.On[t]) is > 0 and var count ? count : double.NaN)));
        return Section(
        [
            .. Views("Thermal units", "MW", [.. thermal.OrderByDescending(row => row.Values.Where(double.IsFinite).Sum())]),
            .. hydro.Length <= MostRows ? Views("Hydro units", "MW", hydro) : Views("Hydro plants", "units running", [.. plants]),
        ]);

        static Section Section(View[] views) => new("commitment", "Units running", "A blank is a unit that is off. Darker is more.", views);
    }

    private static (string Name, double[] Values)[] Rows(Outcome outcome, ResultTable table)
    {
        var (on, power) = (outcome.Column(table, "on"), outcome.Column(table, "power_mw"));
        return [.. outcome.Names(table).Select((name, i) => (name, outcome.ByPeriod(t => on[i][t] > 0 ? power[i][t] : double.NaN)))];
    }

    private static IEnumerable<View> Views(string kind, string unit, (string Name, double[] Values)[] rows) => rows.Chunk(MostRows).Select((part, k) =>
    {
        var name = rows.Length > MostRows ? $"{kind} {k * MostRows + 1} to {k * MostRows + part.Length} of {rows.Length}" : kind;
        return new View(name, new Chart(name, unit, []) { Field = new(unit, [.. part.Select(row => row.Values)]) { Rows = [.. part.Select(row => row.Name)] } });
    });
}
