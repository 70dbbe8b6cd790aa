using Penstock.Bidding;
using Penstock.Cases;

namespace Penstock.Formats.Results;

/// <summary>The tables and the summary of bids, and the table of marginal costs.</summary>
internal static class BidFiles
{
    public static string[] ScenarioHeadings { get; } =
    ["scenario", "name", "probability", "profit", "after water", "bound on that"];

    /// <summary>For people.</summary>
    public static IEnumerable<string[]> ScenarioRows(Bids bids) =>
        bids.Scenarios.Select(
            (scenario, s) =>
                new[]
                {
                    $"{s + 1}",
                    scenario.Name,
                    $"{100 * scenario.Probability:0.0}%",
                    Figures.Money(scenario.Solution.Costs!.Profit),
                    Figures.Money(scenario.Solution.Costs.ProfitAfterWater),
                    Figures.Money(scenario.Solution.Costs.FutureAtStart - scenario.Solution.Bound),
                }
        );

    public static Attachment Curves(Bids bids) =>
        Table(
            ReportFile.Bids,
            bids.Case,
            ["price", "power_mw"],
            bids.Points.Select(point => (point.Period, Cells(point.Price, point.PowerMW)))
        );

    public static Attachment MarginalCosts(Case @case, IEnumerable<MarginalCostStep> steps) =>
        Table(
            ReportFile.MarginalCosts,
            @case,
            ["component", "plant", "from_mw", "to_mw", "marginal_cost", "scheduled_mw"],
            steps.Select(step =>
                (
                    step.Period,
                    Cells(step.FromMW, step.ToMW, step.CostPerMWh, step.ScheduledMW)
                        .Prepend(step.Plant)
                        .Prepend(step.Component)
                )
            )
        );

    public static string Summary(Bids bids, IEnumerable<InputProblem> warnings) =>
        JsonText.Object(json =>
        {
            json.WriteString("status", SummaryFile.Word(bids.Status));
            json.WriteString("market", bids.Market);
            json.WriteNumberOrNull("expected_profit", bids.ExpectedProfit);
            json.WriteNumberOrNull("expected_profit_after_water", bids.ExpectedProfitAfterWater);
            json.WriteNumberOrNull("profit_after_water_bound", bids.ProfitBound);
            json.WriteNumberOrNull("expected_total_cost", bids.Expected(solution => solution.Costs!.Total));
            json.WriteNumberOrNull("bound", bids.Expected(solution => solution.Bound));
            json.WriteNumberOrNull("gap", bids.Gap);
            json.WriteNumber("seconds", Math.Round(bids.Elapsed.TotalSeconds, 3));
            json.WriteString("stop", SummaryFile.Word(bids.Stop));
            json.WriteObjects("scenarios", bids.Scenarios.Index(), item =>
            {
                var (name, probability, _, solution) = item.Item;
                json.WriteNumber("scenario", item.Index + 1);
                json.WriteString("name", name);
                json.WriteNumber("probability", probability);
                json.WriteNumberOrNull("profit", solution.Costs!.Profit);
                json.WriteNumberOrNull("profit_after_water", solution.Costs.ProfitAfterWater);
                json.WriteNumberOrNull("total_cost", solution.Costs.Total);
                json.WriteNumberOrNull("bound", solution.Bound);
                json.WriteNumberOrNull("gap", solution.Gap);
            });
            json.WriteNumberOrNull("marginal_cost_scenario", bids.MarginalCostScenario + 1);
            json.WriteProblems("reasons", bids.Reasons);
            json.WriteProblems("warnings", warnings.Concat(bids.Warnings));
            json.WriteString("case", bids.Case.Name);
            json.WriteNumber("periods", bids.Case.Periods);
            json.WriteNumber("format", SummaryFile.Format);
        });

    private static IEnumerable<string?> Cells(params double[] numbers) => numbers.Select(x => CsvFile.Text(x));

    // Like every result table, it begins with the period and, in a case with dates, ends with its start and end.
    private static Attachment Table(
        ReportFile file,
        Case @case,
        string[] columns,
        IEnumerable<(int Period, IEnumerable<string?> Cells)> rows
    )
    {
        var times = Array.ConvertAll(Timeline.Of(@case), Timeline.Text);
        string[] header = [ResultTable.Period, .. columns, .. times is [] ? times : ["start", "end"]];
        var lines = rows.Select(row => row.Cells.Prepend($"{row.Period + 1}").Concat(times.Skip(row.Period).Take(2)));
        return Attachment.OfText(file, text => CsvFile.Write(text, header, lines));
    }
}
