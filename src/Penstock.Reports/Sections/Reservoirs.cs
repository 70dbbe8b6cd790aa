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
        Trace AtEnds(string name, Series limit) => new(name, Mark.Limit, [limit[0], .. Enumerable.Range(0, periods).Select(t => limit[t])]);
    }

    public static Section Of(Outcome outcome, River[] rivers)
    {
        var (@case, topology) = (outcome.Case, outcome.Topology);
        var reachFlows = new WaterFlows(topology, outcome.Schedule).OnReaches;
        var arriving = topology.Reaches.Zip(reachFlows).ToLookup(reach => reach.First.To);
        var diverted = topology.Reaches.Zip(reachFlows).Where(reach => reach.First.Carries == Carries.Waterway).ToLookup(reach => reach.First.From, reach => reach.Second);
        return new("reservoirs", "Reservoirs", "Water runs down the diagram. Choose a reservoir there or from the list.", [.. rivers.SelectMany((river, k) =>
            river.Stops.Select(stop => new View(stop.Name, Volume(topology.ReservoirAt(stop.Name)), Flows(topology.ReservoirAt(stop.Name))) { Group = river.Name, River = k }))]);

        Chart Volume(int r)
        {
            var reservoir = @case.Reservoirs[r];
            var target = new Trace(reservoir.FinalVolume is null ? "Least at the end" : "Due at the end", Mark.Points, [reservoir.FinalVolume ?? reservoir.MinFinalVolume ?? double.NaN], [outcome.Hours[^1]]);
            return new($"Volume of {reservoir.Name}", @case.Units.Volume, Overview.Known(
                [new("Volume", Mark.Line, [reservoir.InitialVolume, .. outcome.Schedule.Reservoirs[r].Volume]), .. Limits(reservoir, @case.Periods), target with { Colour = Palette.Vermilion }]));
        }

        Chart Flows(int r)
        {
            List<Trace> traces = [Own("Turbined", "turbined"), Own("Spill", "spill"), Own("Own inflow", "inflow")];
            if (arriving.Contains(r)) traces.Add(new("From upstream", Mark.Step, outcome.ByPeriod(t => arriving[r].Sum(reach => reach.First.Delay.Arrival(t, reach.Second)))));
            if (diverted.Contains(r)) traces.Add(new("Into waterways", Mark.Step, outcome.Total([.. diverted[r]])));
            return new($"Flows of {@case.Reservoirs[r].Name}", @case.Units.Flow, [.. traces]);

            Trace Own(string name, string column) => new(name, Mark.Step, outcome.Column(ResultTable.Reservoirs, column)[r]);
        }
    }
}
