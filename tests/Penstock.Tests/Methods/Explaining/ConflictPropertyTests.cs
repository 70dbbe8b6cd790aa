using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Methods;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Explaining;

namespace Penstock.Tests.Methods.Explaining;

/// <summary>
/// The explanations of seeded cases, judged by the default method, which shares no limit's row with them.
/// </summary>
public class ConflictPropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(4, 7)];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_case_with_a_schedule_has_no_conflict(int seed)
    {
        var @case = RandomCases.Around(InfeasibilityTests.Solve(RandomCases.Trading(seed)).Schedule!, seed);
        var curves = new Curves(new Problem(new(@case)));
        using var elastic = new ElasticSolver(
            curves,
            new(curves, new(curves.Problem, _ => true)),
            _ => 1,
            isInteger: true,
            Cancellation
        );
        Assert.NotNull(elastic.Ease(_ => 0));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_doctored_case_gets_a_conflict_and_a_remedy_that_works(int seed)
    {
        var @case = Doctored(seed);
        var solution = InfeasibilityTests.Solve(@case);
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.NotEmpty(solution.Infeasibility!.Conflicts);
        Assert.NotNull(InfeasibilityTests.Solve(solution.Infeasibility.Remedied!).Schedule);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_conflict_between_rivers_alone_is_irreducible_and_its_amounts_are_the_least(int seed)
    {
        var random = new Random(seed);
        Series Each(double low, double high) =>
            [.. Enumerable.Range(0, 4).Select(_ => Math.Round(low + (high - low) * random.NextDouble()))];
        var @case = SmallCases.Parse("periods: 4\nunits: {volume: m3, flow: m3/h}") with
        {
            Reservoirs =
            [
                .. "ABC".Select(
                    (name, r) =>
                        new Reservoir
                        {
                            Name = $"{name}",
                            InitialVolume = 100,
                            MinVolume = Each(60, 90),
                            MaxVolume = Each(110, 130),
                            MinFinalVolume = 100,
                            Inflow = Each(0, 14),
                            MinRelease = Each(0, 14 * r + 14),
                            MaxRelease = Each(14 * r + 14, 60),
                            PastRelease = [20],
                            ReleaseRampDownPerH = 5,
                            Downstream = r < 2 ? $"{(char)(name + 1)}" : null,
                            TravelH = r < 2 ? 0.5 : 0,
                        }
                ),
            ],
        };
        var curves = new Curves(new Problem(new(@case)));
        var infeasibleSet = new ConflictSearch(curves, Cancellation).All(@case).FirstOrDefault();
        Assert.Equal(infeasibleSet is null, HasSchedule(@case));
        if (infeasibleSet is null)
            return;

        // Every other limit is taken out of the case, and the lakes are deepened so that none can run dry.
        var deep = @case with { Reservoirs = [.. @case.Reservoirs.Select(Deepened)] };
        var all = new ElasticModel(curves, new(curves.Problem, _ => true) { Region = Region.Rivers }).Rows.Limits;
        var bare = Verdicts.Without(
            deep,
            all.Except(infeasibleSet.Limits)
                .Where(limit => limit.Kind.IsByPeriod || !infeasibleSet.Limits.Any(kept => kept.Key == limit.Key))
        );
        Assert.False(HasSchedule(bare));
        foreach (var alike in infeasibleSet.Limits.GroupBy(limit => limit.Key))
        {
            Case Eased(double share) =>
                Limit.Eased(
                    bare,
                    alike.Select(limit => KeyValuePair.Create(limit, share * infeasibleSet.Amounts[alike.Key]))
                );
            Assert.True(HasSchedule(Verdicts.Without(bare, alike)));
            Assert.False(HasSchedule(Eased(0.99)));
            Assert.True(HasSchedule(Eased(1.0001)));
        }

        static Reservoir Deepened(Reservoir r) =>
            r with
            {
                InitialVolume = r.InitialVolume + 1000,
                MinVolume = r.MinVolume.Map(v => v + 1000),
                MaxVolume = r.MaxVolume.Map(v => v + 1000),
                MinFinalVolume = r.MinFinalVolume + 1000,
            };
    }

    private static bool HasSchedule(Case @case) =>
        Scheduler
            .Solve(@case, new() { Threads = 1, ExplainsInfeasibility = false }, cancellation: Cancellation)
            .Schedule
            is not null;

    private static Case Doctored(int seed)
    {
        var @case = RandomCases.Trading(seed) with { ShortageCost = null };
        var (bus, lake) = (@case.Buses[0], @case.Reservoirs[0]);
        return (seed % 3) switch
        {
            0 => @case with
            {
                Buses = @case.Buses.SetItem(
                    0,
                    bus with
                    {
                        DemandMW = [.. bus.DemandMW.Select((mw, t) => t == 1 ? 1200 : mw)],
                    }
                ),
            },
            1 => @case with { Reservoirs = @case.Reservoirs.SetItem(0, lake with { MinRelease = 1500 }) },
            _ => @case with
            {
                OutputGroups =
                [
                    new()
                    {
                        Name = "group",
                        Members = ["T1", "H1"],
                        MinMW = 400,
                    },
                ],
            },
        };
    }
}
