using System.Runtime.CompilerServices;
using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// Makes every hydro count of a linear optimum whole at once. It walks down each river and, for each reservoir, finds
/// by dynamic programming over its volume the sequence of running units that gives up least at the optimum's prices,
/// stays within the limits and strays little.
/// A plant whose inflow is below one unit's least flow thus learns to fill and empty, which rounding one count at a
/// time does not find.
/// </summary>
internal sealed class RiverRounding
{
    // Straying from the optimum by one unit's flow for one period costs this share of that water's worth, and grows as
    // the square.
    private const double DeviationWeight = 0.02;

    // Being off the optimum's volume by as much water, or by an hour's if that is more, counts this much less.
    private const double DriftWeight = 0.1;

    // Passing a limit costs this many times a unit's worth, and as much again for each unit's flow.
    private const double BreachWeight = 1e3;

    // The system's price is taken to double when hydro power falls short of the optimum's by this share of the load.
    private const double Elasticity = 0.03;

    // Choices of units beyond this many share their states with others.
    private const int MaxLayers = 4;

    private readonly Problem problem;
    private readonly CommitmentModel model;
    private readonly double[] columns;
    private readonly double[] duals;
    private readonly double[] reducedCost;
    private readonly double[] rounded;

    // The volumes that the dynamic program tells apart.
    private readonly int buckets;

    // Of one MW, in a typical period.
    private readonly double pricePerPeriod;

    // By period: a change of x MW in all hydro power costs this times x².
    private readonly double[] imbalancePrice;

    // By reservoir and period: the volume by which arrivals differ from the optimum's.
    private readonly double[][] extraInflow;

    // By period: by how much the power of the reservoirs rounded so far differs from the optimum's. Later ones make up
    // for it.
    private readonly double[] extraMW;

    private RiverRounding(Problem problem, CommitmentModel model, LpOptimum optimum)
    {
        this.problem = problem;
        this.model = model;
        columns = optimum.Columns;
        rounded = [.. columns];
        buckets = problem.IsLarge ? 32 : 64;

        // A rounding that was tried and undone may have added rows since this optimum.
        duals = [.. optimum.Duals, .. new double[model.Program.Rows - optimum.Duals.Length]];
        foreach (var site in model.Sites.SelectMany(sites => sites).Where(site => site.Mix.Index >= 0))
            duals[site.Mix.Index] = 0;

        reducedCost = model.Program.BoundFrom(duals).ReducedCost;
        pricePerPeriod = model.TypicalPrice(duals) * problem.IndexedCase.StepsH.Average();
        imbalancePrice = problem.EachPeriod(t =>
        {
            // A market takes up any change within its limits at one price.
            var loadMW =
                problem.Case.Buses.Sum(bus => Math.Abs(bus.DemandMW[t]))
                + problem.TradesMW.Sum(market => market[t].Width) / Elasticity;
            return pricePerPeriod / (2 * Elasticity * Math.Max(problem.Scaling.SystemMW, loadMW));
        });
        extraMW = new double[problem.Periods];
        extraInflow = [.. problem.HeadFunctions.Select(_ => new double[problem.Periods])];
    }

    /// <returns>The optimum's columns with whole counts and pump modes, and the loadings and water that go with
    /// them.</returns>
    /// <remarks>The reservoirs whose counts are fixed already stay as they are.</remarks>
    public static double[] Round(
        Problem problem,
        CommitmentModel model,
        LpOptimum optimum,
        IEnumerable<int>? fixedAlready = null
    )
    {
        var rounding = new RiverRounding(problem, model, optimum);
        foreach (var r in problem.IndexedCase.UpstreamFirst.Except(fixedAlready ?? []))
            rounding.Round(r);
        return rounding.rounded;
    }

    private double Price(Linear quantity) =>
        quantity.Terms is [var (column, weight)] ? reducedCost[column] / weight : 0;

    private void Set(Linear quantity, double value)
    {
        if (quantity.Terms is [var (column, weight)])
            rounded[column] = (value - quantity.Constant) / weight;
    }

