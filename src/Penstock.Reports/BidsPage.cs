using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports;

/// <summary><c>bids.html</c>: the scenarios, each period's curve, and the plants' marginal costs.</summary>
internal sealed class BidsPage(Bids bids)
{
    // The plants whose marginal costs are drawn; the table has all.
    private const int MostPlants = 10;

    private readonly DateTimeOffset[] times = Timeline.Of(bids.Case);
    private readonly int market = bids.Case.Markets.Select(known => known.Name).ToList().IndexOf(bids.Market);

    public Page With(IEnumerable<InputProblem> warnings)
    {
        var @case = bids.Case;
        var curves = bids.Points.ToLookup(point => point.Period);
        var costs = bids.MarginalCosts.ToLookup(step => step.Period);
        var first = curves.MaxBy(curve => curve.DistinctBy(point => Math.Round(point.PowerMW)).Count())!.Key;
        var central = bids.Scenarios[bids.MarginalCostScenario!.Value].Name;
        Section[] sections =
        [
            new(
                "curves",
                "Curves",
                "A net sale below zero is a purchase. The marginal costs are those of "
                    + $"scenario {central}, solved alone.",
                [
                    .. curves.Select(curve => new View(
                        Outcome.PeriodName(times, curve.Key),
                        [Curve(curve), .. Costs(costs[curve.Key])]
                    )),
                ]
            )
            {
                FirstView = first - curves.First().Key,
            },
            new(
                "scenarios",
                "Scenarios",
                "Each scenario's audited schedule lies on the curves.",
                [new("All", NetSales(), Prices())]
            ),
            new("profits", "Profit by scenario", "", [new("All") { Tables = [Profits()] }]),
        ];
        return new(
            $"{Headlines.Title(@case)}: bids on {bids.Market}",
            $"{Words.Count(bids.Scenarios.Length, "price scenario")} for {Headlines.Horizon(@case)}.",
            Outcome.RunningTotal(Enumerable.Range(0, @case.Periods).Select(t => @case.StepH[t])),
            Cards(),
            Headlines.Sentences(warnings.Concat(bids.Warnings)),
            sections
        )
        {
            Clock = WallClock.Of(@case),
        };
    }

    private static Chart Curve(IEnumerable<BidPoint> points)
    {
        double[] prices = [.. points.Select(point => point.Price)];
        double[] powers = [.. points.Select(point => point.PowerMW)];
        Trace line = new("Curve", Mark.Line, powers, prices) { Colour = Palette.Blue };
        return new(
            "Bid",
            "Net sale, MW",
            [line, line with { Name = "Scenarios", Mark = Mark.Points }],
            "Price per MWh"
        );
    }

    private static Chart[] Costs(IEnumerable<MarginalCostStep> steps)
    {
        var plants = steps.GroupBy(step => (step.Component, step.Plant)).Take(MostPlants);
        Trace[] traces =
        [
            .. plants.Select(
                (plant, k) =>
                    new Trace(
                        plant.Key.Plant,
                        Mark.Step,
                        [.. plant.Select(step => step.CostPerMWh), plant.Last().CostPerMWh],
                        [.. plant.Select(step => step.FromMW), plant.Last().ToMW]
                    )
                    {
                        Colour = Palette.Line(k),
                    }
            ),
        ];
        return traces.Length == 0 ? [] : [new("Marginal cost by plant", "Cost per MWh", traces, "Power, MW")];
    }

    private Card[] Cards()
    {
        Card profit = new(
            "Expected profit",
            Figures.Money(bids.ExpectedProfit),
            "Sales less all that is paid within the horizon, as the mean over the scenarios.",
            []
        );
        Card afterWater = new(
            "Expected profit after water",
            Figures.Money(bids.ExpectedProfitAfterWater),
            "With the change in the value of the water. The bids maximise this.",
            []
        );
        Card gap = bids.ProfitBound is { } bound
            ? new(
                "Proven gap",
                Figures.Percent(bids.Gap),
                $"No bids can expect over {Figures.Money(bound - bids.ExpectedProfitAfterWater)} "
                    + "more, even with the prices known in advance.",
                [
                    ["proven bound", Figures.Money(bound)],
                ]
            )
            : new("Proven gap", "None", "Some scenario has no bound.", []);
        return profit.Figure == afterWater.Figure ? [profit, gap] : [profit, afterWater, gap];
    }

    private Chart NetSales() => ByScenario("Net sale", "MW", (scenario, t) =>
        {
            var trade = scenario.Solution.Schedule!.Markets[market];
            return trade.SoldMW[t] - trade.BoughtMW[t];
        });

    private Chart Prices() =>
        ByScenario("Price", "Per MWh", (scenario, t) =>
            (scenario.Case.Markets[market].SellPrice ?? scenario.Case.Markets[market].BuyPrice)![t]
        );

    // Many lines could not be told apart, so they are drawn as the band that holds them, with their mean.
    private Chart ByScenario(string title, string unit, Func<ScenarioResult, int, double> value)
    {
        double[] ByPeriod(Func<int, double> of) => [.. Enumerable.Range(0, bids.Case.Periods).Select(of)];
        var scenarios = bids.Scenarios;
        Trace[] traces =
            scenarios.Length <= Sections.Overview.MostLines
                ?
                [
                    .. scenarios.Select(scenario => new Trace(
                        scenario.Name,
                        Mark.Step,
                        ByPeriod(t => value(scenario, t))
                    )),
                ]
                :
                [
                    new("Lowest", Mark.Fan, ByPeriod(t => scenarios.Min(scenario => value(scenario, t)))),
                    new("Highest", Mark.Fan, ByPeriod(t => scenarios.Max(scenario => value(scenario, t)))),
                    new(
                        "Mean, within the range of all scenarios",
                        Mark.Step,
                        ByPeriod(t => scenarios.Sum(x => x.Probability * value(x, t)))
                    )
                    {
                        Colour = Palette.Blue,
                    },
                ];
        return new(title, unit, traces) { IsWide = true };
    }

    private Table Profits() =>
        new(
            "On the curves, and the bound of each solved alone",
            BidFiles.ScenarioHeadings,
            [.. BidFiles.ScenarioRows(bids)]
        );
}
