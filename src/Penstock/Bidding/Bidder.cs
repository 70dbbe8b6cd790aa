using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods;

namespace Penstock.Bidding;

/// <summary>Turns price scenarios into bid curves for an auction, as a price taker.</summary>
public static class Bidder
{
    // Every schedule is kept in memory, and each is held against all the others.
    private const int MostScenarios = 1000;

    /// <summary>Finds the curves, a schedule on them for each scenario, and a bound on the expected profit.</summary>
    /// <param name="case">The producer's system and its horizon.</param>
    /// <param name="market">The name of the market to bid on.</param>
    /// <param name="scenarios">The prices that it may have.</param>
    /// <param name="options">The periods to bid for, and when to stop.</param>
    /// <param name="progress">Told of each scenario that is solved, from a worker thread.</param>
    /// <param name="cancellation">Ends the run early, with the best bids that the schedules so far give.</param>
    /// <exception cref="ArgumentException">The case is not valid, or <see cref="Validate"/> finds errors.</exception>
    /// <exception cref="UnsupportedCaseException">The method cannot honour a feature of the case.</exception>
    public static Bids Solve(
        Case @case,
        string market,
        IReadOnlyList<PriceScenario> scenarios,
        BidOptions? options = null,
        IProgress<BidProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        if (Validate(@case, market, scenarios, options) is [_, ..] errors)
            throw new ArgumentException(string.Join('\n', errors), nameof(scenarios));
        var solvers = ScenarioTask.LocalSolvers(options.Solve.Threads, scenarios.Count);
        return new BidRun(new(@case, market, scenarios, options.Periods), options.Solve, progress)
            .Run(solvers, cancellation)
            .GetAwaiter()
            .GetResult();
    }

    /// <summary>Every reason why <see cref="Solve"/> would refuse these scenarios.</summary>
    /// <exception cref="ArgumentException">The case is not valid.</exception>
    public static ImmutableArray<InputProblem> Validate(
        Case @case,
        string market,
        IReadOnlyList<PriceScenario> scenarios,
        BidOptions? options = null
    )
    {
        CaseValidator.Require(@case);
        ArgumentNullException.ThrowIfNull(market);
        ArgumentNullException.ThrowIfNull(scenarios);
        List<InputProblem> errors = [];
        var periods = options?.Periods ?? ..;
        var (first, end) = (periods.Start.GetOffset(@case.Periods), periods.End.GetOffset(@case.Periods));
        if (first < 0 || first >= end || end > @case.Periods)
            Add("periods", $"{first + 1} to {end} are not periods of the case, which has {@case.Periods}.");
        if (scenarios.Count is 0 or > MostScenarios)
            Add("scenarios", $"there are {scenarios.Count}. Give from 1 to {MostScenarios}.");
        if (UnknownMarket(@case, market) is { } unknown)
            return [.. errors, unknown];

        foreach (var scenario in scenarios.Take(MostScenarios))
        {
            var name = $"scenario {Words.Quote(scenario.Name)}";
            if (!(scenario.Weight > 0 && double.IsFinite(scenario.Weight)))
                Add(name, $"its weight is {Words.Number(scenario.Weight)}. Give one above zero, or leave it out.");
            if (!scenario.Fits(@case.Periods))
                Add(name, $"it needs one price, or one for each of {Words.Count(@case.Periods, "period")}.");
            else if (CaseValidator.Validate(Auction.At(@case, market, scenario)).Errors is [var error, ..])
                Add(name, $"{error}");
        }

        return [.. errors];

        void Add(string field, string message) => errors.Add(new() { Field = field, Message = message });
    }

    internal static InputProblem? UnknownMarket(Case @case, string market)
    {
        string[] names = [.. @case.Markets.Select(known => known.Name)];
        return names.Contains(market)
            ? null
            : new() { Message = $"no market is named {Words.Quote(market)}. {Spelling.Advice(market, names)}" };
    }
}