    private void Round(int r)
    {
        var unitFlow = problem
            .BandsAt[r]
            .Select(band => band.Flows.High)
            .DefaultIfEmpty(Scaling.FullSize * problem.Scaling.Flow(r))
            .Max();
        var unitVolume = unitFlow * problem.EachPeriod(problem.IndexedCase.VolumePerFlow).Average();
        var worth =
            pricePerPeriod * problem.BandsAt[r].Select(band => band.Powers.High).Append(problem.Scaling.SystemMW).Max();
        var stages = problem.Workers.Map(problem.Periods, t => StageAt(r, t, unitVolume));

        var states = new State[problem.Periods][];
        for (var t = 0; t < problem.Periods; t++)
            states[t] = Advance(t > 0 ? states[t - 1] : [new() { Choice = -1 }], stages, r, t, unitVolume, worth);

        var path = new State[problem.Periods];
        path[^1] = states[^1].MinBy(end => end.Cost);
        for (var t = problem.Periods - 2; t >= 0; t--)
            path[t] = states[t][path[t + 1].Before];

        var reach = problem.IndexedCase.Reaches[r];
        for (var t = 0; t < problem.Periods; t++)
        {
            Keep(r, t, path[t], stages[t].Choices[path[t].Choice]);
            if (reach.To is not { } to)
                continue;
            foreach (var (source, share) in reach.Delay.Sources(t))
                extraInflow[to][t] +=
                    problem.IndexedCase.VolumePerFlow(t) * share * (path[source].Release - stages[source].Release);
        }
    }

    private void Keep(int r, int t, State state, UnitChoice choice)
    {
        var site = model.Sites[r][t];
        foreach (var point in site.Points)
            rounded[point.Column] = 0;
        choice.Mix(state.Flow, rounded);
        foreach (var (b, count) in site.Counts.Index())
            Set(count, choice.Counts[b]);

        var volume = model.System.Rivers.Volume[r][t];
        Set(volume, volume.At(columns) + state.Offset);
        Set(model.System.Rivers.Spill[r][t], state.Release - state.Flow);
        extraMW[t] = state.ExtraMW;

        // A reversible pump keeps the optimum's flow where its plant stands still.
        foreach (var (pump, modes) in problem.Pumps.Zip(model.Pumping).Where(pump => pump.First.Reservoir == r))
        {
            var isGenerating = problem
                .BandsAt[r]
                .Where((_, b) => choice.Counts[b] > 0)
                .Any(band => band.Turbine.Plant == pump.Plant);
            var flow = model.System.Rivers.Waterway[pump.Waterway][t].At(columns);
            Set(modes[t], pump.IsOn(problem, t, isGenerating, flow) ? 1 : 0);
        }
    }

    private Stage StageAt(int r, int t, double unitVolume)
    {
        var site = model.Sites[r][t];
        var volume = model.System.Rivers.Volume[r][t];
        var spill = model.System.Rivers.Spill[r][t];
        var turbined = site.Points.Sum(point => columns[point.Column] * point.Flow);
        var release = turbined + spill.At(columns);
        return new(
            UnitChoice.Near(
                model.Program,
                site,
                reducedCost,
                turbined,
                unitVolume / problem.IndexedCase.VolumePerFlow(t)
            ),
            release,
            spill.At(columns),
            site.Points.Sum(point => columns[point.Column] * point.PowerMW),
            Kept(Quantity.Volume, r, t, model.Program.RangeOf(volume), volume.At(columns)) + -volume.At(columns),
            Kept(Quantity.Spill, r, t, model.Program.RangeOf(spill), spill.At(columns)),
            Kept(Quantity.Release, r, t, problem.Limits.Flow[r][t], release)
        );
    }

