using Penstock.Grid;
using Penstock.Physics;
using Penstock.Uncertainty;

namespace Penstock.Cases;

/// <summary>A valid case with its names resolved to positions, and the delays of its rivers worked out.</summary>
internal sealed class Topology
{
    private readonly Dictionary<string, int> buses;
    private readonly Dictionary<string, int> reservoirs;
    private readonly (double Constant, (int Reservoir, double Slope)[] Slopes)[] cuts;

    public Topology(Case @case)
    {
        Case = Reliability.AsLimits(@case);
        StepsH = [.. Enumerable.Range(0, @case.Periods).Select(t => @case.StepH[t])];
        buses = @case.Buses.Index().ToDictionary(bus => bus.Item.Name, bus => bus.Index);
        reservoirs = @case.Reservoirs.Index().ToDictionary(reservoir => reservoir.Item.Name, reservoir => reservoir.Index);
        cuts = [.. @case.FutureCostCuts.Select(cut => (cut.Constant, Slopes(cut)))];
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

    public double FutureCostAtStart => FutureCost([.. Case.Reservoirs.Select(reservoir => reservoir.InitialVolume)]);

    /// <summary>The cost beyond the horizon, from each reservoir's volume.</summary>
    public double FutureCost(IReadOnlyList<double> volumes)
    {
        // In plain loops, since a simulation asks once a sample.
        var most = cuts.Length == 0 ? 0 : double.NegativeInfinity;
        foreach (var (constant, slopes) in cuts) most = Math.Max(most, constant + Sum(slopes, volumes));
        return most;
    }

    public double CutValue(FutureCostCut cut, IReadOnlyList<double> volumes) => cut.Constant + Sum(Slopes(cut), volumes);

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

    private static double Sum((int Reservoir, double Slope)[] slopes, IReadOnlyList<double> volumes)
    {
        var sum = 0.0;
        foreach (var (r, slope) in slopes) sum += slope * volumes[r];
        return sum;
    }

    private (int Reservoir, double Slope)[] Slopes(FutureCostCut cut) => [.. cut.Slopes.Select(slope => (ReservoirAt(slope.Key), slope.Value)).Order()];
}

/// <summary>A path for water from one reservoir to another, or out of the system.</summary>
internal sealed record Reach(int From, int? To, RiverDelay Delay);
