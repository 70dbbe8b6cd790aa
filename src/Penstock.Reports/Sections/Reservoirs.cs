using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;
using Penstock.Schedules;

namespace Penstock.Reports.Sections;

/// <summary>Each reservoir on its river, with its flows.</summary>
internal static class Reservoirs
{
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
        var views = rivers.SelectMany(
            (river, k) =>
                river.Stops.Select(stop => new View(stop.Name, Charts(indexedCase.ReservoirAt(stop.Name)))
                {
                    Group = river.Name,
                    River = k,
                })
        );
        return new(
            "reservoirs",
            "Reservoirs",
            "Water runs down the diagram. Choose a reservoir there or from the list.",
            [.. views]
        );

        // A producer's page has the levels in a section of their own.
        Chart[] Charts(int r) =>
            !outcome.IsProducer && Levels.Level(outcome, r) is { } level
                ? [level, Levels.Volume(outcome, r), Flows(r)]
                : [Levels.Volume(outcome, r), Flows(r)];

        // As areas on either side of zero, which stay apart however many periods there are.
        Chart Flows(int r)
        {
            double[] Own(string column) => outcome.Column(ResultTable.Reservoirs, column)[r];
            (string Name, Mark Side, double[] Flow, string Colour)[] flows =
            [
                ("Turbined", Mark.Stack, Own("turbined"), Palette.Hydro[0]),
                ("Spill", Mark.Stack, Own("spill"), Palette.Vermilion),
                ("Pumped out", Mark.Stack, outcome.Total([.. leaving[(r, true)]]), Palette.Plum),
                ("Into waterways", Mark.Stack, outcome.Total([.. leaving[(r, false)]]), Palette.Slate),
                ("Own inflow", Mark.Below, Own("inflow"), Palette.Renewable[0]),
                ("From upstream", Mark.Below, outcome.Total([.. arriving[(r, false)]]), Palette.Hydro[1]),
                ("Pumped in", Mark.Below, outcome.Total([.. arriving[(r, true)]]), Palette.Lilac),
            ];
            Trace[] traces =
            [
                .. flows.Select(flow => new Trace(flow.Name, flow.Side, flow.Flow) { Colour = flow.Colour }),
                new("Minimum release", Mark.Limit, outcome.ByPeriod(t => @case.Reservoirs[r].MinRelease[t]))
                {
                    Colour = Palette.Ink,
                },
            ];
            var shown = Array.FindAll(traces, trace => Overview.IsVisible(trace.Y));
            return new($"Flows of {@case.Reservoirs[r].Name}", @case.Units.Flow, shown.Length > 0 ? shown : traces[..1])
            {
                Note = "Above zero is what leaves, and below it what arrives.",
                IsWide = true,
            };
        }
    }
}
