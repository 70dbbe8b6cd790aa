using System.Collections.Immutable;
using Penstock.Cases.Inflows;
using Penstock.Cases.Limits;
using Penstock.Physics;

namespace Penstock.Cases;

/// <summary>A valid case with its names resolved to positions, and the delays of its rivers worked out.</summary>
internal sealed class IndexedCase
{
    private readonly Dictionary<string, int> buses;
    private readonly Dictionary<string, int> reservoirs;
    private readonly Dictionary<string, int> contracts;
    private readonly (double Constant, (int Reservoir, double Slope)[] Slopes)[] cuts;
    private readonly (int Reservoir, double Slope)[] finalValues;
    private readonly int[] mouths;
    private readonly Dictionary<(LimitKind, int), Softened> softByKind;
    private readonly Dictionary<(Quantity, string), Softened[]> soft;

    public IndexedCase(Case @case)
    {
        Stated = Reliability.AsLimits(@case);
        Soft = Softened.Of(Stated);
        Case = Softened.Hardened(Stated, Soft);
        soft = Soft.GroupBy(limit => (limit.Key.Quantity, limit.Name))
            .ToDictionary(alike => alike.Key, alike => alike.ToArray());
        softByKind = Soft.ToDictionary(limit => (limit.Key.Kind, limit.Item));
        StepsH = [.. Enumerable.Range(0, @case.Periods).Select(t => @case.StepH[t])];
        buses = @case.Buses.Index().ToDictionary(bus => bus.Item.Name, bus => bus.Index);
        reservoirs = @case
            .Reservoirs.Index()
            .ToDictionary(reservoir => reservoir.Item.Name, reservoir => reservoir.Index);
        contracts = @case
            .FuelContracts.Index()
            .ToDictionary(contract => contract.Item.Name, contract => contract.Index);
        cuts = [.. @case.FutureCostCuts.Select(cut => (cut.Constant, Slopes(cut)))];
        VolumePerFlowHour = @case.Units.VolumePerFlowHour;
        finalValues =
        [
            .. @case
                .Reservoirs.Select((reservoir, r) => (r, reservoir.FinalWaterValue))
                .Where(value => value.FinalWaterValue != 0),
        ];
        Reaches =
        [
            .. @case.Reservoirs.Select(
                (r, i) =>
                    r.Spillway is { } way
                        ? new Reach(
                            i,
                            Find(r.Downstream),
                            Carries.Turbined,
                            i,
                            new(StepsH, r.TravelH, Past(r.PastRelease, r.PastStepH).Less(way.PastFlow))
                        )
                        : new Reach(
                            i,
                            Find(r.Downstream),
                            Carries.Release,
                            i,
                            new(StepsH, r.TravelH, Past(r.PastRelease, r.PastStepH))
                        )
            ),
            .. @case.Waterways.Select(
                (w, i) =>
                    new Reach(
                        ReservoirAt(w.From),
                        Find(w.To),
                        Carries.Waterway,
                        i,
                        new(StepsH, w.TravelH, Past(w.PastFlow, w.PastStepH))
                    )
            ),
            .. @case.Reservoirs.SelectMany<Reservoir, Reach>(
                (r, i) =>
                    r.Spillway is { } way
                        ?
                        [
                            new(
                                i,
                                Find(way.To),
                                Carries.Spill,
                                i,
                                new(StepsH, way.TravelH, Past(way.PastFlow, r.PastStepH))
                            ),
                        ]
                        : []
            ),
        ];
        (UpstreamFirst, mouths) = WalkUpTheRivers();

        PastFlow Past(ImmutableArray<double> flows, ImmutableArray<double> stepsH) =>
            new(flows, stepsH.IsEmpty ? [StepsH[0]] : stepsH);

        int? Find(string? name) => name is null ? null : ReservoirAt(name);
    }

    /// <summary>
    /// The case as methods and the audit see it: each reservoir's reliability is already in its least volumes, and
    /// every limit is hard.
    /// </summary>
    public Case Case { get; }

    /// <summary>The same with each soft limit where the user put it, rather than at its largest breach.</summary>
    public Case Stated { get; }

    public Softened[] Soft { get; }

    public TermIndex Terms => field ??= new(Case);

    public int Periods => StepsH.Length;

    public double[] StepsH { get; }

    public double VolumePerFlowHour { get; }

    /// <summary>
    /// Every way by which water leaves a reservoir: first each reservoir's river, then each waterway, then each
    /// spillway that takes its own way.
    /// </summary>
    public Reach[] Reaches { get; }

    /// <summary>The reservoirs, each before those that its release reaches.</summary>
    public int[] UpstreamFirst { get; }

    /// <summary>The volume that one unit of flow moves in a period.</summary>
    public double VolumePerFlow(int period) => StepsH[period] * VolumePerFlowHour;

    public Softened[] SoftOn(Quantity quantity, string item) =>
        soft.Count > 0 && soft.TryGetValue((quantity, item), out var limits) ? limits : [];

    /// <summary>Null if this limit of an item is hard.</summary>
    public Softened? SoftOn(LimitKind kind, int item) =>
        Soft.Length == 0 ? null : softByKind.GetValueOrDefault((kind == Kinds.FinalHigh ? Kinds.FinalLow : kind, item));

    public int BusAt(string name) => buses[name];

    public int ReservoirAt(string name) => reservoirs[name];

    public int ContractAt(string name) => contracts[name];

    /// <summary>
    /// The last reservoir on this one's river, which follows the turbined water, or the spill where that leaves.
    /// </summary>
    public int Mouth(int reservoir) => mouths[reservoir];

