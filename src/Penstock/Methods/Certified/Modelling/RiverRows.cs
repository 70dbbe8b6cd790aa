using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Volumes, spill and waterways, their balance and ramps, the cost of spill, and the future cost.</summary>
internal sealed class RiverRows
{
    // The price on spill, as a share of what the water would earn. Any less would be lost in the solver's tolerance.
    private const double SpillTieBreak = 2e-6;
    private const double LeastShareOfTypicalPrice = 0.01;

    private readonly Problem problem;
    private readonly LinearProgram program;
    private readonly Row[][] balance;
    private readonly List<(Row? Row, (int Reservoir, double Value)[] Slopes)> cutRows = [];
    private bool isSpillDiscouraged;

    public RiverRows(Problem problem, LinearProgram program, WaterRanges ranges)
    {
        (this.problem, this.program) = (problem, program);
        program.Label("water");
        Linear[] Flows(Interval[] ranges, double unit) =>
            Array.ConvertAll(ranges, range => program.Continuous(range, unit));
        Volume =
        [
            .. problem.Case.Reservoirs.Select(
                (reservoir, r) =>
                    ranges
                        .Volume[r]
                        .Select(range => program.Continuous(range, problem.Scaling.Volume(r), reservoir.InitialVolume))
                        .ToArray()
            ),
        ];
        Spill = [.. ranges.Spill.Select((spill, r) => Flows(spill, problem.Scaling.Flow(r)))];
        Waterway =
        [
            .. ranges.Flow.Skip(Volume.Length).Select((flow, w) => Flows(flow, problem.Scaling.WaterwayFlow(w))),
        ];
        balance = [.. Volume.Select(_ => new Row[problem.Periods])];
        Left = [.. Volume.Select(volume => volume[^1])];
    }

    public Linear[][] Volume { get; }

    public Linear[][] Spill { get; }

    public Linear[][] Waterway { get; }

    /// <summary>Once it is closed.</summary>
    public Linear[][] Release { get; private set; } = [];

    /// <summary>By reservoir: the water that the future cost counts.</summary>
    public Linear[] Left { get; }

    /// <summary>The rise of each reservoir's volume in each period, from the flow on each reach.</summary>
    public static Linear[][] Gains(Topology topology, Linear[][] flows)
    {
        var net = topology
            .Case.Reservoirs.Select(_ => Array.ConvertAll(topology.StepsH, _ => new LinearSum()))
            .ToArray();
        foreach (var (reach, flow) in topology.Reaches.Zip(flows))
        {
            for (var t = 0; t < topology.Periods; t++)
            {
                net[reach.From][t].Add(flow[t], -1);
                if (reach.To is not { } to)
                    continue;
                net[to][t].Add(reach.Delay.FromThePast(t));
                foreach (var (source, share) in reach.Delay.Sources(t))
                    net[to][t].Add(flow[source], share);
            }
        }

        return
        [
            .. net.Select(
                (sums, r) =>
                    sums.Select(
                            (sum, t) => topology.VolumePerFlow(t) * (sum.Total + topology.Case.Reservoirs[r].Inflow[t])
                        )
                        .ToArray()
            ),
        ];
    }

    /// <summary>Adds the rows, once each reservoir's turbined flow is known.</summary>
    public void Close(Linear[][] turbined)
    {
        var (topology, reservoirs) = (problem.Topology, problem.Case.Reservoirs);
        var release = Release = [.. turbined.Select((flow, r) => problem.EachPeriod(t => flow[t] + Spill[r][t]))];
        var flows = topology.OnReaches(release, turbined, Spill, Waterway);
        var gains = Gains(topology, flows);
        program.Label("balance");
        foreach (var (r, t) in problem.Sites)
        {
            balance[r][t] = program.Equal(
                Volume[r][t],
                (t == 0 ? reservoirs[r].InitialVolume : Volume[r][t - 1]) + gains[r][t],
                problem.Scaling.Volume(r)
            );
            if (problem.Limits.Flow[r][t] is var limits && limits != Interval.AtLeast(0))
            {
                var row = program.Within(release[r][t], limits, problem.Scaling.Flow(r));
                problem.Marks?.Add(Kinds.MinRelease, Kinds.MaxRelease, r, t, release[r][t], limits, row);
            }

            program.AddCost(Spill[r][t], reservoirs[r].SpillCost[t] * topology.VolumePerFlow(t));
        }

        for (var r = 0; r < release.Length; r++)
            AddRamps(r, release[r]);
        if (problem.Marks is { } marks)
            Mark(marks);
        if (topology.Soft.Length > 0)
            AddPenalties(release);
        var leftRanges = problem.Ranges.Volume.Select(volume => volume[^1]).ToArray();
        if (problem.Case.CountsWaterOnItsWay)
            AddWaterOnItsWay(flows, leftRanges);
        foreach (var (reservoir, water) in reservoirs.Zip(Left))
            program.AddCost(water, -reservoir.FinalWaterValue);
        AddCuts(leftRanges);
    }

