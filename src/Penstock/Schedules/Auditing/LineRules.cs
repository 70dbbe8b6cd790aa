using Penstock.Cases;
using Penstock.Cases.Limits;

namespace Penstock.Schedules.Auditing;

/// <summary>Line limits, and the DC equations around each loop.</summary>
internal static class LineRules
{
    // A loop gathers the error of every line on it.
    private const double LoopToleranceMW = 10 * Ledger.ToleranceMW;

    private static readonly Rule Limit = new("line_limit", Measure.Power, "flow");
    private static readonly Rule DcFlow = new("dc_flow", Measure.Power, "flow", "what the angles at its ends give,");

    public static void Check(Ledger ledger, Schedule schedule)
    {
        var lines = ledger.Case.Lines.Zip(schedule.Lines, (line, flow) => (Line: line, Flow: flow)).ToList();
        foreach (var (line, flow) in lines)
        {
            var from = ledger.SupplyAt(line.From);
            var to = ledger.SupplyAt(line.To);
            for (var t = 0; t < from.Length; t++)
            {
                var (mw, limits) = (flow.FlowMW[t], line.FlowLimitsMW(t));
                ledger.Within(Limit, line.Name, t, mw, limits.Low, limits.High);
                ledger.Soft.Charge(Quantity.LineFlow, line.Name, t, mw);
                from[t] -= mw;
                to[t] += mw;
            }
        }

        // flow = (θ_from − θ_to) / x. The lines of a spanning tree fix the angles, which every other line must then
        // obey.
        lines.RemoveAll(x => x.Line.ReactancePu is null);
        var angles = Angles(lines, ledger.IndexedCase.Periods);
        foreach (var (line, flow) in lines)
        {
            var (from, to) = (angles[line.From], angles[line.To]);
            for (var t = 0; t < from.Length; t++)
                ledger.Equal(
                    DcFlow,
                    line.Name,
                    t,
                    flow.FlowMW[t],
                    (from[t] - to[t]) / line.ReactancePu!.Value,
                    LoopToleranceMW
                );
        }
    }

    /// <summary>Each bus's angle by period [MW·pu], breadth first from the first bus of each island.</summary>
    private static Dictionary<string, double[]> Angles(List<(Line Line, LineFlow Flow)> lines, int periods)
    {
        var touching = lines
            .SelectMany(x => new[] { x.Line.From, x.Line.To }, (x, bus) => (bus, x))
            .ToLookup(end => end.bus, end => end.x);
        Dictionary<string, double[]> angles = [];
        Queue<string> queue = [];
        foreach (var root in touching)
        {
            if (angles.TryAdd(root.Key, new double[periods]))
                queue.Enqueue(root.Key);
            while (queue.TryDequeue(out var bus))
            {
                foreach (var (line, flow) in touching[bus])
                {
                    var (other, reactance) =
                        line.From == bus ? (line.To, line.ReactancePu!.Value) : (line.From, -line.ReactancePu!.Value);
                    if (angles.ContainsKey(other))
                        continue;
                    angles[other] = [.. angles[bus].Select((angle, t) => angle - reactance * flow.FlowMW[t])];
                    queue.Enqueue(other);
                }
            }
        }

        return angles;
    }
}
