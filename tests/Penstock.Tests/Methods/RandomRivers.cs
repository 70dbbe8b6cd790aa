using System.Collections.Immutable;
using Penstock.Cases;

namespace Penstock.Tests.Methods;

/// <summary>Seeded synthetic additions to a case's rivers. Every time is a integer variable of quarter hours.</summary>
internal sealed class RandomRivers(int seed)
{
    private readonly Random random = new(seed);

    /// <summary>Reservoirs without plants or limits, joined by rivers, spillways and waterways.</summary>
    public Case Bare()
    {
        var (periods, count) = (random.Next(1, 8), random.Next(2, 5));
        string? Below(int r) => random.Next(r + 1, count + 1) is var next && next < count ? $"R{next}" : null;
        return new()
        {
            Periods = periods,
            StepH = [.. Enumerable.Range(0, periods).Select(_ => Hours(0.25, 2))],
            Units = new("m3", "m3/h"),
            Buses = [new() { Name = Bus.DefaultName }],
            CountsWaterOnItsWay = true,
            Reservoirs =
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(r =>
                        WithPast(
                            new()
                            {
                                Name = $"R{r}",
                                InitialVolume = 5000,
                                Inflow = Between(-10, 50),
                                FinalWaterValue = Between(1, 9),
                                Downstream = Below(r),
                                TravelH = Hours(0, 6),
                            },
                            random.Next(3) > 0 ? new() { To = Below(r), TravelH = Hours(0, 6) } : null
                        )
                    ),
            ],
            Waterways =
            [
                new()
                {
                    Name = "back",
                    From = "R1",
                    To = "R0",
                    TravelH = Hours(0, 4),
                    PastFlow = Values(2, 0, 30),
                    PastStepH = [Hours(0.25, 2)],
                },
            ],
        };
    }

    /// <summary>The case with ramps, a cost of spill, spillways and values, each by chance.</summary>
    public Case Dress(Case @case) =>
        @case with
        {
            CountsWaterOnItsWay = Chance(0.6),
            Reservoirs =
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) =>
                        WithPast(
                            reservoir with
                            {
                                ReleaseRampUpPerH = Chance(0.5) ? Between(80, 400) : Series.Unlimited,
                                ReleaseRampDownPerH = Chance(0.5) ? Between(20, 200) : Series.Unlimited,
                                SpillCost = Chance(0.5) ? Between(0, 3000) : 0,
                                FinalWaterValue = Chance(0.6) ? Between(0, 4000) : 0,
                                Downstream = Chance(0.8) ? reservoir.Downstream : null,
                            },
                            Chance(0.6)
                                ? new()
                                {
                                    To = Chance(0.7) ? @case.Reservoirs.ElementAtOrDefault(r + 1)?.Name : null,
                                    TravelH = Hours(0, 3),
                                }
                                : null
                        )
                ),
            ],
            Waterways = [.. @case.Waterways.Select(waterway => waterway with { PastFlow = Values(2, 0, 30) })],
        };

    public double[][] Flows(int items, int periods) =>
        [
            .. Enumerable
                .Range(0, items)
                .Select(_ => Values(periods, -30, 90).Select(flow => Math.Max(0, flow)).ToArray()),
        ];

    public double Between(double low, double high) => low + (high - low) * random.NextDouble();

    public double Hours(double low, double high) => Math.Round(4 * Between(low, high)) / 4;

    public bool Chance(double probability) => random.NextDouble() < probability;

    private Reservoir WithPast(Reservoir reservoir, Spillway? spillway)
    {
        var steps = random.Next(4);
        return reservoir with
        {
            PastRelease = Values(steps, 40, 120),
            PastStepH = Chance(0.5) ? [] : [.. Enumerable.Range(0, steps).Select(_ => Hours(0.25, 2))],
            Spillway = spillway is null ? null : spillway with { PastFlow = Values(random.Next(steps + 1), 0, 40) },
        };
    }

    private ImmutableArray<double> Values(int count, double low, double high) =>
        [.. Enumerable.Range(0, count).Select(_ => Between(low, high))];
}