    /// <summary>
    /// Where water is free, any spill is as cheap as none. A slight price on it picks the least, and the latest.
    /// </summary>
    /// <returns>What is charged, which is no true cost.</returns>
    public Linear DiscourageSpill()
    {
        var charged = new LinearSum();
        foreach (var (r, t) in problem.Sites)
            charged.Add(
                Spill[r][t],
                SpillPrice(r) * problem.Topology.VolumePerFlow(t) * (2 - (double)t / problem.Periods)
            );
        program.AddCost(charged.Total);
        isSpillDiscouraged = true;
        return charged.Total;
    }

    /// <summary>
    /// What one more unit of volume saves. What is only the price on spill, here and downstream, counts as nothing.
    /// </summary>
    public double WaterValue(int reservoir, int period, double[] duals)
    {
        var value = 0 - balance[reservoir][period].Dual(duals);
        var noise = isSpillDiscouraged ? 2.01 * SpillPrice(reservoir) * Math.Min(Volume.Length, 20) : 0;
        return Math.Abs(value) > noise ? value : 0;
    }

    public Row Balance(int reservoir, int period) => balance[reservoir][period];

    // Per unit of volume: a slight share of what its energy is worth at the case's least price.
    private double SpillPrice(int reservoir)
    {
        var scaling = problem.Scaling;
        var turbines = problem.TurbinesAt[reservoir].Any(turbine => scaling.FlowPerMW(turbine) > 0)
            ? problem.TurbinesAt[reservoir]
            : problem.Turbines;
        var flowPerMW = turbines.Select(scaling.FlowPerMW).DefaultIfEmpty().Max() is > 0 and var most
            ? most
            : scaling.Flow(reservoir) / scaling.SystemMW;
        var price = Math.Max(scaling.LeastPrice, LeastShareOfTypicalPrice * scaling.TypicalPrice);
        return SpillTieBreak * price / (flowPerMW * problem.Topology.VolumePerFlowHour);
    }

    /// <summary>
    /// What a unit of volume is worth here, less what it is worth where and when the turbines deliver it.
    /// </summary>
    public double ValueOfTurbining(int reservoir, int period, double[] duals)
    {
        var (topology, value) = (problem.Topology, WaterValue(reservoir, period, duals));
        if (topology.Reaches[reservoir] is not { To: { } to } reach)
            return value;
        for (var t = period; t < problem.Periods; t++)
        {
            foreach (var (source, share) in reach.Delay.Sources(t))
                value -=
                    source == period
                        ? share * topology.StepsH[t] / topology.StepsH[period] * WaterValue(to, t, duals)
                        : 0;
        }

        return value;
    }

    /// <summary>How the future cost changes with the water left in a reservoir.</summary>
    public double FutureSlope(int reservoir, double[] duals) =>
        -problem.Case.Reservoirs[reservoir].FinalWaterValue
        + cutRows.Sum(cut =>
            (-cut.Row?.Dual(duals) ?? 1)
            * cut.Slopes.Where(slope => slope.Reservoir == reservoir).Sum(slope => slope.Value)
        );

    public double FutureCostAt(double[] columns) =>
        problem.Topology.FutureCost([.. Left.Select(water => water.At(columns))]);

    private void AddRamps(int r, Linear[] release)
    {
        var reservoir = problem.Case.Reservoirs[r];
        if (!reservoir.HasReleaseRamp)
            return;
        for (var t = reservoir.LastRelease is null ? 1 : 0; t < release.Length; t++)
        {
            program.Label("release ramp", r, t);
            var before = t > 0 ? release[t - 1] : reservoir.LastRelease.GetValueOrDefault();
            var (rise, hours) = (release[t] - before, problem.Topology.StepsH[t]);
            var row = program.Within(rise, reservoir.ReleaseChange(t, hours), problem.Scaling.Flow(r));
            problem.Marks?.Add(
                Kinds.ReleaseDown,
                Kinds.ReleaseUp,
                r,
                t,
                rise,
                reservoir.ReleaseChange(t, hours),
                row,
                hours
            );
        }
    }

    // The limits that are bounds of columns.
    private void Mark(Marks marks)
    {
        foreach (var (r, t) in problem.Sites)
        {
            var reservoir = problem.Case.Reservoirs[r];
            var (low, high) = reservoir.IsBudget
                ? (Kinds.BudgetNotExceeded, Kinds.BudgetUsed)
                : (reservoir.FinalVolume is null ? Kinds.MinFinal : Kinds.FinalLow, Kinds.FinalHigh);
            if (t == problem.Periods - 1 && (reservoir.FinalVolume ?? reservoir.MinFinalVolume) is not null)
                marks.Add(low, high, r, t, Volume[r][t], reservoir.FinalVolumeLimits);
            if (reservoir.IsBudget)
                continue;
            marks.Add(
                Kinds.MinVolume,
                Kinds.MaxVolume,
                r,
                t,
                Volume[r][t],
                new(reservoir.MinVolume[t], reservoir.MaxVolume[t])
            );
            marks.Add(null, Kinds.MaxSpill, r, t, Spill[r][t], problem.Limits.Spill[r][t]);
        }

        foreach (var (w, flows) in Waterway.Index())
        {
            for (var t = 0; t < flows.Length; t++)
                marks.Add(Kinds.WayMin, Kinds.WayMax, w, t, flows[t], problem.Limits.Flow[Volume.Length + w][t]);
        }
    }

