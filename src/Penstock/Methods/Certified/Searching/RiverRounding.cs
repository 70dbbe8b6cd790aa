using MathNet.Numerics.Statistics;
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
    private const int Buckets = 96;

    // Straying from the optimum by one unit's flow for one period costs this share of that water's worth, and grows as
    // the square.
    private const double DeviationWeight = 0.02;

    // The system's price is taken to double when hydro power falls short of the optimum's by this share of the load.
    private const double Elasticity = 0.03;

    private readonly Problem problem;
    private readonly CommitmentModel model;
    private readonly double[] columns;
    private readonly double[] reducedCost;

    // Of one MW, in a typical period.
    private readonly double pricePerPeriod;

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

        // A rounding that was tried and undone may have added rows since this optimum.
        double[] duals = [.. optimum.Duals, .. new double[model.Program.Rows - optimum.Duals.Length]];
        foreach (var site in model.Sites.SelectMany(sites => sites).Where(site => site.Mix.Index >= 0))
            duals[site.Mix.Index] = 0;
        reducedCost = model.Program.BoundFrom(duals).ReducedCost;
        pricePerPeriod =
            1e-8 * problem.Scaling.TypicalPrice
            + model.System.Grid.Prices(duals).SelectMany(bus => bus).Select(Math.Abs).Median()
                * problem.IndexedCase.StepsH.Average();
        extraMW = new double[problem.Periods];
        extraInflow = [.. problem.HeadFunctions.Select(_ => new double[problem.Periods])];
    }

    /// <returns>A value for each hydro decision.</returns>
    public static List<(int Column, int Count)> Round(Problem problem, CommitmentModel model, LpOptimum optimum)
    {
        var rounding = new RiverRounding(problem, model, optimum);
        return [.. problem.IndexedCase.UpstreamFirst.SelectMany(rounding.Round)];
    }

    private double Price(Linear quantity) =>
        quantity.Terms is [var (column, weight)] ? reducedCost[column] / weight : 0;

    private List<(int, int)> Round(int r)
    {
        var sites = model.Sites[r];
        var unitFlow = problem
            .BandsAt[r]
            .Select(band => band.Flows.High)
            .DefaultIfEmpty(Scaling.FullSize * problem.Scaling.Flow(r))
            .Max();
        var unitVolume = unitFlow * problem.EachPeriod(problem.IndexedCase.VolumePerFlow).Average();
        var worth =
            pricePerPeriod * problem.BandsAt[r].Select(band => band.Powers.High).Append(problem.Scaling.SystemMW).Max();
        var releases = problem.EachPeriod(t =>
            sites[t].Points.Sum(point => columns[point.Column] * point.Flow)
            + model.System.Rivers.Spill[r][t].At(columns)
        );

        List<State> states = [new(0, 0, 0, 0, null, null)];
        for (var t = 0; t < problem.Periods; t++)
            states = Advance(states, r, t, releases[t], unitVolume, worth);

        var path = new State[problem.Periods];
        var counts = new List<(int, int)>();
        for (
            var (t, state) = (problem.Periods - 1, states.MinBy(end => end.Cost));
            t >= 0 && state is not null;
            t--, state = state.Before
        )
            path[t] = state;
        var reach = problem.IndexedCase.Reaches[r];
        for (var t = 0; t < problem.Periods; t++)
        {
            counts.AddRange(
                sites[t]
                    .Counts.Index()
                    .Where(count => !count.Item.IsConstant)
                    .Select(count => (count.Item.Terms[0].Column, path[t].Counts?[count.Index] ?? 0))
            );
            counts.AddRange(PumpModes(r, t, path[t].Counts));
            extraMW[t] = path[t].ExtraMW;
            if (reach.To is not { } to)
                continue;
            foreach (var (source, share) in reach.Delay.Sources(t))
                extraInflow[to][t] +=
                    problem.IndexedCase.VolumePerFlow(t) * share * (path[source].Release - releases[source]);
        }

        return counts;
    }

    // A reversible pump keeps the optimum's flow where its plant stands still.
    private IEnumerable<(int, int)> PumpModes(int r, int t, int[]? counts) =>
        from entry in problem.Pumps.Zip(model.Pumping, (pump, modes) => (Pump: pump, On: modes[t]))
        where entry.Pump.Reservoir == r && !entry.On.IsConstant
        let isGenerating = problem
            .BandsAt[r]
            .Where((_, b) => counts?[b] > 0)
            .Any(band => band.Turbine.Plant == entry.Pump.Plant)
        select (
            entry.On.Terms[0].Column,
            entry.Pump.IsOn(problem, t, isGenerating, model.System.Rivers.Waterway[entry.Pump.Waterway][t].At(columns))
                ? 1
                : 0
        );

    // Each state has its exact volume; of those close together only the cheapest goes on.
    private List<State> Advance(List<State> states, int r, int t, double release, double unitVolume, double worth)
    {
        var volume = model.System.Rivers.Volume[r][t];
        var spill = model.System.Rivers.Spill[r][t];
        var k = problem.IndexedCase.VolumePerFlow(t);
        var room = Kept(Quantity.Volume, r, t, model.Program.RangeOf(volume), volume.At(columns)) + -volume.At(columns);
        var spills = Kept(Quantity.Spill, r, t, model.Program.RangeOf(spill), spill.At(columns));
        var ownLimits = Kept(Quantity.Release, r, t, problem.Limits.Flow[r][t], release);
        var volumePrice = Price(volume);
        var spillPrice = Price(spill);
        var spilled = spill.At(columns);
        var choices = Choices(r, t, release - spilled, unitVolume / k);
        var next = new State?[Buckets + 1];
        var othersMW = extraMW[t] - model.Sites[r][t].Points.Sum(point => columns[point.Column] * point.PowerMW);

        // A market takes up any change within its limits at one price.
        var loadMW =
            problem.Case.Buses.Sum(bus => Math.Abs(bus.DemandMW[t]))
            + problem.TradesMW.Sum(market => market[t].Width) / Elasticity;
        var penaltyParameter = pricePerPeriod / (2 * Elasticity * Math.Max(problem.Scaling.SystemMW, loadMW));
        foreach (var state in states)
        {
            var reservoir = problem.IndexedCase.Stated.Reservoirs[r];
            var ramp = (t > 0 ? state.Release : reservoir.LastRelease) is { } before
                ? reservoir.ReleaseChange(t, problem.IndexedCase.StepsH[t]) + before
                : ownLimits;
            var limits = new Interval(ownLimits.Clamp(ramp.Low), ownLimits.Clamp(ramp.High));

            // The release that would bring the volume back to the optimum's.
            var returningRelease = release + (state.Offset + extraInflow[r][t]) / k;
            foreach (var (counts, regrets, powers) in choices)
            {
                var switching = StartCost(r, state.Counts, counts);
                foreach (var (flow, _) in regrets.Corners)
                    Try(flow, spilled);
                Try(regrets.Domain.Clamp(returningRelease - spilled), spilled);
                if (spilled > 0)
                    Try(regrets.Domain.High, returningRelease - regrets.Domain.High);

                void Try(double flow, double wanted)
                {
                    var forced = new Interval(
                        Math.Max(returningRelease - room.High / k, limits.Low) - flow,
                        Math.Min(returningRelease - room.Low / k, limits.High) - flow
                    );
                    var over = spills.Clamp(Math.Max(forced.Low, Math.Min(forced.High, wanted)));
                    var offset = k * (returningRelease - flow - over);
                    var breach =
                        Math.Abs(offset - room.Clamp(offset)) + k * Math.Abs(flow + over - limits.Clamp(flow + over));
                    var stray = k * (flow + over - release) / unitVolume;
                    var drift = offset / unitVolume;
                    var extra = othersMW + powers.At(flow);
                    var cost =
                        state.Cost
                        + switching
                        - regrets.At(flow)
                        + spillPrice * over
                        + volumePrice * offset
                        + penaltyParameter * extra * extra
                        + worth
                            * (
                                DeviationWeight * (stray * stray + 0.1 * drift * drift)
                                + (breach > 1e-6 * unitVolume ? 1e3 * (1 + breach / unitVolume) : 0)
                            );
                    ref var best = ref next[
                        Math.Clamp((int)Math.Round(Buckets / 2 + Math.Asinh(8 * drift) * Buckets / 10), 0, Buckets)
                    ];
                    if (!(best?.Cost <= cost))
                        best = new(offset, cost, flow + over, extra, counts, state);
                }
            }
        }

        return [.. next.OfType<State>()];
    }

    // A soft limit is breached no further than in the optimum.
    private Interval Kept(Quantity quantity, int r, int t, Interval range, double optimal) =>
        problem
            .IndexedCase.SoftOn(quantity, problem.Case.Reservoirs[r].Name)
            .Aggregate(range, (kept, soft) => kept.Intersect(soft.Kept[t].Including(range.Clamp(optimal))));

    // For each choice of units near the optimum's flow: minus its cost at the optimum's prices, and its power, over the
    // flow.
    private List<(int[]? Counts, ConcaveChain Regrets, ConcaveChain PowerMW)> Choices(
        int r,
        int t,
        double turbined,
        double unitFlow
    )
    {
        var site = model.Sites[r][t];
        bool IsAllowed(int[]? counts) =>
            site
                .Counts.Select((count, b) => model.Program.RangeOf(count).Contains(counts?[b] ?? 0))
                .All(allowed => allowed);
        var choices = site
            .Points.GroupBy(
                point => string.Join(',', point.Counts),
                (_, same) =>
                    (
                        Counts: (int[]?)same.First().Counts,
                        Regrets: new ConcaveChain(
                            same.Select(point =>
                                (
                                    point.Flow,
                                    -reducedCost[point.Column]
                                        - site.Counts.Zip(point.Counts, (count, n) => Price(count) * n).Sum()
                                )
                            )
                        ),
                        PowerMW: new ConcaveChain(same.Select(point => (point.Flow, point.PowerMW)))
                    )
            )
            .ToList();
        if (!site.MustRun || choices.Count == 0)
            choices.Add((null, new([(0, 0)]), new([(0, 0)])));
        double Distance(ConcaveChain regrets) => Math.Abs(regrets.Domain.Clamp(turbined) - turbined);
        var nearest = choices.Min(choice => Distance(choice.Regrets));
        return choices.FindAll(choice =>
            Distance(choice.Regrets) <= nearest + 2.5 * unitFlow && (IsAllowed(choice.Counts) || choices.Count == 1)
        );
    }

    private double StartCost(int r, int[]? before, int[]? after)
    {
        var bands = problem.BandsAt[r];
        var cost = 0.0;
        var rise = 0;
        for (var b = 0; b < bands.Length; b++)
        {
            rise += (after?[b] ?? 0) - (before?[b] ?? 0);
            if (b + 1 == bands.Length || bands[b + 1].Turbine != bands[b].Turbine)
                (cost, rise) = (cost + Math.Max(0, rise) * bands[b].Turbine.Group.StartupCost, 0);
        }

        return cost;
    }

    /// <param name="Offset">The volume less the optimum's.</param>
    /// <param name="Cost">Of the way here.</param>
    /// <param name="Release">In the period just ended.</param>
    /// <param name="ExtraMW">In that period, with this reservoir.</param>
    /// <param name="Counts">The units that ran in it, by band; null for none.</param>
    /// <param name="Before">The state a period earlier.</param>
    private sealed record State(
        double Offset,
        double Cost,
        double Release,
        double ExtraMW,
        int[]? Counts,
        State? Before
    );
}
