using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;
using Penstock.Reports.Sections;
using Penstock.Schedules;
using Penstock.Uncertainty;

namespace Penstock.Reports;

/// <summary><c>simulation.html</c>: the cost's distribution, and fans of what is random.</summary>
internal static class SimulationPage
{
    private const int Bins = 40;

    /// <summary>At least one sample must have a schedule.</summary>
    public static Page Of(Experiment experiment, Tally tally, IEnumerable<InputProblem> warnings)
    {
        var @case = experiment.Case;
        var (report, indexedCase) = (tally.Report(@case), new IndexedCase(@case));
        var cost = report.Cost!;
        var fans = new Fans(indexedCase, @case, experiment.Schedule, experiment.Samples, experiment.Seed);
        var periods = Enumerable.Range(0, @case.Periods);
        var supply = experiment.Schedule is null ? null : Audit.Check(indexedCase, experiment.Schedule).SupplyMW;
        var note = $"The bands hold the middle half and the middle 90% of the first {fans.Samples:N0} samples.";
        var distribution = Distribution(tally.Costs);
        Card[] costs =
            distribution.Length == 0
                ? [new("Cost", Figures.Money(cost.Mean.Value), "It is the same in every sample.", [])]
                :
                [
                    new(
                        "Mean cost",
                        Figures.Money(cost.Mean.Value),
                        $"With 95% confidence, from {Figures.Money(cost.Mean.Low)} to {Figures.Money(cost.Mean.High)}.",
                        []
                    ),
                    new(
                        "95% of samples cost at most",
                        Figures.Money(cost.Quantiles[0.95].Value),
                        $"The dearest 5% cost {Figures.Money(cost.Cvar[0.95].Value)} on average.",
                        []
                    ),
                ];
        Card[] cards =
        [
            .. costs,
            new(
                "Lowest service level",
                $"{100 * report.ServiceLevelByPeriod.Min(level => level.Value):0.0}%",
                "The chance that supply covers demand, in the worst period and at the worst bus.",
                []
            ),
        ];
        Section[] sections =
        [
            new("cost", "Cost", "", distribution.Length == 0 ? [] : [new("Cost", distribution)]),
            new(
                "demand",
                "Demand",
                note,
                [
                    new(
                        "System",
                        new Chart(
                            "Demand over all buses",
                            "MW",
                            Overview.Known([
                                .. fans.Demand(),
                                new(
                                    "Scheduled supply",
                                    Mark.Step,
                                    [.. periods.Select(t => supply?.Sum(bus => bus[t]) ?? double.NaN)]
                                )
                                {
                                    Colour = Palette.Vermilion,
                                },
                            ])
                        ),
                        Chance("Service level at the worst bus", report.ServiceLevelByPeriod)
                    ),
                ]
            ),
            new(
                "reservoirs",
                "Reservoirs",
                note,
                [
                    .. @case.Reservoirs.Select(
                        (reservoir, r) =>
                            new View(
                                reservoir.Name,
                                [
                                    .. experiment.Schedule is null
                                        ? []
                                        : new[]
                                        {
                                            Axes.FittedToLines(
                                                new(
                                                    $"Volume of {reservoir.Name}",
                                                    @case.Units.Volume,
                                                    Overview.Known([
                                                        .. fans.Volume(r),
                                                        .. Levels.Limits(reservoir, @case.Periods),
                                                    ])
                                                )
                                            ),
                                        },
                                    new($"Inflow of {reservoir.Name}", @case.Units.Flow, fans.Inflow(r)),
                                    Chance(
                                        $"Chance that {reservoir.Name} keeps its least volume",
                                        report.Reservoirs[r].ReliabilityByPeriod
                                    ),
                                ]
                            )
                    ),
                ]
            ),
        ];
        string[] lost =
            report.SamplesWithoutSchedule > 0
                ?
                [
                    $"{Words.Count(report.SamplesWithoutSchedule, "sample")} had no schedule. "
                        + "Costs and chances are over the others.",
                ]
                : [];
        var subtitle =
            $"{report.Samples:N0} samples with seed {experiment.Seed}, "
            + $"{(experiment.Schedule is null ? "each scheduled anew" : "replaying one schedule")}. "
            + $"{Headlines.Horizon(@case)}.";
        return new(
            Headlines.Title(@case),
            subtitle,
            Outcome.RunningTotal(indexedCase.StepsH),
            cards,
            [.. lost, .. Headlines.Sentences(warnings)],
            sections
        )
        {
            Clock = WallClock.Of(@case),
        };
    }

    private static Chart Chance(string title, IEnumerable<Estimate> chances) =>
        new(title, "% of samples", [new("Chance", Mark.Step, [.. chances.Select(chance => 100 * chance.Value)])]);

    /// <summary>No charts if the cost does not vary.</summary>
    private static Chart[] Distribution(CostHistogram costs)
    {
        var buckets = costs
            .Buckets.Values.Select(bucket =>
                (Cost: costs.Origin + bucket.Sum / bucket.Count, Percent: 100.0 * bucket.Count / costs.Count)
            )
            .ToList();
        var low = buckets.Min(bucket => bucket.Cost);
        var width = (buckets.Max(bucket => bucket.Cost) - low) / Bins;
        if (width * Bins < 0.005)
            return [];
        var shares = new double[Bins];
        foreach (var (cost, percent) in buckets)
            shares[Math.Min(Bins - 1, (int)((cost - low) / width))] += percent;
        double[] edges = [.. Enumerable.Range(0, Bins + 1).Select(k => low + k * width)];
        return
        [
            new(
                "Distribution of the total cost",
                "% of samples",
                [new("Samples", Mark.Step, [0, .. shares, 0], [low, .. edges])],
                "Total cost"
            ),
            new(
                "Samples that cost at most this",
                "% of samples",
                [new("Cumulative", Mark.Line, Outcome.RunningTotal(shares), edges)],
                "Total cost"
            ),
        ];
    }
}
