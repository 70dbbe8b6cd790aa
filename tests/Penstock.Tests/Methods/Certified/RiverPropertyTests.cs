using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Certified;

public class RiverPropertyTests
{
    private const double Tick = 0.25;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(12, 12)];

    [Fact]
    public void Volumes_and_water_on_its_way_are_those_of_following_each_quarter_hour_of_water()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var (@case, turbined, spill, waterways) = Draw(seed);
            var indexedCase = new IndexedCase(@case);
            var flows = indexedCase.OnReaches(Sum(turbined, spill), turbined, spill, waterways);
            var volumes = indexedCase.Volumes(flows);

            var (expected, worthAtStart, worthAtEnd) = FollowParcels(@case, turbined, spill, waterways);

            Assert.Empty(CaseValidator.Find(@case, null).Errors);
            Assert.Equal(expected.SelectMany(row => row), volumes.SelectMany(row => row), (a, b) =>
                Math.Abs(a - b) < 1e-8
            );
            Assert.Equal(-worthAtStart, indexedCase.FutureCostAtStart, 1e-7);
            Assert.Equal(-worthAtEnd, indexedCase.FutureCost([.. volumes.Select(volume => volume[^1])], flows), 1e-7);
        }
    }

    // Ramps and limits are drawn to touch the flows, so an inference that is too strong by a hair cuts them off.
    [Fact]
    public void Tightened_ranges_hold_flows_that_lie_on_their_limits()
    {
        var pinned = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var (@case, turbined, spill, waterways) = Draw(seed);
            var (make, release, volumes) = (
                new RandomRivers(-seed),
                Sum(turbined, spill),
                FollowParcels(@case, turbined, spill, waterways).Volumes
            );
            double Room() => make.Chance(0.6) ? 0 : make.Between(0, 40);
            Interval[][] Around(double[][] values) =>
                [.. values.Select(row => row.Select(x => new Interval(Math.Max(0, x - Room()), x + Room())).ToArray())];
            var limits = new WaterRanges(
                Around(volumes),
                Around(spill),
                Around(turbined),
                [.. release.Select(row => row.Select(_ => Interval.AtLeast(0)).ToArray()), .. Around(waterways)]
            );

            var ranges = Tightening.Narrow(new(WithRampsAt(@case, release)), limits);

            double[][] values = [.. volumes, .. spill, .. turbined, .. release, .. waterways];
            var pairs = ranges
                .Volume.Concat(ranges.Spill)
                .Concat(ranges.Turbined)
                .Concat(ranges.Flow)
                .SelectMany(row => row)
                .Zip(values.SelectMany(row => row));
            Assert.All(pairs, pair => Assert.InRange(pair.Second, pair.First.Low, pair.First.High));
            pinned += ranges.Flow[0].Count(range => range.Width < 1e-3);
        }

        Assert.InRange(pinned, 100, int.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Brute_force_never_finds_a_schedule_below_the_bound(int seed)
    {
        var @case = new RandomRivers(seed).Dress(RandomCases.Tiny(seed));
        var cheapest = new BruteForce(@case).Cheapest();

        var solution = Solve(@case, 0.002);

        // Brute force may use the audit's tolerance of a kilowatt on each limit, worth well under 0.5.
        Assert.Contains(solution.Status, new[] { SolveStatus.Optimal, SolveStatus.Infeasible });
        Assert.InRange(solution.Bound ?? double.PositiveInfinity, double.MinValue, cheapest + 0.5);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Ramps_that_a_schedule_just_keeps_leave_the_bound_under_its_cost(int seed)
    {
        var @case = new RandomRivers(seed).Dress(RandomCases.Mixed(seed));
        var first = Solve(@case, 0.05);
        if (first.Status == SolveStatus.Infeasible)
            return;
        var (schedule, costs) = (first.Schedule!, first.Costs!);
        var tight = WithRampsAt(@case, new WaterFlows(new(@case), schedule).Release, room: 1e-3);
        Assert.Empty(Audit.Check(tight, schedule).Violations);

        var second = Solve(tight, 0.05);

        Assert.Equal([SolveStatus.Optimal, SolveStatus.Optimal], [first.Status, second.Status]);
        Assert.InRange(second.Bound!.Value, double.MinValue, costs.Total + 1e-6 * costs.GapScale);
        Assert.InRange(first.Bound!.Value, double.MinValue, second.Costs!.Total + 1e-6 * costs.GapScale);
    }

    private static Solution Solve(Case @case, double gap) =>
        Scheduler.Solve(@case, new() { Gap = gap, Threads = 1 }, cancellation: TestContext.Current.CancellationToken);

    private static (Case Case, double[][] Turbined, double[][] Spill, double[][] Waterways) Draw(int seed)
    {
        var make = new RandomRivers(seed);
        var @case = make.Bare();
        return (
            @case,
            make.Flows(@case.Reservoirs.Length, @case.Periods),
            make.Flows(@case.Reservoirs.Length, @case.Periods),
            make.Flows(1, @case.Periods)
        );
    }

    private static double[][] Sum(double[][] a, double[][] b) =>
        [.. a.Zip(b, (x, y) => x.Zip(y, (p, q) => p + q).ToArray())];

    private static Case WithRampsAt(Case @case, double[][] release, double room = 0) =>
        @case with
        {
            Reservoirs =
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) =>
                    {
                        var rates = release[r]
                            .Select(
                                (flow, t) =>
                                    (flow - (t > 0 ? release[r][t - 1] : reservoir.PastRelease.LastOrDefault(flow)))
                                    / @case.StepH[t]
                            )
                            .ToArray();
                        return reservoir with
                        {
                            ReleaseRampUpPerH = [.. rates.Select(rate => Math.Max(0, rate) + room)],
                            ReleaseRampDownPerH = [.. rates.Select(rate => Math.Max(0, -rate) + room)],
                        };
                    }
                ),
            ],
        };

    // Moves each quarter hour's water by itself, and shares nothing with the library's delays.
    private static (double[][] Volumes, double WorthAtStart, double WorthAtEnd) FollowParcels(
        Case @case,
        double[][] turbined,
        double[][] spill,
        double[][] waterways
    )
    {
        int[] periodOf =
        [
            .. Enumerable.Range(0, @case.Periods).SelectMany(t => Enumerable.Repeat(t, (int)(@case.StepH[t] / Tick))),
        ];
        var names = @case.Reservoirs.Select(reservoir => reservoir.Name).ToList();
        double[][] volumes =
        [
            .. @case.Reservoirs.Select(r =>
                Enumerable
                    .Range(0, @case.Periods)
                    .Select(t => r.InitialVolume + r.Inflow[0] * @case.StepH.Take(t + 1).Sum())
                    .ToArray()
            ),
        ];
        var (atStart, atEnd) = (@case.Reservoirs.Sum(r => r.FinalWaterValue * r.InitialVolume), 0.0);
        foreach (var (r, reservoir) in @case.Reservoirs.Index())
        {
            var way = reservoir.Spillway ?? new() { To = reservoir.Downstream, TravelH = reservoir.TravelH };
            double Spilt(int tick) =>
                tick >= 0 ? spill[r][periodOf[tick]] : Past(way.PastFlow, reservoir.PastStepH, tick);
            Send(r, way.To, way.TravelH, Spilt);
            Send(r, reservoir.Downstream, reservoir.TravelH, tick =>
                tick >= 0
                    ? turbined[r][periodOf[tick]]
                    : Past(reservoir.PastRelease, reservoir.PastStepH, tick) - Spilt(tick)
            );
        }

        foreach (var (w, way) in @case.Waterways.Index())
            Send(names.IndexOf(way.From), way.To, way.TravelH, tick =>
                tick >= 0 ? waterways[w][periodOf[tick]] : Past(way.PastFlow, way.PastStepH, tick)
            );
        return (
            volumes,
            atStart,
            atEnd + @case.Reservoirs.Select((reservoir, r) => reservoir.FinalWaterValue * volumes[r][^1]).Sum()
        );

        void Send(int from, string? to, double travelH, Func<int, double> flow)
        {
            var (ticks, target) = ((int)(travelH / Tick), names.IndexOf(to ?? ""));
            for (var tick = -ticks; tick < periodOf.Length; tick++)
            {
                var parcel = Tick * flow(tick);
                if (tick >= 0)
                    Add(from, tick, -parcel);
                if (target < 0)
                    continue;
                if (tick < 0)
                    atStart += @case.Reservoirs[target].FinalWaterValue * parcel;
                if (tick + ticks < periodOf.Length)
                    Add(target, tick + ticks, parcel);
                else
                    atEnd += @case.Reservoirs[target].FinalWaterValue * parcel;
            }
        }

        void Add(int r, int tick, double parcel)
        {
            for (var t = periodOf[tick]; t < @case.Periods; t++)
                volumes[r][t] += parcel;
        }

        double Past(ImmutableArray<double> flows, ImmutableArray<double> stepsH, int tick)
        {
            var byTick = flows
                .Reverse()
                .SelectMany(
                    (flow, back) =>
                        Enumerable.Repeat(
                            flow,
                            (int)(
                                (stepsH.IsEmpty ? @case.StepH[0] : stepsH[Math.Max(0, stepsH.Length - 1 - back)]) / Tick
                            )
                        )
                );
            return byTick.Skip(-tick - 1).FirstOrDefault(flows.FirstOrDefault());
        }
    }
}
