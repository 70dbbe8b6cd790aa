using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Methods;
using Penstock.Methods.Certified;
using Penstock.Schedules;

namespace Penstock.Bidding;

/// <summary>Keeps the best complete curves of a run, and makes the result of them.</summary>
internal sealed class BidOutcome(Auction auction, ScenarioOutcome?[] alone, SolveOptions options)
{
    private Curves? best;
    private Bids? figures;

    /// <summary>Whether there are curves, and other ones might gain more than the gap.</summary>
    public bool MayImprove => figures is not null && !IsWithinGap(figures.Gap);

    /// <summary>
    /// Takes an insertion's curves if they are the best so far, or else its best schedule at any price.
    /// </summary>
    public void Consider(Insertion insertion)
    {
        if (insertion.Curves.Scenarios < alone.Length)
            return;
        Consider(insertion.Curves);
        var mean = auction.AtMeanPrice(auction.All);
        var flat = new Curves(auction);
        var cheapest = insertion.Candidates.MinBy(candidate => candidate.AuditIn(mean).Costs.Total)!;
        foreach (var s in auction.All)
            flat.Add(new([s], auction.PriceRanges([s])), cheapest);
        Consider(flat);
    }

    /// <param name="cutShort">Why some solve was ended early, if one was.</param>
    /// <param name="elapsed">The time of the whole run.</param>
    public Bids ToBids(StopReason? cutShort, TimeSpan elapsed)
    {
        if (best is null || figures is null)
        {
            var isInfeasible = alone.Any(outcome => outcome?.Status == SolveStatus.Infeasible);
            return new(auction.Case, auction.MarketName)
            {
                Status = isInfeasible ? SolveStatus.Infeasible : SolveStatus.NoSchedule,
                Stop = isInfeasible ? StopReason.Finished : cutShort ?? StopReason.Stalled,
                Reasons = [.. alone.SelectMany(outcome => outcome?.Reasons ?? []).Distinct()],
                Elapsed = elapsed,
            };
        }

        var central = auction.ByDistanceFromMean().First(s => alone[s]!.Schedule is not null);
        var isOptimal = IsWithinGap(figures.Gap);
        return new(auction.Case, auction.MarketName)
        {
            Status = isOptimal ? SolveStatus.Optimal : SolveStatus.Feasible,
            Stop = isOptimal && cutShort != StopReason.Cancelled ? StopReason.Finished : cutShort ?? StopReason.Stalled,
            Points = [.. best.Points()],
            Scenarios = [.. figures.Scenarios.Select(x => x with { Solution = x.Solution with { Elapsed = elapsed } })],
            MarginalCosts = MarginalCosts.Of(auction.Cases[central], alone[central]!.Schedule!),
            MarginalCostScenario = central,
            Warnings = [.. Warnings(best)],
            Elapsed = elapsed,
        };
    }

    private bool IsWithinGap(double? gap) => gap <= options.Gap + CertifiedMethod.FinestGap;

    private void Consider(Curves curves)
    {
        Bids tried = new(auction.Case, auction.MarketName) { Scenarios = Results(curves) };
        if (figures is null || tried.ExpectedProfitAfterWater > figures.ExpectedProfitAfterWater)
            (best, figures) = (curves, tried);
    }

    private ImmutableArray<ScenarioResult> Results(Curves curves) =>
        [
            .. auction.Cases.Select(
                (@case, s) =>
                    new ScenarioResult(
                        auction.Scenarios[s].Name,
                        auction.Probability(s),
                        @case,
                        SolutionOf(s, curves.Of(s).For(@case))
                    )
            ),
        ];

    private Solution SolutionOf(int s, Schedule schedule)
    {
        var audit = Audit.Check(new IndexedCase(auction.Cases[s]), schedule);
        if (!audit.Passed)
            throw new InvalidOperationException($"A schedule on the bid curves fails the audit: {audit.Violations[0]}");
        BestKnown known = new() { Costs = audit.Costs, Bound = alone[s]!.Bound ?? double.NegativeInfinity };
        var isOptimal = IsWithinGap(known.Gap);
        return new()
        {
            Status = isOptimal ? SolveStatus.Optimal : SolveStatus.Feasible,
            Stop =
                isOptimal ? StopReason.Finished
                : alone[s]!.Stop == StopReason.Finished ? StopReason.Stalled
                : alone[s]!.Stop,
            Method = options.Method.Name(),
            Schedule = schedule,
            Costs = audit.Costs,
            Bound = known.ProvenBound,
            Warnings = audit.Warnings,
        };
    }

    private IEnumerable<InputProblem> Warnings(Curves curves)
    {
        foreach (var members in curves.Shared)
            yield return new()
            {
                Message =
                    $"no schedules were found that set {Named(members)} apart, so they share one, and the curves are "
                    + "flat between their prices.",
            };
        if (Array.FindAll(auction.All, s => alone[s]!.Bound is null) is [_, ..] unproven)
            yield return new()
            {
                Message =
                    $"there is no bound for {Named(unproven)}, and so none on the expected profit. Allow more time.",
            };

        string Named(int[] scenarios) =>
            $"scenario{(scenarios.Length == 1 ? "" : "s")} {Words.List([.. scenarios.Select(s => $"{s + 1}")], most: 10)}";
    }
}
