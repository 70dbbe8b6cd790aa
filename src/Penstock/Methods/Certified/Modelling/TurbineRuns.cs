using Penstock.Cases;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// Makes the turbines of a case. A turbine's units are counted and not told apart, so a group in which particular units
/// are out is split into runs of units with the same outages.
/// </summary>
internal static class TurbineRuns
{
    public static Turbine[] Of(IndexedCase indexedCase)
    {
        List<Turbine> turbines = [];
        var periods = Enumerable.Range(0, indexedCase.Periods).ToArray();
        foreach (var (p, plant) in indexedCase.Case.HydroPlants.Index())
        {
            var timeline = new PlantTimeline(plant);
            foreach (var (g, group) in plant.Units.Index())
            {
                int[] firsts =
                [
                    .. Enumerable
                        .Range(0, group.Count)
                        .Where(k =>
                            k == 0
                            || (
                                !plant.UnitOutages.IsEmpty
                                && periods.Any(t => timeline.IsOut(g, k, t) != timeline.IsOut(g, k - 1, t))
                            )
                        ),
                ];
                var runs = firsts
                    .Zip(firsts.Skip(1).Append(group.Count), (first, next) => (First: first, Count: next - first))
                    .ToArray();
                var whole = Array.ConvertAll(periods, t => timeline.Running(g, t));
                var notOut = Array.ConvertAll(periods, t =>
                    runs.Sum(run => timeline.IsOut(g, run.First, t) ? 0 : run.Count)
                );
                foreach (var (first, count) in runs)
                {
                    var part =
                        runs.Length == 1
                            ? group
                            : group with
                            {
                                Count = count,
                                InitiallyOn = group.InitiallyOn is { } on ? Math.Clamp(on - first, 0, count) : null,
                            };
                    turbines.Add(
                        new(turbines.Count, p, indexedCase.ReservoirAt(plant.Reservoir), part, indexedCase.Case.Units)
                        {
                            GroupPlace = g,
                            GroupRunning = whole,

                            // It runs what the other runs of its group cannot.
                            Running = Array.ConvertAll(periods, t =>
                                timeline.IsOut(g, first, t)
                                    ? (0, 0)
                                    : (
                                        Math.Max(0, whole[t].Least - (notOut[t] - count)),
                                        Math.Min(count, whole[t].Most)
                                    )
                            ),
                        }
                    );
                }
            }
        }

        return [.. turbines];
    }
}