    // Each state has its exact volume; of those close together only the cheapest goes on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private State[] Advance(State[] states, Stage[] stages, int r, int t, double unitVolume, double worth)
    {
        var (choices, release, spilled, powerMW, room, spills, ownLimits) = stages[t];
        var k = problem.IndexedCase.VolumePerFlow(t);
        var volumePrice = Price(model.System.Rivers.Volume[r][t]);
        var spillPrice = Price(model.System.Rivers.Spill[r][t]);
        var othersMW = extraMW[t] - powerMW;
        var reservoir = problem.IndexedCase.Stated.Reservoirs[r];
        var change = reservoir.ReleaseChange(t, problem.IndexedCase.StepsH[t]);
        var driftWeight = DriftWeight * Math.Pow(Math.Min(1, problem.IndexedCase.StepsH[t]), 2);
        var hasStartCost = problem.BandsAt[r].Any(band => band.Turbine.Group.StartupCost > 0);

        // The dynamic program keeps these limits itself, so their duals are taken out of the reduced costs again.
        var (limitDual, rampDual) = model.System.Rivers.ReleaseDuals(r, t, duals);
        var switching = hasStartCost ? SwitchingCosts(stages, r, t) : null;

        // Where a start costs money, the units that run are part of the state.
        var layers = hasStartCost && !problem.IsLarge ? Math.Min(choices.Length, MaxLayers) : 1;
        var next = new State[(buckets + 1) * layers];
        Array.Fill(next, new() { Cost = double.PositiveInfinity, Choice = -1 });
        for (var from = 0; from < states.Length; from++)
        {
            var state = states[from];
            var ramp = (t > 0 ? state.Release : reservoir.LastRelease) is { } before ? change + before : ownLimits;
            var limits = new Interval(ownLimits.Clamp(ramp.Low), ownLimits.Clamp(ramp.High));

            // The release that would bring the volume back to the optimum's, and those that keep it within its limits.
            var returning = release + (state.Offset + extraInflow[r][t]) / k;
            var least = Math.Max(returning - room.High / k, limits.Low);
            var most = Math.Min(returning - room.Low / k, limits.High);
            for (var c = 0; c < choices.Length; c++)
            {
                var choice = choices[c];
                var reached =
                    state.Cost
                    + (switching?[Math.Max(0, state.Choice)][c] ?? 0)
                    - (t > 0 ? rampDual * state.Release : 0);
                var layer = c % layers * (buckets + 1);

                // Beyond these flows a limit or a ramp would force a spill, or be broken.
                var allowed = new Interval(Math.Min(least - spilled, most - spills.Low), most - spills.Low);

                foreach (var corner in choice.Corners)
                {
                    if (corner.Flow >= allowed.Low && corner.Flow <= allowed.High)
                        Try(corner, spilled);
                }

                if (allowed.Low > choice.Corners[0].Flow)
                    Try(choice.At(allowed.Low), spilled);
                if (allowed.High < choice.Corners[^1].Flow)
                    Try(choice.At(allowed.High), spilled);
                Try(choice.At(Within(allowed, release - spilled)), spilled);
                Try(choice.At(Within(allowed, returning - spilled)), spilled);
                if (k * spilled > 1e-3 * unitVolume)
                    Try(choice.Corners[^1], returning - choice.Corners[^1].Flow);

                [MethodImpl(MethodImplOptions.AggressiveInlining)]
                void Try(in UnitChoice.Corner at, double wanted)
                {
                    var over = Within(
                        spills,
                        double.MaxNative(least - at.Flow, double.MinNative(most - at.Flow, wanted))
                    );
                    var released = at.Flow + over;
                    var offset = k * (returning - released);
                    var breach =
                        Math.Abs(offset - Within(room, offset)) + k * Math.Abs(released - Within(limits, released));
                    var stray = k * (released - release) / unitVolume;
                    var drift = offset / unitVolume;
                    var extra = othersMW + at.PowerMW;
                    var cost =
                        reached
                        + at.Regret
                        + (limitDual + rampDual) * released
                        + spillPrice * over
                        + volumePrice * offset
                        + imbalancePrice[t] * extra * extra
                        + worth * DeviationWeight * (stray * stray + driftWeight * drift * drift)
                        + (breach > 1e-6 * unitVolume ? worth * BreachWeight * (1 + breach / unitVolume) : 0);

                    ref var best = ref next[layer + Bucket(drift)];
                    if (cost < best.Cost || best.Choice < 0)
                        best = new(offset, cost, released, at.Flow, extra, c, from);
                }
            }
        }

        return Array.FindAll(next, state => state.Choice >= 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Within(Interval range, double x) =>
        double.MaxNative(range.Low, double.MinNative(range.High, x));

    // About asinh(8·drift), so that the buckets are finest near the optimum's volume. A double's bits grow as its
    // logarithm does.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bucket(double drift)
    {
        const double PerOctave = 1L << 52;
        const double Octaves = 7;
        var octaves =
            (BitConverter.DoubleToInt64Bits(1 + 8 * Math.Abs(drift)) - BitConverter.DoubleToInt64Bits(1)) / PerOctave;
        var away = (int)(double.MinNative(1, octaves / Octaves) * (buckets / 2) + 0.5);
        return buckets / 2 + (drift < 0 ? -away : away);
    }

    // A soft limit is breached no further than in the optimum.
    private Interval Kept(Quantity quantity, int r, int t, Interval range, double optimal) =>
        problem
            .IndexedCase.SoftOn(quantity, problem.Case.Reservoirs[r].Name)
            .Aggregate(range, (kept, soft) => kept.Intersect(soft.Kept[t].Including(range.Clamp(optimal))));

    // By the choice of the period before, and then of this one.
    private double[][] SwitchingCosts(Stage[] stages, int r, int t)
    {
        double[] From(int[]? before) =>
            Array.ConvertAll(stages[t].Choices, choice => StartCost(r, t, before, choice.Counts));
        return t > 0 ? Array.ConvertAll(stages[t - 1].Choices, choice => From(choice.Counts)) : [From(null)];
    }

    private double StartCost(int r, int t, int[]? before, int[] after)
    {
        var bands = problem.BandsAt[r];
        var cost = 0.0;
        var rise = 0;
        for (var b = 0; b < bands.Length; b++)
        {
            rise += after[b] - (before?[b] ?? 0);
            if (b + 1 < bands.Length && bands[b + 1].Turbine == bands[b].Turbine)
                continue;

            // The units that run before the horizon need no start.
            var group = bands[b].Turbine.Group;
            cost += Math.Max(0, rise - (before is null ? group.InitiallyOn ?? rise : 0)) * group.StartupCost;
            cost += rise * model.System.Plants.StartDual(bands[b].Turbine, t, duals);
            rise = 0;
        }

        return cost;
    }

    /// <summary>One reservoir in one period.</summary>
    /// <param name="Choices">Of running units.</param>
    /// <param name="Release">In the optimum.</param>
    /// <param name="Spill">The same.</param>
    /// <param name="PowerMW">The same.</param>
    /// <param name="Room">How far the volume may leave the optimum's.</param>
    /// <param name="Spills">What may be spilled.</param>
    /// <param name="Releases">What may be released.</param>
    private sealed record Stage(
        UnitChoice[] Choices,
        double Release,
        double Spill,
        double PowerMW,
        Interval Room,
        Interval Spills,
        Interval Releases
    );

    /// <param name="Offset">The volume less the optimum's.</param>
    /// <param name="Cost">Of the way here.</param>
    /// <param name="Release">In the period just ended.</param>
    /// <param name="Flow">The part of it that was turbined.</param>
    /// <param name="ExtraMW">In that period, with this reservoir.</param>
    /// <param name="Choice">The place among that period's choices of the units that ran.</param>
    /// <param name="Before">The place of the state a period earlier.</param>
    private readonly record struct State(
        double Offset,
        double Cost,
        double Release,
        double Flow,
        double ExtraMW,
        int Choice,
        int Before
    );
}
