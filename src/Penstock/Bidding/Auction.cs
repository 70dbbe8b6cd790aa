using Penstock.Cases;
using Penstock.Numerics;

namespace Penstock.Bidding;

/// <summary>A market's auction for some periods, with valid scenarios of its price.</summary>
internal sealed class Auction
{
    private readonly double[] probabilities;

    public Auction(Case @case, string market, IReadOnlyList<PriceScenario> scenarios, Range periods)
    {
        Case = @case;
        Market = @case.Markets.Select(known => known.Name).ToList().IndexOf(market);
        Scenarios = scenarios;
        Cases = [.. scenarios.Select(scenario => At(@case, market, scenario))];
        Periods = Enumerable.Range(0, @case.Periods).ToArray()[periods];
        var weight = scenarios.Sum(scenario => scenario.Weight);
        probabilities = [.. scenarios.Select(scenario => scenario.Weight / weight)];
    }

    public Case Case { get; }

    /// <summary>Its position in the case.</summary>
    public int Market { get; }

    public string MarketName => Case.Markets[Market].Name;

    public IReadOnlyList<PriceScenario> Scenarios { get; }

    /// <summary>The case at each scenario's prices.</summary>
    public Case[] Cases { get; }

    /// <summary>Those that are bid for.</summary>
    public int[] Periods { get; }

    public int[] All => [.. Enumerable.Range(0, Cases.Length)];

    public static Case At(Case @case, string market, PriceScenario scenario) =>
        @case with
        {
            Markets = [.. @case.Markets.Select(x => x.Name == market ? scenario.ApplyTo(x, @case.Periods) : x)],
        };

    public double Probability(int scenario) => probabilities[scenario];

    public double Price(int scenario, int period) => Scenarios[scenario].Price[period];

    /// <summary>The lowest and the highest price that some scenarios have, by period.</summary>
    public Interval[] PriceRanges(int[] members) =>
        [
            .. Enumerable
                .Range(0, Case.Periods)
                .Select(t => members.Aggregate(Interval.Empty, (range, s) => range.Including(Price(s, t)))),
        ];

    /// <summary>The mean of a value over some scenarios, given that one of them comes true.</summary>
    public double Mean(int[] members, Func<int, double> value) =>
        members.Sum(s => probabilities[s] * value(s)) / members.Sum(Probability);

    /// <summary>
    /// Cost is linear in the price, so a schedule's cost here is its expected cost in those scenarios.
    /// </summary>
    public Case AtMeanPrice(int[] members)
    {
        if (members is [var only])
            return Cases[only];
        var market = Case.Markets[Market];
        var mean = market with { SellPrice = MeanOf(x => x.SellPrice), BuyPrice = MeanOf(x => x.BuyPrice) };
        return Case with { Markets = Case.Markets.SetItem(Market, mean) };

        Series? MeanOf(Func<Market, Series?> price) =>
            price(market) is null
                ? null
                :
                [
                    .. Enumerable
                        .Range(0, Case.Periods)
                        .Select(t => Mean(members, s => price(Cases[s].Markets[Market])![t])),
                ];
    }

    /// <summary>Σ Δ(t)·price(t) over the periods of the auction.</summary>
    public double PriceLevel(int scenario) => Periods.Sum(t => Case.StepH[t] * Price(scenario, t));

    /// <summary>Σ Δ(t)·|price(t)| over the horizon.</summary>
    public double PriceSize(int scenario) =>
        Enumerable.Range(0, Case.Periods).Sum(t => Case.StepH[t] * Math.Abs(Price(scenario, t)));

    /// <summary>The scenarios by Σ Δ(t)·|price(t) − mean price(t)|, the nearest to the mean first.</summary>
    public int[] ByDistanceFromMean()
    {
        var all = All;
        var mean = Periods.ToDictionary(t => t, t => Mean(all, s => Price(s, t)));
        return [.. all.OrderBy(s => Periods.Sum(t => Case.StepH[t] * Math.Abs(Price(s, t) - mean[t])))];
    }
}
