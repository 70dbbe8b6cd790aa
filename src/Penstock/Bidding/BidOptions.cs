using Penstock.Methods;

namespace Penstock.Bidding;

/// <summary>Which periods are bid for, and how the scenarios are solved.</summary>
public sealed record BidOptions
{
    /// <summary>
    /// Twice that of one schedule: keeping to the curves costs something that no search can win back.
    /// </summary>
    internal const double DefaultGap = 0.01;

    /// <summary>
    /// The gap, seed and warm start are those of each scenario. The time limit and the threads are shared among them.
    /// By default the gap is 1%.
    /// </summary>
    public SolveOptions Solve
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Solve));
    } = new() { Gap = DefaultGap };

    /// <summary>The periods of the auction, from 0. In the others each scenario trades as it likes.</summary>
    public Range Periods { get; init; } = ..;
}

/// <summary>The state of bids under way.</summary>
/// <param name="Scenarios">How many there are.</param>
/// <param name="SolvedAlone">How many have been solved without regard to the others.</param>
/// <param name="OnCurves">How many have a schedule that lies on the curves. It may fall as the curves change.</param>
public sealed record BidProgress(int Scenarios, int SolvedAlone, int OnCurves);
