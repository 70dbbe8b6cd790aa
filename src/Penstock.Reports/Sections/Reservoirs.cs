using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;
using Penstock.Schedules;

namespace Penstock.Reports.Sections;

/// <summary>Each reservoir between its limits, with its flows.</summary>
internal static class Reservoirs
{
    public static Trace[] Limits(Reservoir reservoir, int periods)
    {
        return [AtEnds("Most", reservoir.MaxVolume), AtEnds("Least", reservoir.MinVolume)];

        // A volume's limit holds at its period's end.
        Trace AtEnds(string name, Series limit) =>
            new(name, Mark.Limit, [limit[0], .. Enumerable.Range(0, periods).Select(t => limit[t])]);
    }

    public static Section Of(Outcome outcome, River[] rivers)
    {
        var (@case, indexedCase) = (outcome.Case, outcome.IndexedCase);
        var reaches = indexedCase
            .Reaches.Zip(new WaterFlows(indexedCase, outcome.Schedule).OnReaches, (reach, flow) =>
                (
                    Reach: reach,
                    Flow: flow,
                    IsPump: reach.Carries == Carries.Waterway && @case.Waterways[reach.Item].MWPerFlow > 0
                )
            )
            .ToList();
        var arriving = reaches.ToLookup(
            way => (way.Reach.To, way.IsPump),
            way => outcome.ByPeriod(t => way.Reach.Delay.Arrival(t, way.Flow))
        );
        var leaving = reaches
            .Where(way => way.Reach.Carries == Carries.Waterway)
            .ToLookup(way => (way.Reach.From, way.IsPump), way => way.Flow);
        return new(
            "reservoirs",
            "Reservoirs",
            "Water runs down the diagram. Choose a reservoir there or from the list.",
            [
                .. rivers.SelectMany(
                    (river, k) =>
                        river.Stops.Select(stop => new View(
                            stop.Name,
                            Volume(indexedCase.ReservoirAt(stop.Name)),
                            Flows(indexedCase.ReservoirAt(stop.Name))
                        )
                        {
                            Group = river.Name,
                            River = k,
                        })
                ),
            ]
        );

        Chart Volume(int r)
        {
            var reservoir = @case.Reservoirs[r];
            var target = new Trace(
                reservoir.FinalVolume is null ? "Least at the end" : "Due at the end",
                Mark.Points,
                [reservoir.FinalVolume ?? reservoir.MinFinalVolume ?? double.NaN],
                [outcome.Hours[^1]]
            );
            return new(
                $"Volume of {reservoir.Name}",
                @case.Units.Volume,
                Overview.Known([
                    new("Volume", Mark.Line, [reservoir.InitialVolume, .. outcome.Schedule.Reservoirs[r].Volume]),
                    .. Limits(reservoir, @case.Periods),
                    target with
                    {
                        Colour = Palette.Vermilion,
                    },
                ])
            );
        }

        Chart Flows(int r)
        {
            (string Name, IEnumerable<double[]> Flows)[] others =
            [
                ("From upstream", arriving[(r, false)]),
                ("Pumped in", arriving[(r, true)]),
                ("Pumped out", leaving[(r, true)]),
                ("Into waterways", leaving[(r, false)]),
            ];
            return new(
                $"Flows of {@case.Reservoirs[r].Name}",
                @case.Units.Flow,
                [
                    Own("Turbined", "turbined"),
                    Own("Spill", "spill"),
                    Own("Own inflow", "inflow"),
                    .. others
                        .Where(other => other.Flows.Any())
                        .Select(other => new Trace(other.Name, Mark.Step, outcome.Total([.. other.Flows]))),
                ]
            );

            Trace Own(string name, string column) =>
                new(name, Mark.Step, outcome.Column(ResultTable.Reservoirs, column)[r]);
        }
    }
}