    /// <summary>What each reach carries, from the same by reservoir and by waterway.</summary>
    public T[] OnReaches<T>(
        IReadOnlyList<T> release,
        IReadOnlyList<T> turbined,
        IReadOnlyList<T> spill,
        IReadOnlyList<T> waterways
    ) =>
        [
            .. Reaches.Select(reach =>
                (
                    reach.Carries switch
                    {
                        Carries.Release => release,
                        Carries.Turbined => turbined,
                        Carries.Spill => spill,
                        _ => waterways,
                    }
                )[reach.Item]
            ),
        ];

    public double FutureCostAtStart =>
        FutureCost(
            Counting([.. Case.Reservoirs.Select(reservoir => reservoir.InitialVolume)], j =>
                Reaches[j].Delay.OnItsWayAtStart
            )
        );

    /// <summary>Every price that the future cost may put on a unit of a reservoir's water.</summary>
    public IEnumerable<(int Reservoir, double Slope)> FutureSlopes =>
        cuts.SelectMany(cut => cut.Slopes).Concat(finalValues.Select(value => (value.Reservoir, -value.Slope)));

    /// <summary>
    /// The cost beyond the horizon, from the water that counts for each reservoir: the largest cut, less Σ value ×
    /// water.
    /// </summary>
    public double FutureCost(IReadOnlyList<double> water)
    {
        // In plain loops, since a simulation asks once a sample.
        var most = cuts.Length == 0 ? 0 : double.NegativeInfinity;
        foreach (var (constant, slopes) in cuts)
            most = Math.Max(most, constant + Sum(slopes, water));
        return most - Sum(finalValues, water);
    }

    /// <summary>The same, from each reservoir's final volume and the flow on each reach.</summary>
    public double FutureCost(double[] volumes, IReadOnlyList<IReadOnlyList<double>> reachFlows) =>
        FutureCost(Counting(volumes, j => Reaches[j].Delay.OnItsWayAtEnd(reachFlows[j])));

    /// <summary>
    /// v(t) = v(t−1) + length(t)·(inflow + arrivals − departures) for each reservoir, from the flow on each reach.
    /// </summary>
    public double[][] Volumes(IReadOnlyList<IReadOnlyList<double>> reachFlows)
    {
        var net = Case
            .Reservoirs.Select(r => Enumerable.Range(0, Periods).Select(t => r.Inflow[t]).ToArray())
            .ToArray();
        foreach (var (reach, flow) in Reaches.Zip(reachFlows))
        {
            for (var t = 0; t < Periods; t++)
            {
                net[reach.From][t] -= flow[t];
                if (reach.To is { } to)
                    net[to][t] += reach.Delay.Arrival(t, flow);
            }
        }

        return
        [
            .. Case.Reservoirs.Select(
                (reservoir, r) =>
                {
                    var volume = reservoir.InitialVolume;
                    return net[r].Select((flow, t) => volume += VolumePerFlow(t) * flow).ToArray();
                }
            ),
        ];
    }

    private static double Sum((int Reservoir, double Slope)[] slopes, IReadOnlyList<double> volumes)
    {
        var sum = 0.0;
        foreach (var (r, slope) in slopes)
            sum += slope * volumes[r];
        return sum;
    }

    // The volumes and, if the case counts it, the water on its way to each, which is given by reach as flow × hours.
    private double[] Counting(double[] volumes, Func<int, double> onItsWay)
    {
        if (!Case.CountsWaterOnItsWay)
            return volumes;
        double[] water = [.. volumes];
        for (var j = 0; j < Reaches.Length; j++)
        {
            if (Reaches[j].To is { } to)
                water[to] += VolumePerFlowHour * onItsWay(j);
        }

        return water;
    }

    // A reservoir is met once all below it have been. Its depth is its longest way down.
    private (int[] UpstreamFirst, int[] Mouths) WalkUpTheRivers()
    {
        var ways = Reaches.Where(reach => reach is { Carries: not Carries.Waterway, To: not null }).ToArray();
        var into = ways.ToLookup(way => way.To!.Value, way => way.From);
        var outOf = ways.ToLookup(way => way.From, way => way.To!.Value);
        int[] all = [.. Enumerable.Range(0, reservoirs.Count)];
        var depth = new int[all.Length];
        var mouth = all.ToArray();
        var unmet = Array.ConvertAll(all, r => outOf[r].Count());
        for (Queue<int> ready = new(all.Where(r => unmet[r] == 0)); ready.TryDequeue(out var r); )
        {
            if (outOf.Contains(r))
                (depth[r], mouth[r]) = (1 + outOf[r].Max(below => depth[below]), mouth[outOf[r].First()]);
            foreach (var above in into[r].Where(above => --unmet[above] == 0))
                ready.Enqueue(above);
        }

        return ([.. all.OrderByDescending(r => depth[r])], mouth);
    }

    private (int Reservoir, double Slope)[] Slopes(FutureCostCut cut) =>
        [.. cut.Slopes.Select(slope => (ReservoirAt(slope.Key), slope.Value)).Order()];
}

/// <summary>A path for water from one reservoir to another, or out of the system.</summary>
/// <param name="From">The reservoir that it leaves.</param>
/// <param name="To">The reservoir that it feeds, if any.</param>
/// <param name="Carries">Which flow.</param>
/// <param name="Item">Whose: the position of the reservoir or the waterway.</param>
/// <param name="Delay">When the water arrives.</param>
internal sealed record Reach(int From, int? To, Carries Carries, int Item, RiverDelay Delay);

/// <summary>
/// The flow on a reach. A reservoir's release takes one reach, or two if it has a spillway of its own.
/// </summary>
internal enum Carries
{
    Release,
    Turbined,
    Spill,
    Waterway,
}
