using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Reservoirs and waterways: volumes, spill and flows, their limits, and the balance of water.</summary>
internal sealed class RiverRows
{
    // The price on spill, as a share of what the water would earn. Any less would be lost in the solver's tolerance.
    private const double SpillTieBreak = 2e-6;
    private const double LeastShareOfTypicalPrice = 0.01;

    private readonly Formulation model;
    private readonly Problem problem;
    private readonly Row[][] balance;
    private readonly Dictionary<(int Reservoir, int Period), (Row Lower, Row Upper)> releaseLimits = [];
    private readonly Dictionary<(int Reservoir, int Period), (Row Lower, Row Upper)> releaseRamps = [];
    private bool isSpillDiscouraged;

    public RiverRows(Formulation model, WaterRanges ranges)
    {
        this.model = model;
        problem = model.Problem;
        Volume = [.. ranges.Volume.Select(AddVolumes)];
        Spill = [.. ranges.Spill.Select(AddSpills)];
        Waterway = [.. ranges.Flow.Skip(Volume.Length).Select(AddWaterway)];
        balance = [.. Volume.Select(_ => new Row[problem.Periods])];
    }

    public Linear[][] Volume { get; }

    public Linear[][] Spill { get; }

    public Linear[][] Waterway { get; }

    /// <summary>Once it is closed.</summary>
    public Linear[][] Release { get; private set; } = [];

    public FutureCostRows Future
    {
        get => field ?? throw new InvalidOperationException("The rivers are not closed yet.");
        private set;
    }

    private LinearProgram Program => model.Program;

    /// <summary>Adds the rows, once each reservoir's turbined flow is known.</summary>
    public void Close(Linear[][] turbined)
    {
        // release = turbined + spill
        Release = [.. turbined.Select((flow, r) => problem.EachPeriod(t => flow[t] + Spill[r][t]))];
        var flows = problem.IndexedCase.OnReaches(Release, turbined, Spill, Waterway);
        var gains = Gains(flows);
        foreach (var (r, reservoir) in model.Case.Reservoirs.Index())
        {
            AddBalances(r, gains[r]);
            AddReleaseLimits(r);
            AddReleaseRamps(r);
            var unit = problem.Scaling.Flow(r);
            model.Publish(new(Components.Reservoirs, r, Column.Turbined), turbined[r], unit);
            model.Publish(new(Components.Reservoirs, r, Column.Release), Release[r], unit);
            model.Publish(new(Components.Reservoirs, r, Column.Inflow), t => reservoir.Inflow[t], unit);
        }

        Future = new(model, [.. Volume.Select(volume => volume[^1])], flows);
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
                SpillPrice(r) * problem.IndexedCase.VolumePerFlow(t) * (2 - (double)t / problem.Periods)
            );
        Program.AddCost(charged.Total);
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

