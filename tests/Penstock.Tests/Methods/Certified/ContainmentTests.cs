using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Certified.Relaxing;
using Penstock.Methods.Certified.Searching;
using Penstock.Numerics;
using Penstock.Schedules;
using Penstock.Solvers;

namespace Penstock.Tests.Methods.Certified;

/// <summary>
/// The claim on which the bound rests: the relaxation contains every schedule that the audit passes, at no more than
/// its cost.
/// A wrong row shows here even if it cuts off no optimum.
/// </summary>
public class ContainmentTests
{
    private const double Precision = 2e-4;

    // A schedule meets its equations only this closely.
    private const double SlackMW = 1e-3,
        SlackFlow = 1e-4,
        SlackVolume = 1e-6;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_schedule_on_its_limits_stays_in_the_relaxation_as_that_is_cut_and_narrowed(int seed)
    {
        var (loose, schedule) = Scheduled(seed);
        var problem = new Problem(new(new Hugging(schedule, seed).Around(loose))) { IsBarrierForced = seed % 2 == 1 };
        var costs = Audit.Check(problem.IndexedCase, schedule).Costs;
        var mostCost = costs.Total + 1e-6 * costs.Turnover;
        Assert.True(problem is { IsProvable: true, IsDry: false });

        var partition = new Partition(problem, Precision, Cancellation);
        var free = Relax(problem, partition);
        var optimum = Converge(free);
        Refinement.Refine(problem, partition, free, optimum.Columns, 1e-6, most: 4);
        partition.Narrow(free.RangesWithin(mostCost, optimum.Duals), Cancellation);

        var held = Relax(problem, partition);
        Hold(problem, held, schedule);
        Converge(held);
        var outcome = new MipSolver(held.Program)
        {
            MaxWork = 10,
            Tolerance = 0,
            Presolve = false,
            SubSearches = false,
        }.Solve(Cancellation);
        Assert.NotNull(outcome.Columns);
        Assert.InRange(held.Program.CostAt(outcome.Columns), double.MinValue, mostCost);
    }

    // The first case from this seed on for which a dive finds a schedule.
    private static (Case Case, Schedule Schedule) Scheduled(int seed)
    {
        for (var draw = seed; ; draw += 10_007)
        {
            var @case = RandomCases.Trading(draw);
            @case = (draw % 5 < 2 ? new RandomTables(draw, withSteps: draw % 5 == 0).In(@case) : @case) with
            {
                CountsWaterOnItsWay = draw % 3 == 0,
            };
            @case = @case with
            {
                OutputGroups = [new() { Name = "group", Members = ["T1", "H1"] }],
                Reservoirs = @case.Reservoirs.SetItem(
                    0,
                    @case.Reservoirs[0] with
                    {
                        Spillway =
                            draw % 7 < 3
                                ? new() { To = @case.Reservoirs[0].Downstream, TravelH = draw % 7 * 0.7 }
                                : null,
                    }
                ),
            };
            if (draw % 4 == 3 && @case.ServiceLevel is null)
                @case = Unlimited(@case);
            var searcher = new Searcher(new(new(@case)), new() { Gap = 0.05 }, seed, _ => { });
            searcher.Settle(Cancellation);
            searcher.Dive(Cancellation);
            if (searcher.Best is { } found)
                return (@case, found.Schedule);
        }
    }

    private static Case Unlimited(Case @case) =>
        @case with
        {
            Markets =
            [
                .. @case.Markets.Select(market =>
                    market with
                    {
                        MaxBuyMW = market.SellPrice is null ? market.MaxBuyMW : double.PositiveInfinity,
                        MaxSellMW = 50,
                    }
                ),
            ],
            ThermalUnits = @case.ThermalUnits.SetItem(
                0,
                @case.ThermalUnits[0] with
                {
                    MaxMW = double.PositiveInfinity,
                }
            ),
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant =>
                    plant with
                    {
                        Units = [.. plant.Units.Select(group => group with { MaxFlow = double.PositiveInfinity })],
                    }
                ),
            ],
        };

    private static Relaxation Relax(Problem problem, Partition partition) =>
        new(problem, partition, problem.Network.Lines.SelectMany(line => problem.EachPeriod(t => (line, t))));

    private static LpOptimum Converge(Relaxation relaxation)
    {
        using var solver = new LpSolver(relaxation.Program, Cancellation);
        for (var round = 0; ; round++)
        {
            var optimum = solver.Solve();
            Assert.NotNull(optimum);
            if (round == 8 || relaxation.Separate(optimum.Columns, 1e-7, Cancellation) == 0)
                return optimum;
        }
    }

    private static void Hold(Problem problem, Relaxation relaxation, Schedule schedule)
    {
        var (rivers, units) = (
            relaxation.System.Rivers,
            schedule.HydroPlants.SelectMany(plant => plant.Units).ToArray()
        );
        for (var t = 0; t < problem.Periods; t++)
        {
            foreach (var (stretches, unit) in relaxation.Fuel.Zip(schedule.ThermalUnits))
            {
                Near(stretches[t].Select(stretch => stretch.Count), unit.On[t] ? 1 : 0, 0);
                Near(stretches[t].Select(stretch => stretch.X), unit.On[t] ? unit.PowerMW[t] : 0, SlackMW);
            }

            foreach (var turbine in problem.Turbines)
            {
                var own = units
                    .Skip(problem.Turbines.Take(turbine.Index).Sum(earlier => earlier.Group.Count))
                    .Take(turbine.Group.Count)
                    .ToArray();
                var sums = relaxation
                    .Sites[turbine.Reservoir][t]
                    .SelectMany(cell => cell.Bands)
                    .Where(band => band.Band.Turbine == turbine)
                    .Select(band => band.Sums)
                    .ToArray();
                Near(sums.Select(sum => sum.Count), own.Count(unit => unit.On[t]), 0);
                Near(
                    sums.Select(sum => turbine.IsSetByPower ? sum.Y : sum.X),
                    own.Sum(unit => unit.Flow[t]),
                    SlackFlow
                );
                Near(
                    sums.Select(sum => turbine.IsSetByPower ? sum.X : sum.Y),
                    own.Sum(unit => unit.PowerMW[t]),
                    SlackMW
                );
            }

            foreach (var (r, reservoir) in schedule.Reservoirs.Index())
            {
                Near([rivers.Volume[r][t]], reservoir.Volume[t], SlackVolume, problem.Scaling.Volume(r));
                Near([rivers.Spill[r][t]], reservoir.Spill[t], SlackFlow);
            }

            foreach (var (flow, way) in rivers.Waterway.Zip(schedule.Waterways))
                Near([flow[t]], way.Flow[t], SlackFlow);
            foreach (
                var (trade, market) in schedule.Markets.Select(
                    (market, m) =>
                        (
                            problem.EachPeriod(each =>
                                relaxation.System.Model.Read(new(Components.Markets, m, MarketRows.Net), each)
                            ),
                            market
                        )
                )
            )
                Near([trade[t]], market.BoughtMW[t] - market.SoldMW[t], SlackMW);
        }

        void Near(IEnumerable<Linear> parts, double value, double slack, double unit = 1) =>
            relaxation.Program.Within(Linear.Sum(parts), new Interval(value, value).Widened(slack), unit);
    }
}
