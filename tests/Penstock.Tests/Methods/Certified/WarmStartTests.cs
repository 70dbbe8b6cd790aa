using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Certified;

public class WarmStartTests
{
    private static readonly Case River = CaseReader
        .Read(Path.Combine(Repository.Root, "examples", "three-plant-river.yaml"))
        .GetCaseOrThrow();
    private static readonly Lazy<Solution> Good = new(() => Solve(new()));

    // Any schedule ends a run that asks for no gap to speak of, so only the warm start can make it this cheap.
    [Fact]
    public void A_good_schedule_is_not_lost()
    {
        List<SolveProgress> reports = [];
        var solution = Scheduler.Solve(
            River,
            new() { Gap = 0.5, WarmStart = Good.Value.Schedule },
            new Recorder(reports),
            TestContext.Current.CancellationToken
        );
        Assert.Equal("trying the earlier schedule", reports.First(report => report.BestCost is not null).Stage);
        Assert.InRange(solution.Costs!.Total, Good.Value.Bound!.Value, Good.Value.Costs!.Total * (1 + 1e-4));
    }

    [Fact]
    public void A_useless_schedule_does_no_harm()
    {
        var good = Good.Value.Schedule!;
        var useless = good with
        {
            ThermalUnits =
            [
                .. good.ThermalUnits.Select(unit => unit with { On = [.. unit.On.Select((_, t) => t % 2 == 0)] }),
            ],
            Reservoirs =
            [
                .. good.Reservoirs.Select(reservoir =>
                    reservoir with
                    {
                        Volume = [.. reservoir.Volume.Select(_ => double.NaN)],
                        Spill = [.. reservoir.Spill.Select(_ => 1e9)],
                    }
                ),
            ],
        };
        Assert.Equal(SolveStatus.Optimal, Solve(new() { WarmStart = useless }).Status);
    }

    [Fact]
    public void A_schedule_of_another_shape_is_refused() =>
        Assert.Throws<ArgumentException>(() => Solve(new() { WarmStart = new Schedule() }));

    private static Solution Solve(SolveOptions options) =>
        Scheduler.Solve(River, options, null, TestContext.Current.CancellationToken);

    private sealed class Recorder(List<SolveProgress> reports) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => reports.Add(value);
    }
}
