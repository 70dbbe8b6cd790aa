using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Which units run when, and why some do not.</summary>
internal static class Commitment
{
    private const int MostRows = 40;

    public static Section Of(Outcome outcome)
    {
        Strip[][] kinds = [Thermal(outcome), Hydro(outcome), Pumps(outcome)];
        string[] idle = [.. kinds.SelectMany(rows => rows).Where(row => !Runs(row)).Select(row => row.Name)];
        var note = "A blank is a unit that is off. Darker is more.";
        if (idle.Length > 0)
            note +=
                $" {Words.Count(idle.Length, "unit")} never run{(idle.Length == 1 ? "s" : "")}: {Words.List(idle, most: 4)}.";

        // While all fit in one chart, an outage earns a unit its row too.
        Strip[] few = [.. kinds.SelectMany(rows => rows).Where(row => Runs(row) || row.States is not null)];
        if (few.Length <= MostRows)
            return new("commitment", "Units running", note, [.. Views("Units", "MW", few)]);
        var (thermal, hydro, pumps) = (Running(kinds[0]), Running(kinds[1]), Running(kinds[2]));
        View[] views =
        [
            .. Views(
                "Thermal units",
                "MW",
                [.. thermal.OrderByDescending(row => row.Values.Where(double.IsFinite).Sum())]
            ),
            .. hydro.Length <= MostRows
                ? Views("Hydro units", "MW", hydro)
                : Views("Hydro plants", "units running", Running(Plants(outcome))),
            .. Views("Pumps", "MW", pumps),
        ];
        return new("commitment", "Units running", note, views);

        static bool Runs(Strip row) => row.Values.Any(double.IsFinite);

        static Strip[] Running(Strip[] rows) => Array.FindAll(rows, Runs);
    }

    private static Strip[] Thermal(Outcome outcome) =>
        [.. outcome.Case.ThermalUnits.Zip(outcome.Schedule.ThermalUnits, (unit, run) =>
            {
                return Row(
                    outcome,
                    unit.Name,
                    t => run.On[t] || IsOnTrajectory(t) ? run.PowerMW[t] : double.NaN,
                    t =>
                        IsOnTrajectory(t) ? Strip.Trajectory
                        : !run.On[t] && unit.IsOut(t) ? Strip.Outage
                        : null
                );

                bool IsOnTrajectory(int t) =>
                    !run.On[t]
                    && run.PowerMW[t] > Overview.VisibleMW
                    && unit.StartupTrajectory.Length + unit.ShutdownTrajectory.Length > 0;
            })];

    private static Strip[] Hydro(Outcome outcome)
    {
        var names = new Queue<string>(outcome.Names(ResultTable.Hydro));
        List<Strip> rows = [];
        foreach (var (plant, dispatch) in outcome.Case.HydroPlants.Zip(outcome.Schedule.HydroPlants))
        {
            var (timeline, first) = (new PlantTimeline(plant), 0);
            foreach (var (g, group) in plant.Units.Index())
            {
                // An outage that names no unit is shown on the last of those that stand still.
                var runs = dispatch.Units.Slice(first, group.Count);
                var standing = Enumerable
                    .Range(0, outcome.Case.Periods)
                    .Select(t =>
                        Enumerable
                            .Range(0, group.Count)
                            .Where(k => !runs[k].On[t])
                            .OrderBy(k => timeline.IsOut(g, k, t))
                            .TakeLast(group.Count - timeline.Available(g, t))
                            .ToHashSet()
                    )
                    .ToList();
                rows.AddRange(
                    runs.Select(
                        (run, k) =>
                            Row(
                                outcome,
                                names.Dequeue(),
                                t => run.On[t] ? run.PowerMW[t] : double.NaN,
                                t => standing[t].Contains(k) ? Strip.Outage : null
                            )
                    )
                );
                first += group.Count;
            }
        }

        return [.. rows];
    }

    private static Strip[] Plants(Outcome outcome) =>
        [.. outcome.Case.HydroPlants.Zip(outcome.Schedule.HydroPlants, (plant, dispatch) =>
            {
                var timeline = new PlantTimeline(plant);
                var counts = outcome.ByPeriod(t => dispatch.Units.Count(unit => unit.On[t]));
                return Row(
                    outcome,
                    plant.Name,
                    t => counts[t] > 0 ? counts[t] : double.NaN,
                    t =>
                        counts[t] == 0 && plant.Units.Index().All(group => timeline.Available(group.Index, t) == 0)
                            ? Strip.Outage
                            : null
                );
            })];

    private static Strip[] Pumps(Outcome outcome) =>
        [
            .. outcome
                .PumpsMW()
                .Select(pump =>
                {
                    var plant = outcome.Case.HydroPlants.FirstOrDefault(plant =>
                        plant.Pumps.Any(own => own.Waterway == pump.Name)
                    );
                    return Row(
                        outcome,
                        pump.Name,
                        t => pump.Values[t] > Overview.VisibleMW ? pump.Values[t] : double.NaN,
                        t =>
                            pump.Values[t] > Overview.VisibleMW ? Strip.Pumping
                            : plant?.IsOut(t) == true ? Strip.Outage
                            : null
                    );
                }),
        ];

    private static Strip Row(Outcome outcome, string name, Func<int, double> value, Func<int, string?> state)
    {
        string?[] states = [.. Enumerable.Range(0, outcome.Case.Periods).Select(state)];
        return new(name, outcome.ByPeriod(value), states.Any(known => known is not null) ? states : null);
    }

    private static IEnumerable<View> Views(string kind, string unit, Strip[] rows) =>
        rows.Chunk(MostRows)
            .Select(
                (part, k) =>
                {
                    var name =
                        rows.Length > MostRows
                            ? $"{kind} {k * MostRows + 1} to {k * MostRows + part.Length} of {rows.Length}"
                            : kind;
                    return new View(name, new Chart(name, unit, []) { Strips = part });
                }
            );
}
