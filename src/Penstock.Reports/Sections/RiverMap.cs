using Penstock.Cases;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>Lays the reservoirs out as rivers, the largest first.</summary>
internal static class RiverMap
{
    public static River[] Of(IndexedCase indexedCase)
    {
        var reservoirs = indexedCase.Case.Reservoirs;
        var above = Enumerable.Range(0, reservoirs.Length).ToLookup(r => indexedCase.Reaches[r].To);
        var waterways = indexedCase.Case.Waterways.ToLookup(way => way.From);
        var sizes = new int[reservoirs.Length];
        foreach (var r in indexedCase.UpstreamFirst)
            sizes[r] = 1 + above[r].Sum(feeder => sizes[feeder]);
        return [.. above[null].OrderByDescending(mouth => sizes[mouth]).Select(Draw)];

        River Draw(int mouth)
        {
            // The largest branch keeps the lane, and each tributary is drawn just above the reservoir that it joins.
            List<(int Reservoir, int Lane)> rows = [];
            Stack<(int Reservoir, int Lane)> waiting = new([(mouth, 0)]);
            while (waiting.TryPop(out var row))
            {
                rows.Add(row);
                foreach (var (k, feeder) in above[row.Reservoir].OrderByDescending(feeder => sizes[feeder]).Index())
                    waiting.Push((feeder, row.Lane + k));
            }

            rows.Reverse();
            var rowOf = rows.Index().ToDictionary(row => row.Item.Reservoir, row => row.Index);
            return new(
                $"River to {reservoirs[mouth].Name}",
                [
                    .. rows.Select(row => new RiverStop(
                        reservoirs[row.Reservoir].Name,
                        row.Lane,
                        indexedCase.Reaches[row.Reservoir].To is { } below ? rowOf[below] : null,
                        Note(reservoirs[row.Reservoir])
                    )),
                ]
            );
        }

        string Note(Reservoir reservoir) =>
            string.Join(
                "; ",
                waterways[reservoir.Name]
                    .Select(way => $"{(way.MWPerFlow > 0 ? "pump" : "waterway")}: {Way(way.To, way.TravelH)}")
                    .Distinct()
                    .Concat(reservoir.Spillway is { } spillway ? [$"spill: {Way(spillway.To, spillway.TravelH)}"] : [])
                    .Prepend(Way(reservoir.Downstream, reservoir.TravelH))
            );

        static string Way(string? to, double hours) =>
            to is null ? "leaves the system" : $"{Words.Number(hours, 4)} h to {to}";
    }
}
