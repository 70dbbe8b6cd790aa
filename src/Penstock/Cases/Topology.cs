using Penstock.Grid;
using Penstock.Physics;
using Penstock.Uncertainty;

namespace Penstock.Cases;

/// <summary>A valid case with its names resolved to positions, and the delays of its rivers worked out.</summary>
internal sealed class Topology
{
    private readonly Dictionary<string, int> buses;
    private readonly Dictionary<string, int> reservoirs;

    public Topology(Case @case)
    {
        Case = Reliability.AsLimits(@case);
        StepsH = [.. Enumerable.Range(0, @case.Periods).Select(t => @case.StepH[t])];
        buses = @case.Buses.Index().ToDictionary(bus => bus.Item.Name, bus => bus.Index);
        reservoirs = @case.Reservoirs.Index().ToDictionary(reservoir => reservoir.Item.Name, reservoir => reservoir.Index);
        VolumePerFlowHour = @case.Units.VolumePerFlowHour;
        LoadFlow = @case.AcNetwork is { } network ? new(@case.Buses, network) : null;
        Reaches =
        [
            .. @case.Reservoirs.Select((r, i) => new Reach(i, Find(r.Downstream), new(StepsH, r.TravelH, r.PastRelease))),
            .. @case.Waterways.Select(w => new Reach(ReservoirAt(w.From), Find(w.To), new(StepsH, w.TravelH, []))),
        ];

        UpstreamFirst = [.. Enumerable.Range(0, reservoirs.Count).OrderByDescending(Depth)];

        int Depth(int r) => Reaches[r].To is { } below ? 1 + Depth(below) : 0;

        int? Find(string? name) => name is null ? null : ReservoirAt(name);
    }

    /// <summary>The case as methods and the audit see it: each reservoir's reliability is already in its least volumes.</summary>
    public Case Case { get; }

    public int Periods => StepsH.Length;

    public double[] StepsH { get; }

    public double VolumePerFlowHour { get; }

    /// <summary>Every way by which water leaves a reservoir: first each reservoir's release, then each waterway.</summary>
    public Reach[] Reaches { get; }

    /// <summary>The reservoirs, each before the one that its release reaches.</summary>
    public int[] UpstreamFirst { get; }

    /// <summary>The volume that one unit of flow moves in a period.</summary>
    public double VolumePerFlow(int period) => StepsH[period] * VolumePerFlowHour;

    /// <summary>Null without an AC network.</summary>
    public LoadFlow? LoadFlow { get; }

    public int BusAt(string name) => buses[name];

    public int ReservoirAt(string name) => reservoirs[name];

    /// <summary>The cost beyond the horizon, from each reservoir's volume.</summary>
    public double FutureCost(IReadOnlyList<double> volumes) =>
        Case.FutureCostCuts.Select(cut => CutValue(cut, volumes)).DefaultIfEmpty(0).Max();

    public double CutValue(FutureCostCut cut, IReadOnlyList<double> volumes) =>
        cut.Constant + cut.Slopes.OrderBy(slope => ReservoirAt(slope.Key)).Sum(slope => slope.Value * volumes[ReservoirAt(slope.Key)]);

    /// <summary>v(t) = v(t−1) + length(t)·(inflow + arrivals − departures) for each reservoir, from the flow on each reach.</summary>
    public double[][] Volumes(IReadOnlyList<IReadOnlyList<double>> reachFlows)
    {
        var net = Case.Reservoirs.Select(r => Enumerable.Range(0, Periods).Select(t => r.Inflow[t]).ToArray()).ToArray();
        foreach (var (reach, flow) in Reaches.Zip(reachFlows))
        {
            for (var t = 0; t < Periods; t++)
            {
                net[reach.From][t] -= flow[t];
                if (reach.To is { } to) net[to][t] += reach.Delay.Arrival(t, flow);
            }
        }

        return [.. Case.Reservoirs.Select((reservoir, r) =>
        {
            var volume = reservoir.InitialVolume;
            return net[r].Select((flow, t) => volume += VolumePerFlow(t) * flow).ToArray();
        })];
    }
}

/// <summary>A path for water from one reservoir to another, or out of the system.</summary>
internal sealed record Reach(int From, int? To, RiverDelay Delay);