    private void AddPenalties(Linear[][] release)
    {
        var soft = new SoftRows(problem, program);
        foreach (var (r, t) in problem.Sites)
        {
            var reservoir = problem.Case.Reservoirs[r];
            soft.Charge(Quantity.Volume, reservoir.Name, t, Volume[r][t], problem.Scaling.Volume(r));
            soft.Charge(Quantity.Spill, reservoir.Name, t, Spill[r][t], problem.Scaling.Flow(r));
            soft.Charge(Quantity.Release, reservoir.Name, t, release[r][t], problem.Scaling.Flow(r));
            if (t > 0 || reservoir.LastRelease is not null)
                soft.Charge(
                    Quantity.ReleaseChange,
                    reservoir.Name,
                    t,
                    release[r][t] - (t > 0 ? release[r][t - 1] : reservoir.LastRelease.GetValueOrDefault()),
                    problem.Scaling.Flow(r)
                );
        }

        foreach (var (w, flows) in Waterway.Index())
        {
            for (var t = 0; t < flows.Length; t++)
                soft.Charge(
                    Quantity.WaterwayFlow,
                    problem.Case.Waterways[w].Name,
                    t,
                    flows[t],
                    problem.Scaling.WaterwayFlow(w)
                );
        }
    }

    // A column for each reach keeps the cuts short. Its limits are wider than the rivers can reach, so that they never
    // set a price.
    private void AddWaterOnItsWay(Linear[][] flows, Interval[] leftRanges)
    {
        var (topology, ranges) = (problem.Topology, problem.Ranges.OnReaches(problem.Topology));
        foreach (var (j, reach) in topology.Reaches.Index())
        {
            if (reach is not { To: { } to, Delay.Unarrived.IsEmpty: false })
                continue;
            var (water, past) = (new LinearSum(), topology.VolumePerFlowHour * reach.Delay.UnarrivedFromThePast);
            var range = default(Interval);
            foreach (var (source, hours) in reach.Delay.Unarrived)
            {
                water.Add(flows[j][source], topology.VolumePerFlowHour * hours);
                range += topology.VolumePerFlowHour * hours * ranges[j][source];
            }

            program.Label("on its way", j);
            var unit = problem.Scaling.Volume(reach.From);
            var onItsWay = program.Continuous(range.Widened(range.Width + unit), unit);
            program.Equal(onItsWay, water.Total, unit);
            Left[to] += onItsWay + past;
            leftRanges[to] += range + past;
        }
    }

    private void AddCuts(Interval[] leftRanges)
    {
        var topology = problem.Topology;
        var cuts = problem
            .Case.FutureCostCuts.Select(cut =>
                (
                    Cut: cut,
                    Slopes: cut.Slopes.Select(slope => (Reservoir: topology.ReservoirAt(slope.Key), slope.Value))
                        .Order()
                        .ToArray()
                )
            )
            .Select(cut =>
                (
                    cut.Slopes,
                    Value: Linear.Sum(cut.Slopes.Select(slope => slope.Value * Left[slope.Reservoir]))
                        + cut.Cut.Constant,
                    Range: cut.Slopes.Aggregate(default(Interval), (sum, slope) =>
                        sum + slope.Value * leftRanges[slope.Reservoir]
                    ) + cut.Cut.Constant
                )
            )
            .ToList();
        if (cuts.Count == 0)
            return;

        // A cut that is below another wherever the rivers can go never counts.
        var range = new Interval(cuts.Max(cut => cut.Range.Low), cuts.Max(cut => cut.Range.High));
        cuts.RemoveAll(cut => cut.Range.High < range.Low);
        if (cuts.Count == 1)
        {
            program.AddCost(cuts[0].Value);
            cutRows.Add((null, cuts[0].Slopes));
            return;
        }

        // Measured from its value at the initial volumes, which may be near 1e11.
        var weights = cuts.SelectMany(cut => cut.Value.Terms.ToArray())
            .Select(term => Math.Abs(term.Weight))
            .Where(weight => weight > 0)
            .Order()
            .ToArray();
        var unit = weights.Length > 0 ? weights[weights.Length / 2] : 1;
        program.Label("future");
        var future = program.Continuous(
            range.Widened(range.Width + unit),
            unit,
            range.Clamp(cuts.Max(cut => cut.Value.Constant))
        );
        program.AddCost(future);
        foreach (var cut in cuts)
            cutRows.Add((program.Couple(program.AtMost(cut.Value, future, unit)), cut.Slopes));
    }
}
