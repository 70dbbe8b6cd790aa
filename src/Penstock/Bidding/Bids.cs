using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Schedules;

namespace Penstock.Bidding;

/// <summary>A bid curve for each period, and for each scenario an audited schedule that lies on the curves.</summary>
public sealed class Bids
{
    internal Bids(Case @case, string market)
    {
        Case = @case;
        Market = market;
    }

    /// <summary>The case, at its own prices.</summary>
    public Case Case { get; }

    /// <summary>The market that is bid on.</summary>
    public string Market { get; }

    /// <summary>Optimal if the expected profit is proven to be within the gap asked for.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>Why the run ended.</summary>
    public StopReason Stop { get; internal init; }

    /// <summary>By period and then by rising price. Within a period the power never falls.</summary>
    public ImmutableArray<BidPoint> Points { get; internal init; } = [];

    /// <summary>In the order in which they were given; empty if no schedule was found.</summary>
    public ImmutableArray<ScenarioResult> Scenarios { get; internal init; } = [];

    /// <summary>The mean of <see cref="Costs.Profit"/> over the scenarios.</summary>
    public double? ExpectedProfit => Expected(solution => solution.Costs!.Profit);

    /// <summary>The same less the rise in the future cost. This is what the bids maximise.</summary>
    public double? ExpectedProfitAfterWater => Expected(solution => solution.Costs!.ProfitAfterWater);

    /// <summary>
    /// No bids can expect more profit after water: it is the mean of the bounds of the scenarios solved alone. Null
    /// unless each has one.
    /// </summary>
    public double? ProfitBound => Expected(solution => solution.Costs!.FutureAtStart - solution.Bound);

    /// <summary>The distance from that bound, as a fraction of the mean of the scales of the scenarios' gaps.</summary>
    public double? Gap => (ProfitBound - ExpectedProfitAfterWater) / Expected(solution => solution.Costs!.GapScale);

    /// <summary>Those of the scenario <see cref="MarginalCostScenario"/>, solved alone.</summary>
    public ImmutableArray<MarginalCostStep> MarginalCosts { get; internal init; } = [];

    /// <summary>The position of the scenario that is nearest to the mean price; null without a schedule.</summary>
    public int? MarginalCostScenario { get; internal init; }

    /// <summary>Why there is no schedule, as far as the method can tell.</summary>
    public ImmutableArray<InputProblem> Reasons { get; internal init; } = [];

    /// <summary>What has made the bids worse than they might be.</summary>
    public ImmutableArray<InputProblem> Warnings { get; internal init; } = [];

    /// <summary>How long the run took.</summary>
    public TimeSpan Elapsed { get; internal init; }

    internal double? Expected(Func<Solution, double?> value) =>
        Scenarios.IsEmpty
            ? null
            : Scenarios.Aggregate((double?)0, (sum, scenario) => sum + scenario.Probability * value(scenario.Solution));
}

/// <summary>What is bid at one price.</summary>
/// <param name="Period">The period, from 0.</param>
/// <param name="Price">The price.</param>
/// <param name="PowerMW">The net sale: negative for a purchase.</param>
public sealed record BidPoint(int Period, double Price, double PowerMW);

/// <summary>What the bids lead to in one scenario.</summary>
/// <param name="Name">The scenario.</param>
/// <param name="Probability">Its share of the weights.</param>
/// <param name="Case">The case at its prices.</param>
/// <param name="Solution">Its schedule on the curves, with the bound of that case alone.</param>
public sealed record ScenarioResult(string Name, double Probability, Case Case, Solution Solution);