    /// <summary>The duals of the limits on a release, and of those on its change from the period before.</summary>
    public (double Limits, double Ramps) ReleaseDuals(int reservoir, int period, double[] duals)
    {
        double Of(Dictionary<(int, int), (Row Lower, Row Upper)> rows) =>
            rows.TryGetValue((reservoir, period), out var both)
                ? both.Lower.Dual(duals) + (both.Upper == both.Lower ? 0 : both.Upper.Dual(duals))
                : 0;
        return (Of(releaseLimits), Of(releaseRamps));
    }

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
        return SpillTieBreak * price / (flowPerMW * problem.IndexedCase.VolumePerFlowHour);
    }

    /// <summary>
    /// What a unit of volume is worth here, less what it is worth where and when the turbines deliver it.
    /// </summary>
    public double ValueOfTurbining(int reservoir, int period, double[] duals)
    {
        var indexedCase = problem.IndexedCase;
        var value = WaterValue(reservoir, period, duals);
        if (indexedCase.Reaches[reservoir] is not { To: { } to } reach)
            return value;
        for (var t = period; t < problem.Periods; t++)
        {
            foreach (var (source, share) in reach.Delay.Sources(t))
                value -=
                    source == period
                        ? share * indexedCase.StepsH[t] / indexedCase.StepsH[period] * WaterValue(to, t, duals)
                        : 0;
        }

        return value;
    }

    // Each is a column of its own, whatever its range, so that it has a reduced cost.
    private Linear[] Columns(ItemResult output, Interval domain, Interval[] implied, double unit, double origin = 0)
    {
        var columns = problem.EachPeriod(t =>
        {
            model.Label(output, t);
            return Program.Continuous(model.IsElastic ? domain : implied[t], unit, origin);
        });
        model.Publish(output, columns, unit);
        return columns;
    }

    // min_volume(t) ≤ v(t) ≤ max_volume(t), and the final volume
    private Linear[] AddVolumes(Interval[] ranges, int r)
    {
        var reservoir = model.Case.Reservoirs[r];
        var form = new RowForm { Unit = problem.Scaling.Volume(r) };
        var volume = Columns(
            new(Components.Reservoirs, r, Column.Volume),
            Interval.All,
            ranges,
            problem.Scaling.Volume(r),
            reservoir.InitialVolume
        );
        var last = problem.Periods - 1;
        var (lower, upper) = reservoir.IsBudget
            ? (Kinds.BudgetNotExceeded, Kinds.BudgetUsed)
            : (Kinds.FinalLow, Kinds.FinalHigh);
        if (reservoir.FinalVolume is not null)
            model.Between(lower, upper, r, last, volume[last], reservoir.FinalVolumeLimits, form);
        if (reservoir.MinFinalVolume is { } floor)
            model.AtMost(new(Kinds.MinFinal, r, last), floor, volume[last], form);
        foreach (var t in reservoir.IsBudget ? [] : model.Periods)
            model.Limit(Kinds.MinVolume, Kinds.MaxVolume, r, t, volume[t], form);
        return volume;
    }

    // 0 ≤ spill(t) ≤ max_spill(t), at spill_cost(t) for each unit of volume
    private Linear[] AddSpills(Interval[] ranges, int r)
    {
        var reservoir = model.Case.Reservoirs[r];
        var unit = problem.Scaling.Flow(r);
        var spill = Columns(
            new(Components.Reservoirs, r, Column.Spill),
            reservoir.IsBudget ? default : Interval.AtLeast(0),
            ranges,
            unit
        );
        foreach (var t in reservoir.IsBudget ? [] : model.Periods)
        {
            model.Limit(Kinds.MaxSpill, r, t, spill[t], new() { Unit = unit });
            model.AddCost(spill[t], reservoir.SpillCost[t] * problem.IndexedCase.VolumePerFlow(t));
        }

        return spill;
    }

    // min_flow(t) ≤ flow(t) ≤ max_flow(t). A pump draws mw_per_flow·flow from its bus, which the grid takes into
    // account.
    private Linear[] AddWaterway(Interval[] ranges, int w)
    {
        var way = model.Case.Waterways[w];
        var unit = problem.Scaling.WaterwayFlow(w);
        var flow = Columns(new(Components.Waterways, w, Column.Flow), Interval.AtLeast(0), ranges, unit);
        foreach (var t in model.Periods)
            model.Limit(Kinds.WayMin, Kinds.WayMax, w, t, flow[t], new() { Unit = unit });
        if (way.MWPerFlow != 0)
            model.Inject(way.Bus, t => -way.MWPerFlow * flow[t]);
        return flow;
    }

    // gain(t) = k·Δ(t)·(inflow + arrivals − departures), with k the volume that a unit of flow moves in an hour
    private Linear[][] Gains(Linear[][] flows)
    {
        var indexedCase = problem.IndexedCase;
        var net = indexedCase.Case.Reservoirs.Select(_ => problem.EachPeriod(_ => new LinearSum())).ToArray();
        foreach (var (reach, flow) in indexedCase.Reaches.Zip(flows))
        {
            foreach (var t in model.Periods)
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
            .. indexedCase.Case.Reservoirs.Select(
                (reservoir, r) =>
                    problem.EachPeriod(t => indexedCase.VolumePerFlow(t) * (net[r][t].Total + reservoir.Inflow[t]))
            ),
        ];
    }

    // v(t) = v(t−1) + gain(t)
    private void AddBalances(int r, Linear[] gains)
    {
        if (model.IsElastic && !HasVolumeLimits(r))
            return;
        var reservoir = model.Case.Reservoirs[r];
        foreach (var t in model.Periods)
        {
            Program.Label("water_balance", reservoir.Name, t);
            var before = t > 0 ? Volume[r][t - 1] : reservoir.InitialVolume;
            balance[r][t] = Program.Equal(Volume[r][t], before + gains[t], problem.Scaling.Volume(r));
        }
    }

    // Without any, a reservoir's balance holds nothing back.
    private bool HasVolumeLimits(int r)
    {
        LimitKind[] kinds =
        [
            Kinds.MinVolume,
            Kinds.MaxVolume,
            Kinds.MinFinal,
            Kinds.FinalLow,
            Kinds.FinalHigh,
            Kinds.BudgetUsed,
            Kinds.BudgetNotExceeded,
        ];
        return problem.Survey.IsNamed(Components.Reservoirs, r)
            || kinds.Any(kind => model.Periods.Any(t => model.Limits.Includes(new(kind, r, t))));
    }

    // min_release(t) ≤ release(t) ≤ max_release(t)
    private void AddReleaseLimits(int r)
    {
        foreach (var t in model.Periods)
            releaseLimits[(r, t)] = model.Limit(
                Kinds.MinRelease,
                Kinds.MaxRelease,
                r,
                t,
                Release[r][t],
                new() { Unit = problem.Scaling.Flow(r) }
            );
    }

    // −ramp_down(t)·Δ(t) ≤ release(t) − release(t−1) ≤ ramp_up(t)·Δ(t)
    private void AddReleaseRamps(int r)
    {
        var reservoir = model.Case.Reservoirs[r];
        if (!reservoir.HasReleaseRamp)
            return;
        foreach (var t in model.Periods.Skip(reservoir.LastRelease is null ? 1 : 0))
        {
            var before = t > 0 ? Release[r][t - 1] : reservoir.LastRelease.GetValueOrDefault();
            var form = new RowForm { Unit = problem.Scaling.Flow(r), Effect = model.Hours(t) };
            releaseRamps[(r, t)] = model.Between(
                Kinds.ReleaseDown,
                Kinds.ReleaseUp,
                r,
                t,
                Release[r][t] - before,
                reservoir.ReleaseChange(t, model.Hours(t)),
                form
            );
        }
    }
}
